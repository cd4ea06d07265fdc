"""Wording and cleaning of text that people read."""

import unicodedata
from collections.abc import Iterable
from datetime import timedelta


def one_line(text: str) -> str:
    """Return text with no control characters, so it cannot forge a line or steer a terminal."""
    if not text.isprintable():
        text = "".join(char if char.isprintable() else " " for char in text)
    return text.strip()


def quoted(text: str) -> str:
    """Quote a user's value for a message, shortened if it is long."""
    text = one_line(text)
    return f'"{text[:40]}..."' if len(text) > 40 else f'"{text}"'


def counted(number: int, noun: str, plural: str = "") -> str:
    """Return "1 QSO" or "1,200 QSOs"."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(words: Iterable[str], last: str = "or") -> str:
    """Return "a, b or c"."""
    *rest, final = [*words] or ["nothing"]
    return f"{', '.join(rest)} {last} {final}" if rest else final


def countdown(left: timedelta) -> str:
    """Return minutes and seconds, as in "3:41"."""
    minutes, seconds = divmod(max(0, round(left.total_seconds())), 60)
    return f"{minutes}:{seconds:02}"


def duration(seconds: float) -> str:
    """Return the size of a span in its two largest units, as in "1 day 3 hours"."""
    left = round(abs(seconds))
    left = left if left < 600 else 60 * round(left / 60)
    parts = []
    for unit, size in (("day", 86_400), ("hour", 3600), ("minute", 60), ("second", 1)):
        number, left = divmod(left, size)
        parts += [counted(number, unit)] if number else []
    return " ".join(parts[:2]) or "0 seconds"


def plain(text: str) -> str:
    """Return text in ASCII: accents are dropped, and other letters become question marks."""
    if text.isascii():
        return text
    letters = (
        char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char)
    )
    return "".join(letters).encode("ascii", "replace").decode()
