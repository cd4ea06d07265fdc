"""Sees to it that no change of settings leaves a QSO of the contest in another journal."""

from collections.abc import Iterable

from multiop_protocol import Qso
from multiop_server.station.intake import Intake
from multiop_server.station.set_aside import Aside, SetAsides, State, draft
from multiop_server.storage.logbook import Logbook
from multiop_server.storage.other_logs import OtherLog


def gather(
    logs: Iterable[OtherLog], logbook: Logbook, asides: SetAsides, intake: Intake, *, bring: bool
) -> None:
    """Draft the practice log's QSOs into this one, and set those of any other log aside."""
    for log in logs:
        for history in log.histories:
            standing = history[-1]
            qso, fingerprint = standing.change, standing.origin
            if fingerprint in logbook.digests or fingerprint in asides or not isinstance(qso, Qso):
                continue
            if log.is_our_practice and bring:
                for record in history:
                    intake.refill(record)
                continue
            state: State = "left" if log.is_our_practice else "waiting"
            why = f"made in the log {log.name} during this contest"
            draft([Aside(fingerprint, qso.position, why, state, qso, history=history)], intake)
