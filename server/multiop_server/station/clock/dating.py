"""Which era a QSO's time was read from, and what that time should therefore be."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from msgspec.structs import replace

from multiop_protocol import Qso, Record
from multiop_protocol.base import new_id
from multiop_protocol.qsos import CURRENT
from multiop_protocol.topics import MAX_POSITIONS
from multiop_server.station.clock.eras import NOTABLE_SECONDS, Cause, Question
from multiop_server.station.clock.timekeeper import Timekeeper

LAG_SECONDS = 300
"""A logger's QSO may arrive this long after its time, as a slow digital one does."""
_CLOSE = CURRENT.total_seconds()


@dataclass
class _Lag:
    """QSOs of one logger that all came the same time late. That is a wrong clock, not a backlog."""

    era: str
    seconds: float
    first_at: datetime
    last_at: datetime
    qsos: int = 0
    asked: bool = False


class Dating:
    def __init__(self, timekeeper: Timekeeper) -> None:
        self._timekeeper = timekeeper
        self._lags: dict[str, _Lag] = {}

    def dated(self, qso: Qso, history: Sequence[Record], clock_error: float | None) -> Qso:
        """Return a QSO as it arrives, with its era and its true time."""
        if earlier := [r.change for r in reversed(history) if isinstance(r.change, Qso)]:
            qso = _dated_like(qso, earlier)
        elif not (qso.era or qso.imported):
            guess = self._era_by_device if qso.device_time else self._era_by_arrival
            qso = replace(qso, era=guess(qso, clock_error))
        return self.moved(qso)

    def shift(self, era: str, exact: bool) -> float:
        """Return what to add to the times of an era's QSOs.

        Without `device_time` it is not `exact` that a time came from the era: it only lay close.
        """
        seconds = self._timekeeper.eras.resolve(era).seconds
        return seconds if abs(seconds) >= (1 if exact else 2 * _CLOSE) else 0

    def moved(self, qso: Qso) -> Qso:
        if not (seconds := qso.era and self.shift(qso.era, qso.device_time is not None)):
            return qso
        era = self._timekeeper.eras.resolve(qso.era).era
        try:
            time = qso.time + timedelta(seconds=seconds)
            return replace(
                qso, time=time, era=era, shift=max(-1e11, min(qso.shift + seconds, 1e11))
            )
        except (ValueError, OverflowError):  # It cannot have come from that era.
            return replace(qso, era="")

    def _era_by_device(self, qso: Qso, clock_error: float | None) -> str:
        """A program that names no era shows it by how far its own clock was from station time."""
        assert qso.device_time is not None
        ahead, since = (qso.device_time - qso.time).total_seconds(), 0.0
        errors = [(self._timekeeper.eras.now, clock_error)]
        for ended in reversed(self._timekeeper.ended):
            since += ended.seconds  # Of a position that was not there, assume a true clock.
            errors.append((ended.era, ended.errors.get(qso.position, since or None)))
        misses = {era: abs(ahead - error) for era, error in reversed(errors) if error is not None}
        fitting = (
            era for era, _ in errors if misses.get(era, NOTABLE_SECONDS) < NOTABLE_SECONDS / 2
        )
        return next(fitting, self._timekeeper.eras.now)

    def _era_by_arrival(self, qso: Qso, clock_error: float | None) -> str:
        """A logger has its own clock, which shows only in when its QSOs arrive."""
        eras, now = self._timekeeper.eras, self._timekeeper.clock.now()
        seconds = (now - qso.time).total_seconds()
        if abs(seconds) < LAG_SECONDS:
            return eras.now if abs(seconds) < _CLOSE else ""
        lag = self._lags.get(qso.position)
        if lag is None or abs(seconds - lag.seconds) >= _CLOSE:
            if lag and abs(now - lag.last_at) < timedelta(seconds=2):
                lag.last_at = now
                return ""
            if len(self._lags) > MAX_POSITIONS:
                self._lags.clear()
            lag = self._lags[qso.position] = _Lag(f".{new_id()[:8]}", seconds, now, now)
        lag.qsos, lag.last_at = lag.qsos + 1, now
        its_computer_agrees = clock_error is not None and abs(seconds + clock_error) < _CLOSE
        it_goes_on = now - lag.first_at > (timedelta(seconds=10) if lag.qsos >= 3 else CURRENT)
        if (its_computer_agrees or it_goes_on) and not lag.asked:
            lag.asked = True
            error = -clock_error if clock_error and its_computer_agrees else lag.seconds
            eras.ask(Question(Cause.POSITION, lag.era, eras.now, error, qso.position))
        return lag.era


def _dated_like(edit: Qso, earlier: Sequence[Qso]) -> Qso:
    """An edit repeats the time that its maker knew, which may have been corrected since.

    It may also come from a correction that this journal has lost, or that another one holds.
    """
    for qso in earlier:
        later = (edit.time - qso.time).total_seconds()
        as_first_read = later + qso.shift
        if min(abs(later), abs(as_first_read), abs(as_first_read - edit.shift)) < 0.002:
            return replace(
                edit, time=qso.time, era=qso.era, shift=qso.shift, device_time=qso.device_time
            )
    nearest = min(earlier, key=lambda qso: abs(edit.time - qso.time))
    if abs(edit.time - nearest.time) <= CURRENT:
        return replace(edit, era=nearest.era, shift=nearest.shift, device_time=None)
    return replace(edit, era="", shift=0, device_time=None)
