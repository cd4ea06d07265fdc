"""Printing that never waits for the terminal, which may be paused, unread or closed."""

import io
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import IO, Any, cast

MOST_WAITING = 1000


class PrintQueue:
    """A thread that prints in order. Once it is full, all is dropped until it has caught up."""

    def __init__(self, tell_dropped: Callable[[int], object]) -> None:
        self._tell_dropped = tell_dropped
        self._waiting: deque[Callable[[], object]] = deque()
        self._dropped = 0
        self._changed = threading.Condition()
        threading.Thread(target=self._work, name="terminal", daemon=True).start()

    def put(self, job: Callable[[], object], lines: int = 1) -> None:
        with self._changed:
            if self._dropped or len(self._waiting) >= MOST_WAITING:
                self._dropped += lines
            else:
                self._waiting.append(job)
                self._changed.notify_all()

    def flush(self, patience: float) -> None:
        with suppress(KeyboardInterrupt), self._changed:
            self._changed.wait_for(lambda: not self._waiting, patience)

    def _work(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._waiting)
                job = self._waiting[0]
            with suppress(Exception):  # There is nowhere to say that printing failed.
                job()
            with self._changed:
                self._waiting.popleft()
                if self._dropped and not self._waiting:
                    self._waiting.append(partial(self._tell_dropped, self._dropped))
                    self._dropped = 0
                self._changed.notify_all()


class QueuedStream(io.TextIOBase):
    """Stands in for sys.stdout or sys.stderr, for logging, warnings and plain `print`."""

    def __init__(self, stream: IO[str], queue: PrintQueue) -> None:
        self._stream, self._queue = stream, queue
        self._unfinished: list[str] = []

    def write(self, text: str) -> int:
        self._unfinished.append(text)
        if "\n" in text:  # A line is printed whole, or dropped whole.
            self.flush()
        return len(text)

    def flush(self) -> None:
        parts, self._unfinished = self._unfinished, []
        if text := "".join(parts):
            self._queue.put(partial(self._stream.write, text), text.count("\n"))

    def fileno(self) -> int:
        return self._stream.fileno()


def unbuffered(stream: IO[str]) -> IO[str]:
    """Return a way to write to a standard stream without taking the lock of its buffer.

    Python flushes that buffer as it exits, and aborts if a daemon thread is stuck inside.
    """
    with suppress(OSError):
        stream.flush()
    if (buffer := getattr(stream, "buffer", None)) is None:
        return stream
    file = _Forgiving(getattr(buffer, "raw", buffer))
    encoding = getattr(stream, "encoding", None)
    return io.TextIOWrapper(cast(Any, file), encoding, "replace", write_through=True)


class _Forgiving(io.RawIOBase):
    """Writes all that it is given, or discards it if the other end has gone."""

    def __init__(self, file: io.RawIOBase) -> None:
        self._file = file

    def writable(self) -> bool:
        return True

    def isatty(self) -> bool:
        return self._file.isatty()

    def fileno(self) -> int:
        return self._file.fileno()

    def write(self, data: Any) -> int:
        left = memoryview(data)
        with suppress(OSError):
            while left:
                if (written := self._file.write(left)) is None:
                    time.sleep(0.05)  # It is full, and whoever started us made it non-blocking.
                left = left[written or 0 :]
        return len(data)
