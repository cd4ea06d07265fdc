"""Whether a broker does its job. Its process can live on when it has stopped routing."""

import asyncio

from multiop_protocol.link import BrokerAddress, Down, Link, Packet
from multiop_protocol.tasks import background

TOPIC = "multiop/probe"
PROBE_SECONDS = 0.5
MAX_UNANSWERED = 14
MAX_HANG_UPS = 3


async def until_unanswered(address: BrokerAddress) -> None:
    """Send ourselves messages, and return when the broker keeps silent or keeps hanging up.

    This counts tries and reads no clock. So time in which we did not run either, on a computer
    that slept or is overloaded, is not held against the broker.
    """
    link = Link(address, [TOPIC])
    unanswered = hang_ups = 0
    async with background(link.run()):
        while unanswered < MAX_UNANSWERED and hang_ups < MAX_HANG_UPS:
            link.publish(TOPIC, b"?")
            unanswered += 1
            await asyncio.sleep(PROBE_SECONDS)
            while not link.events.empty():
                match link.events.get_nowait():
                    case Packet():
                        unanswered = hang_ups = 0
                    case Down():
                        hang_ups += 1
