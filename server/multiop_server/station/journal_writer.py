"""Writes to the journal for the station, on the journal's thread, and knows whether that works."""

import asyncio
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

from multiop_protocol import Record
from multiop_protocol.threads import Worker
from multiop_server.storage.journal import Journal, Moved, StorageError

PATIENCE_SECONDS = 5
"""A disk that takes longer than this over one thing hangs."""
_HANGS = StorageError("The journal cannot be written: the server's disk does not answer.")


class JournalWriter:
    def __init__(
        self, journal: Journal, worker: Worker, state: Callable[[], dict[str, object]]
    ) -> None:
        """Make it on the journal's thread. `state` gives what is kept beside the records."""
        self._journal, self._worker, self._state = journal, worker, state
        self._saved = state()
        self._failed: StorageError | None = None
        self._moved: StorageError | None = None
        self._records_failed = False
        self._busy_since: list[float] = []
        journal.commit((), self._saved)

    @property
    def trouble(self) -> StorageError | None:
        hangs = self._busy_since and time.monotonic() - self._busy_since[0] >= PATIENCE_SECONDS
        return _HANGS if hangs else self._moved or self._failed

    @property
    def advice(self) -> str:
        remedy = "Make room on the server's disk."
        if self.trouble is _HANGS:
            remedy = "Check that disk, or start a spare server."
        elif self._moved:
            remedy = (
                "Stop the server, and start it on the folder where that is now, or on a backup."
            )
        return f"{remedy} Positions keep their QSOs and send them again."

    async def commit(self, records: Sequence[Record] = (), more: Mapping[str, object] = {}) -> None:
        """Write records, some `more` state and whatever has changed, or raise StorageError."""
        state = self._state()
        changed = {name: value for name, value in state.items() if value != self._saved[name]}
        if not (records or changed or more):
            return
        try:
            await self._run(lambda: self._journal.commit(records, {**changed, **more}))
        except Moved:
            raise
        except StorageError as error:
            self._failed = error
            self._records_failed |= bool(records)
            raise
        self._saved = state
        if records or not self._records_failed:  # State may fit where a QSO does not.
            self._failed, self._records_failed = None, False

    async def probe(self) -> None:
        """Find out whether the disk answers, and the journal is where it was."""
        if self.trouble is not _HANGS:
            with suppress(StorageError):
                await self._run(self._journal.check_in_place)

    async def close(self) -> None:
        closed = self._worker.run(self._journal.close)
        self._worker.close()
        await asyncio.wait([closed], timeout=0 if self.trouble is _HANGS else PATIENCE_SECONDS)

    async def _run(self, job: Callable[[], None]) -> None:
        self._busy_since.append(started := time.monotonic())
        try:
            await self._worker.run(job)
            self._moved = None
        except Moved as error:
            self._moved = error
            raise
        finally:
            self._busy_since.remove(started)
