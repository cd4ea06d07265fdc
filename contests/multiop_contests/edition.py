"""What an edition file may say: a contest's dates, bands, points, bonuses and lists."""

import calendar
from datetime import UTC, datetime, timedelta
from enum import StrEnum
from typing import Annotated, Literal

from msgspec import Meta, field
from msgspec.structs import force_setattr

from multiop_contests.entry import Power, Settings
from multiop_protocol import Finding, ModeGroup
from multiop_protocol.bands import BANDS, band_named
from multiop_protocol.text import listed, quoted

Natural = Annotated[int, Meta(ge=0, le=1_000_000)]
Positive = Annotated[int, Meta(ge=1, le=1_000_000)]
Names = dict[str, str]
"""Codes with their names."""

_QUESTIONS = {
    "zone": "Our CQ zone",
    "class": "Our class",
    "section": "Our ARRL or RAC section, such as NM",
    "name": "The name that we send",
    "location": "Our county's code; from outside, our state, province or DX",
}


class Weekend(StrEnum):
    FIRST = "first"
    SECOND = "second"
    THIRD = "third"
    FOURTH = "fourth"
    LAST_FULL = "last-full"


class Period(Settings, frozen=True):
    """When the contest runs, as a rule that holds in any year. Weekends count by their Saturday."""

    month: Annotated[int, Meta(ge=1, le=12)]
    weekend: Weekend
    start_hour: Annotated[int, Meta(ge=-24, le=47)]
    """UTC, counted from the start of Saturday: 24 and up is Sunday."""
    hours: Annotated[int, Meta(ge=1, le=744)]

    def dates(self, year: int) -> tuple[datetime, datetime]:
        weeks = [week for week in calendar.monthcalendar(year, self.month) if week[5]]
        if self.weekend is Weekend.LAST_FULL:
            saturday = [week[5] for week in weeks if week[6]][-1]
        else:
            saturday = weeks[list(Weekend).index(self.weekend)][5]
        start = datetime(year, self.month, saturday, tzinfo=UTC) + timedelta(hours=self.start_hour)
        return start, start + timedelta(hours=self.hours)


class Penalty(Settings, frozen=True):
    """What a removed QSO costs besides: `times` its points, `plus` so many more."""

    times: Natural = 0
    plus: Natural = 0


class Cabrillo(Settings, frozen=True):
    contest: str
    also_called: tuple[str, ...] = ()
    modes: dict[str, str] = {}
    """The code for a mode ("RTTY") or a group ("digital"), where it is not CW, PH or DG."""
    header: tuple[str, ...] = ()
    fixed_header: bool = False
    """Whether every tag of the header is written even if empty, and no other."""
    space_after_end: bool = False


class Edition(Settings, frozen=True, kw_only=True, tag_field="family"):
    contest: Annotated[str, Meta(pattern=r"^[a-z0-9][a-z0-9-]{0,31}$")]
    year: int
    name: str
    period: Period
    cabrillo: Cabrillo
    bands: tuple[str, ...] = tuple(BANDS)
    banned_bands: tuple[str, ...] = ()
    modes: tuple[ModeGroup, ...] = tuple(ModeGroup)
    banned_modes: tuple[str, ...] = ()
    calling_khz: tuple[float, ...] = ()
    power: dict[Power, Positive] = {}
    """The factor of each power class that may enter. Left out, all may, at a factor of 1."""
    own_operators: bool = True
    """Whether a QSO with one of the entry's own operators counts."""
    penalties: dict[Finding, Penalty] = {}
    club_minimum: Positive = 1
    deadline_hours: Annotated[int, Meta(ge=0, le=10_000)] | None = None
    deadline: Annotated[str, Meta(pattern=r"^\d\d-\d\d \d\d:\d\d$")] | None = None
    """As "MM-DD HH:MM", in the contest's year."""
    estimate: str = ""

    def __post_init__(self) -> None:
        for band in (*self.bands, *self.banned_bands):
            if not band_named(band):
                raise ValueError(f'{quoted(band)} is not a band such as "20m" or "70cm"')
        allowed = set(map(band_named, self.bands)) - set(map(band_named, self.banned_bands))
        force_setattr(self, "bands", tuple(band for band in BANDS if band in allowed))
        force_setattr(self, "banned_modes", tuple(mode.upper() for mode in self.banned_modes))
        if not (self.bands and self.modes):
            raise ValueError("a contest needs at least one band and one mode")
        self.log_deadline(2001)

    @property
    def columns(self) -> tuple[str, ...]:
        """The parts of the exchange, in the order of a Cabrillo line."""
        raise NotImplementedError

    def questions(self) -> dict[str, str]:
        """Return how to ask for each part of our own exchange."""
        return {name: _QUESTIONS[name] for name in self.columns if name != "rst"}

    def log_deadline(self, year: int) -> datetime | None:
        if self.deadline:
            try:
                return datetime.fromisoformat(f"{year}-{self.deadline}Z")
            except ValueError:
                raise ValueError(f"deadline {quoted(self.deadline)} is not a date") from None
        if self.deadline_hours is None:
            return None
        return self.period.dates(year)[1] + timedelta(hours=self.deadline_hours)


