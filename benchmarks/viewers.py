"""Open boards, as WebSockets that note when each message comes."""

import asyncio
import time
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager

from websockets.asyncio.client import ClientConnection, connect

from multiop_protocol.tasks import background


class Viewers:
    def __init__(self, sockets: list[ClientConnection]) -> None:
        self.sockets = sockets
        self.last = ""
        self._sought = "\0"
        self._missing = 0
        self._all_have_it = asyncio.Event()
        self._at = 0.0

    def look_for(self, text: str) -> None:
        self._sought, self._missing = text, len(self.sockets)
        self._all_have_it.clear()

    async def last_arrival(self) -> float:
        """Return when the last viewer got the text, by `time.perf_counter`."""
        await asyncio.wait_for(self._all_have_it.wait(), 60)
        return self._at

    async def watch(self, socket: ClientConnection) -> None:
        seen = ""
        async for message in socket:
            if seen != self._sought and self._sought in str(message):
                seen, self.last = self._sought, str(message)
                self._missing -= 1
                if not self._missing:
                    self._at = time.perf_counter()
                    self._all_have_it.set()


@asynccontextmanager
async def viewing(url: str, count: int) -> AsyncIterator[Viewers]:
    address = url.replace("http", "ws") + "/ws"
    async with AsyncExitStack() as stack:
        sockets = [
            await stack.enter_async_context(connect(address, proxy=None, close_timeout=0.1))
            for _ in range(count)
        ]
        viewers = Viewers(sockets)
        async with background(*map(viewers.watch, sockets)):
            yield viewers
