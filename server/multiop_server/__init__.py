"""The station server: journal, judge, broker and web app in one process."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from multiop_server.server import Listen, Server
    from multiop_server.serving import serve
    from multiop_server.storage.folder import StationFolder

__all__ = ["Listen", "Server", "StationFolder", "serve"]

_HOMES = {
    "Listen": "server",
    "Server": "server",
    "StationFolder": "storage.folder",
    "serve": "serving",
}


def __getattr__(name: str) -> object:
    """Load each when it is first used, so that a command which serves nothing starts quickly."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
