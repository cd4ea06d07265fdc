"""Background work that lives exactly as long as a block, and barriers that keep its faults in."""

import asyncio
import logging
from collections.abc import AsyncIterator, Awaitable, Callable, Coroutine, Iterator
from contextlib import asynccontextmanager, contextmanager
from typing import Any

LONGEST_PAUSE_SECONDS = 10
_logger = logging.getLogger("multiop")


@asynccontextmanager
async def background(*work: Coroutine[Any, Any, object]) -> AsyncIterator[None]:
    """Run coroutines during the block. If one fails, the block is stopped and its error raised."""
    try:
        async with asyncio.TaskGroup() as group:
            tasks = [group.create_task(coroutine) for coroutine in work]
            yield
            for task in tasks:
                task.cancel()
    except BaseExceptionGroup as errors:
        if len(errors.exceptions) > 1:
            raise
        error = errors.exceptions[0]
        raise error from error.__cause__


def log_fault(job: str) -> None:
    """Log the exception in hand. A server puts `job`, such as "the backup", on its board."""
    _logger.exception("Unexpected error in %s.", job, extra={"job": job})


@contextmanager
def barrier(job: str) -> Iterator[None]:
    """End the block at an unexpected error, and nothing else."""
    try:
        yield
    except Exception:
        log_fault(job)


async def keep_running(job: str, start: Callable[[], Awaitable[object]]) -> None:
    """Run a job until it returns. After an unexpected error, log that and start it again."""
    loop, pause = asyncio.get_running_loop(), 0.0
    while True:
        started = loop.time()
        with barrier(job):
            await start()
            return
        if (task := asyncio.current_task()) and task.cancelling():
            raise asyncio.CancelledError  # The error arose while the job was being stopped.
        ran_well = loop.time() - started > LONGEST_PAUSE_SECONDS
        pause = 0.1 if ran_well else min(2 * pause + 0.1, LONGEST_PAUSE_SECONDS)
        await asyncio.sleep(pause)
