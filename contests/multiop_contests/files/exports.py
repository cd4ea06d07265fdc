"""The files that a log can be written as."""

from enum import StrEnum

from multiop_contests.entry import Entry
from multiop_contests.files.adif_writer import write_adif
from multiop_contests.files.cabrillo_writer import write_cabrillo
from multiop_contests.files.csv_writer import write_csv
from multiop_contests.files.summary import write_summary
from multiop_contests.judge import Judge


class Format(StrEnum):
    CABRILLO = "cabrillo"
    ADIF = "adif"
    CSV = "csv"
    SUMMARY = "summary"


_WRITERS = {
    Format.CABRILLO: (write_cabrillo, ".log", "utf-8"),
    Format.ADIF: (write_adif, ".adi", "ascii"),
    Format.CSV: (write_csv, ".csv", "utf-8-sig"),  # Without the mark, Excel guesses a code page.
    Format.SUMMARY: (write_summary, "-summary.html", "utf-8"),
}


def export(judge: Judge, kind: Format) -> bytes:
    write, _, encoding = _WRITERS[kind]
    return write(judge).encode(encoding)


def file_name(entry: Entry, kind: Format) -> str:
    return entry.file_stem + _WRITERS[kind][1]
