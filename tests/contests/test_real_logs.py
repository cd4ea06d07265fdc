"""Logs of real contests, against the results of an independent scorer."""

import json

import pytest

from tests.support.processes import multiop

RESULTS = [
    ("cqww-2016-p33w", 2016, (10_031, 207, 7, 1), 887, 25_147_337),
    ("cqww-2024-w3lpl", 2024, (9_194, 202, 0, 0), 904, 23_890_912),
    ("cqww-2024-k3lr", 2024, (12_060, 375, 0, 0), 963, 32_615_847),
    ("cqww-2017-k1ir", 2016, (75, 0, 0, 0), 38, 8_474),
    ("wfd-2022-k2sul", 2024, (160, 5, 0, 0), 3, 2_460),
]


def score(real_logs, name, cty):
    result = multiop(
        "score", real_logs / f"{name}.log", "--cty", real_logs / f"cty/cty-{cty}.dat", "--json"
    )
    assert (result.returncode, result.stderr) == (0, "")
    return json.loads(result.stdout)


@pytest.mark.parametrize(("name", "cty", "counts", "multipliers", "total"), RESULTS)
def test_score(real_logs, name, cty, counts, multipliers, total):
    result = score(real_logs, name, cty)
    statuses = "ok", "dupe", "excluded", "violation", "invalid"
    assert result["counts"] == dict(zip(statuses, (*counts, 0), strict=True))
    assert (result["multipliers"], result["score"]) == (multipliers, total)
    assert len(result["flagged"]) == sum(counts[1:])


def test_p33w_has_one_violation(real_logs):
    flagged = score(real_logs, "cqww-2016-p33w", 2016)["flagged"]
    violations = [
        (q["line"], q["call"], q["reason"]) for q in flagged if q["status"] == "violation"
    ]
    assert violations == [(6951, "RW0UM", "mult-not-new")]


def test_the_sponsors_nmqp_sample(real_logs, tmp_path):
    rules = (real_logs.parent / "facts/sponsor/nmqp-2020.txt").read_text(encoding="utf-8")
    sample = rules[rules.index("START-OF-LOG") : rules.index("END-OF-LOG")]
    (tmp_path / "sample.log").write_text(sample)
    assert (
        json.loads(multiop("score", tmp_path / "sample.log", "--any-date", "--json").stdout)[
            "score"
        ]
        == 192
    )
