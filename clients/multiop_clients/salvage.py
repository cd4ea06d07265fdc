"""Reading what is left in a position's damaged file."""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from msgspec.json import decode

from multiop_clients.rows import (
    Damaged,
    Queued,
    Unsent,
    as_text,
    noticing_damage,
    read_memory,
    read_queued,
)
from multiop_protocol import Record, Verdict
from multiop_protocol.base import new_id
from multiop_protocol.messages import SetAside

WHY = "the position's file was damaged"
# SQLite keeps a row's columns side by side: the ref, the book, and the change, ending in its ref.
_OUTBOX_ROW = re.compile(
    rb'([0-9a-f]{16})([^\0-\x1f"{]{0,200})(\{"type":"(?:qso|delete)",[^\0-\x1f]*?"ref":"\1"\})'
)


@dataclass
class Salvaged:
    """The cursors are left out and the records doubted, so that the log is copied again."""

    unsent: dict[str, Unsent] = field(default_factory=dict)
    memory: dict[str, object] = field(default_factory=dict)
    records: list[tuple[str, str, bytes]] = field(default_factory=list)
    verdicts: list[tuple[str, str, bytes]] = field(default_factory=list)


def salvage(path: Path) -> Salvaged:
    found = Salvaged()
    contents = [file.read_bytes() for file in (path, Path(f"{path}-wal")) if file.exists()]
    with closing(sqlite3.connect(path)) as db:
        db.text_factory = lambda text: text.decode(errors="replace")
        try:
            _read_outbox(db, found)
        except Damaged:
            _search_for_outbox(contents, found)
        for (item,) in _rows(db, "SELECT item FROM set_aside"):
            try:
                with noticing_damage():
                    aside = decode(item, type=SetAside)
            except Damaged:
                aside = _unreadable(item)
            found.unsent[aside.ref] = aside
        for name, value in _rows(db, "SELECT name, value FROM memory"):
            with suppress(Damaged), noticing_damage():
                if not str(name).startswith("cursor"):
                    found.memory[name] = read_memory(name, value)
        for book, digest, record in _rows(db, "SELECT book, digest, record FROM records"):
            with suppress(Damaged), noticing_damage():
                if decode(record, type=Record).digest == digest:
                    found.records.append((book, digest, record))
        for book, verdict in _rows(db, "SELECT book, verdict FROM verdicts"):
            with suppress(Damaged), noticing_damage():
                found.verdicts.append((book, decode(verdict, type=Verdict).id, verdict))
    return found


def _read_outbox(db: sqlite3.Connection, found: Salvaged) -> None:
    with noticing_damage():
        for book, change in db.execute("SELECT book, change FROM outbox ORDER BY number"):
            unsent: Unsent
            try:
                with noticing_damage():
                    unsent = read_queued(book, change)
            except Damaged:
                unsent = _unreadable(change)
            found.unsent[unsent.ref] = unsent


def _search_for_outbox(contents: list[bytes], found: Salvaged) -> None:
    """Look for its rows in the bare bytes. One that was sent long ago is merely sent again."""
    for content in contents:
        for _, book, change in _OUTBOX_ROW.findall(content):
            with suppress(Damaged), noticing_damage():
                queued: Queued = read_queued(book.decode(), change)
                found.unsent.setdefault(queued.ref, queued)
    note = _unreadable("Unsent QSOs may be lost. See that this position's last ones are logged.")
    found.unsent[note.ref] = note


def _rows(db: sqlite3.Connection, query: str) -> Iterator[Any]:
    """Yield a table's rows up to its first damaged page."""
    with suppress(Damaged), noticing_damage():
        yield from db.execute(query)


def _unreadable(value: object) -> SetAside:
    text = value.decode(errors="replace") if isinstance(value, bytes) else str(value)
    return as_text(new_id(), WHY, text)
