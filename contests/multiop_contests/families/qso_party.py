"""State QSO parties: counties, states, provinces and countries as multipliers, once each."""

from collections.abc import Sequence

from msgspec.structs import replace

from multiop_contests.band_changes import Breach
from multiop_contests.countries import Countries
from multiop_contests.credit import Assessment, Credit, Tally
from multiop_contests.edition import PartyEdition
from multiop_contests.entry import Category, Entry
from multiop_contests.rules import REPORT, Rules, shared_mult
from multiop_protocol import Doubt, ModeGroup, Mult, MultiopError, Qso, Reason
from multiop_protocol.score import Goal
from multiop_protocol.station import DupeKey, ExchangeField, MultKind
from multiop_protocol.text import counted, quoted

_FIELDS = {"rst": REPORT, "name": ExchangeField("name", "Name")}
_NO_ENTITIES = ("K", "VE", "KH6", "KL")
_ENTITY_STATES = {"KH6": "HI", "KL": "AK"}


class QsoParty(Rules[PartyEdition]):
    categories: tuple[Category, ...] = (Category.MULTI_OP, Category.SINGLE_OP, Category.CHECKLOG)

    def __init__(self, entry: Entry, edition: PartyEdition, countries: Countries, any_date: bool):
        regions = edition.states | edition.provinces
        self.state_name = regions[edition.state]
        self.inside = entry.exchange.get("location", "").split("/")[0] in edition.counties
        if not (self.inside or edition.multi_op_outside):
            if entry.category is Category.MULTI_OP:
                raise MultiopError(
                    f"multi-op is only for stations in {self.state_name}. "
                    'Use category = "single-op", or a county as location.'
                )
            self.categories = self.categories[1:]
        aliases = {code: f"{code}, counted as {to}" for code, to in edition.counts_as.items()}
        self._locations = edition.counties | regions | aliases | {"DX": "Any other country"}
        location = ExchangeField("location", "Location", choices=self._locations, strict=True)
        self.fields = tuple(_FIELDS.get(name, location) for name in edition.exchange)
        super().__init__(entry, edition, countries, any_date)
        if entry.mobile and entry.expedition:
            raise MultiopError("an expedition is not a mobile. Remove mobile or expedition.")
        self.mult_kinds = (MultKind("county", "Counties", False, edition.counties),)
        if self.inside:
            entities = {
                prefix: country.name
                for prefix, country in countries.entities.items()
                if not country.wae and prefix not in _NO_ENTITIES
            }
            self.mult_kinds += (
                MultKind("state", "States", False, edition.states),
                MultKind("province", "Provinces", False, edition.provinces),
                MultKind("country", "Countries", False, entities),
            )
        self._ignored_suffixes = ("M", "MOBILE", *edition.counties)
        self._bonus_stations = {
            station.call.upper(): station.value
            for station in edition.bonus_stations
            if station.only_in in (None, entry.year)
        }

    def exchange_error(self, exchange: dict[str, str]) -> str | None:
        ours = exchange.get("location")
        if ours == self.edition.state:
            return f"a station in {self.state_name} gives its county as location."
        if ours and ours not in self._locations and not self._county_line(ours):
            return (
                f"location cannot be {quoted(ours)}. Use a county, two counties with / between "
                "them, a state, a province or DX."
            )
        return super().exchange_error(exchange)

    def split(self, qso: Qso) -> Sequence[Qso]:
        """A county line, ours or theirs, makes a QSO for each county."""
        qsos = [qso]
        if ours := self._county_line(self.sent(qso)["location"]):
            qsos = [replace(qso, sent=qso.sent | {"location": county}) for county in ours]
        if theirs := self._county_line(qso.exchange.get("location", "")):
            qsos = [
                replace(part, exchange=qso.exchange | {"location": county})
                for part in qsos
                for county in theirs
            ]
        return qsos

    def station(self, call: str) -> str:
        """Return a call without /M or a county after it."""
        first, *suffixes = call.split("/")
        return "/".join((first, *(s for s in suffixes if s not in self._ignored_suffixes)))

    @property
    def dupe_key(self) -> DupeKey:
        return DupeKey(True, self._ignored_suffixes, "location", tuple(self.edition.counties))

    def likely_exchange(self, call: str, last: dict[str, str]) -> dict[str, str]:
        if counties := [part for part in call.split("/")[1:] if part in self.edition.counties]:
            return last | {"location": "/".join(counties)}
        country = self.countries.find(self.station(call), wae=False)
        abroad = country is not None and country.prefix not in _NO_ENTITIES
        return last or ({"location": "DX"} if abroad else {})

    def any_exchange(self) -> dict[str, str]:
        return self.entry.exchange | {"location": next(iter(self.edition.counties))}

    def credit(self, qso: Qso, group: ModeGroup) -> Assessment:
        if breach := self.missing(qso.exchange):
            return breach
        call, location = self.station(qso.call), qso.exchange["location"]
        found = self._mults(call, location)
        if isinstance(found, Breach):
            return found
        mults, doubts = found
        counties = self.edition.counties
        if not self.inside:
            if location not in counties:
                message = f"only stations in a county of {self.state_name} count for us"
                return Breach(Reason.NOT_ELIGIBLE, message)
            mults = mults[:1]
        ours = self.sent(qso)["location"]
        sites = tuple(site if site in counties else "" for site in (ours, location))
        feats = (f"from {ours}", *([f"worked {call}"] if call in self._bonus_stations else []))
        return Credit(
            qso.band,
            group,
            (call, qso.band, group, *sites),
            self.edition.points[group],
            mults,
            self.doubts(qso) + doubts,
            mults[0].value if mults else "",
            feats,
        )

    def qsos_from(self, tally: Tally) -> dict[str, int]:
        """Return the valid QSOs that we made from each county."""
        counts = {county: tally.feats[f"from {county}"] for county in self.edition.counties}
        return {county: count for county, count in counts.items() if count}

    def goals(self, tally: Tally) -> tuple[Goal, ...]:
        goals = []
        if self.entry.mobile and self.edition.mobile_bonus:
            value = self.edition.mobile_bonus
            for county, count in self.qsos_from(tally).items():
                short = self.edition.county_qsos - count
                step = f"{counted(short, 'more QSO')} from {county}" if short > 0 else ""
                label = f"Mobile in {self.edition.counties[county]}"
                goals.append(Goal(county, "bonus", label, value, 0 if step else value, step))
        for call, value in self._bonus_stations.items():
            step = "" if tally.feats[f"worked {call}"] else f"work {call}"
            goals.append(
                Goal(call, "bonus", f"A QSO with {call}", value, 0 if step else value, step)
            )
        return tuple(goals)

    def _county_line(self, location: str) -> list[str]:
        counties = location.split("/")
        on_line = len(counties) == len(self.edition.counties.keys() & counties) == 2
        return counties if on_line else []

    def _mults(
        self, call: str, location: str
    ) -> tuple[tuple[Mult, ...], tuple[Doubt, ...]] | Breach:
        edition = self.edition
        if location in edition.counties:
            return (shared_mult("county", location), self._region(edition.state)), ()
        country = self.countries.find(call, wae=False)
        abroad = country if country and country.prefix not in _NO_ENTITIES else None
        if abroad and location in ("DX", abroad.prefix):
            return (shared_mult("country", abroad.prefix),), ()
        if location == "DX":
            if country and (state := _ENTITY_STATES.get(country.prefix)):
                return (self._region(state),), ()
            return (), (Doubt("location", f"{call} names no DX country, so it is no multiplier."),)
        if location not in self._locations:
            if location.count("/") > 1:
                return Breach(Reason.EXCHANGE, "a county line has two counties at most")
            what = (
                "a line between two counties" if "/" in location else "a county, state or province"
            )
            return Breach(Reason.EXCHANGE, f"{quoted(location)} is not {what}")
        mults = (self._region(edition.counts_as.get(location, location)),)
        if location == edition.state:
            return mults, (Doubt("location", f"A station in {self.state_name} sends its county."),)
        return mults, ()

    def _region(self, code: str) -> Mult:
        return shared_mult("province" if code in self.edition.provinces else "state", code)
