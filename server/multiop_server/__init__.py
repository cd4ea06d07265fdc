"""The station server: journal, judge, broker and web app in one process."""

from multiop_server.server import Listen, Server
from multiop_server.serving import serve
from multiop_server.storage.folder import StationFolder

__all__ = ["Listen", "Server", "StationFolder", "serve"]
