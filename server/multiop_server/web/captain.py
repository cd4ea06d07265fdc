"""The routes that need the captain key."""

from collections.abc import Awaitable, Callable
from typing import Annotated, Any

import segno
from msgspec import Meta, Struct, to_builtins
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from multiop_contests.describe import describe_choices
from multiop_dashboard.responses import json_response
from multiop_protocol.teamwork import Chat
from multiop_protocol.text import counted
from multiop_server.network import is_loopback
from multiop_server.web.calls import admit, body_of, server_of, station_of
from multiop_server.web.gate import Role

Endpoint = Callable[[Request], Awaitable[object]]

ROUTES: list[Route] = []


def _route(method: str, path: str) -> Callable[[Endpoint], Endpoint]:
    def register(endpoint: Endpoint) -> Endpoint:
        async def guarded(request: Request) -> Response:
            admit(request, Role.CAPTAIN)
            answer = await endpoint(request)
            return answer if isinstance(answer, Response) else json_response(answer)

        ROUTES.append(Route(path, guarded, methods=[method]))
        return endpoint

    return register


class EntryChange(Struct, frozen=True):
    settings: dict[str, Any]
    confirm: bool = False


class ClockChange(Struct, frozen=True):
    seconds: Annotated[float, Meta(ge=-3e9, le=3e9)]


@_route("GET", "/api/setup")
async def _setup(request: Request) -> object:
    server = server_of(request)
    rules = server.station.logbook.rules if server.station else None
    # The address that the captain used is known to work, unless it is this computer's own.
    here = is_loopback(request.url.hostname or "")
    urls = server.public_urls if here else [str(request.base_url).rstrip("/")]
    link = server.join_link(urls[0])
    return {
        "contests": describe_choices(server.folder.catalogue(), server.clock.now()),
        "entry": rules and to_builtins(rules.entry) | {"category": rules.category},
        "urls": urls,
        "station_key": server.keys.station,
        "join_link": link,
        "join_qr": segno.make(link).svg_data_uri(light="#fff", omitsize=True),
    }


@_route("POST", "/api/entry")
async def _change_entry(request: Request) -> object:
    change, server = await body_of(request, EntryChange), server_of(request)
    if server.station and not change.confirm:
        judge, new = server.station.logbook.judge, server.folder.changed(change.settings)[0].entry
        old, qsos = judge.rules.entry, judge.tally.statuses.total()
        sent = old.exchange.get("class")
        if qsos and new.log == old.log and not old.practice and new.exchange.get("class") != sent:
            raise HTTPException(
                409,
                f"We have sent {sent} in {counted(qsos, 'QSO')}. The class may never change "
                "during the contest: the sponsor disqualifies QSOs for it.",
            )
    await server.change_entry(change.settings)
    return await _setup(request)


@_route("POST", "/api/clock")
async def _correct_clock(request: Request) -> object:
    seconds = (await body_of(request, ClockChange)).seconds
    return {"restamped": await station_of(request).correct_clock(seconds)}


@_route("POST", "/api/announce")
async def _announce(request: Request) -> object:
    chat, station = await body_of(request, Chat), station_of(request)
    async with station.turn():
        station.switchboard.say("captain", chat)
    return {}
