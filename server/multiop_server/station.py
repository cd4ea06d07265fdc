"""The station: takes requests from the broker, journals them, judges them, and answers."""

import asyncio
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from datetime import timedelta
from itertools import groupby
from operator import attrgetter

from msgspec.structs import replace

from multiop_contests.describe import describe
from multiop_contests.rules import AnyRules
from multiop_protocol import (
    Claim,
    ClaimResult,
    Delete,
    Error,
    MultiopError,
    Notice,
    Qso,
    Record,
    Release,
    Score,
    Team,
    Topics,
)
from multiop_protocol.clock import Clock
from multiop_protocol.link import BrokerAddress, Down, Link, Packet, Up
from multiop_protocol.messages import HELLO_SECONDS, Hello, Refill, Sync, Welcome
from multiop_protocol.qsos import Change
from multiop_protocol.tasks import background
from multiop_protocol.team import Alarm, Hold
from multiop_protocol.text import quoted
from multiop_protocol.topics import check_position_name
from multiop_protocol.wire import Request, encode, read_requests
from multiop_server.alarms import Alarms, SavedAlarms
from multiop_server.inbox import Inbox, Letter
from multiop_server.intake import Intake
from multiop_server.journal import Journal, StorageError
from multiop_server.logbook import Epoch, Logbook
from multiop_server.post import Bulletin, Post
from multiop_server.roster import Roster


