"""The pages, and the live feed behind them. It knows a station only through its broker."""

from multiop_dashboard.feed import Feed
from multiop_dashboard.follower import follow
from multiop_dashboard.mirror import Mirror
from multiop_dashboard.mirror_app import make_mirror_app
from multiop_dashboard.routes import board_routes
from multiop_dashboard.web_app import make_web_app

__all__ = ["Feed", "Mirror", "board_routes", "follow", "make_mirror_app", "make_web_app"]
