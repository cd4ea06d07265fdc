"""A club adds a contest from the manual, checks its file and runs it, with no code."""

import json
from datetime import UTC, datetime
from pathlib import Path

import pytest
import tomlkit
from typer.testing import CliRunner

from multiop_protocol import MultiopError
from multiop_protocol.clock import Clock
from multiop_server.cli import make_app
from tests.support.manual import OVERRIDE, PARTY, SPRINT, add_contest
from tests.support.processes import ALL_KEYS, CAPTAIN_KEY, multiop
from tests.support.stations import request
from tests.support.waiting import soon

RELEASED = (Path(__file__).parents[1] / "contests/released_files/party.toml").read_text("utf-8")
QSOS = [
    ("14:00", 7040, "CW", "K1AA", "FN31", "BOB", "ok"),
    ("14:01", 7200, "SSB", "K1AA", "FN31", "BOB", "dupe"),
    ("14:02", 7040, "CW", "W0VAL", "EN34", "SUE", "ok"),
    ("14:05", 3540, "CW", "K1AA", "FN31", "BOB", "violation"),
    ("14:10", 3540, "CW", "K1AA", "FN31", "BOB", "ok"),
    ("19:00", 3540, "CW", "K2BB", "FN20", "JIM", "invalid"),
    ("20:00", 7200, "SSB", "K1CC", "FN31", "PAT", "ok"),
]


def run(*arguments):
    """Return the exit status of the command, and all that it has to say."""
    result = CliRunner().invoke(make_app(), list(map(str, arguments)))
    if result.exception and not isinstance(result.exception, MultiopError | SystemExit):
        raise result.exception
    return result.exit_code, f"{result.output}{result.exception or ''}"


@pytest.mark.parametrize("way", ["init", "form"])
async def test_the_manuals_contest_runs_from_set_up_to_export(stations, tmp_path, way):
    station = await stations.start(None, clock=Clock(datetime(2027, 3, 13, 21, tzinfo=UTC)))
    await station.stop()
    (station.folder / "keys.toml").write_text(tomlkit.dumps(ALL_KEYS))
    add_contest(station.folder, SPRINT)
    if way == "init":
        flags = "--contest grid-sprint --year 2027 --call N0CALL --send grid=DM65 --send name=ANN"
        assert run("init", station.folder, *flags.split())[0] == 0
    await station.start()
    if way == "form":
        assert "Valley Grid Sprint" in str((await station.captain("/api/setup"))["contests"])
        ours = {"grid": "DM65", "name": "ANN"}
        await station.change(
            contest="grid-sprint", year=2027, call="N0CALL", power="low", exchange=ours
        )
    tent = await station.position("tent1")
    for clock, khz, mode, call, grid, name, status in QSOS:
        time = datetime.fromisoformat(f"2027-03-13T{clock}Z")
        exchange = {"grid": grid, "name": name}
        verdict = await soon(tent.log(call, time=time, freq_khz=khz, mode=mode, exchange=exchange))
        assert verdict.status == status
    assert (await station.score())["score"] == 45
    for kind in ("cabrillo", "adif"):
        answer = await request("GET", f"{station.url}/api/export/{kind}", CAPTAIN_KEY)
        (tmp_path / kind).write_bytes(answer.raise_for_status().content)
        result = json.loads(run("score", tmp_path / kind, "--entry", station.folder, "--json")[1])
        assert (result["score"], result["unread"]) == (45, [])


@pytest.mark.parametrize("text", [SPRINT, PARTY, OVERRIDE, RELEASED], ids=range(4))
def test_a_good_file_passes(tmp_path, text):
    status, said = run("contests", "--check", add_contest(tmp_path, text))
    assert status == 0, said
    assert ("1 example passed" in said) == ("[[examples]]" in text)


def test_a_file_may_be_based_on_one_beside_it_whatever_else_is_there(tmp_path):
    add_contest(tmp_path, SPRINT, "old")
    add_contest(tmp_path, "not toml", "broken")
    new = 'contest = "grid-sprint"\nyear = 2028\nbased_on = "grid-sprint-2027"'
    status, said = run("contests", "--check", add_contest(tmp_path, new))
    assert status == 0
    assert "2028-03-11 14:00" in said


