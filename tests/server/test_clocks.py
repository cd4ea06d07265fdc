"""A step of a clock, a correction, both, a sleep or a restart misdates nothing unnoticed."""

import time
from datetime import timedelta

import pytest
from msgspec.structs import replace

from multiop_protocol.clock import Clock
from tests.support.logs import CW, WFD, rules
from tests.support.waiting import soon, until

DAY, HOUR = 86_400, 3600


class Field:
    """A server whose clock starts wrong, and positions whose clocks are right."""

    def __init__(self, stations, monkeypatch):
        self._stations, self._monkeypatch = stations, monkeypatch
        self.truth = Clock(rules(WFD).start + timedelta(hours=3))

    async def start(self, wrong_by, **settings):
        self.station = await self._stations.start(WFD, clock=self._computer(wrong_by), **settings)
        return self.station

    async def position(self, name):
        position = await self._stations.position(self.station.url, name, clock=self.truth)
        await soon(position.synced())
        return position

    def step(self, seconds):
        """Set the computer's clock, as NTP or a person does."""
        before = time.time
        self._monkeypatch.setattr(time, "time", lambda: before() + seconds)

    async def reboot(self, wrong_by):
        await self.station.stop()
        boot = str(time.monotonic())
        self._monkeypatch.setattr("multiop_server.station.clock.timekeeper._boot_id", lambda: boot)
        self.station.clock = self._computer(wrong_by)
        await self.station.start()

    def error(self, moment):
        """Return by how many minutes a time of the last minutes is wrong."""
        return 5 * round((moment - self.truth.now()) / timedelta(minutes=5))

    def log(self):
        return sorted((qso.call, self.error(qso.time)) for qso in self.station.stored())

    async def follows(self, position):
        await until(lambda: abs(position.now() - self.station.clock.now()) < timedelta(seconds=30))

    def _computer(self, wrong_by):
        return Clock(self.truth.now() + timedelta(seconds=wrong_by))


@pytest.fixture
def field(stations, monkeypatch):
    return Field(stations, monkeypatch)


async def test_a_slow_pi_is_set_by_ntp_and_its_qsos_are_mended(field):
    station = await field.start(-DAY)
    tent, logger = await field.position("tent1"), await station.raw("on-the-pi")
    assert (await soon(tent.log("K1AA", **CW))).status == "invalid"
    await logger.ask(station.qso("a", "K2AA", freq_khz=14040))
    field.step(DAY)
    assert "jumped 1 day ahead" in (await station.alarm("clock"))["message"]
    await field.follows(tent)
    await soon(tent.log("K3AA", **CW))
    await station.restart()
    assert await station.press("clock", "move") == "Done: 2 QSOs moved."
    assert field.log() == [("K1AA", 0), ("K2AA", 0), ("K3AA", 0)]
    assert (await station.score())["counts"]["ok"] == 3
    await station.no_alarm("clock")
    await station.no_alarm("outside-period")


async def test_a_jump_that_is_accepted_with_an_empty_log_mends_the_qsos_that_come_later(field):
    station = await field.start(-DAY)
    tent = await field.position("tent1")
    async with tent.offline():
        tent.submit([tent.qso("K1AA", **CW)])
        field.step(DAY)
        await station.press("clock", "move")
    await soon(tent.synced())
    assert field.log() == [("K1AA", 0)]


@pytest.mark.parametrize("by", ["NTP", "the captain"])
async def test_practice_qsos_come_along_when_a_mended_clock_puts_them_in_the_contest(field, by):
    station = await field.start(-DAY, practice=True)
    tent = await field.position("tent1")
    await soon(tent.log("K1AA", **CW))
    await soon(tent.synced())
    await station.change(practice=False)
    if by == "NTP":
        field.step(DAY)
        await station.press("clock", "move")
    else:
        await station.captain("/api/clock", {"seconds": DAY})
    await until(lambda: field.log() == [("K1AA", 0)])


