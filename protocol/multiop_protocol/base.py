"""What all structs on the wire share."""

import secrets
from datetime import UTC, datetime
from typing import Annotated

from msgspec import Meta, Struct

WORD_LENGTH = 64
EXCHANGE_PARTS = 16
CLIPPED = "…"
"""Ends a text that was cut to WORD_LENGTH, and names the last part of an exchange that was cut."""

Id = Annotated[str, Meta(min_length=1, max_length=200)]
Word = Annotated[str, Meta(max_length=WORD_LENGTH)]
# A QSO is never refused for its length, so these limits are met by clipping, after cleaning.
Text = Annotated[str, Meta(extra_json_schema={"maxLength": WORD_LENGTH})]
Exchange = Annotated[dict[Text, Text], Meta(extra_json_schema={"maxProperties": EXCHANGE_PARTS})]
Kilohertz = Annotated[float, Meta(ge=0, le=1e10)]
Seconds = Annotated[float, Meta(ge=-1e11, le=1e11)]
_YEARS = range(1930, 3000)


# gc=False: these hold no cycles, and the collector would otherwise stall on a long log.
class Value(Struct, frozen=True, omit_defaults=True, gc=False):
    """An immutable value. A field at its default is left out of the JSON."""


class Message(Value, frozen=True, tag_field="type"):
    """A value that travels alone, and names its kind in `type`."""


def new_id() -> str:
    return secrets.token_hex(8)


def clipped(text: str) -> str:
    return text if len(text) <= WORD_LENGTH else text[: WORD_LENGTH - 1] + CLIPPED


def in_utc(moment: datetime) -> datetime:
    """Return the moment in UTC. Logs are kept in UTC, so a time with no zone is read as UTC."""
    if moment.tzinfo is not UTC and moment.year in _YEARS:
        moment = moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
    if moment.year not in _YEARS:
        raise ValueError(f"the year {moment.year} cannot be right")
    return moment


def device_reading(moment: datetime | None) -> datetime | None:
    """Return what a device's clock showed, or None if that is absurd: it must cost no QSO."""
    try:
        return moment and in_utc(moment)
    except ValueError:
        return None
