"""aiomqtt's client, with its socket served directly. All use of its internals is in this file.

aiomqtt hands each message through several turns of the event loop, and starts watching a socket
a turn after it was asked to, when that may be closed and its number given to another.
"""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import aiomqtt

_READS_IN_A_ROW = 1000


class Client(aiomqtt.Client):
    def __init__(self, deliver: Callable[[str, bytes, bool], None], **settings: Any) -> None:
        """`deliver` is given each message's topic, payload and retain flag as it is read."""
        super().__init__(**settings)
        self._deliver = deliver
        self._delivered = 0
        self._writing = False
        self._abandoned = False

    def send(self, topic: str, payload: bytes, retain: bool) -> None:
        """Publish at QoS 0, and write as much as the socket takes at once."""
        self._writing = True
        try:
            self._client.publish(topic, payload, retain=retain)
        finally:
            self._writing = False
        self._write()

    async def ended(self) -> None:
        """Wait for the connection to fail, and raise its MqttError."""
        with suppress(aiomqtt.MqttError):
            await asyncio.shield(self._disconnected)
        raise aiomqtt.MqttError("the connection was lost")

    def abandon(self) -> None:
        """When a handshake or a goodbye is cut short, aiomqtt leaves its socket and futures."""
        self._abandoned = True
        self._client.on_connect = self._client.on_disconnect = None
        self._client._sock_close()
        for future in (self._connected, self._disconnected):
            if not future.cancel() and not future.cancelled():
                future.exception()

    def _on_disconnect(self, *details: Any, **more: Any) -> None:
        if not self._connected.done():  # That is how the embedded broker turns a login down.
            self._connected.set_exception(aiomqtt.MqttError("it hung up; is the key right?"))
        super()._on_disconnect(*details, **more)

    def _on_message(self, client: Any, userdata: Any, message: Any) -> None:
        self._delivered += 1
        self._deliver(message.topic, message.payload, message.retain)

    def _on_socket_open(self, client: Any, userdata: Any, sock: Any) -> None:
        self._loop.call_soon_threadsafe(self._watch)

    def _on_socket_register_write(self, client: Any, userdata: Any, sock: Any) -> None:
        if not self._writing:
            self._loop.call_soon_threadsafe(self._write)

    def _watch(self) -> None:
        if self._abandoned:
            self._client._sock_close()
        elif sock := self._client.socket():
            self._loop.add_reader(sock.fileno(), self._read)
            self._misc_task = asyncio.create_task(self._misc_loop())

    def _read(self) -> None:
        """Read on while messages come, so that a flood is taken in faster than it is worked on."""
        enough = self._delivered + _READS_IN_A_ROW
        while True:
            before = self._delivered
            self._serve(self._client.loop_read)
            decrypted = getattr(self._client.socket(), "pending", bool)()
            if not (decrypted or before < self._delivered < enough):
                return

    def _write(self) -> None:
        self._serve(self._client.loop_write)
        if self._client.want_write() and (sock := self._client.socket()):
            self._loop.add_writer(sock.fileno(), self._write)

    def _serve(self, step: Callable[[], object]) -> None:
        try:
            step()
        except Exception as error:
            if not self._disconnected.done():
                self._disconnected.set_exception(aiomqtt.MqttError(str(error)))
            self._client._sock_close()
