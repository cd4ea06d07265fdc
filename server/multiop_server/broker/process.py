"""Starts and ends the broker's process, in a thread: both wait for the disk or the system."""

import asyncio
import os
import subprocess
import sys
import threading
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import tomlkit

from multiop_protocol import MultiopError
from multiop_protocol.threads import Worker

START_SECONDS = 60
STOP_SECONDS = 5


class BrokerProcess:
    def __init__(self, config: dict[str, object], port: int) -> None:
        self._config, self._port = config, port
        self._worker = Worker("broker")
        self._child: subprocess.Popen[bytes] | None = None

    async def start(self) -> None:
        """Return when a new process listens, in the place of any old one."""
        try:
            ready = await self._worker.run(self._start)
        except OSError as error:
            raise MultiopError(f"The MQTT broker could not start: {error}.") from error
        if not ready:
            raise MultiopError(
                f"The MQTT broker could not start on port {self._port}. "
                "Choose another with --mqtt-port, or use your own broker with --broker."
            )

    async def close(self) -> None:
        if child := self._child:
            child.kill()  # Only a signal. It frees the thread, if that waits for a start.
        with closing(self._worker):
            await asyncio.wait([self._worker.run(self._stop)], timeout=STOP_SECONDS)

    def _start(self) -> bool:
        self._stop()
        with TemporaryDirectory() as folder:
            config = Path(folder, "broker.toml")
            config.write_text(tomlkit.dumps(self._config), encoding="utf-8")
            child = self._child = _spawn(config, self._port)
            assert child.stdout is not None
            limit = threading.Timer(START_SECONDS, child.kill)
            limit.daemon = True
            limit.start()
            ready = bool(child.stdout.readline())
            limit.cancel()
        return ready

    def _stop(self) -> None:
        if child := self._child:
            self._child = None
            with child:
                child.kill()


def _spawn(config: Path, port: int) -> subprocess.Popen[bytes]:
    # Not asyncio's subprocess, which the selector loop lacks on Windows.
    return subprocess.Popen(
        [sys.executable, "-P", Path(__file__).with_name("child.py"), config, str(port)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        start_new_session=os.name == "posix",  # Ctrl+C is for the server, which then ends it.
    )
