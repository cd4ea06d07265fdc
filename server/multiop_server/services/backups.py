"""Timed copies of the station folder, to a place that may come and go."""

import asyncio
import logging
import threading
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, closing
from datetime import UTC, datetime
from pathlib import Path

from multiop_contests import Entry
from multiop_contests.countries import country_file_in
from multiop_protocol import MultiopError
from multiop_protocol.tasks import background
from multiop_protocol.team import Alarm
from multiop_server.station.station import Station
from multiop_server.storage.atomic_write import write_atomically
from multiop_server.storage.folder import StationFolder
from multiop_server.storage.journal import Journal, StorageError

RETRY_SECONDS = 30
_one_at_a_time = threading.Lock()
_logger = logging.getLogger("multiop")


class Backups:
    def __init__(self, folder: StationFolder, station: Station) -> None:
        self.made_at: datetime | None = None
        self._folder, self._station = folder, station
        self._failing = False

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        """Back up at the start, on time, and once more at the end."""
        try:
            async with background(self._repeat()):
                yield
        finally:
            await self._back_up()

    async def _repeat(self) -> None:
        while True:
            trouble = await self._back_up()
            if bool(trouble) != self._failing:
                self._failing = bool(trouble)
                self._report(trouble)
            backup = self._station.logbook.rules.entry.backup
            seconds = 60 * backup.minutes if backup else RETRY_SECONDS
            await asyncio.sleep(min(seconds, RETRY_SECONDS) if trouble else seconds)

    async def _back_up(self) -> MultiopError | None:
        entry = self._station.logbook.rules.entry
        if entry.backup:
            try:
                await asyncio.to_thread(back_up, self._folder, entry, entry.backup.folder)
            except MultiopError as error:
                return error
            self.made_at = datetime.now(UTC)
        return None

    def _report(self, trouble: MultiopError | None) -> None:
        _logger.warning("%s", f"No backup: {trouble}" if trouble else "Backups work again.")
        with self._station.turn():
            alarms, now = self._station.alarms, self._station.clock.now()
            if trouble:  # Anyone may read an alarm, so the path stays in the terminal.
                remedy = "Put the backup drive back. The server's terminal gives the cause."
                alarms.add(Alarm("backup", now, "backup", "Backups are failing.", remedy))
            else:
                alarms.acknowledge("backup")


def back_up(folder: StationFolder, entry: Entry, place: str) -> None:
    """Make a station folder inside `place`. That is never created: it may be a missing drive."""
    try:
        drive = folder.path / Path(place).expanduser()
        if not drive.is_dir():
            raise MultiopError(f"{drive} is not there.")
        target = StationFolder(drive / f"multiop-{entry.file_stem.lower()}")
        with _one_at_a_time, target.lock():
            _copy_journal(folder.journal_path(entry), target.journal_path(entry))
            for path in _settings_in(folder):
                copy, content = target.path / path.relative_to(folder.path), path.read_bytes()
                if not (copy.exists() and copy.read_bytes() == content):
                    copy.parent.mkdir(exist_ok=True)
                    write_atomically(copy, content, private=True)
    except (OSError, RuntimeError) as error:
        raise MultiopError(f"{place} cannot be written: {error}.") from None


def _copy_journal(path: Path, target: Path) -> None:
    partial = target.with_name(f".{target.name}.partial")
    for leftover in (partial, *_companions(partial)):
        leftover.unlink(missing_ok=True)
    with closing(Journal(path, read_only=True)) as journal:
        records = journal.count()
        journal.copy_to(partial)
    if target.exists() and not _may_replace(target, records):
        aside = target.with_stem(f"{target.stem}-until-{datetime.now(UTC):%Y%m%d-%H%M%S}")
        for old, new in zip(
            (target, *_companions(target)), (aside, *_companions(aside)), strict=True
        ):
            if old.exists():
                old.replace(new)
    partial.replace(target)


def _may_replace(backup: Path, records: int) -> bool:
    """A spare server that starts empty must not wipe out the backup of the one that died."""
    if any(companion.exists() for companion in _companions(backup)):
        return False  # A server ran on it, and was cut short.
    try:
        with closing(Journal(backup, read_only=True)) as journal:
            return journal.count() <= records
    except StorageError:
        raise
    except MultiopError:
        return False


def _companions(database: Path) -> list[Path]:
    return [database.with_name(database.name + ending) for ending in ("-wal", "-journal")]


def _settings_in(folder: StationFolder) -> Iterator[Path]:
    """Yield the files that a verdict or a login depends on."""
    yield from filter(None, (folder.entry_path, folder.keys_path, country_file_in(folder.path)))
    yield from folder.path.glob("contests/*.toml")
