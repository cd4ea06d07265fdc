"""The warnings that a QSO or an edit brings, beside those of its exchange."""

from multiop_contests.countries import Countries, Country
from multiop_contests.edition import Edition
from multiop_contests.entry import Entry
from multiop_protocol import Doubt, Qso
from multiop_protocol.calls import looks_like_call
from multiop_protocol.text import quoted

# The ITU's Region 1 is Europe, Africa and these parts of Asia.
_REGION_1_IN_ASIA = (
    """4J 4L 4X 5B 7O 9K A4 A6 A7 A9 E4 EK EX EY EZ HZ JT JY OD TA UA9 UK UN YI YK ZC4"""
)


class Doubts:
    def __init__(self, entry: Entry, edition: Edition, countries: Countries) -> None:
        self._call, self._edition = entry.call, edition
        self._closed = (
            edition.closed_in_region_1 if _in_region_1(countries.find(entry.call)) else ()
        )
        parts = edition.parts.items()
        self._fixed = {name: entry.exchange.get(name) for name, part in parts if part.field.fixed}

    def of_qso(self, qso: Qso, of_exchange: tuple[Doubt, ...]) -> tuple[Doubt, ...]:
        doubts: tuple[Doubt, ...] = ()
        if qso.call == self._call:
            doubts += (Doubt("own-call", f"{qso.call} is our own call."),)
        elif not looks_like_call(qso.call):
            doubts += (Doubt("call", f"{quoted(qso.call)} does not look like a call sign."),)
        for khz in self._edition.calling_khz:
            if qso.freq_khz and abs(qso.freq_khz - khz) < 2:
                message = f"{khz / 1000:g} MHz is a national calling frequency; move off it."
                doubts += (Doubt("calling-frequency", message),)
        doubts += of_exchange
        for name, ours in self._fixed.items():
            if (sent := qso.sent.get(name, ours)) != ours:
                message = f"We sent {sent}, but the entry is {ours}. The {name} may never change."
                doubts += (Doubt(f"sent-{name}", message),)
        for low, high in self._closed:
            # A logger with no radio attached writes the band's lower edge.
            if qso.freq_khz and low < qso.freq_khz < high:
                message = f"ITU Region 1 may not transmit between {low:,.0f} and {high:,.0f} kHz."
                doubts += (Doubt("region-1", message),)
        return doubts

    def of_edit(self, old: Qso, new: Qso, *, is_over: bool) -> tuple[Doubt, ...]:
        doubts: tuple[Doubt, ...] = ()
        if new.time != old.time:
            doubts += (Doubt("time-edited", "Changing a QSO's time can disqualify the entry."),)
        if is_over and new.finding == old.finding:
            doubts += (Doubt("late-edit", "Editing after the contest can disqualify the entry."),)
        return doubts if self._edition.edits_disqualify else ()


def _in_region_1(country: Country | None) -> bool:
    return country is not None and (
        country.continent in ("EU", "AF") or country.prefix in _REGION_1_IN_ASIA.split()
    )
