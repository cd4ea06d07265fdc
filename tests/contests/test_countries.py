import pytest

from multiop_contests import Countries, load_countries
from multiop_protocol import MultiopError

DAT = """
Northland:  14:  27:  EU:  56.80:   4.20:   0.0:  QA:
    QA,QB(15){AS}<10.0/-20.0>,=QA1X,=VER20260102;
North Isle: 14:  27:  EU:  60.50:   1.50:   0.0:  *QA/n:
    =QA1X;
"""


@pytest.mark.parametrize(
    ("call", "prefix"),
    [
        ("K1ABC", "K"),
        ("K1ABC/VP9", "VP9"),
        ("VP9/K1ABC", "VP9"),
        ("VP9/K1ABC/P", "VP9"),
        ("DL1ABC/QRP", "DL"),
        ("DL1ABC/M", "DL"),
        ("DL1ABC/LH", "DL"),
        ("K1ABC/AG", "K"),
        ("M/DL1ABC", "G"),
        ("MM/DL1ABC", "GM"),
        ("DL1ABC/MM", None),
        ("DL1ABC/AM", None),
        ("KH6ABC/4", "K"),
        ("K1ABC/KH6", "KH6"),
        ("UA9ABC/1", "UA"),
        ("UA1ABC/0", "UA9"),
        ("OE1ABC/70", "OE"),
        ("KG4AB", "KG4"),
        ("KG4ABC", "K"),
        ("KG4A", "K"),
        ("K1ABC/KG4", "KG4"),
        ("IT9ABC", "IT9"),
        ("TA1ABC", "TA1"),
        ("4U1VIC", "4U1V"),
        ("GB2ELH", "GM/s"),
        ("Q1ABC", None),
        ("/", None),
    ],
)
def test_look_up(call, prefix):
    country = load_countries().find(call)
    assert (country and country.prefix) == prefix


def test_zone_overrides():
    zones = [load_countries().find(call).zone for call in ("K1ABC", "K6ABC", "K1ABC/6", "VE3ABC")]
    assert zones == [5, 3, 3, 4]


def test_a_cty_dat():
    countries = Countries(DAT)
    assert countries.date == "2026-01-02"
    assert countries.find("QB1A")[2:6] == ("AS", 15, 10.0, 20.0)
    assert countries.find("QA1X").name == "North Isle"
    assert countries.find("QA1X", wae=False).name == "Northland"


@pytest.mark.parametrize(
    "text", ["", "<html>Not found</html>", DAT.replace("14", "x"), DAT.replace("QB", "Qé")]
)
def test_another_file_is_refused_by_name(tmp_path, text):
    (tmp_path / "cty.dat").write_text(text)
    with pytest.raises(MultiopError, match=r"cty\.dat is not a cty"):
        load_countries(tmp_path / "cty.dat")
