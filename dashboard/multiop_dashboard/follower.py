"""Feeds a board from the broker alone, so that it can run on any computer."""

import asyncio

from multiop_dashboard.discretion import without_frequencies
from multiop_dashboard.feed import Feed
from multiop_protocol import Topics
from multiop_protocol.base import new_id
from multiop_protocol.link import BrokerAddress, Down, Link, Packet
from multiop_protocol.messages import HELLO_SECONDS
from multiop_protocol.tasks import background, barrier, keep_running
from multiop_protocol.wire import encode, read_replies


async def follow(
    broker: BrokerAddress, topics: Topics, feed: Feed, *, frequencies: bool = True
) -> None:
    await keep_running(
        "the board's copy of the log", lambda: _follow(broker, topics, feed, frequencies)
    )


async def _follow(broker: BrokerAddress, topics: Topics, feed: Feed, frequencies: bool) -> None:
    viewer = new_id()
    link = Link(
        broker, (topics.station, topics.team, topics.score, topics.log, topics.replay(viewer))
    )
    board = feed.board
    asked_at = 0.0
    async with background(link.run()):
        async for event in link:
            if isinstance(event, Packet):
                for reply in read_replies(event.payload):
                    with barrier("an update of the board"):
                        board.hear(reply if frequencies else without_frequencies(reply))
            elif isinstance(event, Down):
                board.lose_touch()
            now = asyncio.get_running_loop().time()
            if not isinstance(event, Packet) or now - asked_at > HELLO_SECONDS:
                board.copy.forget_request()
            if request := board.copy.request():
                link.publish(topics.watch(viewer), encode(request))
                asked_at = now
            feed.refresh()
