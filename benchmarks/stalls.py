"""How long a verdict waits while the station does something heavy."""

import asyncio
import sys
from collections.abc import Awaitable
from pathlib import Path

import httpx
from msgspec.structs import replace

from benchmarks.bare import Bare, bare
from benchmarks.rig import CAPTAIN_KEY, KEY, Qsos, Spread, process, station_with
from benchmarks.viewers import viewing
from multiop_protocol import Topics
from multiop_protocol.link import BrokerAddress
from multiop_protocol.tasks import background
from multiop_server.cli.terminal import run


async def stalls(scratch: Path) -> None:
    """One position logs every 10 ms meanwhile."""
    for size in (15_000, 150_000):
        async with (
            station_with(scratch, size) as (server, qsos),
            bare(server.broker, server.topics, "p0") as position,
            bare(server.broker, server.topics, "p1") as other,
            viewing(server.url, 5),
        ):
            where = server.broker.port, server.topics.root
            heavy = {
                "an edit of the first QSO": _edit(other, qsos),
                "an export": _export(server.url),
                "20 positions catching up": _in_a_process("catch-up", *where),
                "a backlog of 15,000": _in_a_process("backlog", *where),
                "a flood of 30,000 single messages": _in_a_process("flood", *where),
            }
            for name, work in heavy.items():
                spread = await _meanwhile(work, position, qsos)
                print(
                    f"Verdicts during {name} at {size:,} QSOs: {spread}, most {spread.most:.0f} ms"
                )


async def _meanwhile(work: Awaitable[None], position: Bare, qsos: Qsos) -> Spread:
    seconds = []

    async def log() -> None:
        for _ in range(100_000):
            seconds.append(await position.round_trip(qsos.make(0)))
            await asyncio.sleep(0.01)

    async with background(log()):
        await work
        await asyncio.sleep(1)
    return Spread.of(seconds)


async def _edit(position: Bare, qsos: Qsos) -> None:
    for rev in range(2, 12):
        await position.round_trip(replace(qsos.first, rev=rev, band=("20m", "40m")[rev % 2]))
        await asyncio.sleep(0.1)


async def _export(url: str) -> None:
    async with httpx.AsyncClient(trust_env=False, verify=False, timeout=600) as client:
        headers = {"Authorization": f"Bearer {CAPTAIN_KEY}"}
        (await client.get(f"{url}/api/export/cabrillo", headers=headers)).raise_for_status()


async def _in_a_process(*arguments: object) -> None:
    with process("-m", __name__, *arguments) as child:
        assert await asyncio.to_thread(child.wait, 600) == 0


async def _load(kind: str, broker: BrokerAddress, topics: Topics) -> None:
    async def one(name: str) -> None:
        async with bare(broker, topics, name) as position:
            if kind == "catch-up":
                await position.catch_up()
            elif kind == "backlog":
                await position.backlog(Qsos().past(15_000))
            else:
                await position.flood(Qsos().past(30_000))

    await asyncio.gather(*(one(f"{kind}{n}") for n in range(20 if kind == "catch-up" else 1)))


if __name__ == "__main__":
    address = BrokerAddress("127.0.0.1", int(sys.argv[2]), "station", KEY)
    run(_load(sys.argv[1], address, Topics(sys.argv[3])))
