"""A program with the released library still works against today's station."""

import asyncio
import subprocess
import sys

from tests.support.logs import WFD
from tests.support.processes import STATION_KEY
from tests.support.release import unpack_release
from tests.support.waiting import soon, until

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


async def test_it_logs_edits_and_copies_through_a_clock_correction(stations, tmp_path):
    release = tmp_path / "release"
    environment = unpack_release(release)
    station = await stations.start(WFD)
    ledger = station.server.station.logbook.ledger
    program = await asyncio.create_subprocess_exec(
        *(sys.executable, "-c", PROGRAM, station.url, STATION_KEY, release),
        env=environment,
        stdout=subprocess.PIPE,
    )
    await until(lambda: len(ledger.qsos()) == 2)
    assert await station.server.station.correct_clock(3600) == 2
    output, _ = await soon(program.communicate())
    (qso,) = ledger.qsos()
    assert output.decode().split() == ["K1AX", qso.time.isoformat(), "True"]
    assert (qso.shift, program.returncode) == (3600, 0)
