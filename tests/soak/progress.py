"""Waiting for as long as the positions get on, however slow the machine is."""

import asyncio
import time

from tests.support.waiting import PATIENCE


async def while_progressing(what, lacking, patience=1.5 * PATIENCE):
    """Wait until `lacking` returns nothing. It says, by name, how far each laggard has come.

    Fail when none has reached a state that is new for it in a long time. So going round in
    circles, as a copy does that keeps starting over, is no progress.
    """
    seen, moved_at = set(), time.monotonic()
    while states := await lacking():
        if not seen.issuperset(states.items()):
            seen.update(states.items())
            moved_at = time.monotonic()
        assert time.monotonic() - moved_at < patience, f"No progress towards {what}: {states}"
        await asyncio.sleep(0.3)
