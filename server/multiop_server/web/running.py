"""Running a web app under our own event loop."""

import asyncio
import logging
import socket
import sys
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager

import uvicorn
from starlette.types import ASGIApp

from multiop_protocol.tasks import background
from multiop_protocol.wire import MAX_MESSAGE_BYTES


class _Uvicorn(uvicorn.Server):
    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        """Leave Ctrl+C to the command, which stops everything in order."""
        yield


@asynccontextmanager
async def serving_http(app: ASGIApp, listener: socket.socket) -> AsyncIterator[None]:
    _allow_many_sockets()
    config = uvicorn.Config(
        app,
        lifespan="off",
        log_config=None,
        log_level="error",
        access_log=False,
        server_header=False,
        ws="websockets-sansio",
        ws_max_size=4 * MAX_MESSAGE_BYTES,
        ws_per_message_deflate=False,  # Compression doubles the time to reach many viewers.
        timeout_graceful_shutdown=1,
    )
    server = _Uvicorn(config)
    stopped = asyncio.Event()

    async def run() -> None:
        try:
            await server.serve([listener])
        finally:
            stopped.set()

    async with background(run()):
        try:
            yield
        finally:
            # Requests that are cut short now are no errors.
            logging.getLogger("uvicorn.error").setLevel(logging.CRITICAL)
            server.should_exit = True
            await stopped.wait()


def _allow_many_sockets() -> None:
    """Linux starts a program with room for 1,024 open files, and macOS with 256."""
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = 8192 if hard == resource.RLIM_INFINITY else min(8192, hard)
        if 0 <= soft < wanted:
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
