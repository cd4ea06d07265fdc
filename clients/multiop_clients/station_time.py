"""Station time as a position keeps it, and the era that says which run of it that is.

A position that starts up can only reckon station time from its computer's clock. Until a station
confirms that, it is in an era of its own, "<the last station era>.<random digits>", so that the
station can tell which QSOs were misdated, and by how much.
"""

import secrets
from collections.abc import Iterable
from datetime import datetime, timedelta

from multiop_clients.background_store import BackgroundStore
from multiop_clients.rows import Era
from multiop_protocol import Qso
from multiop_protocol.clock import Clock, steady_seconds
from multiop_protocol.messages import Jump, Welcome

PROMPT_SECONDS = 2.0
"""A welcome that took longer than this says little about the time."""
_STEP = timedelta(seconds=1)


class StationTime:
    def __init__(self, store: BackgroundStore, device: Clock, unsent: Iterable[Qso]) -> None:
        self._store, self._device = store, device
        self._asked: dict[datetime, float] = {}
        self.clock = Clock(device.now() + (store.recall("offset", timedelta) or timedelta(0)))
        last = store.recall("era", Era) or Era("", self.clock.now())
        stamps = (qso.time for qso in unsent if qso.era == last.name)
        runs_on = "." in last.name and self.clock.now() >= max([last.seen, *stamps])
        self.era = last.name if runs_on else f"{last.name.partition('.')[0]}.{secrets.token_hex(4)}"
        self.jump = last.jump
        self.save()

    def ask(self) -> datetime:
        """Return the device's time for a hello. Its welcome brings that back."""
        now, reading = steady_seconds(), self._device.now()
        self._asked = {sent: at for sent, at in self._asked.items() if now - at < PROMPT_SECONDS}
        self._asked.setdefault(reading, now)
        return reading

    def hear(self, welcome: Welcome) -> bool:
        """Set the time by a prompt welcome. Return True if that makes a new `jump`."""
        asked = self._asked.pop(welcome.device_time, None) if welcome.device_time else None
        if asked is None or (trip := steady_seconds() - asked) >= PROMPT_SECONDS:
            return False
        now = welcome.now + timedelta(seconds=trip / 2)
        jumped = welcome.speed == 1 and welcome.era not in ("", self.era)
        if jumped:
            self.jump = Jump(self.era, welcome.era, (now - self.clock.now()).total_seconds())
        self.clock.set(now, welcome.speed)
        self.era = welcome.era
        self.save()
        return jumped

    def save(self) -> None:
        """Store what the next start needs, if that has changed. Call it every few seconds."""
        now = self.clock.now()
        offset, stored = now - self._device.now(), self._store.recall("offset", timedelta)
        last = self._store.recall("era", Era)
        same_era = last is not None and last.name == self.era and "." not in self.era
        if not same_era or stored is None or abs(offset - stored) > _STEP:
            self._store.remember({"offset": offset, "era": Era(self.era, now, self.jump)})
