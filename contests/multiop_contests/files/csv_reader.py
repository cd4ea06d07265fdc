"""Reads a paper log that was typed into a spreadsheet, and Multiop's own CSV."""

import csv
import re
from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from multiop_contests.files.dates import Dates
from multiop_contests.files.exchanges import headings
from multiop_contests.files.fields import Fields, FieldsFile
from multiop_contests.files.log_file import Line, Problem
from multiop_contests.files.text import MAX_LINE_LENGTH, plain_lines
from multiop_contests.rules import Rules
from multiop_protocol import MultiopError
from multiop_protocol.text import listed

_HEADINGS = {
    "date": "date day qsodate datum",
    "time": "time timeon qsotime zeit",
    "moment": "datetime timestamp dateandtime",
    "call": "call callsign station theircall hiscall dxcall worked stationworked callworked",
    "freq": "freq frequency qrg khz mhz",
    "band": "band",
    "mode": "mode",
    "exchange": "exchange exch rcvd received",
    "county": "county cnty",
    "state": "state province stateprovince",
    "signal": "signal transmitter tx",
    "operator": "operator op",
    "position": "position",
    "excluded": "excluded xqso",
    "satellite": "satellite sat",
    "finding": "finding",
    "contest": "contest contestid",
}
_COLUMNS = {word: name for name, words in _HEADINGS.items() for word in words.split()}
_OURS = {"sent", "my", "our"}
_FILLER = {"utc", "z", "zulu", "gmt", "khz", "mhz", "m", "rcvd", "received", "their", "in"}
_DITTO = {'"', "''", "〃", "ditto"}
_MOMENT = re.compile(r"(.+?)(?:,? +|(?<=[0-9])T)([0-9]{1,2}:[0-9]{2}.*|[0-9]{4}Z?)", re.IGNORECASE)
_TITLE_LINES = 200
_CELL_LINES = 30


class Layout(NamedTuple):
    line: int
    delimiter: str
    names: list[str]


def find_layout(text: str) -> Layout | None:
    """Find the row of headings, under whatever title there is."""
    short = None
    for number, line in enumerate(plain_lines(text[:200_000]).split("\n")[:_TITLE_LINES]):
        for delimiter in ",;\t|" if len(line) <= MAX_LINE_LENGTH else "":
            names = [_column_name(cell) for cell in _cells([line], delimiter)[0]]
            if "call" in names and len(_HEADINGS.keys() & names) >= 3:
                return Layout(number, delimiter, names)
            if "call" in names and len(set(names) - {""}) >= 3:
                short = short or Layout(number, delimiter, names)
    return short


class CsvFile(FieldsFile):
    def __init__(self, text: str, layout: Layout) -> None:
        names = set(layout.names)
        needs = {"date": {"date", "time", "moment"}, "time": {"date", "time", "moment"}}
        needs |= {"mode": {"mode"}, "frequency or band": {"freq", "band"}}
        if lacking := [need for need, columns in needs.items() if not columns & names]:
            raise MultiopError(
                f"the headings in line {layout.line + 1} lack {listed(lacking, 'and')}."
            )
        self._layout = layout
        self._refuse_twice([*_HEADINGS, "sent", "my_call"])
        rows = list(_rows(plain_lines(text).split("\n"), layout))
        self._dates = Dates(row[1].get("date", "") for row in rows if not isinstance(row, Problem))
        super().__init__(rows)

    def _date(self, text: str) -> date:
        return self._dates.read(text)

    def _parse(self, rules: Rules) -> Iterator[Line | Problem]:
        theirs = [name for field in rules.fields for name in headings(field)]
        self._refuse_twice([*theirs, *(f"sent_{name}" for name in theirs)])
        return super()._parse(rules)

    def _refuse_twice(self, names: list[str]) -> None:
        if twice := {name for name in names if self._layout.names.count(name) > 1}:
            raise MultiopError(
                f"line {self._layout.line + 1} has two columns for {listed(sorted(twice), 'and')}. "
                'Start the heading of what we sent with "Sent", or remove one.'
            )


def _rows(lines: list[str], layout: Layout) -> Iterator[tuple[int, Fields] | Problem]:
    index, above = layout.line + 1, {"": ""}
    while index < len(lines):
        number = index + 1
        if len(lines[index]) > MAX_LINE_LENGTH:
            index += 1
            yield Problem(number, f"it is over {MAX_LINE_LENGTH:,} characters long")
            continue
        cells, used = _cells(lines[index : index + _CELL_LINES], layout.delimiter)
        index += used
        if any(cells[len(layout.names) :]):
            yield Problem(number, f"it has more than the {len(layout.names)} cells of the headings")
        elif "".join(cells).strip("-:`") and not _is_headings(cells, layout):
            pairs = zip(layout.names, cells, strict=False)
            above = {name: above.get(name, "") if cell in _DITTO else cell for name, cell in pairs}
            yield number, _with_date_and_time(above)


def _is_headings(cells: list[str], layout: Layout) -> bool:
    """Each page of a paper log may repeat them."""
    call = layout.names.index("call")
    return len(cells) > call and cells[call].isascii() and _column_name(cells[call]) == "call"


def _with_date_and_time(fields: dict[str, str]) -> Fields:
    for name in ("moment", "date", "time"):
        text = fields.get(name, "")
        if (
            len(text) < 60
            and (found := _MOMENT.fullmatch(text))
            and (":" in text or name == "moment")
        ):
            time = fields.get("time") if name == "date" else None
            return fields | {"date": found[1], "time": time or found[2]}
    return fields


def _cells(lines: Sequence[str], delimiter: str) -> tuple[list[str], int]:
    """Return the first row and how many lines it takes. A stray quote spoils only its own line."""
    reader = csv.reader(
        (f"{line}\n" for line in lines), delimiter=delimiter, strict=True, skipinitialspace=True
    )
    try:
        cells, used = next(reader, []), reader.line_num
    except csv.Error:
        cells, used = [cell.strip(' "') or cell for cell in lines[0].split(delimiter)], 1
    return [_unguarded(cell.strip()) for cell in cells], used


def _unguarded(cell: str) -> str:
    """Remove what keeps a spreadsheet from taking text for a formula or a number."""
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell[1:] if cell.startswith("'") and cell != "''" else cell


def _column_name(heading: str) -> str:
    """Return our name for a column, or else its heading, which may name a part of the exchange."""
    words = re.findall("[a-z]+", heading.lower())
    if whole := _COLUMNS.get("".join(words)):
        return whole
    if "".join(words) in ("mycall", "ourcall", "stationcallsign", "mycallsign", "callsent"):
        return "my_call"
    name = "".join(word for word in words if word not in _FILLER | _OURS)
    name = _COLUMNS.get(name, name)
    if _OURS.intersection(words):
        return "sent" if name == "exchange" or len(words) == 1 else name and f"sent_{name}"
    return name or ("time" if words in (["utc"], ["z"], ["gmt"]) else "")
