"""Changes on their way into the log.

A change is sent, and sent again, until its verdict comes. It leaves the file only once the copy
of the log holds it too, so that it survives even the loss of the server just after the verdict.
"""

import time
from collections.abc import Sequence
from itertools import islice

from multiop_clients.store import Store
from multiop_protocol import Verdict
from multiop_protocol.qsos import Change

WINDOW = 1000
"""How many changes may be on their way at once."""
RESEND_SECONDS = 4.0


class Outbox:
    def __init__(self, store: Store, book: str) -> None:
        """Take up the changes of one book, and those made before any station was known."""
        self._store, self._book = store, book
        self.waiting: dict[str, Change] = {}
        self.set_aside: list[Change] = []
        for its_book, change in store.outbox():
            if its_book in ("", book):
                self.waiting[change.ref] = change
            else:
                self.set_aside.append(change)
        self._sent_at: dict[str, float] = {}
        self._answered: dict[str, tuple[Change, int]] = {}
        self._ever_answered: set[str] = set()

    def pending(self) -> list[Change]:
        """Return the changes that the copy does not show yet."""
        return [*(change for change, _ in self._answered.values()), *self.waiting.values()]

    def add(self, changes: Sequence[Change]) -> None:
        self._store.enqueue(self._book, changes)
        self.waiting.update((change.ref, change) for change in changes)

    def due(self) -> list[Change]:
        """Return the changes to send now."""
        now = time.monotonic()
        first = islice(self.waiting.values(), WINDOW)
        due = [
            c for c in first if now - self._sent_at.get(c.ref, -RESEND_SECONDS) >= RESEND_SECONDS
        ]
        self._sent_at.update((change.ref, now) for change in due)
        return due

    def resend_all(self) -> None:
        """Start over, for the station may have lost what it was sent."""
        self.waiting = {change.ref: change for change in self.pending()}
        self._answered.clear()
        self._sent_at.clear()

    def answer(self, verdict: Verdict) -> bool:
        """Note a verdict. Return False if it answers a change that was only sent again."""
        change = self.waiting.pop(verdict.ref, None)
        if change is None:
            return False
        self._answered[verdict.ref] = change, verdict.seq
        self._sent_at.pop(verdict.ref, None)
        is_first = verdict.ref not in self._ever_answered
        self._ever_answered.add(verdict.ref)
        return is_first

    def copied_up_to(self, seq: int) -> None:
        if refs := [ref for ref, (_, its_seq) in self._answered.items() if its_seq <= seq]:
            for ref in refs:
                del self._answered[ref]
            self._ever_answered.difference_update(refs)
            self._store.dequeue(refs)
