"""A server of the first release names no maps, shapes or sources. Its names imply them."""

from msgspec.structs import replace

from multiop_protocol.station import ExchangeField, MultKind, StationInfo

_SHAPES = {"rst": "report", "zone": "cq-zone", "class": "class", "name": "name"}


def completed(station: StationInfo) -> StationInfo:
    """Return a released server's description as today's would give it, and any other as it is."""
    if "blocks" in station.rules or "edition" not in station.rules:
        return station
    return replace(
        station,
        fields=tuple(_field(field, station) for field in station.fields),
        multipliers=tuple(map(_kind, station.multipliers)),
    )


def _field(field: ExchangeField, station: StationInfo) -> ExchangeField:
    if field.name == "section":
        return replace(field, map="sections", off_map=("DX", "MX", "YT"))
    if field.name == station.dupe.site_field:
        return replace(field, sites=station.dupe.sites, joined=2)
    return replace(field, shape=_SHAPES.get(field.name, ""))


def _kind(kind: MultKind) -> MultKind:
    maps = {
        "country": "world" if kind.per_band else "",
        "county": "counties" if "BER" in kind.values else "",  # Only New Mexico's have outlines.
        "state": "states",
        "province": "states",
    }
    source = kind.kind if kind.kind in ("country", "band-mode") else "exchange"
    return replace(kind, map=maps.get(kind.kind, ""), source=source)
