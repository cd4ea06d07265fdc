"""Requests waiting for the station. Positions take turns, so that a backlog starves nobody."""

import asyncio
from collections import deque

from multiop_protocol import Error
from multiop_protocol.wire import Request

TURN_REQUESTS = 250

Letter = tuple[str, Request | Error]


class Inbox:
    def __init__(self) -> None:
        self._queues: dict[str, deque[Request | Error]] = {}
        self._waiting = asyncio.Event()

    def put(self, position: str, requests: list[Request | Error]) -> None:
        if requests:
            self._queues.setdefault(position, deque()).extend(requests)
            self._waiting.set()

    async def turn(self) -> list[Letter]:
        """Wait for requests, and return a fair share of each position's, in their order."""
        await self._waiting.wait()
        share = max(1, TURN_REQUESTS // len(self._queues))
        letters: list[Letter] = []
        for position, queue in list(self._queues.items()):
            letters += [(position, queue.popleft()) for _ in range(min(share, len(queue)))]
            if not queue:
                del self._queues[position]
        if not self._queues:
            self._waiting.clear()
        return letters
