"""What a logging program or a radio can tell a bridge."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from hashlib import blake2b

from multiop_contests.files.fields import Fields

MAX_PACKET_BYTES = 16 * 1024


class BadPacket(ValueError):
    """Its message says what is wrong, in words that stay the same for packets of one kind."""


class BadQso(BadPacket):
    """A QSO was logged, but cannot be read. `said` is enough to type it again."""

    def __init__(self, cause: str, fields: Mapping[str, object]) -> None:
        super().__init__(cause)
        self.said = ", ".join(f"{name} {value}" for name, value in fields.items() if value)


@dataclass(frozen=True, kw_only=True)
class Origin:
    computer: str = ""
    """The logging computer, if the packet names it."""
    contest: str = ""
    my_call: str = ""


@dataclass(frozen=True)
class Logged(Origin):
    """A new QSO or, with `edit`, a QSO's new content."""

    id: str
    time: datetime
    fields: Fields
    edit: bool = False
    follows_delete: bool = False
    """Whether this program sends a delete just before each edit."""
    was: tuple[datetime, str] | None = None
    """The time and call before the edit, where the program tells them."""


@dataclass(frozen=True)
class Deleted(Origin):
    id: str
    time: datetime
    call: str


@dataclass(frozen=True)
class Tuned(Origin):
    freq_khz: float | None
    mode: str
    band: str = ""
    operator: str = ""
    signal: str = ""


Event = Logged | Deleted | Tuned


def id_from(form: str, *facts: object) -> str:
    """Return an id that every bridge gives the same QSO, at every start."""
    return f"{form}-{blake2b(repr(facts).encode(), digest_size=8).hexdigest()}"


def text_of(packet: bytes) -> str:
    try:
        return packet.decode("utf-8-sig").strip("\0 \r\n\t")
    except UnicodeDecodeError:
        raise BadPacket("not UTF-8") from None


def kilohertz(number: object, per_khz: float) -> float | None:
    """Return a frequency given in units of which `per_khz` make a kilohertz; None if it is none."""
    try:
        khz = float(str(number).replace(",", ".")) / per_khz
    except ValueError:
        return None
    return round(khz, 3) if 1 <= khz < 1e10 else None
