"""Noticing that the server's own clock is wrong, and mending what it misdated."""

import time
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from statistics import median

from msgspec import Struct
from msgspec.structs import replace

from multiop_protocol import Qso
from multiop_protocol.clock import Clock
from multiop_protocol.team import PositionState

AGREEMENT_SECONDS = 45
NOTABLE_SECONDS = 2 * AGREEMENT_SECONDS


class ClockSetting(Struct, frozen=True):
    """A correction, which holds only until the computer is restarted or its clock is set."""

    seconds: float = 0
    boot: float = 0


@dataclass(frozen=True)
class _Correction:
    seconds: float
    made_at: datetime
    errors: dict[str, float]
    """By how much each position's clock was ahead of the wrong station time."""


class Timekeeper:
    def __init__(self, clock: Clock, saved: ClockSetting) -> None:
        self._clock = clock
        self._corrections: list[_Correction] = []
        self.setting = saved if abs(saved.boot - _boot_time()) < 5 else ClockSetting()
        if self.setting.seconds and not clock.is_set:
            self._shift(self.setting.seconds)

    def correct(self, seconds: float, positions: Iterable[PositionState]) -> None:
        errors = {p.name: p.clock_error for p in positions if p.clock_error is not None}
        self._shift(seconds)
        self.setting = ClockSetting(self._clock.now().timestamp() - time.time(), _boot_time())
        if abs(seconds) >= AGREEMENT_SECONDS:
            self._corrections = [_Correction(seconds, self._clock.now(), errors)]

    def restamped(self, qso: Qso) -> Qso:
        """Return the QSO with its true time, if its position took its time from the wrong clock."""
        for correction in self._corrections if qso.device_time else ():
            assert qso.device_time is not None
            error = correction.errors.get(qso.position)
            if error is None and qso.device_time <= correction.made_at:
                error = correction.seconds  # Of a position that is away, assume a true clock.
            ahead = (qso.device_time - qso.time).total_seconds()
            if error is not None and abs(ahead - error) < AGREEMENT_SECONDS / 2:
                return replace(qso, time=qso.time + timedelta(seconds=correction.seconds))
        return qso

    def _shift(self, seconds: float) -> None:
        self._clock.set(self._clock.now() + timedelta(seconds=seconds), self._clock.speed)


def agreed_error(positions: Iterable[PositionState]) -> int | None:
    """Return the seconds to add to station time, if most positions, and two at least, agree."""
    errors = [p.clock_error for p in positions if p.connected and p.clock_error is not None]
    if len(errors) < 2:
        return None
    middle = median(errors)
    agreeing = sum(abs(error - middle) <= AGREEMENT_SECONDS for error in errors)
    convincing = agreeing >= 2 and agreeing > len(errors) / 2
    return round(middle) if convincing and abs(middle) >= NOTABLE_SECONDS else None


def _boot_time() -> float:
    return time.time() - time.monotonic()
