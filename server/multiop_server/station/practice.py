"""What must not happen around a rehearsal: the contest logged in it, or its ticks counted."""

from collections.abc import Awaitable, Callable, Iterator, Mapping
from datetime import timedelta
from typing import Any, NamedTuple

from multiop_contests import Entry
from multiop_protocol.text import counted, listed
from multiop_server.station.concerns import Concern, Remedy
from multiop_server.station.station import Station

WARNING_TIME = timedelta(hours=1)
_TABLES = "objectives", "bonuses"

ChangeEntry = Callable[[Mapping[str, Any]], Awaitable[None]]


class Tick(NamedTuple):
    table: str
    name: str
    label: str
    value: int


def ticks(station: Station) -> list[Tick]:
    entry = station.logbook.rules.entry
    ticked = [
        (t, name, value) for t in _TABLES for name, value in getattr(entry, t).items() if value
    ]
    labels = {goal.id: goal.label for goal in station.score().goals} if ticked else {}
    return [Tick(table, name, labels.get(name, name), value) for table, name, value in ticked]


def without_old_ticks(entry: Entry, changes: Mapping[str, Any]) -> dict[str, Any]:
    """Return changes that also clear each tick which they do not state again."""
    cleared = dict(changes)
    for table in _TABLES:
        stated = changes.get(table, {})
        if getattr(entry, table) and isinstance(stated, Mapping):
            cleared[table] = dict.fromkeys(getattr(entry, table)) | dict(stated)
    return cleared


def leaving_practice(station: Station) -> dict[str, object] | None:
    """Return what the captain has to decide at the switch to the real log."""
    if not station.logbook.rules.entry.practice:
        return None
    inside = len(station.turns.misfits.rehearsed_inside)
    return {"qsos": inside, "ticks": [tick._asdict() for tick in ticks(station)]}


def practice_concerns(station: Station, change_entry: ChangeEntry) -> Iterator[Concern]:
    rules, now = station.logbook.rules, station.clock.now()

    async def begin() -> str:
        qsos, cleared = len(station.turns.misfits.rehearsed_inside), ticks(station)
        await change_entry({"practice": False})
        again = (
            f" Tick again what holds: {listed((t.label for t in cleared), 'and')}."
            if cleared
            else ""
        )
        return f"The real log is running, with {counted(qsos, 'QSO')} from the practice log.{again}"

    async def keep() -> str:
        async with station.turns.turn():
            station.ticks_unconfirmed = False
        return "They stay ticked."

    async def clear() -> str:
        await change_entry(without_old_ticks(rules.entry, {}))
        await keep()
        return "They are cleared."

    if rules.entry.practice and rules.start - WARNING_TIME <= now < rules.end:
        when = "has started" if now >= rules.start else f"starts at {rules.start:%H:%M}Z"
        message = f"The contest {when}, and the station is still in Practice."
        advice = "QSOs made in the contest period come along to the real log."
        remedies = {"begin": Remedy("Start the real contest log", begin)}
        yield Concern("practice", "practice", message, advice, remedies)
    if station.ticks_unconfirmed and (ticked := ticks(station)):
        message = f"Ticked before the real log began: {listed((t.label for t in ticked), 'and')}."
        remedies = {"keep": Remedy("They hold", keep), "clear": Remedy("Clear them", clear)}
        yield Concern("ticks", "ticks", message, "They count towards the score.", remedies)
