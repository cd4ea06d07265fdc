"""A position's file."""

import sqlite3
from contextlib import closing

from multiop_clients.store import Store
from multiop_protocol import Record
from multiop_protocol.log_copy import START
from multiop_protocol.qsos import digest
from multiop_server.storage.logbook import Logbook
from tests.support.logs import WFD, qso, rules

RULES = rules(WFD)


def record(seq, line):
    change = qso(RULES, line, f"q{seq}")
    return Record(seq, change.time, "tent1", digest(change), change)


def test_the_latest_verdict_stands_and_copies_do_not_pile_up(tmp_path):
    path = tmp_path / "tent1.sqlite"
    with closing(Store(path)) as store:
        for book in ("other", "ours", "ours", "ours", "ours"):
            logbook = Logbook(RULES, [record(1, "17:05 40m CW K1ABC 1H CT")], None)
            store.extend_copy(book, logbook.page(START))
            since = logbook.head
            logbook.accept([record(2, "17:00 40m CW K1ABC 1H CT")])
            store.extend_copy(book, logbook.page(since))
        for copy in map(store.copy, ("ours", "other")):
            assert [r.seq for r in copy.ledger.records()] == [1, 2]
            assert (copy.verdicts["q1"].status, copy.unconfirmed) == ("dupe", {})
        assert store.copy("ours").cursor == logbook.head
    with closing(sqlite3.connect(path)) as db:
        assert db.execute("SELECT count(*) FROM records WHERE book = 'ours'").fetchone() == (4,)
