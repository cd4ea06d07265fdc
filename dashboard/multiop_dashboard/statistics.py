"""Figures about a log that follow every addition, edit and delete at a constant cost."""

from collections import defaultdict

from multiop_dashboard.rows import Logged
from multiop_dashboard.timeline import Timeline


class Statistics:
    def __init__(self) -> None:
        self.by_id: dict[str, Logged] = {}
        self.all = Timeline()
        self.positions: defaultdict[str, Timeline] = defaultdict(Timeline)

    def put(self, qso_id: str, logged: Logged | None) -> None:
        """Set a QSO as it now stands; None if it is deleted."""
        if old := self.by_id.pop(qso_id, None):
            for timeline in self._timelines(old):
                timeline.remove(old)
        if logged:
            self.by_id[qso_id] = logged
            for timeline in self._timelines(logged):
                timeline.add(logged)

    def _timelines(self, logged: Logged) -> tuple[Timeline, ...]:
        return self.all, self.positions[logged.qso.position]
