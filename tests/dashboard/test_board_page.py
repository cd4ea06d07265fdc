import re

from playwright.async_api import expect

from tests.support.logs import CQ_WW, WFD
from tests.support.pages import figure


async def test_the_score_changes_without_a_reload(stations, broker, browser):
    station = await stations.start(WFD, broker)
    page = await browser.open(station.url)
    await expect(figure(page, "score")).to_have_text("0")
    await page.evaluate("window.sameDocument = true")
    tent = await station.raw("tent1")
    await tent.ask(station.qso("a", "<B>K1ABC"))
    await expect(figure(page, "score")).to_have_text("2")
    await expect(page.locator("#latest")).to_contain_text("<B>K1ABC")
    await expect(page.locator("#positions")).to_contain_text("tent1")
    await tent.ask({"type": "delete", "id": "a", "rev": 2})
    await expect(figure(page, "score")).to_have_text("0")
    assert await page.evaluate("window.sameDocument")


async def test_timers_and_alarms(stations, browser):
    station = await stations.start(CQ_WW)
    page, run = await browser.open(station.url), await station.raw("run")
    await run.ask(station.qso("a", exchange={"zone": "5"}))
    await run.ask(station.qso("b", exchange={"zone": "5"}, freq_khz=14025))
    await expect(page.locator('[data-signal="run"]')).to_contain_text(
        re.compile(r"free to move in 9:\d\d")
    )
    await expect(page.locator("#alarms")).to_contain_text("RUN must stay on 40 m until 01:10")


async def test_it_says_when_it_is_stale_and_comes_back(stations, browser):
    station = await stations.start(WFD)
    page = await browser.open(station.url)
    await expect(page.locator("#status")).to_contain_text("live")
    browser.expect_outage()
    await station.stop()
    await expect(page.get_by_text("No word from the station")).to_be_visible()
    await station.start()
    await expect(page.get_by_text("No word from the station")).to_be_hidden()
