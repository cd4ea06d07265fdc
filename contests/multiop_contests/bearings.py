"""Places on the globe."""

import math

Place = tuple[float, float]
"""Latitude and longitude in degrees; east is positive."""


def grid_centre(grid: str) -> Place:
    """Return the middle of a Maidenhead square such as DM65."""
    field, square = [ord(letter) - ord("A") for letter in grid[:2].upper()], grid[2:4]
    return field[1] * 10 + int(square[1]) - 89.5, field[0] * 20 + int(square[0]) * 2 - 179


def bearing(start: Place, end: Place) -> int | None:
    """Return the short-path heading in degrees, or None if the two are the same place."""
    if start == end:
        return None
    lat1, lat2, east = (math.radians(d) for d in (start[0], end[0], end[1] - start[1]))
    north = math.cos(lat1) * math.sin(lat2) - math.sin(lat1) * math.cos(lat2) * math.cos(east)
    return round(math.degrees(math.atan2(math.sin(east) * math.cos(lat2), north))) % 360
