"""Strategies for requests: mostly ones that could count, with some parts as odd as can be."""

# ruff: noqa: RUF001 (look-alike letters are the point)

from datetime import datetime, timedelta
from functools import cache
from typing import NamedTuple, get_args

from hypothesis import strategies as st
from msgspec import inspect, to_builtins

from multiop_contests.rules import Rules
from multiop_protocol import Record, Signal
from multiop_protocol.qsos import MAX_REV
from multiop_protocol.wire import Request
from tests.support.wire_values import json_of

one_of = st.sampled_from

POSITIONS = "tent1", "tent2", "Tent1", "Zelt ß~1", "p" * 40
IDS = "1", "2", "3", "4", "5", "6", "1~", "1~2", "a/#+", "ß" * 200, "x" * 180, "x" * 181, "\0"
CALLS = "K1ABC", "JA1AA", "W5NM/M", "VE3XYZ", "DL1ß", "N0CALL", "К1АВС", "F/G4AAA/MM", "/", "K0GOT"
TEXTS = (
    *("", " ", "ß" * 64, "x" * 63 + "ß", "ŉ" * 33, "Station #1", "CW+SSB", "a/b", "~", "…", "0"),
    *("a\0b", "a\r\nQSO: 1", "\x1b[2J", "=1+1", "<eor>", "<call:9>", "{0}", "%s", "📻", "\u202e"),
    *("１４", "²", "٣A", "-1", "9" * 64, "1e3", "0A", "99999O", "ΝΜ", "SAN/BER", "SAN/", "²A"),
)
COPIED = {
    "zone": ("14", "25", "05", "41"),
    "class": ("1H", "3O", "2A", "1D"),
    "section": ("CT", "NM", "DX", "ONE"),
    "location": ("SAN", "BER", "TX", "SAN/BER", "DX"),
}
FREQUENCIES = 7040, 14025, 14250, 21025, 3550, 146520, 10110, 7000, 7300.0001, 0.001, 5e-324, 1e10
MODES = "CW", "SSB", "FT8", "RTTY", "FM"
SPANS = 0, 1, -1, 44, 46, 600, -3600, 86_400, -86_400, 1e11, -1e11
FAR_TIMES = "1930-01-01T00:00:00Z", "1970-01-01T00:00:00Z", "2999-12-31T23:59:59.999999Z"
_KINDS = {kind.__struct_config__.tag: kind for kind in get_args(Request)}


class Scene(NamedTuple):
    """What a position could know of the station."""

    rules: Rules
    now: datetime
    eras: list[str]
    records: list[Record]
    """From any of its logs."""
    epoch: str


def times(scene):
    rules, tick = scene.rules, timedelta(microseconds=1)
    recent = [scene.now - timedelta(minutes=ago) for ago in (0, 0, 0, 0, 1, 9, 11, 60, -3, 1440)]
    inside = [rules.start + timedelta(minutes=later) for later in range(0, 70, 5)]
    moments = *inside, *recent, rules.start - tick, rules.end - tick, rules.end
    return one_of([*(moment.isoformat() for moment in moments), *FAR_TIMES])


def eras(scene):
    now = scene.eras[-1]
    return one_of([*reversed(scene.eras), f"{now}.1", f"{scene.eras[0]}.2", ".3", ".", "gone", ""])


def logs(scene):
    ours = scene.rules.entry.log
    return one_of([ours, ours, "", f"{ours}/practice", "wfd/1999", "ß" * 64])


@st.composite
def some_of(draw, strategies, most):
    names = draw(st.lists(one_of(sorted(strategies)), max_size=most))
    return {name: draw(strategies[name]) for name in names}


def _qso_parts(scene):
    names = [field.name for field in scene.rules.fields]
    exchanges = st.dictionaries(one_of([*names, *names, *TEXTS[:9]]), one_of(TEXTS), max_size=3)
    exchanges |= one_of(TEXTS).map(lambda text: dict.fromkeys(names, text))
    exchanges |= one_of(TEXTS).map(lambda text: {f"{text[:60]}{n}": text for n in range(16)})
    return {
        **dict.fromkeys(("call", "operator"), one_of(CALLS + TEXTS)),
        **dict.fromkeys(("mode", "band"), one_of(TEXTS)),
        **dict.fromkeys(("exchange", "sent"), exchanges),
        **dict.fromkeys(("excluded", "satellite", "imported"), st.just(True)),
        **dict.fromkeys(("time", "device_time"), times(scene)),
        "position": one_of(POSITIONS + TEXTS),
        "freq_khz": one_of((None, *FREQUENCIES)),
        "signal": one_of([signal.value for signal in Signal]),
        "rev": one_of([1, 2, 3, MAX_REV - 1, MAX_REV]),
        "order": one_of([1, -1, MAX_REV, -MAX_REV]),
        "finding": one_of(["wrong-exchange", "busted-call", "not-in-log"]),
        "era": eras(scene),
        "shift": one_of(SPANS),
        "log": logs(scene),
    }


