"""Starts and stops all the parts of a station."""

from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager, closing
from dataclasses import dataclass, replace

from multiop_dashboard import Feed, follow
from multiop_protocol import MultiopError
from multiop_protocol.clock import Clock
from multiop_protocol.link import BrokerAddress, url_host
from multiop_protocol.tasks import background
from multiop_server.broker import EmbeddedBroker
from multiop_server.folder import StationFolder
from multiop_server.journal import Journal
from multiop_server.keys import Keys, load_keys
from multiop_server.network import is_loopback, listen_on, own_address, public_addresses
from multiop_server.station import Station
from multiop_server.web import make_app
from multiop_server.web_server import serving_http


@dataclass(frozen=True)
class Listen:
    """Where to listen. Port 0 takes any free one. With `broker`, none is started."""

    host: str = "127.0.0.1"
    port: int = 7373
    mqtt_port: int = 1883
    broker: BrokerAddress | None = None


@dataclass
class Server:
    folder: StationFolder
    keys: Keys
    host: str
    port: int
    broker: BrokerAddress
    station: Station
    feed: Feed

    @property
    def url(self) -> str:
        """The web address for programs on this computer."""
        return f"http://{url_host(own_address(self.host))}:{self.port}"

    @property
    def public_urls(self) -> list[str]:
        return [f"http://{url_host(host)}:{self.port}" for host in public_addresses(self.host)]

    def broker_url(self, reached_as: str) -> str:
        """Return the broker's address for a position that reaches this computer by some name."""
        here = is_loopback(self.broker.host) and reached_as
        return replace(self.broker, host=reached_as).url if here else self.broker.url


@asynccontextmanager
async def serve(
    folder: StationFolder, listen: Listen, clock: Clock | None = None
) -> AsyncIterator[Server]:
    """Run a station for the length of the block."""
    rules = folder.rules()
    async with AsyncExitStack() as stack:
        stack.enter_context(folder.lock())
        keys = load_keys(folder.keys_path)
        listener = stack.enter_context(listen_on(listen.host, listen.port, "--port"))
        journal = stack.enter_context(closing(Journal(folder.journal_path(rules.entry))))
        broker = listen.broker
        if broker is None:
            embedded = EmbeddedBroker(listen.host, listen.mqtt_port, keys.broker_logins)
            await stack.enter_async_context(embedded.running())
            broker = BrokerAddress(own_address(embedded.host), embedded.port)
        if not broker.username:
            broker = replace(broker, username="server", password=keys.server)
        station = Station(rules, journal, broker, clock or Clock())
        await stack.enter_async_context(station.running())
        await station.link_tried.wait()
        if station.link_trouble and station.link_trouble.refused:
            raise MultiopError(
                f"The broker at {broker.url} refused the user {broker.username}. "
                "Give its login as --broker mqtt://USER:PASSWORD@HOST."
            )
        feed = Feed()
        await stack.enter_async_context(
            background(feed.run(), follow(broker, station.topics, feed))
        )
        server = Server(folder, keys, listen.host, listener.getsockname()[1], broker, station, feed)
        await stack.enter_async_context(serving_http(make_app(server), listener))
        yield server
