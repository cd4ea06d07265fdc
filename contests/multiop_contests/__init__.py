"""Contest rules as pure code: no network, no storage and no clock."""

from multiop_contests.catalogue import Catalogue
from multiop_contests.claims import Claims
from multiop_contests.countries import Countries, Country, load_countries
from multiop_contests.entry import Category, Entry, Power, make_entry
from multiop_contests.judge import Judge
from multiop_contests.rules import rules_for

__all__ = [
    "Catalogue",
    "Category",
    "Claims",
    "Countries",
    "Country",
    "Entry",
    "Judge",
    "Power",
    "load_countries",
    "make_entry",
    "rules_for",
]
