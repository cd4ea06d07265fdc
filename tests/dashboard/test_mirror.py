"""`multiop mirror`: boards on another computer, fed by the broker alone."""

import json

import pytest
from playwright.async_api import expect

from tests.support.logs import CQ_WW, WFD
from tests.support.pages import figure, shows, violations
from tests.support.processes import CAPTAIN_KEY, multiop
from tests.support.stations import get, open_socket, request
from tests.support.waiting import soon, until

EXCHANGE = {"class": "1H", "section": "CT"}


def start_mirror(processes, *flags):
    return processes.web("mirror", "--host", "127.0.0.1", *flags)


async def rows(url, count, query=""):
    async def complete():
        answer = await request("GET", f"{url}/api/log{query}")
        return answer.is_success and len(answer.json()) == count and answer.json()

    return await until(complete)


@pytest.mark.parametrize("flags", [(), ("--show-frequencies",)])
async def test_frequencies_are_hidden_unless_asked_for(stations, broker, processes, flags):
    station = await stations.start(WFD, broker)
    tent = await station.position("tent1")
    tent.report(freq_khz=7043.7, mode="CW")
    first = await soon(tent.log("K1ABC", freq_khz=7043.7, mode="CW", exchange=EXCHANGE))
    mirror = start_mirror(processes, "--broker", station.server.broker.url, *flags)
    await soon(tent.edit(first.id, call="K1ABD"))
    await soon(tent.log("K2ABC", freq_khz=146_520, mode="FM", exchange=EXCHANGE))
    await soon(tent.log("K3ABC", freq_khz=7743.7, mode="CW", exchange=EXCHANGE))
    assert [row["band"] for row in await rows(mirror.url, 3)][1:] == ["2m", "40m"]
    async with open_socket(mirror.url, "/ws") as socket:
        said = [await soon(socket.recv())]
    for path in ("/api/board", "/api/log", f"/api/qso?id={first.id}"):
        said.append(json.dumps(await get(mirror.url + path)))
    assert ["7043.7" in text for text in said] == [bool(flags)] * 4
    assert any(word in "".join(said) for word in ("146520", "146.52 MHz", "7743.7")) == bool(flags)
    assert (await get(f"{mirror.url}/api/score"))["score"] == (await station.score())["score"]


async def test_a_mirror_takes_no_orders_and_says_when_it_is_stale(stations, processes, browser):
    station = await stations.start(WFD)
    await (await station.raw("tent1")).ask(station.qso("a"))
    mirror = start_mirror(processes, "--broker", station.server.broker.url)
    await rows(mirror.url, 1)
    for path in ("/log", "/setup", "/api/setup", "/api/connect", "/api/export/csv"):
        assert (await request("GET", mirror.url + path, CAPTAIN_KEY)).status_code == 404
    page = await browser.open(mirror.url)
    await shows(page, "#latest", "K1ABC")
    await expect(page.locator("#captain-button")).to_be_hidden()
    await station.stop()
    await shows(page, "#status", "stale")
    assert (await request("GET", f"{mirror.url}/healthz")).status_code == 503
    await station.start()
    await (await station.raw("tent1")).ask(station.qso("b", "K2ABC"))
    await shows(page, "#latest", "K2ABC")

    async def reports_its_broker():  # By a link of its own, which may come back after the board's.
        return "multiop_broker_up 1.0" in (await request("GET", f"{mirror.url}/metrics")).text

    await until(reports_its_broker)


async def test_several_stations_make_a_club_table(stations, processes, browser):
    shared = processes.mosquitto().url
    ours = [
        await stations.start(WFD, shared, club="<b>Club</b>"),
        await stations.start(WFD, shared, call="VP9/N0TWO"),
        await stations.start(CQ_WW),
    ]
    for station, count in zip(ours, (1, 2, 0), strict=True):
        tent = await station.raw("tent1")
        for number in range(count):
            await tent.ask(station.qso(f"q{number}", f"K{number}AA"))
    scores = [(await station.score())["score"] for station in ours]
    mirror = start_mirror(processes, "--broker", shared, "--broker", ours[2].server.broker.url)
    page = await browser.open(f"{mirror.url}/club")
    await expect(page.locator("tbody a")).to_have_text(["DL0ABC", "VP9/N0TWO", "N0CALL"])
    await shows(page, "main", "<b>Club</b>")
    await expect(page.locator("tfoot td").last).to_have_text(str(sum(scores)))
    assert await violations(page) == []
    await page.get_by_role("link", name="VP9/N0TWO").click()
    await expect(figure(page, "score")).to_have_text(str(scores[1]))
    await page.get_by_role("link", name="Big screen").click()
    await shows(page, "#who", "VP9/N0TWO")
    assert "Club table</title>" in (await request("GET", mirror.url)).text.replace(" · Multiop", "")
    assert (await request("GET", f"{mirror.url}/api/score?station=K9ZZZ")).status_code == 404

    only = start_mirror(processes, "--broker", shared, "--call", "vp9/n0two")
    await rows(only.url, 2)
    assert [row["call"] for row in await get(f"{only.url}/api/club")] == ["VP9/N0TWO"]


def test_a_wrong_mirror_key_gets_one_message(processes):
    flags = "--host", "127.0.0.1", "--port", 0, "--key", "wrong"
    result = multiop("mirror", "--broker", processes.mosquitto().url, *flags)
    assert result.returncode == 1
    assert "refused the user mirror" in result.stderr
