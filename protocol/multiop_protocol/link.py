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
from multiop_protocol.errors import MultiopError

KEEPALIVE_SECONDS = 15
_BAD_LOGIN = (134, 135)
_quiet = logging.getLogger("multiop.mqtt")
_quiet.setLevel(logging.CRITICAL)


@dataclass(frozen=True)
class BrokerAddress:
    host: str
    port: int = 1883
    username: str = ""
    password: str = field(default="", repr=False)

    @classmethod
    def parse(cls, url: str) -> Self:
        """Read mqtt://[USER:PASSWORD@]HOST[:PORT]."""
        try:
            parts = urlsplit(url if "://" in url else f"mqtt://{url}")
            if parts.scheme == "mqtt" and parts.hostname:
                login = unquote(parts.username or ""), unquote(parts.password or "")
                return cls(parts.hostname, parts.port or 1883, *login)
        except ValueError:
            pass
        raise MultiopError("Write the broker's address as mqtt://[USER:PASSWORD@]HOST[:PORT].")

    @property
    def url(self) -> str:
        """The address without the login."""
        return f"mqtt://{url_host(self.host)}:{self.port}"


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


Event = Up | Down | Packet


class Link:
    """Run `run` in a task, read `events`, and `publish` at any time."""

    def __init__(self, address: BrokerAddress, subscriptions: Iterable[str]) -> None:
        self.address = address
        self.up = False
        self.events: asyncio.Queue[Event] = asyncio.Queue()
        self._subscriptions = [(topic, 0) for topic in subscriptions]
        self._outgoing: asyncio.Queue[tuple[str, bytes, bool]] = asyncio.Queue()

    async def __aiter__(self) -> AsyncIterator[Event]:
        while True:
            yield await self.events.get()

    def publish(self, topic: str, payload: bytes, *, retain: bool = False) -> None:
        """Send a message soon, or drop it if the link is down."""
        if self.up:
            self._outgoing.put_nowait((topic, payload, retain))

    async def flush(self) -> None:
        """Wait until everything published has been written or dropped."""
        await self._outgoing.join()

    async def run(self) -> None:
        pause = 0.1
        while True:
            try:
                await self._connect()
            except* (aiomqtt.MqttError, OSError) as errors:
                error = errors.exceptions[0]
                refused = isinstance(error, MqttConnectError) and error.rc in _BAD_LOGIN
                self.events.put_nowait(Down(str(error), refused))
                pause = 0.1 if self.up else min(pause * 2, 2.0)
            finally:
                self._drop_outgoing()
            _end_if_cancelled()
            await asyncio.sleep(pause * random.uniform(0.5, 1.0))

    async def _connect(self) -> None:
        client = aiomqtt.Client(
            self.address.host,
            self.address.port,
            username=self.address.username or None,
            password=self.address.password or None,
            identifier=f"multiop{new_id()}",
            keepalive=KEEPALIVE_SECONDS,
            timeout=5,
            logger=_quiet,
            # With Nagle's algorithm a 2 ms round trip takes 44.
            socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
        )
        try:
            async with client, asyncio.TaskGroup() as tasks:
                await client.subscribe(self._subscriptions)
                _end_if_cancelled()
                self.up = True
                self.events.put_nowait(Up())
                tasks.create_task(self._send(client))
                async for message in client.messages:
                    self.events.put_nowait(Packet(message.topic.value, message.payload))
        finally:
            _abandon(client)

    async def _send(self, client: aiomqtt.Client) -> None:
        while True:
            topic, payload, retain = await self._outgoing.get()
            try:
                await client.publish(topic, payload, retain=retain, timeout=2 * KEEPALIVE_SECONDS)
            finally:
                self._outgoing.task_done()
            _end_if_cancelled()

    def _drop_outgoing(self) -> None:
        self.up = False
        while not self._outgoing.empty():
            self._outgoing.get_nowait()
            self._outgoing.task_done()


def _abandon(client: aiomqtt.Client) -> None:
    """When a handshake or a goodbye is cut short, aiomqtt leaves its socket and futures behind."""
    client._client.on_connect = client._client.on_disconnect = None
    client._client._sock_close()
    for future in (client._connected, client._disconnected):
        if not future.cancel() and not future.cancelled():
            future.exception()


def _end_if_cancelled() -> None:
    """aiomqtt can swallow a cancellation: in a failed goodbye, and in Python 3.11's wait_for."""
    if (task := asyncio.current_task()) and task.cancelling():
        raise asyncio.CancelledError
