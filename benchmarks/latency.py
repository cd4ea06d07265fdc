"""From publishing a QSO to its verdict, and to the boards."""

import asyncio
import time
from pathlib import Path
from random import Random

from benchmarks.bare import bare
from benchmarks.floor import FLOOR, TUNED_FLOOR, floor_beside
from benchmarks.rig import POSITIONS, Spread, station_with, team
from benchmarks.viewers import viewing
from multiop_protocol.messages import Hello

SAMPLES = 600


async def verdicts(scratch: Path) -> None:
    """Twelve positions log, with five boards open. The floors are sampled in between."""
    random = Random(1)
    for size in (1_000, 15_000, 150_000):
        async with (
            station_with(scratch, size) as (server, qsos),
            floor_beside(server, scratch),
            team(server) as positions,
            bare(server.broker, FLOOR, "p0") as floor,
            bare(server.broker, TUNED_FLOOR, "p0") as tuned,
            viewing(server.url, 5),
        ):
            seconds: dict[str, list[float]] = {"Multiop": [], "floor": [], "tuned floor": []}
            for number in range(SAMPLES):
                qso, position = qsos.make(number), positions[number % len(POSITIONS)]
                for taken, sender in zip(seconds.values(), (position, floor, tuned), strict=True):
                    await asyncio.sleep(random.uniform(0.01, 0.03))
                    taken.append(await sender.round_trip(qso))
                if number % 7 == 0:
                    await position.round_trip(Hello())
        ours, floor_spread, tuned_spread = map(Spread.of, seconds.values())
        print(f"Publish to verdict at {size:,} QSOs: {ours}")
        print(f"  floor: {floor_spread}; {ours.against(floor_spread)}")
        print(f"  tuned floor: {tuned_spread}; {ours.against(tuned_spread)}")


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
