"""What a station's and a mirror's web apps have in common."""

from collections.abc import Sequence

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Mount

from multiop_dashboard.guard import Guard
from multiop_dashboard.responses import Static, json_response
from multiop_protocol import MultiopError
from multiop_protocol.tasks import log_fault


def make_web_app(routes: Sequence[BaseRoute], *, embeddable: bool = False) -> Starlette:
    return Starlette(
        routes=[*routes, Mount("/static/{build}", Static())],
        middleware=[Middleware(Guard, embeddable=embeddable)],
        exception_handlers={HTTPException: _explain, MultiopError: _explain, Exception: _own_up},
    )


async def _explain(request: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        response = json_response({"message": error.detail}, error.status_code)
        response.headers.update(error.headers or {})
        return response
    return json_response({"message": str(error)}, 400)


async def _own_up(request: Request, error: Exception) -> Response:
    log_fault("a web request")
    return json_response({"message": "That met an unexpected error in the server. Try again."}, 500)
