"""What the soak's programs run on: a wall clock that can be set, and a terminal that can pause."""

import asyncio
import os
import sys
import time
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path

from multiop_protocol.clock import steady_seconds
from multiop_server.storage.atomic_write import write_atomically
from tests.support.logs import CQ_WW, rules

ERRORS = 0, 600, -1800, 3600, -7200, 86_400, -86_400, -400 * 86_400
"""By how many seconds a clock may be wrong."""
_MORNING = (rules(CQ_WW).start + timedelta(hours=9)).timestamp() - steady_seconds()


def true_time(steady=None):
    """Return the true time, now or at a reading of the steady clock. It is inside the contest."""
    return _MORNING + (steady or steady_seconds())


class WallClock:
    def __init__(self, path):
        self._path = path
        self._set(0)

    def step(self, random):
        """A wrong clock is as likely to be put right, as by NTP, as to go wrong another way."""
        others = [error for error in ERRORS if error != self._error]
        self._set(0 if self._error and random.random() < 0.5 else random.choice(others))

    def command(self, module, *arguments):
        launcher = Path(__file__).with_name("launcher.py")
        return sys.executable, "-P", launcher, self._path, module, *arguments

    def _set(self, error):
        self._error = error
        write_atomically(self._path, b"%f" % (true_time() + error - time.time()))


class Terminal:
    """What is printed to `device` is added to the file `log`."""

    def __init__(self, log):
        self._log = log
        self._keyboard, self.device = os.openpty()
        asyncio.get_running_loop().add_reader(self._keyboard, self._show)

    @contextmanager
    def paused(self):
        os.write(self._keyboard, b"\x13")  # Ctrl+S
        try:
            yield
        finally:
            os.write(self._keyboard, b"\x11")

    def close(self):
        asyncio.get_running_loop().remove_reader(self._keyboard)
        os.close(self._keyboard)
        os.close(self.device)

    def _show(self):
        with self._log.open("ab") as log:
            log.write(os.read(self._keyboard, 65536))
