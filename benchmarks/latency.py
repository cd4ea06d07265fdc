"""From publishing a QSO to its verdict, and to the boards."""

import asyncio
import time
from contextlib import AsyncExitStack
from pathlib import Path
from random import Random

from benchmarks.bare import Bare, bare
from benchmarks.floor import FLOOR, TUNED_FLOOR, floor_beside
from benchmarks.rig import Qsos, Spread, station_with, team
from benchmarks.viewers import viewing
from multiop_protocol.messages import Hello

SAMPLES = 600


async def verdicts(scratch: Path) -> None:
    """Each station has twelve positions and five boards. All are sampled in turn, and the floors
    too, so that a busy moment of the machine weighs on all alike.
    """
    random, qsos = Random(1), Qsos(seed=2)
    teams: dict[str, list[Bare]] = {}
    async with AsyncExitStack() as stack:
        enter = stack.enter_async_context
        for size in (150_000, 1_000, 15_000):
            server, _ = await enter(station_with(scratch, size))
            await enter(viewing(server.url, 5))
            teams[f"{size:,} QSOs"] = await enter(team(server))
        await enter(floor_beside(server, scratch))
        for name, topics in (("the floor", FLOOR), ("the tuned floor", TUNED_FLOOR)):
            teams[name] = [await enter(bare(server.broker, topics, "p0"))]
        seconds: dict[str, list[float]] = {name: [] for name in teams}
        for number in range(SAMPLES):
            qso = qsos.make(number)
            for name in random.sample(list(teams), len(teams)):
                position = teams[name][number % len(teams[name])]
                await asyncio.sleep(random.uniform(0.01, 0.03))
                seconds[name].append(await position.round_trip(qso))
                if number % 7 == 0:
                    await position.round_trip(Hello())
    spreads = {name: Spread.of(taken) for name, taken in seconds.items()}
    for name, spread in spreads.items():
        print(f"Publish to verdict, {name}: {spread}; {spread.against(spreads['the floor'])}")


async def boards(scratch: Path) -> None:
    """The bare broadcast sends the very message that the boards got, to as many sockets."""
    async with (
        station_with(scratch, 15_000) as (server, qsos),
        floor_beside(server, scratch) as floor_url,
        bare(server.broker, server.topics, "p0") as position,
        bare(server.broker, FLOOR, "p0") as floor,
        viewing(server.url, 200) as ours,
        viewing(floor_url, 200) as theirs,
    ):
        to_boards, broadcast, echo = [], [], []
        for _ in range(100):
            qso = qsos.make(0)
            await asyncio.sleep(0.3)
            ours.look_for(qso.id)
            start = time.perf_counter()
            await position.round_trip(qso)
            to_boards.append(await ours.last_arrival() - start)
            await asyncio.sleep(0.2)
            theirs.look_for(qso.id)
            start = time.perf_counter()
            await theirs.sockets[0].send(ours.last)
            broadcast.append(await theirs.last_arrival() - start)
            await asyncio.sleep(0.02)
            echo.append(await floor.round_trip(qso))
    print(f"Publish to the last of 200 boards: {Spread.of(to_boards)}")
    print(f"  bare broadcast of {len(ours.last):,} bytes: {Spread.of(broadcast)}")
    print(f"  floor: {Spread.of(echo)}")
