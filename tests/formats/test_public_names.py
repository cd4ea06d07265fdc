"""A name that a release made public stays so. Add to this list, and never take from it."""

from importlib import import_module

import pytest

PUBLIC = {
    "multiop_protocol": """Change Claim ClaimResult Delete Doubt Error Finding Ledger ModeGroup Mult
        MultiopError Notice Qso Reason Record Release Score Signal StationInfo Status Team Topics
        Verdict""",
    "multiop_protocol.clock": "Clock",
    "multiop_protocol.link": "BrokerAddress",
    "multiop_contests": """Catalogue Category Claims Countries Country Entry Judge Power
        load_countries make_entry rules_for""",
    "multiop_clients": "Check Offline Position",
    "multiop_dashboard": "Feed Mirror board_routes follow make_mirror_app make_web_app",
    "multiop_server": "Listen Server StationFolder serve",
}


@pytest.mark.parametrize("name", PUBLIC)
def test_the_public_names(name):
    module = import_module(name)
    assert sorted(n for n in module.__all__ if hasattr(module, n)) == sorted(PUBLIC[name].split())
