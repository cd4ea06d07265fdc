"""Exchanges. A log repeats a few of them many times, so each is cleaned once and then shared."""

from functools import lru_cache
from typing import NoReturn

from multiop_protocol.base import CLIPPED, EXCHANGE_PARTS, WORD_LENGTH, clipped
from multiop_protocol.text import one_line


class _Shared(dict[str, str]):
    def _refuse(self, *arguments: object, **named: object) -> NoReturn:
        raise TypeError("a QSO's exchange cannot be changed; make a new one with |")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[type, tuple[dict[str, str]]]:
        return type(self), (dict(self),)


def clean_exchange(exchange: dict[str, str]) -> dict[str, str]:
    """Return a read-only exchange with lower-case names, upper-case values and no empty parts."""
    if isinstance(exchange, _Shared):
        return exchange
    is_usual = len("".join((*exchange, *exchange.values()))) <= 2 * WORD_LENGTH
    return (_remembered if is_usual else _cleaned)(*exchange.items())


def _cleaned(*parts: tuple[str, str]) -> _Shared:
    named = ((one_line(name).lower(), one_line(value).upper()) for name, value in parts)
    kept = [*{clipped(name): clipped(value) for name, value in named if value}.items()]
    if len(kept) > EXCHANGE_PARTS:
        kept[EXCHANGE_PARTS - 1 :] = [(CLIPPED, CLIPPED)]
    return _Shared(kept)


_remembered = lru_cache(2048)(_cleaned)
