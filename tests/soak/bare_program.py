"""A program on the broker that writes its own JSON, and overhears everybody else's."""

import asyncio
import json
from collections import deque
from contextlib import suppress
from datetime import UTC, datetime

from multiop_protocol import Verdict
from multiop_protocol.link import Link, Packet
from multiop_protocol.messages import Welcome
from multiop_protocol.qsos import digest
from multiop_protocol.tasks import background
from multiop_protocol.wire import read_replies, read_requests
from tests.support.waiting import PATIENCE, until

NAME, UNHEARD = "importer", "rehearsal"
RESEND_SECONDS = 2


class BareProgram:
    def __init__(self, broker, topics, paper):
        """`topics` returns those of the station's present call."""
        self.unanswered = {}
        self._link = Link(broker, [f"multiop/v1/+/{end}" for end in ("in/+", "to/+", "log")])
        self._topics, self._paper = topics, paper
        self._sent, self._welcomes = {}, {}
        self._overheard = deque(maxlen=200)

    async def run(self):
        async with background(self._link.run(), self._resend()):
            async for event in self._link:
                if isinstance(event, Packet):
                    self._hear(event)

    def log(self, change):
        ref = str(len(self._sent))
        payload = json.dumps(change | {"ref": ref}).encode()
        (read,) = read_requests(payload)
        self._sent[ref] = self.unanswered[ref] = payload
        for stage in ("begun", "logged"):
            self._paper.note(stage, digest(read))

    def start_over(self):
        """The journal is not the one that gave the verdicts, and this program keeps no copy."""
        self.unanswered = dict(self._sent)
        self.forget()

    def forget(self):
        self._overheard.clear()

    def repeat(self, random):
        for packet in random.sample(self._overheard, len(self._overheard)):
            self._link.publish(packet.topic, packet.payload)

    async def hello(self, seconds=1):
        """Return the station's welcome, if it comes within some seconds."""
        sent = datetime.now(UTC)
        hello = {"type": "hello", "device_time": sent.isoformat()}
        self._welcomes[sent] = asyncio.get_running_loop().create_future()
        self._link.publish(self._topics().inbox(NAME), json.dumps(hello).encode())
        try:
            with suppress(TimeoutError):
                return await asyncio.wait_for(self._welcomes[sent], seconds)
        finally:
            del self._welcomes[sent]

    async def welcome(self):
        return await until(lambda: self.hello(2), 2 * PATIENCE)

    def _hear(self, packet):
        if not packet.topic.endswith((NAME, UNHEARD)):
            self._overheard.append(packet)
        elif packet.topic == self._topics().replies(NAME):
            for reply in read_replies(packet.payload):
                if isinstance(reply, Verdict):
                    self.unanswered.pop(reply.ref, None)
                elif isinstance(reply, Welcome):
                    awaited = self._welcomes.get(reply.device_time)
                    if awaited and not awaited.done():
                        awaited.set_result(reply)

    async def _resend(self):
        while True:
            for payload in self.unanswered.values():
                self._link.publish(self._topics().inbox(NAME), payload)
            await asyncio.sleep(RESEND_SECONDS)
