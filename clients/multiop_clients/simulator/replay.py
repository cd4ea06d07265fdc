"""Plays a real log, sharing its QSOs out among the positions that could have made them."""

from collections.abc import Iterable

from multiop_clients.simulator.steps import Step
from multiop_contests.rules import Rules
from multiop_protocol import Qso
from multiop_protocol.ledger import log_order
from multiop_protocol.modes import mode_group


def replay(qsos: Iterable[Qso], rules: Rules) -> list[Step]:
    return [Step(qso.time, _position(qso, rules), qso) for qso in sorted(qsos, key=log_order)]


def _position(qso: Qso, rules: Rules) -> str:
    if qso.signal:
        return qso.signal.value
    if rules.transmitters == 1:
        return "radio"
    group = mode_group(qso.mode)
    return (group.value if group and rules.slot_per_mode else qso.band if group else "") or "other"
