"""An alarm that lasts as long as its cause, with the buttons that mend it."""

from collections.abc import Awaitable, Callable, Mapping
from datetime import datetime
from typing import NamedTuple

from multiop_protocol.team import Action, Alarm


class Remedy(NamedTuple):
    label: str
    apply: Callable[[], Awaitable[str]]
    """Returns what to tell the captain."""


class Concern(NamedTuple):
    """Anyone may read it, so it names no path and no key."""

    id: str
    reason: str
    message: str
    advice: str
    remedies: Mapping[str, Remedy] = {}
    positions: tuple[str, ...] = ()
    qso: str | None = None

    def alarm(self, since: datetime) -> Alarm:
        actions = tuple(Action(name, remedy.label) for name, remedy in self.remedies.items())
        facts = self.reason, self.message, self.advice, self.positions, self.qso
        return Alarm(self.id, since, *facts, actions)
