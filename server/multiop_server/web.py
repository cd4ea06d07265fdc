"""The station's web app: the boards, and the routes that only the station itself can answer."""

import secrets
from typing import TYPE_CHECKING

from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from multiop_contests.results import result_of
from multiop_dashboard import board_routes
from multiop_dashboard.responses import json_response
from multiop_protocol.station import Connection

if TYPE_CHECKING:
    from multiop_server.server import Server


def make_app(server: "Server") -> Starlette:
    async def score(request: Request) -> Response:
        return json_response(result_of(server.station.logbook.judge))

    async def connect(request: Request) -> Response:
        key = request.headers.get("authorization", "").removeprefix("Bearer ")
        if not secrets.compare_digest(key.encode(), server.keys.station.encode()):
            return json_response({"message": "That is not the station key."}, 401)
        station = server.station
        broker = server.broker_url(request.url.hostname or "")
        return json_response(
            Connection(broker, station.topics.root, station.logbook.rules.entry.log)
        )

    async def health(request: Request) -> Response:
        up = server.station.link.up
        return json_response({"ok": up}, 200 if up else 503)

    return Starlette(
        routes=[
            Route("/api/score", score),
            Route("/api/connect", connect),
            Route("/healthz", health),
            *board_routes(server.feed),
        ]
    )
