"""Field days: points by mode, a class and a section as the exchange, and goals besides."""

import re
from collections.abc import Sequence

from multiop_contests.countries import Countries
from multiop_contests.credit import Assessment, Credit, Tally
from multiop_contests.edition import FieldDayEdition
from multiop_contests.entry import Category, Entry, Power
from multiop_contests.families.goals import GOTA, SATELLITE_FM, SATELLITE_LINEAR, Goals
from multiop_contests.rules import Rules, shared_mult
from multiop_protocol import Doubt, ModeGroup, MultiopError, Qso, Signal
from multiop_protocol.bands import SATELLITE, is_vhf_or_above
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
        self._free_stations = self.letter in edition.free_stations
        if entry.gota_call and not self._free_stations:
            raise MultiopError(
                f"class {entry.exchange['class']} has no GOTA station. Remove gota_call."
            )
        if entry.power is Power.HIGH and self.letter in edition.no_high_power:
            raise MultiopError(
                f"class {entry.exchange['class']} may not use high power. Use low or qrp."
            )
        self._goals = Goals(entry, edition, self.transmitters, self.letter)

    @property
    def signals(self) -> tuple[Signal, ...]:
        return (Signal.GOTA,) if self.entry.gota_call else ()

    @property
    def power_factor(self) -> int:
        on_mains = self.entry.mains_or_generator or self.letter in self.edition.mains_letters
        if self.entry.power is Power.QRP and self.edition.qrp_off_mains_only and on_mains:
            return self.edition.power.get(Power.LOW, 1)
        return super().power_factor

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
        radios = [h for h in holds if h.band != SATELLITE and h.signal is not Signal.GOTA]
        free_vhf = self._free_stations and any(is_vhf_or_above(hold.band) for hold in radios)
        return len({hold.slot for hold in radios}) - free_vhf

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
        gota = (GOTA,) if self.signal(qso.signal) is Signal.GOTA else ()
        return Credit(
            band,
            group,
            (qso.call, band, group, *gota),
            0 if gota else self.edition.points[group],
            (shared_mult("band-mode", group.value, band),) if self.mult_kinds else (),
            self.doubts(qso) + self._doubts(qso),
            section if section in self._locations else "",
            feats + gota,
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
