"""The contest families, and the rules that an entry picks from them."""

from typing import Any

from multiop_contests.catalogue import Catalogue
from multiop_contests.countries import Countries, load_countries
from multiop_contests.edition import Edition, FieldDayEdition, PartyEdition, ZonesEdition
from multiop_contests.entry import Entry
from multiop_contests.families.field_day import FieldDay
from multiop_contests.families.qso_party import QsoParty
from multiop_contests.families.zones import ZonesAndCountries
from multiop_contests.rules import AnyRules, Rules

FAMILIES: dict[type[Edition], type[Rules[Any]]] = {
    ZonesEdition: ZonesAndCountries,
    FieldDayEdition: FieldDay,
    PartyEdition: QsoParty,
}


def rules_for(
    entry: Entry,
    edition: Edition | None = None,
    countries: Countries | None = None,
    *,
    any_date: bool = False,
) -> AnyRules:
    """Return the rules of an entry, by default from the bundled editions and country file.

    Raises MultiopError, naming the setting to change, if the entry is not possible under them.
    """
    edition = edition or Catalogue().edition(entry.contest, entry.year)
    return FAMILIES[type(edition)](entry, edition, countries or load_countries(), any_date)
