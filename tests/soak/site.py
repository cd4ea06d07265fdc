"""The site: a server, its broker, a bad link, and the positions beyond that."""

import asyncio
import os
from contextlib import AsyncExitStack, asynccontextmanager, closing, suppress
from random import Random

import msgspec
import psutil
from playwright.async_api import async_playwright

from multiop_protocol import Topics
from multiop_protocol.link import BrokerAddress
from multiop_protocol.tasks import background
from multiop_server import StationFolder
from tests.soak.bad_wifi import bad_wifi
from tests.soak.bare_program import BareProgram
from tests.soak.browser_position import BrowserPosition
from tests.soak.captain import Captain
from tests.soak.computers import Terminal, WallClock, true_time
from tests.soak.reports import Paper, Report
from tests.support.logs import CQ_WW
from tests.support.processes import LOGINS, STATION_KEY, free_port
from tests.support.stations import write_station

HAS_TERMINAL = hasattr(os, "openpty")


class Tent:
    """A position that is a Python program, on a computer of its own."""

    def __init__(self, name, folder):
        self.name, self.file = name, folder / f"{name}.sqlite"
        self.clock = WallClock(folder / f"{name}.clock")
        self.hands = asyncio.Lock()
        self.process = None

    async def report(self, *, final=False):
        assert self.hands.locked() or self.process.popen.poll() is None, self.process.output
        with suppress(OSError):
            return msgspec.json.decode(self.file.with_suffix(".report").read_bytes(), type=Report)
        return Report()

    def kill(self):
        self.process.kill()
        self.file.with_suffix(".report").unlink(missing_ok=True)


class Site:
    def __init__(self, processes, folder, seed, mosquitto):
        self.processes, self.folder = processes, folder
        self.desks, self.drive = folder / "positions", folder / "drive"
        self.desks.mkdir()
        self.drive.mkdir()
        self.entry = CQ_WW | {"category": "multi-one", "practice": True}
        backup = {"folder": str(self.drive), "minutes": 0.5}
        self.station = StationFolder(
            write_station(folder / "station", self.entry | {"backup": backup})
        )
        self.clock = WallClock(folder / "server.clock")
        self.mosquitto = processes.mosquitto() if mosquitto else None
        port = self.mosquitto.port if self.mosquitto else free_port()
        self.broker = BrokerAddress("127.0.0.1", port, "server", LOGINS["server"])
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.bare = BareProgram(self.broker, self.topics, Paper(self.desks / "bare.paper"))
        self.captain = Captain(self, Random(seed))
        self.has_rival = False
        # The captain reads the board and then acts. What was read must still hold.
        self.steady_clock, self.steady_settings = asyncio.Lock(), asyncio.Lock()
        self._began = true_time()

    @property
    def positions(self):
        return [*self.tents, *self.browsers]

    @property
    def links(self):
        return [link for links in self._links for link in links]

    def topics(self):
        return Topics.of(self.entry["call"])

    def note(self, text):
        """Keep a diary, for finding out why a run failed."""
        with (self.folder / "diary.txt").open("a", encoding="utf-8") as diary:
            print(f"{true_time() - self._began:7.1f} {true_time():.0f} {text}", file=diary)

    @asynccontextmanager
    async def running(self, tents, browsers, qso_seconds):
        mqtt_port, web_port = free_port(), free_port()
        async with AsyncExitStack() as stack:
            enter = stack.enter_async_context
            self._links = [
                await enter(bad_wifi(mqtt_port, self.broker.port)),
                await enter(bad_wifi(web_port, self.port)),
            ]
            stack.push_async_callback(self.captain.web.aclose)
            self.server = await self._start_server(stack, mqtt_port)
            stack.callback(lambda: self.server.popen.poll() is None and self.kill_server())
            self.tents = [Tent(f"tent{n + 1}", self.desks) for n in range(tents)]
            for tent in self.tents:
                arguments = self.url, STATION_KEY, tent.name, self.desks, qso_seconds
                command = tent.clock.command("tests.soak.operator_process", *arguments)
                tent.process = await asyncio.to_thread(
                    self.processes.start, *command, ready="operating"
                )
            playwright, url = await enter(async_playwright()), f"http://127.0.0.1:{web_port}"
            self.browsers = [
                BrowserPosition(playwright, url, n + 1, self.desks) for n in range(browsers)
            ]
            for browser in self.browsers:
                stack.push_async_callback(browser.close)
                await browser.start()
            typing = (b.operate(3 * qso_seconds, self.desks / "stop") for b in self.browsers)
            async with background(self.bare.run(), self.captain.keep_watch(), *typing):
                yield

    def broker_processes(self):
        if self.mosquitto:
            return [psutil.Process(self.mosquitto.popen.pid)]
        with suppress(psutil.Error):
            return psutil.Process(self.server.popen.pid).children()
        return []

    def kill_server(self):
        """The embedded broker goes too: a hung one would not notice, and keep its port."""
        assert self.server.popen.poll() is None, self.server.output
        psutil.Process(self.server.popen.pid).suspend()
        children = [] if self.mosquitto else self.broker_processes()
        self.server.kill()
        for child in children:
            with suppress(psutil.Error):
                if child.status() == psutil.STATUS_STOPPED:
                    child.kill()

    async def _start_server(self, stack, mqtt_port):
        log = self.folder / "server.out"
        self.terminal = stack.enter_context(closing(Terminal(log))) if HAS_TERMINAL else None
        own = ("--mqtt-port", self.broker.port)
        command = self.clock.command(
            *("multiop_server", "serve", self.station.path),
            *("--host", "127.0.0.1", "--port", self.port),
            *(("--broker", self.mosquitto.url) if self.mosquitto else own),
            *("--public-broker", f"mqtt://127.0.0.1:{mqtt_port}"),
        )
        device = self.terminal and self.terminal.device
        return await asyncio.to_thread(
            self.processes.start, *command, log=log, ready="Ctrl+C", terminal=device
        )
