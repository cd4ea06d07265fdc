"""The rules as a station describes them to its positions and boards, and back again."""

import msgspec
from msgspec.structs import replace

from multiop_contests.catalogue import make_edition
from multiop_contests.entry import Paperwork, make_entry
from multiop_contests.families import rules_for
from multiop_contests.rules import AnyRules
from multiop_protocol import StationInfo


def describe(rules: AnyRules) -> StationInfo:
    entry, edition = rules.entry, rules.edition
    public = {"entry": replace(entry, paperwork=Paperwork()), "edition": edition}
    return StationInfo(
        log=entry.log,
        call=entry.call,
        club=entry.club,
        contest=entry.contest,
        name=edition.name,
        year=entry.year,
        category=rules.category,
        practice=entry.practice,
        start=rules.start,
        end=rules.end,
        bands=edition.bands,
        modes=edition.modes,
        signals=rules.signals,
        fields=rules.fields,
        sent=entry.exchange,
        multipliers=rules.mult_kinds,
        country_file=rules.countries.date,
        rules=msgspec.json.decode(msgspec.json.encode(public)),
    )


def rules_described(station: StationInfo) -> AnyRules:
    """Return the station's rules, with the bundled country file."""
    return rules_for(make_entry(station.rules["entry"]), make_edition(station.rules["edition"]))
