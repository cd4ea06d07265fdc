"""Writes the whole log as ADIF 3.1, for logbooks and for sponsors who take it."""

from importlib.metadata import version

from multiop_contests.blocks.exchange import ZONES, Shape
from multiop_contests.files.adif_modes import mode_fields
from multiop_contests.files.cabrillo_writer import as_logged, usual_report
from multiop_contests.judge import Judge
from multiop_contests.rules import Rules
from multiop_protocol import Qso, Signal
from multiop_protocol.bands import BANDS
from multiop_protocol.station import ExchangeField
from multiop_protocol.text import plain


def write_adif(judge: Judge) -> str:
    header = {"ADIF_VER": "3.1.6", "PROGRAMID": "Multiop", "PROGRAMVERSION": version("multiop")}
    lines = [f"The log of {judge.rules.entry.call}", f"{_encoded(header)} <EOH>"]
    lines += [f"{_encoded(_record(part.qso, judge.rules))} <EOR>" for part in judge]
    return "".join(f"{line}\r\n" for line in lines)


def _record(qso: Qso, rules: Rules) -> dict[str, str]:
    entry, contest, sent = rules.entry, rules.edition.cabrillo.contest, rules.sent(qso)
    rst, theirs = rules.edition.field_shaped(Shape.REPORT), as_logged(qso, rules)
    names = [name for name in rules.edition.columns if name != rst]
    report = usual_report(qso.mode) if rst else ""
    own = (_own_fields(field, theirs.get(field.name, ""), rules) for field in rules.fields)
    return {
        "CALL": qso.call,
        "QSO_DATE": f"{qso.time:%Y%m%d}",
        "TIME_ON": f"{qso.time:%H%M%S}",
        "BAND": qso.band if qso.band in BANDS else "",
        "FREQ": f"{qso.freq_khz / 1000:.6f}".rstrip("0").rstrip(".") if qso.freq_khz else "",
        **mode_fields(qso.mode),
        # TQSL refuses PROP_MODE SAT without a SAT_NAME, which the log does not hold.
        "APP_MULTIOP_SATELLITE": "Y" if qso.satellite else "",
        "NOTES": "By satellite: add PROP_MODE and SAT_NAME" if qso.satellite else "",
        "CONTEST_ID": rules.edition.cabrillo.in_adif or contest,
        "STATION_CALLSIGN": (qso.signal is Signal.GOTA and entry.gota_call) or entry.call,
        "OPERATOR": qso.operator,
        "RST_SENT": sent.get(rst, report),
        "RST_RCVD": theirs.get(rst, report),
        "STX_STRING": _exchange(sent, names),
        "SRX_STRING": _exchange(theirs, names),
        **{tag: value for fields in own for tag, value in fields.items()},
        "APP_MULTIOP_SIGNAL": rules.signal(qso.signal) or "",
        "APP_MULTIOP_POSITION": qso.position,
        "APP_MULTIOP_EXCLUDED": "Y" if qso.excluded else "",
        "APP_MULTIOP_FINDING": qso.finding or "",
    }


def _exchange(exchange: dict[str, str], names: list[str]) -> str:
    """Return the exchange as one text, unless a missing part would make it misleading."""
    parts = ["_".join(exchange.get(name, "").split()) for name in names]
    return " ".join(parts) if all(parts) else ""


def _own_fields(field: ExchangeField, value: str, rules: Rules) -> dict[str, str]:
    """Return a part of their exchange in the field that ADIF has for it, if that can hold it."""
    part = rules.edition.parts[field.name]
    if value in field.sites:
        return {"STATE": field.home, "CNTY": f"{field.home},{field.choices[value]}"}
    if field.adif == "STATE":
        stand_ins = *part.field.logged_as.values(), *part.field.counts_as
        return {"STATE": value} if value in field.choices and value not in stand_ins else {}
    if field.shape in (*ZONES, Shape.SERIAL):
        value = "" if value in field.choices else part.code(value) or ""
    return {field.adif: value} if field.adif else {}


def _encoded(fields: dict[str, str]) -> str:
    """ADIF allows ASCII only."""
    values = {name: plain(value) for name, value in fields.items() if value}
    return " ".join(f"<{name}:{len(value)}>{value}" for name, value in values.items())
