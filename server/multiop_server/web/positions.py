"""The WebSocket of a browser position. After a join, it speaks what MQTT positions speak."""

import asyncio

import msgspec
from starlette.exceptions import HTTPException
from starlette.websockets import WebSocket, WebSocketDisconnect

from multiop_dashboard.responses import BUILD
from multiop_protocol import MultiopError
from multiop_protocol.tasks import background
from multiop_protocol.topics import check_position_name
from multiop_server.services.gateway import CutOff, Gateway
from multiop_server.web.access import Role
from multiop_server.web.requests import admit, server_of, station_of

JOIN_SECONDS = 10


class Join(msgspec.Struct, frozen=True, tag_field="type", tag="join"):
    name: str
    key: str


async def position_socket(socket: WebSocket) -> None:
    await socket.accept()
    try:
        await _join(socket)
    except* (WebSocketDisconnect, CutOff, TimeoutError):
        pass  # Sending and receiving can fail together. The socket closes when we return.


async def _join(socket: WebSocket) -> None:
    first = await asyncio.wait_for(_receive(socket), JOIN_SECONDS)
    try:
        join = msgspec.json.decode(first, type=Join)
        admit(socket, Role.STATION, join.key)
        check_position_name(join.name)
        station_of(socket)
    except HTTPException as error:
        await _refuse(socket, error.detail, again=error.status_code != 401)
    except MultiopError as error:
        await _refuse(socket, str(error))
    except (msgspec.DecodeError, UnicodeError, RecursionError):
        await _refuse(socket, "The first message must be a join, with a name and a key.")
    else:
        gateway = server_of(socket).gateway
        assert gateway is not None
        await _carry(socket, gateway, join.name)


async def _carry(socket: WebSocket, gateway: Gateway, name: str) -> None:
    await socket.send_json({"type": "joined", "build": BUILD})
    async with background(gateway.serve(name, socket.send_text)):
        while True:
            gateway.publish(name, await _receive(socket))


async def _refuse(socket: WebSocket, message: str, *, again: bool = False) -> None:
    await socket.send_json({"type": "refused", "message": message, "try_again": again})


async def _receive(socket: WebSocket) -> bytes:
    message = await socket.receive()
    if message["type"] == "websocket.disconnect":
        raise WebSocketDisconnect
    return message.get("bytes") or (message.get("text") or "").encode()
