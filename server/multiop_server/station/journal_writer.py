"""Writes to the journal for the station, and knows whether that works.

It writes on the event loop. Verdicts wait for the disk anyway, what arrives meanwhile shares the
next commit, and a thread would cost more than the commit does.
"""

from collections.abc import Callable, Sequence

from multiop_protocol import Record
from multiop_server.storage.journal import Journal, StorageError


class JournalWriter:
    def __init__(
        self,
        journal: Journal,
        state: Callable[[], dict[str, object]],
        report: Callable[[StorageError | None], None],
    ) -> None:
        """`state` gives what is kept beside the records. `report` hears of trouble, and its end."""
        self.trouble: StorageError | None = None
        self._journal, self._state, self._report = journal, state, report
        self._saved = state()
        self._records_failed = False
        journal.commit((), self._saved)

    def commit(self, records: Sequence[Record] = ()) -> bool:
        """Write records and whatever state has changed. Return whether they are on disk."""
        state = self._state()
        changed = {name: value for name, value in state.items() if value != self._saved[name]}
        if not (records or changed):
            return True
        try:
            self._journal.commit(records, changed)
        except StorageError as error:
            self._records_failed |= bool(records)
            self._note(error)
            return False
        self._saved = state
        if records or not self._records_failed:  # State may fit where a QSO does not.
            self._records_failed = False
            self._note(None)
        return True

    def _note(self, trouble: StorageError | None) -> None:
        was, self.trouble = self.trouble, trouble
        if (was is None) != (trouble is None):
            self._report(trouble)
