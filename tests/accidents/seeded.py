from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis.stateful import run_state_machine_as_test


def run_machine(make, number, *, runs, steps, shrink=False):
    """Run a state machine with the seed `number`. Shrinking suits only one that is quick."""
    chosen = settings(
        max_examples=runs,
        stateful_step_count=steps,
        phases=[Phase.generate, *([Phase.shrink] if shrink else [])],
        derandomize=False,
        database=None,
        deadline=None,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(seed(number)(lambda: make()), settings=chosen)
