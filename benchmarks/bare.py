"""A position that is nothing but a link to the broker."""

import asyncio
import time
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager

from msgspec import Struct
from msgspec.json import decode

from multiop_protocol import Qso, Topics, Verdict
from multiop_protocol.link import BrokerAddress, Event, Link, Packet
from multiop_protocol.log_copy import START
from multiop_protocol.messages import Cursor, Hello, Sync
from multiop_protocol.tasks import background
from multiop_protocol.wire import Request, encode, in_batches, read_replies


class _Page(Struct):
    cursor: Cursor
    head: Cursor


def _is_answer(event: Event) -> bool:
    """Whether it is anything but news of somebody else's change."""
    assert isinstance(event, Packet), event
    if b'"revised"' not in event.payload:
        return True
    return any(isinstance(r, Verdict) and not r.revised for r in read_replies(event.payload))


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
            while not _is_answer(await self._link.events.get()):
                pass
        return time.perf_counter() - start

    async def catch_up(self) -> None:
        """Ask for every page of the log, and read only where each ends."""
        cursor, head = START, None
        while head is None or cursor.seq < head.seq:
            self._link.publish(self._topic, encode(Sync(cursor)))
            event = await asyncio.wait_for(self._link.events.get(), 60)
            assert isinstance(event, Packet)
            page = decode(event.payload, type=_Page)
            cursor, head = page.cursor, head or page.head

    async def flood(self, qsos: Sequence[Qso]) -> None:
        """Send each QSO as a message of its own, without waiting, and then wait for the last."""
        for qso in qsos:
            self._link.publish(self._topic, encode(qso))
        async with asyncio.timeout(600):
            while qsos[-1].id.encode() not in getattr(
                await self._link.events.get(), "payload", b""
            ):
                pass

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
