"""QSOs that the clock or the settings may have made wrong, found without searching the log."""

from collections.abc import Iterable, Iterator

from multiop_contests.rules import Rules
from multiop_protocol import Qso
from multiop_server.storage.logbook import Logbook

EraKey = tuple[str, bool]
"""An era, and whether its QSOs have a `device_time`."""


class Misfits:
    def __init__(self, logbook: Logbook) -> None:
        self.by_era: dict[EraKey, dict[str, Qso]] = {}
        self.outside: dict[str, Qso] = {}
        """Those outside the contest period."""
        self.inside_by_device: dict[str, Qso] = {}
        """Those of them that are inside it by the clock of the device that logged them."""
        self.rehearsed_inside: dict[str, Qso] = {}
        """In Practice, those inside the contest period."""
        self.sent_otherwise: dict[str, Qso] = {}
        """Those in which we sent something else than the entry now says."""
        self._logbook = logbook
        self._keys: dict[str, EraKey] = {}
        self._shared: dict[EraKey, EraKey] = {}
        self.follow(logbook.ledger)

    def follow(self, qso_ids: Iterable[str]) -> None:
        """Take in QSOs that have changed."""
        for qso_id in qso_ids:
            if key := self._keys.pop(qso_id, None):
                del self.by_era[key][qso_id]
                if not self.by_era[key]:
                    del self.by_era[key], self._shared[key]
            for found in (
                self.outside,
                self.inside_by_device,
                self.rehearsed_inside,
                self.sent_otherwise,
            ):
                found.pop(qso_id, None)
            if qso := self._logbook.ledger.qso(qso_id):
                for found in self._places(qso, self._logbook.rules):
                    found[qso_id] = qso

    def _places(self, qso: Qso, rules: Rules) -> Iterator[dict[str, Qso]]:
        if qso.era:
            key = qso.era, qso.device_time is not None
            self._keys[qso.id] = self._shared.setdefault(key, key)
            yield self.by_era.setdefault(key, {})
        is_inside = rules.start <= qso.time < rules.end
        if is_inside and rules.entry.practice:
            yield self.rehearsed_inside
        if qso.excluded:
            return
        if not rules.is_in_period(qso.time):
            yield self.outside
            if qso.device_time and rules.start <= qso.device_time < rules.end:
                yield self.inside_by_device
        if not qso.imported and qso.sent is not rules.entry.exchange and differences(qso, rules):
            yield self.sent_otherwise


def differences(qso: Qso, rules: Rules) -> list[str]:
    """Return the names of the fields in which we sent something else than the entry's."""
    ours = rules.entry.exchange.items()
    return [name for name, v in ours if qso.sent.get(name, v).lstrip("0") != v.lstrip("0")]
