"""Checking a call before its QSO is complete."""

from msgspec.structs import replace

from multiop_contests.judge import Judge
from multiop_protocol import Qso, Status, Verdict


def likely_exchange(judge: Judge, call: str) -> dict[str, str]:
    """Return what a station last sent us, overruled by what its call says of where it is now."""
    last = judge.last_with(call)
    return judge.rules.likely_exchange(call, last.exchange if last else {})


def check(judge: Judge, qso: Qso) -> Verdict:
    """Return the verdict that a QSO is heading for, guessing what is not copied yet."""
    rules = judge.rules
    known = likely_exchange(judge, qso.call) | qso.exchange
    if not rules.missing(known):
        return judge.preview(replace(qso, exchange=known))
    # Any valid exchange shows a dupe or a broken timer, but says nothing of the station's place.
    verdict = judge.preview(replace(qso, exchange=rules.any_exchange() | known))
    if verdict.status is not Status.OK:
        return verdict
    mults = tuple(mult for mult in verdict.mults if mult.kind == "band-mode")
    warnings = tuple(doubt for doubt in verdict.warnings if doubt.code != "zone")
    return replace(verdict, mults=mults, warnings=warnings, place="", message=f"{qso.call} is new.")
