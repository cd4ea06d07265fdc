"""Checking a call against the position's own copy of the log, with or without the network."""

from collections.abc import Iterable
from dataclasses import dataclass

from multiop_contests import Country, Judge
from multiop_contests.checking import check
from multiop_contests.describe import rules_described
from multiop_protocol import Qso, StationInfo, Status, Verdict
from multiop_protocol.ledger import Ledger
from multiop_protocol.qsos import Change, revision_order


@dataclass(frozen=True)
class Check:
    """What logging a call now would bring."""

    verdict: Verdict
    country: Country | None

    @property
    def dupe(self) -> bool:
        return self.verdict.status is Status.DUPE


class Checker:
    """A judge of the copy and the outbox together. It does its work only when asked."""

    def __init__(self, station: StationInfo, ledger: Ledger) -> None:
        self._judge = Judge(rules_described(station))
        self._ledger = ledger
        self._stale = set(ledger)

    def touch(self, qso_ids: Iterable[str]) -> None:
        self._stale.update(qso_ids)

    def check(self, qso: Qso, unsent: Iterable[Change]) -> Check:
        standing = {qso_id: self._ledger.qso(qso_id) for qso_id in self._stale}
        self._stale.clear()
        for change in sorted(unsent, key=revision_order):
            history = self._ledger.history(change.id)
            if not history or change.rev > history[-1].change.rev:
                standing[change.id] = change if isinstance(change, Qso) else None
                self._stale.add(change.id)  # It may yet be set aside.
        removed = [qso_id for qso_id, found in standing.items() if found is None]
        self._judge.apply(filter(None, standing.values()), removed)
        return Check(check(self._judge, qso), self._judge.rules.countries.find(qso.call))
