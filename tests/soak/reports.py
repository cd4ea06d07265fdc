"""What each position tells the soak: the changes that it hands in, and how far its copy is."""

from hashlib import blake2b
from typing import NamedTuple

from msgspec import Struct
from msgspec.json import encode

from multiop_protocol.clock import steady_seconds


class Report(Struct, frozen=True):
    epoch: str = ""
    seq: int = 0
    unconfirmed: int = 0
    unsent: int = 0
    """Changes in the outbox, or set aside."""
    caught_up: bool = False
    knows_time: bool = False
    fingerprint: str = ""
    """Only once the logging has stopped."""

    def holds(self, head):
        """Whether it has the journal up to a cursor, and nothing that the journal lacks."""
        is_there = self.epoch == head.epoch and self.seq >= head.seq
        return is_there and self.caught_up and not self.unconfirmed


def fingerprint(records, verdicts):
    records = sorted(records, key=lambda record: record.seq)
    verdicts = sorted(verdicts, key=lambda verdict: verdict.id)
    return blake2b(encode([records, verdicts], order="sorted")).hexdigest()


class Line(NamedTuple):
    stage: str
    """It is "begun" before the change is handed in, and "logged" after."""
    name: str
    """The change's digest or, for a QSO that was typed, its call."""
    steady: float


class Paper:
    """A paper log, which outlives the position that writes it."""

    def __init__(self, path):
        self._path = path

    def note(self, stage, name):
        with self._path.open("a") as paper:
            paper.write(f"{stage} {name} {steady_seconds()}\n")

    def lines(self):
        rows = map(str.split, self._path.read_text().splitlines())
        return [Line(stage, name, float(steady)) for stage, name, steady in rows]
