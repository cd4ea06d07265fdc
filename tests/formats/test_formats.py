"""What a release stored must open in every later one. The samples are never rewritten.

In each, tent1 (a program) and tent2 (a browser) made LOG, then lost the server, and each logged
one more QSO.
"""

import asyncio
import json
import shutil
from datetime import UTC, datetime
from pathlib import Path

import pytest

from multiop_protocol.clock import Clock
from tests.support.browser import on_lan
from tests.support.pages import shows
from tests.support.processes import CAPTAIN_KEY, multiop
from tests.support.stations import get, request
from tests.support.waiting import until

LOG = {("K1ABC", "ok"), ("K1ABC", "dupe"), ("W5XYY", "ok"), ("N2DEL", "deleted"), ("VE3ABC", "ok")}


@pytest.fixture(params=["1"])
def sample(request):
    return Path(__file__).parent / request.param


async def start(stations, sample, *names):
    folder = stations.folder / "station-0"
    folder.mkdir()
    for name in ("entry.toml", "keys.toml", *names):
        shutil.copy(sample / name, folder)
    return await stations.start(None, clock=Clock(datetime(2027, 1, 23, 17, 10, tzinfo=UTC)))


async def has_log(station, wanted):
    async def complete():
        rows = await get(f"{station.url}/api/log")
        return sorted((r["call"], r["status"]) for r in rows) == sorted(wanted)

    return await until(complete)


async def test_the_station_folder(stations, sample):
    station = await start(stations, sample, "journal-wfd-2027.sqlite")
    assert await has_log(station, LOG)
    assert (await station.score())["points"] == 5
    (edited,) = await get(f"{station.url}/api/log?q=W5XYY")
    revisions = (await get(f"{station.url}/api/qso?id={edited['id']}"))["revisions"]
    assert [revision["qso"]["call"] for revision in revisions] == ["W5XYZ", "W5XYY"]
    holds = [position["hold"]["slot"] for position in await station.board("positions")]
    assert holds == ["40 m CW", "20 m phone"]
    assert [line.text for line in station.server.station.answers.conversation.lines] == ["Soup"]
    entry = (await request("GET", f"{station.url}/api/export/cabrillo", CAPTAIN_KEY)).text
    assert "EMAIL: captain@example.org" in entry
    earned = [goal["id"] for goal in await station.board("goals") if goal["earned"]]
    assert earned == ["away-from-home", "modes"]


async def test_a_positions_file(stations, sample):
    station = await start(stations, sample)
    (stations.folder / "positions").mkdir()
    shutil.copy(sample / "tent1.sqlite", stations.folder / "positions")
    await station.position("tent1")
    assert await has_log(station, LOG | {("K3OUT", "ok")})


async def test_a_browsers_storage(stations, sample, browser):
    station = await start(stations, sample)
    state = json.loads((sample / "browser-storage.json").read_text("utf-8"))
    state["origins"][0]["origin"] = on_lan(station.url)
    await shows(await browser.open(f"{station.url}/log", storage_state=state), "#link", "live")
    assert await has_log(station, LOG | {("K4OUT", "ok")})


async def test_a_browsers_saved_file(stations, sample):
    station = await start(stations, sample)
    await asyncio.to_thread(
        multiop, "import", sample / "tent2.multiop.json", "--server", station.url
    )
    assert await has_log(station, LOG | {("K4OUT", "ok")})
