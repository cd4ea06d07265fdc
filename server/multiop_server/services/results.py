"""The score with its other readings, which take the whole log and so a thread."""

import asyncio
from typing import Any

from multiop_contests.results import has_other_scores, result_of
from multiop_protocol.threads import in_thread
from multiop_server.storage.logbook import Logbook


class Results:
    """However many ask, one is worked out at a time, and none twice."""

    def __init__(self) -> None:
        self._lock = asyncio.Lock()
        self._of: object = None
        self._result: dict[str, Any] = {}

    async def of(self, logbook: Logbook) -> dict[str, Any]:
        if not has_other_scores(logbook.judge):
            return result_of(logbook.judge)
        async with self._lock:
            rules, head = logbook.rules, logbook.head
            if self._of != (rules, head):
                records = logbook.records[:]
                self._result = await in_thread(
                    lambda: result_of(Logbook(rules, records, None).judge)
                )
                self._of = rules, head
            return self._result
