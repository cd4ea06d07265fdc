"""Everything that positions, the captain and the computer can do to a station, in any order."""

import asyncio
import sys
from collections import Counter
from contextlib import ExitStack
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from hypothesis import note
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from multiop_contests.entry import Category
from tests.accidents.computer import Computer
from tests.accidents.requests import POSITIONS, changes, one_of, requests
from tests.accidents.trial import EXPORTS, Trial
from tests.support.logs import ARRL_FD, CQ_WW, NMQP, WFD, rules

ENTRIES = {
    "cq-ww": CQ_WW | {"category": "multi-one"},
    "wfd": WFD,
    "nmqp": NMQP,
    "arrl-fd": ARRL_FD | {"gota_call": "K0GOT"},
}
CLOCK_ERRORS = 0, 30, -50, 3600, -86_400, 86_400, 3e8, -1.7e9
_SETTINGS = (
    [{"practice": False}, {"practice": True}],
    [{"call": call} for call in ("N0CALL", "W5NM/P", "dl0abc", "K1ß", "#", "")],
    [{"category": category.value} for category in Category],
    [{"exchange": {"class": sent}} for sent in ("1O", "3O", "2A", "20A", "1D", "0ß")],
    [{"exchange": sent} for sent in ({"zone": 5}, {"location": "BER"}, {"location": "TX"})],
    [{"log_name": name} for name in ("", "practice", "second", "practice-second", "../x")],
    [*ENTRIES.values(), CQ_WW | {"contest": "cq-ww-ssb"}, {"contest": "none"}],
    [{"power": "qrp"}, {"band": "20m"}, {"overlay": "classic"}, {"mobile": True}, {"x": 1}],
    [{"operators": ["K1ABC", "ß"]}, {"club": "ß\n<b>"}, {"interlocked": [["tent1", "tent2"]]}],
)
_ACCIDENTS = (
    *("press_button", "change_settings") * 4,
    *("sleep", "correct_clock", "step_wall_clock", "restart"),
)


class StationMachine(RuleBasedStateMachine):
    def __init__(self, entry, counts: Counter):
        super().__init__()
        self._entry, self._counts, self._stack = entry, counts, ExitStack()
        start = rules(entry).start + timedelta(hours=1)
        self._computer = self._stack.enter_context(Computer(start, ticking=True).installed())
        self._trial = Trial(Path(self._stack.enter_context(TemporaryDirectory())), counts)
        self._run = self._stack.enter_context(asyncio.Runner()).run
        self._stack.callback(lambda: self._run(self._trial.close()))

    @initialize(practice=st.booleans(), error=st.just(0) | one_of(CLOCK_ERRORS))
    def start(self, practice, error):
        self._computer.error = error
        self._run(self._trial.start(self._entry | {"practice": practice}))

    # There is one rule, as Hypothesis would spend whole runs on a few of several: all restarts.
    @rule(data=st.data(), accident=one_of(_ACCIDENTS), position=one_of(POSITIONS))
    def go_on(self, data, accident, position):
        draw, kinds = data.draw, data.draw(one_of([changes, requests, requests]))
        messages = draw(st.lists(kinds(self._trial.scene()), min_size=2, max_size=10))
        batch, retain = draw(st.booleans()), draw(one_of([False, False, False, True]))
        self._run(self._trial.send(position, messages, batch=batch, retain=retain))
        getattr(self, accident)(draw)

    def change_settings(self, draw):
        station = self._trial.server.station
        years = [self._entry | {"year": year} for year in (2026, 2027, 1990)]
        table = "objectives" if station.logbook.rules.entry.contest == "wfd" else "bonuses"
        names = *(goal.id for goal in station.score().goals), "none"
        ticks = [{table: {name: True}} for name in names]
        settings = draw(one_of(draw(one_of([*_SETTINGS, years, ticks]))))
        confirm, bring = draw(st.booleans()), draw(st.booleans())
        self._run(self._trial.post("/api/entry", settings=settings, confirm=confirm, bring=bring))

    def press_button(self, draw):
        alarms = self._trial.server.station.team().alarms
        choice = draw(st.integers(0, 50))
        if buttons := [(alarm, action) for alarm in alarms for action in alarm.actions]:
            alarm, action = buttons[choice % len(buttons)]
            note(f"{alarm.message} -> {action.label}")
            self._run(self._trial.post("/api/mend", name=alarm.id, action=action.id))

    def correct_clock(self, draw):
        right = self._computer.true_time() - self._trial.server.clock.now().timestamp()
        wrong = draw(st.none() | one_of([1, -600, 3600, 86_400, -86_400, 3e9, -3e9]))
        self._run(self._trial.post("/api/clock", seconds=wrong or right))

    def step_wall_clock(self, draw):
        self._computer.error = draw(one_of(CLOCK_ERRORS))
        self._trial.server.timekeeper.look()
        self._counts["clock steps"] += 1

    def sleep(self, draw):
        self._computer.pass_time(draw(one_of([31, 601, 3600, 36_000])))

    def restart(self, draw):
        error_after_reboot = draw(st.none() | one_of(CLOCK_ERRORS))

        def meanwhile():
            if error_after_reboot is not None:
                self._computer.boots += 1
                self._computer.error = error_after_reboot

        self._counts["restarts"] += 1
        self._run(self._trial.restart(meanwhile))

    @invariant()
    def no_fault_is_logged(self):
        self._trial.check_no_fault()

    def teardown(self):
        with self._stack:
            if sys.exception() is None:  # Otherwise the run has failed, or was abandoned.
                self._run(self._trial.check_all(EXPORTS[self._counts["runs"] % len(EXPORTS)]))
                self._counts["runs"] += 1
