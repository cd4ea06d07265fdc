"""The data of each panel. To add a panel, add a function here and a module under static/."""

from collections.abc import Callable
from datetime import datetime

from msgspec.structs import asdict

from multiop_dashboard.board import Board
from multiop_dashboard.rows import row
from multiop_dashboard.timeline import Timeline
from multiop_protocol.team import PositionState

LATEST = 20


def rates(board: Board, now: datetime) -> object:
    timeline = board.statistics.all
    return {
        "minutes_10": timeline.rate_over(10, now),
        "minutes_60": timeline.rate_over(60, now),
        "qsos_10": timeline.rate_of(10, now),
        "qsos_100": timeline.rate_of(100, now),
    }


def positions(board: Board, now: datetime) -> object:
    timelines = board.statistics.positions
    states = {name: PositionState(name) for name, timeline in timelines.items() if timeline.logged}
    states |= {state.name: state for state in (board.team.positions if board.team else ())}
    rows = []
    for name, state in sorted(states.items()):
        timeline = timelines.get(name, Timeline())
        last = row(timeline.logged[-1]) if timeline.logged else None
        activity = {"qsos": len(timeline), "rate": timeline.rate_over(60, now), "last": last}
        rows.append(asdict(state) | activity)
    return rows


def latest(board: Board, now: datetime) -> object:
    return [row(logged) for logged in reversed(board.statistics.all.logged[-LATEST:])]


PANELS: dict[str, Callable[[Board, datetime], object]] = {
    "station": lambda board, now: board.station,
    "score": lambda board, now: board.score,
    "signals": lambda board, now: board.team.signals if board.team else (),
    "alarms": lambda board, now: board.team.alarms if board.team else (),
    "clock_off": lambda board, now: board.team and board.team.clock_off,
    "rates": rates,
    "positions": positions,
    "latest": latest,
}
