"""The station's link to the broker: whether that routes, and whether another server is on it."""

import asyncio
import logging
import time
from collections.abc import Callable, Iterator
from contextlib import suppress

from multiop_protocol import Topics
from multiop_protocol.base import new_id
from multiop_protocol.link import BrokerAddress, Down, Link, Packet, Up
from multiop_protocol.tasks import background, barrier
from multiop_server.station.concerns import Concern

PULSE_SECONDS = 2
PATIENCE_SECONDS = 5
RIVAL_SECONDS = 10
"""Another server that has been silent for this long is gone."""
_logger = logging.getLogger("multiop")


class Connection:
    """Of two servers for one call, the one that started later stands by: it says nothing."""

    def __init__(self, broker: BrokerAddress, topics: Topics, server: str) -> None:
        """`server` is this one's name. It sorts by the time of its start."""
        self.topics = topics
        self.link = Link(broker, (topics.inbox("+"), topics.watch("+"), topics.pulse))
        self.tried = asyncio.Event()
        self.trouble: Down | None = None
        self._name = server.encode()
        self._rivals: dict[bytes, float] = {}
        self._echo = asyncio.Event()

    @property
    def stands_by(self) -> bool:
        return any(rival < self._name for rival in self._rivals)

    def publish(self, topic: str, payload: bytes, *, retain: bool = False) -> None:
        if not (self._rivals and self.stands_by):
            self.link.publish(topic, payload, retain=retain)

    async def routes(self) -> bool:
        """Return whether a message gets through the broker now."""
        if self.link.up:
            echo = self._echo
            self._pulse()
            with suppress(TimeoutError):
                return await asyncio.wait_for(echo.wait(), PATIENCE_SECONDS)
        return False

    def concerns(self) -> Iterator[Concern]:
        if self._rivals:
            message = "A second server for this call is on the broker."
            advice = "Stop one. The one that started later stands by until the other is gone."
            yield Concern("second-server", "second-server", message, advice)

    async def run(self, receive: Callable[[Packet], None], begin: Callable[[], None]) -> None:
        """`begin` is called whenever others may have missed what was published."""
        async with background(self.link.run(), self._beat(begin)):
            async for event in self.link:
                with barrier("reading a message"):
                    if not isinstance(event, Packet):
                        self._linked(event)
                        begin()
                    elif event.topic == self.topics.pulse:
                        self._hear_pulse(event, begin)
                    elif not (self._rivals and self.stands_by):
                        receive(event)

    def _linked(self, event: Up | Down) -> None:
        trouble = None if isinstance(event, Up) else event
        if self.tried.is_set() and bool(trouble) != bool(self.trouble):
            news = f"is away ({trouble.cause}). Still trying" if trouble else "is back"
            _logger.warning("The broker at %s %s.", self.link.address.url, news)
        self.trouble = trouble
        self.tried.set()
        self._pulse()

    def _hear_pulse(self, packet: Packet, begin: Callable[[], None]) -> None:
        name = packet.payload[:64]
        if name == self._name:
            self._echo.set()
            self._echo = asyncio.Event()
        elif name.startswith(b"server ") and not packet.retained:
            is_new, self._rivals[name] = name not in self._rivals, time.monotonic()
            if is_new:
                who = "This one stands" if self.stands_by else "It stands"
                _logger.warning("Another server for this call is on the broker. %s by.", who)
                self._pulse()
                # It has replaced what we had retained, and stops once it hears our pulse.
                asyncio.get_running_loop().call_later(PULSE_SECONDS, begin)

    async def _beat(self, begin: Callable[[], None]) -> None:
        while True:
            await asyncio.sleep(PULSE_SECONDS)
            self._pulse()
            lately = time.monotonic() - RIVAL_SECONDS
            if gone := [name for name, heard in self._rivals.items() if heard < lately]:
                for name in gone:
                    del self._rivals[name]
                _logger.warning("The other server has left the broker.")
                begin()

    def _pulse(self) -> None:
        self.link.publish(self.topics.pulse, self._name)


def server_name() -> str:
    return f"server {time.time_ns():020} {new_id()}"
