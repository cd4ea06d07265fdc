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
from multiop_contests.files.exports import Format, file_name
from multiop_dashboard.responses import json_response
from multiop_protocol.text import counted, listed
from multiop_protocol.threads import in_thread
from multiop_server.network import is_loopback
from multiop_server.services.downloads import PREFLIGHT, REPORT, download
from multiop_server.station.practice import leaving_practice
from multiop_server.storage.entry_file import answer_as_change
from multiop_server.storage.rate_goal import replace_goal_log
from multiop_server.web.access import Role
from multiop_server.web.requests import admit, body_of, bytes_of, server_of, station_of

Endpoint = Callable[[Request], Awaitable[object]]

MAX_GOAL_BYTES = 16 * 1024 * 1024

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
    bring: bool = True


class Named(Struct, frozen=True):
    name: str


class Mending(Struct, frozen=True):
    name: str
    action: str


class Announcement(Struct, frozen=True):
    text: Annotated[str, Meta(max_length=500)]


class Answer(Struct, frozen=True):
    setting: str
    text: str


class ClockChange(Struct, frozen=True):
    seconds: Annotated[float, Meta(ge=-3e9, le=3e9)]


@_route("GET", "/api/setup")
async def _setup(request: Request) -> object:
    server = server_of(request)
    catalogue = await in_thread(server.folder.catalogue)
    rules = server.station.logbook.rules if server.station else None
    # The address that the captain used is known to work, unless it is this computer's own.
    here = is_loopback(request.url.hostname or "")
    urls = server.public_urls if here else [str(request.base_url).rstrip("/")]
    link = server.join_link(urls[0])
    return {
        "contests": describe_choices(catalogue, server.clock.now()),
        "entry": rules and to_builtins(rules.entry.public()) | {"category": rules.category},
        "leaving_practice": server.station and leaving_practice(server.station),
        "urls": urls,
        "station_key": server.keys.station,
        "join_link": link,
        "join_qr": segno.make(link).svg_data_uri(light="#fff", omitsize=True),
    }


@_route("POST", "/api/entry")
async def _change_entry(request: Request) -> object:
    change, server = await body_of(request, EntryChange), server_of(request)
    if server.station and not change.confirm:
        new = (await in_thread(server.folder.changed, change.settings))[0].entry
        judge = server.station.logbook.judge
        old, qsos = judge.rules.entry, judge.tally.statuses.total()
        is_under_way = qsos and new.log == old.log and not old.practice
        for name, part in judge.rules.edition.parts.items() if is_under_way else ():
            if part.field.fixed and new.exchange.get(name) != (sent := old.exchange.get(name)):
                raise HTTPException(
                    409,
                    f"We have sent {sent} in {counted(qsos, 'QSO')}. The {name} may never change "
                    "during the contest: the sponsor disqualifies QSOs for it.",
                )
    await server.change_entry(change.settings, bring=change.bring)
    return await _setup(request)


@_route("POST", "/api/clock")
async def _correct_clock(request: Request) -> object:
    seconds = (await body_of(request, ClockChange)).seconds
    return {"restamped": await station_of(request).correct_clock(seconds)}


@_route("POST", "/api/announce")
async def _announce(request: Request) -> object:
    text = (await body_of(request, Announcement)).text
    await station_of(request).announce(text)
    return {}


@_route("POST", "/api/free")
async def _free(request: Request) -> object:
    position = (await body_of(request, Named)).name
    await station_of(request).free(position, "by the captain")
    return {}


@_route("POST", "/api/acknowledge")
async def _acknowledge(request: Request) -> object:
    alarm = (await body_of(request, Named)).name
    await station_of(request).turns.acknowledge(alarm)
    return {}


@_route("POST", "/api/mend")
async def _mend(request: Request) -> object:
    mending = await body_of(request, Mending)
    return {"message": await server_of(request).mend(mending.name, mending.action)}


@_route("GET", "/api/set-aside")
async def _set_aside(request: Request) -> object:
    return station_of(request).asides.groups()


@_route("POST", "/api/goal")
async def _set_goal_log(request: Request) -> object:
    """Take an earlier year's log as the goal. An empty body removes it."""
    server, rules = server_of(request), station_of(request).logbook.rules
    log = await bytes_of(request, MAX_GOAL_BYTES)
    await in_thread(replace_goal_log, server.folder.path, log, rules)
    await server.change_entry({})
    return {}


@_route("POST", "/api/answer")
async def _answer_remark(request: Request) -> object:
    answer = await body_of(request, Answer)
    await server_of(request).change_entry(answer_as_change(answer.setting, answer.text))
    return {}


@_route("GET", "/api/export/{kind}")
async def _export(request: Request) -> object:
    server, entry = server_of(request), station_of(request).logbook.rules.entry
    names = {kind.value: file_name(entry, kind) for kind in Format}
    names |= {REPORT: f"{entry.file_stem}-report.html", PREFLIGHT: "preflight.json"}
    kind = request.path_params["kind"]
    if kind not in names:
        raise HTTPException(404, f"The exports are {listed(names, 'and')}.")
    headers = {
        "Content-Disposition": f'attachment; filename="{names[kind]}"',
        "Cache-Control": "no-store",
    }
    content = await download(server.folder, kind, server.clock.now())
    return Response(content, 200, headers, "application/octet-stream")
