"""One connection to a broker: paho's client, served by the event loop.

Not aiomqtt, which hands each message through several turns of the loop, and connects in a thread
that keeps the program from ending.
"""

import asyncio
import re
import socket
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.reasoncodes import ReasonCode

from multiop_protocol.base import new_id
from multiop_protocol.certificates import tls_context

KEEPALIVE_SECONDS = 15
HANDSHAKE_SECONDS = 10
MAX_PACKET_BYTES = 32 * 1024 * 1024
"""Both brokers' limit: far above the protocol's, so that the station can say what is wrong."""

_READS_IN_A_ROW = 1000
_BAD_LOGIN = (134, 135)
# Wildcards, control characters, surrogates and Unicode's non-characters.
_NOT_IN_A_TOPIC = re.compile(
    "[+#\0-\x1f\x7f-\x9f\ud800-\udfff\ufdd0-\ufdef"
    + "".join(chr(plane << 16 | end) for plane in range(17) for end in (0xFFFE, 0xFFFF))
    + "]"
)
_MAX_TOPIC_BYTES = 65_535
_MAX_TOPIC_LEVELS = 200  # Mosquitto's limit.
_HEADER_BYTES = 7


def can_publish(topic: str, payload: bytes) -> bool:
    """Whether a broker takes this message. It hangs up on one that it does not."""
    if _NOT_IN_A_TOPIC.search(topic) or topic.count("/") >= _MAX_TOPIC_LEVELS:
        return False
    size = len(topic.encode())
    return 0 < size <= _MAX_TOPIC_BYTES and _HEADER_BYTES + size + len(payload) <= MAX_PACKET_BYTES


def dial(host: str, port: int, username: str, password: str, tls: bool) -> Client:
    """Open a socket and ask to log in. This blocks. A client that is dropped closes its socket."""
    # Left to itself, paho would dial again from within a read, on the event loop.
    client = Client(CallbackAPIVersion.VERSION2, f"multiop{new_id()}", reconnect_on_failure=False)
    if username:
        client.username_pw_set(username, password or None)
    if tls:
        client.tls_set_context(tls_context())
    client.connect(host, port, KEEPALIVE_SECONDS)
    if isinstance(sock := client.socket(), socket.socket):
        # With Nagle's algorithm a 2 ms round trip takes 44.
        sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return client


class Connection:
    """Serves a client from `dial` until it fails. Neither callback may call back into it."""

    def __init__(
        self,
        client: Client,
        topics: Sequence[str],
        on_subscribed: Callable[[], None],
        on_message: Callable[[str, bytes, bool], None],
    ) -> None:
        """`on_message` is given each message's topic, payload and retain flag as it is read."""
        self.refused = False
        """Whether the broker answered, but did not accept the login."""
        self._client, self._topics = client, topics
        self._on_subscribed, self._on_message = on_subscribed, on_message
        self._loop = asyncio.get_running_loop()
        self._ended: asyncio.Future[str] = self._loop.create_future()
        self._socket: Any = client.socket()
        self._subscribed = self._waiting_to_write = False
        self._received = 0

    def send(self, topic: str, payload: bytes, retain: bool) -> None:
        """Publish at QoS 0, and write as much as the socket takes at once."""
        self._serve(self._client.publish, topic, payload, 0, retain)

    async def run(self) -> str:
        """Log in, subscribe, and serve the socket. Return why that ended."""
        if not self._socket:
            return "it hung up"
        client = self._client
        client.on_connect, client.on_subscribe = self._logged_in, self._confirm
        client.on_message, client.on_socket_close = self._receive, self._lost
        self._loop.add_reader(self._socket.fileno(), self._read)
        try:
            seconds = 0  # Counted, since a clock would run on while this process is paused.
            while not self._ended.done():
                self._serve(client.loop_misc)
                if seconds == HANDSHAKE_SECONDS and not self._subscribed:
                    return "it does not answer"
                await asyncio.wait([self._ended], timeout=1)
                seconds += 1
            return self._ended.result()
        finally:
            self._close()

    def _logged_in(self, client: Client, _: Any, flags: Any, reason: ReasonCode, __: Any) -> None:
        if reason.is_failure:
            self.refused = reason.value in _BAD_LOGIN
            self._end(f"it says: {reason}")
        elif self._topics:
            client.subscribe([(topic, 0) for topic in self._topics])
        else:
            self._confirm()

    def _confirm(self, *details: Any) -> None:
        self._subscribed = True
        self._on_subscribed()

    def _receive(self, client: Client, _: Any, message: MQTTMessage) -> None:
        self._received += 1
        with suppress(UnicodeDecodeError):  # Such a topic is nobody's.
            self._on_message(message.topic, bytes(message.payload), message.retain)

    def _lost(self, *details: Any) -> None:
        # The embedded broker turns a login down by hanging up.
        cause = "the connection was lost" if self._subscribed else "it hung up; is the key right?"
        self._end(cause)

    def _read(self) -> None:
        """Read on while messages come, so that a flood is taken in faster than it is worked on."""
        enough = self._received + _READS_IN_A_ROW
        while not self._ended.done():
            before = self._received
            self._serve(self._client.loop_read)
            decrypted = getattr(self._socket, "pending", bool)()  # The loop cannot see those bytes.
            if not (decrypted or before < self._received < enough):
                return

    def _serve(self, step: Callable[..., object], *arguments: object) -> None:
        """Let paho use the socket, and come back to it if it has more to write."""
        if self._ended.done():
            return
        try:
            step(*arguments)
        except Exception as error:  # Whatever paho makes of a peer that does not speak MQTT.
            self._end(str(error) or repr(error))
        if not self._ended.done() and self._client.want_write() != self._waiting_to_write:
            self._waiting_to_write = not self._waiting_to_write
            if self._waiting_to_write:
                self._loop.add_writer(self._socket.fileno(), self._serve, self._client.loop_write)
            else:
                self._loop.remove_writer(self._socket.fileno())

    def _end(self, why: str) -> None:
        """Stop watching the socket before it is closed, when its number may go to another."""
        if not self._ended.done():
            self._ended.set_result(why)
            self._loop.remove_reader(self._socket.fileno())
            self._loop.remove_writer(self._socket.fileno())

    def _close(self) -> None:
        """Say goodbye if the socket takes that at once."""
        self._serve(self._client.disconnect)
        self._lost()
        self._socket.close()
