"""One QSO's dupe check, durable store and new score, here and in renfield, with no network."""

import io
import sqlite3
import time
from contextlib import closing, redirect_stdout
from importlib import import_module
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from benchmarks.floor import committer
from benchmarks.rig import RULES, Qsos, Spread
from multiop_protocol import Qso
from multiop_protocol.bands import BANDS
from multiop_protocol.clock import Clock
from multiop_protocol.wire import encode
from multiop_server.station.intake import Intake
from multiop_server.station.roster import Roster
from multiop_server.storage.journal import Journal
from multiop_server.storage.logbook import Logbook

SIZE, SAMPLES = 12_000, 200


class _Multiop:
    def __init__(self, folder: Path, log: list[Qso]) -> None:
        self.journal, self._clock = Journal(folder / "core.sqlite"), Clock()
        self.logbook, self._roster = Logbook(RULES, (), None), Roster(self._clock, ())
        self.take(*log)

    def take(self, *qsos: Qso) -> int:
        intake = Intake(self.logbook, self._roster, self._clock.now())
        for qso in qsos:
            intake.take(qso.position, qso)
        self.journal.commit(intake.records, {})
        self.logbook.accept(intake.records)
        intake.receipts[-1].verdict(self.logbook)
        return self.logbook.judge.score().score


class _Renfield:
    """Its database and scoring modules, called as its server calls them. No application runs."""

    def __init__(self, folder: Path, log: list[Qso]) -> None:
        self.contest = import_module("renfield.plugins.cq_ww_cw")
        with redirect_stdout(io.StringIO()):
            database = import_module("renfield.lib.database").DataBase("renfield.db", str(folder))
        database.current_contest = self.contest.cabrillo_name
        self.server = SimpleNamespace(database=database)
        contacts = [_contact(qso) for qso in log]
        names = ", ".join(f":{name}" for name in contacts[0])
        insert = f"INSERT INTO DXLOG ({', '.join(contacts[0])}) VALUES ({names})"
        with closing(sqlite3.connect(database.database)) as connection, connection:
            connection.executemany(insert, contacts)

    def take(self, contact: dict[str, Any]) -> int:
        database = self.server.database
        database.check_dupe_on_band(contact["Call"], contact["Band"])
        database.log_contact(contact)
        return int(self.contest.calc_score(self.server))

    def redraw(self) -> None:
        """What else its server asks of the database after each QSO."""
        self.server.database.get_statistics()
        self.contest.get_points(self.server)
        self.contest.show_mults(self.server)


async def renfield(scratch: Path) -> None:
    if not find_spec("renfield"):
        print('To compare with renfield: pip install -e ".[benchmark]"')
        return
    qsos = Qsos()
    log = qsos.past(SIZE)
    ours, theirs = _Multiop(scratch, log), _Renfield(scratch, log)
    more = [qsos.make(number) for number in range(SAMPLES)]
    here, commits, there, whole = [], [], [], []
    commit = committer(scratch / "bare.sqlite")
    for qso in more:
        payload, start = encode(qso), time.perf_counter()
        commit(payload)
        commits.append(time.perf_counter() - start)
        start = time.perf_counter()
        ours.take(qso)
        here.append(time.perf_counter() - start)
    for contact in map(_contact, more):
        start = time.perf_counter()
        score = theirs.take(contact)
        there.append(time.perf_counter() - start)
        theirs.redraw()
        whole.append(time.perf_counter() - start)
    # It swallows errors, and an empty table would be quick.
    assert score > 0 and theirs.contest.show_qso(theirs.server) == SIZE + SAMPLES
    assert ours.journal.count() == SIZE + SAMPLES
    ours.journal.close()
    spread = Spread.of(here)
    print(f"Dupe check, store and score at {SIZE:,} QSOs: {spread}")
    print(f"  a bare commit: {Spread.of(commits)}")
    for what, seconds in (("those three steps", there), ("all its queries for a QSO", whole)):
        other = Spread.of(seconds)
        ratio = other.median / spread.median
        print(f"  renfield {version('renfield')}, {what}: {other}; {ratio:.0f} times as long")


def _contact(qso: Qso) -> dict[str, Any]:
    country = RULES.countries.find(qso.call)
    return {
        "ID": qso.id,
        "TS": f"{qso.time:%Y-%m-%d %H:%M:%S.%f}",
        "Call": qso.call,
        "Freq": BANDS[qso.band].low_khz,
        "Band": str(BANDS[qso.band].low_khz / 1000),
        "Mode": qso.mode,
        "ContestName": "CQ-WW-CW",
        "ZN": int(qso.exchange["zone"]),
        "CountryPrefix": country.prefix if country else "",
        "Points": 3,
        "Operator": qso.operator,
        "Run1Run2": 1,
    }
