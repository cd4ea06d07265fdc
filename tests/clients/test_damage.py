"""A position's file that is not as it was written."""

import sqlite3
from contextlib import closing

import pytest

from multiop_clients import Position
from tests.clients.test_position import CW, calls, in_step
from tests.support.logs import WFD
from tests.support.processes import STATION_KEY
from tests.support.waiting import soon

PAGE = 4096


def run(statement):
    def damage(path):
        with closing(sqlite3.connect(path)) as db, db:
            db.execute(statement)

    return damage


def overwrite(path, at, length):
    with path.open("r+b") as file:
        file.seek(at)
        file.write(b"\xa5" * length)


def page_of(name, length=PAGE):
    def damage(path):
        with closing(sqlite3.connect(path)) as db:
            query = "SELECT rootpage FROM sqlite_master WHERE name = ?"
            (page,) = db.execute(query, (name,)).fetchone()
        overwrite(path, (page - 1) * PAGE, length)

    return damage


DAMAGE = {
    "a page of the copy": page_of("records"),
    "a page of verdicts": page_of("verdicts"),
    "a page of memory": page_of("memory"),
    "the outbox's index": page_of("sqlite_autoindex_outbox_1"),
    "the head of the outbox's page": page_of("outbox", 12),
    "the header": lambda path: overwrite(path, 0, 100),
    "its end cut off": lambda path: path.write_bytes(path.read_bytes()[: 3 * PAGE]),
    "a record": run("UPDATE records SET record = x'7b22ff'"),
    "a verdict": run("UPDATE verdicts SET verdict = NULL"),
    "the station": run("UPDATE memory SET value = '{}' WHERE name = 'station'"),
    "all memory": run("UPDATE memory SET value = x'00'"),
    "a table gone": run("DROP TABLE verdicts"),
}


async def file_with_unsent(station, folder):
    """K1AA is in its copy, and K1AB and K1AC are in its outbox."""
    async with Position(station.url, "tent1", STATION_KEY, folder=folder) as tent:
        await soon(tent.log("K1AA", **CW))
        await soon(tent.synced())
        async with tent.offline():
            tent.post([tent.qso(call, **CW) for call in ("K1AB", "K1AC")])
    return folder / "tent1.sqlite"


@pytest.mark.parametrize("where", DAMAGE)
async def test_the_outbox_is_saved_and_the_log_copied_again(stations, where):
    station = await stations.start(WFD)
    path = await file_with_unsent(station, stations.folder / "positions")
    DAMAGE[where](path)
    tent = await station.position("tent1")
    await in_step(station, tent)
    assert calls(tent) == ["K1AA", "K1AB", "K1AC"]
    assert "is kept as tent1.sqlite.damaged-1" in (await soon(anext(tent.notices()))).message
    assert path.with_suffix(".sqlite.damaged-1").stat().st_size >= 3 * PAGE


async def test_a_file_that_is_no_database_is_kept_each_time(stations, tmp_path):
    station, path = await stations.start(WFD), tmp_path / "tent1.sqlite"
    for number in (1, 2):
        path.write_text(f"Shopping list {number}\n" * 100)
        async with Position(station.url, "tent1", STATION_KEY, folder=tmp_path) as tent:
            assert (await soon(tent.log(f"K{number}AA", **CW))).status == "ok"
    kept = [file.read_text()[:15] for file in sorted(tmp_path.glob("*.damaged-?"))]
    assert kept == ["Shopping list 1", "Shopping list 2"]
