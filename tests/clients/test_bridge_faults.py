"""Bridges whose disks, ports, files and adapters fail."""

import asyncio
import socket
import sqlite3
import threading
from contextlib import closing, contextmanager

import pytest

from multiop_clients import background_store
from multiop_clients.bridges import n1mm as n1mm_adapter
from multiop_clients.bridges.computers import MOST_COMPUTERS
from multiop_clients.replica import Replica
from multiop_clients.store import Store
from multiop_protocol.tasks import background
from multiop_server.cli.own_bridge import OwnBridge
from tests.clients.test_bridges import bridging, holds, log_of
from tests.clients.test_position import CW, calls, in_step
from tests.support.logs import WFD
from tests.support.packets import n1mm, radio_info, send
from tests.support.processes import free_port
from tests.support.stations import write_station
from tests.support.waiting import PATIENCE, soon, until


class Disk:
    """Stands between every position's file and its writes."""

    def __init__(self, monkeypatch):
        self.answers, self.is_full, self.threads = threading.Event(), False, set()
        self.answers.set()
        writing = Store._writing

        @contextmanager
        def through_the_disk(store, **options):
            self.threads.add(threading.current_thread())
            assert self.answers.wait(PATIENCE)
            if self.is_full:
                raise sqlite3.OperationalError("database or disk is full")
            with writing(store, **options):
                yield

        monkeypatch.setattr(Store, "_writing", through_the_disk)


@pytest.fixture
def disk(monkeypatch):
    disk = Disk(monkeypatch)
    yield disk
    disk.answers.set()


def has_said(said, words):
    return until(lambda: any(words in line for line in said))


async def test_a_qso_waits_for_the_disk_and_the_radio_does_not(stations, disk, monkeypatch):
    monkeypatch.setattr(background_store, "WRITE_SECONDS", 10 * PATIENCE)
    station, port = await stations.start(WFD), free_port()
    async with bridging(station, n1mm=port):
        send(port, n1mm(call="K1AA", ID="first"))
        await until(lambda: log_of(station))
        disk.answers.clear()
        send(port, n1mm(), radio_info("PC1", 14025))
        await until(lambda: holds(station).get("PC1") == ("20 m CW", None))
        assert log_of(station) == [("PC1", "K1AA")]
        disk.answers.set()
        await until(lambda: len(log_of(station)) == 2)
    assert threading.current_thread() not in disk.threads


async def test_with_a_disk_that_hangs_qsos_go_on_and_the_bridge_can_stop(
    stations, disk, monkeypatch
):
    monkeypatch.setattr(background_store, "WRITE_SECONDS", 0.1)
    station, port = await stations.start(WFD), free_port()
    async with bridging(station, n1mm=port) as said:
        disk.answers.clear()
        send(port, n1mm(StationName="tent1"), n1mm(StationName="tent1", call="K1AB", ID="b"))
        await until(lambda: len(log_of(station)) == 2)
        await has_said(
            said, "does not answer. Until that is mended, unsent QSOs are only in memory"
        )


async def test_with_a_full_disk_qsos_go_on_and_are_stored_once_there_is_room(stations, disk):
    station, port = await stations.start(WFD), free_port()
    async with bridging(station, n1mm=port) as said:
        disk.is_full = True
        send(port, n1mm())
        await until(lambda: log_of(station))
        await has_said(said, "disk is full. Until that is mended")
        await station.stop()
        send(port, n1mm(call="K1ABD", ID="b"), b"garbage")
        await has_said(said, "not used")
        disk.is_full = False
        await has_said(said, "is being written again")
    await station.start()
    async with bridging(station, n1mm=port):
        await until(lambda: len(log_of(station)) == 2)


async def test_a_folder_that_cannot_be_made_is_done_without(stations):
    station, port = await stations.start(WFD), free_port()
    (station.folder / "outboxes").write_text("A file is in its way.")
    async with bridging(station, n1mm=port) as said:
        send(port, n1mm())
        await until(lambda: log_of(station) == [("PC1", "K1ABC")])
        await has_said(said, "cannot be opened")


async def test_old_files_do_not_count_as_computers(stations):
    station, port = await stations.start(WFD), free_port()
    for number in range(MOST_COMPUTERS + 1):
        with closing(Store(station.folder / "outboxes" / f"old{number}.sqlite")):
            pass
    async with bridging(station, n1mm=port) as said:
        send(port, n1mm())
        await until(lambda: log_of(station) == [("PC1", "K1ABC")])
    assert sum("Companion page" in line for line in said) == 2


async def test_a_fault_in_an_adapter_costs_one_packet(stations, monkeypatch, caplog):
    parse = n1mm_adapter._parse
    monkeypatch.setattr(n1mm_adapter, "_parse", lambda t: {}[t] if "K1BAD" in t else parse(t))
    station, port = await stations.start(WFD), free_port()
    async with bridging(station, n1mm=port) as said:
        send(port, n1mm(call="K1BAD", ID="b"), n1mm())
        await until(lambda: log_of(station) == [("PC1", "K1ABC")])
    assert "1 packet not used (N1MM: an unexpected KeyError)." in said
    assert "Unexpected error in the bridge" in caplog.text


async def test_a_fault_in_handling_a_reply_costs_that_reply(stations, monkeypatch, caplog):
    station = await stations.start(WFD)
    tent = await station.position("tent1")
    with monkeypatch.context() as patch:
        patch.setattr(Replica, "apply", lambda *_: 1 / 0)
        await soon(tent.log("K1AA", **CW))
        await until(lambda: "ZeroDivisionError" in caplog.text)
    await soon(tent.log("K1AB", **CW))
    await in_step(station, tent)
    assert calls(tent) == ["K1AA", "K1AB"]


async def test_the_server_starts_despite_its_bridges_files_and_ports(processes, tmp_path):
    ports = {"n1mm": free_port(), "adif": free_port()}
    folder = write_station(tmp_path / "station", WFD | {"bridge": ports})
    (folder / "bridge" / "folder.sqlite").mkdir(parents=True)
    for name in ("bridge", "PC1", "no#name"):
        (folder / "bridge" / f"{name}.sqlite").write_text("No database. " * 100)
    with socket.socket(type=socket.SOCK_DGRAM) as other_program:
        other_program.bind(("127.0.0.1", ports["adif"]))
        server = await asyncio.to_thread(processes.serve, folder)
        send(ports["n1mm"], n1mm())
        await until(lambda: "PC1: K1ABC: 2 points" in server.output)
        assert "Cannot listen for ADIF" in server.output
    await until(lambda: "Listening for ADIF" in server.output)


async def test_the_servers_bridge_follows_the_entry_and_outlives_a_slip(stations, caplog):
    station, port = await stations.start(WFD, bridge={"n1mm": "twelve"}), free_port()

    async def keep_sending():
        for _ in range(int(PATIENCE * 10)):
            send(port, n1mm())
            await asyncio.sleep(0.1)

    async with OwnBridge(station.server).running(), background(keep_sending()):
        await until(lambda: "Give PORT or HOST:PORT" in caplog.text)
        await station.server.change_entry({"bridge": {"n1mm": port}})
        await until(lambda: log_of(station) == [("PC1", "K1ABC")])
    assert [record.job for record in caplog.records if "PORT" in record.message] == ["the bridge"]
