"""Kinds of value that several blocks have."""

from collections.abc import Collection, Iterable
from typing import Annotated

from msgspec import Meta

from multiop_protocol.bands import band_named
from multiop_protocol.text import listed, quoted

Natural = Annotated[int, Meta(ge=0, le=1_000_000)]
Positive = Annotated[int, Meta(ge=1, le=1_000_000)]
Names = dict[str, str]
"""Codes with their names."""


def check_name(setting: str, name: str, known: Collection[str]) -> None:
    """Raise ValueError if a setting names something that the file does not have."""
    if name and name not in known:
        advice = f"Use {listed(known)}." if known else "The file has none."
        raise ValueError(f"{setting} cannot be {quoted(name)}. {advice}")


def named_bands(bands: Iterable[str]) -> tuple[str, ...]:
    for band in bands:
        if not band_named(band):
            raise ValueError(f'{quoted(band)} is not a band such as "20m" or "70cm"')
    return tuple(map(band_named, bands))
