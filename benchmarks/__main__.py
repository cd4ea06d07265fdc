"""Measures how long a verdict takes as the log grows. Run it with `python -m benchmarks`."""

import asyncio
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.rig import Qsos, Spread, bare, served
from benchmarks.typing_speed import key_presses
from multiop_server.cli.terminal import run
from scripts.chromium import chromium


async def main(scratch: Path) -> None:
    for size in (1_000, 15_000):
        qsos = Qsos()
        async with (
            served(scratch / str(size)) as server,
            bare(server.broker, server.topics, "p0") as position,
        ):
            await position.backlog(qsos.past(size))
            await asyncio.sleep(2)
            seconds = []
            for _ in range(300):
                seconds.append(await position.round_trip(qsos.make(0)))
                await asyncio.sleep(0.02)
            async with chromium() as browser:
                print(f"A key press at {size:,} QSOs: {await key_presses(browser, server)}")
        print(f"Publish to verdict at {size:,} QSOs: {Spread.of(seconds)}")


with TemporaryDirectory() as folder:
    run(main(Path(folder)))