class Station:
    def __init__(self, rules: AnyRules, journal: Journal, broker: BrokerAddress, clock: Clock):
        self.clock = clock
        self.topics = topics = Topics.of(rules.entry.call)
        self.link = Link(broker, (topics.inbox("+"), topics.watch("+")))
        self.link_tried = asyncio.Event()
        self.link_trouble: Down | None = None
        self.logbook = Logbook(rules, journal.records(), journal.state("epoch", Epoch))
        self.roster = Roster(clock, journal.state("holds", list[Hold]) or ())
        self.alarms = Alarms(journal.state("alarms", SavedAlarms) or SavedAlarms())
        self.alarms.follow(self.logbook.judge, self.logbook.ledger)
        for record in self.logbook.records:
            if isinstance(qso := record.change, Qso) and qso.rev == 1:
                self.roster.note_qso(record.by, qso)
        self._journal = journal
        self._saved = self._state()
        journal.commit((), self._saved)
        self._inbox = Inbox()
        self._turn = asyncio.Lock()
        self._post = Post(self.link, topics, self.roster.reads_batches)
        self._info = Bulletin(self.link, topics.station, lambda: describe(self.logbook.rules))
        self._score = Bulletin(self.link, topics.score, self.score)
        self._team = Bulletin(
            self.link, topics.team, self.team, attrgetter("positions", "signals", "alarms")
        )

    def score(self) -> Score:
        return self.logbook.judge.score()

    def team(self) -> Team:
        now, judge, head = self.clock.now(), self.logbook.judge, self.logbook.head
        return Team(
            now=now,
            speed=self.clock.speed,
            epoch=head.epoch,
            seq=head.seq,
            positions=self.roster.states(),
            signals=judge.rules.limit.states(judge.stays_at(now + timedelta(minutes=2)), now),
            alarms=self.alarms.shown(),
        )

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        bulletins = (bulletin.run() for bulletin in (self._info, self._score, self._team))
        async with background(
            self.link.run(), self._listen(), self._work(), self._tick(), *bulletins
        ):
            yield

    async def _listen(self) -> None:
        async for event in self.link:
            if isinstance(event, Packet):
                self._receive(event)
                continue
            self.link_trouble = None if isinstance(event, Up) else event
            self.link_tried.set()
            for bulletin in (self._info, self._score, self._team):
                bulletin.repeat()

    def _receive(self, packet: Packet) -> None:
        name = packet.topic.rpartition("/")[2]
        requests = read_requests(packet.payload)
        if packet.topic == self.topics.watch(name):
            if requests and isinstance(sync := requests[0], Sync):
                self.link.publish(self.topics.replay(name), encode(self.logbook.page(sync.since)))
            return
        try:
            self._inbox.put(check_position_name(name), requests)
        except MultiopError as error:
            self.link.publish(self.topics.replies(name), encode(Error(str(error), "malformed")))

    async def _work(self) -> None:
        while True:
            letters = await self._inbox.turn()
            async with self._turn:
                # Changes in a row share a commit. Any other request sees them judged.
                for are_changes, run in groupby(letters, lambda letter: _is_change(letter[1])):
                    if are_changes:
                        await self._log(list(run))
                    else:
                        for position, request in run:
                            self._answer(position, request)
                await self._finish_turn()
            await asyncio.sleep(0)

    async def _tick(self) -> None:
        while True:
            await asyncio.sleep(HELLO_SECONDS)
            minutes = self.logbook.rules.entry.idle_minutes
            async with self._turn:
                for hold in self.roster.release_idle(timedelta(minutes=minutes)):
                    message = f"{hold.slot} was released after {minutes} idle minutes."
                    self._post.tell(hold.position, Notice("released", message))
                self._team.repeat()
                await self._finish_turn()

    async def _finish_turn(self) -> None:
        await self._commit(())
        self._post.send()
        self._team.refresh()

    def _answer(self, position: str, request: Request | Error) -> None:
        self.roster.heard(position)
        now, logbook = self.clock.now(), self.logbook
        match request:
            case Claim():
                self._post.tell(position, self.roster.claim(position, request, logbook.judge, now))
            case Release():
                self.roster.claims.release(position)
                message = f"{position} holds no slot."
                result = ClaimResult(id=request.id, granted=True, reason=None, message=message)
                self._post.tell(position, result)
            case Hello():
                self.roster.hello(position, request)
                log, speed = logbook.rules.entry.log, self.clock.speed
                self._post.tell(
                    position, Welcome(now, speed, logbook.head, log, request.device_time)
                )
            case Sync():
                self._post.tell(position, logbook.page(request.since))
            case Error():
                self._post.tell(position, request)

    async def _log(self, letters: Sequence[Letter]) -> None:
        logbook = self.logbook
        intake = self._draft(letters)
        for alarm in filter(None, map(self.alarms.conflict, intake.conflicts)):
            for position in alarm.positions:
                self._post.tell(position, Notice(alarm.reason, alarm.message, alarm.qso))
        if trouble := await self._commit(intake.records):
            for position, change, _ in intake.receipts:
                message = f"{trouble} The QSO is not stored yet; keep sending it."
                self._post.tell(position, Error(message, "storage", change.id, change.ref))
            return
        since = logbook.head
        revised = logbook.accept(intake.records)
        for receipt in intake.receipts:
            self._post.tell(receipt.position, receipt.verdict(logbook))
        self._tell_owners(intake.records, revised)
        self._post.send()
        if intake.records:
            self.alarms.follow(logbook.judge, revised | {r.change.id for r in intake.records})
            await self.link.flush()  # The verdicts are out before anything else is worked on.
            self.link.publish(self.topics.log, encode(logbook.page(since, len(intake.records))))
            self._score.refresh()

    def _draft(self, letters: Sequence[Letter]) -> Intake:
        intake = Intake(self.logbook, self.roster, self.clock.now())
        ours = self.logbook.rules.entry.log
        for position, request in letters:
            assert isinstance(request, Qso | Delete | Refill)
            self.roster.heard(position)
            if request.log not in ("", ours):
                change: Change = request.record.change if isinstance(request, Refill) else request
                message = (
                    f"That belongs to the log {quoted(request.log)}, and this is {quoted(ours)}."
                )
                self._post.tell(position, Error(message, "other-log", change.id, change.ref))
            elif isinstance(request, Refill):
                intake.refill(request)
            else:
                intake.take(position, request)
        return intake

    def _tell_owners(self, records: Sequence[Record], revised: set[str]) -> None:
        """Tell positions of their verdicts that changed, and of their edits that were overruled."""
        ledger = self.logbook.ledger
        told = {(qso_id, qso.position) for qso_id in revised if (qso := ledger.qso(qso_id))}
        for record in records:
            *earlier, standing = ledger.history(record.change.id)
            if standing is record and earlier and (qso := ledger.last_qso(record.change.id)):
                for position in {qso.position, earlier[-1].by} - {record.by}:
                    told.add((qso.id, position))
                    verb = "changed" if isinstance(record.change, Qso) else "deleted"
                    message = f"{record.by} {verb} the QSO with {qso.call} at {qso.time:%H:%M}."
                    self._post.tell(position, Notice("edited", message, qso.id))
        for qso_id, position in told:
            self._post.tell(position, replace(self.logbook.verdict(qso_id), revised=True))

    def _state(self) -> dict[str, object]:
        holds = list(self.roster.claims.holds.values())
        return {"epoch": self.logbook.epoch, "holds": holds, "alarms": self.alarms.saved()}

    async def _commit(self, records: Sequence[Record]) -> StorageError | None:
        """Write records and whatever state has changed. Return the trouble if that fails."""
        state = self._state()
        changed = {name: value for name, value in state.items() if value != self._saved[name]}
        if not (records or changed):
            return None
        try:
            await asyncio.to_thread(self._journal.commit, records, changed)
        except StorageError as error:
            remedy = (
                "Make room on the server's disk. Positions keep their QSOs and send them again."
            )
            self.alarms.add(Alarm("storage", self.clock.now(), "storage", str(error), remedy))
            return error
        self._saved = state
        if records:
            self.alarms.acknowledge("storage")
        return None


def _is_change(request: Request | Error) -> bool:
    return isinstance(request, Qso | Delete | Refill)
