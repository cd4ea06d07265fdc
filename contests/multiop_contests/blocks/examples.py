"""The worked examples that a contest file ends with."""

from typing import Any

from multiop_contests.entry import Settings


class Example(Settings, frozen=True):
    entry: dict[str, Any]
    """Settings of entry.toml, without the contest and the year."""
    qsos: tuple[tuple[str, int | str], ...]
    """Each QSO in words, with its points, or why it has none."""
    score: int
