"""What all contest families share. A family is a subclass that says what a QSO earns."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from datetime import datetime
from functools import cache
from typing import Generic, TypeVar

from multiop_contests.band_changes import Breach, NoLimit
from multiop_contests.bearings import Place, grid_centre
from multiop_contests.countries import Countries
from multiop_contests.credit import Assessment, Tally
from multiop_contests.edition import Edition
from multiop_contests.entry import Category, Entry
from multiop_protocol import (
    Doubt,
    ModeGroup,
    Mult,
    MultiopError,
    Qso,
    Reason,
    Score,
    Signal,
    Status,
)
from multiop_protocol.bands import BANDS, SATELLITE, band_label
from multiop_protocol.calls import looks_like_call
from multiop_protocol.modes import mode_family, mode_group
from multiop_protocol.score import BandScore, Counts, Goal
from multiop_protocol.station import DupeKey, ExchangeField, MultKind
from multiop_protocol.team import Hold
from multiop_protocol.text import listed, quoted

E = TypeVar("E", bound=Edition, covariant=True)

REPORT = ExchangeField("rst", "RST", optional=True, pattern="[1-5][1-9N][1-9N]?")

shared_mult = cache(Mult)
"""Makes a Mult once for all the QSOs that carry it."""


class Rules(ABC, Generic[E]):
    """An edition as it applies to one entry. Creating it checks that the entry is possible."""

    categories: tuple[Category, ...]
    """Those that may enter; the first is the default."""
    fields: tuple[ExchangeField, ...]
    mult_kinds: tuple[MultKind, ...] = ()
    limit = NoLimit()
    slot_per_mode = True
    satellites = False
    """Whether a satellite QSO can earn anything."""

    def __init__(self, entry: Entry, edition: E, countries: Countries, any_date: bool) -> None:
        self.entry = entry
        self.edition = edition
        self.countries = countries
        self.any_date = any_date or entry.practice
        self.start, self.end = edition.period.dates(entry.year)
        self.category = entry.category or self.categories[0]
        self.transmitters: int | None = 1 if self.category is Category.SINGLE_OP else None
        self._check_entry()

    @property
    def signals(self) -> tuple[Signal, ...]:
        """The signals that a position can take."""
        return self.limit.signals

    @property
    def dupe_key(self) -> DupeKey:
        return DupeKey(self.slot_per_mode)

    @property
    def home_place(self) -> Place | None:
        if self.entry.grid:
            return grid_centre(self.entry.grid)
        country = self.countries.find(self.entry.call)
        return (country.latitude, country.longitude) if country else None

    def signal(self, wanted: Signal | None) -> Signal | None:
        """Return this entry's name for a signal: tx2 in a Multi-One entry means mult."""
        if wanted in self.signals:
            return wanted
        timed = self.limit.signals
        return timed[wanted.number if wanted else 0] if timed else None

    def slot(self, band: str, group: ModeGroup, signal: Signal | None = None) -> str:
        if signal is Signal.GOTA:
            return "the GOTA station"
        if band == SATELLITE:
            return "the satellite station"
        return f"{band_label(band)} {group.label}" if self.slot_per_mode else band_label(band)

    def transmitters_counted(self, holds: Sequence[Hold]) -> int:
        """Return how many of the entry's transmitters these claims use up."""
        return len({self.interlock(hold.position) for hold in holds})

    def interlock(self, position: str) -> tuple[str, ...]:
        """Return the positions that hardware keeps from transmitting together with this one."""
        return next((g for g in self.entry.interlocked if position in g), (position,))

    def forbidden(self, band: str, mode: str) -> Breach | None:
        """Say why nothing on this band or in this mode can count."""
        if band not in self.edition.bands:
            if not band:
                return Breach(Reason.BAND, "the frequency is outside the amateur bands")
            return Breach(Reason.BAND, f"{band_label(band)} is not a band of this contest")
        group = mode_group(mode)
        if group is None:
            return Breach(Reason.MODE, f"{quoted(mode)} is not a known mode")
        if group not in self.edition.modes or mode_family(mode) in self.edition.banned_modes:
            return Breach(Reason.MODE, f"{mode} is not allowed in this contest")
        return None

    def split(self, qso: Qso) -> Sequence[Qso]:
        """Return the QSOs that one logged QSO counts as."""
        return (qso,)

    def assess(self, qso: Qso) -> Assessment:
        """Judge all that can be judged without looking at other QSOs."""
        if qso.excluded:
            return Breach(Reason.X_QSO, "it is marked as an X-QSO")
        if not (self.any_date or self.start <= qso.time < self.end):
            period = f"{self.start:%Y-%m-%d %H:%M} to {self.end:%Y-%m-%d %H:%M} UTC"
            return Breach(Reason.OUTSIDE_PERIOD, f"it is outside the contest period, {period}")
        if breach := self.forbidden(qso.band, qso.mode):
            return breach
        group = mode_group(qso.mode)
        assert group is not None
        if qso.satellite and not self.satellites:
            return Breach(Reason.NOT_ELIGIBLE, "satellite QSOs do not count in this contest")
        return self.credit(qso, group)

    def doubts(self, qso: Qso) -> tuple[Doubt, ...]:
        """Return the warnings that apply in every contest."""
        doubts: tuple[Doubt, ...] = ()
        if qso.call == self.entry.call:
            doubts += (Doubt("own-call", f"{qso.call} is our own call."),)
        elif not looks_like_call(qso.call):
            doubts += (Doubt("call", f"{quoted(qso.call)} does not look like a call sign."),)
        for khz in self.edition.calling_khz:
            if qso.freq_khz and abs(qso.freq_khz - khz) < 2:
                message = f"{khz / 1000:g} MHz is a national calling frequency; move off it."
                doubts += (Doubt("calling-frequency", message),)
        return doubts

    def edit_doubts(self, old: Qso, new: Qso, now: datetime) -> tuple[Doubt, ...]:
        """Return the warnings that go with making an edit at this moment."""
        return ()

    def missing(self, exchange: dict[str, str]) -> Breach | None:
        for field in self.fields:
            if not field.optional and field.name not in exchange:
                return Breach(Reason.EXCHANGE, f"the {field.name} is missing")
        return None

    def station(self, call: str) -> str:
        """Return the call by which a station is told from all others."""
        return call

    def likely_exchange(self, call: str, last: dict[str, str]) -> dict[str, str]:
        """Return what a station will probably send, given what it sent last, if anything."""
        return last

    def any_exchange(self) -> dict[str, str]:
        """Return some exchange that is valid."""
        return self.entry.exchange

    def sent(self, qso: Qso) -> dict[str, str]:
        return self.entry.exchange | qso.sent

    def exchange_error(self, exchange: dict[str, str]) -> str | None:
        """Say what is wrong with an exchange that we would send."""
        names = [field.name for field in self.fields]
        for name in exchange.keys() - names:
            return f"[exchange] cannot have {quoted(name)} in this contest. Use {listed(names)}."
        for field in self.fields:
            if not field.optional and field.name not in exchange:
                return f"[exchange] needs our {field.name}."
        return None

    @abstractmethod
    def credit(self, qso: Qso, group: ModeGroup) -> Assessment:
        """Assess a QSO whose time, band and mode are in order."""

    def goals(self, tally: Tally) -> tuple[Goal, ...]:
        return ()

    def multipliers(self, tally: Tally, goals: Sequence[Goal]) -> int:
        return tally.mults.total()

    @property
    def power_factor(self) -> int:
        return self.edition.power.get(self.entry.power, 1)

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader of the score should know about it."""
        entry, edition = self.entry, self.edition
        notes = [edition.estimate] if edition.estimate else []
        if edition.year != entry.year and not notes:
            notes.append(f"There is no {entry.year} edition, so the rules of {edition.year} apply.")
        if self.category is Category.CHECKLOG:
            notes.append("A checklog has no score.")
        return tuple(notes)

    def score(self, tally: Tally, penalty: int = 0) -> Score:
        goals = self.goals(tally)
        points = max(0, tally.points.total() - penalty)
        multipliers = self.multipliers(tally, goals)
        bonus = sum(goal.earned for goal in goals if goal.kind == "bonus")
        total = points * self.power_factor * multipliers + bonus
        bands = self._band_scores(tally)
        return Score(
            contest=self.entry.contest,
            year=self.entry.year,
            call=self.entry.call,
            score=0 if self.category is Category.CHECKLOG else total,
            points=points,
            power_factor=self.power_factor,
            multipliers=multipliers,
            bonus=bonus,
            counts=Counts(*(tally.statuses[Status(name)] for name in Counts.__struct_fields__)),
            mults={k.kind: sum(band.mults[k.kind] for band in bands) for k in self.mult_kinds},
            bands=bands,
            goals=goals,
            estimate=bool(self.edition.estimate),
            notes=self.notes,
        )

    def _band_scores(self, tally: Tally) -> tuple[BandScore, ...]:
        qsos = tally.qsos_by_band()
        return tuple(
            BandScore(
                band,
                qsos[band],
                tally.dupes[band],
                tally.points[band],
                {group.value: tally.qsos[band, group] for group in self.edition.modes},
                {kind.kind: tally.mults[kind.kind, band] for kind in self.mult_kinds},
            )
            for band in (*BANDS, SATELLITE)
            if band in qsos
        )

    def _check_entry(self) -> None:
        entry, edition = self.entry, self.edition
        if self.category not in self.categories:
            choices = listed(self.categories)
            raise MultiopError(f'category cannot be "{self.category}" here. Use {choices}.')
        if edition.power and entry.power not in edition.power:
            raise MultiopError(
                f"{edition.name} does not allow {entry.power} power. Use {listed(edition.power)}."
            )
        if error := self.exchange_error(entry.exchange):
            raise MultiopError(error)


AnyRules = Rules[Edition]
