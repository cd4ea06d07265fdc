"""Moving a whole log: a backlog, a restart, and a new position."""

import asyncio
import time
from pathlib import Path

from benchmarks.bare import bare
from benchmarks.rig import KEY, Qsos, served
from multiop_clients import Position


async def bulk(scratch: Path) -> None:
    """The positions are the real library, with its outbox and its stored copy."""
    for size in (15_000, 150_000):
        qsos, folder = Qsos(), scratch / f"bulk-{size}"
        log = qsos.past(size)
        async with (
            served(folder) as server,
            Position(server.url, "p0", KEY, folder=folder / "positions") as position,
        ):
            await position.synced()
            async with position.offline():
                verdicts = position.submit(log)
            start = time.perf_counter()
            await asyncio.gather(*verdicts)
            print(f"A backlog of {size:,} QSOs: {time.perf_counter() - start:.1f} s")

        start = time.perf_counter()
        async with served(folder) as server, bare(server.broker, server.topics, "p1") as other:
            await other.round_trip(qsos.make(1))
            print(
                f"A restart to the first verdict at {size:,}: {time.perf_counter() - start:.1f} s"
            )
            await server.board_shows(size + 1)
            print(f"  and to a complete board: {time.perf_counter() - start:.1f} s")

            start = time.perf_counter()
            async with Position(server.url, "new", KEY, folder=folder / "positions") as position:
                await position.synced()
                print(f"A new position at {size:,}: {time.perf_counter() - start:.1f} s")
                assert len(position.verdicts) == size + 1
