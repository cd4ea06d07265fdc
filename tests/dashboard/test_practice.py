"""A contest that starts while the station is in Practice, and the switch to the real log."""

from datetime import UTC, datetime, timedelta

import pytest
from playwright.async_api import expect

from multiop_protocol.clock import Clock
from multiop_server import StationFolder
from tests.dashboard.test_mirror import start_mirror
from tests.dashboard.wifi import as_captain, log_of
from tests.support.logs import WFD, rules
from tests.support.pages import shows, violations
from tests.support.processes import CAPTAIN_KEY, STATION_KEY
from tests.support.waiting import until

PAGES = (
    "/screen",
    f"/log#key={STATION_KEY}&name=tent1",
    f"/setup#captain={CAPTAIN_KEY}",
    f"/companion#key={STATION_KEY}&companion=tent2",
)


async def test_every_page_warns_from_an_hour_before_until_the_end_even_offline(stations, browser):
    clock = Clock(rules(WFD).start - timedelta(minutes=55))
    station, device = await stations.start(WFD, practice=True, clock=clock), await browser.device()
    await device.clock.install(time=datetime.now(UTC))
    pages = [await browser.open(station.url + path, device) for path in PAGES]
    for page in pages:
        await shows(page, "#practice-warning", "The contest starts in ")
    browser.expect_outage()
    await station.stop()
    for hours, words in ((1, "has started"), (30, "has started"), (32, "")):
        await device.clock.set_system_time(datetime.now(UTC) + timedelta(hours=hours))
        await device.clock.run_for(1000)
        for page in pages:
            warning = expect(page.locator("#practice-warning"))
            await (warning.to_contain_text(words) if words else warning.to_be_empty())


async def test_a_board_that_has_lost_the_station_warns_by_itself(stations, browser):
    clock = Clock(rules(WFD).start - timedelta(minutes=90))
    station, device = await stations.start(WFD, practice=True, clock=clock), await browser.device()
    await device.clock.install(time=datetime.now(UTC))
    board = await browser.open(station.url, device)
    await shows(board, "#status", "live")
    browser.expect_outage()
    await station.stop()
    await device.clock.set_system_time(datetime.now(UTC) + timedelta(hours=1))
    await shows(board, "#practice-warning", "still the Practice log")


async def test_nothing_is_said_earlier_or_in_the_real_log(stations, browser):
    early = Clock(rules(WFD).start - timedelta(minutes=70))
    for station in await stations.start(WFD, practice=True, clock=early), await stations.start(WFD):
        screen = await browser.open(f"{station.url}/screen")
        await shows(screen, "#who", "N0CALL")
        await expect(screen.locator("#practice-warning")).to_be_empty()


async def test_the_board_says_it_once_and_a_mirror_offers_no_button(stations, browser, processes):
    station = await stations.start(WFD, practice=True)
    mirror = start_mirror(processes, "--broker", station.server.broker.url)
    board = await browser.open(f"{station.url}/#captain={CAPTAIN_KEY}", width=1366, height=768)
    await expect(board.locator('#alarms [data-do="mend"]').first).to_be_in_viewport(ratio=1)
    await expect(board.locator("#practice-warning")).to_be_empty()
    far = await browser.open(f"{mirror.url}/?station=N0CALL")
    await shows(far, "#alarms", "Practice")
    await expect(far.locator("#alarms").get_by_role("button")).to_have_count(0)
    await board.locator('#alarms [data-do="mend"]').first.click()
    await expect(board.locator("#heading")).not_to_contain_text("PRACTICE")


@pytest.mark.parametrize("by_button", [True, False])
async def test_leaving_practice_asks_what_comes_along(stations, browser, by_button):
    station = await stations.start(WFD, practice=True)
    page = await browser.open(f"{station.url}/setup#captain={CAPTAIN_KEY}")
    await shows(page, "#running", "PRACTICE")
    tent = await station.raw("tent1")
    for number, minutes_ago in enumerate((0, 30, 600)):
        await tent.ask(station.qso(f"q{number}", f"K{number}AA", minutes_ago), "verdict")
    ticks = {"away-from-home": True, "off-grid-all": True}
    await as_captain(station, "/api/entry", settings={"objectives": ticks})
    if by_button:
        await page.get_by_role("button", name="Start the real contest log").click()
    else:
        await page.get_by_label("The real contest").check()
        await page.get_by_role("button", name="Save changes").click()

    bring = page.get_by_label("Bring the 2 QSOs made in the contest period")
    await expect(bring).to_be_checked()
    await expect(page.locator("#leaving input:not(:checked)")).to_have_count(2)
    assert await violations(page) == []
    assert StationFolder(station.folder).rules().entry.practice
    await bring.set_checked(by_button)
    await page.get_by_label("Everything on off-grid power").check()
    await page.get_by_role("button", name="Leave Practice").click()
    await expect(page.locator("#running")).not_to_contain_text("PRACTICE")
    await expect(page.locator("#practice-warning")).to_be_empty()
    objectives = StationFolder(station.folder).rules().entry.objectives
    assert [name for name, ticked in objectives.items() if ticked] == ["off-grid-all"]
    assert await until(lambda: {*log_of(station)} == ({"K0AA", "K1AA"} if by_button else set()))
