"""Programs that log to a station."""

from multiop_clients.checker import Check
from multiop_clients.position import Offline, Position

__all__ = ["Check", "Offline", "Position"]
