from datetime import timedelta

import pytest

from multiop_contests.credit import Tally
from multiop_protocol import MultiopError
from tests.support.logs import CQ_WW, at, judged, outcomes, qso, rules, warnings

MULTI_ONE = rules(CQ_WW, category="multi-one")
MULTI_TWO = rules(CQ_WW, category="multi-two")
MULTI_MULTI = rules(CQ_WW, category="multi-multi")


def test_the_worked_example_of_multi_one():
    table = {
        "14:00:58 run  20m K1AA   5": "ok",
        "14:02    mult 15m JA1AA 25": "ok",
        "14:03    mult 15m JA2BB 25": "mult-not-new",
        "14:09:59 run  40m F5AA  14": "ten-minute",
        "14:10:01 run  40m F5AA  14": "ok",
        "14:11    mult 10m PY1AA 11": "ten-minute",
        "14:12    mult 40m VK2AA 30": "mult-on-run-band",
        "14:13    mult 10m PY1AA 11": "ok",
    }
    judge = judged(MULTI_ONE, *table)
    assert outcomes(judge) == list(table.values())
    assert judge.verdict("3").legal_at == at(MULTI_ONE, "14:10")
    assert judge.verdict("5").legal_at == at(MULTI_ONE, "14:12")
    assert judge.verdict("3").message == "F5AA does not count: RUN must stay on 20 m until 14:10."
    score = judge.score()
    assert (score.points, score.multipliers, score.score) == (10, 8, 80)


def test_points_times_zones_and_countries():
    tally = Tally()
    tally.points["20m"] = 1000
    tally.mults.update({("zone", "20m"): 30, ("country", "20m"): 70})
    assert MULTI_ONE.score(tally).score == 100_000


@pytest.mark.parametrize(
    ("us", "them", "points", "mults"),
    [
        ("DL0ABC", "K1AA", 3, 2),
        ("DL0ABC", "F5AA", 1, 2),
        ("DL0ABC", "DK1AA", 0, 2),
        ("K1AA", "VE3AA", 2, 2),
        ("K1AA", "W6AA", 0, 2),
        ("I1AA", "IT9AA", 1, 2),
        ("I1AA", "IG9AA", 3, 2),
        ("DL0ABC", "DL1AA/MM", 3, 1),
        ("DL0ABC", "Q1AA", 0, 1),
    ],
)
def test_points_by_distance(us, them, points, mults):
    score = judged(rules(CQ_WW, call=us), f"12:00 20m {them} 14").score()
    assert (score.points, score.multipliers) == (points, mults)


def test_the_copied_zone_counts_with_a_warning():
    judge = judged(MULTI_MULTI, "12:00 20m K1AA 03", "12:01 20m W6AA 3", "12:02 20m Q1AA 3")
    assert judge.score().mults == {"zone": 1, "country": 1}
    assert [warnings(judge, n) for n in "012"] == [["zone"], [], ["prefix"]]


def test_a_dupe_is_the_call_as_logged_on_one_band():
    lines = ("12:00 20m K1AA 5", {"position": "east"}), "12:01 20m K1AA/P 5", "12:02 40m K1AA 5"
    judge = judged(MULTI_MULTI, *lines, "12:03 20m K1AA 5")
    assert outcomes(judge) == ["ok", "ok", "ok", "dupe"]
    assert judge.verdict("3").message == "K1AA is a dupe: east worked it at 12:00."
    assert judge.verdict("3").cause == "0"


def test_what_is_invalid_and_in_which_order():
    table = [
        (("12:00 17m K1AA", {"excluded": True}), "x-qso"),
        (("12:01 17m K1AA", {"mode": "SSB"}), "band"),
        (("12:02 20m K1AA", {"mode": "SSB"}), "mode"),
        ("12:03 20m K1AA", "exchange"),
        ("12:04 20m K1AA 41", "exchange"),
        ("12:05 20m K1AA 0", "exchange"),
        ("12:06 14351 K1AA 5", "band"),
        ("12:07 20m K1AA 5", "ok"),
        (("12:08 17m K1AB", {"time": MULTI_MULTI.end}), "outside-period"),
    ]
    assert outcomes(judged(MULTI_MULTI, *(line for line, _ in table))) == [o for _, o in table]


def test_the_period_includes_its_first_minute_and_excludes_its_end():
    start, end, second = MULTI_MULTI.start, MULTI_MULTI.end, timedelta(seconds=1)
    times = start - second, start, end - second, end
    judge = judged(
        MULTI_MULTI, *((f"12:00 20m K{n}AA 5", {"time": t}) for n, t in enumerate(times))
    )
    assert outcomes(judge) == ["outside-period", "ok", "ok", "outside-period"]


def test_a_dupe_moves_the_run_signal():
    lines = "12:00 run 20m K1AA 5", "12:10 run 40m K1AA 5", "12:20 run 20m K1AA 5"
    judge = judged(MULTI_ONE, *lines, "12:21 run 40m K1AB 5")
    assert outcomes(judge) == ["ok", "ok", "dupe", "ten-minute"]


