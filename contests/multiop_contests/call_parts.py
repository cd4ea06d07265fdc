"""What the parts of a call with slashes say about where the station is."""

import re

US_CALL = re.compile(r"[KNW]|A[A-L]")

_ARGENTINE_CALL = re.compile(r"(L[O-W]|A[YZ])\d|L[1-9]")
_AT_SEA = {"MM", "AM"}
_NO_PLACE = _AT_SEA | {"FD", "FF", "LH", "LT", "YL"}
_US_LICENCE_CLASS = {"AA", "AE", "AG", "KT"}
_ONE_LETTER_PREFIXES = {"F", "G", "I", "K", "N", "W"}
_WHOLE_CALL = re.compile(r"\d?[A-Z]+\d+[A-Z]+")
# Islands and territories whose prefix looks like a whole call.
_LONG_PREFIX = re.compile(
    r"VP2[EMV]|VP6D|VP8[GHOS]|VK0[HM]|VK9[CLMNWX]|CE0[AXYZ]|PY0[FST]|FT\d[EGJTWXZ]"
    r"|HK0[AM]|KH7K|KH8S|3D2[CR]|3Y0[BP]|JD1[MO]|R1F|RI1F|SV2A|4U1[IUV]"
)


def is_at_sea(call: str) -> bool:
    """Return whether a call is maritime or aeronautical mobile. A leading MM/ is Scotland."""
    if "/" not in call:
        return False
    first, *suffixes = call.split("/")
    return bool(first) and not _AT_SEA.isdisjoint(suffixes)


def placing_parts(call: str) -> list[str]:
    """Return a call's parts, in order, less the suffixes that name no place, such as /P."""
    first, *suffixes = call.split("/")
    return [part for part in (first, *(s for s in suffixes if _names_place(s, first))) if part]


def designator_first(parts: list[str]) -> list[str]:
    """Return the first two parts, led by the one that is likelier to be a portable designator."""
    return sorted(parts[:2], key=lambda part: (_is_whole_call(part), len(part)))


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
