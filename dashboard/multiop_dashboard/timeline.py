"""QSOs in log order, and the rates that follow from their times."""

from bisect import bisect_left, bisect_right, insort
from datetime import datetime, timedelta

from multiop_dashboard.rows import Logged
from multiop_protocol.ledger import log_order
from multiop_protocol.qsos import CURRENT

HOUR = timedelta(hours=1)


class Timeline:
    def __init__(self) -> None:
        self.logged: list[Logged] = []
        self._times: list[datetime] = []
        """One for each valid QSO."""

    def __len__(self) -> int:
        return len(self._times)

    def add(self, logged: Logged) -> None:
        if self.logged and _order(logged) < _order(self.logged[-1]):
            insort(self.logged, logged, key=_order)
        else:
            self.logged.append(logged)
        for _ in range(logged.qsos):
            insort(self._times, logged.qso.time)

    def remove(self, logged: Logged) -> None:
        del self.logged[bisect_left(self.logged, _order(logged), key=_order)]
        first = bisect_left(self._times, logged.qso.time)
        del self._times[first : first + logged.qsos]

    def rate_over(self, minutes: int, now: datetime) -> int:
        """Return QSOs an hour over the last so many minutes."""
        since = bisect_right(self._times, now - timedelta(minutes=minutes))
        return round((self._until(now) - since) * 60 / minutes)

    def rate_of(self, qsos: int, now: datetime) -> int:
        """Return QSOs an hour over the last so many. It counts up to now, so it falls in a lull."""
        end = self._until(now)
        if not end:
            return 0
        start = max(0, end - qsos)
        span = max(now - self._times[max(0, start - 1)], timedelta(minutes=1))
        return round((end - start) * (HOUR / span))

    def last(self, now: datetime) -> Logged | None:
        """Return the latest QSO that is not dated in the future."""
        end = bisect_right(self.logged, now + CURRENT, key=lambda logged: logged.qso.time)
        return self.logged[end - 1] if end else None

    def middle(self) -> datetime:
        """Return when half of the valid QSOs had been made."""
        return self._times[len(self._times) // 2]

    def _until(self, now: datetime) -> int:
        return bisect_right(self._times, now + CURRENT)


def _order(logged: Logged) -> tuple[datetime, int, str]:
    order: tuple[datetime, int, str] = log_order(logged.qso)
    return order
