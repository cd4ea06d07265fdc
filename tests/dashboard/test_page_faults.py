"""A bad record, an extreme value or an unexpected error costs a page only itself."""

import asyncio
import json
import threading

from msgspec.structs import replace
from playwright.async_api import expect

from multiop_dashboard import panels
from multiop_dashboard.board import Board
from multiop_dashboard.search import MOST_REVISIONS, history
from multiop_dashboard.statistics import Statistics
from multiop_server import StationFolder
from tests.dashboard.test_feed import board_of, steady_log
from tests.dashboard.wifi import Wifi, log_of, parts
from tests.server.test_revisions import logbook_of, send
from tests.support.logs import WFD
from tests.support.pages import enter, figure, join, move, shows
from tests.support.processes import CAPTAIN_KEY
from tests.support.stations import request
from tests.support.waiting import PATIENCE, until

DAMAGE = """async () => {
  const done = (request) => new Promise((resolve) => {
    request.onsuccess = request.oncomplete = () => resolve(request.result);
  });
  const database = await done(indexedDB.open("multiop"));
  const transaction = database.transaction(["pages", "outbox"], "readwrite");
  const [pages, outbox] = ["pages", "outbox"].map((name) => transaction.objectStore(name));
  const keys = await done(pages.getAllKeys());
  for (const [index, page] of (await done(pages.getAll())).entries()) {
    for (const record of page.records) if (record.change.call === "K1AA") record.change = null;
    pages.put(page, keys[index]);
  }
  const book = "N0CALL wfd/2027";
  pages.add({ book, records: 7 });
  outbox.put({ ref: "a", book, change: { type: "qso", id: "a", call: "W1HALF", time: "?" } });
  outbox.put({ ref: 5, book });
  await done(transaction);
  localStorage["multiop.clock"] = JSON.stringify({ offset: 1e99, suffix: 4, jump: { before: 1 } });
}"""


async def test_damage_in_the_browsers_storage(stations, browser):
    station, wifi = await stations.start(WFD), Wifi()
    page = await wifi.join(browser, station)
    await move(page, "40 CW")
    for call in ("K1AA", "K2AA"):
        await enter(page, f"{call} 1H CT")
    await expect(page.locator("#recent .tag.ok")).to_have_count(2)
    await wifi.cut(page)
    await enter(page, "K3AA 1H CT")
    await page.goto(page.url.replace("/log", "/api/score"))
    await page.evaluate(DAMAGE)
    page = await join(browser, station.url, "tent1", page.context, live=False)
    await expect(page.locator("#recent button")).to_have_text(["K3AA", "K2AA"])
    await shows(page, "#banners", "W1HALF")
    await wifi.mend(page)
    await expect(page.locator("#recent .tag.ok")).to_have_count(3)
    await shows(page, "#banners", "NOT in the log: 2 changes")


async def test_a_bad_record_in_an_update(stations, browser):
    station, wifi = await stations.start(WFD), Wifi()
    tent = await station.raw("tent1")
    for number in range(3):
        await tent.ask(station.qso(f"q{number}", f"K{number}AA"), "verdict")

    def damaged(text):
        messages = parts(text)
        for update in (message for message in messages if message.get("records")):
            update["records"][1]["change"]["time"] = "never"
            update["verdicts"].insert(0, None)
        return json.dumps({"type": "batch", "messages": messages})

    wifi.on_the_way_down = damaged
    page = await wifi.join(browser, station)
    await expect(page.locator("#recent button")).to_have_text(["K2AA", "K0AA"])


