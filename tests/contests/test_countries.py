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
        ("K1ZZ/VP2E", "VP2E"),
        ("VP2E/K1ZZ", "VP2E"),
        ("K1A/VP2M", "VP2M"),
        ("K1ZZ/VK9X", "VK9X"),
        ("K1ZZ/UA2F", "UA2"),
        ("K1A/KH6", "KH6"),
        ("R9M/W1", "K"),
        ("LU1AZZ/F", "LU"),
        ("LW2DZZ/W", "LU"),
        ("DL1ABC/F", "F"),
        ("F/LU1AZZ", "F"),
        ("K1ABC/POTA", "K"),
        ("K1ABC/SOTA", "K"),
        ("DL1ABC/P/WWFF", "DL"),
        ("K1ABC/VP9/POTA", "VP9"),
        ("K1ABC/QRP5", "K"),
        ("K1ABC/MM/P", None),
        ("K1ABC/AM/QRP", None),
        ("Q1ABC", None),
        ("/", None),
    ],
)
def test_look_up(call, prefix):
    country = load_countries().find(call)
    assert (country and country.prefix) == prefix


ZONES = {
    "K1ABC": (5, 8), "K6ABC": (3, 6), "K1ABC/6": (3, 6), "VE3ABC": (4, 4), "VE7ABC": (3, 2),
    "VO2ZZ": (2, 9), "VK6ZZ": (29, 58), "BY0ZZ": (23, 42), "DL1ABC": (14, 28),
    "UA0LZZ": (19, 34), "UA0LZZ/P": (19, 34), "R0AZZ": (18, 32), "UA0YZZ": (23, 32),
    "RA9OZZ": (18, 31), "UA9CZZ": (17, 30), "R8WZZ": (16, 30), "UA0/K1ABC": (19, 34),
}  # fmt: skip


@pytest.mark.parametrize(("call", "zones"), ZONES.items())
def test_the_cq_and_itu_zones_of_a_call(call, zones):
    country = load_countries().find(call)
    assert (country.zone, country.itu_zone) == zones


def test_the_file_wins_where_it_names_a_region():
    countries = Countries("Asiatic Russia: 17: 30: AS: 55: -84: -7: UA9: UA0,UA0L(25)[45];")
    assert [countries.find(call).zone for call in ("UA0LZZ", "UA0CZZ")] == [25, 19]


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
