"""A QSO together with its verdict, as the boards show it."""

from datetime import datetime

from msgspec import Struct

from multiop_protocol import Doubt, Mult, Qso, Reason, Signal, Status, Verdict
from multiop_protocol.base import Value


class Logged(Value, frozen=True):
    qso: Qso
    verdict: Verdict

    @property
    def qsos(self) -> int:
        """How many valid QSOs it counts as."""
        return self.verdict.qsos if self.verdict.status is Status.OK else 0


class Row(Struct, frozen=True):
    id: str
    time: datetime
    call: str
    band: str
    mode: str
    freq_khz: float | None
    exchange: dict[str, str]
    position: str
    operator: str
    signal: Signal | None
    status: Status
    reason: Reason | None
    points: int
    mults: tuple[Mult, ...]
    place: str
    message: str
    warnings: tuple[Doubt, ...]


def row(logged: Logged) -> Row:
    qso, verdict = logged.qso, logged.verdict
    return Row(
        *(qso.id, qso.time, qso.call, qso.band, qso.mode, qso.freq_khz, qso.exchange),
        *(qso.position, qso.operator, qso.signal, verdict.status, verdict.reason, verdict.points),
        *(verdict.mults, verdict.place, verdict.message, verdict.warnings),
    )
