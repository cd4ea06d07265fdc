"""Changes that have no verdict yet. They are sent, and sent again, until one comes."""

import time
from collections.abc import Sequence
from itertools import islice

from multiop_clients.store import Store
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
        self._sent_at.clear()

    def settle(self, refs: Sequence[str]) -> None:
        for ref in refs:
            self.waiting.pop(ref, None)
            self._sent_at.pop(ref, None)
        self._store.dequeue(refs)
