"""A position's time, through steps of clocks, corrections and restarts."""

from datetime import timedelta

import pytest

from multiop_protocol.clock import Clock
from tests.clients.test_bridges import bridging, log_of
from tests.clients.test_position import CW, in_step
from tests.support.logs import WFD
from tests.support.packets import n1mm, n1mm_delete, send
from tests.support.processes import free_port
from tests.support.waiting import soon, until

DAY = timedelta(days=1)


def step(clock, by):
    clock.set(clock.now() + by)


def near(time, other):
    return abs(time - other) < timedelta(minutes=2)


async def test_a_step_of_the_device_moves_neither_this_run_nor_the_next(stations):
    station = await stations.start(WFD)
    device = Clock(station.clock.now() - DAY)
    async with stations.open_position(station.url, "tent1", clock=device) as tent:
        await soon(tent.synced())
        await station.stop()
        step(device, DAY)
        assert near(tent.now(), station.clock.now())
    async with stations.open_position(station.url, "tent1", clock=device) as tent:
        assert near(tent.now(), station.clock.now())


async def test_a_start_alone_has_its_own_era_until_its_time_goes_back(stations):
    station = await stations.start(WFD)
    device, eras = Clock(station.clock.now()), []
    for seconds in (0, 60, 60, -30):
        step(device, timedelta(seconds=seconds))
        async with stations.open_position(station.url, "tent1", clock=device) as tent:
            if not eras:
                await soon(tent.synced())
            eras.append(tent.qso("K1AA", **CW).era)
        await station.stop()
    welcomed, own, same, fresh = eras
    assert welcomed == station.server.timekeeper.eras.now
    assert own == same != fresh
    assert {era[:-8] for era in (own, fresh)} == {f"{welcomed}."}


async def test_qsos_of_a_position_that_started_a_day_slow_can_be_moved(stations):
    station = await stations.start(WFD)
    device = Clock(station.clock.now())
    async with stations.open_position(station.url, "tent1", clock=device) as tent:
        await soon(tent.synced())
    await station.stop()
    step(device, -DAY)
    tent = await stations.position(station.url, "tent1", clock=device)
    tent.post([tent.qso("K1AA", **CW)])
    await station.start()
    await in_step(station, tent)
    (alarm,) = (c for c in station.server.station.concerns() if "move" in c.remedies)
    await station.server.mend(alarm.id, "move")
    await in_step(station, tent)
    assert near(tent.ledger.qsos()[0].time, station.clock.now())


async def test_what_is_done_offline_during_a_correction_is_corrected_and_stands(stations):
    station = await stations.start(WFD)
    tent = await stations.position(station.url, "tent1", clock=Clock(station.clock.now()))
    await soon(tent.synced())
    ids = [(await soon(tent.log(f"K{n}AA", **CW))).id for n in range(8)]
    async with tent.offline():
        await station.server.station.correct_clock(3600)
        tent.post([tent.edited(qso_id, call=f"W{n}AA") for n, qso_id in enumerate(ids)])
        tent.post([tent.qso("W8AA", **CW)])
        await station.server.change_entry({"power": "qrp"})
    await in_step(station, tent)
    assert [qso.call for qso in tent.ledger.qsos()] == [f"W{n}AA" for n in range(9)]
    assert all(near(qso.time, station.clock.now()) for qso in tent.ledger.qsos())
    assert [change.rev for change in tent.revisions(ids[0])] == [1, 2]


@pytest.mark.parametrize("logger_is_set", [False, True])
async def test_a_logger_still_finds_a_qso_that_the_station_has_moved(stations, logger_is_set):
    station, port = await stations.start(WFD), free_port()
    logged = station.clock.now().replace(microsecond=0)
    right = logged + timedelta(hours=1)
    was, now = ({"timestamp": f"{t:%F %T}"} for t in (logged, right if logger_is_set else logged))
    gone = {"ID": "b", "call": "K1DEL"}
    async with bridging(station, n1mm=port):
        send(port, n1mm(**was), n1mm(**was, **gone))
        await until(lambda: len(log_of(station)) == 2)
        assert await station.server.station.correct_clock(3600) == 2
    async with bridging(station, n1mm=port) as said:
        send(port, n1mm(StationName="tent1", ID="c", call="K1ZZ", timestamp=f"{right:%F %T}"))
        await until(lambda: any("K1ZZ" in line for line in said))
        edit = n1mm("contactreplace", call="K1ABD", **now)
        send(port, n1mm(**was), n1mm("contactreplace", **now), edit, edit)
        send(port, n1mm_delete(**now, **gone))
        await until(lambda: sorted(call for _, call in log_of(station)) == ["K1ABD", "K1ZZ"])
    ledger = station.server.station.logbook.ledger
    (qso,) = (qso for qso in ledger.qsos() if qso.call == "K1ABD")
    assert (qso.time, qso.rev) == (right, 2)
