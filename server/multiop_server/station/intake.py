"""Turning the QSOs, edits and deletes that arrive together into journal records."""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import NamedTuple

from msgspec.structs import replace

from multiop_protocol import Claim, Delete, Doubt, Qso, Reason, Record, Signal, Verdict
from multiop_protocol.messages import Refill
from multiop_protocol.qsos import CURRENT, MAX_REV, Change, digest
from multiop_server.station.roster import Roster
from multiop_server.storage.logbook import Logbook

CLOCK = "captain/clock"
"""Signs the edits that follow a correction of the clock. No position can have this name."""


class Receipt(NamedTuple):
    """A position's change, and the record that holds it: a new one, or an old one for a repeat."""

    position: str
    change: Change
    record: Record

    def verdict(self, logbook: Logbook) -> Verdict:
        """Return the answer to the change, once its record is in the logbook."""
        change, record = self.change, self.record
        stored = record.change.id
        verdict = logbook.verdict(stored)
        standing = logbook.ledger.history(stored)[-1]
        message = verdict.message
        if stored != change.id:
            message += f" Its id was in use, so it is kept as {stored}."
        superseded = standing.digest != record.digest
        if superseded:
            message += f" Yours is kept in its history: revision {standing.change.rev} stands, "
            message += f"by {standing.by}."
        return replace(
            verdict,
            id=change.id,
            seq=record.seq,
            rev=record.change.rev,
            ref=change.ref,
            message=message,
            superseded=superseded,
            stored_as=stored if stored != change.id else None,
        )


class Conflict(NamedTuple):
    """A current QSO for which no claim would have been granted."""

    qso: Qso
    reason: Reason
    message: str
    holder: str | None


class Intake:
    """Drafts the records of one commit. The logbook is not touched until they are on disk."""

    def __init__(
        self,
        logbook: Logbook,
        roster: Roster,
        now: datetime,
        restamped: Callable[[Qso], Qso] = lambda qso: qso,
    ) -> None:
        self.records: list[Record] = []
        self.receipts: list[Receipt] = []
        self.conflicts: list[Conflict] = []
        self._logbook, self._roster, self._now = logbook, roster, now
        self._restamped = restamped
        self._drafts: dict[str, list[Record]] = {}

    def take(self, position: str, change: Change) -> None:
        numbered = self._numbered(change)
        fingerprint = digest(numbered)
        qso_id, record = self._find(numbered, fingerprint)
        if record is None:
            stored: Change = replace(numbered, id=qso_id, log="", ref="")
            warnings: tuple[Doubt, ...] = ()
            if isinstance(stored, Qso):
                stored, warnings = self._complete(position, stored)
            record = self._draft(Record(0, self._now, position, fingerprint, stored, warnings))
        self.receipts.append(Receipt(position, change, record))

    def refill(self, refill: Refill) -> None:
        """Put back a record that the journal has lost, as it was."""
        record = refill.record
        qso_id, known = self._find(record.change, record.digest)
        if known is None:
            self._draft(replace(record, change=replace(record.change, id=qso_id)))

    def _draft(self, record: Record) -> Record:
        record = replace(record, seq=self._logbook.head.seq + len(self.records) + 1)
        self.records.append(record)
        self._drafts.setdefault(record.change.id, []).append(record)
        return record

    def _history(self, qso_id: str) -> Sequence[Record]:
        history = self._logbook.ledger.history(qso_id)
        if drafts := self._drafts.get(qso_id):
            return sorted((*history, *drafts), key=lambda record: record.rank)
        return history

    def _numbered(self, change: Change) -> Change:
        """Give a delete that names no revision the one that makes it stand."""
        if change.rev:
            return change
        history = self._history(change.id)
        last = history[-1].change if history else None
        rev = 2 if last is None else last.rev + (not isinstance(last, Delete))
        return replace(change, rev=min(rev, MAX_REV))

    def _find(self, change: Change, fingerprint: str) -> tuple[str, Record | None]:
        """Return the id to store a change under, and its record if it is a repeat."""
        qso_id = change.id
        history = self._history(qso_id)
        first = (r for r in history if isinstance(r.change, Qso) and r.change.rev == 1)
        if isinstance(change, Qso) and change.rev == 1:
            original = next(first, None)
            if original and original.digest != fingerprint:
                qso_id = f"{qso_id[:180]}~{fingerprint}"
                history = self._history(qso_id)
        return qso_id, next((r for r in history if r.digest == fingerprint), None)

    def _complete(self, position: str, qso: Qso) -> tuple[Qso, tuple[Doubt, ...]]:
        """Fill in what was left out, and note what only this moment can tell."""
        rules = self._logbook.rules
        changes = (record.change for record in reversed(self._history(qso.id)))
        earlier = next((change for change in changes if isinstance(change, Qso)), None)
        signal: Signal | None = earlier.signal if earlier else self._roster.last_signal(position)
        qso = replace(
            qso,
            signal=rules.signal(qso.signal or signal),
            sent=rules.entry.exchange | (earlier.sent if earlier else {}) | qso.sent,
            position=earlier.position if earlier else qso.position or position,
        )
        qso = self._restamped(qso)
        warnings: tuple[Doubt, ...] = ()
        if qso.time > self._now + CURRENT:
            message = f"Its time is in the future: the station has {self._now:%Y-%m-%d %H:%M} UTC."
            warnings += (Doubt("future", message),)
        if earlier and position == CLOCK:
            return qso, warnings
        if earlier:
            return qso, warnings + rules.edit_doubts(earlier, qso, self._now)
        self._roster.note_qso(position, qso)
        if qso.rev == 1 and not qso.imported and abs(qso.time - self._now) < CURRENT:
            warnings += self._claim(position, qso)
        return qso, warnings

    def _claim(self, position: str, qso: Qso) -> tuple[Doubt, ...]:
        claim = Claim(
            band=qso.band,
            freq_khz=qso.freq_khz,
            mode=qso.mode,
            signal=qso.signal,
            satellite=qso.satellite,
        )
        result = self._roster.claim(position, claim, self._logbook.judge, max(self._now, qso.time))
        if result.reason is None:
            return ()
        self.conflicts.append(Conflict(qso, result.reason, result.message, result.holder))
        return (Doubt(result.reason.value, result.message),)
