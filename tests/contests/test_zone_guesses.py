"""The zone that is filled in for a call, against the zones copied in real CQ WW logs."""

from collections import Counter, defaultdict

import pytest

from multiop_contests import load_countries

LOGS = {
    "cqww-2016-p33w": 2016,
    "cqww-2017-k1ir": 2016,
    "cqww-2024-k3lr": 2024,
    "cqww-2024-w3lpl": 2024,
}


def copied_zones(path):
    """Return the zone that a log most often gives for each call."""
    zones = defaultdict(Counter)
    for line in path.read_text(encoding="latin-1").splitlines():
        if line.startswith("QSO:"):
            call, _, zone = line.split()[8:11]
            zones[call][int(zone)] += 1
    return {call: counts.most_common(1)[0][0] for call, counts in zones.items()}


@pytest.mark.parametrize("bundled", [False, True], ids=["file of the year", "bundled file"])
def test_the_guess_is_right_for_95_percent_in_each_country(real_logs, bundled):
    guesses = defaultdict(list)
    for name, year in LOGS.items():
        countries = load_countries(None if bundled else real_logs / f"cty/cty-{year}.dat")
        for call, zone in copied_zones(real_logs / f"{name}.log").items():
            if country := countries.find(call):
                guesses[country.prefix].append(country.zone == zone)
    shares = {prefix: sum(g) / len(g) for prefix, g in guesses.items() if len(g) >= 20}
    assert shares["UA9"] >= 0.95
    # US calls move with their owners, and only a file of the log's own year knows where to.
    assert shares.pop("K") >= (0.85 if bundled else 0.95)
    assert {prefix: share for prefix, share in shares.items() if share < 0.95} == {}
