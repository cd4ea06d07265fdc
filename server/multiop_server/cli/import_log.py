"""multiop import"""

import asyncio
from collections import Counter
from collections.abc import Awaitable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, TypeVar

from rich.progress import MofNCompleteColumn, Progress
from typer import Argument, Option

from multiop_clients import Position
from multiop_contests import Catalogue
from multiop_contests.describe import rules_described
from multiop_contests.files.log_file import LogFile
from multiop_contests.files.logs import open_log
from multiop_contests.files.matching import missing_from
from multiop_contests.files.saved_reader import SavedFile
from multiop_protocol import MultiopError, StationInfo
from multiop_protocol.calls import clean_call, home_call
from multiop_protocol.qsos import Change
from multiop_protocol.text import counted, quoted
from multiop_server.cli.options import ServerUrl, StationKey
from multiop_server.cli.reading import read_lines
from multiop_server.cli.terminal import errors, run, say

T = TypeVar("T")

PATIENCE_SECONDS = 60
_CHUNK = 1000


def import_log(
    log: Annotated[Path, Argument(help="The log file.")],
    server: ServerUrl,
    key: StationKey = "",
    name: Annotated[str, Option(help="The position to credit the QSOs to.")] = "import",
    force: Annotated[bool, Option("--force", help="Even if it is of another entry.")] = False,
) -> None:
    """Add a log's QSOs to a running station. Those it already has are passed over.

    Example: `multiop import tent2.log --server http://192.168.1.20:7373 --key abcd-efgh-jkmn`
    """
    if not key:
        raise MultiopError("Give the station key with --key, or in MULTIOP_STATION_KEY.")
    source = open_log(log)
    with TemporaryDirectory() as scratch:
        run(_import(log, source, Position(server, name, key, folder=Path(scratch)), force))


async def _import(path: Path, source: LogFile, position: Position, force: bool) -> None:
    async with position:
        station = position.station
        if station is None or not position.connected:
            raise MultiopError(position.trouble)
        if not force and (difference := _difference(source, station)):
            raise MultiopError(f"{path} is {difference}. To import it all the same, add --force.")
        await _patiently(position.synced())
        known = set(position.ledger)
        if isinstance(source, SavedFile):
            # It has the ids and revisions that the station knows, and edits and deletes too.
            position.refill(source.saved.records)
            await _send(position, source.saved.unsent)
            ids = {c.id for c in (*source.saved.unsent, *(r.change for r in source.saved.records))}
            total, new = len(ids), ids - known
        else:
            rules = rules_described(station)
            qsos = read_lines(path, source, rules).qsos
            missing = missing_from(position.ledger, qsos, rules)
            await _send(position, missing)
            total, new = len(qsos), {qso.id for qso in missing}
        await _patiently(position.synced())
        if left_out := new - position.verdicts.keys():
            raise MultiopError(
                f"The station did not take {counted(len(left_out), 'QSO')}. "
                "See the captain's board, then run the import again: it adds only what is missing."
            )
        statuses = Counter(position.verdicts[qso_id].status for qso_id in new)
    detail = ", ".join(f"{count:,} {status}" for status, count in statuses.most_common())
    added = f"Added {counted(len(new), 'QSO')}" + (f" ({detail})" if new else "")
    say(f"{added}; {total - len(new):,} were in the log already.")


def _difference(source: LogFile, station: StationInfo) -> str | None:
    if isinstance(source, SavedFile) and source.saved.log != station.log:
        return f"of the log {quoted(source.saved.log)}, and the station keeps {quoted(station.log)}"
    contest = Catalogue().identify(source.contest)
    if contest and contest != station.contest:
        return f"a log of {contest}, and the station is in {station.contest}"
    if source.year and source.year != station.year and not station.practice:
        return f"a log of {source.year}, and the station is in {station.year}"
    if source.call and home_call(clean_call(source.call)) != home_call(station.call):
        return f"the log of {quoted(source.call)}, and the station is {station.call}"
    return None


async def _send(position: Position, qsos: Sequence[Change]) -> None:
    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    with Progress(*columns, console=errors, disable=len(qsos) <= _CHUNK) as progress:
        task = progress.add_task("Importing", total=len(qsos))
        for start in range(0, len(qsos), _CHUNK):
            chunk = qsos[start : start + _CHUNK]
            await _patiently(asyncio.gather(*position.submit(chunk), return_exceptions=True))
            progress.advance(task, len(chunk))


async def _patiently(answer: Awaitable[T]) -> T:
    try:
        return await asyncio.wait_for(answer, PATIENCE_SECONDS)
    except TimeoutError:
        raise MultiopError(
            "The station stopped answering. Run the import again: it adds only what is missing."
        ) from None
