"""What a contest file may say, but is unlikely to mean. Only `multiop contests --check` asks."""

from collections.abc import Iterator

from multiop_contests.countries import Countries
from multiop_contests.edition import Edition
from multiop_contests.toml_files import SettingError
from multiop_protocol.calls import clean_call, looks_like_call
from multiop_protocol.text import quoted


def likely_slips(edition: Edition, countries: Countries) -> Iterator[SettingError]:
    named = [
        ("stations", name, (*k.countries, *k.not_countries)) for name, k in edition.stations.items()
    ]
    named += [("multipliers", name, m.not_countries) for name, m in edition.multipliers.items()]
    for block, name, prefixes in named:
        for prefix in (prefix for prefix in prefixes if prefix not in countries.entities):
            by_name = (c for c in countries.entities.values() if c.name.lower() == prefix.lower())
            meant = next(by_name, None) or countries.find(f"{prefix.upper()}1AA")
            advice = f' {meant.name} is "{meant.prefix}".' if meant else ""
            message = f"{quoted(prefix)} is not the main prefix of a country.{advice}"
            yield SettingError(message, (block, name))
    for station in edition.bonus_stations:
        if not looks_like_call(clean_call(station.call)):
            message = f"{quoted(station.call)} is not a call sign. Give each its own row."
            yield SettingError(message, ("bonus_stations",))
