"""multiop serve"""

from contextlib import AbstractAsyncContextManager, nullcontext
from typing import Annotated
from urllib.parse import urlsplit

from typer import Option

import multiop_server
from multiop_clients.bridges.bridge import Bridge
from multiop_clients.bridges.sources import PROGRAMS
from multiop_protocol.link import BrokerAddress
from multiop_protocol.text import counted, listed
from multiop_server import Listen, Server, StationFolder
from multiop_server.cli.bridge import tell
from multiop_server.cli.options import STATION, Folder, Host, Port
from multiop_server.cli.terminal import complain, run_until_stopped, say, show_qr, warn
from multiop_server.network import is_loopback


def serve(
    folder: Folder = STATION,
    host: Host = "0.0.0.0",
    port: Port = 7373,
    mqtt_port: Annotated[int, Option(min=0, max=65535, help="The embedded broker's port.")] = 1883,
    broker: Annotated[
        str | None,
        Option(
            metavar="URL",
            envvar="MULTIOP_BROKER",
            help="Use this broker instead of starting one: mqtt://USER:PASSWORD@HOST:PORT.",
        ),
    ] = None,
) -> None:
    """Run a station on this network, until Ctrl+C. It prints the links to open.

    With no entry.toml in the folder, it prints a link to a short set-up form.
    """
    listen = Listen(host, port, mqtt_port, BrokerAddress.parse(broker) if broker else None)
    run_until_stopped(_serve(StationFolder(folder), listen))


async def _serve(folder: StationFolder, listen: Listen) -> None:
    async with multiop_server.serve(folder, listen) as server:
        if server.station is None:
            say("This station is not set up yet. Captain, open:", "bold")
            for url in dict.fromkeys([server.url, *server.public_urls]):
                say(f"  {server.captain_link(url, 'setup')}")
            say("Press Ctrl+C to stop.")
        await server.opened.wait()
        async with _own_bridge(server):
            while True:
                server.opened.clear()
                introduce(server)
                await server.opened.wait()


def _own_bridge(server: Server) -> AbstractAsyncContextManager[None]:
    settings = server.station and server.station.logbook.rules.entry.bridge
    if not settings:
        return nullcontext()
    folder = server.folder.path / "bridge"
    bridge = Bridge(
        server.url, settings.name, server.keys.station, folder, tell, any_entry=settings.any_entry
    )
    return bridge.running({name: str(at) for name in PROGRAMS if (at := getattr(settings, name))})


def introduce(server: Server) -> None:
    if (station := server.station) is None:
        return
    rules, entry = station.logbook.rules, station.logbook.rules.entry
    url, *others = server.public_urls
    if not is_loopback(server.host):
        show_qr(server.join_link(url))
    say(f"{entry.call} in the {rules.edition.name} {entry.year}, {rules.category}", "bold")
    if entry.practice:
        say("PRACTICE: the period is ignored, and these QSOs stay out of the real log.", "yellow")
    else:
        say(f"{rules.start:%a %d %b %H:%M} to {rules.end:%a %d %b %H:%M} UTC")
    for note in rules.notes:
        say(note)
    qsos = counted(station.logbook.judge.tally.statuses.total(), "QSO")
    known = "".join(
        f" {name} has {counted(n, 'call')}." for name, n in station.known.sources.items()
    )
    say(f"{qsos} in the log. Country file of {rules.countries.date}.{known}")
    say()
    say(f"  Log here     {server.join_link(url)}")
    say(f"  Board        {url}/")
    say(f"  Big screen   {url}/screen")
    say(f"  Captain      {server.captain_link(url)}")
    say(f"  Station key  {server.keys.station}")
    broker = server.broker_url(urlsplit(url).hostname or "")
    say(f"  MQTT         {broker}, user station, topics {station.topics.root}/...")
    if others:
        say(f"  This computer is also {listed(others, 'and')}")
    say()
    for alarm in station.alarms.shown():
        if alarm.reason == "sent-class":
            complain(f"{alarm.message} {alarm.remedy}")
    if trouble := station.link_trouble:
        warn(f"The broker at {server.broker.url} is away ({trouble.cause}). Still trying.")
    say("Press Ctrl+C to stop.")
