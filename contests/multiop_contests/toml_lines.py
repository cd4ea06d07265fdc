"""Finding the line of a TOML file on which a setting is written."""

import re
import tomllib
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from multiop_contests.files.text import read_text
from multiop_contests.toml_files import Steps

_LONGEST_VALUE = 200
"""In lines. It bounds the search in a huge file."""


def at_its_line(path: Path, message: str, *candidates: Steps) -> str:
    """Return a message about a setting, led by its file and, if the file has it, its line.

    Of the candidates, the one that the file follows furthest is taken. If the message quotes a
    key or a value that lies below it, that is the place.
    """
    text = read_text(path)
    table = tomllib.loads(text)
    steps, value = max((_follow(table, each) for each in candidates), key=lambda f: len(f[0]))
    if word := re.search(r'"(.+?)"', message):
        steps += next(_places(value, word[1].lower()), ())
    if not steps:
        return f"{path}: {message}"
    lines = text.split("\n")

    def is_written_by(count: int) -> bool:
        return _follow(_beginning(lines, count) or table, steps)[0] == steps

    # The first line may be a comment, which leaves an empty table.
    first = next(n for n, line in enumerate(lines, 1) if line.strip()[:1] not in ("", "#"))
    return (
        f"{path}, line {bisect_left(range(len(lines)), True, first, key=is_written_by)}: {message}"
    )


def _follow(value: Any, steps: Steps) -> tuple[Steps, Any]:
    """Return as many of the steps as can be taken, and what they lead to."""
    for count, step in enumerate(steps):
        if step not in _keys(value):
            return steps[:count], value
        value = value[step]
    return steps, value


def _keys(value: object) -> list[str | int]:
    if isinstance(value, dict):
        return list(value)
    return list(range(len(value))) if isinstance(value, list) else []


def _places(value: Any, word: str) -> Iterator[Steps]:
    for key in _keys(value):
        if word in (str(key).lower(), str(value[key]).lower()):
            yield (key,)
        yield from ((key, *rest) for rest in _places(value[key], word))


def _beginning(lines: list[str], count: int) -> dict[str, Any] | None:
    """Parse the first lines, and as many more as finish the value that they end in."""
    for end in range(count, count + _LONGEST_VALUE):
        for closing in ("", "\n]"):
            with suppress(tomllib.TOMLDecodeError):
                return tomllib.loads("\n".join(lines[:end]) + closing)
    return None
