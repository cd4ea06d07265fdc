"""What the parts of a call with slashes say about where the station is."""

import re
from collections.abc import Container
from string import ascii_uppercase

US_CALL = re.compile(r"[KNW]|A[A-L]")

_ARGENTINE_CALL = re.compile(r"(L[O-W]|A[YZ])\d|L[1-9]")
_AT_SEA = {"MM", "AM"}
_NO_PLACE = _AT_SEA | {"FD", "FF", "HQ", "LH", "LT", "PM", "YL"}
_US_LICENCE_CLASS = {"AA", "AE", "AG", "KT"}
_ONE_LETTER_PREFIXES = {"F", "G", "I", "K", "N", "W"}
_WHOLE_CALL = re.compile(r"\d?[A-Z]+\d+[A-Z]+")
# Islands and territories whose prefix looks like a whole call.
_LONG_PREFIX = re.compile(
    r"VP2[EMV]|VP6D|VP8[GHOS]|VK0[HM]|VK9[CLMNWX]|CE0[AXYZ]|PY0[FST]|FT\d[EGJTWXZ]"
    r"|HK0[AM]|KH7K|KH8S|3D2[CR]|3Y0[BP]|JD1[MO]|R1F|RI1F|SV2A|4U1[IUV]|C6A"
)


def is_at_sea(call: str) -> bool:
    """Return whether a call is maritime or aeronautical mobile. A leading MM/ is Scotland."""
    return "/" in call and not _AT_SEA.isdisjoint(call.split("/")[1:])


def placing_parts(call: str) -> list[str]:
    """Return a call's parts, in order, less the suffixes that name no place, such as /P."""
    first, *suffixes = call.split("/")
    return [part for part in (first, *(s for s in suffixes if _names_place(s, first))) if part]


def designator_first(parts: list[str], listed: Container[str] = ()) -> list[str]:
    """Return the first two parts, led by the one that is likelier to be a portable designator.

    Of two that look like whole calls, one that is `listed` as a prefix leads, else the shorter,
    else the one that ends in fewer letters.
    """

    def unlikeness(part: str) -> tuple[bool, bool, int, int]:
        whole = _is_whole_call(part)
        last_letters = len(part) - len(part.rstrip(ascii_uppercase))
        return whole, whole and part not in listed, len(part), last_letters

    return sorted(parts[:2], key=unlikeness)


def _is_whole_call(part: str) -> bool:
    return bool(_WHOLE_CALL.fullmatch(part)) and not _LONG_PREFIX.fullmatch(part)


def _names_place(suffix: str, first: str) -> bool:
    if not suffix.isalpha():
        return not re.fullmatch(r"\d\d+[A-Z]?|QRP\d+", suffix)  # An anniversary, or a power.
    if len(suffix) > 2:  # A word, such as POTA, unless it is the call itself: F/XEFTJW.
        return first.isalpha() and len(first) <= 2
    if _ARGENTINE_CALL.match(first) and len(suffix) == 1:
        return False  # A province.
    if len(suffix) == 1:
        return suffix in _ONE_LETTER_PREFIXES
    return suffix not in _NO_PLACE and not (suffix in _US_LICENCE_CLASS and US_CALL.match(first))
