"""What the station publishes, and when."""

import asyncio
from collections import defaultdict
from collections.abc import Callable
from typing import Generic, TypeVar

from multiop_protocol import Topics
from multiop_protocol.link import Link
from multiop_protocol.wire import Reply, encode, in_batches

R = TypeVar("R", bound=Reply)

BULLETIN_SECONDS = 0.1


class Replies:
    """Collects the replies of one turn, and sends them in batches to those who can read them."""

    def __init__(self, link: Link, topics: Topics, reads_batches: Callable[[str], bool]) -> None:
        self._link, self._topics, self._reads_batches = link, topics, reads_batches
        self._waiting: defaultdict[str, list[Reply]] = defaultdict(list)

    def tell(self, position: str, reply: Reply) -> None:
        self._waiting[position].append(reply)

    def send(self) -> None:
        for position, replies in self._waiting.items():
            batched = self._reads_batches(position)
            for payload in in_batches(replies) if batched else map(encode, replies):
                self._link.publish(self._topics.replies(position), payload)
        self._waiting.clear()


class Bulletin(Generic[R]):
    """A retained message that is kept current: at once after a quiet spell, merged in a burst."""

    def __init__(
        self,
        link: Link,
        topic: str,
        compose: Callable[[], R],
        gist: Callable[[R], object] = lambda reply: reply,
    ) -> None:
        self._link, self._topic, self._compose, self._gist = link, topic, compose, gist
        self._due = asyncio.Event()
        self._last: object = None

    def refresh(self) -> None:
        """Publish it if its gist has changed."""
        self._due.set()

    def repeat(self) -> None:
        self._last = None
        self._due.set()

    async def run(self) -> None:
        while True:
            await self._due.wait()
            self._due.clear()
            reply = self._compose()
            if self._gist(reply) != self._last:
                self._last = self._gist(reply)
                self._link.publish(self._topic, encode(reply), retain=True)
                await asyncio.sleep(BULLETIN_SECONDS)
