"""The log file in the station folder, and a count of the errors in it for the board."""

import asyncio
import logging
import os
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from contextvars import ContextVar
from logging.handlers import RotatingFileHandler
from pathlib import Path
from queue import Full, Queue
from threading import Thread
from typing import NamedTuple

from multiop_protocol.text import one_line
from multiop_protocol.threads import in_thread

FILE_NAME = "multiop.log"
FILE_BYTES, OLD_FILES = 1024 * 1024, 3
_MOST_WAITING = 1000
_PATIENCE_SECONDS = 2
_JOBS = {"multiop": "the server", "uvicorn.error": "the web server", "asyncio": "the server"}
_ours: ContextVar["FaultLog"] = ContextVar("fault_log")
"""One process may run several servers."""


class Fault(NamedTuple):
    times: int
    text: str
    """What was last said of it, or "" for an unexpected error. It holds no path."""


class FaultLog(logging.Handler):
    """It takes warnings and errors from any thread, and never waits for the disk."""

    def __init__(self, folder: Path) -> None:
        super().__init__(logging.WARNING)
        self.faults: dict[str, Fault] = {}
        """By the job in which they arose. It is replaced, never changed."""
        self._folder = folder
        self._waiting: Queue[logging.LogRecord | None] = Queue(_MOST_WAITING)

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        writer = Thread(target=self._write, name="log file", daemon=True)
        writer.start()
        token = _ours.set(self)
        for name in _JOBS:
            logging.getLogger(name).addHandler(self)
        try:
            yield
        finally:
            for name in _JOBS:
                logging.getLogger(name).removeHandler(self)
            _ours.reset(token)
            with suppress(Full, asyncio.CancelledError):
                self._waiting.put_nowait(None)
                await in_thread(writer.join, _PATIENCE_SECONDS)

    def emit(self, record: logging.LogRecord) -> None:
        if _ours.get(self) is not self:
            return
        with suppress(Full):
            self._waiting.put_nowait(record)
        if hasattr(record, "job") or (record.exc_info and record.levelno >= logging.ERROR):
            job = getattr(record, "job", _JOBS.get(record.name, "the server"))
            text = "" if record.exc_info else one_line(record.getMessage())
            times = self.faults.get(job, Fault(0, "")).times + 1
            self.faults = self.faults | {
                job: Fault(times, text.replace(f"{self._folder}{os.sep}", ""))
            }

    def _write(self) -> None:
        file = _File(self._folder / FILE_NAME, "a", FILE_BYTES, OLD_FILES, "utf-8", True, "replace")
        while record := self._waiting.get():
            with suppress(OSError):
                file.emit(record)
        with suppress(OSError):
            file.close()


class _File(RotatingFileHandler):
    def format(self, record: logging.LogRecord) -> str:
        """Further lines are indented, so that no user's text can pass for an entry."""
        text = logging.Formatter("%(asctime)s %(levelname)s %(message)s").format(record)
        lines = (
            " " * (len(line) - len(line.lstrip())) + one_line(line) for line in text.split("\n")
        )
        return "\n    ".join(lines)

    def handleError(self, record: logging.LogRecord) -> None:
        """A full disk has its own alarm."""
