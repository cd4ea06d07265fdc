"""QSOs from named fields, as ADIF, spreadsheets and other loggers give them.

A reader renames what it finds to: date, time, call, freq, band, mode, signal, operator, position,
excluded, satellite, finding, my_call and contest; the parts of the exchange by their own names,
or `exchange` or `remark` for all in one; `county` and `state`; and for ours, `sent` or
`sent_<part>`.
"""

import re
from collections import Counter
from collections.abc import Container, Iterator, Mapping
from contextlib import suppress
from datetime import date, datetime
from typing import Any

from multiop_contests.edition import Edition
from multiop_contests.files.log_file import Line, LogFile, Problem, usual
from multiop_contests.files.values import moment, parse_date, parse_frequency
from multiop_contests.rules import AnyRules
from multiop_protocol import Finding, Qso, Signal
from multiop_protocol.bands import BANDS, band_at, band_named
from multiop_protocol.calls import clean_call
from multiop_protocol.text import listed, plain, quoted

Fields = Mapping[str, str]

_SIGNALS = {"0": Signal.TX1, "1": Signal.TX2} | {signal.value: signal for signal in Signal}
_SIGNALS |= {"r": Signal.RUN, "r1": Signal.RUN, "r2": Signal.RUN, "m": Signal.MULT}
_FIELD_DAY_EXCHANGE = re.compile("[0-9]{1,2}[A-Z] +[A-Z]{2,3}")
_YES = {"1", "y", "yes", "true", "x", "ja", "wahr", "oui", "vrai"}
_NO = {"", "0", "n", "no", "false", "nein", "falsch", "non", "faux"}


class FieldsFile(LogFile):
    """A log with no header of its own: all it says of the entry is in its QSOs."""

    def __init__(self, rows: list[tuple[int, Fields] | Problem]) -> None:
        self._rows = rows
        self._records = [row[1] for row in rows if not isinstance(row, Problem)]
        self.contest = usual(self._column("contest")) or ""
        self.call = usual(self._column("my_call")) or ""
        years: Counter[int] = Counter()
        for text, count in self._column("date").items():
            with suppress(ValueError):
                years[self._date(text).year] += count
        self.year = usual(years)

    def settings(self, edition: Edition) -> dict[str, Any]:
        sent = Counter(tuple(exchange_from(r, edition, "sent").items()) for r in self._records)
        del sent[()]
        settings: dict[str, Any] = {"exchange": dict(usual(sent) or ())}
        settings["exchange"].pop("rst", None)
        return settings | category_of(edition, {text.lower() for text in self._column("signal")})

    def _date(self, text: str) -> date:
        return parse_date(text)

    def _column(self, name: str) -> Counter[str]:
        return Counter(record[name] for record in self._records if record.get(name))

    def _parse(self, rules: AnyRules) -> Iterator[Line | Problem]:
        for row in self._rows:
            if isinstance(row, Problem):
                yield row
                continue
            number, fields = row
            try:
                for name in ("call", "date", "time"):
                    if not fields.get(name):
                        raise ValueError(f"it has no {name}")
                time = moment(self._date(fields["date"]), fields["time"])
                yield Line(number, qso_from(fields, time, rules))
            except ValueError as error:
                yield Problem(number, str(error))


def category_of(edition: Edition, signals: Container[str | None]) -> dict[str, Any]:
    """Return the category that a log's signals give away, else the first with no limits."""
    rules = edition.categories.items()
    if not any(rule.signals for _, rule in rules):
        return {}
    shown = (name for name, rule in rules if rule.signals and rule.signals[-1] in signals)
    free = (name for name, rule in rules if not rule.limit("").signals)
    category = next(shown, None) or next(free, None)
    return {"category": category} if category else {}


