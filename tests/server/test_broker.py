"""The embedded broker is supervised by whether it answers."""

import asyncio
import json
import os
import socket
import subprocess
import sys
import threading
import time
from dataclasses import replace

import psutil
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from multiop_protocol import MultiopError
from multiop_protocol.link import BrokerAddress, Link, Packet
from multiop_protocol.tasks import background
from multiop_server.broker import probe
from multiop_server.broker.embedded import EmbeddedBroker
from tests.support.logs import WFD
from tests.support.processes import LOGINS, free_port
from tests.support.raw_mqtt import publish, send_raw, subscribe
from tests.support.waiting import PATIENCE, soon, until

CW = {"freq_khz": 7040, "mode": "CW", "exchange": {"class": "1H", "section": "CT"}}
FATAL = "überwachung/temp"


def broker_process(port):
    (child,) = (c for c in psutil.Process().children() if c.cmdline()[-1:] == [str(port)])
    return child


def restarts(caplog):
    return [record.job for record in caplog.records if "starting it again" in record.getMessage()]


async def routes(address):
    link = Link(address, ["echo"])

    def echoed():
        link.publish("echo", b"x")
        return not link.events.empty() and isinstance(link.events.get_nowait(), Packet)

    async with background(link.run()):
        return await until(echoed)


@pytest.fixture
async def address(stations):
    broker = EmbeddedBroker("127.0.0.1", free_port(), LOGINS)
    await stations.hold(broker.running())
    address = BrokerAddress(broker.host, broker.port, "station", LOGINS["station"])
    await routes(address)
    return address


@pytest.mark.parametrize("fault", ["topic", "subscription", "will", "frozen"])
async def test_a_broker_that_lives_but_does_not_route_is_replaced(stations, caplog, fault):
    station = await stations.start(WFD)
    tent, address = await station.position("tent1"), station.server.broker
    old = broker_process(address.port)
    if fault == "frozen":
        old.suspend()
    elif fault == "will":
        await send_raw(address, will=FATAL)
    else:
        await send_raw(address, publish(FATAL) if fault == "topic" else subscribe(FATAL))
    await until(lambda: not old.is_running())
    assert (await soon(tent.log("K1ABC", **CW))).status == "ok"
    assert restarts(caplog) == ["the MQTT broker"]


async def test_a_pause_of_the_whole_computer_is_not_held_against_it(address, caplog):
    child = broker_process(address.port)
    child.suspend()
    time.sleep((probe.MAX_UNANSWERED + 1) * probe.PROBE_SECONDS)  # noqa: ASYNC251
    await asyncio.sleep(2 * probe.PROBE_SECONDS)  # The broker is the last to wake.
    child.resume()
    assert await routes(address)
    assert broker_process(address.port) == child
    assert not restarts(caplog)


async def test_a_port_that_was_taken_meanwhile_is_waited_for(address, caplog):
    child = broker_process(address.port)
    child.kill()
    child.wait(PATIENCE)
    taken = socket.create_server((address.host, address.port))
    async with await asyncio.start_server(lambda _, writer: writer.close(), sock=taken):
        await until(lambda: f"could not start on port {address.port}" in caplog.text)
    assert await routes(address)


async def test_a_start_that_hangs_holds_up_nothing_and_leaves_no_process(monkeypatch):
    spawning, go_on, spawn, spawned = threading.Event(), threading.Event(), subprocess.Popen, []

    def slowly(*arguments, **options):
        spawning.set()
        assert go_on.wait(PATIENCE)
        spawned.append(spawn(*arguments, **options))
        return spawned[0]

    monkeypatch.setattr(subprocess, "Popen", slowly)
    running = EmbeddedBroker("127.0.0.1", free_port(), LOGINS).running()
    async with background(running.__aenter__()):
        await until(spawning.is_set)
        asyncio.get_running_loop().call_soon(go_on.set)
    await until(lambda: spawned and spawned[0].returncode is not None)


async def test_a_broker_that_cannot_be_started_says_why(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "gone"))
    with pytest.raises(MultiopError, match="The MQTT broker could not start"):
        async with EmbeddedBroker("127.0.0.1", free_port(), LOGINS).running():
            pass


AWKWARD = "#", "+", "/", "$", "\0", "\n", " ", "..", "ü", "ß", "\u202e", "\uffff", "📻", "x" * 41
names = st.one_of(
    st.lists(st.sampled_from(AWKWARD) | st.text(max_size=3), max_size=4)
    .map("".join)
    .map(str.encode),
    st.binary(max_size=8),
    st.sampled_from([b"x" * 60_000, b"/" * 300]),
)
places = st.sampled_from(["in/", "in/", "in/", "watch/", "to/", "replay/", "", None])
ROUNDS = int(os.environ.get("TEST_FUZZ", "1"))


def examples(strategy, count):
    """Draw them beforehand, since Hypothesis cannot drive a test that awaits."""
    drawn = []
    settings(max_examples=count)(given(strategy)(lambda example: drawn.append(example)))()
    return drawn


async def test_no_topic_or_position_name_stops_the_station(stations, caplog):
    station = await stations.start(WFD)
    tent = await station.position("tent1")
    address = replace(station.server.broker, username="station", password=LOGINS["station"])
    tried = examples(st.tuples(places, names), 100 * ROUNDS)
    for number, (place, name) in enumerate(tried):
        topic = b"x" + name if place is None else f"multiop/v1/n0call/{place}".encode() + name
        position = name.decode(errors="replace")
        # The earlier QSO turns the other into a dupe, whose verdict goes to the name that it holds.
        later = station.qso(f"a{number}", f"K{number}A", position=position)
        earlier = station.qso(f"b{number}", f"K{number}A", minutes_ago=5)
        requests = (
            later,
            {"type": "hello"},
            {"type": "claim", "band": "20m", "mode": "CW"},
            {"type": "chat", "text": "hi", "to": position[:64]},
            {"type": "handover", "to": position[:64]},
            {"type": "sync", "since": {"epoch": "", "seq": 0}},
            {"type": "unknown"},
            {"type": "hello", "leaving": True},
        )
        await send_raw(address, *(publish(topic, json.dumps(r).encode()) for r in requests))
        inbox = "multiop/v1/n0call/in/tent2"
        await send_raw(address, *(publish(inbox, json.dumps(q).encode()) for q in (later, earlier)))
    assert (await soon(tent.log("W1AW", **CW))).status == "ok"

    async def all_judged():
        return (await station.score())["counts"].get("dupe") == len(tried)

    await until(all_judged)
    assert [record.getMessage() for record in caplog.records if hasattr(record, "job")] == []
