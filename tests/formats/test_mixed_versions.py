"""The release's programs with today's server, and today's with the release's."""

import asyncio
import json
import shutil
import subprocess
import sys
from datetime import UTC, datetime
from pathlib import Path

from multiop_protocol.clock import Clock
from tests.formats.club_files import LAKE_PARTY
from tests.support.browser import on_lan
from tests.support.logs import ARRL_FD, CQ_WW, CW, NMQP, WFD
from tests.support.packets import n1mm, send
from tests.support.pages import enter, shows
from tests.support.processes import MULTIOP, STATION_KEY, free_port
from tests.support.stations import get, write_station
from tests.support.waiting import soon, until

HERE = Path(__file__).parent
SSB = CQ_WW | {"contest": "cq-ww-ssb"}
ENTRIES = [
    CQ_WW | {"category": "multi-one"},
    CQ_WW | {"category": "multi-two", "year": 2018},
    CQ_WW | {"category": "single-op", "band": "40m"},
    SSB | {"category": "multi-multi"},
    SSB | {"category": "multi-distributed", "year": 2018},
    ARRL_FD | {"gota_call": "K0GOTA"},
    NMQP,
    NMQP | {"year": 2020, "exchange": {"name": "PAT", "location": "CT"}},
    *(WFD | {"year": year} for year in (2022, 2023, 2025, 2026)),
    WFD | {"category": "checklog"},
]
LAKE = NMQP | {"contest": "lake-qp", "year": 2027, "exchange": {"location": "NOR"}}


def lake_station(folder, **changes):
    (write_station(folder, LAKE | changes) / "contests").mkdir()
    (folder / "contests" / "lake.toml").write_text(LAKE_PARTY, "utf-8")
    return folder


async def checks_agree(urls, folder, env=None):
    command = sys.executable, HERE / "position_at_work.py", STATION_KEY, folder, *urls
    program = await asyncio.create_subprocess_exec(*command, env=env, stdout=subprocess.PIPE)
    output, _ = await soon(program.communicate())
    pairs = [line.split() for line in output.decode().splitlines()]
    assert (program.returncode, len(pairs)) == (0, 23 * len(urls))
    assert [checked for checked, _ in pairs] == [judged for _, judged in pairs]
    return {judged for _, judged in pairs}


async def bridge_logs(processes, url, folder, env=None, **contact):
    port = free_port()
    flags = "--server", url, "--name", "bridged", "--n1mm", port, "--folder", folder
    options = {"ready": "Ctrl+C", "environment": env or {}}
    await asyncio.to_thread(processes.start, *MULTIOP, "bridge", *flags, **options)
    send(port, n1mm(call="K9BRG", contestname="LAKE-QSO-PARTY", exchange1="CT", section=""))
    (row,) = await until(lambda: get(f"{url}/api/log?q=K9BRG"))
    return row["exchange"]["location"] == "CT"


async def test_released_positions_and_a_bridge(stations, processes, release, tmp_path):
    lake_station(stations.folder / "station-0")
    lake = await stations.start(None, clock=Clock(datetime(2027, 9, 18, 16, tzinfo=UTC)))
    urls = [lake.url, *[(await stations.start(entry)).url for entry in ENTRIES]]
    assert await checks_agree(urls, tmp_path, release.env) >= {"ok", "dupe", "invalid", "violation"}
    assert await bridge_logs(processes, lake.url, tmp_path / "bridge", release.env)


async def test_a_released_server(processes, release, tmp_path):
    folder, broker = lake_station(tmp_path / "lake", practice=True), free_port()
    flags = "--host", "127.0.0.1", "--mqtt-port", broker
    server = processes.web("serve", folder, *flags, environment=release.env)
    assert await checks_agree([server.url], tmp_path) >= {"ok", "dupe"}
    assert await bridge_logs(processes, server.url, tmp_path / "bridge")
    mirror = processes.web(
        "mirror", "--host", "127.0.0.1", "--broker", f"mqtt://127.0.0.1:{broker}"
    )
    await until(lambda: get(f"{mirror.url}/api/club"))

    async def same_maps():
        ours, theirs = [(await get(f"{each.url}/api/board"))["maps"] for each in (mirror, server)]
        return len(ours) == 2 and ours == theirs

    await until(same_maps)


async def test_a_released_positions_file_checks_calls_with_no_server(stations):
    (stations.folder / "positions").mkdir()
    shutil.copy(HERE / "1" / "tent1.sqlite", stations.folder / "positions")
    clock = Clock(datetime(2027, 1, 23, 17, 10, tzinfo=UTC))
    tent = await stations.position(f"http://127.0.0.1:{free_port()}", "tent1", clock=clock)
    assert "blocks" not in tent.station.rules
    fields = CW | {"time": clock.now()}
    assert tent.check("K1ABC", **fields).dupe
    assert tent.check("K9NEW", **fields).verdict.points == 2


async def test_a_released_browsers_storage_checks_calls_with_no_link(stations, browser):
    station = await stations.start(WFD)
    state = json.loads((HERE / "1" / "browser-storage.json").read_text("utf-8"))
    state["origins"][0]["origin"] = on_lan(station.url)
    device = await browser.device(storage_state=state)
    await device.route_web_socket("**/ws/position", lambda socket: socket.close())
    page = await browser.open(f"{station.url}/log", device)
    await shows(page, "#recent", "K4OUT")
    await enter(page, "K9NEW 1H CT")
    await shows(page, "#recent", "K9NEW")
    await page.keyboard.type("K4OUT")
    await shows(page, "body", "DUPE")
    await shows(page, "#link", "offline")
