"""A captain with a good watch, who does what the board asks and nothing behind its back."""

import asyncio
from collections import Counter
from contextlib import suppress

import httpx

from multiop_protocol.text import duration
from multiop_server.station.clock.eras import NOTABLE_SECONDS
from tests.soak.computers import true_time
from tests.support.processes import CAPTAIN_KEY


class Captain:
    def __init__(self, site, random):
        self.pressed = Counter()
        self._site, self._random = site, random
        headers = {"Authorization": f"Bearer {CAPTAIN_KEY}"}
        self.web = httpx.AsyncClient(
            base_url=site.url, headers=headers, trust_env=False, verify=False, timeout=90
        )

    async def change(self, **settings):
        answer = await self.web.post("/api/entry", json={"settings": settings})
        assert answer.is_success, answer.text

    async def correct_clock(self, seconds):
        await self._press("correct", "/api/clock", seconds=seconds)

    async def keep_watch(self):
        while True:
            await asyncio.sleep(self._random.uniform(1, 6))
            with suppress(httpx.TransportError):
                await self.look()

    async def look(self):
        """Deal with what the board shows. Return True if there was nothing."""
        async with self._site.steady_clock:
            clock_was_right = await self._see_to_clock()
        async with self._site.steady_settings:
            return await self._see_to_set_aside() and clock_was_right

    async def _see_to_clock(self):
        welcome = await self._site.bare.hello()
        if not welcome or self._site.has_rival:
            return False
        error = welcome.now.timestamp() - true_time()
        alarms = [alarm for alarm in await self._alarms() if alarm["reason"] == "clock"]
        if abs(error) >= NOTABLE_SECONDS:
            jump = f"jumped {duration(error)} {'ahead' if error > 0 else 'back'}."
            if len(alarms) == 1 and jump in alarms[0]["message"] and self._random.random() < 0.7:
                await self._mend(alarms[0]["id"], "undo")
            else:
                await self.correct_clock(-error)
            return False
        for alarm in alarms:
            offered = [action["id"] for action in alarm["actions"]]
            await self._mend(alarm["id"], "move" if "move" in offered else "leave")
        return not alarms

    async def _see_to_set_aside(self):
        if self._site.entry["practice"]:
            return False  # They belong in the real log.
        answer = await self.web.get("/api/set-aside")
        if not answer.is_success:
            return False
        groups = [group for group in answer.json() if group["state"] == "waiting"]
        for group in groups:
            await self._mend(group["id"], "leave" if "retained" in group["why"] else "take-in")
        return not groups

    async def _alarms(self):
        answer = await self.web.get("/api/board")
        return answer.json().get("alarms", []) if answer.is_success else []

    async def _mend(self, alarm, action):
        await self._press(action, "/api/mend", name=alarm, action=action)

    async def _press(self, button, route, **body):
        answer = await self.web.post(route, json=body)
        assert answer.status_code != 500, answer.text
        self.pressed[button] += answer.is_success
        self._site.note(f"captain: {button} {body} {answer.text}")
