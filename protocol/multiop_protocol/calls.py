"""Call signs."""

import re

from multiop_protocol.text import one_line

_CALL = re.compile(
    r"(?:[A-Z0-9]{1,4}/)?[A-Z0-9]{1,3}[0-9][A-Z0-9]{0,7}[A-Z](?:/[A-Z0-9]{1,6}){0,3}"
)


def clean_call(text: str) -> str:
    """Return a call in upper case, with the slashed zero that some logs print made plain."""
    return one_line(text).upper().replace("Ø", "0")


def looks_like_call(call: str) -> bool:
    return _CALL.fullmatch(call) is not None


def home_call(call: str) -> str:
    """Return the licensee's own call: K1ABC for VP9/K1ABC/P."""
    if "/" not in call:
        return call
    return max(reversed(call.split("/")), key=lambda part: (looks_like_call(part), len(part)))
