"""The station's timekeeping and that of its positions, against a model that knows the true time.

Only a clock that runs on can measure a jump, so the model leaves out what none has seen:
- After a reboot of the server, nothing is known until the positions are back. If their clocks
  may change as well, one position that knew station time must run on through the reboot.
- A position's clock does not change under QSOs that it made since a start without the station.
"""

import asyncio
import sys
from contextlib import ExitStack
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from hypothesis import currently_in_test_context, note
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from multiop_clients.station_time import StationTime
from multiop_protocol import Qso
from multiop_protocol.clock import Clock
from multiop_protocol.messages import Cursor, Welcome
from multiop_server.station.clock.dating import Dating
from multiop_server.station.clock.questions import ClockQuestions
from multiop_server.station.clock.timekeeper import Timekeeper
from tests.accidents.computer import Computer
from tests.support.stations import Held

CLOSE = 5
errors = st.sampled_from([0, 3600, -3600, -86_400, 600])
names = st.sampled_from(["a", "b"])


class Device:
    """A position, with its own clock, its file and its outbox."""

    def __init__(self, computer):
        self.error, self.is_online, self.outbox = 0, True, []
        self._computer, self._file = computer, {}
        self.start()

    def start(self):
        self.time = StationTime(self, self, self.outbox)

    def now(self):
        return datetime.fromtimestamp(self._computer.true_time() + self.error, UTC)

    def recall(self, name, kind):
        return self._file.get(name)

    def remember(self, values):
        self._file |= values