def qso_from(fields: Fields, time: datetime, rules: AnyRules) -> Qso:
    """Return a QSO with no id. Raises ValueError, naming the cause, if the fields make none."""
    freq_khz, band = _where(fields.get("freq", ""), fields.get("band", ""))
    finding = fields.get("finding", "").lower().replace(" ", "-")
    if finding and finding not in list(Finding):
        raise ValueError(f"the finding {quoted(finding)} is not {listed(Finding)}")
    return Qso(
        id="",
        time=time,
        call=fields.get("call", ""),
        mode=fields.get("mode", ""),
        freq_khz=freq_khz,
        band=band,
        exchange=exchange_from(fields, rules.edition),
        sent=exchange_from(fields, rules.edition, "sent"),
        operator=fields.get("operator", ""),
        position=fields.get("position", "")[:40],
        signal=signal_of(fields.get("signal", ""), fields.get("my_call", ""), rules),
        excluded=_flag(fields, "excluded"),
        satellite=_flag(fields, "satellite"),
        finding=Finding(finding) if finding else None,
    )


def signal_of(text: str, my_call: str, rules: AnyRules) -> Signal | None:
    if my_call and clean_call(my_call) == rules.entry.gota_call:
        return rules.signal(Signal.GOTA)
    if text.lower() == "r2" and Signal.TX2 in rules.signals:
        return Signal.TX2  # Elsewhere a second run radio is on the run band.
    if text and text.lower() not in _SIGNALS and rules.limit.signals:
        raise ValueError(f"the signal {quoted(text)} is not 0, 1, {listed(rules.signals)}")
    said = _SIGNALS.get(text.lower())
    return said and (rules.signal(said) or said)  # The category may yet be corrected.


def exchange_from(fields: Fields, edition: Edition, side: str = "") -> dict[str, str]:
    """Return the exchange that was received, or with `side` "sent", ours."""
    prefix = f"{side}_" if side else ""
    names = edition.columns
    found = {name: text for name in names if (text := fields.get(prefix + name, "").strip())}
    words = fields.get(side or "exchange", "").upper().split()
    remark = fields.get("remark", "").upper()
    if "class" in names and not (words or found or side) and _FIELD_DAY_EXCHANGE.fullmatch(remark):
        words = remark.split()  # Some programs have no box for it.
    required = [name for name in names if name != "rst"]
    if len(words) == len(required) + 1 and re.fullmatch("[1-5][1-9N][1-9N]?", words[0]):
        report = words.pop(0)
        found = ({"rst": report} if "rst" in names else {}) | found
    if len(words) < len(required):
        required = [name for name in required if name not in found]
    if len(words) <= len(required):
        found = dict(zip(required, words, strict=False)) | found
    if edition.sites and "location" not in found:
        state = fields.get(f"{prefix}state", "").upper()
        found["location"] = _location(fields.get(f"{prefix}county", "").upper(), state, edition)
    if "name" in found:
        found["name"] = found["name"].split()[0]
    return {name: text for name, text in found.items() if text}


def _location(county: str, state: str, edition: Edition) -> str:
    """Return the code of "NM,Dona Ana" or "DON". Other states have counties of the same names."""
    its_state, _, county = (part.strip() for part in county.rpartition(","))
    state = its_state or state
    if state not in ("", edition.sites and edition.sites.home):
        return state
    named = (c for c, name in edition.places.items() if plain(county) in (c, plain(name).upper()))
    return next(named, county or state)


def _where(freq: str, band: str) -> tuple[float | None, str]:
    """Return kHz or a band. A logger with no radio attached writes a frequency of 0."""
    if not freq.strip("0., "):
        return None, _band(band)
    freq_khz, named = parse_frequency(freq)
    if freq_khz and not band_at(freq_khz) and (said := band_named(band)):
        low, high = BANDS[said].low_khz, BANDS[said].high_khz
        if not 0.9 * low < freq_khz < 1.1 * high:
            return None, said  # Not a QSO just outside the band, but a frequency in no known unit.
    return freq_khz, named


def _band(text: str) -> str:
    """Return the band for "20m", "20" or "14", and otherwise the text, to be judged as no band."""
    with suppress(ValueError):
        freq_khz, named = parse_frequency(text)
        return named or band_at(freq_khz or 0) or text
    return text or "?"


def _flag(fields: Fields, name: str) -> bool:
    text = fields.get(name, "").lower()
    if text not in _YES | _NO:
        raise ValueError(f"{name} is {quoted(text)}, which is neither yes nor no")
    return text in _YES
