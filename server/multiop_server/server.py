"""A server: the station that is open now, and the addresses at which it is reached."""

import asyncio
import logging
from collections.abc import Mapping
from contextlib import AsyncExitStack, closing
from dataclasses import dataclass, replace
from typing import Any
from urllib.parse import urlencode

from multiop_contests import Entry
from multiop_contests.files.known_calls import KnownCalls
from multiop_contests.rules import AnyRules
from multiop_dashboard import Feed, follow
from multiop_protocol import MultiopError
from multiop_protocol.clock import Clock
from multiop_protocol.link import BrokerAddress, url_host
from multiop_protocol.station import RateGoal
from multiop_protocol.tasks import background
from multiop_protocol.team import Alarm
from multiop_server.network import is_loopback, own_address, public_addresses
from multiop_server.services.backups import Backups
from multiop_server.services.gateway import Gateway
from multiop_server.services.scoreboard import post_scores
from multiop_server.station.station import Station
from multiop_server.storage.folder import StationFolder
from multiop_server.storage.journal import Journal
from multiop_server.storage.keys import Keys
from multiop_server.storage.rate_goal import rate_goal


@dataclass(frozen=True)
class Listen:
    """Where to listen. Port 0 takes any free one. With `broker`, none is started."""

    host: str = "127.0.0.1"
    port: int = 7373
    mqtt_port: int = 1883
    broker: BrokerAddress | None = None
    public_url: str = ""
    """Where others reach the pages, if that is through a proxy or into a container."""
    public_broker: BrokerAddress | None = None
    """Likewise for the broker. A loopback host stands for the one at which they reach the pages."""


class Server:
    """The web app and broker outlive the station, which is opened anew when its entry changes."""

    def __init__(
        self,
        folder: StationFolder,
        keys: Keys,
        listen: Listen,
        broker: BrokerAddress,
        clock: Clock,
    ) -> None:
        self.folder, self.keys, self.broker, self.clock = folder, keys, broker, clock
        self.listen = listen
        self.feed = Feed()
        self.station: Station | None = None
        self.gateway: Gateway | None = None
        self.backups = Backups(folder, self._entry, self._report_backups)
        self._backup_trouble: str | None = None
        self.opened = asyncio.Event()
        """Set each time that a station has been opened."""
        self._openings: asyncio.Queue[tuple[AnyRules, asyncio.Future[None]]] = asyncio.Queue()
        self._changing = asyncio.Lock()

    @property
    def url(self) -> str:
        """The web address for programs on this computer."""
        return f"http://{url_host(own_address(self.listen.host))}:{self.listen.port}"

    @property
    def public_urls(self) -> list[str]:
        if self.listen.public_url:
            return [self.listen.public_url]
        hosts = public_addresses(self.listen.host)
        return [f"http://{url_host(host)}:{self.listen.port}" for host in hosts]

    def join_link(self, url: str) -> str:
        """Keys go after the #, which a browser never sends."""
        return f"{url}/log#{urlencode({'key': self.keys.station})}"

    def captain_link(self, url: str, page: str = "") -> str:
        return f"{url}/{page}#{urlencode({'captain': self.keys.captain})}"

    def broker_url(self, reached_as: str) -> str:
        """Return the broker's address for a position that reaches this computer by some name."""
        broker = self.listen.public_broker or self.broker
        from_afar = reached_as and not is_loopback(reached_as)
        if from_afar and is_loopback(broker.host):
            broker = replace(broker, host=reached_as)
        return broker.url

    async def change_entry(self, changes: Mapping[str, Any]) -> None:
        """Write settings into entry.toml, and put them into effect."""
        async with self._changing:
            rules = self.folder.change_entry(changes)
            goal = await self._goal(rules)
            if not (self.station and self.station.adopt(rules, goal)):
                await self.open(rules)
            self.backups.soon()

    async def open(self, rules: AnyRules) -> None:
        opened = asyncio.get_running_loop().create_future()
        self._openings.put_nowait((rules, opened))
        await asyncio.shield(opened)

    async def host_stations(self) -> None:
        async with self.backups.running():
            await self._host_stations()

    def _entry(self) -> Entry | None:
        return self.station.logbook.rules.entry if self.station else None

    def _report_backups(self, trouble: str | None) -> None:
        self._backup_trouble = trouble
        if station := self.station:
            with station.turn():
                if trouble:
                    remedy = "The server's terminal gives the cause."
                    now = station.clock.now()
                    station.alarms.add(Alarm("backup", now, "backup", trouble, remedy))
                else:
                    station.alarms.acknowledge("backup")

    async def _host_stations(self) -> None:
        rules, opened = await self._openings.get()
        while True:
            async with AsyncExitStack() as stack:
                try:
                    await self._open(rules, stack)
                    opened.set_result(None)
                except MultiopError as error:
                    opened.set_exception(error)
                rules, opened = await self._openings.get()
                self.station = self.gateway = None

    async def _goal(self, rules: AnyRules) -> RateGoal | None:
        """A goal that cannot be read is no reason to keep the station off the air."""
        try:
            return await asyncio.to_thread(rate_goal, self.folder.path, rules)
        except MultiopError as error:
            logging.getLogger("multiop").warning("%s", error)
            return None

    async def _open(self, rules: AnyRules, stack: AsyncExitStack) -> None:
        known = KnownCalls(self.folder.path, rules.edition)
        journal = stack.enter_context(closing(Journal(self.folder.journal_path(rules.entry))))
        station = Station(rules, journal, self.broker, self.clock, known)
        station.goal = await self._goal(rules)
        await stack.enter_async_context(station.running())
        await station.link_tried.wait()
        if station.link_trouble and station.link_trouble.refused:
            raise MultiopError(
                f"The broker at {self.broker.url} refused the user {self.broker.username}. "
                "Give its login as --broker mqtt://USER:PASSWORD@HOST."
            )
        gateway = Gateway(self.broker, station.topics)
        watching = follow(self.broker, station.topics, self.feed)
        await stack.enter_async_context(background(gateway.run(), watching, post_scores(station)))
        self.station, self.gateway = station, gateway
        self._report_backups(self._backup_trouble)
        self.backups.soon()
        self.opened.set()
