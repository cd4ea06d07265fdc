"""The soak: positions log while a seeded series of faults strikes."""

import asyncio
from collections import Counter
from dataclasses import dataclass
from random import Random

from tests.soak.checks import check
from tests.soak.faults import Faults
from tests.soak.progress import while_progressing
from tests.soak.reports import fingerprint
from tests.soak.site import Site

MOST_AT_ONCE = 12
MOST_CHANGES = 3000
"""A longer run logs more slowly, since many a fault has every position copy the whole log."""


@dataclass
class Weekend:
    plan: list
    seed: int
    mosquitto: bool = False
    pace: float = 1.0
    """The mean seconds from the start of one fault to that of the next."""
    tents: int = 9
    browsers: int = 3

    async def run(self, processes, folder):
        """Raise AssertionError if a promise was broken. Otherwise return what happened."""
        site = Site(processes, folder, self.seed, self.mosquitto)
        seconds = len(self.plan) * self.pace * (self.tents + self.browsers) / MOST_CHANGES
        async with site.running(self.tents, self.browsers, max(0.5, seconds)):
            faults = Faults(site)
            await self._strike(site, faults)
            for link in site.links:
                link.stall(0)
            await faults.leave_practice()
            (site.desks / "stop").touch()
            site.note("the logging stops")
            await while_progressing("one log everywhere", lambda: _out_of_step(site))
            return Counter(self.plan), site.captain.pressed, await check(site)

    async def _strike(self, site, faults):
        random, room = Random(self.seed), asyncio.Semaphore(MOST_AT_ONCE)

        async def strike(number, kind, own_random):
            site.note(f"{number} {kind}")
            await getattr(faults, kind)(own_random)
            site.note(f"{number} {kind} is over")
            room.release()

        async with asyncio.TaskGroup() as group:
            for number, kind in enumerate(self.plan, 1):
                await asyncio.sleep(self.pace * random.uniform(0.2, 1.8))
                await room.acquire()
                group.create_task(strike(number, kind, Random(random.random())))


async def _out_of_step(site):
    """Return how far each one is that is not done. The journal is read only when all seem to be."""
    board_is_clear = await site.captain.look()
    if not (welcome := await site.bare.hello(5)):
        return {"station": "silent"}
    reports = {position.name: await position.report(final=True) for position in site.positions}
    lacking = {
        name: (report.seq, report.unconfirmed, report.unsent)
        for name, report in reports.items()
        if report.unsent or not (report.holds(welcome.head) and report.fingerprint)
    }
    if site.bare.unanswered:
        lacking["bare"] = len(site.bare.unanswered)
    if not board_is_clear:
        lacking["captain"] = "busy"
    if lacking:
        return lacking
    logbook = await asyncio.to_thread(site.station.logbook)
    ours = fingerprint(logbook.records, map(logbook.verdict, logbook.ledger))
    return {name: "another log" for name, report in reports.items() if report.fingerprint != ours}
