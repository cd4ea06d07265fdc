"""No change of settings strands or mis-scores a QSO, and none leaves the club without a station."""

import json
from datetime import timedelta

import pytest
import tomlkit
from playwright.async_api import expect

from multiop_server import StationFolder
from tests.support.logs import CQ_WW, CW, NMQP, WFD
from tests.support.pages import enter, join, move
from tests.support.stations import request
from tests.support.waiting import soon, until

TICKS = {"away-from-home": True, "antennas": True}


def calls(station):
    return [qso.call for qso in station.stored()]


async def rehearse_into_the_contest(stations, **settings):
    station = await stations.start(WFD, practice=True, **settings)
    tent = await station.raw("tent1")
    await tent.ask(station.qso("before", "K1OLD", minutes_ago=90))
    await tent.ask(station.qso("a", "K1AA", minutes_ago=10))
    await tent.ask(station.qso("a", "K1AB", minutes_ago=10, rev=2))
    await tent.ask(station.qso("b", "K1BB"))
    await tent.ask({"type": "delete", "id": "b", "rev": 2})
    return station


async def edit_by_hand(station, entry):
    await station.stop()
    (station.folder / "entry.toml").write_text(tomlkit.dumps(entry))
    await station.start()


async def test_practice_is_warned_of_from_an_hour_before(stations):
    station = await stations.start(WFD, practice=True)
    assert "has started" in (await station.alarm("practice"))["message"]
    station.pass_time(minutes=-121)
    await station.no_alarm("practice")
    station.pass_time(minutes=2)
    assert "starts at 16:00Z" in (await station.alarm("practice"))["message"]


@pytest.mark.parametrize("way", ["form", "alarm", "by hand"])
async def test_leaving_practice_brings_the_contests_qsos(stations, way):
    station = await rehearse_into_the_contest(stations)
    if way == "form":
        await station.change(practice=False)
    elif way == "alarm":
        assert "with 1 QSO from" in await station.press("practice", "begin")
    else:
        await edit_by_hand(station, WFD)
    assert (calls(station), (await station.score())["points"]) == (["K1AB"], 2)
    await (await station.raw("tent1")).ask({"type": "delete", "id": "a"})
    await station.restart()
    assert calls(station) == []


async def test_qsos_that_were_not_brought_stay_out_and_can_still_be_taken_in(stations):
    station = await rehearse_into_the_contest(stations)
    assert (await station.captain("/api/setup"))["leaving_practice"] == {"qsos": 1, "ticks": []}
    await station.captain("/api/entry", {"settings": {"practice": False}, "bring": False})
    await station.restart()
    (group,) = await station.captain("/api/set-aside")
    assert (calls(station), group["state"]) == ([], "left")
    assert group["lines"] == ["2027-01-23 16:50 K1AB 40 m CW 1H CT (an edit)"]
    await station.captain("/api/mend", {"name": group["id"], "action": "take-in"})
    assert calls(station) == ["K1AB"]


async def test_ticks_are_confirmed_or_cleared_at_the_switch(stations):
    station = await stations.start(WFD, practice=True, objectives=TICKS)
    await station.change(practice=False, objectives={"antennas": True})
    assert StationFolder(station.folder).rules().entry.objectives == {"antennas": True}
    assert station.server.station.team().alarms == ()


async def test_ticks_that_a_switch_by_hand_carried_over_are_asked_about(stations):
    station = await stations.start(WFD, practice=True, objectives=TICKS)
    await edit_by_hand(station, WFD | {"objectives": TICKS})
    await station.restart()
    await station.press("ticks", "clear")
    assert (await station.score())["multipliers"] == 1
    await station.no_alarm("ticks")


@pytest.mark.parametrize("mistake", [{"year": 2026}, {"log_name": "second"}])
async def test_qsos_logged_under_a_wrong_setting_are_offered(stations, mistake):
    station = await stations.start(WFD)
    await edit_by_hand(station, WFD | mistake)
    await (await station.raw("tent1")).ask(station.qso("a"))
    await edit_by_hand(station, WFD)
    assert await station.press("set-aside", "take-in") == "1 QSO or change taken in."
    assert (await station.score())["counts"]["ok"] == 1
    await station.restart()
    assert await station.captain("/api/set-aside") == []


@pytest.mark.parametrize("change", [{"call": "N0CALM"}, {"practice": False}])
async def test_what_a_position_sets_aside_reaches_the_board(stations, change):
    station = await stations.start(WFD, practice="practice" in change)
    tent = await station.position("tent1")
    async with tent.offline():
        tent.submit([tent.qso("K1AA", **CW)])
        await station.change(**change)
    assert "from tent1: 1 QSO" in (await station.alarm("set-aside"))["message"]
    async with tent.offline():
        await station.restart()
        await station.press("set-aside", "take-in")
        assert calls(station) == ["K1AA"]
    await until(lambda: not tent.set_aside)
    await soon(tent.synced())
    assert len(StationFolder(station.folder).logbook().records) == 1


async def test_a_qso_that_is_turned_back_is_kept_for_the_captain(stations):
    station = await stations.start(WFD)
    await (await station.raw("tent1")).ask(station.qso("a", log="wfd/2027/practice"))
    alarm = await station.alarm("set-aside")
    await station.press("set-aside", "leave")
    await station.captain("/api/mend", {"name": alarm["id"], "action": "take-in"}, 400)
    await station.no_alarm("set-aside")
    assert (calls(station), len(await station.captain("/api/set-aside"))) == ([], 1)


