"""multiop serve"""

import asyncio
from typing import Annotated
from urllib.parse import urlsplit

from typer import Option

import multiop_server
from multiop_protocol.link import BrokerAddress
from multiop_protocol.text import counted
from multiop_server import Listen, Server, StationFolder
from multiop_server.cli.options import STATION, Folder, Host, Port
from multiop_server.cli.terminal import run_until_stopped, say, warn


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
    """Run a station on this network, until Ctrl+C. It prints the addresses and the keys."""
    listen = Listen(host, port, mqtt_port, BrokerAddress.parse(broker) if broker else None)
    run_until_stopped(_serve(StationFolder(folder), listen))


async def _serve(folder: StationFolder, listen: Listen) -> None:
    async with multiop_server.serve(folder, listen) as server:
        introduce(server)
        if trouble := server.station.link_trouble:
            warn(f"The broker at {server.broker.url} is away ({trouble.cause}). Still trying.")
        await asyncio.Event().wait()


def introduce(server: Server) -> None:
    logbook = server.station.logbook
    rules, entry = logbook.rules, logbook.rules.entry
    say(f"{entry.call} in the {rules.edition.name} {entry.year}, {rules.category}", "bold")
    if entry.practice:
        say("PRACTICE: the period is ignored, and these QSOs stay out of the real log.", "yellow")
    else:
        say(f"{rules.start:%a %d %b %H:%M} to {rules.end:%a %d %b %H:%M} UTC")
    for note in rules.notes:
        say(note)
    qsos = counted(logbook.judge.tally.statuses.total(), "QSO")
    say(f"{qsos} in the log. Country file of {rules.countries.date}.")
    url, *others = server.public_urls
    say()
    say(f"  Board        {url}/")
    for other in others:
        say(f"               {other}/")
    say(f"  MQTT         {server.broker_url(urlsplit(url).hostname or '')}, user station")
    say(f"  Topic root   {server.station.topics.root}")
    say(f"  Station key  {server.keys.station}")
    say(f"  Captain key  {server.keys.captain}")
    say()
    say("Press Ctrl+C to stop.")
