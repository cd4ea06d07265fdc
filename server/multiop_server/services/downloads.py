"""Makes the captain's downloads in a process of their own, so that no verdict waits for one."""

import asyncio
import subprocess
import sys
from datetime import datetime
from pathlib import Path

import msgspec

from multiop_contests.files.exports import Format, export
from multiop_contests.files.preflight import preflight
from multiop_protocol import MultiopError
from multiop_server.services.reports import report_of
from multiop_server.storage.folder import StationFolder

PREFLIGHT, REPORT = "preflight", "report"
PATIENCE_SECONDS = 600


async def download(folder: StationFolder, kind: str, now: datetime) -> bytes:
    """Return an export, the report, or the pre-flight list as JSON."""
    command = [sys.executable, "-P", "-m", __name__, str(folder.path), kind, now.isoformat()]
    with _start(command) as child:
        reading = asyncio.ensure_future(asyncio.to_thread(child.communicate))
        try:
            await asyncio.wait([reading], timeout=PATIENCE_SECONDS)
        finally:
            child.kill()
            content, complaint = await reading
    if child.returncode:
        lines = complaint.decode(errors="replace").splitlines()
        raise MultiopError(lines[-1] if lines else "The file could not be made.")
    return content


def _start(command: list[str]) -> subprocess.Popen[bytes]:
    # Not asyncio's subprocess, which the selector loop lacks on Windows.
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE)


def _make(folder: StationFolder, kind: str, now: datetime) -> bytes:
    logbook = folder.logbook()
    if kind == PREFLIGHT:
        return msgspec.json.encode([remark._asdict() for remark in preflight(logbook.judge, now)])
    return (
        report_of(logbook, folder.logo()) if kind == REPORT else export(logbook.judge, Format(kind))
    )


if __name__ == "__main__":
    try:
        path, what, when = sys.argv[1:]
        sys.stdout.buffer.write(
            _make(StationFolder(Path(path)), what, datetime.fromisoformat(when))
        )
    except MultiopError as error:
        sys.exit(str(error))
