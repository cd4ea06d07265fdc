"""Reading the log that a command was given."""

from pathlib import Path
from typing import Any

from multiop_contests import Catalogue, load_countries
from multiop_contests.countries import country_file_in
from multiop_contests.files.log_file import LogFile, Reading
from multiop_contests.files.logs import open_log, rules_for_log
from multiop_contests.rules import Rules
from multiop_contests.toml_files import read_toml
from multiop_protocol import MultiopError
from multiop_server.cli.terminal import warn


def read_log(
    path: Path,
    *,
    entry: Path | None = None,
    contest: str | None = None,
    year: int | None = None,
    cty: Path | None = None,
    any_date: bool = False,
) -> tuple[LogFile, Rules, Reading]:
    """Read a log under the flags, then the entry file, then its own header, in that precedence.

    The folder of the entry file is a station folder: its contest and country files apply.
    """
    if entry and entry.is_dir():
        entry /= "entry.toml"
    given: dict[str, Any] = read_toml(entry) if entry else {}
    if entry and not given:
        raise MultiopError(f"{entry} holds no settings.")
    given |= {name: value for name, value in (("contest", contest), ("year", year)) if value}
    catalogue = Catalogue(entry.parent if entry else None)
    countries = load_countries(cty or (country_file_in(entry.parent) if entry else None))
    log = open_log(path)
    try:
        rules = rules_for_log(log, given, catalogue, countries, any_date=any_date)
    except MultiopError as error:
        if entry:
            raise MultiopError(f"{entry}: {error}") from None
        advice = "" if "--" in str(error) else " Mend the log, or describe the entry with --entry."
        raise MultiopError(f"{path}: {error}{advice}") from None
    return log, rules, read_lines(path, log, rules)


def read_lines(path: Path, log: LogFile, rules: Rules) -> Reading:
    """Read a log's QSOs, and report every line that is left out."""
    reading = log.read(rules)
    lines: dict[str, list[str]] = {}
    for problem in reading.problems:
        lines.setdefault(problem.reason, []).append(str(problem.line))
    for reason, numbers in lines.items():
        which = f"line {numbers[0]} is" if len(numbers) == 1 else f"lines {', '.join(numbers)} are"
        warn(f"{path}, {which} left out: {reason}.")
    if reading.problems and not reading.lines:
        raise MultiopError(f"{path} has no QSO that can be read.")
    return reading
