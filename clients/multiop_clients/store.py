"""A position's file: its outbox, its copy of the log, and what it last knew of the station.

Rows are kept by book, the station's call and log, so a rehearsal never mixes with the contest.
The copy is only appended to, and a later row replaces an earlier one: with an index on random
ids, a long log would cost more and more to store.
"""

import shutil
import sqlite3
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from functools import wraps
from itertools import count
from pathlib import Path
from typing import Concatenate, ParamSpec, TypeVar

import filelock
from msgspec.json import decode, encode

from multiop_clients.rows import (
    FORMAT,
    SCHEMA,
    SET_ASIDE_TABLE,
    Damaged,
    Queued,
    Unsent,
    noticing_damage,
    read_memory,
    read_queued,
)
from multiop_clients.salvage import salvage
from multiop_protocol import MultiopError, Record, Verdict
from multiop_protocol.log_copy import START, LogCopy
from multiop_protocol.messages import Cursor, SetAside, Update

P = ParamSpec("P")
T = TypeVar("T")

_LATEST = {
    "records": "SELECT max(rowid) FROM records WHERE book = :book GROUP BY digest",
    "verdicts": "SELECT max(rowid) FROM verdicts WHERE book = :book GROUP BY id",
}


class InUse(MultiopError):
    pass


def _mending(
    verb: str,
) -> Callable[[Callable[Concatenate["Store", P], T]], Callable[Concatenate["Store", P], T]]:
    """Make a method take its turn, try again on a mended file, and fail with a MultiopError."""

    def decorate(
        method: Callable[Concatenate["Store", P], T],
    ) -> Callable[Concatenate["Store", P], T]:
        @wraps(method)
        def guarded(store: "Store", /, *args: P.args, **kwargs: P.kwargs) -> T:
            with store._turn:
                try:
                    try:
                        with noticing_damage():
                            return method(store, *args, **kwargs)
                    except Damaged as damage:
                        cause = str(damage)
                    store._mend(cause)  # Not before: the traceback may hold the file open.
                    with noticing_damage():
                        return method(store, *args, **kwargs)
                except (OSError, sqlite3.Error, Damaged) as error:
                    raise MultiopError(f"{store._path} cannot be {verb}: {error}.") from None

        return guarded

    return decorate


