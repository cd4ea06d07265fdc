"""What a position is told when somebody else's change touches its QSOs."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from multiop_protocol import Notice, Qso, Record, Verdict
from multiop_server.storage.logbook import Logbook


def news_for_owners(
    logbook: Logbook, records: Sequence[Record], revised: set[str]
) -> Iterator[tuple[str, Notice | Verdict]]:
    """Yield each position with a verdict of its that changed, or an edit that others made."""
    ledger = logbook.ledger
    told = {(qso_id, qso.position) for qso_id in revised if (qso := ledger.qso(qso_id))}
    for record in records:
        *earlier, standing = ledger.latest(record.change.id, 2)
        if not (earlier and standing is record) or record.is_amendment:
            continue
        if qso := ledger.last_qso(record.change.id):
            for position in {qso.position, earlier[-1].by} - {record.by}:
                told.add((qso.id, position))
                verb = "changed" if isinstance(record.change, Qso) else "deleted"
                message = f"{record.by} {verb} the QSO with {qso.call} at {qso.time:%H:%M}."
                yield position, Notice("edited", message, qso.id)
    for qso_id, position in told:
        yield position, replace(logbook.verdict(qso_id), revised=True)
