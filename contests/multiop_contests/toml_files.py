"""Reading TOML that a person wrote, with messages that name the setting at fault."""

import re
import tomllib
from collections.abc import Mapping
from difflib import get_close_matches
from enum import Enum
from pathlib import Path
from typing import Any, TypeVar

import msgspec
from msgspec import inspect

from multiop_contests.files.text import read_text
from multiop_protocol import MultiopError
from multiop_protocol.text import listed, one_line, quoted

T = TypeVar("T")

_PLAIN_TYPES = {
    "`int`": "a whole number",
    "`float`": "a number",
    "`str`": "text in quotes",
    "`bool`": "true or false",
    "`array`": "a list in [brackets]",
    "`object`": "a table",
    "`date`": "a date",
}


def read_toml(path: Path) -> dict[str, Any]:
    text = read_text(path)
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise MultiopError(f"{path} is nested too deeply.") from None
    except ValueError as error:
        found = re.search(r"line (\d+)", str(error))
        line = quoted(text.split("\n")[int(found[1]) - 1]) if found else "the last line"
        raise MultiopError(
            f'{path}: {error}. Look at {line}; a setting is written as name = "text".'
        ) from None


def convert(settings: Mapping[str, Any], kind: type[T]) -> T:
    """Return the settings as a struct, or raise an error that says which one to change."""
    try:
        return msgspec.convert(settings, kind, strict=False)
    except msgspec.ValidationError as error:
        raise MultiopError(_explain(one_line(str(error)), kind)) from None


def _explain(problem: str, kind: type) -> str:
    problem, _, path = problem.partition(" - at ")
    path = path.removeprefix("`key` in ").strip("`$.")
    expected = _type_at(inspect.type_info(kind), path)
    where = re.sub(r"\[.*?\]", "", path)
    inside = f" in {where}" if where else ""
    if found := re.match(r"Object contains unknown field `(.*)`", problem):
        known = [field.encode_name for field in getattr(expected, "fields", ())]
        close = get_close_matches(found[1].lower(), known, 1)
        advice = (
            f"Did you mean {close[0]}?" if close else f"The settings are {listed(known, 'and')}."
        )
        return f"{quoted(found[1])}{inside} is not a setting. {advice}"
    if found := re.match(r"Object missing required field `(.*)`", problem):
        return f"the setting {found[1]}{inside} is missing."
    if found := re.match(r"Invalid (?:enum )?value '?(.*?)'?$", problem):
        choices = _choices(expected)
        return f"{where} cannot be {quoted(found[1])}." + (f" Use {choices}." if choices else "")
    problem = problem.replace(" | null", "").replace("`bool | int`", "true, false or a number")
    for name, words in _PLAIN_TYPES.items():
        problem = problem.replace(name, words)
    problem = problem[:1].lower() + problem[1:]
    return f"{where}: {problem}." if where else f"{problem}."


def _type_at(found: inspect.Type, path: str) -> inspect.Type:
    for step in re.findall(r"\w+(?![^\[]*\])|\[", path):
        if isinstance(found, inspect.StructType):
            found = next((f.type for f in found.fields if f.encode_name == step), found)
        else:
            found = getattr(found, "value_type", None) or getattr(found, "item_type", found)
    return found


def _choices(expected: inspect.Type) -> str:
    if isinstance(expected, inspect.UnionType):
        return _choices(expected.types[0])
    if isinstance(expected, inspect.DictType):
        return _choices(expected.key_type)
    if isinstance(expected, inspect.EnumType) and issubclass(expected.cls, Enum):
        return listed(member.value for member in expected.cls)
    return listed(map(str, expected.values)) if isinstance(expected, inspect.LiteralType) else ""
