"""What the benchmarks run on: a real `multiop serve` process, and bare MQTT positions."""

import asyncio
import os
import socket
import statistics
import subprocess
import sys
import time
from collections.abc import AsyncIterator, Iterator, Sequence
from contextlib import asynccontextmanager, contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from random import Random

from multiop_clients.discovery import discover, login
from multiop_clients.simulator.callers import Callers
from multiop_protocol import MultiopError, Qso, Topics, Verdict
from multiop_protocol.base import new_id
from multiop_protocol.link import BrokerAddress, Link, Packet
from multiop_protocol.messages import Hello
from multiop_protocol.tasks import background
from multiop_protocol.wire import Request, encode, in_batches, read_replies
from multiop_server import StationFolder

KEY = "benchmark"
POSITIONS = [f"p{number}" for number in range(12)]
ENTRY = {
    "contest": "cq-ww-cw",
    "year": 2026,
    "call": "N0CALL",
    "power": "high",
    "category": "multi-multi",
    "practice": True,
    "exchange": {"zone": "4"},
    "interlocked": [POSITIONS[number::6] for number in range(6)],
}
RULES = StationFolder(Path(os.devnull)).rules_for(ENTRY)


@dataclass(frozen=True)
class Spread:
    """Milliseconds."""

    median: float
    p99: float
    most: float

    @classmethod
    def of(cls, seconds: Sequence[float]) -> "Spread":
        ordered = sorted(1000 * value for value in seconds)
        return cls(statistics.median(ordered), ordered[int(0.99 * len(ordered))], ordered[-1])

    def __str__(self) -> str:
        return f"median {self.median:.2f} ms, p99 {self.p99:.2f} ms"


class Qsos:
    """Generated QSOs of a Multi-Multi entry with two positions on each band."""

    def __init__(self) -> None:
        self._callers = Callers(RULES, Random(1))

    def make(self, number: int, time: datetime | None = None) -> Qso:
        call, exchange = self._callers.next()
        return Qso(
            id=new_id(),
            time=time or datetime.now(UTC),
            call=call,
            exchange=exchange,
            mode="CW",
            band=RULES.edition.bands[number % 6],
            operator="N0OP",
            position=POSITIONS[number % 12],
        )

    def past(self, count: int) -> list[Qso]:
        """Return a log of the last two days."""
        start, step = datetime.now(UTC) - timedelta(hours=48), timedelta(hours=47.9) / count
        return [self.make(number, start + number * step) for number in range(count)]


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


@contextmanager
def process(*arguments: object) -> Iterator[subprocess.Popen[bytes]]:
    command = [sys.executable, *map(str, arguments)]
    environment = os.environ | {"MULTIOP_STATION_KEY": KEY}
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, env=environment) as child:
        try:
            yield child
        finally:
            child.terminate()


@dataclass(frozen=True)
class Served:
    pid: int
    url: str
    broker: BrokerAddress
    topics: Topics


@asynccontextmanager
async def served(folder: Path) -> AsyncIterator[Served]:
    StationFolder(folder).write_entry(RULES)
    port = free_port()
    url = f"http://127.0.0.1:{port}"
    flags = "--host", "127.0.0.1", "--port", port, "--mqtt-port", 0
    with process("-m", "multiop_server", "serve", folder, *flags) as child:
        connection = None
        async with asyncio.timeout(120):
            while connection is None:
                await asyncio.sleep(0.02)
                with suppress(MultiopError):
                    connection = await discover(url, KEY)
        yield Served(child.pid, url, *login(connection, KEY))


class Bare:
    """A position with no outbox of its own, so that only the station is measured."""

    def __init__(self, link: Link, topics: Topics, name: str) -> None:
        self._link, self._topic = link, topics.inbox(name)

    async def round_trip(self, request: Request) -> float:
        """Return the seconds from publishing to the first answer."""
        payload = encode(request)
        while not self._link.events.empty():
            self._link.events.get_nowait()
        start = time.perf_counter()
        self._link.publish(self._topic, payload)
        async with asyncio.timeout(60):
            await self._link.events.get()
        return time.perf_counter() - start

    async def backlog(self, qsos: Sequence[Qso]) -> None:
        """Send as the Position library does: in batches, a thousand ahead of the verdicts."""
        await self.round_trip(Hello())
        sent = answered = 0
        async with asyncio.timeout(600):
            while answered < len(qsos):
                for payload in in_batches(qsos[sent : answered + 1000]):
                    self._link.publish(self._topic, payload)
                sent = min(len(qsos), answered + 1000)
                if isinstance(event := await self._link.events.get(), Packet):
                    replies = read_replies(event.payload)
                    answered += sum(isinstance(r, Verdict) and not r.revised for r in replies)


@asynccontextmanager
async def bare(broker: BrokerAddress, topics: Topics, name: str) -> AsyncIterator[Bare]:
    link = Link(broker, [topics.replies(name)])
    async with background(link.run()):
        await link.events.get()
        yield Bare(link, topics, name)
