"""Real processes that log through every fault of a field. See `python -m tests.soak --help`."""
