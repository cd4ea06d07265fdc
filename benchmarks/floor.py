"""The references, as a process: a bare echo with one durable commit, and a bare broadcast."""

import asyncio
import socket
import sqlite3
import sys
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from pathlib import Path

import aiomqtt
from starlette.applications import Starlette
from starlette.routing import WebSocketRoute
from starlette.websockets import WebSocket, WebSocketDisconnect

from benchmarks.rig import KEY, Served, free_port, process
from multiop_protocol import Topics
from multiop_protocol.link import BrokerAddress, Link, Packet
from multiop_protocol.tasks import background
from multiop_server.cli.terminal import run_until_stopped
from multiop_server.network import listen_on
from multiop_server.web.running import serving_http

FLOOR = Topics.of("floor")
"""Echoed with aiomqtt as it comes."""
TUNED_FLOOR = Topics.of("tuned")
"""Echoed with Multiop's own link, which is quicker."""


@asynccontextmanager
async def floor_beside(server: Served, folder: Path) -> AsyncIterator[str]:
    """Run the references on a station's broker. Yield the web address of the broadcast."""
    port = free_port()
    with process("-m", __name__, server.broker.port, port, folder / "floor.sqlite"):
        await asyncio.sleep(4)
        yield f"http://127.0.0.1:{port}"


async def _echo(broker: BrokerAddress, commit: Callable[[bytes], None]) -> None:
    no_delay = [(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)]
    async with aiomqtt.Client(
        broker.host,
        broker.port,
        username=broker.username,
        password=broker.password,
        socket_options=no_delay,
    ) as client:
        await client.subscribe(FLOOR.inbox("+"))
        async for message in client.messages:
            commit(message.payload)
            await client.publish(message.topic.value.replace("/in/", "/to/"), message.payload)


async def _tuned_echo(broker: BrokerAddress, commit: Callable[[bytes], None]) -> None:
    link = Link(broker, [TUNED_FLOOR.inbox("+")])
    async with background(link.run()):
        async for event in link:
            if isinstance(event, Packet):
                commit(event.payload)
                link.publish(event.topic.replace("/in/", "/to/"), event.payload)


def _broadcaster() -> Starlette:
    viewers: list[WebSocket] = []

    async def relay(viewer: WebSocket) -> None:
        await viewer.accept()
        viewers.append(viewer)
        with suppress(WebSocketDisconnect):
            async for text in viewer.iter_text():
                for other in viewers:
                    await other.send_text(text)

    return Starlette(routes=[WebSocketRoute("/ws", relay)])


def committer(path: Path) -> Callable[[bytes], None]:
    """Return a function that stores one row as durably as the journal does."""
    database = sqlite3.connect(path)
    for setting in ("journal_mode = WAL", "synchronous = FULL", "fullfsync = ON"):
        database.execute(f"PRAGMA {setting}")
    database.execute("CREATE TABLE IF NOT EXISTS messages (payload)")

    def commit(payload: bytes) -> None:
        with database:
            database.execute("INSERT INTO messages VALUES (?)", (payload,))

    for _ in range(1500):  # Until the write-ahead log stops growing, as a long journal's has.
        commit(b"")
    return commit


async def _serve(mqtt_port: int, port: int, path: str) -> None:
    commit = committer(Path(path))
    broker = BrokerAddress("127.0.0.1", mqtt_port, "station", KEY)
    async with serving_http(_broadcaster(), listen_on("127.0.0.1", port, "")):
        await asyncio.gather(_echo(broker, commit), _tuned_echo(broker, commit))


if __name__ == "__main__":
    run_until_stopped(_serve(int(sys.argv[1]), int(sys.argv[2]), sys.argv[3]))
