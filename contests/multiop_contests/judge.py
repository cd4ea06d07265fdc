"""The judge: gives every QSO of a log its status, and keeps them all right as the log changes.

A QSO's ruling depends on three things only: where the signals were after the QSO before it,
the first ok QSO with its dupe key, and the first ok QSO with each of its multipliers. So a change
anywhere in the log wakes just the QSOs that depend on it; they are judged again in log order, and
may wake others. An append wakes none, and neither does most of the past.
"""

from bisect import bisect_left, bisect_right, insort
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from datetime import datetime
from heapq import heappop, heappush
from operator import attrgetter

from multiop_contests.band_changes import NOWHERE, Breach, Stays
from multiop_contests.credit import Credit, Tally
from multiop_contests.rules import Rules
from multiop_contests.rulings import PLAIN_OK, UNJUDGED, Judged, Key, Ruling, verdict_of
from multiop_protocol import Qso, Reason, Score, Status, Verdict
from multiop_protocol.calls import home_call
from multiop_protocol.qsos import CURRENT

_key = attrgetter("key")
_OWN_OPERATOR = Breach(Reason.OWN_OPERATOR, "that is one of our own operators")


class Judge:
    def __init__(self, rules: Rules, qsos: Iterable[Qso] = ()) -> None:
        self.rules = rules
        self.tally = Tally()
        self.findings = 0
        """How many QSOs are marked with a finding of the sponsor."""
        self._log: list[Judged] = []
        self._by_id: dict[str, tuple[Judged, ...]] = {}
        self._rivals: dict[Hashable, list[Judged]] = {}
        """For each dupe key and multiplier, the valid QSOs that carry it, in log order."""
        self._firsts: dict[Hashable, Judged] = {}
        """The first ok QSO among each of those."""
        self._by_station: dict[str, list[Judged]] = {}
        self._operators = Counter(map(home_call, rules.entry.operators))
        self._woken: dict[Key, Judged] = {}
        self._queue: list[Key] = []
        self.apply(qsos)

    def __iter__(self) -> Iterator[Judged]:
        """Yield the judged QSOs in log order."""
        return iter(self._log)

    def __contains__(self, qso_id: str) -> bool:
        return qso_id in self._by_id

    def apply(self, qsos: Iterable[Qso] = (), removed: Iterable[str] = ()) -> set[str]:
        """Add or replace some QSOs and remove others. Return the ids whose verdict is new."""
        latest = {qso.id: qso for qso in qsos}
        barred = self._barred()
        for qso_id in (*removed, *latest):
            self._remove(qso_id)
        for qso in latest.values():
            self._operators[home_call(qso.operator)] += 1
            self.findings += qso.finding is not None
            self._by_id[qso.id] = parts = self._assess(qso)
            for part in parts:
                self._wake(part)
            if isinstance(parts[0].credit, Credit):
                self._by_station.setdefault(self.rules.station(qso.call), []).append(parts[0])
        if calls := barred ^ self._barred():
            for part in self._log:
                if home_call(part.qso.call) in calls:
                    self._wake(part)
        changed = set()
        while self._queue:
            if (woken := self._woken.pop(heappop(self._queue), None)) and self._judge(woken):
                changed.add(woken.qso.id)
        return changed

    def score(self) -> Score:
        return self.rules.score(self.tally)

    def verdict(self, qso_id: str, seq: int = 0) -> Verdict:
        return verdict_of(self._by_id[qso_id], self.rules, seq)

    def parts(self, qso_id: str) -> Sequence[Judged]:
        return self._by_id.get(qso_id, ())

    def preview(self, qso: Qso) -> Verdict:
        """Return the verdict that a QSO would get, without logging it."""
        parts = self._assess(qso)
        for part in parts:
            part.ruling = self._rule(part, self._stays_before(self._index(part)))
        return verdict_of(parts, self.rules)

    def last_with(self, call: str) -> Qso | None:
        """Return the latest valid QSO with a station."""
        last = max(self._by_station.get(self.rules.station(call), ()), key=_key, default=None)
        return last.qso if last else None

    def stays_at(self, now: datetime) -> Stays:
        """Return where the signals are, after all QSOs but those misdated into the future."""
        made = bisect_right(self._log, now + CURRENT, key=lambda part: part.qso.time)
        return self._stays_before(made)

    def first_ok(self, key: Hashable, before: Judged | None = None) -> Judged | None:
        """Return the first ok QSO with a dupe key or a multiplier."""
        first = self._firsts.get(key)
        return first if first and (before is None or first.key < before.key) else None

    def _rule(self, part: Judged, stays: Stays) -> Ruling:
        """Go down the table of verdicts; the first row that applies decides."""
        qso, credit, limit = part.qso, part.credit, self.rules.limit
        if not isinstance(credit, Credit):
            return Ruling(Status.EXCLUDED if qso.excluded else Status.INVALID, credit)
        if self._is_barred(home_call(qso.call)):
            return Ruling(Status.INVALID, _OWN_OPERATOR)
        signal = limit.number(qso.signal)
        if breach := limit.too_early(stays, signal, qso.band, qso.time):
            return Ruling(Status.VIOLATION, breach)
        if earlier := self.first_ok(credit.dupe_key, part):
            return Ruling(Status.DUPE, dupe_of=earlier.qso)
        new = tuple(mult for mult in credit.mults if not self.first_ok(mult, part))
        if breach := limit.misused(stays, signal, qso.band, bool(new)):
            return Ruling(Status.VIOLATION, breach)
        return Ruling(Status.OK, new=new) if new else PLAIN_OK

    def _judge(self, part: Judged) -> bool:
        """Judge a QSO whose past is settled, and wake those it affects. True if it changed."""
        index = self._index(part)
        before = self._stays_before(index)
        if part.ruling is UNJUDGED:
            self._log.insert(index, part)
            for key in _keys(part):
                insort(self._rivals.setdefault(key, []), part, key=_key)
            part.stays = before
        ruling, stays, limit = self._rule(part, before), before, self.rules.limit
        if ruling.status in (Status.OK, Status.DUPE):
            stays = limit.after(before, limit.number(part.qso.signal), part.qso, ruling.status)
        if stays != part.stays:
            part.stays = stays
            self._wake_at(index + 1)
        if ruling == part.ruling:
            return False
        self._set_ruling(part, ruling)
        return True

    def _set_ruling(self, part: Judged, ruling: Ruling) -> None:
        was, part.ruling = part.ruling, ruling
        for counted, times in ((was, -1), (ruling, 1)):
            if counted is not UNJUDGED:
                self.tally.count(counted.status, part.credit, counted.new, times)
        if part.ok == (was.status is Status.OK):
            return
        for key in _keys(part):
            first = self._firsts.get(key)
            preceded = first is not None and first.key < part.key
            heir = None if preceded and part.ok else self._wake_rivals(key, part)
            if preceded:
                continue
            if holder := part if part.ok else heir:
                self._firsts[key] = holder
            else:
                del self._firsts[key]

    def _wake_rivals(self, key: Hashable, part: Judged) -> Judged | None:
        """Wake a QSO's later rivals up to the next ok one, which decides for the rest."""
        rivals = self._rivals[key]
        if rivals[-1] is not part:
            for index in range(bisect_right(rivals, part.key, key=_key), len(rivals)):
                self._wake(rivals[index])
                if rivals[index].ok:
                    return rivals[index]
        return None

    def _remove(self, qso_id: str) -> None:
        parts = self._by_id.pop(qso_id, ())
        for part in parts:
            self._set_ruling(part, UNJUDGED)
            self._woken.pop(part.key, None)
            index = self._index(part)
            del self._log[index]
            self._wake_at(index)
            for key in _keys(part):
                rivals = self._rivals[key]
                del rivals[bisect_left(rivals, part.key, key=_key)]
                if not rivals:
                    del self._rivals[key]
        if parts:
            self._operators[home_call(parts[0].qso.operator)] -= 1
            self.findings -= parts[0].qso.finding is not None
            if isinstance(parts[0].credit, Credit):
                self._by_station[self.rules.station(parts[0].qso.call)].remove(parts[0])

    def _assess(self, qso: Qso) -> tuple[Judged, ...]:
        return tuple(
            Judged((qso.time, qso.order, qso.id, number), part, self.rules.assess(part))
            for number, part in enumerate(self.rules.split(qso))
        )

    def _is_barred(self, call: str) -> bool:
        rules = self.rules
        return (
            not rules.edition.own_operators
            and self._operators.get(call, 0) > 0
            and call != home_call(rules.entry.call)
        )

    def _barred(self) -> set[str]:
        return set(filter(self._is_barred, self._operators)) - {""}

    def _index(self, part: Judged) -> int:
        if not self._log or self._log[-1].key < part.key:
            return len(self._log)
        return bisect_left(self._log, part.key, key=_key)

    def _stays_before(self, index: int) -> Stays:
        return self._log[index - 1].stays if index else NOWHERE

    def _wake(self, part: Judged) -> None:
        if part.key not in self._woken:
            self._woken[part.key] = part
            heappush(self._queue, part.key)

    def _wake_at(self, index: int) -> None:
        if index < len(self._log):
            self._wake(self._log[index])


def _keys(part: Judged) -> tuple[Hashable, ...]:
    credit = part.credit
    return (credit.dupe_key, *credit.mults) if isinstance(credit, Credit) else ()
