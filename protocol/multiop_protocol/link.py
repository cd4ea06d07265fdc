"""A connection to the broker that comes back by itself.

Everything travels at QoS 0 in a clean session. The broker is not trusted to keep anything:
outboxes resend until a verdict comes, and sequence numbers show what was missed.
"""

import asyncio
import logging
import random
import socket
from collections.abc import AsyncIterator, Iterable
from dataclasses import dataclass, field
from typing import Self
from urllib.parse import unquote, urlsplit

import aiomqtt
from aiomqtt.exceptions import MqttConnectError

from multiop_protocol.base import new_id
from multiop_protocol.certificates import tls_context
from multiop_protocol.errors import MultiopError
from multiop_protocol.mqtt import Client

__all__ = ["BrokerAddress"]

KEEPALIVE_SECONDS = 15
_PORTS = {"mqtt": 1883, "mqtts": 8883}
_BAD_LOGIN = (134, 135)
_quiet = logging.getLogger("multiop.mqtt")
_quiet.setLevel(logging.CRITICAL)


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
    """True when the broker had kept it from before we subscribed."""


Event = Up | Down | Packet


class Link:
    """Run `run` in a task, read `events`, and `publish` at any time."""

    def __init__(self, address: BrokerAddress, subscriptions: Iterable[str]) -> None:
        self.address = address
        self.events: asyncio.Queue[Event] = asyncio.Queue()
        self._tls = tls_context() if address.tls else None
        self._subscriptions = [(topic, 0) for topic in subscriptions]
        self._client: Client | None = None

    @property
    def up(self) -> bool:
        return self._client is not None

    async def __aiter__(self) -> AsyncIterator[Event]:
        while True:
            yield await self.events.get()

    def publish(self, topic: str, payload: bytes, *, retain: bool = False) -> None:
        """Send a message, or drop it if the link is down."""
        if self._client:
            self._client.send(topic, payload, retain)

    async def run(self) -> None:
        if type(asyncio.get_running_loop()).add_reader is asyncio.AbstractEventLoop.add_reader:
            raise MultiopError(
                "MQTT cannot run on this event loop, which is the default on Windows. "
                "Use asyncio.Runner(loop_factory=asyncio.SelectorEventLoop)."
            )
        pause = 0.1
        while True:
            try:
                await self._connect()
            except (aiomqtt.MqttError, OSError) as error:
                refused = isinstance(error, MqttConnectError) and error.rc in _BAD_LOGIN
                self.events.put_nowait(Down(str(error), refused))
                pause = 0.1 if self.up else min(pause * 2, 2.0)
            finally:
                self._client = None
            _end_if_cancelled()
            await asyncio.sleep(pause * random.uniform(0.5, 1.0))

    async def _connect(self) -> None:
        early: list[Packet] = []  # Retained messages can overtake the news that we are subscribed.

        def deliver(topic: str, payload: bytes, retained: bool) -> None:
            (self.events.put_nowait if self.up else early.append)(Packet(topic, payload, retained))

        client = Client(
            deliver,
            hostname=self.address.host,
            port=self.address.port,
            username=self.address.username or None,
            password=self.address.password or None,
            identifier=f"multiop{new_id()}",
            keepalive=KEEPALIVE_SECONDS,
            timeout=5,
            logger=_quiet,
            tls_context=self._tls,
            # With Nagle's algorithm a 2 ms round trip takes 44.
            socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
        )
        try:
            async with client:
                await client.subscribe(self._subscriptions)
                _end_if_cancelled()
                self._client = client
                self.events.put_nowait(Up())
                for packet in early:
                    self.events.put_nowait(packet)
                await client.ended()
        finally:
            client.abandon()


def _end_if_cancelled() -> None:
    """aiomqtt can swallow a cancellation: in a failed goodbye, and in Python 3.11's wait_for."""
    if (task := asyncio.current_task()) and task.cancelling():
        raise asyncio.CancelledError
