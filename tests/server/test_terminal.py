"""A terminal that is paused or closed stops nothing."""

import os
import re
import subprocess
import sys
from contextlib import ExitStack, suppress

import httpx
import pytest

from multiop_server.cli.print_queue import MOST_WAITING
from tests.support.logs import WFD
from tests.support.processes import CAPTAIN_KEY, KEYS, MULTIOP, free_port
from tests.support.stations import request, write_station
from tests.support.waiting import PATIENCE, soon, until

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="It uses POSIX pipes and ptys.")

CW = {"freq_khz": 7040, "mode": "CW", "exchange": {"class": "1H", "section": "CT"}}
CHATTER = """
import logging, pathlib, sys, warnings
from multiop_server.cli.terminal import *

async def chatter():
    ways = say, warn, complain, print, logging.warning
    for number in range(int(sys.argv[1])):
        ways[number % 5](f"line {number}")
    warnings.warn("line last")
    ring_bell()
    pathlib.Path(sys.argv[2]).touch()
    sys.stdin.read()

show_log(brief_faults=False)
run_until_stopped(chatter())
"""
FAULTY_SERVER = """
from multiop_protocol.tasks import barrier
from multiop_server.cli import main, serve

def introduce(*_, **__):
    with barrier("the soup"):
        raise KeyError("salt")
    print("Ctrl+C")

serve.introduce = introduce
main()
"""


@pytest.fixture
def cleanup():
    with ExitStack() as stack:
        yield stack


def start(cleanup, terminal, *command):
    environment = os.environ | KEYS | {"PYTHONUNBUFFERED": ""}
    process = subprocess.Popen(
        [*map(str, command)],
        stdin=subprocess.PIPE,
        stdout=terminal,
        stderr=terminal,
        env=environment,
    )
    os.close(terminal)
    cleanup.enter_context(process)
    cleanup.callback(process.kill)
    return process


def fill(pipe):
    os.set_blocking(pipe, False)
    with suppress(BlockingIOError):
        for _ in range(2_000_000):
            os.write(pipe, b"\n")
    os.set_blocking(pipe, True)


def full_pipe(cleanup):
    ours, theirs = os.pipe()
    cleanup.callback(os.close, ours)
    fill(theirs)
    return theirs


def broken_pipe(cleanup):
    ours, theirs = os.pipe()
    os.close(ours)
    return theirs


def paused_terminal(cleanup):
    import termios

    ours, theirs = os.openpty()
    cleanup.callback(os.close, ours)
    termios.tcflow(theirs, termios.TCOOFF)  # As Ctrl+S does.
    return theirs


@pytest.mark.parametrize("terminal", [full_pipe, broken_pipe, paused_terminal])
async def test_a_server_works_and_stops_whatever_its_terminal_does(
    stations, cleanup, tmp_path, terminal
):
    folder, port = write_station(tmp_path / "station", WFD), free_port()
    flags = "--host", "127.0.0.1", "--port", port, "--mqtt-port", free_port()
    server = start(cleanup, terminal(cleanup), *MULTIOP, "serve", folder, *flags)
    url = f"http://127.0.0.1:{port}"

    async def healthy():
        assert server.poll() is None
        with suppress(httpx.TransportError):
            return (await request("GET", f"{url}/healthz")).is_success

    await until(healthy)
    changes = {"settings": {"practice": True}}  # It prints its links again.
    assert (await request("POST", f"{url}/api/entry", CAPTAIN_KEY, json=changes)).is_success
    async with stations.open_position(url, "tent1") as tent:
        await soon(tent.synced())
        assert (await soon(tent.log("K1ABC", **CW))).status == "ok"
    server.terminate()
    assert server.wait(PATIENCE) == 0


@pytest.mark.timeout(2 * PATIENCE)
async def test_lines_wait_in_order_and_those_dropped_are_counted(cleanup, tmp_path):
    ours, theirs = os.pipe()
    fill(theirs)
    done = tmp_path / "done"
    process = start(cleanup, theirs, sys.executable, "-c", CHATTER, MOST_WAITING + 500, done)
    await until(done.exists)
    numbers = []
    with os.fdopen(ours) as screen:
        while not (line := screen.readline()).startswith("Dropped"):
            assert line
            numbers += map(int, re.findall(r"line (\d+)", line))
    assert numbers == list(range(len(numbers))) and len(numbers) > MOST_WAITING / 2
    dropped = MOST_WAITING + 500 - len(numbers) + 1  # The last is the warning.
    assert line == f"Dropped {dropped} lines while the terminal was paused.\n"
    process.stdin.close()
    assert process.wait(PATIENCE) == 0


def test_the_last_lines_are_printed_before_the_exit(tmp_path):
    command = [sys.executable, "-c", CHATTER, "50", tmp_path / "done"]
    output = subprocess.check_output(command, input="", stderr=subprocess.STDOUT, text=True)
    assert re.findall(r"line (\w+)", output) == [*map(str, range(50)), "last"]


def test_a_fault_takes_one_line_of_the_servers_terminal(processes, tmp_path):
    flags = "--host", "127.0.0.1", "--port", free_port(), "--mqtt-port", free_port()
    command = sys.executable, "-c", FAULTY_SERVER, "serve", write_station(tmp_path, WFD), *flags
    output = processes.start(*command, ready="Ctrl+C", faults=1).output
    assert " Unexpected error in the soup. KeyError: 'salt'\n" in output
    assert "Traceback" not in output
