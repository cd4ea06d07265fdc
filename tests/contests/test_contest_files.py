"""A contest file in the station folder. These are in the form of the first release."""

from pathlib import Path

import pytest

from multiop_protocol import MultiopError
from multiop_server import StationFolder
from tests.support.logs import WFD, judged

PARTY, OVERRIDE = (
    (Path(__file__).parent / "released_files" / name).read_text(encoding="utf-8")
    for name in ("party.toml", "override.toml")
)
ENTRY = {
    "contest": "lake-qp",
    "year": 2027,
    "call": "N0CALL",
    "power": "low",
    "exchange": {"location": "NOR"},
}


def rules_with(folder, text, entry=ENTRY):
    (folder / "contests").mkdir()
    (folder / "contests/ours.toml").write_text(text, encoding="utf-8")
    return StationFolder(folder).rules_for(entry)


def test_the_invented_party(tmp_path):
    party = rules_with(tmp_path, PARTY)
    judge = judged(
        party, "15:00 40m CW K0AA EAS", "15:01 20m SSB W1AA CT", "15:02 20m SSB W0LAKE SOU"
    )
    assert f"{party.start:%F %H}" == "2027-09-18 15"
    assert judge.score().score == 5 * 2 * 4 + 100 == 140


def test_an_override_needs_only_what_it_changes(tmp_path):
    changed = rules_with(tmp_path, OVERRIDE, WFD | {"objectives": {"winlink": True}})
    assert judged(changed, "17:00 20m CW K1AA 1H CT").score().score == 2 * (1 + 2)
    assert "sstv" not in changed.edition.objectives


@pytest.mark.parametrize(
    ("old", "new", "advice"),
    [
        ('family = "qso-party"', "", "set based_on to an edition or to"),
        ('family = "qso-party"', 'based_on = "nmqp-1999"', "nmqp-2026"),
        ("bands =", "band =", "Did you mean bands"),
        ('"40m"', '"41m"', '"41m" is not a band'),
        ('"third"', '"3rd"', "Use first, second"),
        ("month = 9", "month = 13", "period.month: expected a whole number <= 12"),
        (", phone = 1", "", "no value for phone"),
        ("cw = 3", "morse = 3", "Use cw, phone or digital"),
        ('state = "MN"', "", "the setting state is missing"),
        ("NOR =", "CT =", '"CT" cannot be a county'),
        ('name = "', "name = ", "line"),
    ],
)
def test_a_mistake_names_the_file_and_the_mend(tmp_path, old, new, advice):
    assert old in PARTY
    with pytest.raises(MultiopError) as raised:
        rules_with(tmp_path, PARTY.replace(old, new, 1))
    assert "ours.toml" in str(raised.value)
    assert advice in str(raised.value)
