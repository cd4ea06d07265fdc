"""Contest files of the released form give what the release gives, and each side reads the other."""

import json
import subprocess
import sys
from pathlib import Path

import msgspec
import pytest

from multiop_contests import catalogue
from multiop_contests.describe import describe, rules_described
from multiop_dashboard.board import Board
from multiop_dashboard.panels import maps
from multiop_protocol import StationInfo
from tests.formats.club_files import LAKE_PARTY, club_files
from tests.formats.outcome import outcome, rules_of


def released_outcomes(release, cases):
    command = sys.executable, Path(__file__).with_name("outcome.py")
    text = json.dumps(cases).encode()
    return json.loads(subprocess.check_output(command, input=text, env=release.env, timeout=300))


@pytest.fixture(scope="module")
def cases(release, tmp_path_factory):
    """Each case that the release takes, with its outcome then and now."""
    made, root = [], tmp_path_factory.mktemp("clubs")
    for title, texts, entry in club_files(release.folder / "contests/multiop_contests/editions"):
        (folder := root / str(len(made)) / "contests").mkdir(parents=True)
        for n, text in enumerate(reversed(texts)):
            (folder / f"{n}.toml").write_text(text, "utf-8")
        made.append({"title": title, "folder": str(folder.parent), "entry": entry})
    pairs = zip(made, released_outcomes(release, made), strict=True)
    taken = [case | {"then": then, "now": outcome(case)} for case, then in pairs if "score" in then]
    assert len(taken) > 0.9 * len(made)
    return taken


def differences(then, now, path=""):
    """Yield where `now` departs from `then`. It may have more fields."""
    if isinstance(then, dict) and isinstance(now, dict) and not path.endswith(("choices", "mults")):
        for name, value in then.items():
            if name != "rules":
                yield from differences(value, now.get(name), f"{path}.{name}")
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for pair in zip(then, now, strict=True):
            yield from differences(*pair, path)
    elif then != now:
        yield f"{path}: {str(then)[:200]} became {str(now)[:200]}"


def assert_alike(cases, thens, nows):
    found = (
        (case["title"], now.get("refused") or next(differences(then, now), None))
        for case, then, now in zip(cases, thens, nows, strict=True)
    )
    if faults := [f"{title}: {fault}" for title, fault in found if fault]:
        pytest.fail("\n".join(faults))


def test_a_clubs_file_gives_what_it_gave(cases):
    assert_alike(cases, [case["then"] for case in cases], [case["now"] for case in cases])


def test_the_release_judges_alike_by_todays_description(cases, release):
    described = [{"station": case["now"]["station"]} for case in cases]
    verdicts = [{"verdicts": case["now"]["verdicts"]} for case in cases]
    assert_alike(cases, verdicts, released_outcomes(release, described))


def test_today_judges_alike_by_the_releases_description(cases):
    nows = [outcome({"station": case["then"]["station"]}) for case in cases]
    assert_alike(cases, [{"verdicts": case["then"]["verdicts"]} for case in cases], nows)


def test_a_position_rebuilds_the_servers_edition(cases):
    for case in cases:
        rules = rules_of(case)
        heard = msgspec.json.decode(msgspec.json.encode(describe(rules)), type=StationInfo)
        ours, theirs = msgspec.structs.replace(rules.edition, examples=()), rules_described(heard)
        assert theirs.edition == ours, case["title"]
        assert list(theirs.edition.points) == list(ours.points), case["title"]


def test_a_mirror_draws_the_same_maps_for_a_released_server(cases):
    def drawn(station):
        board = Board()
        board.hear(msgspec.convert(station, StationInfo))
        found = maps(board, board.station.start)
        return [(each["name"], each["kinds"]) for each in found], [
            *((kind.source, kind.map) for kind in board.station.multipliers),
            *((field.shape, field.sites, field.off_map) for field in board.station.fields),
        ]

    for case in cases:
        assert drawn(case["then"]["station"]) == drawn(case["now"]["station"]), case["title"]


def test_a_file_with_a_family_owes_nothing_to_an_edition_bundled_since(tmp_path, monkeypatch):
    monkeypatch.setattr(catalogue, "EDITIONS", [])
    (tmp_path / "contests").mkdir()
    text = LAKE_PARTY.replace("lake-qp", "nmqp").replace("2027", "2026")
    (tmp_path / "contests" / "ours.toml").write_text(text, "utf-8")
    assert catalogue.Catalogue(tmp_path).edition("nmqp", 2026).bonus_stations == ()
