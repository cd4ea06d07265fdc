"""Which QSOs of a file a log already has."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta

from multiop_contests.rules import AnyRules
from multiop_protocol import Qso
from multiop_protocol.ledger import Ledger
from multiop_protocol.modes import mode_group

WINDOW = timedelta(minutes=2)

Kind = tuple[str, str, str]
Place = tuple[str, int]


def missing_from(ledger: Ledger, qsos: Sequence[Qso], rules: AnyRules) -> list[Qso]:
    """Return the QSOs that the ledger lacks.

    A QSO matches on call, band and mode group, within two minutes, and against deleted QSOs and
    earlier revisions too, so that a corrected bust stays gone. Each QSO of the log accounts for
    one of the file, the nearest in time first, since real logs hold identical lines.
    """
    known: defaultdict[Kind, list[tuple[datetime, Place]]] = defaultdict(list)
    for record in ledger.records():
        if isinstance(record.change, Qso):
            for number, part in enumerate(rules.split(record.change)):
                known[_kind(part)].append((_minute(part), (part.id, number)))
    for times in known.values():
        times.sort()
    pairs = sorted(
        (gap, index, place)
        for index, qso in enumerate(qsos)
        for gap, place in _near(known.get(_kind(qso), []), _minute(qso))
    )
    wanted = {index: len(rules.split(qso)) for index, qso in enumerate(qsos)}
    found, used = set(), set()
    for _, index, place in pairs:
        if wanted[index] and place not in used:
            wanted[index] -= 1
            found.add(index)
            used.add(place)
    return [qso for index, qso in enumerate(qsos) if index not in found]


def _near(times: list[tuple[datetime, Place]], time: datetime) -> Iterator[tuple[timedelta, Place]]:
    for index in range(bisect_left(times, (time - WINDOW,)), len(times)):
        logged, place = times[index]
        if logged > time + WINDOW:
            break
        yield abs(logged - time), place


def _kind(qso: Qso) -> Kind:
    return qso.call, qso.band, mode_group(qso.mode) or qso.mode


def _minute(qso: Qso) -> datetime:
    return qso.time.replace(second=0, microsecond=0)