async def test_a_corrected_category_scores_as_if_it_had_been_right(stations):
    scores = []
    for category in ("multi-one", "multi-multi"):
        station = await stations.start(CQ_WW, category=category)
        run, mult = await station.raw("run"), await station.raw("mult")
        await mult.ask({"type": "claim", "band": "15m", "mode": "CW", "signal": "mult"})
        await run.ask(station.qso("a", "K1AA", 3, exchange={"zone": "5"}, signal="run"))
        await mult.ask(station.qso("b", "JA1AA", 2, exchange={"zone": "25"}, freq_khz=21025))
        await run.ask(station.qso("c", "K2AA", 1, exchange={"zone": "5"}))
        await station.change(category="multi-one")
        scores.append(await station.score())
    assert scores[0]["counts"]["ok"] == 3
    assert scores[0] == scores[1]


async def test_a_mistyped_exchange_of_our_own_can_be_mended_in_the_log(stations):
    station = await stations.start(NMQP, exchange={"location": "TX"})
    theirs = {"exchange": {"location": "CT"}}
    assert (await (await station.raw("tent1")).ask(station.qso("a", **theirs)))[
        "status"
    ] == "invalid"
    await station.change(exchange={"location": "SAN"})
    await station.press("sent", "rewrite")
    assert (await station.score())["counts"]["ok"] == 1
    await station.no_alarm("sent")


async def test_a_retained_request_is_not_played_into_the_real_log(stations, broker):
    station = await stations.start(WFD, broker, practice=True)
    tent = await station.raw("tent1")
    rehearsed = station.qso("a", time=(station.clock.now() - timedelta(days=1)).isoformat())
    await tent.client.publish(f"{tent.root}/in/tent1", json.dumps(rehearsed), retain=True)
    assert (await tent.hear("verdict"))["status"] == "ok"
    await station.change(practice=False)
    await (await station.raw("tent2")).ask(station.qso("b", "K2BB"))
    assert calls(station) == ["K2BB"]
    assert "retained" in (await station.alarm("set-aside"))["message"]


async def test_a_log_named_practice_is_not_the_practice_log(stations):
    station = await rehearse_into_the_contest(stations)
    await edit_by_hand(station, WFD | {"log_name": "practice"})
    assert calls(station) == ["K1AB"]
    assert len(list(station.folder.glob("journal-*.sqlite"))) == 2


async def test_an_unreadable_call_history_costs_only_itself(stations):
    station = await stations.start(WFD)
    (station.folder / "history.txt").write_bytes(b"PK\x03\x04\0\0\0\1" * 50)
    await station.change(operators=["N0OP"])
    assert (await (await station.raw("tent1")).ask(station.qso("a")))["status"] == "ok"
    message = (await station.alarm("fault"))["message"]
    assert "history.txt" in message and str(station.folder) not in message


async def test_a_station_that_cannot_be_opened_does_not_replace_the_running_one(stations):
    station = await stations.start(WFD, practice=True)
    (station.folder / "journal-wfd-2027.sqlite").write_bytes(b"not a database" * 100)
    before = (station.folder / "entry.toml").read_bytes()
    answer = await station.captain("/api/entry", {"settings": {"practice": False}}, 400)
    assert "is damaged" in answer["message"]
    assert (station.folder / "entry.toml").read_bytes() == before
    assert (await (await station.raw("tent1")).ask(station.qso("a")))["status"] == "ok"
    assert (await request("GET", f"{station.url}/healthz")).status_code == 200


async def test_an_exchange_that_really_changed_is_left_until_it_happens_again(stations):
    station = await stations.start(WFD)
    tent = await station.raw("tent1")
    await tent.ask(station.qso("a", "K1AA", sent={"section": "AZ"}))
    await station.press("sent", "leave")
    await station.no_alarm("sent")
    await tent.ask(station.qso("b", "K2BB", sent={"section": "AZ"}))
    assert "in 2 QSOs" in (await station.alarm("sent"))["message"]


async def test_slots_and_frequencies_outlast_the_end_of_practice(stations, browser):
    station = await stations.start(WFD, practice=True)
    await (await station.raw("bridge")).ask({"type": "claim", "band": "40m", "mode": "CW"})
    page = await join(browser, station.url, "tent1")
    await move(page, "14040")
    browser.expect_outage()
    await station.change(practice=False)
    await expect(page.locator("body")).not_to_contain_text("PRACTICE")
    await enter(page, "K1AA 1H CT")
    assert [qso.freq_khz for qso in await until(station.stored)] == [14040]
    claim = {"type": "claim", "band": "40m", "mode": "CW"}
    assert (await (await station.raw("late")).ask(claim))["holder"] == "bridge"


async def test_the_year_alone_can_be_changed(stations):
    station = await stations.start(WFD)
    entry = (await station.change(year=2026))["entry"]
    assert {name: entry[name] for name in WFD} == WFD | {"year": 2026}


async def test_each_position_that_set_the_same_change_aside_hears_the_decision(stations):
    station = await stations.start(WFD)
    tents = [await station.raw(name) for name in ("tent1", "tent2")]
    offer = {
        "type": "set-aside",
        "why": "a test",
        "change": {"type": "delete", "id": "a", "rev": 2},
    }
    for tent in tents:
        assert (await tent.ask(offer | {"ref": tent.name}))["state"] == "waiting"
    await station.press("set-aside", "take-in")
    for tent in tents:
        assert (await tent.hear("set-aside-result", ref=tent.name))["state"] == "taken"
