"""Work that may wait for a disk, done away from the event loop.

Not `asyncio.to_thread`: a drive that hangs would fill its pool, and keep the program from ending.
"""

import asyncio
import contextvars
import threading
from collections.abc import Callable
from contextlib import closing, suppress
from functools import partial
from queue import SimpleQueue
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


class Worker:
    """A thread that does its jobs in order. A job is done even if nobody waits for it any more."""

    def __init__(self, name: str) -> None:
        self._jobs: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
        threading.Thread(target=self._work, name=name, daemon=True).start()

    def run(self, job: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> asyncio.Future[T]:
        future: asyncio.Future[T] = asyncio.get_running_loop().create_future()
        call = partial(contextvars.copy_context().run, partial(job, *args, **kwargs))
        self._jobs.put(partial(_do, call, future))
        return future

    def close(self) -> None:
        """Let the thread end after the jobs that it has. This does not wait for it."""
        self._jobs.put(None)

    def _work(self) -> None:
        while job := self._jobs.get():
            job()
            del job  # It holds on to its arguments and its result.


async def in_thread(job: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
    """Do one job in a thread of its own."""
    with closing(Worker("job")) as worker:
        return await worker.run(job, *args, **kwargs)


def _do(job: Callable[[], Any], future: asyncio.Future[Any]) -> None:
    try:
        outcome = future.set_result, job()
    except Exception as error:
        outcome = future.set_exception, error
    with suppress(RuntimeError):  # The loop has ended.
        future.get_loop().call_soon_threadsafe(_settle, future, *outcome)


def _settle(future: asyncio.Future[Any], setter: Callable[[Any], None], value: object) -> None:
    if not future.done():
        setter(value)
