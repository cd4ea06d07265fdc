"""Every revision of every QSO, and which one stands."""

from collections.abc import Iterator
from operator import attrgetter

from multiop_protocol.qsos import Qso, Record

_rank = attrgetter("rank")


class Ledger:
    """The same records give the same log, in whatever order they are added."""

    def __init__(self) -> None:
        self._histories: dict[str, tuple[Record, ...]] = {}

    def __iter__(self) -> Iterator[str]:
        """Yield the id of every QSO, deleted ones included."""
        return iter(self._histories)

    def add(self, record: Record) -> None:
        history = self.history(record.change.id)
        self._histories[record.change.id] = (
            tuple(sorted((*history, record), key=_rank)) if history else (record,)
        )

    def remove(self, record: Record) -> None:
        history = self._histories.pop(record.change.id)
        if rest := tuple(other for other in history if other is not record):
            self._histories[record.change.id] = rest

    def history(self, qso_id: str) -> tuple[Record, ...]:
        """Return a QSO's records, ending with the one that stands."""
        return self._histories.get(qso_id, ())

    def records(self) -> Iterator[Record]:
        for history in self._histories.values():
            yield from history

    def qso(self, qso_id: str) -> Qso | None:
        """Return the QSO as it stands, or None if it is deleted or unknown."""
        history = self.history(qso_id)
        change = history[-1].change if history else None
        return change if isinstance(change, Qso) else None

    def last_qso(self, qso_id: str) -> Qso | None:
        """Return the QSO as it stands, or as it stood before it was deleted."""
        changes = (record.change for record in reversed(self.history(qso_id)))
        return next((change for change in changes if isinstance(change, Qso)), None)

    def qsos(self) -> list[Qso]:
        """Return the log, in order."""
        return sorted(filter(None, map(self.qso, self)), key=log_order)


log_order = attrgetter("time", "order", "id")