class ClockMachine(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self._stack = ExitStack()
        computer = Computer(datetime(2027, 1, 23, 17, tzinfo=UTC), ticking=False)
        self.computer = self._stack.enter_context(computer.installed())
        self._path = Path(self._stack.enter_context(TemporaryDirectory())) / "clock.json"
        self._run = self._stack.enter_context(asyncio.Runner()).run
        self.devices = {name: Device(computer) for name in "ab"}
        self.qsos, self.true_times, self._last_written = {}, {}, None
        self._not_back = set()

    @initialize(error=errors, b_is_erratic=st.booleans())
    def start(self, error, b_is_erratic):
        """Either both positions restart, or only b does, and its clock may then change."""
        self._b_is_erratic = b_is_erratic
        self.computer.error = error
        self._start_server()
        self._stack.callback(lambda: self._run(self._held.close()))
        self._go_on()

    @rule(name=names)
    def log(self, name):
        device, qso_id = self.devices[name], str(len(self.true_times))
        stamps = {"time": device.time.clock.now(), "device_time": device.now()}
        made = {"call": "K1ABC", "mode": "CW", "band": "20m", "position": name}
        device.outbox.append(Qso(id=qso_id, era=device.time.era, **stamps, **made))
        self.true_times[qso_id] = self.computer.true_time()
        self._go_on()

    @rule(error=errors)
    def step_wall_clock(self, error):
        self.computer.error = error
        self._go_on()

    @rule(error=errors)
    def correct_clock(self, error):
        """The captain's watch may be wrong too."""
        self.keeper.correct(error - self._board_error())
        self._go_on()

    @rule(seconds=st.sampled_from([600, 7200]))
    def sleep(self, seconds):
        self.computer.pass_time(seconds)
        self._go_on()

    @rule(error=errors, reboot=st.booleans())
    def restart(self, error, reboot):
        self._run(self._held.close())
        self.computer.pass_time(60)
        self.computer.error = error
        knows_the_time = self.devices["a"].time.era == self.keeper.eras.now
        if reboot and (knows_the_time or not self._b_is_erratic):
            self.computer.boots += 1
            self._not_back = set(self.devices)
        self._start_server()
        self._go_on()

    @rule(name=names)
    def lose_or_find_link(self, name):
        self.devices[name].is_online ^= True
        self._go_on()

    @rule(name=names, error=errors)
    def restart_position(self, name, error):
        device = self.devices["b" if self._b_is_erratic else name]
        if self._b_is_erratic and not any("." in qso.era for qso in device.outbox):
            device.error = error
        device.start()
        self._go_on()

    @rule(choice=st.integers(0, 5))
    def answer(self, choice):
        self._answer(choice)

    @invariant()
    def joins_form_no_cycle(self):
        joins = self.keeper.eras.joins
        for era in joins:
            passed = set()
            while era in joins:
                assert era not in passed
                passed.add(era)
                era = joins[era].era

    @invariant()
    def nothing_is_misdated_in_silence(self):
        if abs(self._board_error()) < CLOSE and not (self._concerns() or self._not_back):
            assert not self._misdated(self.qsos.values())

    def teardown(self):
        with self._stack:
            if sys.exception() is None:  # Otherwise the run has failed, or was abandoned.
                self._true_answers_mend_everything()

    def _true_answers_mend_everything(self):
        for device in self.devices.values():
            device.is_online = True
        self._go_on()
        if abs(self._board_error()) >= CLOSE:
            self.correct_clock(0)
        for _ in range(100):
            if not self._answer(0):
                break
        assert [concern.message for concern in self._concerns()] == []
        assert not self._misdated(self.qsos.values())
        assert abs(self._board_error()) < CLOSE

    def _start_server(self):
        self.keeper, self._held = Timekeeper(Clock(), self._path), Held()
        self._run(self._held.open(self.keeper.running()))
        self.keeper.meet_journal(self._last_written, None)
        self.dating = Dating(self.keeper)
        self.questions = ClockQuestions(self.keeper, lambda era: len(self._in(era)), self._mend)

    def _go_on(self):
        """Let a minute pass, in which those who have a link say hello and send their QSOs."""
        self.keeper.look()
        for name, device in self.devices.items():
            if device.is_online:
                self._greet(name, device)
                self._not_back.discard(name)
                for qso in device.outbox:
                    self.qsos[qso.id] = self.dating.dated(qso, (), None)
                    self._last_written = self.keeper.clock.now()
                device.outbox.clear()
        self._move_qsos()
        self.computer.pass_time(60)
        for device in self.devices.values():
            device.time.save()

    def _greet(self, name, device):
        eras, clock = self.keeper.eras, self.keeper.clock
        for _ in range(2):
            if device.time.jump:
                eras.witness(name, device.time.jump)
            device.time.hear(
                Welcome(clock.now(), 1, Cursor("", 0), "", device.time.ask(), eras.now)
            )

    def _move_qsos(self):
        self.qsos = {qso_id: self.dating.moved(qso) for qso_id, qso in self.qsos.items()}

    async def _mend(self):
        self._move_qsos()
        return 0

    def _concerns(self):
        return [*self.questions.concerns()]

    def _in(self, era):
        return [qso for qso in self.qsos.values() if self.keeper.eras.resolve(qso.era).era == era]

    def _board_error(self):
        return self.keeper.clock.now().timestamp() - self.computer.true_time()

    def _misdated(self, qsos, moved_by=0):
        off = {q.id: q.time.timestamp() + moved_by - self.true_times[q.id] for q in qsos}
        return {qso_id: seconds for qso_id, seconds in off.items() if abs(seconds) >= CLOSE}

    def _answer(self, choice):
        """Press a button that tells the truth. Return False if there is none."""
        buttons = [(c, name) for c in self._concerns() for name in self._true_answers(c)]
        if buttons:
            concern, name = buttons[choice % len(buttons)]
            if currently_in_test_context():
                note(f"{concern.message} -> {concern.remedies[name].label}")
            self._run(concern.remedies[name].apply())
            self._go_on()
        return bool(buttons)

    def _true_answers(self, concern):
        """The captain knows the true time, and when each QSO that an alarm speaks of was made."""
        eras = self.keeper.eras
        question = eras.onward(eras.questions[concern.id.removeprefix("clock:")])
        qsos, gap = self._in(eras.resolve(question.before).era), eras.gap(question)
        board, is_latest = self._board_error(), eras.resolve(question.after).era == eras.now
        is_true = {
            "move": abs(board) < CLOSE and not self._misdated(qsos, gap),
            "leave": abs(board) < CLOSE and not self._misdated(qsos),
            "undo": is_latest and abs(board - gap) < CLOSE,
            "follow": self.computer.error == 0,
        }
        return [name for name in concern.remedies if is_true[name]]
