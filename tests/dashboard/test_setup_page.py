import re

from playwright.async_api import expect

from multiop_server import StationFolder
from tests.support.browser import on_lan
from tests.support.logs import WFD
from tests.support.pages import enter, move, shows
from tests.support.processes import CAPTAIN_KEY, STATION_KEY
from tests.support.stations import get
from tests.support.waiting import until


async def test_from_an_empty_folder_to_logging_and_on_to_the_real_contest(
    processes, browser, tmp_path
):
    server = processes.serve(tmp_path / "new")
    captain = await browser.open(re.search(r"http\S+/setup#captain=\S+", server.output)[0])
    await captain.get_by_label("Year").fill("2027")
    await captain.get_by_label("Our call").fill("n0call")
    await captain.get_by_label("Our class").fill("30")
    await captain.get_by_label("section").fill("nm")
    browser.tolerated.append("status of 400")
    await captain.keyboard.press("Enter")
    await shows(captain, "#trouble", "the letter H, I, O or M")
    await captain.get_by_label("Our class").fill("3o")
    await captain.keyboard.press("Enter")
    await expect(captain.get_by_alt_text("QR code")).to_be_visible()
    await until(lambda: f"/log#key={STATION_KEY}" in server.output)

    page = await browser.open(await captain.locator("#join-link").get_attribute("href"))
    await expect(page.locator("#join-name")).to_be_focused()
    await enter(page, "tent1")
    await shows(page, "#link", "live")
    assert page.url == on_lan(f"{server.url}/log")
    assert not await page.evaluate("isSecureContext")
    await shows(page, "#who", "PRACTICE")
    await move(page, "40 CW")
    await enter(page, "K1ABC 1H CT")
    await shows(page, "#said", "2 points")

    await captain.get_by_role("button", name="Start the real contest log").click()
    await expect(page.locator("#who")).not_to_contain_text("PRACTICE")
    await shows(page, "#link", "live")
    await shows(page, "#rate", "0 QSOs")
    assert (await get(f"{server.url}/api/score"))["counts"]["ok"] == 0
    entry = StationFolder(tmp_path / "new").rules().entry
    assert (entry.log, entry.exchange) == ("wfd/2027", WFD["exchange"])


async def test_changing_the_class_after_a_qso_needs_confirming_and_sounds_an_alarm(
    stations, browser
):
    station = await stations.start(WFD)
    await (await station.raw("tent1")).ask(station.qso("a"))
    captain = await browser.open(f"{station.url}/setup#captain={CAPTAIN_KEY}")
    await captain.get_by_label("Our class").fill("4O")
    browser.tolerated.append("status of 409")
    await captain.keyboard.press("Enter")
    await shows(captain, "#trouble", "We have sent 3O in 1 QSO")
    await captain.get_by_role("button", name="Change it all the same").click()
    (alarm,) = await until(lambda: station.board("alarms"))
    assert alarm["message"] == (
        "The entry is now 4O, but we have sent 3O. The log differs from it in 1 QSO."
    )
    await captain.get_by_role("link", name="Captain's board").click()
    await captain.locator('#alarms [data-do="mend"]', has_text="We did send 4O").click()
    await shows(captain, "#alarms", "All clear")
    await captain.get_by_role("button", name="K1ABC").click()
    await shows(captain, "#history", "what we sent corrected by the station")


async def test_a_wrong_key_is_asked_for_again(stations, browser):
    station = await stations.start(WFD)
    page = await browser.open(f"{station.url}/log#key=wrong&name=tent1")
    await shows(page, "#join-trouble", "not the station key")
    await page.get_by_label("Station key").fill(STATION_KEY)
    await page.keyboard.press("Enter")
    await shows(page, "#link", "live")
