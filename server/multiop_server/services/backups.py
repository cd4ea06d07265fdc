"""Timed backups, to a drive that may come, go or hang."""

import asyncio
import logging
import time
from collections.abc import AsyncIterator, Callable, Coroutine, Sequence
from contextlib import asynccontextmanager
from datetime import UTC, datetime
from functools import partial
from typing import Any

from multiop_contests import Entry
from multiop_protocol import MultiopError
from multiop_protocol.tasks import background, barrier, keep_running, log_fault
from multiop_protocol.threads import in_thread
from multiop_server.storage.backup_copy import OwnBackup, back_up
from multiop_server.storage.folder import StationFolder
from multiop_server.storage.snapshot import Trouble

RETRY_SECONDS = 30
PATIENCE_SECONDS = 15
"""How long the drive may be silent before that is reported."""
LAST_PATIENCE_SECONDS = 3
"""The same, while the server is stopping."""

_JOB = "the backup"
_logger = logging.getLogger("multiop")


class Backups:
    """Backs up whichever entry is running. `report` gets a sentence for the board, or None."""

    def __init__(
        self,
        folder: StationFolder,
        entry: Callable[[], Entry | None],
        report: Callable[[str | None], None],
    ) -> None:
        self.made_at: datetime | None = None
        """When the running journal last reached the drive."""
        self._folder, self._running_entry, self._report = folder, entry, report
        self._entry: Entry | None = None
        self._left: dict[str, Entry] = {}
        """By log, the entries that ran before, until their last state is backed up."""
        self._attempts: dict[str, _Attempt] = {}
        """The latest for each place. The next waits for it, so a hung drive holds one thread."""
        self._troubles: Sequence[Trouble] = ()
        self._changed = asyncio.Event()
        self._stopping = False

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        """Back up at the start, on time, and once more at the end."""
        try:
            async with background(keep_running(_JOB, self._repeat)):
                yield
        finally:
            self._stopping = True
            try:
                with barrier(_JOB):
                    await self._back_up(LAST_PATIENCE_SECONDS)
            finally:
                for attempt in self._attempts.values():
                    attempt.task.cancel()

    def soon(self) -> None:
        """Back up now: the settings have changed."""
        self._follow_entry()
        self._changed.set()

    async def _repeat(self) -> None:
        while True:
            self._changed.clear()
            async with background(self._on_time()):
                await self._changed.wait()

    async def _on_time(self) -> None:
        while True:
            if hanging := await self._back_up(PATIENCE_SECONDS):
                await asyncio.wait([hanging.task])
                self._tell(hanging.task.result())  # What it wrote is old, so another follows.
                continue
            backup = self._entry.backup if self._entry else None
            seconds = 60 * backup.minutes if backup else RETRY_SECONDS
            await asyncio.sleep(min(seconds, RETRY_SECONDS) if self._troubles else seconds)

    async def _back_up(self, patience: float) -> "_Attempt | None":
        """Make a backup and tell how it went. Return the attempt if it hangs."""
        entry = self._follow_entry()
        if not (entry and entry.backup):
            self._tell(())
            return None
        place = entry.backup.folder
        attempt = self._attempts.get(place)
        if attempt is None or await attempt.ends(patience):
            attempt = self._attempts[place] = _Attempt(partial(self._copy, entry, place))
        if await attempt.ends(patience):
            self._tell(attempt.task.result())
            return None
        public = "Backups are failing: the backup drive does not answer."
        self._tell([Trouble(public, f"{place} does not answer.")])
        return attempt

    async def _copy(self, entry: Entry, place: str, progress: Callable[[], None]) -> list[Trouble]:
        left = dict(self._left)
        try:
            stored = await in_thread(back_up, self._folder, entry, place, left.values(), progress)
        except OwnBackup as error:
            return [Trouble(f"No backup is made: {error}", str(error))]
        except MultiopError as error:
            public = "Backups are failing: the backup drive is out, full or cannot be written."
            return [Trouble(public, str(error))]
        except Exception as error:
            log_fault(_JOB)
            return [Trouble("Backups are failing with an unexpected error.", repr(error))]
        if self._folder.journal_path(entry).name in stored.journals:
            self.made_at = datetime.now(UTC)
            self._left = {log: one for log, one in self._left.items() if left.get(log) is not one}
        return stored.troubles

    def _follow_entry(self) -> Entry | None:
        """Return the entry that runs, or that ran last."""
        if entry := self._running_entry():
            if self._entry and self._entry.log != entry.log:
                self._left[self._entry.log] = self._entry
            self._entry = entry
        return self._entry

    def _tell(self, troubles: Sequence[Trouble]) -> None:
        before, self._troubles = _sentences(self._troubles), troubles
        if _sentences(troubles) == before:
            return
        for trouble in troubles:
            _logger.warning("No backup: %s", trouble.cause)
        if not troubles and self._entry and self._entry.backup:
            _logger.warning("Backups work again.")
        if not self._stopping:
            with barrier(_JOB):
                self._report(_sentences(troubles) or None)


class _Attempt:
    """One backup under way. A slow drive is waited for as long as it keeps answering."""

    def __init__(
        self, copy: Callable[[Callable[[], None]], Coroutine[Any, Any, list[Trouble]]]
    ) -> None:
        self._answered()
        self.task = asyncio.create_task(copy(self._answered))

    async def ends(self, patience: float) -> bool:
        while not self.task.done():
            if (left := self._answered_at + patience - time.monotonic()) <= 0:
                return False
            await asyncio.wait([self.task], timeout=left)
        return True

    def _answered(self) -> None:
        self._answered_at = time.monotonic()


def _sentences(troubles: Sequence[Trouble]) -> str:
    return " ".join(dict.fromkeys(trouble.public for trouble in troubles))
