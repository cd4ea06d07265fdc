"""Runs station time on the steady clock, and watches the computer's own for steps."""

import asyncio
import logging
import time
from collections.abc import AsyncIterator, Callable, Mapping
from contextlib import asynccontextmanager, closing, suppress
from datetime import datetime, timedelta
from pathlib import Path

import msgspec
from msgspec import Struct

from multiop_protocol import MultiopError
from multiop_protocol.base import new_id
from multiop_protocol.clock import Clock, steady_seconds
from multiop_protocol.tasks import background, keep_running, log_fault
from multiop_protocol.text import duration
from multiop_protocol.threads import Worker
from multiop_server.station.clock.eras import NOTABLE_SECONDS, Cause, Eras, Question
from multiop_server.storage.atomic_write import write_atomically

WATCH_SECONDS = 0.5
REPEAT_SECONDS = 30
"""The same correction again within this time is a second press of the button."""
_YEARS = range(1931, 2300)
_MOST_ENDED = 20
_logger = logging.getLogger("multiop")


class Ended(Struct, frozen=True):
    """An era of station time that is over, for telling its QSOs when they do not name it."""

    era: str
    seconds: float
    """By how much station time then jumped."""
    errors: dict[str, float]
    """By how much each position's own clock was ahead of it."""


class ReleasedSetting(Struct, frozen=True):
    """A correction as format 1 kept it in the journal, before there was a clock file."""

    seconds: float = 0
    boot: float = 0


class _Saved(Struct, frozen=True):
    eras: Eras
    ended: list[Ended]
    offset: float
    anchor: float
    boot: str
    computer_anchor: float
    format: int = 1


