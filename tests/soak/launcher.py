"""Runs a module on a computer whose clock can be set: launcher.py CLOCK MODULE ...

CLOCK is a file with the seconds to add to the real time.
"""

import runpy
import sys
import time
from pathlib import Path

if __name__ == "__main__":
    _, clock, *sys.argv = sys.argv
    real_time = time.time
    time.time = lambda: real_time() + float(Path(clock).read_bytes())
    time.time_ns = lambda: round(time.time() * 1e9)
    sys.path.append(str(Path(__file__).parents[2]))
    runpy.run_module(sys.argv[0], run_name="__main__")
