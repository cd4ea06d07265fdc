"""Read-only boards for the stations on some brokers. It needs nothing but the brokers."""

import asyncio
from collections.abc import Callable, Collection

from multiop_dashboard.feed import Feed
from multiop_dashboard.follower import follow
from multiop_protocol import MultiopError, StationInfo, Topics
from multiop_protocol.link import BrokerAddress, Down, Link, Packet
from multiop_protocol.tasks import background, barrier
from multiop_protocol.wire import read_replies

MAX_STATIONS = 100


class Mirror:
    def __init__(
        self,
        brokers: Collection[BrokerAddress],
        tell: Callable[[str], None],
        calls: Collection[str] = (),
        *,
        frequencies: bool = False,
    ) -> None:
        """Follow the stations with those `calls`, or all. `tell` is given news for the terminal."""
        self.feeds: dict[str, Feed] = {}
        """By the last level of the station's topic root."""
        self._links = [Link(broker, [Topics.of("+").station]) for broker in brokers]
        self._tell, self._frequencies = tell, frequencies
        self._wanted = set(map(Topics.of, calls))

    @property
    def connected(self) -> bool:
        return all(link.up for link in self._links)

    async def run(self) -> None:
        async with background(*map(self._search, self._links)):
            await asyncio.Event().wait()

    async def _search(self, link: Link) -> None:
        broker, away, admitted = link.address, False, False
        async with background(link.run()), asyncio.TaskGroup() as followers:
            async for event in link:
                if isinstance(event, Packet):
                    with barrier("the search for stations"):
                        if topics := self._newcomer(event):
                            feed = self.feeds[topics.name] = Feed()
                            watching = follow(broker, topics, feed, frequencies=self._frequencies)
                            followers.create_task(watching)
                            followers.create_task(feed.run())
                elif not isinstance(event, Down):
                    away, admitted = False, True
                elif event.refused and not admitted:
                    break
                elif not away:
                    away = True
                    self._tell(f"The broker at {broker.url} is away ({event.cause}). Still trying.")
        raise MultiopError(
            f"The broker at {broker.url} refused the user {broker.username}. Give the mirror key "
            "with --key; `multiop keys` shows it on the station's computer."
        )

    def _newcomer(self, packet: Packet) -> Topics | None:
        match read_replies(packet.payload):
            case [StationInfo() as station]:
                topics = Topics(packet.topic.rpartition("/")[0])
                wanted = topics in self._wanted or not self._wanted
                if wanted and topics.name not in self.feeds and len(self.feeds) < MAX_STATIONS:
                    self._tell(f"Following {station.call} in the {station.name}.")
                    return topics
        return None
