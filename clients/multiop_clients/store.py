"""A position's file: its outbox, its copy of the log, and what it last knew of the station.

Rows are kept by book, the station's call and log, so a rehearsal never mixes with the contest.
The copy is only appended to, and a later row replaces an earlier one: with an index on random
ids, a long log would cost more and more to store.
"""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

import filelock
import msgspec
from msgspec.json import decode, encode

from multiop_protocol import MultiopError, Record, Verdict
from multiop_protocol.log_copy import START, LogCopy
from multiop_protocol.messages import Cursor, Update
from multiop_protocol.qsos import Change

T = TypeVar("T")

FORMAT = 1
_SCHEMA = f"""
BEGIN;
CREATE TABLE outbox (number INTEGER PRIMARY KEY, ref TEXT UNIQUE, book TEXT, change BLOB);
CREATE TABLE records (book TEXT, digest TEXT, confirmed INT, record BLOB);
CREATE TABLE verdicts (book TEXT, id TEXT, verdict BLOB);
CREATE TABLE memory (name TEXT PRIMARY KEY, value BLOB);
PRAGMA user_version = {FORMAT};
COMMIT;
"""
_LATEST = {
    "records": "SELECT max(rowid) FROM records WHERE book = :book GROUP BY digest",
    "verdicts": "SELECT max(rowid) FROM verdicts WHERE book = :book GROUP BY id",
}
_change: msgspec.json.Decoder[Change] = msgspec.json.Decoder(Change)


class Store:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._lock = filelock.FileLock(path.with_suffix(".lock"), blocking=False)
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            self._lock.acquire()
            self._db = sqlite3.connect(path)
            (version,) = self._db.execute("PRAGMA user_version").fetchone()
            if version > FORMAT:
                raise MultiopError(f"{path} was written by a newer Multiop. Upgrade this one.")
            self._db.execute("PRAGMA journal_mode = WAL")
            self._db.execute("PRAGMA fullfsync = ON")
            if not version:
                self._db.executescript(_SCHEMA)
        except filelock.Timeout:
            raise MultiopError(f"{path} is in use. Give this position another name.") from None
        except (OSError, sqlite3.Error) as error:
            self._lock.release()
            raise MultiopError(f"{path} cannot be opened: {error}.") from None

    def close(self) -> None:
        self._db.close()
        self._lock.release()

    def recall(self, name: str, kind: type[T]) -> T | None:
        row = self._db.execute("SELECT value FROM memory WHERE name = ?", (name,)).fetchone()
        return decode(row[0], type=kind) if row else None

    def remember(self, name: str, value: object) -> None:
        with self._writing():
            self._db.execute("REPLACE INTO memory VALUES (?, ?)", (name, encode(value)))

    def outbox(self) -> list[tuple[str, Change]]:
        rows = self._db.execute("SELECT book, change FROM outbox ORDER BY number")
        return [(book, _change.decode(change)) for book, change in rows]

    def enqueue(self, book: str, changes: Iterable[Change]) -> None:
        """Return only once the changes would survive a power cut."""
        rows = [(change.ref, book, encode(change)) for change in changes]
        with self._writing(durable=True):
            self._db.executemany("REPLACE INTO outbox VALUES (NULL, ?, ?, ?)", rows)

    def dequeue(self, refs: Iterable[str]) -> None:
        with self._writing():
            self._db.executemany("DELETE FROM outbox WHERE ref = ?", [(ref,) for ref in refs])

    def copy(self, book: str) -> LogCopy:
        records: tuple[list[Record], list[Record]] = [], []
        query = f"SELECT confirmed, record FROM records WHERE rowid IN ({_LATEST['records']})"
        for confirmed, record in self._db.execute(query, {"book": book}):
            records[confirmed].append(decode(record, type=Record))
        query = f"SELECT verdict FROM verdicts WHERE rowid IN ({_LATEST['verdicts']})"
        verdicts = [decode(row[0], type=Verdict) for row in self._db.execute(query, {"book": book})]
        cursor = self.recall(f"cursor {book}", Cursor) or START
        return LogCopy(cursor, records[True], records[False], verdicts)

    def extend_copy(self, book: str, update: Update) -> None:
        records = [(book, record.digest, encode(record)) for record in update.records]
        verdicts = [(book, verdict.id, encode(verdict)) for verdict in update.verdicts]
        with self._writing():
            if update.restart:
                self._start_over(book)
            self._db.executemany("INSERT INTO records VALUES (?, ?, 1, ?)", records)
            self._db.executemany("INSERT INTO verdicts VALUES (?, ?, ?)", verdicts)
            # After a failed write the stored copy has a gap, which its cursor must not pass.
            name = f"cursor {book}"
            if update.restart or self.recall(name, Cursor) == update.since:
                self._db.execute("REPLACE INTO memory VALUES (?, ?)", (name, encode(update.cursor)))

    def _start_over(self, book: str) -> None:
        """Drop the rows that were replaced, so that copies do not pile up, and doubt the rest."""
        for table, latest in _LATEST.items():
            replaced = f"DELETE FROM {table} WHERE book = :book AND rowid NOT IN ({latest})"
            self._db.execute(replaced, {"book": book})
        self._db.execute("UPDATE records SET confirmed = 0 WHERE book = ?", (book,))

    @contextmanager
    def _writing(self, *, durable: bool = False) -> Iterator[None]:
        """A power cut may undo a write that is not durable; the station then repeats it."""
        try:
            self._db.execute(f"PRAGMA synchronous = {'FULL' if durable else 'NORMAL'}")
            with self._db:
                yield
        except sqlite3.Error as error:
            raise MultiopError(f"{self._path} cannot be written: {error}.") from None
