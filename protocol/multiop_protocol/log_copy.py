"""A copy of the station's log that follows it by sequence number. It does no I/O."""

from collections import deque
from collections.abc import Iterable
from datetime import datetime

from multiop_protocol.ledger import Ledger
from multiop_protocol.messages import Cursor, Sync, Update
from multiop_protocol.qsos import Record
from multiop_protocol.verdicts import Verdict

START = Cursor("", 0)


class LogCopy:
    """Feed it every update, and send what `request` returns until `caught_up`.

    When the station starts the log over, the records already here are kept as `unconfirmed`.
    Those still unconfirmed once the copy has caught up are the ones the journal has lost.
    """

    def __init__(
        self,
        cursor: Cursor = START,
        records: Iterable[Record] = (),
        unconfirmed: Iterable[Record] = (),
        verdicts: Iterable[Verdict] = (),
    ) -> None:
        self.cursor = cursor
        self.ledger = Ledger()
        self.verdicts = {verdict.id: verdict for verdict in verdicts}
        self.unconfirmed = {record.digest: record for record in unconfirmed}
        for record in (*records, *self.unconfirmed.values()):
            self.ledger.add(record)
        self._head: Cursor | None = None
        self._asked: Cursor | None = None
        self._hellos_since: deque[datetime] = deque(maxlen=100)

    @property
    def caught_up(self) -> bool:
        head = self._head
        return head is not None and head.epoch == self.cursor.epoch and head.seq <= self.cursor.seq

    def add_unconfirmed(self, records: Iterable[Record]) -> None:
        """Take in records from another copy. Those that this one lacks may be lost ones."""
        known = {record.digest for record in self.ledger.records()}
        for record in records:
            if record.digest not in known:
                known.add(record.digest)
                self.unconfirmed[record.digest] = record
                self.ledger.add(record)

    def hear_of(self, head: Cursor) -> None:
        """Note how far the station's log reaches."""
        if self._head is None or head.epoch != self._head.epoch or head.seq > self._head.seq:
            self._head = head

    def request(self) -> Sync | None:
        """Return the request for the next page, unless none is needed or it is already out."""
        if self._head is None or self.caught_up or self._asked == self.cursor:
            return None
        self._asked = self.cursor
        self._hellos_since.clear()
        return Sync(self.cursor)

    def forget_request(self) -> None:
        """Take the last request as lost, so that `request` makes it again."""
        self._asked = None

    def note_hello(self, device_time: datetime) -> None:
        self._hellos_since.append(device_time)

    def note_welcome(self, device_time: datetime | None) -> None:
        """The station answers in order, so a page is lost only if a later hello has overtaken it.

        Asking again by the clock would pile up pages on a link that is merely slow. A welcome
        that does not say which hello it answers counts as a later one.
        """
        if device_time is None or device_time in self._hellos_since:
            self.forget_request()

    def apply(self, update: Update) -> bool:
        """Take in an update. Return False if it does not continue this copy."""
        self.hear_of(update.head)
        if update.since != self.cursor:
            return False
        if update.restart:
            self.unconfirmed = {record.digest: record for record in self.ledger.records()}
        for record in update.records:
            if earlier := self.unconfirmed.pop(record.digest, None) or self.ledger.held(record):
                self.ledger.remove(earlier)
            self.ledger.add(record)
        self.verdicts.update((verdict.id, verdict) for verdict in update.verdicts)
        self.cursor = update.cursor
        return True
