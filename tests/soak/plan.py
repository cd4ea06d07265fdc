"""Which faults come, and in what order. Each kind names a method of `Faults`."""

from collections import Counter
from random import Random

from tests.soak.site import HAS_TERMINAL

KINDS = {
    "cut_links": 10,
    "stall_links": 5,
    "repeat_messages": 10,
    "odd_qso": 6,
    "hostile_name": 6,
    "kill_position": 6,
    "reload_browser": 5,
    "kill_browser": 3,
    "step_position_clock": 3,
    "step_server_clock": 3,
    "correct_clock_wrongly": 1,
    "damage_copy": 1,
    "kill_server": 1,
    "pause_server": 1,
    "second_server": 1,
    "lose_journal": 1,
    "restore_backup": 1,
    "spoil_record": 1,
    "kill_broker": 1,
    "hang_broker": 1,
    "hostile_topic": 1,
    "change_category": 1,
    "change_call": 1,
    "switch_practice": 1,
    "retain_request": 1,
} | ({"hang_backup_drive": 1, "pause_terminal": 1} if HAS_TERMINAL else {})
"""How often each comes in a round. Those that stop the whole site are the rarer ones."""


def draw(faults, seed):
    """Return the kinds of so many faults, round after shuffled round."""
    random, kinds, plan = Random(seed), Counter(KINDS), []
    while len(plan) < faults:
        plan += random.sample([*kinds.elements()], kinds.total())
        if len(plan) > 200:  # It adds two records for each QSO, and the journal would run away.
            del kinds["correct_clock_wrongly"]
    return plan[:faults]
