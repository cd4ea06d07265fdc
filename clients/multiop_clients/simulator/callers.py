"""Generated stations to work. A call may exist by chance, but none is taken from anywhere."""

from random import Random
from string import ascii_uppercase

from multiop_contests.blocks.exchange import Column, Shape
from multiop_contests.credit import Credit
from multiop_contests.rules import Rules
from multiop_protocol import Qso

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
    def __init__(self, rules: Rules, random: Random) -> None:
        self._rules, self._random = rules, random
        self._rare = [prefix for prefix in rules.countries.entities if prefix.isalnum()]
        random.shuffle(self._rare)

    def next(self) -> Caller:
        """Return a station that counts for us, if one is soon found."""
        rules = self._rules
        for _ in range(50):
            call, exchange = self._any()
            if not rules.edition.works:
                break
            band, mode = rules.edition.bands[0], rules.edition.modes[0]
            qso = Qso(id="", time=rules.start, call=call, band=band, mode=mode, exchange=exchange)
            if isinstance(rules.assess(qso), Credit):
                break
        return call, exchange

    def _any(self) -> Caller:
        parts = self._rules.edition.parts
        exchange = {name: self._code(part) for name, part in parts.items() if part.choices}
        call = self._domestic([*exchange.values()][-1]) if exchange else self._dx()
        if any(part.field.logged_as for part in parts.values()) and self._random.random() > 0.95:
            call, exchange = self._call(self._random.choice(("DL", "G", "JA", "F", "SP"))), {}
        exchange = exchange or self._rules.likely_exchange(call, {})
        rest = (part for part in parts.values() if part.field.shape is not Shape.REPORT)
        return call, {part.name: exchange.get(part.name) or self._value(part) for part in rest}

    def _code(self, part: Column) -> str:
        field = part.on_the_wire()
        if field.sites and self._random.random() < 0.25:
            return self._skewed(list(field.sites))
        rare = {field.home, *field.sites, *field.off_map, *part.field.logged_as.values()}
        return self._skewed([code for code in part.choices if code not in rare] or [*part.choices])

    def _value(self, part: Column) -> str:
        random, classes = self._random, self._rules.edition.classes
        match part.field.shape:
            case _ if part.choices:
                return self._code(part)
            case Shape.CLASS if classes:
                return self._skewed([*"1111223345"]) + random.choice(list(classes.letters))
            case Shape.GRID:
                return f"{random.choice('CDEF')}{random.choice('LMN')}{random.randrange(100):02}"
            case Shape.POWER:
                return random.choice(("5", "100", "100", "500", "KW"))
            case Shape.NAME | None:
                return random.choice(_NAMES)
        return str(random.randrange(10, 40))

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
