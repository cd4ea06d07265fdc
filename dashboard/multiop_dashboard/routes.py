"""The routes that anyone may watch. A station and a mirror both serve them."""

import mimetypes
from contextlib import suppress
from typing import Any

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Mount, Route, WebSocketRoute
from starlette.staticfiles import StaticFiles
from starlette.websockets import WebSocket, WebSocketDisconnect

from multiop_dashboard.feed import Feed
from multiop_dashboard.responses import STATIC, json_response, page
from multiop_protocol.tasks import background

# Windows takes these from its registry, where .js is often text/plain, and modules then fail.
mimetypes.add_type("text/javascript", ".js")
mimetypes.add_type("text/css", ".css")


class _Static(StaticFiles):
    def file_response(self, *args: Any, **kwargs: Any) -> Response:
        """Have browsers ask each time, so that an upgrade never mixes old and new modules."""
        response = super().file_response(*args, **kwargs)
        response.headers["Cache-Control"] = "no-cache"
        return response


def board_routes(feed: Feed) -> list[BaseRoute]:
    async def watch(socket: WebSocket) -> None:
        await socket.accept()
        with suppress(WebSocketDisconnect, TimeoutError):
            async with background(feed.serve(socket.send_text)):
                while (await socket.receive())["type"] != "websocket.disconnect":
                    pass

    async def board(request: Request) -> Response:
        return json_response(feed.panels())

    return [
        Route("/", page("board")),
        Route("/api/board", board),
        WebSocketRoute("/ws", watch),
        Mount("/static", _Static(directory=STATIC)),
    ]
