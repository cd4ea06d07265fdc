"""Short runs. `python -m tests.accidents` makes long ones."""

from collections import Counter
from functools import partial

import pytest

from tests.accidents.clock_machine import ClockMachine
from tests.accidents.seeded import run_machine
from tests.accidents.station_machine import ENTRIES, StationMachine


@pytest.mark.parametrize(("seed", "contest"), [*enumerate(ENTRIES)])
def test_no_sequence_of_accidents_stops_a_station_or_loses_a_qso(seed, contest):
    counts = Counter()
    run_machine(partial(StationMachine, ENTRIES[contest], counts), seed, runs=3, steps=25)
    assert counts["runs"]


def test_no_order_of_clock_accidents_misdates_a_qso_in_silence():
    run_machine(ClockMachine, 1, runs=60, steps=25, shrink=True)


SEQUENCES = {
    "two steps, with no QSO between them": "start -3600 0, log a, step 3600, step 0",
    "a step is left alone before its QSOs arrive": (
        "start 3600 0, link a, log a, step 0, answer 0"
    ),
    "a step and a reboot while offline": (
        "start -86400 0, log b, step 600, link b, link a, step 3600, restart -3600 1"
    ),
    "the first witness of a reboot has lost its own time": (
        "start 600 1, log a, link a, link b, restart 0 1, restart_position b 3600, link b"
    ),
    "a position and the server lose the same time": (
        "start 0 1, log a, link a, link b, restart -3600 1, restart_position b -3600, link b"
    ),
    "a wrong correction is ended by a reboot": (
        "start 0 0, correct_clock 3600, log b, link a, link b, "
        "restart_position a 0, restart_position b 0, restart 0 1"
    ),
}


@pytest.mark.parametrize("name", SEQUENCES)
def test_true_answers_mend(name):
    machine, short = ClockMachine(), {"step": "step_wall_clock", "link": "lose_or_find_link"}
    try:
        for step, *words in map(str.split, SEQUENCES[name].split(", ")):
            getattr(machine, short.get(step, step))(*(w if w.isalpha() else int(w) for w in words))
            machine.nothing_is_misdated_in_silence()
    finally:
        machine.teardown()
