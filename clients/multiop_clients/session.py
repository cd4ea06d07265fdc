"""Keeps a position in step with its station, through every drop of the link."""

import asyncio
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from msgspec.structs import replace

from multiop_clients.discovery import WrongKey, discover, login
from multiop_clients.replica import Replica, book_of
from multiop_clients.store import Store
from multiop_protocol import (
    ClaimResult,
    Error,
    MultiopError,
    Notice,
    StationInfo,
    Team,
    Topics,
    Verdict,
)
from multiop_protocol.clock import Clock
from multiop_protocol.link import Down, Link, Packet
from multiop_protocol.messages import HELLO_SECONDS, SILENCE_SECONDS, Hello, Update, Welcome
from multiop_protocol.station import Connection
from multiop_protocol.tasks import background
from multiop_protocol.text import counted
from multiop_protocol.wire import Reply, Request, in_batches, read_replies

Heard = Verdict | ClaimResult | Notice | Error
_PROMPT = timedelta(seconds=2)
"""A welcome that took longer than this says little about the time."""


class Session:
    def __init__(
        self,
        server: str,
        name: str,
        key: str,
        store: Store,
        device: Clock,
        hear: Callable[[Heard], None],
    ) -> None:
        self.replica = Replica(store, store.recall("station", StationInfo))
        self.team: Team | None = None
        self.hello = Hello()
        self.trouble: MultiopError | None = None
        """Why the station could not be found, the last time that was tried."""
        self.tried = False
        self.changed = asyncio.Condition()
        self.clock = Clock(device.now() + (store.recall("offset", timedelta) or timedelta(0)))
        self._server, self._name, self._key = server, name, key
        self._store, self._device, self._hear = store, device, hear
        self._link: Link | None = None
        self._topics = Topics("")
        self._heard_at: float | None = None
        self._announced = ""

    @property
    def connected(self) -> bool:
        """Whether the station itself, not just the broker, has answered lately."""
        now = asyncio.get_running_loop().time()
        return self._heard_at is not None and now - self._heard_at < SILENCE_SECONDS

    def send(self, requests: Iterable[Request]) -> None:
        if self._link:
            for payload in in_batches(requests):
                self._link.publish(self._topics.inbox(self._name), payload)

    def flush(self) -> None:
        if self.connected:
            self.send(self.replica.requests())

    def say_hello(self) -> None:
        unsent = len(self.replica.outbox.waiting)
        self.send([replace(self.hello, unsent=unsent, device_time=self._device.now())])

    def say_goodbye(self) -> None:
        if self.connected:
            self.send([replace(self.hello, unsent=len(self.replica.outbox.waiting), leaving=True)])

    async def run(self) -> None:
        while True:
            if connection := await self._find_station():
                broker, topics = login(connection, self._key)
                self._topics = topics
                link = Link(
                    broker, (topics.replies(self._name), topics.log, topics.station, topics.team)
                )
                try:
                    self._link = link
                    async with background(link.run(), self._beat()):
                        await self._listen(link)
                finally:
                    self._link = self._heard_at = None
            self.tried = True
            await self.notify()
            await asyncio.sleep(0.5)

    async def _find_station(self) -> Connection | None:
        """Ask the web address, or fall back on the broker that it named last time."""
        known = self._store.recall(f"connection {self._server}", Connection)
        try:
            connection = await discover(self._server, self._key)
        except MultiopError as error:
            if isinstance(error, WrongKey) and not isinstance(self.trouble, WrongKey):
                self._hear(Notice("key", str(error)))
            self.trouble = error
            return None if isinstance(error, WrongKey) else known
        self.trouble = None
        if connection != known:
            with self._storing():
                self._store.remember(f"connection {self._server}", connection)
        return connection

    async def _beat(self) -> None:
        while True:
            await asyncio.sleep(HELLO_SECONDS)
            self.replica.copy.forget_request()
            self.say_hello()

    async def _listen(self, link: Link) -> None:
        """Return when the link is down, or the station is silent and may have moved."""
        while True:
            try:
                async with asyncio.timeout(SILENCE_SECONDS):
                    event = await link.events.get()
            except TimeoutError:
                return
            if isinstance(event, Down):
                self.trouble = self.trouble or MultiopError(
                    f"The station's broker at {link.address.url} cannot be reached: {event.cause}."
                )
                return
            if isinstance(event, Packet):
                self._receive(read_replies(event.payload))
                self.flush()
                await self.notify()

    def _receive(self, replies: list[Reply]) -> None:
        for reply in replies:
            match reply:
                case StationInfo():
                    self._meet(reply)
                case Welcome():
                    self._welcomed(reply)
                case Update():
                    with self._storing():
                        self.replica.apply(reply)
                case Team():
                    self.team = reply
                case Verdict():
                    if self.replica.outbox.answer(reply) or reply.revised:
                        self._hear(reply)
                case ClaimResult() | Notice() | Error():
                    self._hear(reply)
        with self._storing():
            self.replica.tidy()

    def _meet(self, station: StationInfo) -> None:
        """The station describes itself whenever it, or our link, comes back."""
        if station != self.replica.station:
            with self._storing():
                self._store.remember("station", station)
        if book_of(station) != self.replica.book:
            self.replica, self._heard_at = Replica(self._store, station), None
        self.replica.describe(station)
        if self._announced != self.replica.book and (aside := self.replica.outbox.set_aside):
            message = f"Set aside, as not of this log: {counted(len(aside), 'unsent change')}."
            self._hear(Notice("set-aside", message))
        self._announced = self.replica.book
        self.replica.outbox.resend_all()
        self.replica.copy.forget_request()
        self.say_hello()

    def _welcomed(self, welcome: Welcome) -> None:
        if not self.replica.station or welcome.log != self.replica.station.log:
            return
        self._heard_at, self.tried = asyncio.get_running_loop().time(), True
        self.replica.copy.hear_of(welcome.head)
        device = self._device.now()
        if welcome.device_time and timedelta(0) <= device - welcome.device_time < _PROMPT:
            if abs(welcome.now - self.clock.now()) > _PROMPT:
                with self._storing():
                    self._store.remember("offset", welcome.now - device)
            self.clock.set(welcome.now + (device - welcome.device_time) / 2, welcome.speed)

    @contextmanager
    def _storing(self) -> Iterator[None]:
        """A full disk here must not end the session: what is in memory is still right."""
        try:
            yield
        except MultiopError as error:
            self._hear(Notice("storage", str(error)))

    async def notify(self) -> None:
        async with self.changed:
            self.changed.notify_all()
