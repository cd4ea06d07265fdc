"""/metrics, for Prometheus."""

from collections.abc import AsyncIterator, Iterable, Iterator
from typing import NamedTuple

from msgspec.structs import asdict
from starlette.responses import Response, StreamingResponse

from multiop_dashboard.feed import Feed
from multiop_protocol.threads import in_thread


class Reading(NamedTuple):
    name: str
    meaning: str
    value: float
    labels: dict[str, str] = {}


def board_readings(feed: Feed) -> Iterator[Reading]:
    board = feed.board
    if not (board.score and board.team):
        return
    score, positions, of = board.score, board.team.positions, {"call": board.score.call}
    yield Reading("live", "1 while the station is heard.", board.live, of)
    yield Reading("score", "The claimed score.", score.score, of)
    yield Reading("multipliers", "Multipliers.", score.multipliers, of)
    for status, count in asdict(score.counts).items():
        yield Reading("qsos", "QSOs by status.", count, of | {"status": status})
    yield Reading("positions", "Connected positions.", sum(p.connected for p in positions), of)
    yield Reading("unsent", "QSOs that positions still hold.", sum(p.unsent for p in positions), of)
    yield Reading("alarms", "Alarms not acknowledged.", len(board.team.alarms), of)
    yield Reading("viewers", "Open boards.", feed.viewers, of)


def metrics_response(readings: Iterable[Reading]) -> Response:
    taken = list(readings)

    async def body() -> AsyncIterator[bytes]:
        yield await in_thread(_exposition, taken)

    return StreamingResponse(body(), media_type="text/plain; version=0.0.4")


def _exposition(readings: Iterable[Reading]) -> bytes:
    """It reads the disk, for the import and for the figures of the process."""
    import prometheus_client as prometheus  # Most stations are never asked: spare their memory.

    registry = prometheus.CollectorRegistry()
    prometheus.ProcessCollector(registry=registry)
    gauges: dict[str, prometheus.Gauge] = {}
    for name, meaning, value, labels in readings:
        if name not in gauges:
            gauges[name] = prometheus.Gauge(name, meaning, labels, "multiop", registry=registry)
        (gauges[name].labels(**labels) if labels else gauges[name]).set(value)
    return prometheus.generate_latest(registry)
