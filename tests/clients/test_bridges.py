"""Bridges over real sockets, to a real station."""

import asyncio
import base64
from contextlib import asynccontextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread
from xml.etree import ElementTree

import pytest

from multiop_clients.bridges.bridge import Bridge
from multiop_server.services.scoreboard import pause
from tests.clients.test_adapters import ENTER_EVENT
from tests.support import packets
from tests.support.logs import CQ_WW, WFD
from tests.support.packets import n1mm, n1mm_delete, radio_info, send
from tests.support.pages import enter, join, shows
from tests.support.processes import CAPTAIN_KEY, MULTIOP, STATION_KEY, free_port, multiop, program
from tests.support.stations import get, request, write_station
from tests.support.waiting import until


@asynccontextmanager
async def bridging(station, **addresses):
    """Yields all that the bridge has said."""
    said = []
    bridge = Bridge(
        station.url,
        "tent1",
        STATION_KEY,
        station.folder / "outboxes",
        lambda *line: said.append(line[1]),
    )
    async with bridge.running({name: str(port) for name, port in addresses.items()}):
        yield said


def log_of(station):
    return [(qso.position, qso.call) for qso in station.server.station.logbook.ledger.qsos()]


def holds(station):
    return {
        name: (hold.slot, hold.signal)
        for name, hold in station.server.station.roster.claims.holds.items()
    }


async def test_the_command_logs_edits_and_survives_bad_packets(
    stations, broker, processes, tmp_path
):
    station, port = await stations.start(WFD, broker), free_port()
    flags = (
        "--server",
        station.url,
        "--name",
        "tent1",
        "--n1mm",
        port,
        "--folder",
        tmp_path / "outboxes",
    )
    bridge = await asyncio.to_thread(processes.start, *MULTIOP, "bridge", *flags, ready="Ctrl+C")
    bad = [n1mm()[:99]] * 10 + [
        b"<a>" * 9000,
        b"\xff\xfe<\0",
        b'<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>',
        n1mm(call=""),
    ]
    send(port, *bad, n1mm(mycall="W1AW", ID="x"), n1mm(contestname="CQWPXCW", ID="y"))
    send(port, n1mm(), n1mm(ID="a2", NetBiosName="PC2", timestamp="2027-01-23 17:01:00"))
    await until(lambda: "PC2: K1ABC is a dupe: PC1 worked it" in bridge.output)
    send(
        port,
        n1mm_delete(StationName="PC2"),
        n1mm("contactreplace", call="K1ABD", StationName="PC2"),
    )
    await until(lambda: log_of(station) == [("PC1", "K1ABD"), ("PC2", "K1ABC")])
    for words in (
        "10 packets not used (N1MM: cut short",
        "over 16,384 bytes",
        "not UTF-8",
        "entities",
        "the call is empty",
        'call "W1AW"',
        'contest "CQWPXCW"',
    ):
        assert words in bridge.output


async def test_qsos_wait_out_a_drop_and_a_restart_of_the_bridge(stations):
    station, port = await stations.start(WFD), free_port()
    async with bridging(station, n1mm=port) as said:
        await station.stop()
        send(port, n1mm(), b"garbage")
        await until(lambda: any("not used" in line for line in said))
    await station.start()
    async with bridging(station, n1mm=port):
        await until(lambda: log_of(station) == [("PC1", "K1ABC")])


async def test_the_alarm_sounds_before_the_qso(stations, browser):
    station, port = await stations.start(CQ_WW), free_port()
    page = await browser.open(f"{station.url}/companion#companion=RUN&key={STATION_KEY}")
    await shows(page, "#heading", "no bridge")
    ours = {
        "contestname": "CQWWCW",
        "mycall": "DL0ABC",
        "timestamp": f"{station.clock.now():%F %T}",
        "zone": 5,
    }
    async with bridging(station, n1mm=port) as said:
        send(port, radio_info("MULT", 21025))
        await until(lambda: holds(station) == {"MULT": ("15 m", "run")})
        send(port, radio_info("RUN", 3540))
        await until(lambda: len(holds(station)) == 2)
        send(port, n1mm(StationName="RUN", **ours))
        await shows(page, "#lines", "K1ABC: 3 points")
        assert holds(station) == {"MULT": ("15 m", "mult"), "RUN": ("80 m", "run")}
        assert station.server.station.team().alarms == ()

        for khz, why in ((21030, "MULT holds 15 m"), (7010, "RUN must stay on 80 m until 01:10")):
            send(port, radio_info("RUN", khz))
            await shows(page, "#state", f"Do not transmit: {why}")
            (alarm,) = station.server.station.team().alarms
            assert alarm.message.endswith(f"CW, but {why}.")
            await until(
                lambda why=why: any(line.startswith(f"DO NOT TRANSMIT: {why}") for line in said)
            )
        station.pass_time(minutes=10)
        await shows(page, "#state", "Holding 40 m")
        assert station.server.station.team().alarms == ()


