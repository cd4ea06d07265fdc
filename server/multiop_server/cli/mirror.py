"""multiop mirror"""

import asyncio
from dataclasses import replace
from typing import Annotated

from typer import Option

from multiop_dashboard import Mirror, make_mirror_app
from multiop_protocol.link import BrokerAddress, url_host
from multiop_protocol.tasks import background
from multiop_server.cli.options import Host, Port
from multiop_server.cli.terminal import run_until_stopped, say
from multiop_server.network import listen_on, public_addresses
from multiop_server.web.running import serving_http


def mirror(
    broker: Annotated[
        list[str],
        Option(
            metavar="URL",
            envvar="MULTIOP_BROKER",
            help="mqtt[s]://[USER:PASSWORD@]HOST[:PORT]. Repeat it to follow several.",
        ),
    ],
    key: Annotated[
        str,
        Option(
            envvar="MULTIOP_MIRROR_KEY",
            show_default=False,
            help="The mirror key, for a broker whose URL has no login.",
        ),
    ] = "",
    call: Annotated[
        list[str] | None, Option(help="Follow only this station. It can be repeated.")
    ] = None,
    show_frequencies: Annotated[
        bool, Option("--show-frequencies", help="Only inside the station: it is self-spotting.")
    ] = False,
    host: Host = "0.0.0.0",
    port: Port = 7373,
) -> None:
    """Serve read-only boards on another computer. Several stations also get a club table.

    Example: `multiop mirror --broker mqtt://192.168.1.20 --key MIRROR-KEY`
    """
    brokers = [
        address if address.username else replace(address, username="mirror", password=key)
        for address in map(BrokerAddress.parse, broker)
    ]
    following = Mirror(brokers, say, call or (), frequencies=show_frequencies)
    run_until_stopped(_mirror(following, host, port))


async def _mirror(following: Mirror, host: str, port: int) -> None:
    with listen_on(host, port, "--port") as listener:
        url = f"http://{url_host(public_addresses(host)[0])}:{listener.getsockname()[1]}"
        async with serving_http(make_mirror_app(following), listener), background(following.run()):
            say(f"  Board        {url}/")
            say(f"  Big screen   {url}/screen")
            say(f"  Club table   {url}/club")
            say("Press Ctrl+C to stop.")
            await asyncio.Event().wait()
