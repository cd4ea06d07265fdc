"""One position, as a process that can be killed."""

import asyncio
import sys
from contextlib import suppress
from pathlib import Path
from random import Random

from msgspec.json import encode

from multiop_clients import Offline, Position
from multiop_protocol import Delete
from multiop_protocol.qsos import digest
from multiop_protocol.tasks import background
from multiop_server.cli.terminal import run
from tests.soak.reports import Paper, Report, fingerprint

BANDS = "80m", "40m", "20m", "15m"
PREFIXES = {"K": "5", "G": "14", "JA": "25", "PY": "11", "VK": "30", "OH": "15", "ZS": "38"}
MOST_SECONDS = 6 * 3600
"""It ends by itself, should the soak be killed."""
REPORT_SECONDS = 0.4
LONG_LOG = 1200
"""Logging slows from here on. Or on a slow machine the log grows, which slows it further."""


def next_change(position, random):
    known = list(position.ledger)
    if known and random.random() < 0.12:
        qso_id = random.choice(known)  # Anybody's, so that edits collide.
        if position.ledger.last_qso(qso_id):
            edited = position.edited(qso_id, band=random.choice(BANDS))
            return Delete(qso_id, edited.rev) if random.random() < 0.3 else edited
    prefix, zone = random.choice(list(PREFIXES.items()))
    call = f"{prefix}{random.randrange(10)}{random.choice('ABCDEFGH')}{random.choice('KLMNOPQR')}"
    signal = "mult" if random.random() < 0.1 else "run"
    band = "20m" if random.random() < 0.9 else random.choice(BANDS)
    return position.qso(call, band=band, mode="CW", signal=signal, exchange={"zone": zone})


async def operate(position, folder, seconds):
    random, paper = Random(), Paper(folder / f"{position.name}.paper")
    while not (folder / "stop").exists():
        if random.random() < 0.02:
            with suppress(Offline):
                await position.claim(random.choice(BANDS), "CW")
        else:
            change = next_change(position, random)
            paper.note("begun", digest(change))
            position.post([change])
            paper.note("logged", digest(change))
        tiredness = 1 + (len(position.verdicts) / LONG_LOG) ** 2
        await asyncio.sleep(seconds * tiredness * random.uniform(0.2, 1.8))


async def report(position, folder):
    path, session = folder / f"{position.name}.report", position._session
    marked, mark = None, ""
    for _ in range(round(MOST_SECONDS / REPORT_SECONDS)):
        copy = session.replica.copy
        if (folder / "stop").exists() and session.replica.settled and copy.cursor != marked:
            marked, mark = copy.cursor, fingerprint(copy.ledger.records(), copy.verdicts.values())
        state = Report(
            copy.cursor.epoch,
            copy.cursor.seq,
            len(copy.unconfirmed),
            len(position.pending) + len(position.set_aside),
            copy.caught_up,
            "." not in session.time.era,
            mark if copy.cursor == marked else "",
        )
        path.with_suffix(".new").write_bytes(encode(state))
        with suppress(PermissionError):  # On Windows, while it is being read.
            path.with_suffix(".new").replace(path)
        await asyncio.sleep(REPORT_SECONDS)


async def main(url, key, name, folder, seconds):
    async with (
        Position(url, name, key, folder=folder) as position,
        background(operate(position, folder, seconds)),
    ):
        print("operating", flush=True)
        await report(position, folder)


if __name__ == "__main__":
    url, key, name, folder, seconds = sys.argv[1:]
    run(main(url, key, name, Path(folder), float(seconds)))
