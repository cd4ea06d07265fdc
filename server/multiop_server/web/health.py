"""/healthz and /metrics."""

import asyncio
from contextlib import suppress

from starlette.requests import Request
from starlette.responses import Response

from multiop_dashboard.metrics import Reading, board_readings, metrics_response
from multiop_dashboard.responses import json_response
from multiop_server.station.journal_writer import PATIENCE_SECONDS
from multiop_server.web.requests import server_of


async def health(request: Request) -> Response:
    """200 only if a QSO that was sent now would get its verdict. The broker and disk are tried."""
    parts = {"broker": True, "storage": True, "station": False}
    if station := server_of(request).station:
        with suppress(TimeoutError):
            await asyncio.wait_for(asyncio.shield(station.writer.probe()), PATIENCE_SECONDS)
        parts = {"broker": await station.connection.routes(), "storage": not station.writer.trouble}
        if station.connection.stands_by:
            parts["station"] = False
    ok = all(parts.values())
    return json_response({"ok": ok, **parts}, 200 if ok else 503)


async def metrics(request: Request) -> Response:
    server = server_of(request)
    readings = list(board_readings(server.feed))
    if station := server.station:
        readings += [
            Reading("broker_up", "1 while the broker is reached.", station.connection.link.up),
            Reading("storage_up", "1 while the journal is written.", not station.writer.trouble),
            Reading("journal_records", "QSOs, edits and deletes.", station.logbook.head.seq),
            Reading(
                "inbox_bytes", "Messages that wait for their turn.", station.requests.inbox.size
            ),
        ]
    if made_at := server.backups.made_at:
        readings.append(Reading("backup_time_seconds", "The last backup.", made_at.timestamp()))
    return metrics_response(readings)
