"""Field days: points by mode, a class and a section as the exchange, and goals besides."""

import re
from collections.abc import Sequence

from multiop_contests.countries import Countries
from multiop_contests.credit import Assessment, Credit, Tally
from multiop_contests.edition import FieldDayEdition
from multiop_contests.entry import Category, Entry
from multiop_contests.families.goals import SATELLITE_FM, SATELLITE_LINEAR, Goals
from multiop_contests.rules import Rules, shared_mult
from multiop_protocol import Doubt, ModeGroup, Qso
from multiop_protocol.bands import SATELLITE
from multiop_protocol.score import Goal
from multiop_protocol.station import ExchangeField, MultKind
from multiop_protocol.team import Hold
from multiop_protocol.text import listed, quoted


class FieldDay(Rules[FieldDayEdition]):
    categories = (Category.MULTI_OP, Category.SINGLE_OP, Category.CHECKLOG)

    def __init__(
        self, entry: Entry, edition: FieldDayEdition, countries: Countries, any_date: bool
    ):
        self._class = re.compile(f"[1-9][0-9]?[{re.escape(''.join(edition.letters))}]")
        self._locations = edition.sections | edition.other_locations
        self.fields = (
            ExchangeField("class", "Class", pattern=self._class.pattern),
            ExchangeField("section", "Section", choices=self._locations),
        )
        super().__init__(entry, edition, countries, any_date)
        self.transmitters = int(entry.exchange["class"][:-1])
        self.letter = entry.exchange["class"][-1]
        self.satellites = edition.satellites != "none"
        if edition.multipliers == "band-modes":
            groups = {group.value: group.label for group in edition.modes}
            self.mult_kinds = (MultKind("band-mode", "Band-modes", True, groups),)
        self._goals = Goals(entry, edition, self.transmitters, self.letter)

    def exchange_error(self, exchange: dict[str, str]) -> str | None:
        if error := super().exchange_error(exchange):
            return error
        if not self._class.fullmatch(exchange["class"]):
            return (
                f"class cannot be {quoted(exchange['class'])}. Give the number of transmitters, "
                f"then the letter {listed(self.edition.letters)}."
            )
        if exchange["section"] not in self._locations:
            return (
                f"section cannot be {quoted(exchange['section'])}. "
                f"Use an ARRL or RAC section, or {listed(self.edition.other_locations)}."
            )
        return None

    def transmitters_counted(self, holds: Sequence[Hold]) -> int:
        """An interlock lets radios share a slot. It does not make two slots one transmitter."""
        return len({hold.slot for hold in holds if hold.band != SATELLITE})

    def credit(self, qso: Qso, group: ModeGroup) -> Assessment:
        band = qso.band
        feats: tuple[str, ...] = ()
        if qso.satellite:
            band, feats = SATELLITE, (SATELLITE_FM if "FM" in qso.mode else SATELLITE_LINEAR,)
            if self.edition.satellites == "goal-only":
                return Credit(band, group, (qso.call, band, *feats), 0, feats=feats)
        if breach := self.missing(qso.exchange):
            return breach
        section = qso.exchange["section"]
        return Credit(
            band,
            group,
            (qso.call, band, group),
            self.edition.points[group],
            (shared_mult("band-mode", group.value, band),) if self.mult_kinds else (),
            self.doubts(qso) + self._doubts(qso),
            section if section in self._locations else "",
            feats,
        )

    def goals(self, tally: Tally) -> tuple[Goal, ...]:
        return self._goals.progress(tally)

    def multipliers(self, tally: Tally, goals: Sequence[Goal]) -> int:
        if self.mult_kinds:
            return super().multipliers(tally, goals)
        return 1 + sum(goal.earned for goal in goals if goal.kind == "objective")

    def _doubts(self, qso: Qso) -> tuple[Doubt, ...]:
        doubts: tuple[Doubt, ...] = ()
        if not self._class.fullmatch(theirs := qso.exchange["class"]):
            doubts += (Doubt("class", f"{quoted(theirs)} is not a class of this contest."),)
        if (section := qso.exchange["section"]) not in self._locations:
            doubts += (Doubt("section", f"{quoted(section)} is not a section."),)
        ours = self.entry.exchange["class"]
        if (sent := qso.sent.get("class", ours)) != ours:
            message = f"We sent {sent}, but the entry is {ours}. The class may never change."
            doubts += (Doubt("sent-class", message),)
        return doubts
