"""A limit on how often something may happen."""

import time


class RateLimit:
    """A token bucket: `burst` at once, and then `rate` a second."""

    def __init__(self, burst: float, rate: float) -> None:
        self._burst, self._rate = burst, rate
        self._left, self._at = burst, time.monotonic()

    @property
    def left(self) -> int:
        now = time.monotonic()
        self._left = min(self._burst, self._left + (now - self._at) * self._rate)
        self._at = now
        return int(self._left)

    def spend(self, amount: float = 1) -> None:
        self._left -= amount
