"""One position, as a process that can be killed. It keeps a paper log of what it hands in."""

import asyncio
import sys
from contextlib import suppress
from hashlib import blake2b
from pathlib import Path
from random import Random

from msgspec.json import encode

from multiop_clients import Offline, Position
from multiop_protocol import Delete
from multiop_protocol.qsos import digest
from multiop_server.cli.terminal import run

BANDS = "80m", "40m", "20m", "15m"
PREFIXES = {"K": "5", "G": "14", "JA": "25", "PY": "11", "VK": "30", "OH": "15", "ZS": "38"}
MOST_STEPS = 100_000


def fingerprint(ledger, verdict_of):
    records = sorted(ledger.records(), key=lambda record: record.seq)
    verdicts = [verdict_of(qso_id) for qso_id in sorted(ledger)]
    return blake2b(encode([records, verdicts])).hexdigest()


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


async def operate(url, key, name, folder, seed):
    random = Random(seed)
    async with Position(url, name, key, folder=folder) as position:
        print("operating", flush=True)
        with (folder / f"{name}.paper").open("a", buffering=1) as paper:
            for _ in range(MOST_STEPS):
                await asyncio.sleep(random.uniform(0.05, 0.45))
                if (folder / "stop").exists():
                    await position.synced()
                    report = fingerprint(position.ledger, position.verdicts.get)
                    (folder / f"{name}.report").write_text(report)
                elif random.random() < 0.02:
                    with suppress(Offline):
                        await position.claim(random.choice(BANDS), "CW")
                else:
                    change = next_change(position, random)
                    print("begun", digest(change), file=paper)
                    position.post([change])
                    print("logged", digest(change), file=paper)


if __name__ == "__main__":
    url, key, name, folder, seed = sys.argv[1:]
    run(operate(url, key, name, Path(folder), seed))
