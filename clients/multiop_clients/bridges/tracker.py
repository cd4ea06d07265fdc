"""Turns a logger's adds, edits and deletes into revisions, however they are repeated or reordered.

It keeps almost nothing itself: what is known of a QSO comes from the positions' copies of the log.
Where the station has corrected a QSO's time, the logger still knows it by the old one.
"""

from collections.abc import Callable, Iterable, Sequence
from datetime import datetime, timedelta

from msgspec.structs import replace

from multiop_clients.bridges.events import Deleted, Logged
from multiop_contests.files.fields import qso_from
from multiop_contests.rules import Rules
from multiop_protocol import Delete, Qso
from multiop_protocol.modes import mode_group
from multiop_protocol.qsos import Change

SAME_QSO = timedelta(minutes=2)
PAIR_SECONDS = 2.0
"""An edit's delete and its replace leave the logger together, and arrive within this time."""
_ROUNDING = timedelta(milliseconds=1)

_CONTENT = (
    "time",
    "call",
    "mode",
    "freq_khz",
    "band",
    "exchange",
    "operator",
    "excluded",
    "satellite",
)


class Tracker:
    def __init__(
        self,
        revisions: Callable[[str], Sequence[Change]],
        with_call: Callable[[str], Iterable[Qso]],
    ) -> None:
        """`revisions` gives a QSO's changes, oldest first; `with_call`, all that have a call."""
        self._revisions, self._with_call = revisions, with_call
        self._pairs: dict[str, tuple[str, float]] = {}
        """For QSOs just edited or deleted: which half of a pair has come, and when."""

    def logged(self, event: Logged, position: str, rules: Rules, now: float) -> list[Change]:
        """Raises ValueError, naming the cause, if the event makes no QSO."""
        qso = replace(qso_from(event.fields, event.time, rules), id=event.id, position=position)
        qso = replace(qso, sent={} if rules.exchange_error(rules.sent(qso)) else qso.sent)
        qso_id = self._identify(event.id, qso.time, qso.call, qso)
        if event.was and not self._revisions(qso_id):
            qso_id = self._identify(event.id, *event.was)
        known = self._revisions(qso_id)
        if event.follows_delete:
            paired = self._half(qso_id, now) in ("delete", "both")
            self._pairs[qso_id] = "both" if paired else "replace", now
        if not known:
            return [qso]
        last = known[-1]
        if event.edit:
            qso = _corrected_like(qso, known)
            same = isinstance(last, Qso) and _says_the_same(last, qso)
            return [] if same else [replace(qso, id=qso_id, rev=last.rev + 1)]
        if not any(isinstance(change, Qso) for change in known):
            return [qso]  # Its delete overtook it. It goes into the history.
        if (
            isinstance(last, Qso)
            and last.rev == 1
            and rules.missing(last.exchange)
            and not rules.missing(qso.exchange)
        ):
            return [replace(last, exchange=qso.exchange, rev=2)]  # A second form knows more.
        return []

    def deleted(self, event: Deleted, now: float) -> list[Change]:
        qso_id = self._identify(event.id, event.time, event.call)
        known = self._revisions(qso_id)
        if self._half(qso_id, now) == "replace":
            self._pairs[qso_id] = "both", now
            return []  # The first half of an edit, overtaken by the second.
        self._pairs[qso_id] = "delete", now
        if not known:
            return [Delete(qso_id, 2)]
        qsos = (change for change in known if isinstance(change, Qso))
        named = [qso.call == event.call and not _apart(qso, event.time) for qso in qsos]
        stale = any(named) and not named[-1]  # It is about a call or time that was since corrected.
        return [] if stale or isinstance(known[-1], Delete) else [Delete(qso_id, known[-1].rev + 1)]

    def _half(self, qso_id: str, now: float) -> str:
        self._pairs = {
            key: pair for key, pair in self._pairs.items() if now - pair[1] < PAIR_SECONDS
        }
        return self._pairs.get(qso_id, ("", 0))[0]

    def _identify(self, qso_id: str, time: datetime, call: str, new: Qso | None = None) -> str:
        """Return the id under which the log has a QSO: it may have come in another form first."""
        if self._revisions(qso_id):
            return qso_id
        for other in sorted(self._with_call(call), key=lambda other: _apart(other, time)):
            if (
                other.id.partition("-")[0] == qso_id.partition("-")[0]
                or _apart(other, time) > SAME_QSO
            ):
                continue
            if new is None:
                if other.imported and _apart(other, time) < timedelta(minutes=1):
                    return other.id
            elif (other.imported or other.position == new.position) and _slot(other) == _slot(new):
                return other.id
        return qso_id


def _apart(qso: Qso, time: datetime) -> timedelta:
    """Return how far a logger's time is from a QSO's, before or after its correction."""
    ahead = qso.time - time
    apart = min(abs(ahead), abs(ahead - timedelta(seconds=qso.shift)))
    return timedelta(0) if apart < _ROUNDING else apart


def _corrected_like(edit: Qso, known: Sequence[Change]) -> Qso:
    """Give an edit the correction of its QSO, unless it brings a time that is right already."""
    qsos = [change for change in reversed(known) if isinstance(change, Qso)]
    if not (shift := next((qso.shift for qso in qsos if qso.shift), 0)):
        return edit
    last = qsos[0]
    corrected = replace(edit, time=edit.time + timedelta(seconds=shift), shift=shift)
    nearer = min(edit, corrected, key=lambda qso: abs(qso.time - last.time))
    if abs(nearer.time - last.time) < _ROUNDING:
        return replace(edit, time=last.time, shift=last.shift)
    return nearer


def _slot(qso: Qso) -> tuple[str, str | None]:
    return qso.band, mode_group(qso.mode)


def _says_the_same(old: Qso, new: Qso) -> bool:
    same = all(getattr(old, name) == getattr(new, name) for name in _CONTENT)
    return same and new.signal in (None, old.signal) and new.sent.items() <= old.sent.items()
