"""Which QSO a change is about, when several came under one id."""

from collections.abc import Callable, Sequence

from multiop_protocol import Qso, Record
from multiop_protocol.qsos import Change
from multiop_server.storage.logbook import NAMESAKE

ID_STEM = 180
"""How much of an id is kept in that of its namesake."""


def namesake_id(qso_id: str, digest: str) -> str:
    return f"{qso_id[:ID_STEM]}{NAMESAKE}{digest[:16]}"


def meant(
    change: Change, sender: str, ids: Sequence[str], history: Callable[[str], Sequence[Record]]
) -> str:
    """Return which of the QSOs that came under one id an edit or a delete is about.

    Two programs may both count from 1, and one may start over. It is the sender's own, and of
    several the one with that time or that call, else the newest. Anyone else means the first.
    """
    owner = (change.position if isinstance(change, Qso) else "") or sender

    def likeness(qso_id: str) -> tuple[bool, bool, bool, int]:
        qsos = [record.change for record in history(qso_id) if isinstance(record.change, Qso)]
        is_own = any(qso.position == owner for qso in qsos)
        same_time = same_call = False
        if isinstance(change, Qso):
            ahead = [((qso.time - change.time).total_seconds(), qso.shift) for qso in qsos]
            same_time = any(min(abs(by), abs(by - shift)) < 1 for by, shift in ahead)
            same_call = any(qso.call == change.call for qso in qsos)
        return is_own, same_time, same_call, ids.index(qso_id) * (1 if is_own else -1)

    return max(ids, key=likeness)
