"""Real programs, started on loopback and ended by their own process ids."""

import os
import shutil
import socket
import subprocess
import sys
import time
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from random import SystemRandom

import pytest

from tests.support.waiting import PATIENCE

STATION_KEY = "test-station-key"
CAPTAIN_KEY = "test-captain-key"
LOGINS = {"station": STATION_KEY, "server": "test-server-key", "mirror": "test-mirror-key"}
ALL_KEYS = LOGINS | {"captain": CAPTAIN_KEY}
KEYS = {f"MULTIOP_{name.upper()}_KEY": key for name, key in ALL_KEYS.items()}
COMPOSE = Path(__file__).parents[2] / "compose"
MULTIOP = [sys.executable, "-m", "multiop_server"]

_WORKER = int(os.environ.get("PYTEST_XDIST_WORKER", "gw0")[2:]) % 10
_ports = count(SystemRandom().randrange(1000))


def free_port():
    """Return a port that stays ours across a restart: below those that the system hands out."""
    for _ in range(1000):
        port = 20_000 + 1000 * _WORKER + next(_ports) % 1000
        with socket.socket() as probe:
            try:
                probe.bind(("127.0.0.1", port))
            except OSError:
                continue
        return port
    raise RuntimeError("no free port")


def program(name, package):
    path = os.pathsep.join([os.environ.get("PATH", ""), "/usr/sbin"])
    return shutil.which(name, path=path) or pytest.skip(f"Install {package} to run this test.")


def multiop(*arguments, stdin="", environment=None, **options):
    """Run the command to its end. Whatever goes wrong, it must not show a traceback."""
    result = subprocess.run(
        [*MULTIOP, *map(str, arguments)],
        input=stdin,
        capture_output=True,
        encoding="utf-8",
        timeout=2 * PATIENCE,
        env=os.environ | KEYS | {"PYTHONUTF8": "1"} | (environment or {}),
        **options,
    )
    assert "Traceback" not in result.stderr, result.stderr
    return result


@dataclass
class Process:
    command: list
    log: Path
    port: int = 0
    url: str = ""
    ready: str = ""
    faults: int = 0
    """How many unexpected errors the test causes in it."""
    environment: dict = field(default_factory=dict)
    terminal: int | None = None
    """A device to print to. Whoever reads that must copy it to `log`."""
    popen: subprocess.Popen = None

    def start(self):
        assert not self.popen or "Traceback" not in self.output, self.output
        with self.log.open("wb") as log:
            self.popen = subprocess.Popen(
                [*map(str, self.command)],
                stdin=subprocess.DEVNULL,
                stdout=self.terminal or log,
                stderr=subprocess.STDOUT,
                env=os.environ | KEYS | {"PYTHONUTF8": "1"} | self.environment,
            )
        deadline = time.monotonic() + PATIENCE
        while not self._is_ready():
            assert self.popen.poll() is None, self.output
            assert time.monotonic() < deadline, self.output
            time.sleep(0.02)
        return self

    def kill(self):
        self.popen.kill()
        self.popen.wait()

    @property
    def output(self):
        return self.log.read_text(encoding="utf-8")

    def _is_ready(self):
        if self.ready:
            return self.ready in self.output
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0


class Processes:
    def __init__(self, folder):
        self._folder = folder
        self._started = []

    def __enter__(self):
        return self

    def __exit__(self, *error):
        for process in self._started:
            process.kill()
        for process in self._started:
            assert "Traceback" not in process.output, process.output
            assert process.output.count("Unexpected error in") == process.faults, process.output

    def start(self, *command, log=None, **details):
        log = log or self._folder / f"{len(self._started)}.out"
        process = Process(list(command), log, **details)
        self._started.append(process)
        return process.start()

    def mosquitto(self):
        """Start Mosquitto as compose/ does, but on loopback."""
        port, path = free_port(), Path(program("mosquitto", "mosquitto")).parent
        environment = {
            "MQTT_LISTEN": f"{port} 127.0.0.1",
            "PATH": f"{path}{os.pathsep}{os.environ['PATH']}",
            "TMPDIR": str(self._folder),
        }
        command = program("sh", "a POSIX shell"), COMPOSE / "mosquitto" / "start.sh"
        return self.start(
            *command, port=port, url=f"mqtt://127.0.0.1:{port}", environment=environment
        )

    def serve(self, folder, broker=None, *flags, **details):
        flags += ("--broker", broker) if broker else ("--mqtt-port", free_port())
        return self.web("serve", folder, "--host", "127.0.0.1", *flags, **details)

    def web(self, *arguments, port=None, **details):
        port = port or free_port()
        command = *MULTIOP, *arguments, "--port", port
        return self.start(
            *command, port=port, url=f"http://127.0.0.1:{port}", ready="Ctrl+C", **details
        )
