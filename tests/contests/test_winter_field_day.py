import pytest

from multiop_protocol import MultiopError
from tests.support.logs import WFD, judged, outcomes, qso, rules, warnings

NOW = rules(WFD)
ALL_BONUSES = {"no-commercial-power": True, "outdoors": True, "away-from-home": True}
SATELLITE = "20:30 2m FM W5SAT", {"satellite": True}


def goal(judge, name):
    return next(goal for goal in judge.score().goals if goal.id == name)


def test_2022_counts_each_band_and_mode_once():
    slots = [f"{band} {mode}" for band in ("80m", "40m", "15m", "10m") for mode in ("CW", "SSB")]
    slots += ["20m CW", "20m PSK31", "2m FM", "70cm FM", "20m RTTY"]
    lines = (f"20:{n:02} {slot} K{n % 10}AA 1H CT" for n, slot in enumerate(slots))
    assert judged(rules(WFD, year=2022), *lines).score().multipliers == 12


def test_2022_with_all_four_bonuses():
    lines = "20:00 80m SSB K1AA 1H CT", "20:01 40m CW K1AA 1H CT", "20:02 20m PSK31 K1AA 1H CT"
    score = judged(rules(WFD, year=2022, bonuses=ALL_BONUSES), *lines, SATELLITE).score()
    assert (score.points, score.power_factor, score.multipliers, score.bonus) == (5, 2, 3, 2000)
    assert score.score == 2030


def test_2022_qrp_doubles_again():
    assert judged(rules(WFD, year=2022, power="qrp"), "20:00 40m CW K1AA 1H CT").score().score == 8


def test_a_bonus_needs_one_valid_qso():
    assert (
        judged(rules(WFD, year=2022, bonuses=ALL_BONUSES), "20:00 30m CW K1AA 1H CT").score().score
        == 0
    )


@pytest.mark.parametrize(
    ("letter", "bonus"), [("H", "outdoors"), ("I", "outdoors"), ("H", "away-from-home")]
)
def test_a_bonus_must_fit_the_class(letter, bonus):
    with pytest.raises(MultiopError, match=f"cannot claim {bonus}"):
        rules(
            WFD, year=2022, exchange={"class": f"1{letter}", "section": "NM"}, bonuses={bonus: True}
        )


def test_the_worked_example_of_2027():
    lines = "17:00 40m CW K1AA 1H CT", "17:01 40m SSB K1AA 1H CT", "17:02 40m RTTY K1AA 1H CT"
    score = judged(rules(WFD, power="qrp", objectives={"off-grid-all": True}), *lines).score()
    assert (score.points, score.multipliers, score.score) == (5, 1 + 4 + 3 + 2, 50)


@pytest.mark.parametrize(("year", "total"), [(2026, 32), (2027, 34)])
def test_the_objectives_add_up(year, total):
    assert sum(goal.value for goal in judged(rules(WFD, year=year)).score().goals) == total


def test_objectives_name_the_next_step():
    bands = "80m", "40m", "20m", "15m", "10m", "6m"
    lines = [f"17:00 {band} CW K{n}AA 1H CT" for band in bands for n in range(3)]
    judge = judged(NOW, *lines[:-1])
    assert (goal(judge, "six-bands").step, goal(judge, "six-bands").earned) == (
        "1 more QSO on 6 m",
        0,
    )
    assert goal(judge, "modes").step == "one QSO in phone or digital"
    judge = judged(NOW, *lines)
    assert (goal(judge, "six-bands").earned, judge.score().multipliers) == (6, 7)
    assert goal(judge, "twelve-bands").step == "18 more QSOs on 6 bands"


def test_a_dupe_is_by_band_and_mode_group():
    table = {
        "17:00 2m SSB K1AA 1H CT": "ok",
        "17:01 2m FM K1AA 1H CT": "dupe",
        "17:02 2m JS8 K1AA 1H CT": "ok",
        "17:03 2m RTTY K1AA 1H CT": "dupe",
        "17:04 6m FM K1AA 1H CT": "ok",
    }
    assert outcomes(judged(NOW, *table)) == list(table.values())


@pytest.mark.parametrize("band", ["60m", "30m", "17m", "12m"])
def test_some_bands_are_closed(band):
    assert outcomes(judged(NOW, f"17:00 {band} CW K1AA 1H CT")) == ["band"]


@pytest.mark.parametrize(
    ("year", "mode", "outcome"),
    [
        (2022, "FT8", "mode"),
        (2022, "FT4", "mode"),
        (2022, "JT65", "ok"),
        (2026, "JT65B", "mode"),
        (2026, "Q65", "mode"),
        (2027, "FT2", "mode"),
        (2027, "JS8", "ok"),
    ],
)
def test_banned_modes_by_year(year, mode, outcome):
    assert outcomes(judged(rules(WFD, year=year), f"20:00 20m {mode} K1AA 1H CT")) == [outcome]


@pytest.mark.parametrize(
    ("year", "outcome", "multipliers", "bonus"),
    [(2022, "ok", 0, 500), (2026, "ok", 3, 0), (2027, "not-eligible", 1, 0)],
)
def test_a_satellite_qso_earns_no_points(year, outcome, multipliers, bonus):
    judge = judged(rules(WFD, year=year), SATELLITE)
    score = judge.score()
    assert (outcomes(judge), score.points) == ([outcome], 0)
    assert (score.multipliers, score.bonus) == (multipliers, bonus)


def test_our_own_operators_do_not_count():
    judge = judged(
        rules(WFD, operators=["n0op"]), "17:00 2m FM N0OP/M 1M NM", "17:01 2m FM N0ONE 1M NM"
    )
    assert outcomes(judge) == ["own-operator", "ok"]
    assert judge.apply([qso(NOW, "18:00 2m FM K1AA 1H CT", "2", operator="N0ONE")]) == {"1", "2"}
    assert outcomes(judge) == ["own-operator", "own-operator", "ok"]
    judge.apply(removed=["2"])
    assert outcomes(judge) == ["own-operator", "ok"]


@pytest.mark.parametrize(
    ("year", "line", "codes"),
    [
        (2027, "40m CW K1AA 1H WFL", ["section"]),
        (2027, "40m CW K1AA 1A CT", ["class"]),
        (2027, "146520 FM K1AA 1H CT", ["calling-frequency"]),
        (2027, "40m CW VE3AA 14M GTA", ["section"]),
        (2027, "40m CW VE3AA 14M GH", []),
        (2027, "40m CW XE1AA 1H MX", []),
        (2027, "40m CW VY1AA 1H YT", []),
        (2022, "40m CW VE3AA 1H GTA", []),
        (2022, "40m CW VE3AA 1M GH", ["class", "section"]),
        (2022, "40m CW K4AA 1O NC", []),
    ],
)
def test_doubts_leave_the_score_alone(year, line, codes):
    judge = judged(rules(WFD, year=year), f"20:00 {line}")
    assert (outcomes(judge), warnings(judge)) == (["ok"], codes)


def test_a_changed_class_is_warned_of():
    judge = judged(NOW, ("17:00 40m CW K1AA 1H CT", {"sent": {"class": "2O"}}))
    assert warnings(judge) == ["sent-class"]


def test_high_power_is_refused():
    with pytest.raises(MultiopError, match="does not allow high power"):
        rules(WFD, power="high")
