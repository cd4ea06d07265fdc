"""A key file that is lost must not lock everybody out."""

import os
import threading

import pytest
import tomlkit
from msgspec.structs import asdict

from multiop_protocol import MultiopError
from multiop_server.storage.atomic_write import write_atomically
from multiop_server.storage.keys import load_keys
from tests.support.processes import ALL_KEYS, KEYS

LOSSES = {
    "empty": lambda path: path.write_bytes(b""),
    "gone": lambda path: path.unlink(),
    "zeros": lambda path: path.write_bytes(bytes(path.stat().st_size)),
    "cut in a line": lambda path: path.write_bytes(path.read_bytes()[:-9]),
    "cut after a line": lambda path: path.write_text(path.read_text().partition("captain =")[0]),
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "keys.toml"


def served(path):
    path.with_name("journal-wfd-2027.sqlite").touch()


@pytest.mark.parametrize("loss", LOSSES)
def test_a_lost_file_gets_its_latest_keys_back(path, caplog, loss):
    load_keys(path)
    assert not caplog.text
    keys = load_keys(path, ["station"])
    LOSSES[loss](path)
    assert load_keys(path) == keys
    assert "last good keys" in caplog.text
    assert tomlkit.loads(path.read_text()) == asdict(keys)
    if os.name == "posix":
        assert {file.stat().st_mode & 0o777 for file in path.parent.iterdir()} == {0o600}


@pytest.mark.parametrize("loss", ["empty", "gone", "cut after a line"])
def test_with_no_copy_left_the_captain_decides(path, caplog, loss):
    path.write_text(tomlkit.dumps(dict(sorted(ALL_KEYS.items()))))
    served(path)
    LOSSES[loss](path)
    with pytest.raises(MultiopError, match=r"lock every position out.* --new station"):
        load_keys(path)
    assert load_keys(path, ["station"]) == load_keys(path)
    assert "Made a new station, captain, server and mirror key" in caplog.text


def test_keys_from_the_environment_need_no_file(path, monkeypatch):
    served(path)
    for name, key in KEYS.items():
        monkeypatch.setenv(name, key)
    assert asdict(load_keys(path)) == ALL_KEYS


@pytest.mark.parametrize("name", ALL_KEYS)
def test_removing_a_line_replaces_that_key_and_says_so(path, caplog, name):
    before = asdict(load_keys(path))
    served(path)
    lines = path.read_text().splitlines(keepends=True)
    path.write_text("".join(line for line in lines if not line.startswith(name)))
    after = asdict(load_keys(path))
    assert [key for key in before if before[key] != after[key]] == [name]
    assert f"Made a new {name} key" in caplog.text
    assert after[name] not in caplog.text


def test_writes_at_once_leave_one_whole_file(path):
    contents, failures = [bytes([number]) * 50_000 * number for number in range(1, 5)], []

    def write(content):
        try:
            for _ in range(10):
                write_atomically(path, content)
        except (MultiopError, OSError) as error:
            failures.append(error)

    threads = [threading.Thread(target=write, args=(content,)) for content in contents]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert failures == []
    assert path.read_bytes() in contents
    assert list(path.parent.iterdir()) == [path]
