"""The faults. Several may be under way at once, but only one has its hands on the server."""

import asyncio
import json
import os
import shutil
import sqlite3
from contextlib import asynccontextmanager, closing, suppress

import psutil

from multiop_protocol import Topics
from tests.soak.bare_program import UNHEARD
from tests.soak.computers import ERRORS, WallClock
from tests.soak.limits import Limits
from tests.soak.odd_input import HOSTILE_NAMES, ODDITIES, plain_qso
from tests.support.processes import free_port
from tests.support.raw_mqtt import publish, send_raw
from tests.support.stations import write_station
from tests.support.waiting import until

CALLS = "DL0ABC", "DL0ABD"


class Faults:
    def __init__(self, site):
        self._site = site
        self._server, self._broker, self._drive = asyncio.Lock(), asyncio.Lock(), asyncio.Lock()
        self._limits = Limits(site, self._server)
        self._spare = None

    async def cut_links(self, random):
        for link in self._site.links:
            if random.random() < 0.5:
                link.cut()

    async def stall_links(self, random):
        seconds = random.triangular(1, 25, 1)
        for link in self._site.links:
            if random.random() < 0.3:
                link.stall(seconds)

    async def repeat_messages(self, random):
        self._site.bare.repeat(random)

    async def odd_qso(self, random):
        for oddity in random.sample(ODDITIES, 3):
            qso = plain_qso() | {"imported": True} | oddity
            self._site.bare.log(qso)
            if "position" in oddity:
                self._site.bare.log(qso | {"rev": 2, "call": "K1ODE"})

    async def hostile_name(self, random):
        inbox = self._site.topics().inbox
        too_late = plain_qso() | {"time": "9999-12-31T23:30:00-05:00"}
        packets = (
            publish(inbox("latecomer"), json.dumps(too_late).encode()),
            publish(inbox(random.choice(HOSTILE_NAMES)), json.dumps(plain_qso()).encode()),
        )
        await self._send_if_up(*packets)

    async def hostile_topic(self, random):
        await self._site.bare.welcome()
        await self._send_if_up(publish("überwachung/temp"))

    async def kill_position(self, random):
        async with self._switched_off(random.choice(self._site.tents), random):
            pass

    async def step_position_clock(self, random):
        """Only a start reads that clock. Two steps with no word from the station look like one."""
        tent = random.choice(self._site.tents)
        async with tent.hands:
            await self._limits.knows_time(tent)
            tent.kill()
            tent.clock.step(random)
            await asyncio.to_thread(tent.process.start)

    async def damage_copy(self, random):
        tent = random.choice(self._site.tents)
        async with self._limits.risking("copies"), self._switched_off(tent, random):
            with closing(sqlite3.connect(tent.file)) as db:
                query = "SELECT rootpage FROM sqlite_master WHERE name = ?"
                (page,) = db.execute(query, (random.choice(("records", "verdicts")),)).fetchone()
                (size,) = db.execute("PRAGMA page_size").fetchone()
            with tent.file.open("r+b") as file:
                file.seek((page - 1) * size)
                file.write(b"\xa5" * size)

    async def reload_browser(self, random):
        await random.choice(self._site.browsers).reload()

    async def kill_browser(self, random):
        await random.choice(self._site.browsers).kill()

    async def step_server_clock(self, random):
        async with self._site.steady_clock:
            self._site.clock.step(random)
            await asyncio.sleep(1)

    async def correct_clock_wrongly(self, random):
        """The captain's next look at the board puts it right."""
        async with self._server, self._site.steady_clock:
            await self._site.captain.correct_clock(random.choice(ERRORS[1:]))

    async def kill_server(self, random):
        async with self._server, self._server_down(random):
            pass

    async def pause_server(self, random):
        async with self._server:
            await _pause([psutil.Process(self._site.server.popen.pid)], random)

    async def pause_terminal(self, random):
        async with self._server:
            with self._site.terminal.paused():
                await self.kill_broker(random)  # The server has something to say about that.
                await asyncio.sleep(1)
                await self._site.bare.welcome()

    async def second_server(self, random):
        site, folder = self._site, self._site.folder / "spare"
        async with self._limits.risking("journal"):
            shutil.rmtree(folder, ignore_errors=True)
            write_station(folder, site.entry)
            site.has_rival = True
            if self._spare:
                await asyncio.to_thread(self._spare.start)
            else:
                flags = "--host", "127.0.0.1", "--port", free_port(), "--broker", site.broker.url
                clock = WallClock(site.folder / "spare.clock")
                command = clock.command("multiop_server", "serve", folder, *flags)
                self._spare = await asyncio.to_thread(
                    site.processes.start, *command, ready="Ctrl+C"
                )
            await asyncio.sleep(random.uniform(1, 6))
            self._spare.kill()
            await asyncio.sleep(0.5)
            site.bare.start_over()
            site.has_rival = False

    async def lose_journal(self, random):
        async with self._journal_exposed(random) as journal:
            _remove(journal)

    async def restore_backup(self, random):
        async with self._journal_exposed(random) as journal:
            _remove(journal)
            if backups := sorted(self._site.drive.glob(f"*/{journal.name}")):
                shutil.copyfile(random.choice(backups), journal)

    async def spoil_record(self, random):
        async with self._journal_exposed(random) as journal:
            with closing(sqlite3.connect(journal)) as db, db:
                (last,) = db.execute("SELECT max(seq) FROM records").fetchone()
                spoil = "UPDATE records SET record = substr(record, 1, 90) WHERE seq = ?"
                db.execute(spoil, (random.randint(1, last or 1),))

    async def kill_broker(self, random):
        async with self._broker:
            if mosquitto := self._site.mosquitto:
                mosquitto.kill()
                await asyncio.sleep(random.uniform(0, 1.5))
                await asyncio.to_thread(mosquitto.start)
            else:
                await self._signal_embedded_broker(psutil.Process.kill)

    async def hang_broker(self, random):
        """The server must replace its own. Another one can only be waited for."""
        if self._site.mosquitto:
            async with self._broker:
                await _pause(self._site.broker_processes(), random)
        else:
            async with self._server, self._broker:
                await self._signal_embedded_broker(psutil.Process.suspend)

    async def hang_backup_drive(self, random):
        """A FIFO in the place of a file keeps its reader waiting."""
        site = self._site
        async with self._drive:
            async with self._server:
                fifo = site.drive / f"multiop-{site.entry['call'].lower()}" / "keys.toml"
                await until(fifo.exists)
                os.mkfifo(new := site.drive / "fifo")
                new.replace(fifo)
                await site.captain.change(club=f"Club {random.randrange(1000)}")
                other_end = await until(lambda: _opened_if_read(fifo))
            await asyncio.sleep(random.uniform(2, 20))
            fifo.unlink()
            os.close(other_end)

    async def change_category(self, random):
        others = {"multi-one", "multi-two", "multi-multi"} - {self._site.entry["category"]}
        async with self._server:
            await self._change(category=random.choice(sorted(others)))

    async def change_call(self, random):
        async with self._limits.risking("copies"):
            await self._change(call=self._other_call())

    async def switch_practice(self, random):
        """Going back to Practice is a slip, and is soon noticed."""
        async with self._limits.risking("copies"):
            if not self._site.entry["practice"]:
                await self._change(practice=True)
                await asyncio.sleep(random.uniform(0, 4))
            await self._change(practice=False)

    async def retain_request(self, random):
        """It is left under a call that the station takes only afterwards, so never heard live."""
        async with self._limits.risking("copies"):
            await self._site.bare.welcome()
            topic = Topics.of(self._other_call()).inbox(UNHEARD)
            if await self._send_if_up(
                publish(topic, json.dumps(plain_qso()).encode(), retain=True)
            ):
                await self._change(call=self._other_call())

    async def leave_practice(self):
        if self._site.entry["practice"]:
            async with self._limits.risking("copies"):
                await self._change(practice=False)

    @asynccontextmanager
    async def _switched_off(self, tent, random):
        async with tent.hands:
            tent.kill()
            yield
            await asyncio.sleep(random.uniform(0, 1.5))
            await asyncio.to_thread(tent.process.start)

    @asynccontextmanager
    async def _server_down(self, random):
        self._site.kill_server()
        await asyncio.sleep(random.uniform(0, 1.5))
        yield
        await asyncio.to_thread(self._site.server.start)

    @asynccontextmanager
    async def _journal_exposed(self, random):
        station = self._site.station
        async with self._limits.risking("journal"), self._server_down(random):
            yield station.journal_path(station.rules().entry)
            self._site.bare.start_over()

    async def _change(self, **settings):
        async with self._site.steady_settings:
            await self._site.captain.change(**settings)
            self._site.entry |= settings
            self._site.bare.forget()

    def _other_call(self):
        return CALLS[self._site.entry["call"] == CALLS[0]]

    async def _signal_embedded_broker(self, signal):
        await self._site.bare.welcome()  # One that is still starting is not yet the fault's.
        for process in self._site.broker_processes():
            with suppress(psutil.Error):
                signal(process)

    async def _send_if_up(self, *packets):
        with suppress(OSError, EOFError):
            await asyncio.wait_for(send_raw(self._site.broker, *packets), 5)
            return True


async def _pause(processes, random):
    for process in processes:
        process.suspend()
    try:
        await asyncio.sleep(random.triangular(1, 20, 1))
    finally:
        for process in processes:
            process.resume()


def _remove(journal):
    for path in journal.parent.glob(f"{journal.name}*"):
        path.unlink()


def _opened_if_read(fifo):
    with suppress(OSError):
        return os.open(fifo, os.O_WRONLY | os.O_NONBLOCK)
