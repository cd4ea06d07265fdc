"""The station server: journal, judge, broker and web app in one process."""

from multiop_server.folder import StationFolder
from multiop_server.server import Listen, Server, serve

__all__ = ["Listen", "Server", "StationFolder", "serve"]
