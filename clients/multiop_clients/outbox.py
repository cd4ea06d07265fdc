"""Changes on their way into the log, or else to the captain.

A change is sent, and sent again, until its verdict comes. It leaves the file only once the copy
of the log holds it too, so that it survives even the loss of the server just after the verdict.
One that is not for this log is set aside: it is offered to the captain, and kept until they decide.
"""

import time
from collections.abc import Iterable, Sequence
from itertools import islice

from msgspec.structs import replace

from multiop_clients.background_store import BackgroundStore
from multiop_clients.rows import Queued, Unsent, as_text
from multiop_protocol import Qso, Verdict
from multiop_protocol.log_copy import LogCopy
from multiop_protocol.messages import SetAside, SetAsideResult
from multiop_protocol.qsos import Change

WINDOW = 1000
"""How many changes may be on their way at once."""
RESEND_SECONDS = 4.0


class Outbox:
    def __init__(self, store: BackgroundStore) -> None:
        self.waiting: dict[str, Change] = {}
        self.aside: dict[str, SetAside] = {}
        self._store, self._book = store, ""
        self._rows: dict[str, Unsent] = {}
        self._answered: dict[str, tuple[Change, Verdict]] = {}
        self._ever_answered: set[str] = set()
        self._turned_back: dict[str, Change] = {}
        self._to_offer: dict[str, SetAside] = {}
        self._sent_at: dict[str, float] = {}
        self._last_answer = 0.0, 0.0
        """When the change that was last answered had been sent, and when its verdict came."""
        self.take_up()

    def take_up(self) -> None:
        """Take up what was found in the file."""
        found, self._store.found = self._store.found, []
        self._place(row for row in found if row.ref not in self._rows)

    def open_book(self, book: str) -> None:
        """Send the changes of this book and those made before any was known. Offer the rest."""
        self._book = book
        for held in (self.waiting, self.aside, self._answered, self._turned_back, self._to_offer):
            held.clear()
        self._sent_at.clear()
        self._place(list(self._rows.values()))

    def pending(self) -> list[Change]:
        """Return the changes that the copy does not show yet."""
        answered = (change for change, _ in self._answered.values())
        return [*answered, *self._turned_back.values(), *self.waiting.values()]

    def add(self, changes: Sequence[Change]) -> None:
        """Return only once the changes are stored."""
        rows = [Queued(self._book, change) for change in changes]
        self._store.put_now(rows)
        self._place(rows)

    def add_soon(self, changes: Sequence[Change | SetAside]) -> None:
        """Return at once. They are sent when they are stored, or when that has failed."""
        rows = [c if isinstance(c, SetAside) else Queued(self._book, c) for c in changes]
        self._store.put(rows)
        self._place(rows)

    def due(self) -> list[Change | SetAside]:
        """Return the changes and offers to send now."""
        now = time.monotonic()
        first = *islice(self.waiting.values(), WINDOW), *islice(self._to_offer.values(), WINDOW)
        due = [
            item
            for item in first
            if self._is_overdue(item.ref, now) and not self._store.holds_back(item.ref)
        ]
        self._sent_at.update((item.ref, now) for item in due)
        return due

    def resend_all(self) -> None:
        """Start over, for the station may have lost what it was sent."""
        self.open_book(self._book)

    def answer(self, verdict: Verdict) -> bool:
        """Note a verdict. Return False if it answers a change that was only sent again."""
        change = self.waiting.pop(verdict.ref, None)
        if change is None:
            return False
        self._answered[verdict.ref] = change, verdict
        self._last_answer = self._sent_at.pop(verdict.ref, 0.0), time.monotonic()
        is_first = verdict.ref not in self._ever_answered
        self._ever_answered.add(verdict.ref)
        return is_first

    def settle(self, copy: LogCopy) -> None:
        """Drop what a copy that has caught up holds, and send again what it should hold.

        A verdict may count in another journal than the copy, as just after the server lost its own.
        """
        held = []
        for ref, (change, verdict) in list(self._answered.items()):
            if verdict.seq > copy.cursor.seq:
                continue
            history = copy.ledger.history(verdict.stored_as or verdict.id)
            if any(record.seq == verdict.seq for record in reversed(history)):
                held.append(ref)
            else:
                del self._answered[ref]
                self.waiting[ref], self._sent_at[ref] = change, time.monotonic()
        if held:
            self._drop(held)

    def turn_back(self, ref: str) -> None:
        """Stop sending a change until the station has said which log it keeps."""
        if change := self.waiting.pop(ref, None):
            self._turned_back[ref] = change

    def resume(self) -> None:
        """The station does keep this log: send again what it had turned back."""
        self.waiting |= self._turned_back
        self._turned_back.clear()

    def give_up(self, ref: str) -> None:
        """Set aside a waiting change that the station cannot read."""
        text = _in_words(self.waiting[ref])
        self._forget(ref)
        self.add_soon([as_text(ref, "the station cannot read it", text)])

    def stop_offering(self, ref: str) -> None:
        """Until the next connection."""
        self._to_offer.pop(ref, None)

    def decide(self, result: SetAsideResult, log: str) -> None:
        """Note what has become of an offer. One that was taken is sent as a change of `log`."""
        self.stop_offering(result.ref)
        item = self.aside.get(result.ref)
        if item is None or result.state == "waiting":
            return
        if result.state == "taken" and item.change:
            self._forget(item.ref)
            self.add_soon([replace(item.change, log=log, ref=item.ref)])
        else:
            self._drop([item.ref])

    def _is_overdue(self, ref: str, now: float) -> bool:
        """The station answers in order. While it works its way towards a change, that is not lost,
        and sending it again would only make a slow station slower.
        """
        if (sent_at := self._sent_at.get(ref)) is None:
            return True
        reached, answered_at = self._last_answer
        since = max(sent_at, answered_at) if reached <= sent_at else sent_at
        return now - since >= RESEND_SECONDS

    def _place(self, rows: Iterable[Unsent]) -> None:
        for row in rows:
            self._rows[row.ref] = row
            if isinstance(row, SetAside):
                self.aside[row.ref] = self._to_offer[row.ref] = row
            elif row.book == self._book or not (row.book and self._book):
                self.waiting[row.ref] = row.change
            else:
                why = f"made for {row.book.replace(' ', ' in ', 1)}"[:200]
                item = SetAside(ref=row.ref, why=why, change=row.change)
                self.aside[row.ref] = self._to_offer[row.ref] = item

    def _drop(self, refs: list[str]) -> None:
        for ref in refs:
            self._forget(ref)
        self._store.drop(refs)

    def _forget(self, ref: str) -> None:
        for held in (self._rows, self.waiting, self.aside, self._answered, self._sent_at):
            held.pop(ref, None)
        self._ever_answered.discard(ref)


def _in_words(change: Change) -> str:
    if not isinstance(change, Qso):
        return f"Delete the QSO {change.id}"
    where = f"{change.freq_khz:.1f} kHz" if change.freq_khz else change.band
    said = change.call, where, change.mode, *change.exchange.values()
    return f"{change.time:%Y-%m-%d %H:%M} {' '.join(said)}"
