"""Every QSO of the real logs is judged as the release judges it, but for the listed corrections."""

import json
import subprocess
import sys

import pytest

from tests.support.release import unpack_release

# Each real log that the release can score, with the year of its country file.
LOGS = {
    "cqww-2016-p33w": 2016,
    "cqww-2017-k1ir": 2016,
    "cqww-2024-k3lr": 2024,
    "cqww-2024-w3lpl": 2024,
    "wfd-2022-k2sul": 2024,
    "arrlfd-2025-w1op": 2024,
}

# Where the release is wrong. By log, then QSO: the right status, reason, points and multipliers.
CORRECTED = {}

PROGRAM = """
import json, sys
from pathlib import Path
import multiop_contests
from multiop_contests import Catalogue, Judge, load_countries
from multiop_contests.files.logs import open_log, rules_for_log

log = open_log(Path(sys.argv[1]))
rules = rules_for_log(log, {}, Catalogue(), load_countries(Path(sys.argv[2])))
qsos = log.read(rules).qsos
judge = Judge(rules, qsos)
results = {}
for number, qso in enumerate(qsos, 1):
    verdict = judge.verdict(qso.id)
    mults = sorted(f"{mult.kind} {mult.value} {mult.band or ''}".strip() for mult in verdict.mults)
    results[f"{number} {qso.call}"] = [verdict.status, verdict.reason, verdict.points, mults]
json.dump({"source": multiop_contests.__file__, "results": results}, sys.stdout)
"""


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    return folder, unpack_release(folder)


def judged(files, environment=None):
    command = [sys.executable, "-c", PROGRAM, *files]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize(("name", "cty"), LOGS.items())
def test_each_qso_is_judged_as_by_the_release(real_logs, release, name, cty):
    folder, environment = release
    files = real_logs / f"{name}.log", real_logs / f"cty/cty-{cty}.dat"
    then, now = judged(files, environment), judged(files)
    assert then["source"].startswith(str(folder))
    assert not now["source"].startswith(str(folder))
    before, after = then["results"], now["results"]
    assert before
    assert list(after) == list(before)
    changed = {qso: result for qso, result in after.items() if result != before[qso]}
    assert changed == CORRECTED.get(name, {})