class Timekeeper:
    """It outlives the stations of a server, and its file outlives the server."""

    def __init__(self, clock: Clock, path: Path) -> None:
        self.clock = clock
        self.eras = Eras(_new_era())
        self.ended: list[Ended] = []
        self.offset = 0.0
        """By how much station time is ahead of the computer's."""
        self.position_errors: Callable[[], Mapping[str, float]] = dict
        self.on_jump: Callable[[float], None] = lambda seconds: None
        self._path = path
        self._anchor = 0.0
        """Station time less the steady clock."""
        self._displaced = 0.0
        """A clock that its owner sets, as the demo does, stands in for the computer's."""
        self._before_restart = ""
        self._is_first_start = False
        self._last_correction = 0.0, -float("inf")
        self._written = b""

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        with closing(Worker("clock")) as self._worker:
            self._boot, saved = await self._worker.run(lambda: (_boot_id(), _read(self._path)))
            self._resume(saved)
            try:
                async with background(keep_running("the clock", self._watch)):
                    yield
            finally:
                self.look()
                with suppress(TimeoutError):
                    await asyncio.wait_for(self.save(), 2)

    def meet_journal(self, last_written: datetime | None, setting: ReleasedSetting | None) -> None:
        """Hold the time after a start against what the journal knows."""
        before, self._before_restart = self._before_restart, ""
        is_first, self._is_first_start = self._is_first_start, False
        if is_first and setting and abs(setting.boot - (time.time() - time.monotonic())) < 5:
            self._move(setting.seconds)
        behind = (self.clock.now() - last_written).total_seconds() if last_written else 0
        if before and before not in self.eras.questions and behind <= -NOTABLE_SECONDS:
            self.eras.ask(Question(Cause.BEHIND, before, self.eras.now, behind))

    def correct(self, seconds: float) -> None:
        """Add to station time. All that was read from it since its last jump is off as well."""
        last, at = self._last_correction
        if abs(seconds - last) <= 2 and steady_seconds() - at < REPEAT_SECONDS:
            return
        self.join(self.eras.now, _new_era(), seconds)
        self._last_correction = seconds, steady_seconds()

    def join(self, era: str, other: str, seconds: float) -> None:
        """Put an era right. If station time is in it, that moves too."""
        if self.eras.resolve(era).era == self.eras.now:
            if (year := (self.clock.now() + timedelta(seconds=seconds)).year) not in _YEARS:
                raise MultiopError(f"That would put the clock into the year {year}.")
            self._end_era(seconds)
        self.eras.join(era, other, seconds)

    def look(self) -> None:
        """Notice whether the computer's clock has jumped."""
        set_by_owner = self.clock.now().timestamp() - steady_seconds() - self._anchor
        if abs(set_by_owner) > 0.5:
            self._anchor += set_by_owner
            self._displaced += set_by_owner
        ahead = self._anchor + steady_seconds() - time.time() - self._displaced
        step, was = self.offset - ahead, self.offset
        if abs(step) < 1:
            return
        self.offset = ahead
        if abs(step) >= NOTABLE_SECONDS:
            self.eras.end_holds()
        if abs(ahead) < NOTABLE_SECONDS:
            self._move(-ahead)
        elif abs(was) < NOTABLE_SECONDS:
            self._begin_era(Cause.STEP, -ahead)
        elif abs(step) >= NOTABLE_SECONDS:
            self._begin_era(Cause.HELD, 0)
        if abs(step) >= NOTABLE_SECONDS:
            way = "ahead" if step > 0 else "back"
            _logger.warning("This computer's clock jumped %s %s.", duration(step), way)

    async def save(self) -> None:
        anchors = round(self._anchor, 1), round(self._anchor - self.offset - self._displaced)
        saved = _Saved(self.eras, self.ended, self.offset, anchors[0], self._boot, anchors[1])
        text = msgspec.json.encode(saved)
        if text != self._written and self.clock.speed == 1:
            with suppress(MultiopError):  # A full disk has its own alarm, and we try again.
                await self._worker.run(write_atomically, self._path, text)
                self._written = text

    async def _watch(self) -> None:
        async def keep_saved() -> None:
            while True:
                await self.save()
                await asyncio.sleep(WATCH_SECONDS)

        async with background(keep_saved()):
            while True:
                await asyncio.sleep(WATCH_SECONDS)
                self.look()

    def _resume(self, saved: _Saved | None) -> None:
        now = self.clock.now()
        self._displaced = now.timestamp() - time.time() if self.clock.is_set else 0
        self._is_first_start = saved is None and not self.clock.is_set
        self.clock.set(now, self.clock.speed)
        self._anchor = now.timestamp() - steady_seconds()
        if saved is None:
            return
        self.eras, self.ended = saved.eras, saved.ended
        unmoved = abs(saved.computer_anchor - (time.time() - steady_seconds())) < 5
        if saved.boot == self._boot and (self._boot or unmoved):
            self._move(saved.anchor - self._anchor)  # The steady clock has run on meanwhile.
            self.offset = saved.offset
            self.look()
            return
        self._before_restart, self.eras.now = self.eras.now, _new_era()
        self.ended.append(Ended(self._before_restart, 0, {}))
        if abs(saved.offset) >= NOTABLE_SECONDS:
            lost = Question(Cause.UNCORRECTED, self._before_restart, self.eras.now, -saved.offset)
            self.eras.ask(lost)

    def _begin_era(self, cause: Cause, seconds: float) -> None:
        self._end_era(seconds)
        before, self.eras.now = self.eras.now, _new_era()
        self.eras.ask(Question(cause, before, self.eras.now, seconds))

    def _end_era(self, seconds: float) -> None:
        ended = Ended(self.eras.now, seconds, dict(self.position_errors()))
        self.ended = [*self.ended, ended][-_MOST_ENDED:]
        self._move(seconds)

    def _move(self, seconds: float) -> None:
        self.clock.set(self.clock.now() + timedelta(seconds=seconds), self.clock.speed)
        self._anchor += seconds
        self.offset += seconds
        self.on_jump(seconds)


def _new_era() -> str:
    return new_id()[:8]


def _boot_id() -> str:
    """Return what tells this start of the computer from all others, where the system says."""
    try:
        return Path("/proc/sys/kernel/random/boot_id").read_text().strip()
    except OSError:
        return ""


def _read(path: Path) -> _Saved | None:
    try:
        return msgspec.json.decode(path.read_bytes(), type=_Saved)
    except FileNotFoundError:
        return None
    except (OSError, ValueError):
        log_fault(f"reading {path.name}")
        return None
