"""multiop keys"""

from enum import StrEnum
from typing import Annotated

from msgspec.structs import asdict
from typer import Option

from multiop_protocol import MultiopError
from multiop_server import StationFolder
from multiop_server.cli.options import STATION, Folder
from multiop_server.cli.terminal import say
from multiop_server.storage.keys import load_keys


class KeyName(StrEnum):
    STATION = "station"
    CAPTAIN = "captain"
    SERVER = "server"
    MIRROR = "mirror"


_PURPOSES = {
    "station": "logs, edits, claims and chats",
    "captain": "changes settings and downloads the entry",
    "server": "the server's own login at the broker",
    "mirror": "a mirror's login at the broker",
}


def keys(
    folder: Folder = STATION,
    new: Annotated[
        list[KeyName] | None, Option(help="Replace this key. It can be given more than once.")
    ] = None,
) -> None:
    """Show a station's keys, or replace one that has got out.

    Example: `multiop keys --new station`
    """
    station = StationFolder(folder)
    if not (station.entry_path.exists() or station.keys_path.exists()):
        raise MultiopError(f"There is no station in {folder}. Make one with: multiop serve")
    for name, key in asdict(load_keys(station.keys_path, new or ())).items():
        say(f"{name:<8} {key:<30} {_PURPOSES[name]}")
    if new:
        say("Restart the server: the old key works until then. Positions keep their unsent QSOs.")