def test_a_party_without_counties_is_told_so(tmp_path):
    path = add_contest(tmp_path, PARTY.replace("lists.counties", "#"))
    assert "lists.counties is empty" in run("contests", "--check", path)[1]


def test_the_list_has_the_stations_own(tmp_path):
    add_contest(tmp_path, SPRINT)
    status, said = run("contests", tmp_path)
    assert status == 0
    assert "grid-sprint: Valley Grid Sprint" in said
    assert "wfd: Winter Field Day" in said


MISTAKES = [
    (SPRINT, 'name = "Valley', "name = Valley", "Look at"),
    (SPRINT, '"grid-sprint"', '"Grid Sprint"', "small letters"),
    (SPRINT, "once_per", "onceper", "Did you mean once_per"),
    (SPRINT, '"80m", "40m"', '"80m", "41m"', '"41m" is not a band'),
    (SPRINT, '["cw", "phone"]', "[]", "modes is empty"),
    (SPRINT, '"dupe"', "1.5", "a whole number or text in quotes"),
    (SPRINT, "month = 3", "month = 13", "period.month"),
    (SPRINT, "[[4, 6]]", "[[4, 16]]", "breaks must lie"),
    (SPRINT, '["grid", "name"]', '["grid", "nmae"]', '"nmae"'),
    (SPRINT, '["grid", "name"]', '["grid", "Name"]', "small letters"),
    (SPRINT, "points = 3", 'points = "three"', "points.low-band.points"),
    (SPRINT, ", points = 3 }", "}", "points in points.low-band is missing"),
    (SPRINT, '["80m"]', '["81m"]', "points.low-band"),
    (SPRINT, "other = 1", "others = 1", "no mode group"),
    (SPRINT, 'they = "club"', 'they = "clubs"', "Use club"),
    (SPRINT, 'field = "grid"', 'field = "square"', "Use grid or name"),
    (SPRINT, 'per = ["band"] }', 'per = ["hour"] }', "Use band or mode"),
    (SPRINT, "multi-one =", "multi-1 =", "multi-one"),
    (SPRINT, "stay_minutes", "stay", "in categories.multi-one"),
    (SPRINT, 'SUE", 10', 'SUE", 9', "expects 9 points"),
    (SPRINT, 'JIM", "outside-period"', 'JIM", 3', "outside-period"),
    (SPRINT, "20:00 40m", "20:00 forty", "is not written as"),
    (SPRINT, 'grid = "DM65"', 'grid = "DM"', "grid cannot be"),
    (SPRINT, "score = 45", "score = 46", "the score is 45"),
    (PARTY, '"qso-party"', '"party"', "based_on cannot be"),
    (PARTY, '"MN"', '"XX"', "sites.home"),
    (OVERRIDE, "value = 2", "worth = 2", "objectives.winlink"),
    (RELEASED, '"MN"', '"XX"', "state"),
    (RELEASED, "SOU =", "CT =", "cannot be a county"),
    (RELEASED, '"East Bay"', "5", "counties.EAS"),
    (RELEASED, "cw = 3", "cw = -3", "points.cw"),
]


@pytest.mark.parametrize(("text", "old", "new", "advice"), MISTAKES, ids=[m[2] for m in MISTAKES])
def test_a_mistake_is_named_with_its_line(tmp_path, text, old, new, advice):
    line = text[: text.index(old)].count("\n") + 1
    status, said = run("contests", "--check", add_contest(tmp_path, text.replace(old, new, 1)))
    assert status == 1
    assert f"ours.toml, line {line}: " in said
    assert advice in said
    assert "regex" not in said


def test_serve_and_score_name_the_same_line(tmp_path):
    add_contest(tmp_path, SPRINT.replace("year = 2027", 'year = "next"'))
    (tmp_path / "entry.toml").write_text('contest = "grid-sprint"')
    for command in (
        ["serve", tmp_path, "--host", "127.0.0.1"],
        ["score", "x", "--entry", tmp_path],
    ):
        result = multiop(*command)
        assert result.returncode == 1
        assert "ours.toml, line 2: year" in result.stderr
