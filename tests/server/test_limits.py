"""The stated limits, and that a runaway position starves nobody."""

import asyncio
import json

import pytest
from websockets.exceptions import InvalidStatus

from multiop_clients import outbox
from multiop_dashboard import guard
from multiop_protocol.topics import MAX_POSITIONS
from multiop_protocol.wire import MAX_DEPTH, read_requests
from multiop_server.station import inbox
from multiop_server.station.inbox import TURN_REQUESTS, Inbox
from tests.support.logs import WFD
from tests.support.stations import open_socket
from tests.support.waiting import soon, until

CW = {"freq_khz": 7040, "mode": "CW", "exchange": {"class": "1H", "section": "CT"}}
RELEASE = b'{"type":"release"}'
SYNC = b'{"type":"sync","since":{"epoch":"","seq":0}}'


def senders(letters):
    return [position for position, _ in letters]


@pytest.mark.parametrize(("depth", "readable"), [(MAX_DEPTH, True), (MAX_DEPTH + 1, False)])
def test_nesting(depth, readable):
    junk = "[" * (depth - 1) + json.dumps('[{\\"' * 40) + "]" * (depth - 1)
    message = f'{{"type":"release","junk":{junk}}}'
    for payload in (message, f'{{"type":"batch","messages":[{message}]}}'):
        (request,) = read_requests(payload.encode())
        assert ("nested more than 32" not in getattr(request, "message", "")) == readable


async def test_a_quiet_position_is_in_the_very_next_turn():
    box = Inbox()
    for _ in range(10_000):
        box.put("runaway", RELEASE)
    for number in range(20):
        box.put(f"new{number}", SYNC)
    box.put("quiet", RELEASE)
    first = senders(await box.changes())
    assert "quiet" in first
    assert len(first) <= TURN_REQUESTS
    assert [senders(await box.questions()) for _ in range(20)] == [[f"new{n}"] for n in range(20)]


async def test_past_its_burst_a_position_waits(monkeypatch):
    monkeypatch.setattr(inbox, "BURST", 10)
    monkeypatch.setattr(inbox, "RATE", 0)
    box = Inbox()
    for _ in range(20):
        box.put("runaway", RELEASE)
    assert senders(await box.changes()) == ["runaway"] * 10
    box.put("quiet", RELEASE)
    assert senders(await box.changes()) == ["quiet"]
    assert box.size > 0


async def test_too_many_positions_are_told_and_silent_ones_make_room(monkeypatch):
    box = Inbox()
    assert not any(box.put(f"p{number}", RELEASE) for number in range(MAX_POSITIONS))
    assert box.put("late", RELEASE).code == "busy"
    await box.changes()
    monkeypatch.setattr(inbox, "SILENCE_SECONDS", -1)
    assert box.put("late", RELEASE) is None


async def test_a_runaway_is_delayed_and_loses_nothing(stations, broker, monkeypatch):
    monkeypatch.setattr(inbox, "BURST", 300)
    monkeypatch.setattr(inbox, "READ_AHEAD", 1)
    monkeypatch.setattr(outbox, "RESEND_SECONDS", 1.0)
    monkeypatch.setattr(inbox, "MAX_WAITING_BYTES", 100_000)
    station = await stations.start(WFD, broker)
    runaway, quiet = await station.position("runaway"), await station.position("quiet")
    flood = asyncio.gather(*runaway.submit([runaway.qso(f"K{n}A", **CW) for n in range(1500)]))
    verdict = await soon(quiet.log("W1AW", **CW))
    assert verdict.seq < 1000
    await soon(
        anext(heard async for heard in runaway.notices() if getattr(heard, "code", "") == "busy")
    )
    assert {verdict.status for verdict in await soon(flood)} == {"ok"}
    assert (await station.score())["counts"]["ok"] == 1501


async def test_one_viewer_too_many_waits_for_a_place(stations, monkeypatch):
    monkeypatch.setattr(guard, "MAX_SOCKETS", 3)
    station = await stations.start(WFD)
    viewers = [await open_socket(station.url, "/ws") for _ in range(3)]
    with pytest.raises(InvalidStatus, match="403"):
        await open_socket(station.url, "/ws")
    async with open_socket(station.url, "/ws/position"):
        pass  # Viewers keep no operator out.
    await viewers.pop().close()
    await until(lambda: station.server.feed.viewers == 2)
    viewers.append(await open_socket(station.url, "/ws"))
    assert json.loads(await soon(viewers[-1].recv()))["type"] == "snapshot"
    for viewer in viewers:
        await viewer.close()
