"""/healthz and /metrics."""

from starlette.requests import Request
from starlette.responses import Response

from multiop_dashboard.metrics import Reading, board_readings, metrics_response
from multiop_dashboard.responses import json_response
from multiop_server.web.requests import server_of


async def health(request: Request) -> Response:
    """A station that waits to be set up is healthy."""
    station = server_of(request).station
    parts = {
        "broker": station is None or station.link.up,
        "storage": station is None or station.writer.trouble is None,
    }
    ok = all(parts.values())
    return json_response({"ok": ok, **parts}, 200 if ok else 503)


async def metrics(request: Request) -> Response:
    server = server_of(request)
    readings = list(board_readings(server.feed))
    if station := server.station:
        readings += [
            Reading("broker_up", "1 while the broker is reached.", station.link.up),
            Reading("storage_up", "1 while the journal is written.", not station.writer.trouble),
            Reading("journal_records", "QSOs, edits and deletes.", station.logbook.head.seq),
            Reading("inbox_bytes", "Messages that wait for their turn.", station.inbox.size),
        ]
    if server.backups and (made_at := server.backups.made_at):
        readings.append(Reading("backup_time_seconds", "The last backup.", made_at.timestamp()))
    return metrics_response(readings)
