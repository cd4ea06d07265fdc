"""The feed and its figures, with no browser."""

import asyncio
import json
from datetime import timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from multiop_contests.describe import describe
from multiop_dashboard import Feed, feed
from multiop_dashboard.board import Board
from multiop_dashboard.panels import PANELS
from multiop_protocol.log_copy import START
from multiop_protocol.station import RateGoal
from multiop_protocol.tasks import background
from tests.server.test_revisions import RULES, deletes, edits, logbook_of, originals, send
from tests.support.logs import WFD, at, qso
from tests.support.stations import get
from tests.support.waiting import soon, until


def board_of(logbook, board=None):
    board = board or Board()
    board.hear(describe(logbook.rules))
    board.hear(logbook.page(board.copy.cursor))
    return board


def steady_log(count, minutes=1):
    first = qso(RULES, "00:00 run 20m K1AA 5")
    times = (RULES.start + timedelta(minutes=minutes * n) for n in range(count))
    return [
        replace(first, id=str(n), call=f"K{n}AA", time=t, operator="N0OP")
        for n, t in enumerate(times)
    ]


@given(originals, st.lists(edits | deletes, max_size=10), st.randoms(use_true_random=False))
def test_every_panel_follows_edits_deletes_and_late_qsos(originals, later, random):
    changes, logbook, board = originals + later, logbook_of(), Board()
    random.shuffle(changes)
    for change in changes:
        send(logbook, replace(change, operator=change.call) if hasattr(change, "call") else change)
        board_of(logbook, board).statistics.worked()
    fresh, now = board_of(logbook), at(RULES, "12:31")
    assert {name: compose(board, now) for name, compose in PANELS.items()} == {
        name: compose(fresh, now) for name, compose in PANELS.items()
    }


def test_rates_fall_when_nobody_is_logging():
    board = board_of(logbook_of(*steady_log(121)))
    names = "minutes_10", "minutes_60", "qsos_10", "qsos_100"
    rates = [
        [PANELS["rates"](board, at(RULES, clock))[name] for name in names]
        for clock in ("02:00", "02:30", "04:00")
    ]
    assert rates == [[60, 60, 60, 60], [0, 30, 15, 46], [0, 0, 5, 27]]


def test_operator_hours_and_what_a_multiplier_is_worth():
    board, now = board_of(logbook_of(*steady_log(120))), at(RULES, "01:59")
    assert PANELS["operators"](board, now) == [
        {"call": "N0OP", "qsos": 120, "points": 360, "mults": 2, "hours": 2}
    ]
    assert PANELS["rates"](board, now)["multiplier_worth"] == {"qsos": 60, "minutes": 60}


def test_the_projection_follows_an_earlier_logs_curve():
    board = board_of(logbook_of(*steady_log(120)))
    board.hear(describe(RULES, RateGoal("last year", (50, 50, 200, *[0] * 45))))
    assert PANELS["projection"](board, at(RULES, "02:00")) == 3 * board.score.score
    assert PANELS["projection"](board, at(RULES, "00:59")) is None


class Viewer:
    def __init__(self):
        self.messages, self.reading = [], asyncio.Event()
        self.reading.set()

    async def send(self, text):
        await self.reading.wait()
        self.messages.append(text)

    def score(self):
        panels = [json.loads(text)["panels"] for text in self.messages]
        return next((p["score"]["counts"]["ok"] for p in reversed(panels) if p.get("score")), None)


async def test_a_snapshot_then_changes_and_a_slow_viewer_is_resynchronised():
    live, logbook, (one, two, slow) = Feed(), logbook_of(), (Viewer() for _ in range(3))
    board_of(logbook, live.board)
    async with background(live.run(), *(live.serve(viewer.send) for viewer in (one, two, slow))):
        await until(lambda: slow.messages)
        slow.reading.clear()
        for count, change in enumerate(steady_log(feed.BACKLOG + 5), 1):
            send(logbook, change)
            board_of(logbook, live.board)
            live.refresh()
            await until(lambda count=count: one.score() == count)
        slow.reading.set()
        await until(lambda: slow.score() == count)
    kinds = [[json.loads(text)["type"] for text in viewer.messages] for viewer in (one, slow)]
    assert (kinds[0][:2], kinds[0].count("snapshot"), kinds[1].count("snapshot")) == (
        ["snapshot", "changes"],
        1,
        2,
    )
    assert one.messages[1] is two.messages[1]
    assert "station" not in json.loads(one.messages[1])["panels"]


async def test_a_burst_is_merged():
    live, logbook, viewer = Feed(), logbook_of(), Viewer()
    async with background(live.run(), live.serve(viewer.send)):
        for change in steady_log(200):
            send(logbook, change)
            board_of(logbook, live.board)
            live.refresh()
            await asyncio.sleep(0)
        await until(lambda: viewer.score() == 200)
    assert len(viewer.messages) < 100


async def test_a_stalled_viewer_is_dropped(monkeypatch):
    monkeypatch.setattr(feed, "STALL_SECONDS", 0.01)
    live, viewer = Feed(), Viewer()
    viewer.reading.clear()
    serving = asyncio.create_task(live.serve(viewer.send))
    await soon(asyncio.wait([serving]))
    assert (type(serving.exception()), live.viewers) == (TimeoutError, 0)


def test_a_board_drops_what_a_restored_journal_lacks():
    board = board_of(logbook_of(*steady_log(3)))
    assert len(board_of(logbook_of(*steady_log(1)), board).statistics.all) == 1
    assert board.copy.cursor != START


@pytest.mark.parametrize(
    ("query", "calls"),
    [("1ab", ["K1ABC", "K1ABC"]), ("dupe tent1", ["K1ABC"]), ("deleted", ["W5XYZ"]), ("20m", [])],
)
async def test_search(stations, query, calls):
    station = await stations.start(WFD)
    tent = await station.raw("tent1")
    for message in (
        station.qso("a"),
        station.qso("b"),
        station.qso("c", "W5XYZ"),
        {"type": "delete", "id": "c"},
    ):
        await tent.ask(message)
    await until(lambda: get(f"{station.url}/api/log?q=deleted"))
    assert [row["call"] for row in await get(f"{station.url}/api/log?q={query}")] == calls
