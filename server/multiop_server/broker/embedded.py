"""The embedded MQTT broker: rumqttd, from the iotcore package, in a child process."""

import asyncio
import logging
import os
import subprocess
import sys
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import tomlkit

from multiop_protocol import MultiopError
from multiop_protocol.link import url_host
from multiop_protocol.tasks import background
from multiop_server.network import listen_on

MAX_PACKET_BYTES = 32 * 1024 * 1024
"""Far above the protocol's limit, so that the station gets to say what is wrong with a message."""

_logger = logging.getLogger("multiop")


class EmbeddedBroker:
    def __init__(self, host: str, port: int, logins: Mapping[str, str]) -> None:
        with listen_on(host, port, "--mqtt-port, or use that broker with --broker") as probe:
            self.host, self.port = probe.getsockname()[:2]
        self._logins = dict(logins)
        self._child: subprocess.Popen[bytes] | None = None

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        try:
            await self._start()
            async with background(self._keep_alive()):
                yield
        finally:
            self._stop()

    async def _keep_alive(self) -> None:
        while True:
            await asyncio.sleep(0.5)
            if self._child is None or self._child.poll() is not None:
                _logger.warning("The MQTT broker stopped; starting it again.")
                try:
                    await self._start()
                except (MultiopError, OSError) as error:
                    _logger.warning("%s", error)

    async def _start(self) -> None:
        self._stop()
        with TemporaryDirectory() as folder:
            child = self._child = _spawn(Path(folder, "broker.toml"), self._config(), self.port)
            assert child.stdout is not None
            if not await asyncio.to_thread(child.stdout.readline):
                raise MultiopError(
                    f"The MQTT broker could not start on port {self.port}. "
                    "Choose another with --mqtt-port, or use your own broker with --broker."
                )

    def _stop(self) -> None:
        if child := self._child:
            self._child = None
            with child:
                child.kill()

    def _config(self) -> dict[str, object]:
        # rumqttd keeps the last segments of every subscribed filter, read or not. Only the
        # station's inbox needs room for a burst; elsewhere a loss is noticed and asked for again.
        router = {
            "max_connections": 1000,
            "max_outgoing_packet_count": 200,
            "max_segment_size": 32 * 1024,
            "max_segment_count": 4,
            "custom_segment": {
                "multiop/v1/+/in/+": {"max_segment_size": 512 * 1024, "max_segment_count": 8}
            },
        }
        connections = {
            "connection_timeout_ms": 10_000,
            "max_payload_size": MAX_PACKET_BYTES,
            "max_inflight_count": 100,
            "dynamic_filters": True,
            "auth": self._logins,
        }
        listener = {
            "name": "mqtt",
            "listen": f"{url_host(self.host)}:{self.port}",
            "next_connection_delay_ms": 1,
            "connections": connections,
        }
        return {"id": 0, "router": router, "v4": {"1": listener}}


def _spawn(config: Path, settings: dict[str, object], port: int) -> subprocess.Popen[bytes]:
    config.write_text(tomlkit.dumps(settings), encoding="utf-8")
    # Not asyncio's subprocess, which the selector loop lacks on Windows.
    return subprocess.Popen(
        [sys.executable, "-P", Path(__file__).with_name("child.py"), config, str(port)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        start_new_session=os.name == "posix",  # Ctrl+C is for the server, which then ends it.
    )
