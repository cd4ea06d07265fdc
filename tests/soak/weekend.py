"""The soak: twelve positions log while a seeded series of faults strikes."""

import asyncio
import shutil
import sys
from collections import Counter, deque
from contextlib import closing
from pathlib import Path
from random import Random

import psutil
from msgspec import to_builtins

from multiop_contests import Judge
from multiop_protocol.link import BrokerAddress, Link, Packet
from multiop_protocol.tasks import background
from multiop_server import StationFolder
from multiop_server.storage.journal import Journal
from tests.soak.bad_wifi import bad_wifi
from tests.soak.operator_process import fingerprint
from tests.support.logs import CQ_WW
from tests.support.processes import LOGINS, STATION_KEY, free_port
from tests.support.stations import get, write_station
from tests.support.waiting import until

ENTRY = CQ_WW | {"category": "multi-one", "practice": True}
NAMES = [f"tent{number}" for number in range(1, 13)]
FAULTS = (
    "kill_server",
    "kill_broker",
    "kill_position",
    "cut_links",
    "stall_links",
    "repeat_messages",
    "lose_journal",
    "restore_backup",
)


class Weekend:
    def __init__(self, processes, folder, seed, mosquitto):
        self.random, self.processes = Random(seed), processes
        self.station = StationFolder(write_station(folder / "station", ENTRY))
        self.journal = self.station.journal_path(self.station.rules().entry)
        self.backup, self.desks = folder / "backup.sqlite", folder / "positions"
        self.broker = processes.mosquitto() if mosquitto else None
        self.broker_port = self.broker.port if self.broker else free_port()
        self.overheard = deque(maxlen=200)

    async def run(self, faults):
        """Raise AssertionError if a promise was broken. Otherwise return what happened."""
        wifi_port = free_port()
        login = "server", LOGINS["server"]
        topics = [f"multiop/v1/dl0abc/{topic}" for topic in ("in/+", "to/+", "log")]
        self.repeater = Link(BrokerAddress("127.0.0.1", self.broker_port, *login), topics)
        async with (
            bad_wifi(wifi_port, self.broker_port) as self.links,
            background(self.repeater.run(), self._overhear()),
        ):
            await asyncio.to_thread(self._start, wifi_port)
            rounds = range(faults // len(FAULTS) + 1)
            plan = [f for _ in rounds for f in self.random.sample(FAULTS, len(FAULTS))][:faults]
            self._back_up()
            for fault in plan:
                await asyncio.sleep(self.random.uniform(0.3, 2.5))
                await getattr(self, fault)()
            for link in self.links:
                link.stall(0)
            (self.desks / "stop").touch()
            await until(self._in_step, 120)
            return Counter(plan), await self._check()

    async def kill_server(self):
        self._back_up()
        await self._restart(self.server)

    async def kill_broker(self):
        if self.broker:
            await self._restart(self.broker)
        else:
            for child in psutil.Process(self.server.popen.pid).children():
                child.kill()

    async def kill_position(self):
        await self._restart(self.random.choice(self.positions))

    async def cut_links(self):
        for link in self._some_links():
            link.cut()

    async def stall_links(self):
        seconds = self.random.uniform(1, 25)
        for link in self._some_links():
            link.stall(seconds)

    async def repeat_messages(self):
        for packet in Random(self.random.random()).sample(self.overheard, len(self.overheard)):
            self.repeater.publish(packet.topic, packet.payload)

    async def lose_journal(self, replacement=None):
        self.server.kill()
        self.overheard.clear()
        for path in self.station.path.glob("journal-*"):
            path.unlink()
        if replacement:
            shutil.copyfile(replacement, self.journal)
        await self._restart(self.server)

    async def restore_backup(self):
        await self.lose_journal(self.backup)

    def _start(self, wifi_port):
        where = ("--broker", self.broker.url) if self.broker else ("--mqtt-port", self.broker_port)
        flags = "--host", "127.0.0.1", "--public-broker", f"mqtt://127.0.0.1:{wifi_port}"
        self.server = self.processes.web("serve", self.station.path, *where, *flags)
        script = sys.executable, "-P", Path(__file__).with_name("operator_process.py")
        self.positions = [
            self.processes.start(
                *(*script, self.server.url, STATION_KEY, name, self.desks, self.random.random()),
                ready="operating",
            )
            for name in NAMES
        ]

    async def _restart(self, process):
        process.kill()
        await asyncio.sleep(self.random.uniform(0, 1.5))
        await asyncio.to_thread(process.start)

    def _some_links(self):
        random = Random(self.random.random())  # The plan must not depend on how many are open.
        return [link for link in self.links if random.random() < 0.5]

    def _back_up(self):
        self.backup.unlink(missing_ok=True)
        with closing(Journal(self.journal, read_only=True)) as journal:
            journal.copy_to(self.backup)

    async def _overhear(self):
        async for event in self.repeater:
            if isinstance(event, Packet):
                self.overheard.append(event)

    async def _in_step(self):
        await asyncio.sleep(0.5)
        for position in self.positions:
            assert position.popen.poll() is None, position.output
        logbook = self.station.logbook()
        reports = [path.read_text() for path in self.desks.glob("*.report")]
        return reports == [fingerprint(logbook.ledger, logbook.verdict)] * len(NAMES)

    async def _check(self):
        logbook = self.station.logbook()
        paper = {"begun": set(), "logged": set()}
        for path in self.desks.glob("*.paper"):
            for stage, digest in map(str.split, path.read_text().splitlines()):
                paper[stage].add(digest)
        stored = Counter(record.digest for record in logbook.records)
        assert len(paper["logged"]) > 100
        assert not paper["logged"] - stored.keys(), "changes were lost"
        assert not stored.keys() - paper["begun"], "changes came from nowhere"
        assert set(stored.values()) == {1}, "changes were stored twice"
        assert not [qso_id for qso_id in logbook.ledger if "~" in qso_id], "QSOs were doubled"
        afresh = to_builtins(Judge(logbook.rules, logbook.ledger.qsos()).score())
        served = await get(f"{self.server.url}/api/score")
        for figure in ("score", "points", "multipliers", "counts"):
            assert served[figure] == afresh[figure]
        return {"records": len(stored), "qsos": len(logbook.ledger.qsos()), **served["counts"]}
