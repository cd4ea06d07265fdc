import pytest

from multiop_protocol import MultiopError
from tests.contests.test_claims import Desk
from tests.support.logs import ARRL_FD, judged, outcomes, rules

ONE_QSO = "19:00 20m CW K1AA 1D CT"


def in_class(name, **settings):
    return rules(ARRL_FD, exchange={"class": name, "section": "NM"}, **settings)


@pytest.mark.parametrize(
    ("name", "settings", "factor"),
    [
        ("2A", {"power": "high"}, 1),
        ("2A", {"power": "low"}, 2),
        ("2A", {"power": "qrp"}, 5),
        ("2A", {"power": "qrp", "mains_or_generator": True}, 2),
        ("1D", {"power": "qrp"}, 2),
    ],
)
def test_power(name, settings, factor):
    assert judged(in_class(name, **settings), ONE_QSO).score().score == 2 * factor


@pytest.mark.parametrize(
    ("name", "bonuses", "points"),
    [
        ("3A", {"emergency-power": True}, 300),
        ("23A", {"emergency-power": True}, 2000),
        ("1D", {"messages": 7, "web-entry": True}, 120),
        ("1D", {"messages": 12}, 100),
        ("2A", {"youth": 9}, 100),
        ("1B", {"youth": 9}, 40),
        ("2A", {"gota-coach": True}, 0),
    ],
)
def test_bonuses(name, bonuses, points):
    assert judged(in_class(name, bonuses=bonuses), ONE_QSO).score().score == 4 + points


@pytest.mark.parametrize(
    "settings", [{"power": "high"}, {"gota_call": "N0GOTA"}, {"bonuses": {"emergency-power": True}}]
)
def test_what_a_home_station_may_not(settings):
    with pytest.raises(MultiopError, match="class 1D"):
        in_class("1D", **settings)


def test_gota_qsos_earn_points_and_a_bonus_and_dupe_only_each_other():
    gota = [f"19:01 gota 20m CW K1A{letter} 1D CT" for letter in "ABCDEFGHIJA"]
    judge = judged(in_class("2A", gota_call="N0GOTA", bonuses={"gota-coach": True}), ONE_QSO, *gota)
    assert outcomes(judge) == ["ok"] * 11 + ["dupe"]
    assert (judge.score().points, judge.score().bonus) == (2 + 10 * 2, 10 * 5 + 100)


def test_satellites_are_a_band_of_their_own_and_ft8_counts():
    lines = "19:00 2m FM K1AA 1D CT", ("19:01 2m FM K1AA 1D CT", {"satellite": True})
    assert judged(in_class("2A"), *lines, "19:02 20m FT8 K1AA 1D CT").score().score == 4 * 2 + 100


def test_the_free_stations():
    desk = Desk(in_class("1A", gota_call="N0GOTA"))
    assert desk.claim("hf", "20m") == "granted"
    assert desk.claim("gota", "20m", signal="gota") == "granted"
    assert desk.claim("vhf", "6m") == "granted"
    assert desk.claim("dish", "2m", satellite=True) == "granted"
    assert desk.claim("uhf", "70cm") == "too-many-transmitters"
    assert desk.claim("gota2", "40m", signal="gota") == "slot-taken"
    desk = Desk(in_class("1E"))
    assert [desk.claim("hf", "20m"), desk.claim("vhf", "6m")] == [
        "granted",
        "too-many-transmitters",
    ]