def test_only_an_ok_qso_moves_the_mult_signal():
    table = {
        "12:00 run  20m K1AA 5": "ok",
        "12:10 run  40m K1AA 5": "ok",
        "12:11 mult 20m K1AA 5": "dupe",
        "12:12 mult 20m K1AB 5": "mult-not-new",
        "12:13 mult 15m K1AA 5": "ok",
    }
    assert outcomes(judged(MULTI_ONE, *table)) == list(table.values())


def test_excluded_and_invalid_qsos_move_nothing():
    lines = ("12:00 run 20m K1AA 5", {"excluded": True}), "12:01 run 15m K1AA 99"
    assert outcomes(judged(MULTI_ONE, *lines, "12:02 run 40m K1AA 5"))[-1] == "ok"


def test_one_edit_mends_all_that_a_wrong_band_put_in_breach():
    lines = "12:00 run 20m K1AA 5", "12:20 run 40m K1AB 5", "12:21 run 20m K1AC 5"
    judge = judged(MULTI_ONE, *lines, "12:22 run 20m K1AD 5")
    assert [judge.verdict(n).cause for n in "23"] == ["1", "1"]
    assert judge.apply([qso(MULTI_ONE, "12:20 run 20m K1AB 5", "1")]) == {"1", "2", "3"}
    assert outcomes(judge) == ["ok"] * 4


def changes_of_tx1(judge, clock):
    now = at(MULTI_TWO, clock)
    return MULTI_TWO.limit.states(judge.stays_at(now), now)[0].changes


def test_multi_two_counts_changes_from_the_log():
    bands = "20m", "40m", "40m", "40m", "20m"
    judge = judged(MULTI_TWO, *(f"12:0{n} tx1 {band} K{n}AA 5" for n, band in enumerate(bands)))
    assert changes_of_tx1(judge, "12:30") == 2
    judge.apply(removed="123")
    assert changes_of_tx1(judge, "12:30") == 0


def test_a_change_belongs_to_the_hour_of_the_first_qso_on_the_new_band():
    judge = judged(MULTI_TWO, "00:57 tx1 20m K1AA 5", "01:03 tx1 40m K1AA 5")
    assert [changes_of_tx1(judge, clock) for clock in ("00:59", "01:59", "02:00")] == [0, 1, 0]


def test_the_ninth_change_waits_for_the_next_hour():
    eight = [f"12:0{n} tx1 {'40m' if n % 2 else '20m'} K{n}AA 5" for n in range(9)]
    rest = (
        "12:58 tx2 10m W1AA 5",
        "12:59 tx1 15m W1AA 5",
        "12:59 tx1 20m W1AA 5",
        "13:00 tx1 15m W1AA 5",
    )
    judge = judged(MULTI_TWO, *eight, *rest)
    assert outcomes(judge) == ["ok"] * 10 + ["band-changes", "ok", "ok"]
    assert judge.verdict("10").legal_at == at(MULTI_TWO, "13:00")


@pytest.mark.parametrize("category", ["multi-multi", "multi-distributed", "single-op"])
def test_other_categories_have_no_timers(category):
    judge = judged(rules(CQ_WW, category=category), "12:00 20m K1AA 5", "12:01 mult 40m K1AA 5")
    assert outcomes(judge) == ["ok", "ok"]


def test_a_single_band_entry_keeps_other_bands_unscored():
    judge = judged(
        rules(CQ_WW, category="single-op", band="40"), "12:00 20m K1AA 5", "12:01 40m K1AA 5"
    )
    assert (judge.score().score, warnings(judge)) == (6, ["other-band"])


def test_a_checklog_has_no_score():
    assert judged(rules(CQ_WW, category="checklog"), "12:00 20m K1AA 5").score().score == 0


@pytest.mark.parametrize(
    ("contest", "call", "khz", "warned"),
    [
        ("cq-ww-cw", "DL0ABC", 1805, True),
        ("cq-ww-cw", "P33W", 1809, True),
        ("cq-ww-cw", "DL0ABC", 1810, False),
        ("cq-ww-cw", "JA1AA", 1805, False),
        ("cq-ww-ssb", "DL0ABC", 7201, True),
        ("cq-ww-ssb", "DL0ABC", 7200, False),
        ("cq-ww-ssb", "K1AA", 7250, False),
    ],
)
def test_region_1_limits(contest, call, khz, warned):
    judge = judged(rules(CQ_WW, contest=contest, call=call), f"12:00 {khz} F5AA 14")
    assert warnings(judge) == (["region-1"] if warned else [])


def test_our_own_call_is_a_warning():
    assert warnings(judged(MULTI_ONE, "12:00 20m DL0ABC 14")) == ["own-call"]


def test_some_edits_can_disqualify():
    old, moved = qso(MULTI_ONE, "12:00 20m K1AA 5"), qso(MULTI_ONE, "12:01 20m K1AA 5")
    assert [d.code for d in MULTI_ONE.edit_doubts(old, moved, moved.time)] == ["time-edited"]
    assert [d.code for d in MULTI_ONE.edit_doubts(old, old, MULTI_ONE.end)] == ["late-edit"]
    assert MULTI_ONE.edit_doubts(old, old, moved.time) == ()


def test_only_a_single_operator_can_enter_one_band():
    with pytest.raises(MultiopError, match="single-op"):
        rules(CQ_WW, band="20m")
