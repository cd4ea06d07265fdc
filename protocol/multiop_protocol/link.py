"""A connection to the broker that comes back by itself.

Everything travels at QoS 0 in a clean session. The broker is not trusted to keep anything:
outboxes resend until a verdict comes, and sequence numbers show what was missed.
"""

import asyncio
import random
from collections.abc import AsyncIterator, Iterable
from dataclasses import dataclass, field
from typing import Self
from urllib.parse import unquote, urlsplit

from multiop_protocol.errors import MultiopError
from multiop_protocol.mqtt import Connection, can_publish, dial
from multiop_protocol.threads import in_thread

__all__ = ["BrokerAddress"]

_PORTS = {"mqtt": 1883, "mqtts": 8883}


@dataclass(frozen=True)
class BrokerAddress:
    host: str
    port: int = 1883
    username: str = ""
    password: str = field(default="", repr=False)
    tls: bool = False

    @classmethod
    def parse(cls, url: str) -> Self:
        """Read mqtt://[USER:PASSWORD@]HOST[:PORT], or the same with mqtts://."""
        try:
            parts = urlsplit(url if "://" in url else f"mqtt://{url}")
            if parts.scheme in _PORTS and parts.hostname:
                parts.hostname.encode("idna")
                port = parts.port or _PORTS[parts.scheme]
                user, password = unquote(parts.username or ""), unquote(parts.password or "")
                return cls(parts.hostname, port, user, password, parts.scheme == "mqtts")
        except ValueError:
            pass
        raise MultiopError(
            "Write the broker's address as mqtt://[USER:PASSWORD@]HOST[:PORT], or with mqtts://."
        )

    @property
    def url(self) -> str:
        """The address without the login."""
        return f"{'mqtts' if self.tls else 'mqtt'}://{url_host(self.host)}:{self.port}"


def url_host(host: str) -> str:
    return f"[{host}]" if ":" in host else host


@dataclass(frozen=True)
class Up:
    """The link is connected and subscribed. Whatever was sent before may be lost."""


@dataclass(frozen=True)
class Down:
    cause: str
    refused: bool = False
    """True when the broker answered, but did not accept the login."""


@dataclass(frozen=True)
class Packet:
    topic: str
    payload: bytes
    retained: bool = False
    """True when the broker had kept it from before we subscribed; never for a live one."""


Event = Up | Down | Packet


class Link:
    """Run `run` in a task, read `events`, and `publish` at any time."""

    def __init__(self, address: BrokerAddress, subscriptions: Iterable[str]) -> None:
        self.address = address
        self.events: asyncio.Queue[Event] = asyncio.Queue()
        self._subscriptions = list(subscriptions)
        self._connection: Connection | None = None

    @property
    def up(self) -> bool:
        return self._connection is not None

    async def __aiter__(self) -> AsyncIterator[Event]:
        while True:
            yield await self.events.get()

    def publish(self, topic: str, payload: bytes, *, retain: bool = False) -> None:
        """Send a message, or drop it if the link is down or MQTT cannot carry it."""
        if self._connection and can_publish(topic, payload):
            self._connection.send(topic, payload, retain)

    async def run(self) -> None:
        if type(asyncio.get_running_loop()).add_reader is asyncio.AbstractEventLoop.add_reader:
            raise MultiopError(
                "MQTT cannot run on this event loop, which is the default on Windows. "
                "Use asyncio.Runner(loop_factory=asyncio.SelectorEventLoop)."
            )
        pause = 0.1
        while True:
            try:
                self.events.put_nowait(await self._connect())
                pause = 0.1 if self.up else min(pause * 2, 2.0)
            finally:
                self._connection = None
            await asyncio.sleep(pause * random.uniform(0.5, 1.0))

    async def _connect(self) -> Down:
        early: list[Packet] = []  # Retained messages can overtake the news that we are subscribed.

        def subscribed() -> None:
            self._connection = connection
            self.events.put_nowait(Up())
            for packet in early:
                self.events.put_nowait(packet)

        def deliver(topic: str, payload: bytes, retained: bool) -> None:
            (self.events.put_nowait if self.up else early.append)(Packet(topic, payload, retained))

        to = self.address
        try:
            client = await in_thread(dial, to.host, to.port, to.username, to.password, to.tls)
        except (OSError, ValueError) as error:
            return Down(str(error))
        connection = Connection(client, self._subscriptions, subscribed, deliver)
        return Down(await connection.run(), connection.refused)
