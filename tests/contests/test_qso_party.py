import pytest

from multiop_contests import Judge
from multiop_contests.files.cabrillo_writer import write_cabrillo
from multiop_protocol import MultiopError
from tests.support.logs import NMQP, judged, outcomes, qso, rules, warnings

INSIDE = rules(NMQP)
OUTSIDE = rules(NMQP, exchange={"location": "CT"})


def mults(judge):
    return {f"{mult.kind} {mult.value}" for part in judge for mult in part.ruling.new}


def test_a_log_like_the_sponsors_sample_scores_192():
    contacts = """20m PH K5AA AL SAN, 40m PH K5AB AL SJU, 20m PH K5AC AL LEA, 20m PH VE7AA AL BC,
        20m CW LY2AA AL DX, 20m RY W1AA AL CT, 20m CW W9AA AL BER, 20m CW K5AD AL BER"""
    entry = rules(NMQP, year=2020, exchange={"name": "BO", "location": "BER"})
    score = judged(entry, *(f"15:00 {contact}" for contact in contacts.split(","))).score()
    assert (score.points, score.power_factor, score.multipliers, score.score) == (12, 2, 8, 192)


@pytest.mark.parametrize(("power", "score"), [("high", 2), ("low", 4), ("qrp", 10)])
def test_power(power, score):
    assert judged(rules(NMQP, power=power), "15:00 20m CW W1AA CT").score().score == score


@pytest.mark.parametrize(
    ("contact", "expected"),
    [
        ("K5AA BER", {"county BER", "state NM"}),
        ("K3AA DC", {"state MD"}),
        ("KH6AA HI", {"state HI"}),
        ("KL7AA DX", {"state AK"}),
        ("VE3AA ON", {"province ON"}),
        ("ON4AA ON", {"country ON"}),
        ("DL1AA/M DX", {"country DL"}),
        ("IT9AA DX", {"country I"}),
        ("VE3AA DX", set()),
    ],
)
def test_multipliers_inside(contact, expected):
    assert mults(judged(INSIDE, f"15:00 20m CW {contact}")) == expected


def test_multipliers_count_once():
    judge = judged(INSIDE, "15:00 20m CW W1AA CT", "15:01 40m SSB W1AA CT")
    assert (judge.score().points, judge.score().multipliers) == (3, 1)


def test_outside_only_counties_count():
    judge = judged(OUTSIDE, "15:00 20m CW K5AA BER", "15:01 20m CW W1AA MA", "15:02 20m CW G3AA DX")
    assert outcomes(judge) == ["ok", "not-eligible", "not-eligible"]
    assert mults(judge) == {"county BER"}


def test_their_mobile_is_a_new_station_in_each_county():
    judge = judged(
        INSIDE, "15:00 20m CW K5AA/M BER", "16:00 20m CW K5AA/LOS LOS", "17:00 20m CW K5AA BER"
    )
    assert outcomes(judge) == ["ok", "ok", "dupe"]


def test_so_is_ours():
    lines = [("15:00 20m CW W1AA CT", {"sent": {"location": c}}) for c in ("BER", "LOS", "BER")]
    assert outcomes(judged(rules(NMQP, mobile=True), *lines)) == ["ok", "ok", "dupe"]


def test_another_state_does_not_make_a_new_station():
    assert outcomes(judged(INSIDE, "15:00 20m CW W1AA CT", "15:01 20m CW W1AA MA")) == [
        "ok",
        "dupe",
    ]


def test_our_mobile_earns_a_bonus_for_15_valid_qsos_in_a_county():
    lines = [
        (f"15:00 20m CW W1A{letter} CT", {"sent": {"location": county}})
        for county, letters in (("BER", "ABCDEFGHIJKLMNO"), ("LOS", "ABCDEFGHIJKLMNN"))
        for letter in letters
    ]
    score = judged(rules(NMQP, mobile=True, year=2027), *lines).score()
    assert (score.bonus, score.score) == (5000, 58 * 2 * 1 + 5000)
    assert [goal.step for goal in score.goals] == ["", "1 more QSO from LOS"]
    assert judged(INSIDE, *lines).score().bonus == 0


def test_a_county_line_is_two_qsos():
    judge = judged(INSIDE, "15:00 20m CW K5AA BER/SAN", "15:01 20m CW K5AA SAN/SFE")
    assert outcomes(judge) == ["ok", "ok", "dupe", "ok"]
    assert [(judge.verdict(n).points, judge.verdict(n).qsos) for n in "01"] == [(4, 2), (2, 1)]
    judge.apply(removed=["0"])
    assert outcomes(judge) == ["ok", "ok"]


def test_two_county_lines_are_four():
    judge = judged(rules(NMQP, exchange={"location": "LOS/RIO"}), "15:00 20m CW K5AA BER/SAN")
    assert judge.score().counts.ok == 4


@pytest.mark.parametrize("location", ["BER/SAN/SFE", "BER/XYZ", "BER/BER", "XYZ", "CT/MA"])
def test_a_place_that_cannot_exist(location):
    assert outcomes(judged(INSIDE, f"15:00 20m CW K5AA {location}")) == ["exchange"]


def test_the_state_instead_of_a_county_is_doubted():
    assert warnings(judged(INSIDE, "15:00 20m CW K5AA NM")) == ["location"]


def test_bands_satellites_and_the_2020_name():
    lines = "15:00 70cm FM K5AA BER", ("15:01 2m FM K5AA BER", {"satellite": True})
    assert outcomes(judged(INSIDE, *lines)) == ["band", "not-eligible"]
    old = rules(NMQP, year=2020, exchange={"name": "BO", "location": "BER"})
    assert outcomes(judged(old, ("15:00 20m CW W1AA", {"exchange": {"location": "CT"}}))) == [
        "exchange"
    ]


@pytest.mark.parametrize(("year", "bonus"), [(2026, 250), (2027, 0)])
def test_w1aw_5_is_a_bonus_once_and_only_in_2026(year, bonus):
    judge = judged(rules(NMQP, year=year), "15:00 20m CW W1AW/5 BER", "15:01 40m CW W1AW/5 BER")
    assert judge.score().bonus == bonus


def test_multi_op_is_for_new_mexico_from_2026():
    with pytest.raises(MultiopError, match="only for stations in a county of New Mexico"):
        rules(NMQP, category="multi-op", exchange={"location": "CT"})
    old = rules(NMQP, year=2020, category="multi-op", exchange={"name": "BO", "location": "CT"})
    assert (old.category, OUTSIDE.category) == ("multi-op", "single-op")


@pytest.mark.parametrize("sent", ["KP4ZZ PR", "XE2ZZ MX", "DL1ZZ DL", "DL1ZZ GERMANY"])
def test_whatever_a_dx_station_sends_counts_and_is_exported_as_dx(sent):
    ours = rules(NMQP)
    judge = Judge(ours, [qso(ours, f"15:00 20m CW {sent}")])
    assert [mult.kind for mult in judge.verdict("q").mults] == ["country"]
    assert write_cabrillo(judge).splitlines()[-2].endswith("599 DX")
