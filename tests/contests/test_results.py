from datetime import timedelta
from fractions import Fraction

import pytest

from multiop_contests.results import checked_score, classic_score, club_shares, club_totals
from multiop_protocol import Finding
from tests.support.logs import CQ_WW, NMQP, WFD, judged, rules

FOUR = [f"12:00 20m K{n}AA 5" for n in range(4)]


@pytest.mark.parametrize(
    ("finding", "points"), [("wrong-exchange", 12), ("busted-call", 6), ("not-in-log", 6)]
)
def test_cq_ww_removes_a_qso_with_its_multipliers_and_may_take_twice_more(finding, points):
    judge = judged(rules(CQ_WW), *FOUR, ("12:01 20m JA1AA 25", {"finding": Finding(finding)}))
    assert (judge.score().score, checked_score(judge)) == (15 * 4, points * 2)


@pytest.mark.parametrize(
    ("finding", "points"), [("wrong-exchange", 3), ("busted-call", 3), ("not-in-log", 4)]
)
def test_wfd_2022_takes_one_more_point_for_a_bust(finding, points):
    lines = [f"20:00 20m CW K{n}AA 1H CT" for n in range(3)]
    judge = judged(rules(WFD, year=2022), *lines[:2], (lines[2], {"finding": Finding(finding)}))
    assert checked_score(judge) == points * 2


def test_a_dupe_takes_the_place_of_a_removed_qso():
    judge = judged(rules(CQ_WW), (FOUR[0], {"finding": Finding.WRONG_EXCHANGE}), FOUR[0])
    assert checked_score(judge) == 6
    judge.apply(removed=["0"])
    assert checked_score(judge) is None


@pytest.mark.parametrize(("pause", "qsos"), [(59, 48), (60, 49)])
def test_classic_counts_24_operating_hours_on_all_bands(pause, qsos):
    classic = rules(CQ_WW, category="single-op", overlay="classic", band="40m")
    minutes = [0, *(pause + 30 * n for n in range(60))]
    lines = [
        (f"12:00 20m K{n}AA 5", {"time": classic.start + timedelta(minutes=m)})
        for n, m in enumerate(minutes)
    ]
    assert classic_score(judged(classic, *lines)) == 3 * qsos * 2


def test_club_splits():
    assert list(club_shares("SPLIT 1/3 Hill Club,  2/3 Dale, Inc.")) == [
        ("Hill Club", Fraction(1, 3)),
        ("Dale, Inc.", Fraction(2, 3)),
    ]
    assert list(club_shares("599 DX Association")) == [("599 DX Association", 1)]
    assert list(club_shares("")) == []


def test_a_cq_ww_club_needs_four_logs_and_checklogs_do_not_count():
    entries = [
        {"club": "Hill Club"},
        {"club": "HILL  CLUB"},
        {"club": "SPLIT 1/3 Hill Club, 2/3 Dale Club"},
    ]
    judges = [
        judged(rules(CQ_WW, **e), *FOUR) for e in (*entries, entries[0] | {"category": "checklog"})
    ]
    assert [club[3:6] for club in club_totals(judges)] == [(56, 3, False), (16, 1, False)]
    assert club_totals([*judges, judges[0]])[0][3:6] == (80, 4, True)


def test_an_nmqp_club_counts_the_counties_with_15_qsos():
    def member(county, qsos):
        entry = rules(NMQP, club="Hill Club", exchange={"location": county})
        return judged(entry, *(f"15:00 20m CW W{n}AA CT" for n in range(qsos)))

    (club,) = club_totals(
        [member("BER", 15), member("BER", 20), member("LOS/RIO", 15), member("TAO", 14)]
    )
    assert club.counties == 3
