"""What still answers at once while each sync of the server's disk takes half a second."""

import asyncio
import subprocess
import sys
import time
from collections.abc import Awaitable, Callable
from functools import partial
from pathlib import Path
from random import Random

import httpx

from benchmarks.bare import bare
from benchmarks.rig import Spread, served, station_with
from benchmarks.viewers import viewing
from multiop_protocol.tasks import background
from multiop_protocol.teamwork import CheckCall

SIZE, SAMPLES = 15_000, 300
PAGES = "/log", "/api/board", "/api/score", "/api/log"
_SLOW_SYNC = """
#include <sys/syscall.h>
#include <unistd.h>
int fsync(int file) { usleep(500000); return syscall(SYS_fsync, file); }
int fdatasync(int file) { usleep(500000); return syscall(SYS_fdatasync, file); }
"""


async def disk(scratch: Path) -> None:
    """One position logs without a pause meanwhile, so a sync is always under way."""
    if sys.platform != "linux":
        print("The slow disk is made with LD_PRELOAD, so it needs Linux and a C compiler.")
        return
    library = await asyncio.to_thread(_compile, scratch)
    async with station_with(scratch, SIZE) as (_, qsos):
        pass
    await asyncio.sleep(2)
    async with (
        served(scratch / str(SIZE), LD_PRELOAD=library) as server,
        bare(server.broker, server.topics, "p0") as logger,
        bare(server.broker, server.topics, "p1") as typist,
        httpx.AsyncClient(base_url=server.url, trust_env=False, verify=False) as browser,
        viewing(server.url, 5),
    ):
        await server.board_shows(SIZE)
        verdicts: list[float] = []

        async def log() -> None:
            for _ in range(100_000):
                verdicts.append(await logger.round_trip(qsos.make(0)))

        async def page(path: str) -> float:
            start = time.perf_counter()
            (await browser.get(path)).raise_for_status()
            return time.perf_counter() - start

        async with background(log()):
            await _sample("a dupe check", lambda: typist.round_trip(CheckCall(qsos.make(1))))
            for path in PAGES:
                await _sample(f"GET {path}", partial(page, path))
    print(f"  its verdicts meanwhile: {Spread.of(verdicts)}")


async def _sample(what: str, measure: Callable[[], Awaitable[float]]) -> None:
    random, seconds = Random(1), []
    for _ in range(SAMPLES):
        await asyncio.sleep(random.uniform(0.01, 0.05))
        seconds.append(await measure())
    spread = Spread.of(seconds)
    print(f"With syncs of 500 ms, {what}: {spread}, most {spread.most:.1f} ms")


def _compile(folder: Path) -> str:
    library = str((folder / "slow-sync.so").absolute())
    command = ["cc", "-shared", "-fPIC", "-x", "c", "-o", library, "-"]
    subprocess.run(command, input=_SLOW_SYNC, text=True, check=True)
    return library