async def test_extreme_values_break_no_page(stations, browser):
    station = await stations.start(WFD, practice=True)
    tent = await station.raw("tent1")
    extremes = [
        {"time": "1930-01-01T00:00:00Z"},
        {"time": "2999-12-31T23:59:59Z"},
        {"mode": "", "position": "__proto__"},
        {"position": "<b>Station #1 / " + "9" * 60, "operator": "X" * 64, "freq_khz": 1e10},
        {"freq_khz": None, "band": "constructor", "exchange": {"section": "W" * 64}},
        {},
    ]
    for number, fields in enumerate(extremes):
        await tent.ask(station.qso(f"q{number}", f"K{number}AA", **fields), "verdict")
    board = await browser.open(station.url)
    await expect(board.locator("#latest tbody tr")).to_have_count(len(extremes))
    await board.get_by_role("button", name="K0AA").click()
    await shows(board, "#history", "1930-01-01")
    screen = await browser.open(f"{station.url}/screen")
    await shows(screen, "#latest", "K5AA")
    for _ in range(5):
        await screen.keyboard.press("ArrowRight")
    assert await station.board("failed") == []
    report = await request("GET", f"{station.url}/api/export/report", CAPTAIN_KEY)
    assert report.is_success

    page = await join(browser, station.url, "tent1")
    await page.get_by_role("button", name="K0AA").click()
    await enter(page, "B")
    assert (await until(lambda: log_of(station).get("K0AAB"))).time.year == 1930


async def test_a_panel_that_fails_says_so_and_the_others_go_on(
    stations, browser, monkeypatch, caplog
):
    station = await stations.start(WFD)
    board, tent = await browser.open(station.url), await station.raw("tent1")
    await expect(figure(board, "qsos")).to_have_text("0")
    with monkeypatch.context() as patch:
        patch.setitem(panels.PANELS, "operators", lambda board, now: 1 / 0)
        await tent.ask(station.qso("a", operator="N0OP"))
        await shows(board, "#latest", "K1ABC")
        await expect(board.locator(".failed")).to_have_id("operators")
    await shows(board, "#operators", "N0OP")
    await expect(board.locator(".failed")).to_have_count(0)
    assert caplog.text.count("Unexpected error in the board's panel operators") == 1


async def test_an_error_in_following_the_log_does_not_end_the_board(stations, monkeypatch):
    def failing_once(real, when):
        left = [ZeroDivisionError()]

        def call(*arguments):
            if left and when(*arguments):
                raise left.pop()
            return real(*arguments)

        return call

    station = await stations.start(WFD)
    tent = await station.raw("tent1")
    first = failing_once(Statistics.put, lambda _, logged: logged.qso.call == "K0AA")
    monkeypatch.setattr(Statistics, "put", first)
    monkeypatch.setattr(Board, "hear", failing_once(Board.hear, lambda _, r: hasattr(r, "since")))
    for number in range(3):
        await tent.ask(station.qso(f"q{number}", f"K{number}AA"), "verdict")

    async def shown():
        return [row["call"] for row in await station.board("latest")] == ["K2AA", "K1AA"]

    assert await until(shown)


async def test_a_logo_on_a_drive_that_hangs_holds_up_nobody(stations, monkeypatch):
    asked, freed = threading.Event(), threading.Event()
    monkeypatch.setattr(
        StationFolder, "logo", lambda _: asked.set() or (freed.wait(PATIENCE) and None)
    )
    station = await stations.start(WFD)
    try:
        logo = asyncio.create_task(request("GET", f"{station.url}/logo"))
        await until(asked.is_set)
        assert (await (await station.raw("tent1")).ask(station.qso("a")))["status"] == "ok"
        assert (await logo).headers["content-type"] == "image/svg+xml"
    finally:
        freed.set()


def test_a_long_history_is_given_from_its_end():
    (first,) = steady_log(1)
    logbook = logbook_of(first)
    assert history(board_of(logbook), first.id)["earlier"] is False
    for rev in range(2, MOST_REVISIONS + 11):
        send(logbook, replace(first, rev=rev))
    board = board_of(logbook)
    while not board.copy.caught_up:
        board_of(logbook, board)
    found = history(board, first.id)
    assert [revision["rev"] for revision in found["revisions"]] == [*range(11, MOST_REVISIONS + 11)]
    assert found["earlier"] is True
