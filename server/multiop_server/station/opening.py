"""Making a station ready, away from the event loop, while the one before it still runs."""

import logging
from functools import partial
from pathlib import Path
from typing import NamedTuple

from multiop_contests.files.known_calls import KnownCalls
from multiop_contests.rules import Rules
from multiop_protocol import MultiopError
from multiop_protocol.station import RateGoal
from multiop_protocol.tasks import barrier
from multiop_protocol.threads import Worker
from multiop_server.station.station import Host, Station
from multiop_server.storage.folder import StationFolder
from multiop_server.storage.journal import Journal
from multiop_server.storage.other_logs import other_logs
from multiop_server.storage.rate_goal import GOAL_LOG, rate_goal

_logger = logging.getLogger("multiop")


class Extras(NamedTuple):
    """What the optional files give. One that cannot be read keeps no station off the air."""

    known: KnownCalls
    goal: RateGoal | None


def read_extras(folder: Path, rules: Rules) -> Extras:
    known = KnownCalls(folder, rules.edition)
    for name, trouble in known.troubles.items():
        _logger.error("%s The station runs without it.", trouble, extra={"job": name})
    return Extras(known, read_goal(folder, rules))


def read_goal(folder: Path, rules: Rules) -> RateGoal | None:
    with barrier(GOAL_LOG):
        try:
            return rate_goal(folder, rules)
        except MultiopError as error:
            _logger.error("%s", error, extra={"job": GOAL_LOG})
    return None


async def open_station(
    folder: StationFolder,
    rules: Rules,
    extras: Extras,
    host: Host,
    *,
    bring: bool,
    ticks_confirmed: bool,
) -> Station:
    """Return a station that only needs running. `bring` is for the practice log's QSOs."""
    worker = Worker("journal")

    def read() -> Station:
        journal = Journal(folder.journal_path(rules.entry))
        try:
            return Station(rules, journal, worker, host, extras.known)
        except BaseException:
            journal.close()
            raise

    try:
        station = await worker.run(read)
    except BaseException:
        worker.close()
        raise
    try:
        station.goal = extras.goal
        if not rules.entry.practice:
            station.other_logs = partial(
                other_logs,
                folder,
                rules.entry,
                lambda qso: rules.start <= station.dating.moved(qso).time < rules.end,
            )
            logs = await station.read_other_logs()
            has_ticks = any((rules.entry.objectives | rules.entry.bonuses).values())
            if station.is_new and has_ticks and not ticks_confirmed:
                station.ticks_unconfirmed = any(log.is_our_practice for log in logs)
            await station.gather(logs, bring=bring)
    except BaseException:
        await station.writer.close()
        raise
    return station