class DistancePoints(Settings, frozen=True):
    other_continent: Natural
    same_continent: Natural
    north_america: Natural
    same_country: Natural
    maritime: Natural


class ZonesEdition(Edition, frozen=True, kw_only=True, tag="zones-and-countries"):
    points: DistancePoints
    timer_minutes: Positive
    changes_per_hour: Positive
    closed_in_region_1: tuple[tuple[float, float], ...] = ()

    @property
    def columns(self) -> tuple[str, ...]:
        return "rst", "zone"


class ModePointsEdition(Edition, frozen=True, kw_only=True):
    points: dict[ModeGroup, Natural]

    def __post_init__(self) -> None:
        super().__post_init__()
        for group in self.modes:
            if group not in self.points:
                raise ValueError(f"points has no value for {group}; give one, or list the modes")


class GoalRule(Settings, frozen=True):
    """A bonus or an objective of a field day."""

    label: str
    value: Natural
    earned_by: Literal[
        "captain", "qrp", "bands", "modes", "satellite", "satellite-fm", "satellite-linear", "gota"
    ] = "captain"
    needs: Natural = 0
    """How many bands or mode groups it takes; for a captain's tick, how many GOTA QSOs."""
    qsos: Positive = 1
    """How many QSOs make a band count."""
    most: Positive = 1
    most_by_letter: dict[str, Positive] = {}
    per_transmitter: bool = False
    letters: str = ""
    """The class letters that may claim it; "" for all."""
    includes: str = ""
    """Another goal that this one earns too."""
    soapbox: str = ""
    keywords: tuple[str, ...] = ()
    """Words that, in a SOAPBOX line with its value, claim it."""


class FieldDayEdition(ModePointsEdition, frozen=True, kw_only=True, tag="field-day"):
    letters: Names
    sections: Names
    other_locations: Names = {}
    multipliers: Literal["band-modes", "objectives", "none"] = "none"
    satellites: Literal["none", "goal-only", "own-band"] = "none"
    bonuses: dict[str, GoalRule] = {}
    objectives: dict[str, GoalRule] = {}
    free_stations: str = ""
    """The class letters that may add a GOTA station and one VHF station to their number."""
    no_high_power: str = ""
    """The class letters that are held to low power."""
    qrp_off_mains_only: bool = False
    mains_letters: str = ""
    hours_if_set_up_early: Natural = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.letters or any(
            len(letter) != 1 or not letter.isupper() for letter in self.letters
        ):
            raise ValueError("letters needs single capital letters, each with its name")

    @property
    def columns(self) -> tuple[str, ...]:
        return "class", "section"

    def questions(self) -> dict[str, str]:
        letters = listed(f"{letter} ({name.lower()})" for letter, name in self.letters.items())
        return super().questions() | {
            "class": f"Our class: the number of transmitters, then {letters}"
        }


class BonusStation(Settings, frozen=True):
    call: str
    value: Natural
    only_in: int | None = None


class PartyEdition(ModePointsEdition, frozen=True, kw_only=True, tag="qso-party"):
    exchange: tuple[Literal["rst", "name", "location"], ...]
    state: str
    counties: Names
    states: Names
    provinces: Names
    counts_as: dict[str, str] = field(default_factory=lambda: {"DC": "MD"})
    multi_op_outside: bool = True
    mobile_bonus: Natural = 0
    county_qsos: Positive = 1
    """How many valid QSOs activate a county."""
    expedition_qsos: Natural = 0
    bonus_stations: tuple[BonusStation, ...] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.exchange[-1:] != ("location",):
            raise ValueError('exchange must end with "location"')
        if self.state not in self.states | self.provinces:
            raise ValueError(f'state {quoted(self.state)} is not a code such as "NM"')
        if not self.counties:
            raise ValueError("counties is empty")
        for code in self.counties:
            if not code.isalnum() or code in self.states | self.provinces or code == "DX":
                raise ValueError(f"{quoted(code)} cannot be a county: it must be a code of its own")

    @property
    def columns(self) -> tuple[str, ...]:
        return self.exchange
