import asyncio
import shutil
from pathlib import Path
from tempfile import mkdtemp
from typing import Annotated

import typer

from tests.soak.plan import draw
from tests.soak.weekend import Weekend
from tests.support.processes import Processes


def soak(
    faults: int = 120,
    seed: int = 1,
    mosquitto: bool = False,
    pace: Annotated[float, typer.Option(min=0, help="Mean seconds between two faults.")] = 1.0,
):
    """Run a long soak. The seed fixes the faults, but not which messages they catch."""
    folder = Path(mkdtemp(prefix="soak-"))
    print(f"Follow it in {folder / 'diary.txt'}. If it fails, that folder is kept.", flush=True)
    weekend = Weekend(draw(faults, seed), seed, mosquitto, pace)
    with Processes(folder) as processes:
        for counts in asyncio.run(weekend.run(processes, folder)):
            print(", ".join(f"{name} {count:,}" for name, count in counts.items()))
    shutil.rmtree(folder)
    print("Every change is in the journal once, at its time, and every position has the same log.")


typer.run(soak)
