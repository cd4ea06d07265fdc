"""What is stored can be read, and one odd message or record costs only itself."""

import asyncio
import json
import sqlite3
from contextlib import closing

import pytest

from multiop_contests.rules import Rules
from multiop_server import StationFolder
from tests.support.logs import CW, WFD
from tests.support.processes import CAPTAIN_KEY, multiop
from tests.support.stations import request
from tests.support.waiting import soon, until

GROWS = "ß" + "A" * 63
ODD = {
    "a letter that grows": {"exchange": {"class": "1H", "section": "CT", "name": GROWS}},
    "a name that grows": {"exchange": {"class": "1H", "section": "CT", "İ" * 64: "A"}},
    "too much sent": {"sent": {f"extra{n}": "A" for n in range(15)}},
    "a long operator": {"operator": "N0OP" * 5000},
    "a long call": {"call": GROWS},
}


async def is_whole(station, calls):
    """Every reader of the log has it."""
    assert [qso.call for qso in (await station.position("newcomer")).ledger.qsos()] == calls
    await until(lambda: _board_has(station, len(calls)))
    exported = await request("GET", f"{station.url}/api/export/csv", CAPTAIN_KEY)
    return exported.text.count("\n") == len(calls) + 1


async def _board_has(station, qsos):
    return len(await station.board("latest")) == qsos


def in_journal(station, statement, *values):
    (path,) = station.folder.glob("*.sqlite")
    with closing(sqlite3.connect(path)) as database, database:
        return database.execute(statement, values).fetchall()


@pytest.mark.parametrize("odd", ODD)
async def test_an_odd_qso_is_clipped_with_a_warning_and_stays_readable(stations, odd):
    station = await stations.start(WFD)
    tent, qso = await station.raw("tent1"), station.qso("a", minutes_ago=1) | ODD[odd]
    verdict = await tent.ask(qso)
    assert verdict["status"] == "ok"
    await tent.ask(station.qso("b", "K2BB"))
    await station.restart()
    assert await is_whole(station, [station.stored()[0].call, "K2BB"])
    assert "clipped" in [doubt["code"] for doubt in verdict["warnings"]]
    assert await (await station.raw("tent1")).ask(qso) == verdict


@pytest.mark.parametrize("odd", ["a letter that grows", "too much sent"])
async def test_a_journal_that_format_1_poisoned_opens_whole(stations, odd):
    station = await stations.start(WFD)
    await station.stop()
    qso = station.qso("a", position="tent1") | ODD[odd]
    stored = json.loads(json.dumps(qso).replace("\\u00df", "SS"))
    stored["sent"] = WFD["exchange"] | qso.get("sent", {})
    record = {"seq": 1, "at": qso["time"], "by": "tent1", "digest": "0123", "change": stored}
    in_journal(station, "INSERT INTO records VALUES (1, ?)", json.dumps(record))
    await station.start()
    assert (await (await station.raw("tent1")).ask(qso))["seq"] == 1
    assert await is_whole(station, ["K1ABC"])
    assert station.server.station.team().alarms == ()


@pytest.mark.parametrize(
    "damage",
    [
        "DELETE FROM records WHERE seq = 2",
        "UPDATE records SET record = '{' WHERE seq = 2",
        "UPDATE records SET record = CAST(x'ff00fe' AS TEXT) WHERE seq = 2",
        "UPDATE records SET record = 7 WHERE seq = 2",
    ],
)
async def test_a_bad_record_is_kept_reported_and_refilled(stations, damage):
    station = await stations.start(WFD)
    tent = await station.position("tent1")
    await soon(asyncio.gather(*tent.submit([tent.qso(f"K{n}AA", **CW) for n in range(3)])))
    await soon(tent.synced())
    await station.stop()
    in_journal(station, damage)
    bad = in_journal(station, "SELECT hex(record) FROM records WHERE seq = 2")
    assert [qso.call for qso in station.stored()] == ["K0AA", "K2AA"]
    await station.start()
    assert "1 record that cannot be read" in (await station.alarm("journal"))["message"]
    await until(lambda: len(station.stored()) == 3)
    await station.restart()
    assert await is_whole(station, ["K0AA", "K1AA", "K2AA"])
    assert in_journal(station, "SELECT hex(record) FROM records WHERE seq = 2") == bad


async def test_bad_state_costs_only_itself(stations):
    station = await stations.start(WFD)
    await (await station.raw("tent1")).ask(station.qso("a"))
    await station.stop()
    in_journal(station, "UPDATE state SET value = '[1'")
    (station.folder / "clock.json").write_text("{")
    await station.start()
    assert await is_whole(station, ["K1ABC"])
    await station.alarm("fault")


async def test_an_imported_position_whose_name_is_no_topic(stations, tmp_path):
    station = await stations.start(WFD)
    sheet = tmp_path / "paper.csv"
    sheet.write_text(
        "date,time,call,band,mode,class,section,position\n"
        "2027-01-23,1630,K1AA,40,CW,1H,CT,Station #1\n"
    )
    await asyncio.to_thread(multiop, "import", sheet, "--server", station.url)
    tent = await station.position("tent1")
    (qso,) = tent.ledger.qsos()
    assert qso.position == "Station #1"
    assert (await soon(tent.edit(qso.id, call="K1AB"))).status == "ok"
    assert (await soon(tent.log("K2AA", **CW))).status == "ok"


