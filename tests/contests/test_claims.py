from multiop_contests import Claims
from multiop_protocol import Claim, Signal
from tests.support.logs import CQ_WW, NMQP, WFD, at, judged, rules


class Desk:
    def __init__(self, rules, *log):
        self.judge, self.claims = judged(rules, *log), Claims()

    def claim(self, position, band, mode="CW", signal=None, clock="18:00", **fields):
        claim = Claim(band=band, mode=mode, signal=signal and Signal(signal), **fields)
        self.last = self.claims.claim(position, claim, self.judge, at(self.judge.rules, clock))
        return self.last.reason or "granted"


def test_a_field_day_slot_is_a_band_and_mode_group():
    desk = Desk(rules(WFD))
    assert desk.claim("tent1", "20m", "SSB") == "granted"
    assert desk.claim("tent2", "20m", "CW") == "granted"
    assert desk.claim("tent3", "20m", "FM") == "slot-taken"
    assert desk.last.holder == "tent1"
    assert desk.last.message.startswith("tent1 holds 20 m phone.")


def test_a_grant_releases_the_last_slot_and_a_refusal_does_not():
    desk = Desk(rules(WFD))
    desk.claim("tent1", "20m")
    desk.claim("tent2", "40m")
    assert desk.claim("tent1", "40m") == "slot-taken"
    assert desk.claim("tent3", "20m") == "slot-taken"
    assert desk.claim("tent1", "80m") == "granted"
    assert desk.claim("tent3", "20m") == "granted"


def test_the_class_number_limits_the_transmitters():
    desk = Desk(rules(WFD, year=2026))
    results = [desk.claim(f"tent{n}", band) for n, band in enumerate(("80m", "40m", "20m", "15m"))]
    assert results == ["granted"] * 3 + ["too-many-transmitters"]
    assert desk.claim("tent0", "15m") == "granted"
    assert desk.claim("dish", "2m", "FM", satellite=True) == "granted"
    desk.claims.release("tent0")
    assert desk.claim("tent3", "10m") == "granted"


def test_closed_bands_and_modes():
    desk = Desk(rules(WFD))
    assert [desk.claim("tent1", "30m"), desk.claim("tent1", "20m", "FT8")] == ["band", "mode"]


def test_a_single_operator_has_one_signal():
    desk = Desk(rules(NMQP, category="single-op"))
    assert [desk.claim("a", "20m"), desk.claim("b", "40m")] == ["granted", "too-many-transmitters"]


def test_multi_one_has_each_signal_once():
    desk = Desk(rules(CQ_WW))
    assert desk.claim("a", "20m") == "granted"
    assert desk.claim("b", "40m") == "too-many-transmitters"
    assert desk.last.message == "a has RUN, on 20 m. MULT is free."
    assert desk.claim("b", "20m", signal="mult") == "slot-taken"
    assert desk.claim("b", "40m", signal="mult") == "granted"


def test_the_timer_belongs_to_the_signal_and_says_when():
    desk = Desk(rules(CQ_WW), "14:00:58 run 20m K1AA 5")
    assert desk.claim("other", "40m", signal="run", clock="14:06:19") == "ten-minute"
    assert desk.last.message == "RUN must stay on 20 m until 14:10 (3:41 left)."
    assert desk.last.legal_at == at(desk.judge.rules, "14:10")
    assert desk.claim("other", "20m", signal="mult", clock="14:07") == "mult-on-run-band"
    assert desk.claim("other", "40m", signal="run", clock="14:10") == "granted"


def test_a_qso_from_a_clock_that_is_a_little_fast_starts_the_timer_at_once():
    desk = Desk(rules(CQ_WW), "14:00:58 run 20m K1AA 5")
    assert desk.claim("a", "40m", clock="13:58:57") == "granted"  # That far ahead, it is misdated.
    assert desk.claim("a", "40m", clock="14:00:57") == "ten-minute"
    assert desk.claim("a", "20m", clock="14:00:57") == "granted"
    assert desk.claim("b", "15m", signal="mult", clock="14:00:57") == "granted"
    swap = desk.claims.swap("a", desk.judge, at(desk.judge.rules, "14:00:57"))
    assert swap.reason == "ten-minute"


def test_multi_two_refuses_the_ninth_change():
    log = [f"12:0{n} tx1 {'40m' if n % 2 else '20m'} K{n}AA 5" for n in range(9)]
    desk = Desk(rules(CQ_WW, category="multi-two"), *log)
    assert desk.claim("a", "15m", clock="12:59") == "band-changes"
    assert desk.claim("a", "15m", clock="13:00") == "granted"


def test_multi_multi_has_one_signal_on_each_band():
    desk = Desk(rules(CQ_WW, category="multi-multi"))
    assert {desk.claim(band, band) for band in desk.judge.rules.edition.bands} == {"granted"}
    assert desk.claim("seventh", "20m") == "slot-taken"


def test_interlocked_positions_share_a_slot_and_a_signal():
    desk = Desk(rules(CQ_WW, interlocked=[["run1", "run2"]]))
    assert [desk.claim(p, "20m") for p in ("run1", "run2", "run3")] == [
        "granted",
        "granted",
        "slot-taken",
    ]


def test_an_interlock_does_not_lower_a_field_day_class():
    desk = Desk(rules(WFD, exchange={"class": "1O", "section": "NM"}, interlocked=[["a", "b"]]))
    results = [desk.claim("a", "20m"), desk.claim("b", "20m"), desk.claim("b", "40m")]
    assert results == ["granted", "granted", "too-many-transmitters"]
