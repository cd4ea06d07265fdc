"""Station time. Whatever needs the time is handed a clock, so that a weekend can run in seconds."""

import time
from datetime import UTC, datetime, timedelta

__all__ = ["Clock"]


class Clock:
    """This computer's clock until it is set; from then on it runs at `speed` from that moment."""

    def __init__(self, start: datetime | None = None, speed: float = 1.0) -> None:
        self.speed = 1.0
        self._set_to = self._set_at = 0.0
        if start is not None:
            self.set(start, speed)

    @property
    def is_set(self) -> bool:
        return bool(self._set_at)

    def now(self) -> datetime:
        # Not the monotonic clock, which stands still while a laptop sleeps.
        elapsed = time.time() - self._set_at
        return datetime.fromtimestamp(self._set_to + elapsed * self.speed, UTC)

    def set(self, moment: datetime, speed: float = 1.0) -> None:
        self._set_to, self._set_at, self.speed = moment.timestamp(), time.time(), speed

    def seconds_until(self, moment: datetime) -> float:
        """Return how many real seconds pass before a running clock shows `moment`."""
        return max(timedelta(0), moment - self.now()).total_seconds() / self.speed