class Store:
    """Any thread may use it. Damage is mended where it is met, and told in `mended`."""

    def __init__(self, path: Path) -> None:
        self.mended: list[str] = []
        self._path = path
        self._turn = threading.Lock()
        self._lock = filelock.FileLock(
            path.with_suffix(".lock"), blocking=False, thread_local=False
        )
        self._connection: sqlite3.Connection | None = None
        try:
            self._open()
        except MultiopError:
            self.close()
            raise

    def close(self) -> None:
        with self._turn:
            self._disconnect()
            self._lock.release(force=True)

    @_mending("read")
    def memory(self) -> dict[str, object]:
        rows = self._db.execute("SELECT name, value FROM memory")
        return {name: read_memory(name, value) for name, value in rows.fetchall()}

    @_mending("written")
    def remember(self, values: Mapping[str, object]) -> None:
        with self._writing():
            _remember(self._db, values)

    @_mending("read")
    def outbox(self) -> list[Unsent]:
        queued = self._db.execute("SELECT book, change FROM outbox ORDER BY number").fetchall()
        aside = self._db.execute("SELECT item FROM set_aside ORDER BY rowid").fetchall()
        return [
            *(read_queued(*row) for row in queued),
            *(decode(i, type=SetAside) for (i,) in aside),
        ]

    @_mending("written")
    def change_outbox(self, rows: Mapping[str, Unsent | None]) -> None:
        """Put rows in by ref, or take them out. What is put in would survive a power cut."""
        with self._writing(durable=any(rows.values())):
            _change_outbox(self._db, rows)

    @_mending("read")
    def copy(self, book: str) -> LogCopy:
        records: tuple[list[Record], list[Record]] = [], []
        query = f"SELECT confirmed, record FROM records WHERE rowid IN ({_LATEST['records']})"
        with closing(self._db.execute(query, {"book": book})) as rows:
            for confirmed, record in rows:
                records[confirmed == 1].append(decode(record, type=Record))
        query = f"SELECT verdict FROM verdicts WHERE rowid IN ({_LATEST['verdicts']})"
        with closing(self._db.execute(query, {"book": book})) as rows:
            verdicts = [decode(verdict, type=Verdict) for (verdict,) in rows]
        return LogCopy(self._cursor(book), records[True], records[False], verdicts)

    @_mending("written")
    def extend_copy(self, book: str, update: Update) -> None:
        records = [(book, record.digest, encode(record)) for record in update.records]
        verdicts = [(book, verdict.id, encode(verdict)) for verdict in update.verdicts]
        with self._writing():
            if update.restart:
                self._start_over(book)
            self._db.executemany("INSERT INTO records VALUES (?, ?, 1, ?)", records)
            self._db.executemany("INSERT INTO verdicts VALUES (?, ?, ?)", verdicts)
            # After a failed write the stored copy has a gap, which its cursor must not pass.
            if update.restart or self._cursor(book) == update.since:
                _remember(self._db, {f"cursor {book}": update.cursor})

    @property
    def _db(self) -> sqlite3.Connection:
        if self._connection is None:
            self._connection = _connect(self._path)
        return self._connection

    def _disconnect(self) -> None:
        if self._connection:
            self._connection.close()
        self._connection = None

    @_mending("opened")
    def _open(self) -> None:
        self._path.parent.mkdir(parents=True, exist_ok=True)
        try:
            self._lock.acquire()
        except filelock.Timeout:
            raise InUse(f"{self._path} is in use. Give this position another name.") from None
        if self._db.execute("PRAGMA quick_check(1)").fetchall() != [("ok",)]:
            raise Damaged("a page cannot be read")

    def _mend(self, cause: str) -> None:
        """Put a new file in the place of this one, which stays there until the new is whole."""
        path = self._path
        names = (Path(f"{path}.damaged-{number}") for number in count(1))
        kept, new = next(name for name in names if not name.exists()), Path(f"{path}.new")
        self._disconnect()
        found = salvage(path)
        _remove(new, "", "-wal", "-shm")
        with closing(_connect(new)) as db, db:
            db.execute("PRAGMA synchronous = FULL")
            _change_outbox(db, found.unsent)
            _remember(db, found.memory)
            db.executemany("INSERT INTO records VALUES (?, ?, 0, ?)", found.records)
            db.executemany("INSERT INTO verdicts VALUES (?, ?, ?)", found.verdicts)
        for suffix in ("", "-wal"):
            if Path(f"{path}{suffix}").exists():
                shutil.copyfile(f"{path}{suffix}", f"{kept}{suffix}")
        _remove(path, "-wal", "-shm")
        new.replace(path)
        self.mended.append(
            f"{path} was damaged ({cause}), and is kept as {kept.name}. "
            "What could be read is saved, and the log is copied again."
        )

    def _cursor(self, book: str) -> Cursor:
        query = "SELECT value FROM memory WHERE name = ?"
        row = self._db.execute(query, (f"cursor {book}",)).fetchone()
        return decode(row[0], type=Cursor) if row else START

    def _start_over(self, book: str) -> None:
        """Drop the rows that were replaced, so that copies do not pile up, and doubt the rest."""
        for table, latest in _LATEST.items():
            replaced = f"DELETE FROM {table} WHERE book = :book AND rowid NOT IN ({latest})"
            self._db.execute(replaced, {"book": book})
        self._db.execute("UPDATE records SET confirmed = 0 WHERE book = ?", (book,))

    @contextmanager
    def _writing(self, *, durable: bool = False) -> Iterator[None]:
        """A power cut may undo a write that is not durable; the station then repeats it."""
        self._db.execute(f"PRAGMA synchronous = {'FULL' if durable else 'NORMAL'}")
        with self._db:
            yield


def _connect(path: Path) -> sqlite3.Connection:
    db = sqlite3.connect(path, check_same_thread=False)
    try:
        (version,) = db.execute("PRAGMA user_version").fetchone()
        if version > FORMAT:
            raise MultiopError(f"{path} was written by a newer Multiop. Upgrade this one.")
        db.execute("PRAGMA journal_mode = WAL")
        db.execute("PRAGMA fullfsync = ON")
        if not version:
            db.executescript(SCHEMA)
        db.execute(SET_ASIDE_TABLE)
    except Exception:
        db.close()
        raise
    return db


def _remember(db: sqlite3.Connection, values: Mapping[str, object]) -> None:
    rows = [(name, encode(value)) for name, value in values.items()]
    db.executemany("REPLACE INTO memory VALUES (?, ?)", rows)


def _change_outbox(db: sqlite3.Connection, rows: Mapping[str, Unsent | None]) -> None:
    refs = [(ref,) for ref in rows]
    queued = [(r.ref, r.book, encode(r.change)) for r in rows.values() if isinstance(r, Queued)]
    aside = [(r.ref, encode(r)) for r in rows.values() if isinstance(r, SetAside)]
    db.executemany("DELETE FROM outbox WHERE ref = ?", refs)
    db.executemany("DELETE FROM set_aside WHERE ref = ?", refs)
    db.executemany("INSERT INTO outbox VALUES (NULL, ?, ?, ?)", queued)
    db.executemany("INSERT INTO set_aside VALUES (?, ?)", aside)


def _remove(path: Path, *suffixes: str) -> None:
    for suffix in suffixes:
        Path(f"{path}{suffix}").unlink(missing_ok=True)
