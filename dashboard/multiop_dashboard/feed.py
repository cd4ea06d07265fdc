"""The live feed: a snapshot, then the panels that changed, encoded once for all viewers."""

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable
from contextlib import suppress

from msgspec import Raw
from msgspec.json import encode

from multiop_dashboard.board import Board
from multiop_dashboard.panels import PANELS
from multiop_protocol.tasks import keep_running, log_fault

HEARTBEAT_SECONDS = 3.0
STALL_SECONDS = 30.0
"""A viewer that takes nothing for this long is dropped."""
BACKLOG = 8
"""A viewer this many messages behind gets one snapshot in their place."""
_BURST, _BURST_SECONDS = 3, 0.3
"""At most so many messages in so long. Further changes are merged."""


class Feed:
    def __init__(self) -> None:
        self.board = Board()
        self._due = asyncio.Event()
        self._viewers: set[asyncio.Queue[str | None]] = set()
        self._values: dict[str, object] = {}
        self._encoded: dict[str, Raw] = {}
        self._failed: set[str] = set()

    @property
    def viewers(self) -> int:
        return len(self._viewers)

    def refresh(self) -> None:
        self._due.set()

    def panels(self) -> dict[str, Raw]:
        """Return every panel as it is now."""
        self._broadcast()
        return self._encoded | self._clock()

    async def run(self) -> None:
        await keep_running("the boards", self._run)

    async def _run(self) -> None:
        loop = asyncio.get_running_loop()
        sent = deque([-HEARTBEAT_SECONDS] * _BURST, _BURST)
        while True:
            with suppress(TimeoutError):
                async with asyncio.timeout(HEARTBEAT_SECONDS / 3):
                    await self._due.wait()
            if (pause := sent[0] + _BURST_SECONDS - loop.time()) > 0:
                await asyncio.sleep(pause)
            self._due.clear()
            if self._viewers and self._broadcast(loop.time() - sent[-1] >= HEARTBEAT_SECONDS):
                sent.append(loop.time())

    async def serve(self, send: Callable[[str], Awaitable[None]]) -> None:
        """Feed one viewer. Raises TimeoutError if it stalls; nobody else ever waits for it."""
        queue: asyncio.Queue[str | None] = asyncio.Queue()
        message = None
        try:
            while True:
                if message is None:
                    self._viewers.discard(queue)
                    message = _message("snapshot", self.panels())
                    queue = asyncio.Queue()
                    self._viewers.add(queue)
                async with asyncio.timeout(STALL_SECONDS):
                    await send(message)
                message = await queue.get()
        finally:
            self._viewers.discard(queue)

    def _broadcast(self, even_if_unchanged: bool = False) -> bool:
        changes = self._changes()
        if not (changes or even_if_unchanged):
            return False
        message = _message("changes", changes | self._clock())
        for queue in self._viewers:
            if queue.qsize() < BACKLOG:
                queue.put_nowait(message)
            else:
                while not queue.empty():
                    queue.get_nowait()
                queue.put_nowait(None)
        return True

    def _changes(self) -> dict[str, Raw]:
        """A panel that fails keeps its last value, and is named in `failed` until it works."""
        now = self.board.clock.now()
        changes: dict[str, Raw] = {}
        failed = set()
        for name, compose in PANELS.items():
            try:
                changes |= self._if_changed(name, compose(self.board, now))
            except Exception:
                if name not in self._failed:  # It may fail ten times a second.
                    log_fault(f"the board's panel {name}")
                failed.add(name)
        self._failed = failed
        changes |= self._if_changed("failed", sorted(failed))
        self._encoded |= changes
        return changes

    def _if_changed(self, name: str, value: object) -> dict[str, Raw]:
        if name in self._values and (value is (old := self._values[name]) or value == old):
            return {}
        encoded = Raw(encode(value))
        self._values[name] = value
        return {name: encoded}

    def _clock(self) -> dict[str, Raw]:
        board = self.board
        clock = {"now": board.clock.now(), "speed": board.clock.speed, "live": board.live}
        return {"clock": Raw(encode(clock))}


def _message(kind: str, panels: dict[str, Raw]) -> str:
    return encode({"type": kind, "panels": panels}).decode()
