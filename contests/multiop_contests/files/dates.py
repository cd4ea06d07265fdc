"""Dates as spreadsheets write them."""

import re
from collections.abc import Iterable
from datetime import date, timedelta

from multiop_contests.files.values import parse_date
from multiop_protocol.text import quoted

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_YEAR = r"([0-9]{4}|[0-9]{2})"
_NUMERIC = re.compile(rf"([0-9]{{1,2}})[-/.] ?([0-9]{{1,2}})[-/.] ?{_YEAR}")
_DAY = r"([0-9]{1,2})(?:st|nd|rd|th)?"
_MONTH = rf"({'|'.join(_MONTHS)})[a-z]*"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_DAY_FIRST = re.compile(rf"{_WEEKDAY}{_DAY}[-/. ]*{_MONTH}[-/., ]*{_YEAR}")
_MONTH_FIRST = re.compile(rf"{_WEEKDAY}{_MONTH}[-/. ]*{_DAY}[-/., ]+{_YEAR}")
_SERIAL_ZERO = date(1899, 12, 30)


class Dates:
    """Reads the dates of one file. Whether 04/11 is in April is settled only by its other dates."""

    def __init__(self, texts: Iterable[str]) -> None:
        pairs = [(int(m[1]), int(m[2])) for m in map(_NUMERIC.fullmatch, set(texts)) if m]
        self._day_first = {first > 12 for first, second in pairs if (first > 12) != (second > 12)}

    def read(self, text: str) -> date:
        lower = text.lower()
        if found := _NUMERIC.fullmatch(text):
            day, month = self._day_and_month(int(found[1]), int(found[2]), text)
        elif found := _DAY_FIRST.fullmatch(lower):
            day, month = int(found[1]), _MONTHS.index(found[2]) + 1
        elif found := _MONTH_FIRST.fullmatch(lower):
            day, month = int(found[2]), _MONTHS.index(found[1]) + 1
        elif re.fullmatch("[345][0-9]{4}", text):
            return _SERIAL_ZERO + timedelta(days=int(text))
        else:
            return parse_date(text)
        year = int(found[3])
        try:
            return date(year + 2000 if year < 100 else year, month, day)
        except ValueError:
            raise ValueError(f"there is no date {quoted(text)}") from None

    def _day_and_month(self, first: int, second: int, text: str) -> tuple[int, int]:
        if first == second or max(first, second) > 12:
            return max(first, second), min(first, second)
        if len(self._day_first) != 1:
            raise ValueError(
                f"the date {quoted(text)} is ambiguous: the day or the month could come first. "
                "Write it as YYYY-MM-DD"
            )
        return (first, second) if True in self._day_first else (second, first)
