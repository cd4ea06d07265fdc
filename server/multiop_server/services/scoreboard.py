"""Posts the score to an online scoreboard, if the entry asks for that."""

import asyncio
import logging
import os
from datetime import timedelta
from importlib import import_module
from urllib.parse import urlsplit

from multiop_contests.entry import Scoreboard
from multiop_contests.files.scoreboard import write_dynamic_results
from multiop_protocol.threads import in_thread
from multiop_server.station.station import Station

LONGEST_PAUSE_SECONDS = 1800
_AFTERWARDS = timedelta(minutes=30)
_logger = logging.getLogger("multiop")


async def post_scores(station: Station) -> None:
    failures = 0
    while True:
        rules = station.logbook.rules
        board = rules.entry.scoreboard
        # From the start until a little after the end, and never a rehearsal.
        if (
            board
            and not rules.entry.practice
            and rules.start <= station.clock.now() < rules.end + _AFTERWARDS
        ):
            trouble = await _post(board, station)
            if bool(trouble) != bool(failures):
                host = urlsplit(board.url).hostname
                _logger.warning("The scoreboard at %s %s.", host, trouble or "has the score again")
            failures = failures + 1 if trouble else 0
        await asyncio.sleep(pause(board.seconds if board else 60, failures))


def pause(seconds: float, failures: int) -> float:
    return float(min(seconds * 2 ** min(failures, 20), max(seconds, LONGEST_PAUSE_SECONDS)))


async def _post(board: Scoreboard, station: Station) -> str | None:
    """Return what went wrong, in words that can hold neither the address nor the password."""
    await in_thread(import_module, "httpx")  # Most stations post nothing: spare their memory.
    import httpx

    judge = station.logbook.judge
    password = os.environ.get("MULTIOP_SCOREBOARD_PASSWORD") or board.password
    login = httpx.BasicAuth(board.user or judge.rules.entry.call, password) if password else None
    try:
        # Loading certificates takes long enough to hold up a verdict.
        client = await in_thread(httpx.AsyncClient, auth=login, timeout=20, trust_env=False)
        async with client:
            document = write_dynamic_results(judge, station.clock.now())
            answer = await client.post(
                board.url, content=document, headers={"Content-Type": "text/xml"}
            )
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        return f"cannot be reached ({type(error).__name__}); trying again, less and less often"
    return None if answer.is_success else f"answered {answer.status_code}; check [scoreboard]"
