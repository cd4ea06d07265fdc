"""Keeps apart those faults that together would defeat any program."""

from contextlib import asynccontextmanager

from tests.soak.progress import while_progressing


class Limits:
    def __init__(self, site, server):
        """`server` is the lock of whoever has their hands on it."""
        self._site, self._server = site, server
        self._at_risk = "copies"

    @asynccontextmanager
    async def risking(self, what):
        """Nothing can save a record that is gone from the journal and from every copy at once.

        So one is put at risk only when the other is whole. After a change of call or log, the
        positions begin new copies.
        """
        async with self._server:
            if what != self._at_risk:
                await self._copied(by_all=what == "copies")
            self._at_risk = what
            yield

    async def _copied(self, by_all):
        head, done = (await self._site.bare.welcome()).head, set()

        async def lacking():
            reports = {p.name: await p.report() for p in self._site.positions if p.name not in done}
            done.update(name for name, report in reports.items() if report.holds(head))
            if not by_all and done & {tent.name for tent in self._site.tents}:
                return {}
            return {n: (r.seq, r.unconfirmed) for n, r in reports.items() if n not in done}

        await while_progressing("whole copies", lacking)

    async def knows_time(self, tent):
        async def lacking():
            report = await tent.report()
            return {} if report.knows_time else {tent.name: report.seq}

        await while_progressing("knowing the time", lacking)
