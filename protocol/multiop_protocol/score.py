"""The score and how it is made up. Every field is always present in the JSON."""

from typing import Literal

from msgspec import Struct


class Counts(Struct, frozen=True):
    ok: int = 0
    dupe: int = 0
    violation: int = 0
    invalid: int = 0
    excluded: int = 0


class BandScore(Struct, frozen=True):
    band: str
    qsos: int
    dupes: int
    points: int
    modes: dict[str, int]
    mults: dict[str, int]


class Goal(Struct, frozen=True):
    """A bonus, which adds points, or an objective, which adds to the multiplier."""

    id: str
    kind: Literal["bonus", "objective"]
    label: str
    value: int
    earned: int
    step: str = ""
    """What to log next to earn it, if the log can."""
    by_captain: bool = False
    """True when the log cannot show it, so that the captain ticks it."""
    most: int = 1
    """How many times it can be ticked."""


class Score(Struct, frozen=True, kw_only=True, tag_field="type", tag="score"):
    """score = points x power_factor x multipliers + bonus, except that a checklog scores 0."""

    contest: str
    year: int
    call: str
    score: int
    points: int
    power_factor: int
    multipliers: int
    bonus: int
    counts: Counts
    mults: dict[str, int]
    bands: tuple[BandScore, ...]
    goals: tuple[Goal, ...]
    estimate: bool
    notes: tuple[str, ...]