@st.composite
def qsos(draw, scene):
    names = [field.name for field in scene.rules.fields if field.name in COPIED]
    usual = {
        "type": "qso",
        "id": draw(one_of(IDS)),
        "time": draw(times(scene)),
        "call": draw(one_of(CALLS[:3] * 4 + CALLS)),
        "mode": draw(one_of(("CW",) * 8 + MODES)),
        "band": "20m",
        "signal": draw(one_of([None, *(signal.value for signal in scene.rules.limit.signals)])),
        "freq_khz": draw(one_of(FREQUENCIES[:4] * 3 + FREQUENCIES[4:7])),
        "exchange": {name: draw(one_of(COPIED[name])) for name in names},
    }
    return usual | draw(some_of(_qso_parts(scene), draw(one_of([0, 2, 5]))))


@st.composite
def edits(draw, scene):
    """The next revision of any record, which need not be the one that stands."""
    if not scene.records:
        return draw(qsos(scene))
    old = to_builtins(draw(one_of(scene.records)).change)
    new = old | {"rev": min(old.get("rev", 1) + 1, MAX_REV)}
    return new | draw(some_of(_qso_parts(scene), 2)) if old["type"] == "qso" else new


@st.composite
def refills(draw, scene):
    record = {"seq": 1, "at": draw(times(scene)), "by": "tent1", "digest": "0123456789abcdef"}
    record["change"] = draw(qsos(scene) | _deletes(scene))
    if scene.records and draw(st.booleans()):
        record = to_builtins(draw(one_of(scene.records)))
    odd = {
        "by": one_of(TEXTS),
        "digest": one_of(("", "+", "a", "a+9999", "a+²", "f" * 64, *TEXTS[:6])),
        "warnings": one_of(TEXTS).map(lambda text: [{"code": text, "message": text}] * 16),
    }
    return {"type": "refill", "log": draw(logs(scene)), "record": record | draw(some_of(odd, 2))}


def _message(kind, always, **sometimes):
    return st.fixed_dictionaries({"type": st.just(kind), **always}, optional=sometimes)


def _deletes(scene):
    ids = one_of([*IDS, *(record.change.id for record in scene.records)])
    return _message("delete", {"id": ids}, rev=one_of([1, 2, 3, MAX_REV]), log=logs(scene))


@cache
def _anything():
    return st.one_of([json_of(inspect.type_info(kind)) for kind in _KINDS.values()])


def changes(scene):
    return st.one_of(qsos(scene), qsos(scene), edits(scene), _deletes(scene))


def requests(scene):
    text, yes, frequency = one_of(TEXTS), st.booleans(), one_of(FREQUENCIES)
    anyone = one_of(POSITIONS + TEXTS[:6])
    jump = {"before": eras(scene), "after": eras(scene), "seconds": one_of(SPANS)}
    since = {"epoch": one_of([scene.epoch, ""]), "seq": one_of([0, 1, 5, 2**63, 2**64])}
    return st.one_of(
        changes(scene),
        refills(scene),
        _message(
            "claim",
            {"freq_khz": frequency, "mode": one_of(MODES + TEXTS[:4])},
            signal=one_of([signal.value for signal in Signal]),
            moved=yes,
            satellite=yes,
        ),
        _message("release", {}),
        _message("swap", {}),
        _message("handover", {"to": anyone}),
        _message("check", {"qso": qsos(scene)}),
        _message(
            "hello",
            {"jump": st.none() | st.fixed_dictionaries(jump), "device_time": times(scene)},
            operator=text,
            freq_khz=frequency,
            radio_mode=text,
            leaving=yes,
        ),
        _message("sync", {"since": st.fixed_dictionaries(since)}),
        _message("chat", {"text": text}, purpose=one_of(["pass", "ask"]), to=anyone, call=text),
        _message("set-aside", {"why": text, "change": changes(scene) | st.none()}, text=text),
        _anything(),
    )