@pytest.mark.parametrize("name", ["CW+SSB", "a/b", "#", "x" * 64])
async def test_a_revised_verdict_for_a_position_whose_name_is_no_topic(stations, broker, name):
    station = await stations.start(WFD, broker)
    tent = await station.raw("tent1")
    await tent.ask(station.qso("a", position=name))
    await tent.ask(station.qso("earlier", minutes_ago=4))
    assert (await tent.ask(station.qso("b", "K2BB")))["status"] == "ok"


@pytest.mark.parametrize("time", ["2999-12-31T23:30:00-05:00", "1930-01-01T00:30:00+05:00"])
async def test_a_time_that_leaves_the_calendar_in_utc_is_an_error(stations, time):
    station = await stations.start(WFD)
    tent = await station.raw("tent1")
    assert (await tent.ask(station.qso("a", time=time)))["code"] == "malformed"
    assert (await tent.ask(station.qso("b", device_time=time)))["status"] == "ok"


def fail_for(monkeypatch, method, call):
    works = getattr(Rules, method)

    def failing(rules, *qsos):
        if qsos[0].call == call:
            raise ZeroDivisionError("on purpose\nERROR forged")
        return works(rules, *qsos)

    monkeypatch.setattr(Rules, method, failing)


async def test_an_unexpected_error_answers_one_request_and_is_logged(stations, monkeypatch):
    station = await stations.start(WFD)
    tent = await station.raw("tent1")
    await tent.ask(station.qso("a", "K1BAD"))
    fail_for(monkeypatch, "edit_doubts", "K1BAD")
    edit = station.qso("a", rev=2, ref="r")
    await tent.send({"type": "batch", "messages": [edit, station.qso("b", "K2BB")]})
    error, verdict = await tent.hear(), await tent.hear()
    assert (error["code"], error["ref"], verdict["status"]) == ("internal", "r", "ok")
    assert "multiop.log" in (await station.alarm("fault"))["remedy"]
    await station.stop()
    logged = (station.folder / "multiop.log").read_text("utf-8")
    assert "ZeroDivisionError: on purpose\n    ERROR forged" in logged


async def test_a_qso_on_which_the_judge_fails_is_kept_and_stops_nothing(stations, monkeypatch):
    fail_for(monkeypatch, "assess", "K1BAD")
    station = await stations.start(WFD)
    tent = await station.position("tent1")
    verdicts = [await soon(tent.log(call, **CW)) for call in ("K1AA", "K1BAD", "K1AA")]
    assert [verdict.status for verdict in verdicts] == ["ok", "invalid", "dupe"]
    await station.restart()
    await station.alarm("fault")
    assert (await soon(tent.edit(verdicts[1].id, call="K1BB"))).status == "ok"
    assert (await station.score())["points"] == 4


async def test_two_programs_that_both_count_from_1_keep_their_own_qsos(stations):
    station = await stations.start(WFD)
    one, two = await station.raw("one"), await station.raw("two")
    first, second = station.qso("1", "K1AA", 4), station.qso("1", "K2BB", 3)
    await one.ask(first)
    await two.ask(second)
    await station.restart()
    one, two = await station.raw("one"), await station.raw("two")
    assert "superseded" not in await two.ask(second | {"rev": 2, "call": "K2BC"})
    await one.ask(first | {"rev": 2, "call": "K1AB"})
    assert [qso.call for qso in station.stored()] == ["K1AB", "K2BC"]
    await two.ask({"type": "delete", "id": "1", "rev": 3})
    assert [qso.call for qso in station.stored()] == ["K1AB"]
    await one.ask({"type": "delete", "id": "1", "rev": 3})
    assert station.stored() == []


async def test_a_program_that_starts_counting_again_edits_the_qso_that_it_means(stations):
    station = await stations.start(WFD)
    tent = await station.raw("tent1")
    first, second = station.qso("1", "K1AA", 4), station.qso("1", "K2BB", 3)
    for change in (
        first,
        second,
        second | {"rev": 2, "call": "K2BC"},
        first | {"rev": 2, "call": "K1AB"},
    ):
        await tent.ask(change)
    assert [qso.call for qso in station.stored()] == ["K1AB", "K2BC"]


async def test_a_repeated_delete_with_no_rev_does_not_undo_a_restore(stations):
    station = await stations.start(WFD)
    tent, qso, delete = await station.raw("tent1"), station.qso("a"), {"type": "delete", "id": "a"}
    for change in (qso, delete, qso | {"rev": 3}):
        await tent.ask(change)
    again = await tent.ask(delete)
    assert (again["status"], again["superseded"]) == ("ok", True)
    assert (await tent.ask(delete | {"ref": "anew"}))["status"] == "deleted"
    assert len(StationFolder(station.folder).logbook().records) == 4
