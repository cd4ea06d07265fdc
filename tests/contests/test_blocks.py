"""The blocks fit contests that are not bundled yet. Each case is scored from its rules by hand."""

import tomllib

import pytest

from multiop_contests import Judge, make_entry, rules_for
from multiop_contests.catalogue import make_edition
from multiop_contests.file_advice import likely_slips
from multiop_contests.files.cabrillo_writer import write_cabrillo
from multiop_contests.files.preflight import preflight
from multiop_protocol import MultiopError
from tests.support.logs import qso

COMMON = """
contest = "test"
year = 2027
name = "Test"
period = { month = 3, weekend = "last", start_hour = 0, hours = 24, breaks = [[20, 22]] }
categories.multi-one = { changes_per_hour = 4 }
cabrillo.contest = "TEST"
"""
PREFIXES = """
exchange = ["rst", "serial"]
once_per = ["band"]
stations.america = { continents = ["NA"] }
multipliers.prefix = { label = "Prefixes", source = "prefix" }
[points]
home = { same = "country", points = 1 }
near-low = { same = "continent", they = "america", bands = ["40m", "80m"], points = 4 }
far-low = { bands = ["40m", "80m"], points = 6 }
other = 3
"""
TWO_SIDES = """
exchange = ["rst", "qth"]
once_per = ["band"]
lists.states = "states"
fields.qth = { lists = ["states"], shape = "power", strict = true }
stations.home = { countries = ["K", "VE"] }
works = { home = "not home", "not home" = "home" }
points.other = 3
multipliers.country = { label = "Countries", source = "country", per = ["band"], we = "home" }
"""
ONCE_IN_ALL = """
exchange = ["serial", "check", "section"]
once_per = []
lists.sections = ["sections-us", "sections-canada-2023"]
fields.section = { lists = ["sections"], strict = true }
points.other = 2
multipliers.section = { label = "Sections", field = "section", most = 2 }
"""
ZONES_OR_SOCIETIES = """
exchange = ["rst", "itu"]
lists.societies = { DARC = "Germany" }
fields.itu = { shape = "itu-zone", lists = ["societies"] }
stations.society = { sends = "societies" }
[points]
society = { they = "society", points = 1 }
own-zone = { same_field = "itu", points = 1 }
near = { same = "continent", points = 3 }
other = 5
[multipliers]
zone = { label = "Zones", field = "itu", per = ["band"] }
society = { label = "Societies", field = "itu", list = "societies", per = ["band"] }
"""


def judged(blocks, exchange, lines):
    entry = {"contest": "test", "year": 2027, "call": "K1AA", "power": "low", "exchange": exchange}
    rules = rules_for(make_entry(entry), make_edition(tomllib.loads(COMMON + blocks)))
    rules.slot_per_mode = True  # So that each line names its mode.
    return Judge(rules, [qso(rules, line, str(number)) for number, line in enumerate(lines)])


@pytest.mark.parametrize(
    ("blocks", "exchange", "lines", "score"),
    [
        (
            PREFIXES,
            {},
            "20m CW DL1AA 7, 40m CW DL1AA 8, 40m CW VE3AA 1, 80m CW W6AA 002, 20m CW PA/N8BJQ 9",
            17 * 4,
        ),
        (
            TWO_SIDES,
            {"qth": "MA"},
            "20m CW DL1AA KW, 40m CW DL1AA KW, 20m CW KH6AA 100, 20m CW W6AA CA",
            9 * 3,
        ),
        (
            ONCE_IN_ALL,
            {"check": "70", "section": "EMA"},
            "20m CW W6AA 1 80 SCV, 40m CW W6AA 2 80 SCV, "
            "40m CW VE3AA 1 01 GH, 40m CW KP4AA 1 99 PR",
            6 * 2,
        ),
        (
            ZONES_OR_SOCIETIES,
            {"itu": "8"},
            "20m CW W2AA 08, 20m CW W6AA 6, 20m CW DL1AA 28, 20m SSB DL1AA 28, 20m CW DA0HQ DARC",
            15 * 4,
        ),
    ],
    ids=["prefixes", "two sides", "once in all, capped", "zones or societies"],
)
def test_a_contest_of_another_kind(blocks, exchange, lines, score):
    timed = [f"01:0{minute} {line}" for minute, line in enumerate(lines.split(", "))]
    assert judged(blocks, exchange, timed).score().score == score


def test_nothing_counts_in_a_break():
    lines = [f"{time} 20m CW DL{n}AA 1" for n, time in enumerate(("19:59", "20:00", "22:00"))]
    assert [part.ok for part in judged(PREFIXES, {}, lines)] == [True, False, True]


def test_one_signal_has_one_count_of_band_changes_whatever_it_is_called():
    moves = ("20m", "mult 40m", "20m", "tx2 40m", "20m", "40m")
    lines = [f"01:0{n} {move} CW DL{n}AA 1" for n, move in enumerate(moves)]
    assert [part.ok for part in judged(PREFIXES, {}, lines)] == [True] * 5 + [False]


def test_a_field_of_free_text_can_be_a_multiplier():
    blocks = """exchange = ["name"]
        points.other = 1
        multipliers.name = { label = "Names", field = "name" }"""
    lines = ["01:00 20m CW K1AB BOB", "01:01 20m CW K1AC SUE", "01:02 20m CW K1AD BOB"]
    assert judged(blocks, {"name": "ANN"}, lines).score().score == 3 * 2


@pytest.mark.parametrize(
    ("old", "new", "advice"),
    [
        ("other = 3", "", "end with a row such as other = 0"),
        ("[points]", "[points]\nphone = 1\ncw = 1\ndigital = 1", "points.home is never reached"),
        ('continents = ["NA"]', 'calls = ["K1AB, K1AC"]', "Give each its own quotes"),
        ('continents = ["NA"]', "wae = true", "Move it above the first"),
    ],
)
def test_a_slip_that_would_score_wrongly_is_refused(old, new, advice):
    with pytest.raises(MultiopError, match=advice):
        judged(PREFIXES.replace(old, new), {}, [])


@pytest.mark.parametrize("country", ["Scotland", "MM"])
def test_a_country_by_another_name_is_pointed_out(country):
    blocks = PREFIXES.replace('continents = ["NA"]', f'countries = ["{country}"]')
    rules = judged(blocks, {}, []).rules
    (slip,) = likely_slips(rules.edition, rules.countries)
    assert 'Scotland is "GM"' in str(slip)


def test_a_members_number_is_sent_and_a_serial_that_was_not_is_a_fault():
    blocks = """exchange = ["serial", "member"]
        fields.member.shape = "number"
        points.other = 1"""
    judge = judged(blocks, {"member": "12"}, ["01:00 20m CW K1AB 1 345"])
    assert "? 12 K1AB 1 345" in " ".join(write_cabrillo(judge).split())
    remarks = [remark.message for remark in preflight(judge, judge.rules.end)]
    assert any("without the serial that we sent" in remark for remark in remarks)
