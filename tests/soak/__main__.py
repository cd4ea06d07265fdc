import asyncio
from pathlib import Path
from tempfile import TemporaryDirectory

import typer

from tests.soak.weekend import Weekend
from tests.support.processes import Processes


def soak(faults: int = 120, seed: int = 1, mosquitto: bool = False):
    """Run a long soak. The seed fixes the faults, but not which messages they catch."""
    with TemporaryDirectory() as scratch, Processes(Path(scratch)) as processes:
        weekend = Weekend(processes, Path(scratch), seed, mosquitto)
        for counts in asyncio.run(weekend.run(faults)):
            print(", ".join(f"{name} {count:,}" for name, count in counts.items()))
    print("Every change is in the journal once, and every position has the same log.")


typer.run(soak)
