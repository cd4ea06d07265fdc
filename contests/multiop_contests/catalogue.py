"""Finding the edition for a contest and a year, among the bundled ones and the station's own."""

import re
from collections.abc import Iterator
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any

from multiop_contests.edition import Edition, FieldDayEdition, PartyEdition, ZonesEdition
from multiop_contests.toml_files import convert, read_toml
from multiop_protocol import MultiopError
from multiop_protocol.text import listed, quoted

_HERE = Path(__file__).parent
_FAMILIES: dict[str, type[Edition]] = {
    str(kind.__struct_config__.tag): kind for kind in (ZonesEdition, FieldDayEdition, PartyEdition)
}
_LISTS = ("sections", "counties", "states", "provinces")
_REMOVED = "removed"

Table = dict[str, Any]


class Catalogue:
    """The bundled editions, with those in a station's `contests` folder added or laid over them."""

    def __init__(self, station: Path | None = None) -> None:
        self._tables = dict(_bundled())
        own = sorted((station / "contests").glob("*.toml")) if station else []
        self._tables.update(_resolve(own, self._tables))
        self.editions = sorted(
            (edition for _, edition in self._tables.values()), key=lambda e: (e.contest, e.year)
        )

    @property
    def contests(self) -> list[str]:
        return list(dict.fromkeys(edition.contest for edition in self.editions))

    def identify(self, name: str) -> str | None:
        """Return the id of the contest that a logger's name for it means."""
        return next((e.contest for e in self.editions if is_called(e, name)), None)

    def next_year(self, contest: str, now: datetime) -> int:
        """Return the year of the running that is under way or comes next."""
        return now.year + (self.edition(contest, now.year).period.dates(now.year)[1] < now)

    def edition(self, contest: str, year: int) -> Edition:
        """Return that year's edition, else the latest earlier one, else the oldest."""
        editions = [edition for edition in self.editions if edition.contest == contest]
        if not editions:
            raise MultiopError(f"contest cannot be {quoted(contest)}. Use {listed(self.contests)}.")
        return next((e for e in reversed(editions) if e.year <= year), editions[0])


def is_called(edition: Edition, name: str) -> bool:
    names = edition.contest, edition.name, edition.cabrillo.contest, *edition.cabrillo.also_called
    return _bare(name) in map(_bare, names)


def make_edition(table: Table) -> Edition:
    family = _FAMILIES.get(str(table.get("family")))
    if family is None:
        raise MultiopError(f"set family to {listed(_FAMILIES)}, or name an edition in based_on.")
    if family is PartyEdition:
        table = {"states": "states", "provinces": "provinces"} | table
    return convert(table | {name: _names(table[name]) for name in _LISTS if name in table}, family)


@cache
def _bundled() -> dict[str, tuple[Table, Edition]]:
    return dict(_resolve(sorted((_HERE / "editions").glob("*.toml")), {}))


def _resolve(
    paths: list[Path], known: dict[str, tuple[Table, Edition]]
) -> Iterator[tuple[str, tuple[Table, Edition]]]:
    """Read edition files. One that names an existing edition needs only what it changes."""
    known = dict(known)
    waiting = {path: read_toml(path) for path in paths}
    while waiting:
        unread = {_name(table) for table in waiting.values()}
        ready = (p for p, t in waiting.items() if t.get("based_on") not in [*unread - {_name(t)}])
        path = next(ready, next(iter(waiting)))
        table = waiting.pop(path)
        name = _name(table)
        base = str(table.pop("based_on", name))
        try:
            if base != name and base not in known:
                raise MultiopError(f"based_on cannot be {quoted(base)}. Use {listed(known)}.")
            table = _merged(known[base][0] if base in known else {}, table)
            known[name] = table, make_edition(table)
        except MultiopError as error:
            raise MultiopError(f"{path}: {error}") from None
        yield name, known[name]


def _name(table: Table) -> str:
    return f"{table.get('contest')}-{table.get('year')}"


def _merged(base: Table, changes: Table) -> Table:
    merged = dict(base)
    for key, value in changes.items():
        if value == _REMOVED:
            merged.pop(key, None)
        elif isinstance(value, dict) and isinstance(base.get(key), dict) and key not in _LISTS:
            merged[key] = _merged(base[key], value)
        else:
            merged[key] = value
    return merged


def _names(given: object) -> object:
    """Turn a table of codes, a bundled list's name, or an array of either, into one table."""
    if isinstance(given, dict):
        return {code.upper(): name for code, name in given.items()}
    if isinstance(given, str):
        lists = {path.stem: path for path in sorted((_HERE / "lists").glob("*.toml"))}
        if given not in lists:
            raise MultiopError(f"there is no list {quoted(given)}. Use {listed(lists)}.")
        return read_toml(lists[given])
    if isinstance(given, list):
        tables = [table for table in map(_names, given) if isinstance(table, dict)]
        if len(tables) == len(given):
            return {code: name for table in tables for code, name in table.items()}
    return given


def _bare(name: str) -> str:
    return re.sub(r"(?:19|20)\d\d|CONTEST|[^A-Z0-9]", "", name.upper())
