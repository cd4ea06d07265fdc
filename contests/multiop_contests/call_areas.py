"""Where the call areas of large countries lie. The country file leaves these to the logger."""

import re
from typing import NamedTuple


class Area(NamedTuple):
    zone: int
    itu_zone: int
    latitude: float
    longitude: float


# By country: a pattern for the call from its area's digit on, and the area. The first match wins.
_TABLE = {
    "K": {
        "[123]": Area(5, 8, 41.5, -74),
        "4": Area(5, 8, 33.5, -82),
        "5": Area(4, 7, 32.5, -97),
        "6": Area(3, 6, 36, -119.5),
        "7": Area(3, 6, 43, -116),
        "[89]": Area(4, 8, 42, -86),
        "0": Area(4, 7, 42, -97),
    },
    "VE": {
        "3": Area(4, 4, 45, -80),
        "[45]": Area(4, 3, 51.5, -106),
        "6": Area(4, 2, 51.5, -106),
        "7": Area(3, 2, 50, -122.5),
        "8": Area(1, 3, 62.5, -114.5),
    },
    "VK": {"6": Area(29, 58, -28, 120), "8": Area(29, 55, -16, 132)},
    # In Russia the letter after the digit names the region.
    "UA9": {
        "[89][HIOPUVYZ]": Area(18, 31, 55, 84),  # Tomsk, Novosibirsk, Kemerovo, Altai
        "[89][JK]": Area(17, 20, 63, 72),  # Khanty-Mansi, Yamal
        "[89][STW]": Area(16, 30, 53.5, 56),  # Orenburg, Bashkortostan
        "[89]": Area(17, 30, 56.5, 63),  # The Urals, Tyumen, Omsk
        "0[ABHW]": Area(18, 32, 56, 93),  # Krasnoyarsk, Khakassia
        "0[OPRST]": Area(18, 32, 52.5, 105),  # Buryatia, Irkutsk
        "0[UV]": Area(18, 33, 52, 113.5),  # Transbaikal
        "0Y": Area(23, 32, 51.5, 94.5),  # Tuva
        "0[DJ]": Area(19, 33, 50, 129),  # Birobidzhan, Amur
        "0Q": Area(19, 23, 62, 129.5),  # Yakutia
        "0I": Area(19, 24, 59.5, 151),  # Magadan
        "0K": Area(19, 26, 65, 177.5),  # Chukotka
        "0[XZ]": Area(19, 35, 53, 158.5),  # Kamchatka
        "0": Area(19, 34, 46, 135),  # Khabarovsk, Primorye, Sakhalin
    },
}
_AREAS = {
    country: [(re.compile(rf"\D+(?={start})"), area) for start, area in areas.items()]
    for country, areas in _TABLE.items()
}


def area_of(country: str, call: str, listed: str) -> Area | None:
    """Return a call's area, unless `listed`, its prefix in the country file, already tells."""
    if country not in _AREAS or _reaches_area(country, listed):
        return None
    return next((area for pattern, area in _AREAS[country] if pattern.match(call)), None)


def _reaches_area(country: str, listed: str) -> bool:
    return any(map(str.isdigit, listed[:-1] if country == "UA9" else listed))
