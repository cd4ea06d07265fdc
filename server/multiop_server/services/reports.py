"""The newsletter report, from a station's journal or from any log."""

from collections.abc import Iterable
from pathlib import Path

from multiop_contests.describe import describe
from multiop_contests.rules import Rules
from multiop_dashboard.board import Board
from multiop_dashboard.report import write_report
from multiop_protocol import Qso, Record
from multiop_protocol.log_copy import START
from multiop_server.storage.logbook import Logbook


def report_of(logbook: Logbook, logo: Path | None = None) -> bytes:
    board = Board()
    board.hear(describe(logbook.rules))
    board.hear(logbook.page(START, len(logbook.records)))
    return write_report(board, logo).encode()


def logbook_of(qsos: Iterable[Qso], rules: Rules) -> Logbook:
    records = [Record(seq, qso.time, "", qso.id, qso) for seq, qso in enumerate(qsos, 1)]
    return Logbook(rules, records, None)
