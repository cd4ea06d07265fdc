import logging
import time
from collections import Counter
from functools import partial
from itertools import count

import typer

from tests.accidents.clock_machine import ClockMachine
from tests.accidents.seeded import run_machine
from tests.accidents.station_machine import ENTRIES, StationMachine


def accidents(minutes: float = 8, seed: int = 100):
    """Try one seed after another, and the contests in turn, until the time is up or one fails."""
    logging.getLogger("multiop").addHandler(logging.NullHandler())  # Each clock step is a warning.
    counts, end = Counter(), time.monotonic() + 60 * minutes
    for number in count(seed):
        contest = [*ENTRIES][number % len(ENTRIES)]
        print(f"seed {number}, {contest}", flush=True)
        run_machine(partial(StationMachine, ENTRIES[contest], counts), number, runs=8, steps=50)
        run_machine(ClockMachine, number, runs=40, steps=40, shrink=True)
        if time.monotonic() >= end:
            break
    print(", ".join(f"{name} {number:,}" for name, number in sorted(counts.items())))


typer.run(accidents)
