"""The earlier states of a backup: what they are called, and which are worth their room."""

import re
import shutil
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

LATEST, HOURS, DAYS = 6, 24, 7
MOST_BYTES = 500_000_000
FEWEST = 2

_NAME = re.compile(r"(\d+)-until-(\d{8})-(\d\d)\d{4}")


class Generation(NamedTuple):
    number: int
    """It gives the order, which the time may not: a Pi's clock can be set back."""
    day: str
    hour: str
    path: Path


def generations_in(folder: Path) -> list[Generation]:
    """Return them oldest first. Whatever else is in the folder is not ours."""
    named = ((_NAME.fullmatch(path.name), path) for path in folder.glob("*"))
    return sorted(Generation(int(m[1]), m[2], m[2] + m[3], path) for m, path in named if m)


def next_generation(folder: Path, now: datetime) -> Path:
    number = max((generation.number for generation in generations_in(folder)), default=0) + 1
    return folder / f"{number:04}-until-{now:%Y%m%d-%H%M%S}"


def thin_out(folder: Path, room_needed: int) -> None:
    """Keep the latest, and the first of each recent hour and day, as far as there is room."""
    generations = generations_in(folder)
    wanted = _worth_keeping(generations)
    sizes = {generation: _size(generation.path) for generation in generations}
    for generation in sorted(generations, key=wanted.__contains__)[:-FEWEST]:
        cramped = sum(sizes.values()) > MOST_BYTES or shutil.disk_usage(folder).free < room_needed
        if cramped or generation not in wanted:
            shutil.rmtree(generation.path)
            del sizes[generation]


def _worth_keeping(generations: Sequence[Generation]) -> set[Generation]:
    hourly = {generation.hour: generation for generation in reversed(generations)}
    daily = {generation.day: generation for generation in reversed(generations)}
    return {
        *generations[-LATEST:],
        *sorted(hourly.values())[-HOURS:],
        *sorted(daily.values())[-DAYS:],
    }


def _size(folder: Path) -> int:
    return sum(path.stat().st_size for path in folder.rglob("*"))
