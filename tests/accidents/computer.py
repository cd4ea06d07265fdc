"""The server's computer, with a wall clock that can be set and a boot that can be repeated."""

import time
from contextlib import ExitStack, contextmanager
from unittest.mock import patch

from multiop_protocol import clock
from multiop_server.station.clock import timekeeper


class Computer:
    """It stands in for the `time` module wherever station time is kept."""

    CLOCK_BOOTTIME = CLOCK_MONOTONIC = None

    def __init__(self, start, *, ticking):
        self.error = 0.0
        """By how much its wall clock is ahead of the true time."""
        self.boots = 0
        self._ticks = time.monotonic if ticking else float
        self._passed = -self._ticks()
        self._start = start.timestamp()

    @contextmanager
    def installed(self):
        with ExitStack() as stack:
            for module in (clock, timekeeper):
                stack.enter_context(patch.object(module, "time", self))
            stack.enter_context(patch.object(timekeeper, "_boot_id", lambda: str(self.boots)))
            yield self

    def pass_time(self, seconds):
        self._passed += seconds

    def true_time(self):
        return self._start + self.monotonic()

    def time(self):
        return self.true_time() + self.error

    def monotonic(self):
        return self._passed + self._ticks()

    def clock_gettime(self, _):
        return self.monotonic()
