"""The link, against both real brokers and against peers that misbehave."""

import asyncio
import socket
import subprocess
import sys
import threading
from contextlib import asynccontextmanager, closing, suppress

import pytest

from multiop_protocol import MultiopError, mqtt
from multiop_protocol.link import BrokerAddress, Down, Link, Packet, Up
from multiop_protocol.tasks import background
from multiop_server.broker.embedded import EmbeddedBroker
from tests.support import raw_mqtt
from tests.support.processes import LOGINS, free_port
from tests.support.waiting import PATIENCE, soon, until

ROOT = "multiop/v1/n0call"
TOPIC = f"{ROOT}/in/tent1"


@pytest.fixture
async def address(broker, stations):
    port = BrokerAddress.parse(broker).port if broker else free_port()
    if not broker:
        await stations.hold(EmbeddedBroker("127.0.0.1", port, LOGINS).running())
    return BrokerAddress("127.0.0.1", port, "server", LOGINS["server"])


@asynccontextmanager
async def linked(address):
    link = Link(address, [f"{ROOT}/in/+"])
    async with background(link.run()):
        assert await next_event(link) == Up()
        yield link


@asynccontextmanager
async def peer(*answers):
    """Yield the address of a peer that answers each packet with the next of these."""

    async def talk(reader, writer):
        with closing(writer), suppress(ConnectionError):
            for answer in answers:
                await reader.read(1000)
                writer.write(answer)
            await reader.read()

    async with await asyncio.start_server(talk, "127.0.0.1", 0) as server:
        yield BrokerAddress(*server.sockets[0].getsockname())


async def next_event(link):
    return await soon(link.events.get())


async def first_event(address):
    link = Link(address, [TOPIC])
    async with background(link.run()):
        return await next_event(link)


async def test_what_mqtt_cannot_carry_is_dropped_and_the_link_stays(address):
    names = "#", "CW+SSB", "a\0", "a\n", "a\x85", "\ud800", "\uffff", "\U0001fffe", "\ufdd0"
    async with linked(address) as link:
        for name in (*names, "ü" * 33_000, "/" * 300):
            link.publish(f"{ROOT}/in/{name}", b"lost")
        link.publish("", b"lost")
        link.publish(TOPIC, bytes(mqtt.MAX_PACKET_BYTES))
        link.publish(f"{ROOT}/in/Zelt Süd 📻", b"kept")
        assert await next_event(link) == Packet(f"{ROOT}/in/Zelt Süd 📻", b"kept")


async def test_the_largest_message_arrives_whole_and_in_order(address):
    largest = bytes(mqtt.MAX_PACKET_BYTES - len(TOPIC) - 7)
    assert not mqtt.can_publish(TOPIC, largest + b"x")
    async with linked(address) as link:
        link.publish(TOPIC, largest)
        assert len((await next_event(link)).payload) == len(largest)
        for number in range(3000):
            link.publish(TOPIC, b"%d" % number)
        assert [int((await next_event(link)).payload) for _ in range(3000)] == [*range(3000)]


async def test_only_a_message_kept_from_before_is_called_retained(address):
    async with linked(address) as early:
        early.publish(TOPIC, b"old", retain=True)
        assert await next_event(early) == Packet(TOPIC, b"old", retained=False)
        async with linked(address) as late:
            assert await next_event(late) == Packet(TOPIC, b"old", retained=True)
            early.publish(TOPIC, b"new", retain=True)
            for link in (early, late):
                assert await next_event(link) == Packet(TOPIC, b"new", retained=False)


async def test_another_clients_bad_topic_does_not_drop_the_link(address):
    async with linked(address) as link:
        for name in (b"#", b"a+b", b"\xff\xfe", b"a\0", b""):
            await raw_mqtt.send_raw(address, raw_mqtt.publish(f"{ROOT}/in/".encode() + name))
        link.publish(TOPIC, b"last")
        while (event := await next_event(link)) != Packet(TOPIC, b"last"):
            assert isinstance(event, Packet)


async def test_a_broker_may_pass_on_any_topic_and_do_so_before_it_confirms():
    packets = b"".join(map(raw_mqtt.publish, (b"in/\xff", "in/#", "in/+")))
    async with peer(raw_mqtt.ACCEPTED, packets + raw_mqtt.SUBSCRIBED) as at, linked(at) as link:
        assert [(await next_event(link)).topic for _ in range(2)] == ["in/#", "in/+"]
        assert link.up


@pytest.mark.parametrize(
    "answer",
    [b"", b"\x20\x02\x00\x01", b"\x20\x02\x00\xff", b"\x30\x01\x00", b"HTTP/1.1 400 Bad\r\n" * 9],
)
async def test_a_peer_that_is_no_broker_is_given_up(answer, monkeypatch):
    monkeypatch.setattr(mqtt, "HANDSHAKE_SECONDS", 1)
    async with peer(answer) as address:
        down = await first_event(address)
    assert isinstance(down, Down)
    assert down.cause
    assert not down.refused


async def test_a_missing_authority_is_named(monkeypatch, tmp_path):
    monkeypatch.setenv("MULTIOP_CA_FILE", str(tmp_path / "missing.pem"))
    with pytest.raises(MultiopError, match=r"missing\.pem cannot be read"):
        await first_event(BrokerAddress("127.0.0.1", free_port(), tls=True))


async def test_a_connection_that_comes_after_the_link_was_stopped_is_closed(monkeypatch):
    dialling, go_on, connect = threading.Event(), threading.Event(), socket.create_connection

    def slowly(*arguments, **options):
        dialling.set()
        go_on.wait(PATIENCE)
        return connect(*arguments, **options)

    async def listen(reader, writer):
        with closing(writer):
            heard.append(await reader.read())

    heard = []
    monkeypatch.setattr(socket, "create_connection", slowly)
    async with await asyncio.start_server(listen, "127.0.0.1", 0) as server:
        async with background(Link(BrokerAddress(*server.sockets[0].getsockname()), []).run()):
            await until(dialling.is_set)
        go_on.set()
        await until(lambda: heard)


HANGS = """
import asyncio, socket, ssl, threading
from multiop_protocol.link import BrokerAddress, Link
from multiop_protocol.tasks import background

hanging = threading.Event()
{} = lambda *arguments, **options: hanging.set() or threading.Event().wait()

async def main():
    async with background(Link(BrokerAddress("127.0.0.1", {}, tls=True), ["a"]).run()):
        while not hanging.is_set():
            await asyncio.sleep(0.01)

asyncio.run(main())
"""


@pytest.mark.parametrize(
    "step", ["ssl.create_default_context", "socket.getaddrinfo", "ssl.SSLSocket.do_handshake"]
)
def test_a_connection_that_hangs_holds_up_neither_the_loop_nor_the_end(step):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        program = HANGS.format(step, listener.getsockname()[1])
        subprocess.run([sys.executable, "-c", program], timeout=PATIENCE, check=True)
