"""A full disk, a damaged journal, a broker that goes away, and a server that is replaced."""

import asyncio
import shutil
import sqlite3
import sys
from contextlib import closing

import psutil
import pytest

from multiop_protocol import MultiopError, Notice
from multiop_server import StationFolder
from multiop_server.storage.backup_copy import back_up
from tests.support.logs import WFD
from tests.support.pages import enter, join, move, shows
from tests.support.stations import get, request, write_station
from tests.support.waiting import soon, until

PRACTICE = WFD | {"practice": True}
CW = {"freq_khz": 7040, "mode": "CW", "exchange": {"class": "1H", "section": "CT"}}


async def health(url):
    answer = await request("GET", f"{url}/healthz")
    assert answer.status_code == (200 if answer.json()["ok"] else 503)
    return answer.json()


async def notice(position, code):
    async for heard in position.notices():
        if isinstance(heard, Notice) and heard.code == code:
            return heard
    return None


def calls_in(folder):
    return [qso.call for qso in StationFolder(folder).logbook().ledger.qsos()]


async def test_the_embedded_broker_is_started_again(processes, stations, tmp_path):
    server = processes.serve(write_station(tmp_path / "station", PRACTICE))
    tent = await stations.position(server.url, "tent1")
    (broker,) = psutil.Process(server.popen.pid).children()
    broker.kill()
    assert (await soon(tent.log("K1ABC", **CW))).status == "ok"
    assert "starting it again" in server.output


async def test_a_broker_that_is_away_at_the_start_is_waited_for(processes, stations, tmp_path):
    broker = processes.mosquitto()
    broker.kill()
    server = processes.serve(write_station(tmp_path / "station", PRACTICE), broker.url)
    assert "Still trying" in server.output
    assert await health(server.url) == {"ok": False, "broker": False, "storage": True}
    broker.start()
    tent = await stations.position(server.url, "tent1")
    assert (await soon(tent.log("K1ABC", **CW))).status == "ok"
    assert (await health(server.url))["ok"]
    assert "is back" in server.output


@pytest.mark.skipif(sys.platform != "linux", reason="It limits another process's file size.")
async def test_a_full_disk_gives_no_verdict_and_loses_nothing(
    processes, stations, browser, tmp_path
):
    folder = write_station(tmp_path / "station", PRACTICE)
    server = processes.serve(folder)
    tent, idle = [await stations.position(server.url, name) for name in ("tent1", "idle")]
    page = await join(browser, server.url, "tent2")
    await move(page, "20 CW")
    await soon(tent.log("K1AAA", **CW))

    process, limit = psutil.Process(server.popen.pid), psutil.RLIMIT_FSIZE
    room = process.rlimit(limit)
    process.rlimit(limit, (next(folder.glob("*-wal")).stat().st_size, room[1]))
    verdicts = tent.submit([tent.qso(f"K2{letter}A", **CW) for letter in "ABC"])
    await enter(page, "K3AAA 1H CT")
    assert "Make room" in (await soon(notice(idle, "storage"))).message
    await shows(page, "#banners", "The server cannot store QSOs")
    assert await health(server.url) == {"ok": False, "broker": True, "storage": False}
    assert [a["reason"] for a in (await get(f"{server.url}/api/board"))["alarms"]] == ["storage"]
    assert "cannot be written" in server.output
    assert not any(verdict.done() for verdict in verdicts)
    assert calls_in(folder) == ["K1AAA"]

    process.rlimit(limit, room)
    assert [v.status for v in await soon(asyncio.gather(*verdicts))] == ["ok"] * 3
    await soon(notice(idle, "stored"))
    await until(lambda: sorted(calls_in(folder)) == ["K1AAA", "K2AA", "K2BA", "K2CA", "K3AAA"])
    assert (await health(server.url))["ok"]


def cut_short(path):
    path.write_bytes(path.read_bytes()[:6000])


def overwrite_the_start(path):
    path.write_bytes(b"x" * 200 + path.read_bytes()[200:])


def overwrite_a_page(path):
    content = path.read_bytes()
    path.write_bytes(content[:4096] + b"\xff" * 4096 + content[8192:])


def with_sql(statement):
    def damage(path):
        with closing(sqlite3.connect(path)) as database, database:
            database.execute(statement)

    return damage


@pytest.mark.parametrize(
    "damage",
    [
        cut_short,
        overwrite_the_start,
        overwrite_a_page,
        with_sql("DROP TABLE state"),
    ],
)
async def test_a_damaged_journal_is_left_alone_and_the_advice_works(stations, damage):
    station = await stations.start(WFD)
    tent = await station.position("tent1")
    await soon(asyncio.gather(*tent.submit([tent.qso(f"K{n}AA", **CW) for n in range(3)])))
    await soon(tent.synced())
    await station.stop()
    (journal,) = station.folder.glob("*.sqlite")
    damage(journal)
    before = journal.read_bytes()
    with pytest.raises(MultiopError, match=r"is damaged .* left as it is\. Move it"):
        await station.start()
    assert journal.read_bytes() == before
    journal.unlink()
    await station.start()
    await until(lambda: calls_in(station.folder) == ["K0AA", "K1AA", "K2AA"])


@pytest.mark.parametrize("journal", ["from a backup", "empty"])
async def test_another_laptop_takes_over(stations, tmp_path, journal):
    stick = tmp_path / "stick"
    stick.mkdir()
    old = await stations.start(WFD)
    async with stations.open_position(old.url, "tent1", clock=old.clock) as tent:
        first, second = [await soon(tent.log(call, **CW)) for call in ("K1AAA", "K1BBB")]
        folder = StationFolder(old.folder)
        back_up(folder, folder.rules().entry, str(stick))
        await soon(tent.edit(first.id, call="K1AAB"))
        await soon(tent.delete(second.id))
        await soon(tent.log("K1CCC", **CW))
        await soon(tent.synced())
        score = await old.score()
    await old.stop()

    new = await stations.start(None, clock=old.clock)
    await new.stop()
    ignored = shutil.ignore_patterns("*.sqlite") if journal == "empty" else None
    shutil.copytree(stick / "multiop-n0call", new.folder, dirs_exist_ok=True, ignore=ignored)
    await new.start()
    await new.position("tent1")
    assert calls_in(new.folder) == ["K1AAB", "K1CCC"]
    assert len(StationFolder(new.folder).logbook().records) == 5
    assert await new.score() == score


async def test_a_browser_brings_its_log_to_a_new_address(stations, browser, tmp_path):
    old = await stations.start(PRACTICE)
    tent = await old.position("tent2")
    first, second = [await soon(tent.log(call, **CW)) for call in ("K1AAA", "K1BBB")]
    await soon(tent.delete(second.id))
    await soon(tent.edit(first.id, call="K1AAB"))
    page = await join(browser, old.url, "tent1")
    await move(page, "20 CW")
    await page.keyboard.type("K1AAB")
    await shows(page, "main", "40 m")
    await page.keyboard.press("Escape")
    browser.expect_outage()
    await old.stop()
    await enter(page, "K1CCC 1H CT")
    async with page.expect_download() as download:
        await page.locator("#banners").get_by_role("button", name="Save as a file").click()
    await (await download.value).save_as(saved := tmp_path / "tent1.multiop.json")

    new = await stations.start(PRACTICE, clock=old.clock)
    page = await join(browser, new.url, "tent1")
    await page.locator("#file").set_input_files(saved)
    await until(lambda: len(StationFolder(new.folder).logbook().records) == 5)
    assert calls_in(new.folder) == ["K1AAB", "K1CCC"]
