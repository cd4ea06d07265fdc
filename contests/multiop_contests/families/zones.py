"""CQ WW DX: points by distance, with zones and countries as multipliers on each band."""

from datetime import datetime

from multiop_contests.band_changes import Breach, ChangesPerHour, TenMinuteRule
from multiop_contests.countries import Countries, Country, is_at_sea
from multiop_contests.credit import Assessment, Credit
from multiop_contests.edition import ZonesEdition
from multiop_contests.entry import Category, Entry
from multiop_contests.rules import REPORT, Rules, shared_mult
from multiop_protocol import Doubt, ModeGroup, Mult, MultiopError, Qso, Reason
from multiop_protocol.bands import band_label
from multiop_protocol.station import ExchangeField, MultKind
from multiop_protocol.text import listed, quoted

_ZONES = {str(zone): f"Zone {zone}" for zone in range(1, 41)}

# The ITU's Region 1 is Europe, Africa and these parts of Asia.
_REGION_1_IN_ASIA = (
    """4J 4L 4X 5B 7O 9K A4 A6 A7 A9 E4 EK EX EY EZ HZ JT JY OD TA UA9 UK UN YI YK ZC4"""
)


class ZonesAndCountries(Rules[ZonesEdition]):
    categories = (
        Category.MULTI_ONE,
        Category.MULTI_TWO,
        Category.MULTI_MULTI,
        Category.MULTI_DISTRIBUTED,
        Category.SINGLE_OP,
        Category.CHECKLOG,
    )
    fields = (REPORT, ExchangeField("zone", "Zone", pattern="0?[1-9]|[1-3][0-9]|40", strict=True))
    slot_per_mode = False

    def __init__(self, entry: Entry, edition: ZonesEdition, countries: Countries, any_date: bool):
        super().__init__(entry, edition, countries, any_date)
        self.home = countries.find(entry.call)
        if self.home is None and not is_at_sea(entry.call):
            raise MultiopError(f"call {quoted(entry.call)} is in no country of the country file.")
        if entry.band and self.category is not Category.SINGLE_OP:
            raise MultiopError("only a single-op entry can be for one band. Remove band.")
        if entry.band and entry.band not in edition.bands:
            raise MultiopError(f'band cannot be "{entry.band}". Use {listed(edition.bands)}.')
        if self.category is Category.MULTI_ONE:
            self.limit = TenMinuteRule(edition.timer_minutes)
        elif self.category is Category.MULTI_TWO:
            self.limit = ChangesPerHour(edition.changes_per_hour)
        names = {prefix: country.name for prefix, country in countries.entities.items()}
        self.mult_kinds = (
            MultKind("zone", "Zones", True, _ZONES),
            MultKind("country", "Countries", True, names),
        )
        self._closed = edition.closed_in_region_1 if _in_region_1(self.home) else ()

    def exchange_error(self, exchange: dict[str, str]) -> str | None:
        if "zone" in exchange and exchange["zone"].lstrip("0") not in _ZONES:
            return f"zone cannot be {quoted(exchange['zone'])}. CQ zones run from 1 to 40."
        return super().exchange_error(exchange)

    def credit(self, qso: Qso, group: ModeGroup) -> Assessment:
        if breach := self.missing(qso.exchange):
            return breach
        zone = qso.exchange["zone"].lstrip("0")
        if zone not in _ZONES:
            return Breach(Reason.EXCHANGE, f"there is no zone {quoted(qso.exchange['zone'])}")
        country = self.countries.find(qso.call)
        mults: tuple[Mult, ...] = (shared_mult("zone", zone, qso.band),)
        if country:
            mults += (shared_mult("country", country.prefix, qso.band),)
        points = self._points(qso.call, country)
        warnings = self.doubts(qso) + self._doubts(qso, country, int(zone))
        if self.entry.band and qso.band != self.entry.band:
            points, mults = 0, ()
            message = f"It is kept, but this entry scores only on {band_label(self.entry.band)}."
            warnings += (Doubt("other-band", message),)
        place = country.prefix if country else ""
        return Credit(qso.band, group, (qso.call, qso.band), points, mults, warnings, place)

    def likely_exchange(self, call: str, last: dict[str, str]) -> dict[str, str]:
        country = self.countries.find(call)
        return last or ({"zone": str(country.zone)} if country else {})

    def edit_doubts(self, old: Qso, new: Qso, now: datetime) -> tuple[Doubt, ...]:
        doubts: tuple[Doubt, ...] = ()
        if new.time != old.time:
            doubts += (Doubt("time-edited", "Changing a QSO's time can disqualify the entry."),)
        if now >= self.end and not self.any_date and new.finding == old.finding:
            doubts += (Doubt("late-edit", "Editing after the contest can disqualify the entry."),)
        return doubts

    def _points(self, call: str, country: Country | None) -> int:
        points = self.edition.points
        if country is None:
            return points.maritime if is_at_sea(call) else 0
        if self.home is None or country.continent != self.home.continent:
            return points.other_continent
        if country.prefix == self.home.prefix:
            return points.same_country
        return points.north_america if country.continent == "NA" else points.same_continent

    def _doubts(self, qso: Qso, country: Country | None, zone: int) -> tuple[Doubt, ...]:
        doubts: tuple[Doubt, ...] = ()
        if country is None and not is_at_sea(qso.call):
            doubts += (Doubt("prefix", f"The country file does not know {qso.call}'s prefix."),)
        elif country and country.zone != zone:
            message = f"The country file has {qso.call} in zone {country.zone}, not {zone}."
            doubts += (Doubt("zone", message),)
        for low, high in self._closed:
            # A logger with no radio attached writes the band's lower edge.
            if qso.freq_khz and low < qso.freq_khz < high:
                message = f"ITU Region 1 may not transmit between {low:,.0f} and {high:,.0f} kHz."
                doubts += (Doubt("region-1", message),)
        return doubts


def _in_region_1(country: Country | None) -> bool:
    return country is not None and (
        country.continent in ("EU", "AF") or country.prefix in _REGION_1_IN_ASIA.split()
    )