async def test_a_right_clock_that_is_set_wrong_can_be_put_back(field):
    station = await field.start(0)
    tent = await field.position("tent1")
    await soon(tent.log("K1AA", **CW))
    field.step(-HOUR)
    await station.alarm("clock")
    await field.follows(tent)
    await soon(tent.log("K2AA", **CW))
    await station.press("clock", "undo")
    assert (field.log(), field.error(station.clock.now())) == ([("K1AA", 0), ("K2AA", 0)], 0)


@pytest.mark.parametrize("restart", [False, True])
async def test_a_correction_and_then_ntp_do_not_add_up(field, restart):
    station = await field.start(-DAY)
    await soon((await field.position("tent1")).log("K1AA", **CW))
    await station.captain("/api/clock", {"seconds": DAY})
    field.step(DAY)
    if restart:
        await station.restart()
    await until(lambda: abs(station.server.timekeeper.offset) < 5 or restart)
    await soon((await field.position("tent2")).log("K2AA", **CW | {"freq_khz": 14040}))
    assert (field.log(), field.error(station.clock.now())) == ([("K1AA", 0), ("K2AA", 0)], 0)


async def test_the_captains_time_stays_when_the_computers_jumps_elsewhere(field):
    station = await field.start(-DAY)
    await station.captain("/api/clock", {"seconds": DAY})
    field.step(HOUR)
    assert "23 hours behind" in (await station.alarm("clock"))["message"]
    assert field.error(station.clock.now()) == 0


async def test_a_second_press_adds_nothing(field):
    station = await field.start(-HOUR)
    await soon((await field.position("tent1")).log("K1AA", **CW))
    answers = [await station.captain("/api/clock", {"seconds": HOUR}) for _ in range(2)]
    assert answers == [{"restamped": 1}, {"restamped": 0}]
    assert (field.log(), field.error(station.clock.now())) == ([("K1AA", 0)], 0)


async def test_a_correction_cannot_leave_the_calendar(field):
    station = await field.start(0)
    await station.captain("/api/clock", {"seconds": -3e9})
    answer = await station.captain("/api/clock", {"seconds": -2e9}, 400)
    assert "into the year 1868" in answer["message"]


async def test_a_position_that_was_away_is_corrected_too_whatever_came_between(field):
    station = await field.start(-DAY)
    tent = await field.position("tent1")
    async with tent.offline():
        tent.submit([tent.qso("K1AA", **CW)])
        await station.captain("/api/clock", {"seconds": DAY - HOUR})
        await station.change(operators=["N0OP"])
        await station.restart()
        await station.captain("/api/clock", {"seconds": HOUR})
        tent.submit([tent.qso("K2AA", **CW)])
    await soon(tent.synced())
    assert field.log() == [("K1AA", 0), ("K2AA", 0)]


async def test_a_program_that_names_no_era_is_corrected_by_its_device_time(field):
    station = await field.start(-HOUR)
    late = station.qso("a", device_time=field.truth.now().isoformat())
    await station.captain("/api/clock", {"seconds": HOUR})
    await station.change(operators=["N0OP"])
    await (await station.raw("tent1")).ask(late)
    assert field.log() == [("K1ABC", 0)]


async def test_an_edit_made_offline_and_a_correction_both_stand(field):
    station = await field.start(-DAY)
    tent = await field.position("tent1")
    ids = [(await soon(tent.log(f"K{n}AA", **CW))).id for n in range(10)]
    await soon(tent.synced())
    async with tent.offline():
        tent.submit([tent.edited(qso_id, call=f"W{n}AA") for n, qso_id in enumerate(ids[:9])])
        tent.submit([tent.edited(ids[9], time=field.truth.now())])
        await station.captain("/api/clock", {"seconds": DAY})
    await soon(tent.synced())
    assert field.log() == [("K9AA", 0), *((f"W{n}AA", 0) for n in range(9))]
    assert tent.ledger.qsos() == station.stored()


