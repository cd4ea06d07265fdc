"""Station time. Whatever needs the time is handed a clock, so that a weekend can run in seconds."""

import sys
import time
from datetime import UTC, datetime, timedelta

__all__ = ["Clock"]


def steady_seconds() -> float:
    """Read a clock that nobody can set and that, unlike `time.monotonic`, runs on during sleep."""
    if sys.platform == "linux":
        return time.clock_gettime(time.CLOCK_BOOTTIME)
    if sys.platform == "darwin":
        return time.clock_gettime(time.CLOCK_MONOTONIC)
    return time.monotonic()  # On Windows it does run on.


class Clock:
    """This computer's clock until it is set. From then on it runs at `speed` from that moment,
    whatever is done to the computer's.
    """

    def __init__(self, start: datetime | None = None, speed: float = 1.0) -> None:
        self.speed = 1.0
        self._set_to = 0.0
        self._set_at: float | None = None
        if start is not None:
            self.set(start, speed)

    @property
    def is_set(self) -> bool:
        return self._set_at is not None

    def now(self) -> datetime:
        if self._set_at is None:
            return datetime.fromtimestamp(time.time(), UTC)
        elapsed = steady_seconds() - self._set_at
        return datetime.fromtimestamp(self._set_to + elapsed * self.speed, UTC)

    def set(self, moment: datetime, speed: float = 1.0) -> None:
        self._set_to, self._set_at, self.speed = moment.timestamp(), steady_seconds(), speed

    def seconds_until(self, moment: datetime) -> float:
        """Return how many real seconds pass before a running clock shows `moment`."""
        return max(timedelta(0), moment - self.now()).total_seconds() / self.speed
