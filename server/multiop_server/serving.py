"""Starts and stops all the parts of a server."""

from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import replace

from multiop_protocol.clock import Clock
from multiop_protocol.link import BrokerAddress
from multiop_protocol.tasks import background, keep_running
from multiop_server.broker.embedded import EmbeddedBroker
from multiop_server.network import listen_on, own_address
from multiop_server.server import Listen, Server
from multiop_server.storage.fault_log import FaultLog
from multiop_server.storage.folder import StationFolder
from multiop_server.storage.keys import load_keys
from multiop_server.web.app import make_app
from multiop_server.web.running import serving_http


@asynccontextmanager
async def serve(
    folder: StationFolder, listen: Listen, clock: Clock | None = None
) -> AsyncIterator[Server]:
    """Run a station for the length of the block. With no entry.toml, it waits to be set up."""
    rules = folder.rules() if folder.entry_path.exists() else None
    async with AsyncExitStack() as stack:
        stack.enter_context(folder.lock())
        fault_log = FaultLog(folder.path)
        await stack.enter_async_context(fault_log.running())
        keys = load_keys(folder.keys_path)
        listener = stack.enter_context(listen_on(listen.host, listen.port, "--port"))
        broker = listen.broker
        if broker is None:
            embedded = EmbeddedBroker(listen.host, listen.mqtt_port, keys.broker_logins)
            await stack.enter_async_context(embedded.running())
            broker = BrokerAddress(own_address(embedded.host), embedded.port)
        if not broker.username:
            broker = replace(broker, username="server", password=keys.server)
        listen = replace(listen, port=listener.getsockname()[1])
        server = Server(folder, keys, listen, broker, clock or Clock(), fault_log)
        await stack.enter_async_context(
            background(server.host_stations(), keep_running("the board", server.feed.run))
        )
        if rules:
            await server.open(rules)
        await stack.enter_async_context(serving_http(make_app(server), listener))
        yield server
