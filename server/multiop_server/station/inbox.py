"""Requests waiting for the station. Positions take turns, so that a runaway starves nobody."""

import asyncio
import time
from collections import deque
from contextlib import suppress

from multiop_protocol import Error
from multiop_protocol.messages import SILENCE_SECONDS, Sync
from multiop_protocol.teamwork import CheckCall
from multiop_protocol.topics import MAX_POSITIONS
from multiop_protocol.wire import Request, read_requests
from multiop_server.rate_limit import RateLimit

TURN_REQUESTS = 120
MAX_WAITING_BYTES = 16 * 1024 * 1024
"""Of one position. Beyond that its messages are turned away, and its outbox sends them again."""
BURST, RATE = 200_000, 500
"""Requests of one position: at once, and then in a second. Faster ones wait."""
PAGE_COST = 100
"""A page of the log counts as this many requests."""

Letter = tuple[str, Request | Error]

_CROWDED = Error(f"The station has {MAX_POSITIONS} positions already. Send it again later.", "busy")
_TOO_FAST = Error("This position sends too fast. Send again whatever gets no answer.", "busy")


class _Line:
    """One position's messages. They are read only when their turn comes."""

    def __init__(self) -> None:
        self.limit = RateLimit(BURST, RATE)
        self.complaints = RateLimit(1, 1)
        self.heard_at = 0.0
        self.size = 0
        self.requests: deque[Request | Error] = deque()
        self._payloads: deque[bytes] = deque()

    def put(self, payload: bytes) -> None:
        self._payloads.append(payload)
        self.size += _size(payload)

    def has_request(self) -> bool:
        while self._payloads and not self.requests:
            payload = self._payloads.popleft()
            self.size -= _size(payload)
            self.requests += read_requests(payload)
        return bool(self.requests)


class Inbox:
    def __init__(self) -> None:
        self._lines: dict[str, _Line] = {}
        self._waiting: dict[str, _Line] = {}
        self._arrived = asyncio.Event()

    @property
    def size(self) -> int:
        """Bytes waiting."""
        return sum(line.size for line in self._waiting.values())

    def put(self, position: str, payload: bytes) -> Error | None:
        """Take a message. If there is no room, return what to tell its position, if anything."""
        line = self._lines.get(position) or self._new_line(position)
        if line is None:
            return _CROWDED
        line.heard_at = time.monotonic()
        if line.size >= MAX_WAITING_BYTES:
            if not line.complaints.left:
                return None
            line.complaints.spend()
            return _TOO_FAST
        line.put(payload)
        self._waiting[position] = line
        self._arrived.set()
        return None

    async def turn(self) -> list[Letter]:
        """Wait for requests, and return a fair share of each position's, in their order."""
        while not (letters := self._take()):
            self._arrived.clear()
            with suppress(TimeoutError):
                async with asyncio.timeout(0.1 if self._waiting else None):
                    await self._arrived.wait()
        return letters

    def _take(self) -> list[Letter]:
        letters: list[Letter] = []
        share = max(1, TURN_REQUESTS // max(1, len(self._waiting)))
        has_slow_one = False
        for position, line in list(self._waiting.items()):
            for _ in range(min(share, line.limit.left)):
                if not line.has_request():
                    break
                if isinstance(line.requests[0], Sync | CheckCall):
                    if has_slow_one:
                        break
                    has_slow_one = True
                    self._waiting[position] = self._waiting.pop(position)
                request = line.requests.popleft()
                line.limit.spend(PAGE_COST if isinstance(request, Sync) else 1)
                letters.append((position, request))
            if not line.has_request():
                del self._waiting[position]
        return letters

    def _new_line(self, position: str) -> _Line | None:
        if len(self._lines) >= MAX_POSITIONS:
            lately = time.monotonic() - SILENCE_SECONDS
            self._lines = {
                name: line
                for name, line in self._lines.items()
                if line.heard_at > lately or name in self._waiting
            }
        if len(self._lines) >= MAX_POSITIONS:
            return None
        return self._lines.setdefault(position, _Line())


def _size(payload: bytes) -> int:
    return len(payload) + 64  # Even an empty message takes room.
