"""MQTT 3.1.1 written byte by byte, as by a library that checks no topics."""

import asyncio
from contextlib import closing, suppress

from multiop_protocol.base import new_id
from tests.support.waiting import soon

ACCEPTED = b"\x20\x02\x00\x00"
SUBSCRIBED = b"\x90\x03\x00\x01\x00"
_GOODBYE = b"\xe0\x00"


def _packet(first, body):
    header, left = bytearray([first]), len(body)
    while left > 127:
        header.append(left & 127 | 128)
        left >>= 7
    return bytes([*header, left]) + body


def _text(value):
    value = value.encode() if isinstance(value, str) else value
    return len(value).to_bytes(2) + value


def publish(topic, payload=b"x", retain=False):
    return _packet(0x30 | retain, _text(topic) + payload)


def subscribe(topic):
    return _packet(0x82, b"\x00\x01" + _text(topic) + b"\x00")


def _login(broker, will):
    flags = b"\xc6" if will else b"\xc2"
    texts = new_id(), *([will, "gone"] if will else []), broker.username, broker.password
    return _packet(
        0x10, _text("MQTT") + b"\x04" + flags + b"\x00\x3c" + b"".join(map(_text, texts))
    )


async def send_raw(broker, *packets, will=None):
    """Log in, send packets and leave. With a `will`, a topic, leave without a goodbye."""
    reader, writer = await asyncio.open_connection(broker.host, broker.port)
    with closing(writer):
        writer.write(_login(broker, will))
        assert await soon(reader.readexactly(4)) == ACCEPTED
        with suppress(ConnectionError):
            writer.write(b"".join(packets))
            if not will:
                writer.write(_GOODBYE)
                await soon(reader.read())
