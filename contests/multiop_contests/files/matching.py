"""Which QSOs of a file a log already has."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta

from multiop_contests.rules import Rules
from multiop_protocol import Qso
from multiop_protocol.ledger import Ledger
from multiop_protocol.modes import mode_group

_GAPS = [timedelta(minutes=minutes) for minutes in (0, 1, -1, 2, -2)]

Kind = tuple[str, str, str]
Place = tuple[str, int]


def missing_from(ledger: Ledger, qsos: Sequence[Qso], rules: Rules) -> list[Qso]:
    """Return the QSOs that the ledger lacks.

    A QSO matches on call, band and mode group, within two minutes, and against deleted QSOs and
    earlier revisions too, so that a corrected bust stays gone. Each QSO of the log accounts for
    one of the file, the nearest in time first, since real logs hold identical lines.
    """
    known: defaultdict[tuple[Kind, datetime], list[Place]] = defaultdict(list)
    for record in ledger.records():
        if isinstance(record.change, Qso):
            for number, part in enumerate(rules.split(record.change)):
                known[_kind(part), _minute(part)].append((part.id, number))
    used: set[Place] = set()
    wanted = [len(rules.split(qso)) for qso in qsos]
    unmatched = set(range(len(qsos)))
    for gap in _GAPS:
        for index, qso in enumerate(qsos):
            places = known.get((_kind(qso), _minute(qso) + gap)) if wanted[index] else None
            while places and wanted[index]:
                if (place := places.pop()) not in used:
                    used.add(place)
                    wanted[index] -= 1
                    unmatched.discard(index)
    return [qsos[index] for index in sorted(unmatched)]


def _kind(qso: Qso) -> Kind:
    return qso.call, qso.band, mode_group(qso.mode) or qso.mode


def _minute(qso: Qso) -> datetime:
    return qso.time.replace(second=0, microsecond=0)
