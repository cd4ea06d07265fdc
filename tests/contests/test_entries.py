import pytest
from msgspec.structs import replace

from multiop_contests import Catalogue
from multiop_contests.describe import describe, rules_described
from multiop_protocol import MultiopError
from multiop_protocol.wire import encode
from tests.support.logs import CQ_WW, NMQP, WFD, rules


@pytest.mark.parametrize(
    ("contest", "year", "start", "hours"),
    [
        ("cq-ww-cw", 2016, "11-26 00", 48),
        ("cq-ww-cw", 2024, "11-23 00", 48),
        ("cq-ww-ssb", 2026, "10-24 00", 48),
        ("cq-ww-ssb", 2027, "10-30 00", 48),
        ("wfd", 2022, "01-29 19", 24),
        ("wfd", 2025, "01-25 16", 30),
        ("wfd", 2026, "01-24 16", 30),
        ("wfd", 2027, "01-23 16", 30),
        ("nmqp", 2027, "04-10 14", 12),
    ],
)
def test_dates(contest, year, start, hours):
    first, end = Catalogue().edition(contest, year).period.dates(year)
    assert (f"{first:%m-%d %H}", (end - first).total_seconds() / 3600) == (start, hours)


def test_a_year_without_an_edition_says_which_it_uses():
    assert rules(WFD).notes == ()
    assert rules(WFD, year=2030).notes == ("There is no 2030 edition, so the rules of 2027 apply.",)
    assert rules(WFD, year=2019).edition.year == 2022


@pytest.mark.parametrize("year", [2023, 2024, 2025])
def test_the_unknown_years_of_wfd_are_estimates_by_the_2022_formula(year):
    estimated = rules(WFD, year=year)
    assert (estimated.power_factor, [*estimated.edition.multipliers]) == (1, ["band-mode"])
    assert "estimate" in estimated.notes[0]


@pytest.mark.parametrize(
    ("entry", "advice"),
    [
        (WFD | {"contest": "wpx"}, r"contest cannot be .wpx.\. Use .*wfd"),
        (WFD | {"power": "medium"}, "Use high, low or qrp"),
        (WFD | {"catgory": "multi-op"}, "Did you mean category"),
        (WFD | {"category": "multi-two"}, "Use multi-op, single-op or checklog"),
        (WFD | {"year": "next"}, "year: expected a whole number"),
        (WFD | {"call": "OUR CLUB"}, "not a call sign"),
        (WFD | {"exchange": {"class": "30", "section": "NM"}}, "then the letter H, I, O or M"),
        (WFD | {"exchange": {"class": "3O"}}, "needs our section"),
        (WFD | {"exchange": {"zone": "5"}}, "Use class or section"),
        (WFD | {"objectives": {"solar": True}}, "Use off-grid-station"),
        (WFD | {"objectives": {"six-bands": True}}, "worked out by Multiop"),
        (WFD | {"paperwork": {"mail": ""}}, "Did you mean email"),
        (CQ_WW | {"exchange": {"zone": 41}}, "1 to 40"),
        (NMQP | {"exchange": {"location": "NM"}}, "gives its county"),
        ({"contest": "wfd"}, "the setting year is missing"),
    ],
)
def test_a_wrong_entry_says_what_to_change(entry, advice):
    with pytest.raises(MultiopError, match=advice):
        rules(entry)


@pytest.mark.parametrize("entry", [CQ_WW, WFD, NMQP])
def test_a_description_rebuilds_the_rules_and_holds_no_paperwork(entry):
    station = describe(rules(entry, paperwork={"email": "captain@example.org"}))
    assert b"example.org" not in encode(station)
    rebuilt = rules_described(station)
    assert rebuilt.edition == replace(rules(entry).edition, examples=())
    assert rebuilt.entry == rules(entry).entry
