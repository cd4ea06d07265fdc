"""The web app of a mirror: each station's boards, and the club table."""

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import HTTPConnection, Request
from starlette.responses import Response
from starlette.routing import Route

from multiop_dashboard.board import Board
from multiop_dashboard.feed import Feed
from multiop_dashboard.metrics import Reading, board_readings, metrics_response
from multiop_dashboard.mirror import Mirror
from multiop_dashboard.responses import json_response, page
from multiop_dashboard.routes import board_routes
from multiop_dashboard.web_app import make_web_app
from multiop_protocol import Topics
from multiop_protocol.tasks import barrier


def make_mirror_app(mirror: Mirror) -> Starlette:
    board_page, club_page = page("board", "mirror"), page("club")

    def feed_for(connection: HTTPConnection) -> Feed:
        """?station=CALL picks one. Without it, the first in the alphabet."""
        call = connection.query_params.get("station") or min(mirror.feeds, default="")
        if feed := mirror.feeds.get(Topics.of(call).name):
            return feed
        raise HTTPException(404 if mirror.feeds else 503, "That station has not been heard.")

    async def front(request: Request) -> Response:
        one = len(mirror.feeds) == 1 or "station" in request.query_params
        return await (board_page if one else club_page)(request)

    async def score(request: Request) -> Response:
        if known := feed_for(request).board.score:
            return json_response(known)
        raise HTTPException(503, "That station has not been heard.")

    async def club(request: Request) -> Response:
        rows = []
        for name, feed in sorted(mirror.feeds.items()):
            with barrier("the club table"):
                rows.append(_club_row(name, feed.board))
        return json_response([row for row in rows if row])

    async def health(request: Request) -> Response:
        ok = mirror.connected
        return json_response({"ok": ok, "broker": ok}, 200 if ok else 503)

    async def metrics(request: Request) -> Response:
        own = Reading("broker_up", "1 while every broker is reached.", mirror.connected)
        boards = (reading for feed in mirror.feeds.values() for reading in board_readings(feed))
        return metrics_response([own, *boards])

    routes = [
        Route("/", front),
        Route("/club", club_page),
        Route("/api/score", score),
        Route("/api/club", club),
        Route("/healthz", health),
        Route("/metrics", metrics),
    ]
    return make_web_app([*routes, *board_routes(feed_for)], embeddable=True)


def _club_row(name: str, board: Board) -> dict[str, object] | None:
    station, score = board.station, board.score
    if not (station and score):
        return None
    return {
        "station": name,
        "call": station.call,
        "club": station.club,
        "contest": f"{station.name} {station.year}",
        "category": station.category,
        "practice": station.practice,
        "qsos": score.counts.ok,
        "multipliers": score.multipliers,
        "score": score.score,
        "rate": board.statistics.all.rate_over(60, board.clock.now()),
        "live": board.live,
    }
