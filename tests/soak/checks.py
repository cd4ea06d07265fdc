"""What must hold when the faults are over."""

from collections import Counter
from contextlib import closing

from msgspec import to_builtins
from msgspec.structs import replace

from multiop_contests import Judge
from multiop_protocol import Ledger, Qso
from multiop_server.station.clock.eras import NOTABLE_SECONDS
from multiop_server.storage.journal import Journal
from tests.soak.computers import true_time
from tests.soak.reports import Paper
from tests.support.stations import get


async def check(site):
    """Raise AssertionError if a promise was broken. Otherwise return the log's figures."""
    logbook = site.station.logbook()
    lines = [line for path in site.desks.glob("*.paper") for line in Paper(path).lines()]
    begun = {line.name: true_time(line.steady) for line in lines if line.stage == "begun"}
    logged = {line.name for line in lines if line.stage == "logged"}
    made = [record for record in logbook.records if not record.is_amendment]
    stored = Counter(map(_name, made))

    assert len(logged) > 100
    lost = logged - stored.keys() - _ended_in_practice(site, logbook)
    assert not lost, f"changes were lost: {lost}"
    assert not (strange := stored.keys() - begun.keys()), f"changes came from nowhere: {strange}"
    assert not (twice := [n for n in stored if stored[n] > 1]), f"changes are there twice: {twice}"
    assert not (doubled := [i for i in logbook.ledger if "~" in i]), f"QSOs were doubled: {doubled}"
    assert len({record.digest for record in logbook.records}) == len(logbook.records)
    assert {record.origin for record in logbook.records} == {record.digest for record in made}

    made_at = {r.change.id: begun[_name(r)] for r in made if r.change.rev == 1}
    qsos = logbook.ledger.qsos()
    errors = {q.id: round(q.time.timestamp() - made_at[q.id]) for q in qsos if q.id in made_at}
    misdated = {qso_id: error for qso_id, error in errors.items() if abs(error) >= NOTABLE_SECONDS}
    assert not misdated, f"QSOs are misdated, by these seconds: {misdated}"

    afresh = to_builtins(Judge(logbook.rules, qsos).score())
    served = await get(f"{site.url}/api/score")
    for figure in ("score", "points", "multipliers", "counts"):
        assert served[figure] == afresh[figure]
    for browser in site.browsers:
        assert not browser.errors
    for path in site.station.path.glob("multiop.log*"):
        assert "Traceback" not in (text := path.read_text(encoding="utf-8")), text
    return {
        "changes": len(made),
        "typed": sum(name.isupper() for name in stored),
        "amendments": len(logbook.records) - len(made),
        "qsos": len(qsos),
        "worst seconds": max(map(abs, errors.values())),
        **served["counts"],
    }


def _name(record):
    """Return what the paper log calls a change."""
    change = record.change
    is_typed = isinstance(change, Qso) and change.rev == 1 and change.position.startswith("browser")
    return change.call if is_typed else record.digest


def _ended_in_practice(site, logbook):
    """Return the practice log's changes that have no say in the real one.

    Their QSO was deleted in Practice, or the revision that stands there has come along already.
    """
    path = site.station.journal_path(replace(logbook.rules.entry, practice=True))
    ledger = Ledger()
    with closing(Journal(path, read_only=True)) as journal:
        for record in journal.records():
            ledger.add(record)
    ended = (i for i in ledger if not ledger.qso(i) or ledger.standing(i).origin in logbook.digests)
    return {_name(record) for qso_id in ended for record in ledger.history(qso_id)}
