"""The journal: an append-only SQLite file of records, with the station's small state beside it."""

import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TypeVar

import msgspec

from multiop_protocol import MultiopError, Record

T = TypeVar("T")

FORMAT = 1
_SCHEMA = f"""
BEGIN;
CREATE TABLE records (seq INTEGER PRIMARY KEY, record TEXT NOT NULL);
CREATE TABLE state (name TEXT PRIMARY KEY, value TEXT NOT NULL);
PRAGMA user_version = {FORMAT};
COMMIT;
"""
_DAMAGE = ("SQLITE_CORRUPT", "SQLITE_NOTADB", "SQLITE_ERROR")
_record = msgspec.json.Decoder(Record)


class StorageError(MultiopError):
    """The journal cannot be written. Nothing of the failed commit is in it."""


class Journal:
    def __init__(self, path: Path, *, read_only: bool = False) -> None:
        self.path = path
        with self._reading():
            address = path.absolute().as_uri() + ("?mode=ro" if read_only else "")
            self._db = sqlite3.connect(address, uri=True)
            try:
                version = self._check()
                if not read_only:
                    self._prepare(version)
            except BaseException:
                self._db.close()
                raise

    def close(self) -> None:
        self._db.close()

    def records(self) -> list[Record]:
        with self._reading():
            rows = self._db.execute("SELECT record FROM records ORDER BY seq")
            records = [_record.decode(text) for (text,) in rows]
            if any(record.seq != seq for seq, record in enumerate(records, 1)):
                raise ValueError("records are missing")
        return records

    def count(self) -> int:
        with self._reading():
            return int(self._db.execute("SELECT count(*) FROM records").fetchone()[0])

    def copy_to(self, path: Path) -> None:
        """Write the journal as it is now into one new file, even while it is being written."""
        try:
            with closing(sqlite3.connect(path)) as copy:
                self._db.backup(copy)
                copy.execute("PRAGMA journal_mode = DELETE")
        except sqlite3.Error as error:
            raise StorageError(f"{path.parent} cannot be written: {error}.") from None

    def state(self, name: str, kind: type[T]) -> T | None:
        with self._reading():
            row = self._db.execute("SELECT value FROM state WHERE name = ?", (name,)).fetchone()
            return msgspec.json.decode(row[0], type=kind) if row else None

    def commit(self, records: Sequence[Record], state: Mapping[str, object]) -> None:
        """Append records and replace some state, all or nothing, and return once it is on disk."""
        rows = [(record.seq, _json(record)) for record in records]
        values = [(name, _json(value)) for name, value in state.items()]
        try:
            with self._db:
                self._db.executemany("INSERT INTO records VALUES (?, ?)", rows)
                self._db.executemany("INSERT OR REPLACE INTO state VALUES (?, ?)", values)
        except sqlite3.Error as error:
            raise StorageError(f"The journal cannot be written: {error}.") from None

    def _check(self) -> int:
        (version,) = self._db.execute("PRAGMA user_version").fetchone()
        if version > FORMAT:
            raise MultiopError(f"{self.path} was written by a newer Multiop. Upgrade this one.")
        (health,) = self._db.execute("PRAGMA quick_check(1)").fetchone()
        if health != "ok":
            raise ValueError("its pages are inconsistent")
        if not version and self._db.execute("SELECT 1 FROM sqlite_master").fetchone():
            raise ValueError("it is some other database")
        return int(version)

    def _prepare(self, version: int) -> None:
        self._db.execute("PRAGMA journal_mode = WAL")
        self._db.execute("PRAGMA synchronous = FULL")
        self._db.execute("PRAGMA fullfsync = ON")  # On macOS a plain fsync stops at the cache.
        self._db.execute("PRAGMA cache_size = 64")  # It is read once, and then only appended to.
        if not version:
            self._db.executescript(_SCHEMA)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, ValueError, TypeError) as error:
            if not str(getattr(error, "sqlite_errorname", _DAMAGE[0])).startswith(_DAMAGE):
                raise StorageError(f"{self.path} cannot be opened: {error}.") from None
            raise MultiopError(
                f"{self.path} is damaged ({error}), and has been left as it is. Move it, with its "
                "-wal and -shm files, out of the folder, put your latest backup in its place if "
                "you have one, and start again. The positions refill the log from their copies."
            ) from None


def _json(value: object) -> str:
    return msgspec.json.encode(value).decode()
