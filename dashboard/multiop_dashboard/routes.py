"""The routes that anyone may watch. A station and a mirror both serve them."""

from contextlib import suppress

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Route, WebSocketRoute
from starlette.websockets import WebSocket, WebSocketDisconnect

from multiop_dashboard.feed import Feed
from multiop_dashboard.responses import json_response, page
from multiop_protocol.tasks import background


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
    ]
