"""Hands the log to boards, a page at a time and never in a verdict's way."""

import asyncio

from multiop_protocol.messages import Sync
from multiop_protocol.wire import encode, read_requests
from multiop_server.station.connection import Connection
from multiop_server.storage.logbook import Logbook

MOST_WAITING = 200
_MAX_REQUEST_BYTES = 1024
_PAUSE_SECONDS = 0.005


class Replays:
    def __init__(self, connection: Connection, logbook: Logbook) -> None:
        self._connection, self._logbook = connection, logbook
        self._asked: asyncio.Queue[tuple[str, bytes]] = asyncio.Queue(MOST_WAITING)

    def ask(self, viewer: str, payload: bytes) -> None:
        """A board that gets no answer asks again."""
        if len(payload) <= _MAX_REQUEST_BYTES and not self._asked.full():
            self._asked.put_nowait((viewer, payload))

    async def run(self) -> None:
        while True:
            viewer, payload = await self._asked.get()
            match read_requests(payload):
                case [Sync(since)]:
                    page = self._logbook.page(since)
                    self._connection.publish(self._connection.topics.replay(viewer), encode(page))
                    await asyncio.sleep(_PAUSE_SECONDS)
