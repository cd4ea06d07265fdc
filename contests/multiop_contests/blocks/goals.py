"""Bonuses and objectives, and how far a log has come with each."""

from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple

from multiop_contests.blocks.values import Natural, Positive
from multiop_contests.credit import Tally
from multiop_contests.entry import Entry, Power, Settings
from multiop_protocol import ModeGroup, MultiopError, Status
from multiop_protocol.bands import BANDS, SATELLITE, band_label
from multiop_protocol.score import Goal
from multiop_protocol.text import counted, listed, quoted

GOTA = "gota"
SATELLITE_FM = "satellite-fm"
SATELLITE_LINEAR = "satellite-linear"

_SATELLITE_FEATS = {
    "satellite": (SATELLITE_FM, SATELLITE_LINEAR),
    SATELLITE_FM: (SATELLITE_FM,),
    SATELLITE_LINEAR: (SATELLITE_LINEAR,),
}


class GoalRule(Settings, frozen=True):
    """A bonus or an objective."""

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


class BonusStation(Settings, frozen=True):
    call: str
    value: Natural
    only_in: int | None = None


class Offer(NamedTuple):
    """What of an edition its goals depend on."""

    bonuses: dict[str, GoalRule]
    objectives: dict[str, GoalRule]
    bands: tuple[str, ...]
    modes: tuple[ModeGroup, ...]
    letters: str


def station_goals(stations: Mapping[str, int], tally: Tally) -> Iterator[Goal]:
    for call, value in stations.items():
        step = "" if tally.feats[feat_worked(call)] else f"work {call}"
        yield Goal(call, "bonus", f"A QSO with {call}", value, 0 if step else value, step)


def feat_worked(call: str) -> str:
    return f"worked {call}"


class Goals:
    def __init__(self, entry: Entry, edition: Offer, transmitters: int, letter: str):
        self._entry, self._edition = entry, edition
        self._transmitters, self._letter = transmitters, letter
        self._check("bonuses", entry.bonuses, edition.bonuses)
        self._check("objectives", entry.objectives, edition.objectives)
        rules = edition.bonuses | edition.objectives
        self._ticks = {**entry.bonuses, **entry.objectives}
        self._ticks |= {rules[name].includes: 1 for name, tick in self._ticks.items() if tick}

    def progress(self, tally: Tally) -> tuple[Goal, ...]:
        tables: dict[Literal["bonus", "objective"], dict[str, GoalRule]] = {
            "bonus": self._edition.bonuses,
            "objective": self._edition.objectives,
        }
        goals = []
        for kind, table in tables.items():
            for name, rule in table.items():
                if not self._open_to_us(rule):
                    continue
                times, step = self._times(name, rule, tally)
                if times and kind == "bonus" and not tally.statuses[Status.OK]:
                    times, step = 0, "log one valid QSO"
                most = rule.most_by_letter.get(self._letter, rule.most)
                value = rule.value
                if rule.per_transmitter:
                    value, most = value * min(self._transmitters, most), 1
                earned = value * min(times, most)
                ticked = rule.earned_by == "captain"
                step = "" if times else step
                goals.append(Goal(name, kind, rule.label, value, earned, step, ticked, most))
        return tuple(goals)

    def _times(self, name: str, rule: GoalRule, tally: Tally) -> tuple[int, str]:
        """Return how often a goal is met, and what to do if it is not."""
        ticks = int(self._ticks.get(name, 0))
        match rule.earned_by:
            case "captain" if (short := rule.needs - tally.feats[GOTA]) > 0:
                return 0, f"{counted(short, 'more GOTA QSO')}"
            case "captain":
                return ticks, ""
            case "gota":
                return tally.feats[GOTA], "log a QSO at the GOTA station"
            case "qrp":
                return self._entry.power is Power.QRP, ""
            case "bands":
                return self._bands(rule, tally)
            case "modes":
                worked = {group for band, group in +tally.qsos if band != SATELLITE}
                others = [group.label for group in self._edition.modes if group not in worked]
                short = rule.needs - len(worked)
                if short == 1:
                    return 0, f"one QSO in {listed(others)}"
                return short <= 0, f"a QSO in {short} of {listed(others, 'and')}"
        # A satellite QSO is often not in the log at all, so the captain's word counts too.
        made = any(tally.feats[feat] for feat in _SATELLITE_FEATS[rule.earned_by])
        return bool(made or ticks), "log one, marked as satellite"

    def _bands(self, rule: GoalRule, tally: Tally) -> tuple[int, str]:
        qsos = tally.qsos_by_band()
        usual = (band for band in self._edition.bands if band in qsos or BANDS[band].low_khz > 1000)
        nearest = sorted(usual, key=lambda band: -qsos[band])[: rule.needs]
        lacking = {band: rule.qsos - qsos[band] for band in nearest if qsos[band] < rule.qsos}
        total = counted(sum(lacking.values()), "more QSO")
        if len(lacking) > 3:
            return 0, f"{total} on {len(lacking)} bands"
        return not lacking, f"{total} on {listed(map(band_label, lacking), 'and')}"

    def _open_to_us(self, rule: GoalRule) -> bool:
        return not rule.letters or self._letter in rule.letters

    def _check(self, table: str, ticks: Mapping[str, int], rules: dict[str, GoalRule]) -> None:
        for name, tick in ticks.items():
            rule = rules.get(name)
            if rule is None:
                choices = f"Use {listed(rules)}." if rules else "This edition has none."
                raise MultiopError(f"[{table}] cannot have {quoted(name)}. {choices}")
            if tick and not self._open_to_us(rule):
                raise MultiopError(
                    f"class {self._transmitters}{self._letter} cannot claim {name}, which is for "
                    f"the letter {listed(c for c in rule.letters if c in self._edition.letters)}."
                )
            if tick and rule.earned_by not in ("captain", *_SATELLITE_FEATS):
                raise MultiopError(f"{name} is worked out by Multiop. Remove it from [{table}].")
