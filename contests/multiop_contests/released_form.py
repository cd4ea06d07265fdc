"""The form that contest files had in the first release, with `family = ...`.

Such a file is translated into blocks as it is read. The other way round serves released
positions and bridges, which build their judge from `station.rules["edition"]`.
"""

from typing import Any

import msgspec

from multiop_contests.edition import Edition
from multiop_contests.entry import Category

Table = dict[str, Any]

REMOVED = "removed"
ZONES, FIELD_DAY, PARTY = FAMILIES = "zones-and-countries", "field-day", "qso-party"
"""Each is now the name of a pattern."""

_MOVED = {
    "timer_minutes": "categories.multi-one.stay_minutes",
    "changes_per_hour": "categories.multi-two.changes_per_hour",
    "letters": "classes.letters",
    "free_stations": "classes.free_stations",
    "no_high_power": "classes.no_high_power",
    "mains_letters": "classes.mains",
    "sections": "lists.sections",
    "other_locations": "lists.other-locations",
    "state": "sites.home",
    "counties": "lists.counties",
    "states": "lists.states",
    "provinces": "lists.provinces",
    "counts_as": "fields.location.counts_as",
    "mobile_bonus": "sites.mobile_bonus",
    "county_qsos": "sites.qsos",
    "expedition_qsos": "sites.expedition_qsos",
}
_DISTANCES = "other_continent", "same_continent", "north_america", "same_country", "maritime"
_COMMON = """contest year name bands modes banned_modes calling_khz power own_operators penalties
    club_minimum deadline_hours deadline estimate"""
_OWN = {
    ZONES: "timer_minutes changes_per_hour closed_in_region_1",
    FIELD_DAY: """letters sections other_locations satellites bonuses objectives free_stations
        no_high_power qrp_off_mains_only mains_letters hours_if_set_up_early""",
    PARTY: """exchange state counties states provinces counts_as mobile_bonus county_qsos
        expedition_qsos bonus_stations""",
}
_TABLES = {
    "period": "month weekend start_hour hours",
    "cabrillo": "contest also_called modes header fixed_header space_after_end",
}


def in_blocks(table: Table, base: Table) -> Table:
    """Return a file's settings with the released ones in their places. It changes `base`."""
    table = {name: value for name, value in table.items() if name != "family"}
    if isinstance(others := table.get("other_locations"), dict):  # Those were merged.
        merged = _at(base, _MOVED["other_locations"]) or {}
        merged = merged | others if isinstance(merged, dict) else others
        table["other_locations"] = {code: name for code, name in merged.items() if name != REMOVED}
    elif others == REMOVED:
        table["other_locations"] = {}
    if "counties" in table:
        has_outlines = table["counties"] == "nm-counties" or "'BER'" in repr(table["counties"])
        _put(table, "multipliers.county.map", "counties" if has_outlines else "")
    for name in _MOVED.keys() & table.keys():
        _put(table, _MOVED[name], table.pop(name))
    if "multi_op_outside" in table:
        _put(table, "categories.multi-op.we", "" if table.pop("multi_op_outside") else "in-state")
    if isinstance(kind := table.get("multipliers"), str):
        band_modes = {"band-mode": {"label": "Band-modes", "source": "band-mode"}}
        known = {"band-modes": band_modes, "objectives": REMOVED, "none": REMOVED}
        table["multipliers"] = known.get(kind, kind)
    if isinstance(points := table.get("points"), dict):
        table["points"] = dict(
            (name.replace("_", "-"), {"points": row})
            if name in _DISTANCES and not isinstance(row, dict | str)
            else (name, row)
            for name, row in points.items()
        )
    return table


def in_its_words(message: str, table: Table) -> str:
    """Return an error about blocks as one about the settings that a released file has."""
    for name, path in _MOVED.items() if "family" in table else ():
        block, _, setting = path.rpartition(".")
        message = message.replace(path, name).replace(f"{setting} in {block} ", f"{name} ")
    return message


def as_released(edition: Edition) -> Table | None:
    """Return an edition in the released form, if it is of one of the three families."""
    if (family := family_of(edition)) is None:
        return None
    blocks = msgspec.to_builtins(edition, str_keys=True)
    names = *_COMMON.split(), *_OWN[family].split()
    found = {name: _at(blocks, _MOVED.get(name, name)) for name in names}
    table: Table = {name: value for name, value in found.items() if value is not None} | {
        "family": family
    }
    for name, settings in _TABLES.items():
        table[name] = {key: value for key, value in blocks[name].items() if key in settings.split()}
    if table["period"]["weekend"] == "last":
        table["period"]["weekend"] = "last-full"
    rows = edition.points
    if family == ZONES:
        return table | {
            "points": {name: rows[name.replace("_", "-")].points for name in _DISTANCES}
        }
    by_mode = {
        g.value: [row.points for row in rows.values() if row.mode in (None, g)][-1]
        for g in edition.modes
    }
    if family == PARTY:
        multi_op = edition.categories.get(Category.MULTI_OP)
        return table | {"points": by_mode, "multi_op_outside": not (multi_op and multi_op.we)}
    kind = "band-modes" if edition.multipliers else "objectives" if edition.objectives else "none"
    return table | {"points": by_mode, "multipliers": kind}


def family_of(edition: Edition) -> str | None:
    distances = {name.replace("_", "-") for name in _DISTANCES}
    if edition.exchange == ("rst", "zone") and distances <= edition.points.keys():
        return ZONES
    if edition.exchange == ("class", "section") and "sections" in edition.lists:
        return FIELD_DAY
    is_party = edition.exchange[-1] == "location" and {*edition.exchange[:-1]} <= {"rst", "name"}
    return PARTY if is_party and edition.sites and "counties" in edition.lists else None


def _at(table: Any, path: str) -> Any:
    for name in path.split("."):
        table = table.get(name) if isinstance(table, dict) else None
    return table


def _put(table: Table, path: str, value: object) -> None:
    *parents, name = path.split(".")
    for parent in parents:
        if not isinstance(table.get(parent), dict):
            table[parent] = {}
        table = table[parent]
    table[name] = value
