"""What programs send that nobody meant them to."""

from datetime import UTC, datetime, timedelta

from multiop_protocol.base import new_id
from tests.soak.computers import true_time

ODDITIES = (
    {"exchange": {"zone": "5", "name": "ß" + "x" * 63}},
    {"sent": {f"field{number}": "ß" for number in range(16)}},
    {"operator": "N0OP" * 100, "mode": "ŉ" * 64, "exchange": {"zone": "5" * 400}},
    {"position": "Station #1"},
    {"position": "CW+SSB"},
)
HOSTILE_NAMES = "#", "CW+SSB", "Station #1", "a\0b", "x" * 300


def plain_qso():
    time = datetime.fromtimestamp(true_time(), UTC) - timedelta(seconds=1)
    basics = {"type": "qso", "id": new_id(), "time": time.isoformat(), "call": "K1ODD"}
    return basics | {"freq_khz": 14040, "mode": "CW", "exchange": {"zone": "5"}}
