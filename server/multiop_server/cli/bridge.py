"""multiop bridge"""

import asyncio
from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated, Any
from urllib.parse import quote

from typer import Option

from multiop_clients.bridges.bridge import Bridge
from multiop_clients.bridges.radio import STOP
from multiop_protocol import MultiopError
from multiop_protocol.text import counted
from multiop_server.cli.options import ServerUrl, StationKey
from multiop_server.cli.terminal import ring_bell, run_until_stopped, say


def _address(help_text: str) -> Any:
    return Option(metavar="[HOST:]PORT", help=help_text, show_default=False)


def bridge(
    server: ServerUrl,
    name: Annotated[str, Option(help="This position, where a program names no computer.")],
    key: StationKey,
    n1mm: Annotated[str, _address("Listen for N1MM, DXLog, not1mm or TR4W: usually 12060.")] = "",
    wsjtx: Annotated[str, _address("Listen for WSJT-X or JTDX: usually 2237.")] = "",
    js8call: Annotated[str, _address("Listen for JS8Call: usually 2242.")] = "",
    adif: Annotated[str, _address("Listen for bare ADIF: usually 2333.")] = "",
    n3fjp: Annotated[str, _address("Connect to an N3FJP logger: usually 1100.")] = "",
    rigctld: Annotated[str, _address("Connect to Hamlib's rigctld: usually 4532.")] = "",
    folder: Annotated[
        Path | None, Option(help="For unsent QSOs; by default in ~/.multiop.")
    ] = None,
    any_entry: Annotated[
        bool, Option("--any-entry", help="Take QSOs of any call and contest.")
    ] = False,
) -> None:
    """Keep your own logger. This passes its QSOs and its radio's moves to the station.

    A port alone means this computer. To hear other computers, give 0.0.0.0:PORT.

    Example: `multiop bridge --server http://192.168.1.20:7373 --name run --key KEY --n1mm 12060`
    """
    given = {
        "n1mm": n1mm,
        "wsjtx": wsjtx,
        "js8call": js8call,
        "adif": adif,
        "n3fjp": n3fjp,
        "rigctld": rigctld,
    }
    addresses = {program: address for program, address in given.items() if address}
    if not addresses:
        raise MultiopError(
            "Say what to bridge, as in --n1mm 12060. `multiop bridge --help` lists all."
        )
    folder = folder or Path.home() / ".multiop" / f"bridge-{quote(name, safe='')}"
    run_until_stopped(
        run_bridge(Bridge(server, name, key, folder, tell, any_entry=any_entry), addresses)
    )


async def run_bridge(bridge: Bridge, addresses: Mapping[str, str]) -> None:
    try:
        async with bridge.running(addresses):
            say("The bridge is running. Press Ctrl+C to stop.")
            await asyncio.Event().wait()
    finally:
        for cause, count in bridge.troubles.items():
            say(f"In all, {counted(count, 'packet')} not used ({cause}).")


def tell(position: str, text: str, warning: bool) -> None:
    say(f"{datetime.now(UTC):%H:%M:%S} {position}: {text}", "bold red" if warning else None)
    if text.startswith(STOP):
        ring_bell()
