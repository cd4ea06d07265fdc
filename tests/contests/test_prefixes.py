import pytest

from multiop_contests.prefixes import wpx_prefix

PREFIXES = {
    "K1ABC": "K1", "OL25LP": "OL25", "9A800VZ": "9A800", "3DA0RU": "3DA0", "E73A": "E73",
    "XEFTJW": "XE0", "OE/K5ZD": "OE0", "F/K1ABC": "F0", "K1ABC/F": "F0", "9A/K1ABC": "9A0",
    "KL7RA/WK9": "WK9", "KH6/K1A": "KH6", "K1A/KH6": "KH6", "K1ZZ/VP2E": "VP2",
    "K1ABC/4": "K4", "K1ABC/4/P": "K4", "MM/K1ABC": "MM0", "LU1AZZ/F": "LU1", "": "", "/": "",
}  # fmt: skip


@pytest.mark.parametrize(("call", "prefix"), PREFIXES.items())
def test_the_prefix_of_a_call(call, prefix):
    assert wpx_prefix(call) == prefix


@pytest.mark.parametrize("suffix", ["M", "MM", "A", "E", "J", "P", "AG", "QRP", "POTA", "MM/P"])
def test_a_suffix_that_names_no_place_is_no_prefix(suffix):
    assert wpx_prefix(f"WA1ABC/{suffix}") == "WA1"
