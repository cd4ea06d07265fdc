"""Exchanges. A log repeats a few of them many times, so each is cleaned once and then shared."""

from functools import lru_cache
from typing import NoReturn

from multiop_protocol.text import one_line


class _Shared(dict[str, str]):
    def _refuse(self, *arguments: object, **named: object) -> NoReturn:
        raise TypeError("a QSO's exchange cannot be changed; make a new one with |")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[type, tuple[dict[str, str]]]:
        return type(self), (dict(self),)


def clean_exchange(exchange: dict[str, str]) -> dict[str, str]:
    """Return a read-only exchange with lower-case names, upper-case values and no empty parts."""
    return exchange if isinstance(exchange, _Shared) else _cleaned(*exchange.items())


@lru_cache(2048)
def _cleaned(*parts: tuple[str, str]) -> _Shared:
    named = ((one_line(name).lower(), one_line(value).upper()) for name, value in parts)
    return _Shared((name, value) for name, value in named if value)