async def test_n3fjp_over_tcp_with_a_reconnection(stations):
    station, connections = await stations.start(WFD), []

    async def logger(reader, writer):
        connections.append(await reader.readuntil(b"<READBMF></CMD>\r\n"))
        writer.write(
            b"<CMD><PROGRAMRESPONSE><PGM>N3FJP's Winter Field Day Contest Log</PGM></CMD>\r\n"
            + b"x" * 40_000
        )
        writer.write(
            b"<CMD><CMD_NOT_FOUND></CMD><CMD><READBMFRESPONSE><BAND>20</BAND><MODE></MODE><MODETEST>PH</MODETEST>"
        )
        await writer.drain()
        writer.write(b"<FREQ>0.000000</FREQ></CMD>" + ENTER_EVENT.replace(b"170041", b"164000"))
        if len(connections) > 1:
            writer.write(ENTER_EVENT.replace(b"K1ABC", b"K2ABC").replace(b"170041", b"165000"))
        writer.close()

    port = free_port()
    async with await asyncio.start_server(logger, "127.0.0.1", port), bridging(station, n3fjp=port):
        await until(lambda: log_of(station) == [("tent1", "K1ABC"), ("tent1", "K2ABC")])
        assert holds(station) == {"tent1": ("20 m phone", None)}


@pytest.mark.parametrize("flags", [(), ("-o",)])
async def test_a_browser_position_follows_the_real_rigctld(stations, processes, browser, flags):
    station, port = await stations.start(WFD), free_port()
    processes.start(
        program("rigctld", "libhamlib-utils"),
        "-m",
        1,
        "-T",
        "127.0.0.1",
        "-t",
        port,
        *flags,
        port=port,
    )
    page = await join(browser, station.url, "tent1")
    async with bridging(station, rigctld=port):
        await shows(page, "#where", "2 m FM145,000")
        _, knob = await asyncio.open_connection("127.0.0.1", port)
        vfo = "currVFO " if flags else ""
        for commands, shown in (
            (f"F {vfo}14025300\nM {vfo}CWR 0\n", "20 m CW14,025.3"),
            (f"F {vfo}14031000\n", "14,031"),
        ):
            knob.write(commands.encode())
            await shows(page, "#where", shown)
        knob.close()
        await enter(page, "K1ABC 1H CT")
        await shows(page, "#said", "2 points")
    assert station.server.station.logbook.ledger.qsos()[0].freq_khz == 14031


async def test_a_bridge_inside_the_server(processes, tmp_path):
    ports = {"js8call": free_port(), "adif": f"127.0.0.1:{free_port()}"}
    server = processes.serve(write_station(tmp_path / "station", WFD | {"bridge": ports}))
    send(ports["js8call"], packets.js8call())
    send(int(ports["adif"].split(":")[1]), packets.adif(CLASS="1H", ARRL_SECT="CT"))
    await until(lambda: "K1ABC: 2 points" in server.output)
    assert sum((await get(f"{server.url}/api/score"))["counts"].values()) == 1


@pytest.mark.parametrize(
    ("flags", "advice"), [((), "--n1mm 12060"), (("--n1mm", "http://x"), "PORT or HOST:PORT")]
)
def test_a_bridge_says_what_it_lacks(tmp_path, flags, advice):
    result = multiop(
        "bridge",
        "--server",
        f"127.0.0.1:{free_port()}",
        "--name",
        "a",
        "--folder",
        tmp_path,
        *flags,
    )
    assert (result.returncode, advice in result.stderr) == (1, True)


async def test_the_scoreboard_gets_the_score_and_nobody_the_password(stations, caplog):
    posts = []

    class StandIn(BaseHTTPRequestHandler):
        def do_POST(self):
            posts.append(
                (
                    self.headers["Authorization"],
                    self.rfile.read(int(self.headers["Content-Length"])),
                )
            )
            self.send_response(503 if len(posts) == 1 else 200)
            self.end_headers()

    with ThreadingHTTPServer(("127.0.0.1", 0), StandIn) as scoreboard:
        Thread(target=scoreboard.serve_forever, daemon=True).start()
        settings = {
            "url": f"http://127.0.0.1:{scoreboard.server_port}/post/",
            "password": "s3cret",
            "seconds": 1,
        }
        station = await stations.start(CQ_WW, scoreboard=settings, club="Hill & Dale")
        await (await station.raw("run")).ask(station.qso("a", exchange={"zone": "5"}))
        await until(lambda: "has the score again" in caplog.text)
        scoreboard.shutdown()
    login, document = posts[-1][0], ElementTree.fromstring(posts[-1][1])
    assert base64.b64decode(login.split()[1]) == b"DL0ABC:s3cret"
    paths = (
        "contest",
        "club",
        "score",
        "breakdown/mult[@band='40'][@type='zone']",
        "breakdown/point[@band='total']",
    )
    assert [document.findtext(path) for path in paths] == ["CQ-WW-CW", "Hill & Dale", "6", "1", "3"]
    assert document.find("class").get("transmitter") == "ONE"
    pages = [
        (await request("GET", station.url + path, CAPTAIN_KEY)).text
        for path in ("/api/board", "/api/setup")
    ]
    assert "answered 503" in caplog.text
    assert not any("s3cret" in text for text in (*pages, caplog.text))
    assert [pause(120, failures) for failures in range(6)] == [120, 240, 480, 960, 1800, 1800]
