"""What all structs on the wire share."""

import secrets
from datetime import UTC, datetime
from typing import Annotated

from msgspec import Meta, Struct

Id = Annotated[str, Meta(min_length=1, max_length=200)]
Word = Annotated[str, Meta(max_length=64)]
Exchange = Annotated[dict[Word, Word], Meta(max_length=16)]
Kilohertz = Annotated[float, Meta(ge=0, le=1e10)]


# gc=False: these hold no cycles, and the collector would otherwise stall on a long log.
class Value(Struct, frozen=True, omit_defaults=True, gc=False):
    """An immutable value. A field at its default is left out of the JSON."""


class Message(Value, frozen=True, tag_field="type"):
    """A value that travels alone, and names its kind in `type`."""


def new_id() -> str:
    return secrets.token_hex(8)


def in_utc(moment: datetime) -> datetime:
    """Return the moment in UTC. Logs are kept in UTC, so a time with no zone is read as UTC."""
    if not 1930 <= moment.year <= 2999:
        raise ValueError(f"the year {moment.year} cannot be right")
    return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
