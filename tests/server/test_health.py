"""The station never waits for its disk, and is healthy only while a QSO would get a verdict."""

import asyncio
import os
import shutil
import threading
from contextlib import contextmanager

import psutil
import pytest

from multiop_contests import Judge, results
from multiop_protocol import Ledger, Record
from multiop_server.storage.journal import Journal
from tests.support.logs import CQ_WW, CW, WFD, qso, rules
from tests.support.stations import get, request, write_station
from tests.support.waiting import PATIENCE, soon, until


async def health(url):
    answer = await request("GET", f"{url}/healthz")
    assert answer.status_code == (200 if answer.json()["ok"] else 503)
    return sorted(part for part, good in answer.json().items() if not good and part != "ok")


async def is_healthy(url):
    return not await health(url)


@contextmanager
def held_up(monkeypatch, owner, name):
    """Make a function wait until the block ends. Yields an event that says when it does."""
    entered, released, works = threading.Event(), threading.Event(), getattr(owner, name)

    def waiting(*arguments):
        entered.set()
        released.wait(2 * PATIENCE)
        return works(*arguments)

    monkeypatch.setattr(owner, name, waiting)
    try:
        yield entered
    finally:
        released.set()


async def test_checks_and_pages_are_answered_while_a_commit_hangs(stations, monkeypatch):
    monkeypatch.setattr("multiop_server.station.journal_writer.PATIENCE_SECONDS", 0.5)
    monkeypatch.setattr("multiop_server.web.health.PATIENCE_SECONDS", 0.5)
    station = await stations.start(WFD)
    tent = await station.raw("tent1")
    await tent.ask(station.qso("a", "K1AA"))
    with held_up(monkeypatch, Journal, "commit") as committing:
        await tent.send(station.qso("b", "K2BB"))
        await tent.send({"type": "check", "qso": station.qso("same", "K2BB")})
        await until(committing.is_set)
        checked = await tent.ask({"type": "check", "qso": station.qso("c", "K1AA")})
        assert (checked["id"], checked["verdict"]["status"]) == ("c", "dupe")
        assert (await station.score())["counts"]["ok"] == 1
        assert "does not answer" in (await station.alarm("storage"))["message"]
        assert await health(station.url) == ["storage"]
    assert (await tent.hear("verdict"))["id"] == "b"
    assert (await tent.hear("checked"))["verdict"]["status"] == "dupe"
    await until(lambda: is_healthy(station.url))


async def test_verdicts_go_on_while_a_classic_score_is_worked_out(stations, monkeypatch):
    station = await stations.start(CQ_WW, category="single-op", overlay="classic")
    tent, zone = await station.raw("tent1"), {"exchange": {"zone": "5"}}
    with held_up(monkeypatch, results, "classic_score") as working:
        asking = asyncio.ensure_future(station.score())
        await until(working.is_set)
        assert (await tent.ask(station.qso("a", **zone)))["status"] == "ok"
        assert not asking.done()
    assert ((await asking)["classic"], (await station.score())["classic"]) == (0, 6)


def test_the_work_for_a_revision_does_not_grow_with_its_history(monkeypatch):
    ranked, rank = [], Record.rank.fget
    monkeypatch.setattr(Record, "rank", property(lambda r: ranked.append(1) or rank(r)))
    ledger, ours = Ledger(), rules(CQ_WW)
    for rev in range(1, 1025):
        ledger.add(Record(rev, ours.start, "a", str(rev), qso(ours, "12:00 20m K1AA 5", rev=rev)))
    assert len(ranked) < 12 * 1024
    assert Judge(ours, ledger.qsos()).verdict("q").rev == 1024


@pytest.mark.parametrize("move", ["to another drive", "renamed", "replaced"])
async def test_a_folder_that_is_moved_gets_no_verdicts_and_loses_nothing(stations, tmp_path, move):
    station = await stations.start(WFD)
    tent, home, away = await station.position("tent1"), station.folder, tmp_path / "away"
    await soon(tent.log("K1AA", **CW))
    if move == "renamed":
        home.rename(away)
    else:
        shutil.copytree(home, away)
        home.rename(tmp_path / "deleted")
        if move == "replaced":
            shutil.copytree(away, home)
        shutil.rmtree(tmp_path / "deleted")
    (verdict,) = tent.submit([tent.qso("K2BB", **CW)])
    assert "moved" in (await station.alarm("storage"))["message"]
    assert (await health(station.url), verdict.done()) == (["storage"], False)
    await station.stop()
    station.folder = away
    await station.start()
    assert (await soon(verdict)).status == "ok"
    assert [qso.call for qso in station.stored()] == ["K1AA", "K2BB"]


async def test_a_station_that_is_not_set_up_is_not_healthy(stations):
    assert await health((await stations.start(None)).url) == ["station"]


async def test_a_broker_that_hangs_is_not_healthy(stations, processes):
    broker = processes.mosquitto()
    station = await stations.start(WFD, broker.url)
    assert await is_healthy(station.url)
    psutil.Process(broker.popen.pid).suspend()
    try:
        assert await health(station.url) == ["broker"]
    finally:
        psutil.Process(broker.popen.pid).resume()


async def test_of_two_servers_on_one_broker_the_later_stands_by(stations, processes, tmp_path):
    broker, entry = processes.mosquitto(), WFD | {"practice": True}
    old = processes.serve(write_station(tmp_path / "old", entry), broker.url)
    tent = await stations.position(old.url, "tent1")
    await soon(tent.log("K1AA", **CW))
    spare = await stations.start(entry, broker.url)

    async def alarmed():
        alarms = (await get(f"{old.url}/api/board"))["alarms"]
        return "second-server" in [alarm["reason"] for alarm in alarms]

    await until(alarmed)
    assert (await health(old.url), await health(spare.url)) == ([], ["station"])
    await soon(tent.log("K2BB", **CW))
    await soon(tent.synced())
    assert "K2BB" not in [qso.call for qso in spare.stored()]
    old.kill()
    await soon(tent.log("K3CC", **CW))
    await until(lambda: sorted(qso.call for qso in spare.stored()) == ["K1AA", "K2BB", "K3CC"])
    await spare.no_alarm("second-server")


async def test_a_journal_that_is_emptied_gets_no_verdicts(stations):
    station = await stations.start(WFD)
    tent = await station.raw("tent1")
    await tent.ask(station.qso("a"))
    os.truncate(station.folder / "journal-wfd-2027.sqlite", 0)
    assert (await tent.ask(station.qso("b", "K2BB")))["code"] == "storage"
    assert await health(station.url) == ["storage"]
