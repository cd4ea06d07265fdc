"""Generated stations to work. A call may exist by chance, but none is taken from anywhere."""

from random import Random
from string import ascii_uppercase

from multiop_contests.edition import FieldDayEdition, PartyEdition
from multiop_contests.rules import AnyRules

_BUSY = "K W N DL DK G F I EA SP OK UA UR JA JH PA ON HA YO LZ SM OH VE PY LU 9A S5 OM LY VK ZL"
_CANADA = {
    "VE1": "NS MAR", "VE2": "QC", "VE3": "ON ONE ONN ONS GH GTA", "VE4": "MB", "VE5": "SK",
    "VE6": "AB", "VE7": "BC", "VE8": "NT TER", "VE9": "NB", "VO1": "NL", "VY0": "NU", "VY1": "YT",
    "VY2": "PE",
}  # fmt: skip
_CANADIAN_PREFIX = {code: prefix for prefix, codes in _CANADA.items() for code in codes.split()}
_NAMES = ("AL", "ANN", "BOB", "EVA", "JIM", "JO", "KAY", "LEE", "MAX", "SUE")

Caller = tuple[str, dict[str, str]]


class Callers:
    def __init__(self, rules: AnyRules, random: Random) -> None:
        self._rules, self._random = rules, random
        self._rare = [prefix for prefix in rules.countries.entities if prefix.isalnum()]
        random.shuffle(self._rare)

    def next(self) -> Caller:
        edition = self._rules.edition
        if isinstance(edition, FieldDayEdition):
            section = self._skewed(list(edition.sections))
            kind = f"{self._skewed([*'1111223345'])}{self._random.choice(list(edition.letters))}"
            return self._domestic(section), {"class": kind, "section": section}
        if isinstance(edition, PartyEdition):
            return self._party(edition)
        call = self._dx()
        country = self._rules.countries.find(call)
        return call, {"zone": str(country.zone if country else 14)}

    def _party(self, edition: PartyEdition) -> Caller:
        luck = self._random.random()
        places = edition.counties if luck < 0.25 else edition.states | edition.provinces
        location = self._skewed([code for code in places if code != edition.state])
        call = self._domestic(location)
        if luck > 0.95:
            call, location = self._call(self._random.choice(("DL", "G", "JA", "F", "SP"))), "DX"
        name = {"name": self._random.choice(_NAMES)} if "name" in edition.exchange else {}
        return call, name | {"location": location}

    def _dx(self) -> str:
        busy = self._random.random() < 0.85
        return self._call(self._random.choice(_BUSY.split()) if busy else self._skewed(self._rare))

    def _domestic(self, location: str) -> str:
        return self._call(_CANADIAN_PREFIX.get(location) or self._random.choice(("K", "W", "N")))

    def _call(self, prefix: str) -> str:
        digit = (
            "" if prefix[1:][-1:].isdigit() and len(prefix) > 2 else str(self._random.randrange(10))
        )
        letters = self._random.choices(ascii_uppercase, k=self._random.choice((2, 3, 3)))
        return prefix + digit + "".join(letters)

    def _skewed(self, values: list[str]) -> str:
        """Pick so that some values are common and the last are rare, as multipliers are."""
        index = int(len(values) * self._random.random() * self._random.random() ** 0.7)
        return values[index * 37 % len(values) if len(values) % 37 else index]
