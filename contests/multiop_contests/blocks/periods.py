"""When a contest runs."""

import calendar
from datetime import UTC, date, datetime, timedelta
from enum import StrEnum
from typing import Annotated

from msgspec import Meta

from multiop_contests.entry import Settings

Hours = Annotated[int, Meta(ge=0, le=744)]


class Weekend(StrEnum):
    FIRST = "first"
    SECOND = "second"
    THIRD = "third"
    FOURTH = "fourth"
    LAST = "last"
    LAST_FULL = "last-full"


class Period(Settings, frozen=True):
    """A rule that holds in any year. Weekends count by their Saturday."""

    month: Annotated[int, Meta(ge=1, le=12)]
    weekend: Weekend
    start_hour: Annotated[int, Meta(ge=-24, le=47)]
    """UTC, counted from the start of Saturday: 24 and up is Sunday."""
    hours: Annotated[int, Meta(ge=1, le=744)]
    """From the start to the end, breaks included."""
    breaks: tuple[tuple[Hours, Hours], ...] = ()
    """From and to which hour after the start nothing counts."""
    saturdays: tuple[date, ...] = ()
    """In their years, these overrule `month` and `weekend`."""

    def __post_init__(self) -> None:
        if any(not 0 < first < last < self.hours for first, last in self.breaks):
            raise ValueError("breaks must lie inside the contest, as [[10, 20]] does in 30 hours")

    def dates(self, year: int) -> tuple[datetime, datetime]:
        day = next((day for day in self.saturdays if day.year == year), None) or self._by_rule(year)
        start = datetime(year, day.month, day.day, tzinfo=UTC) + timedelta(hours=self.start_hour)
        return start, start + timedelta(hours=self.hours)

    def windows(self, year: int) -> list[tuple[datetime, datetime]]:
        """Return the stretches in which QSOs count."""
        start, _ = self.dates(year)
        hours = 0, *(hour for pause in sorted(self.breaks) for hour in pause), self.hours
        edges = [start + timedelta(hours=hour) for hour in hours]
        return list(zip(edges[::2], edges[1::2], strict=True))

    def _by_rule(self, year: int) -> date:
        weeks = [week for week in calendar.monthcalendar(year, self.month) if week[5]]
        if self.weekend is Weekend.LAST_FULL:
            weeks = [week for week in weeks if week[6]]
        index = -1 if self.weekend.startswith("last") else list(Weekend).index(self.weekend)
        return date(year, self.month, weeks[index][5])