async def test_an_edit_of_a_correction_that_the_journal_has_lost_gets_the_true_time(field):
    await field.start(0)
    tent = await field.position("tent1")
    qso_id = (await soon(tent.log("K1AA", **CW))).id
    await soon(tent.synced())
    misdated = tent.ledger.qso(qso_id).time - timedelta(hours=2)
    edit = replace(tent.edited(qso_id, call="K1AB"), time=misdated, era="lost", shift=-2 * HOUR)
    await soon(tent.submit([edit])[0])
    assert field.log() == [("K1AB", 0)]


async def test_a_position_shows_that_a_reboot_lost_time(field):
    station = await field.start(0)
    tent = await field.position("tent1")
    await soon(tent.log("K1AA", **CW))
    await field.reboot(-HOUR)
    await until(lambda: tent.team and any("as tent1 saw" in a.message for a in tent.team.alarms))
    await soon(tent.log("K2AA", **CW))

    async def is_exact():
        return (await station.alarm("clock"))["positions"]

    await until(is_exact)
    await station.press("clock", "undo")
    assert (field.log(), field.error(station.clock.now())) == ([("K1AA", 0), ("K2AA", 0)], 0)


async def test_a_reboot_to_before_the_last_qso_is_noticed_with_no_position(field):
    station = await field.start(0)
    await (await station.raw("tent1")).ask(station.qso("a"))
    await field.reboot(-HOUR)
    assert "at least 1 hour before the last QSO" in (await station.alarm("clock"))["message"]


async def test_a_correction_that_a_reboot_ended_is_offered_again(field):
    station = await field.start(HOUR)
    await station.captain("/api/clock", {"seconds": -HOUR})
    await field.reboot(HOUR)
    await soon((await field.position("tent1")).log("K1AA", **CW))
    await station.press("clock", "undo")
    assert (field.log(), field.error(station.clock.now())) == ([("K1AA", 0)], 0)


async def test_a_sleep_that_looks_like_a_step_is_settled_by_a_position(field):
    station = await field.start(0)
    raw = await station.raw("tent1")
    before = (await raw.ask({"type": "hello"}))["era"]
    await raw.ask(station.qso("a"), "verdict")
    field.step(HOUR)
    await station.alarm("clock")
    after = (await raw.ask({"type": "hello"}, "welcome"))["era"]
    await raw.send({"type": "hello", "jump": {"before": before, "after": after, "seconds": 0.2}})
    await station.no_alarm("clock")
    assert field.log() == [("K1ABC", 0)]


async def test_a_logger_on_a_computer_with_a_wrong_clock(field):
    station = await field.start(0)
    logger = await station.raw("n1mm")
    its_time = field.truth.now() - timedelta(hours=1)
    await logger.ask({"type": "hello", "device_time": its_time.isoformat()})
    await logger.ask(station.qso("a", "K1AA", minutes_ago=60), "verdict")
    assert (
        "n1mm dated 1 QSO by a clock that was 1 hour slow"
        in (await station.alarm("clock"))["message"]
    )
    await station.press("clock", "move")
    await logger.ask(station.qso("b", "K2AA", minutes_ago=60), "verdict")
    assert field.log() == [("K1AA", 0), ("K2AA", 0)]


async def test_a_backlog_is_no_wrong_clock(field):
    station = await field.start(0)
    logger = await station.raw("n1mm")
    for minutes in (30, 30, 29, 20, 10):
        await logger.ask(station.qso(f"{time.monotonic()}", minutes_ago=minutes))
    assert station.server.station.team().alarms == ()


async def test_what_nothing_else_explains_can_take_its_devices_time(field):
    station = await field.start(0)
    lost = station.qso("a", minutes_ago=3000, era="gone", device_time=field.truth.now().isoformat())
    await (await station.raw("tent1")).ask(lost)
    await station.press("outside-period", "redate")
    assert field.log() == [("K1ABC", 0)]


async def test_a_logger_on_another_computer_shows_its_wrong_clock_in_a_short_run(field):
    station = await field.start(0)
    logger = await station.raw("n1mm")
    for number in range(3):
        await logger.ask(station.qso(str(number), f"K{number}AA", minutes_ago=60))
        station.pass_time(seconds=6)
    assert await station.press("clock", "move") == "Done: 3 QSOs moved."
