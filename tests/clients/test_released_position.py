"""A program with the released library still works against today's station."""

import asyncio
import os
import subprocess
import sys
import zipfile
from io import BytesIO
from pathlib import Path

import pytest

from tests.support.logs import WFD
from tests.support.processes import STATION_KEY
from tests.support.waiting import soon, until

RELEASE = "8003915"
PACKAGES = ("protocol", "contests", "clients")
PROGRAM = """
import asyncio, sys
import multiop_clients

CW = {"freq_khz": 7040, "mode": "CW", "exchange": {"class": "1H", "section": "CT"}}

async def main(url, key, folder):
    assert multiop_clients.__file__.startswith(folder)
    async with multiop_clients.Position(url, "old", key, folder=folder) as tent:
        await tent.synced()
        kept, gone = await tent.log("K1AA", **CW), await tent.log("K1AB", **CW)
        while len([*tent.ledger.records()]) < 4:  # The captain corrects the clock.
            await asyncio.sleep(0.05)
        await tent.edit(kept.id, call="K1AX")
        await tent.delete(gone.id)
        await tent.synced()
    async with multiop_clients.Position(url, "old", key, folder=folder) as tent:
        await tent.synced()
        (qso,) = tent.ledger.qsos()
        print(qso.call, qso.time.isoformat(), tent.check("K1AX", band="40m", mode="CW").dupe)

with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
    runner.run(asyncio.wait_for(main(*sys.argv[1:]), 120))
"""


@pytest.fixture
def release(tmp_path):
    command = ["git", "archive", "--format=zip", RELEASE, *PACKAGES]
    archive = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True)
    if archive.returncode:
        pytest.skip("this checkout lacks the release's history")
    zipfile.ZipFile(BytesIO(archive.stdout)).extractall(tmp_path / "release")
    return tmp_path / "release"


async def test_it_logs_edits_and_copies_through_a_clock_correction(stations, release):
    station = await stations.start(WFD)
    ledger = station.server.station.logbook.ledger
    path = os.pathsep.join(str(release / package) for package in PACKAGES)
    program = await asyncio.create_subprocess_exec(
        *(sys.executable, "-c", PROGRAM, station.url, STATION_KEY, release),
        env=os.environ | {"PYTHONPATH": path},
        stdout=subprocess.PIPE,
    )
    await until(lambda: len(ledger.qsos()) == 2)
    assert await station.server.station.correct_clock(3600) == 2
    output, _ = await soon(program.communicate())
    (qso,) = ledger.qsos()
    assert output.decode().split() == ["K1AX", qso.time.isoformat(), "True"]
    assert (qso.shift, program.returncode) == (3600, 0)
