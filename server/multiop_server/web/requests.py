"""What every route of the web app needs from its request."""

from typing import TypeVar

import msgspec
from starlette.exceptions import HTTPException
from starlette.requests import HTTPConnection, Request

from multiop_protocol import MultiopError
from multiop_protocol.wire import MAX_MESSAGE_BYTES
from multiop_server.server import Server
from multiop_server.station.station import Station
from multiop_server.web.access import Gate, Role

T = TypeVar("T")


def server_of(connection: HTTPConnection) -> Server:
    server: Server = connection.app.state.server
    return server


def station_of(connection: HTTPConnection) -> Station:
    if station := server_of(connection).station:
        return station
    raise HTTPException(503, "The station is not set up yet.")


def admit(connection: HTTPConnection, role: Role, key: str | None = None) -> None:
    gate: Gate = connection.app.state.gate
    gate.admit(connection, role, key)


async def bytes_of(request: Request, most: int = MAX_MESSAGE_BYTES) -> bytes:
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > most:
            raise HTTPException(413, f"The request is over {most:,} bytes.")
    return bytes(body)


async def body_of(request: Request, kind: type[T]) -> T:
    body = await bytes_of(request)
    try:
        return msgspec.json.decode(body, type=kind)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise MultiopError(f"The request cannot be read: {error}.") from None
