"""The prefix of a call, as the CQ WPX contests count it."""

import re

from multiop_contests.call_parts import designator_first, placing_parts

_PREFIX = re.compile(r"(\d?[A-Z]+)(\d+)")


def wpx_prefix(call: str) -> str:
    """Return the prefix of a call in capitals, or "" if it holds no letter.

    A portable designator replaces the call's own prefix, and a lone digit its call area.
    """
    parts = placing_parts(call)
    places = designator_first([part for part in parts if part and not part.isdigit()])
    if not places:
        return ""
    found = _PREFIX.match(places[0])
    letters, numerals = found.groups() if found else (places[0][:2], "0")
    if parts[-1].isdigit():
        numerals = numerals[:-1] + parts[-1]
    return letters + numerals
