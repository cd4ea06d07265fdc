"""The station: takes requests from the broker, journals them, judges them, and answers."""

import asyncio
import logging
from collections.abc import AsyncIterator, Iterator, Sequence
from contextlib import asynccontextmanager, contextmanager
from datetime import timedelta
from itertools import groupby
from operator import attrgetter

from msgspec.structs import replace

from multiop_contests.describe import describe
from multiop_contests.files.known_calls import KnownCalls
from multiop_contests.rules import AnyRules
from multiop_protocol import (
    Delete,
    Error,
    MultiopError,
    Notice,
    Qso,
    Score,
    Team,
    Topics,
)
from multiop_protocol.clock import Clock
from multiop_protocol.link import BrokerAddress, Down, Link, Packet, Up
from multiop_protocol.messages import HELLO_SECONDS, Refill
from multiop_protocol.qsos import Change
from multiop_protocol.station import RateGoal
from multiop_protocol.tasks import background
from multiop_protocol.team import Alarm, Hold
from multiop_protocol.teamwork import Conversation
from multiop_protocol.text import quoted
from multiop_protocol.topics import check_position_name
from multiop_protocol.wire import Request, encode
from multiop_server.station.alarms import Alarms, SavedAlarms
from multiop_server.station.answers import Answers
from multiop_server.station.edit_notices import news_for_owners
from multiop_server.station.inbox import Inbox, Letter
from multiop_server.station.intake import CLOCK, Intake
from multiop_server.station.journal_writer import JournalWriter
from multiop_server.station.publishing import Bulletin, Replies
from multiop_server.station.replays import Replays
from multiop_server.station.roster import Roster
from multiop_server.station.timekeeper import ClockSetting, Timekeeper, agreed_error
from multiop_server.storage.journal import Journal, StorageError
from multiop_server.storage.logbook import Epoch, Logbook, fingerprint

_logger = logging.getLogger("multiop")


class Station:
    def __init__(
        self,
        rules: AnyRules,
        journal: Journal,
        broker: BrokerAddress,
        clock: Clock,
        known: KnownCalls,
    ) -> None:
        self.clock = clock
        self.known = known
        self.goal: RateGoal | None = None
        self.topics = topics = Topics.of(rules.entry.call)
        self.link = link = Link(broker, (topics.inbox("+"), topics.watch("+")))
        self.link_tried = asyncio.Event()
        self.link_trouble: Down | None = None
        self._timekeeper = Timekeeper(clock, journal.state("clock", ClockSetting) or ClockSetting())
        self.logbook = logbook = Logbook(rules, journal.records(), journal.state("epoch", Epoch))
        self.roster = roster = Roster(
            clock, journal.state("holds", list[Hold]) or (), logbook.records
        )
        self.alarms = Alarms(journal.state("alarms", SavedAlarms) or SavedAlarms())
        self.alarms.review(logbook.judge, clock.now())
        self._replies = Replies(link, topics, roster.reads_batches)
        conversation = journal.state("chat", Conversation) or Conversation()
        self.answers = Answers(
            logbook, roster, self.alarms, self._replies, clock, known, conversation
        )
        self.writer = JournalWriter(journal, self._state, self._report_storage)
        self.inbox = Inbox()
        self._replays = Replays(link, topics, logbook)
        self._info = Bulletin(link, topics.station, lambda: describe(logbook.rules, self.goal))
        self._score = Bulletin(link, topics.score, self.score)
        self._chat = Bulletin(link, topics.chat, lambda: self.answers.conversation)
        self._team = Bulletin(
            link, topics.team, self.team, attrgetter("positions", "signals", "alarms")
        )
        self._bulletins = self._info, self._score, self._chat, self._team

    def score(self) -> Score:
        return self.logbook.judge.score()

    def team(self) -> Team:
        now, judge, head = self.clock.now(), self.logbook.judge, self.logbook.head
        positions = self.roster.states()
        return Team(
            now=now,
            speed=self.clock.speed,
            epoch=head.epoch,
            seq=head.seq,
            positions=positions,
            signals=judge.rules.limit.states(judge.stays_at(now), now),
            alarms=self.alarms.shown(),
            clock_off=agreed_error(positions),
        )

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        bulletins = (bulletin.run() for bulletin in self._bulletins)
        work = self._listen(), self._work(), self._tick(), self._replays.run()
        async with background(self.link.run(), *work, *bulletins):
            yield

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Change the station, without awaiting. That is then stored, and only then published."""
        yield
        self.writer.commit()
        self._replies.send()
        self._team.refresh()
        self._chat.refresh()

    def adopt(self, rules: AnyRules, goal: RateGoal | None) -> bool:
        """Take on changed settings, unless they could change a verdict: that needs a new start."""
        if fingerprint(rules) != self.logbook.epoch.rules:
            return False
        with self.turn():
            self.logbook.judge.rules, self.goal = rules, goal
        self._info.refresh()
        self._score.refresh()
        return True

    def correct_clock(self, seconds: float) -> int:
        """Move station time, and with it the QSOs that it misdated. Return how many those are."""
        with self.turn():
            self._timekeeper.correct(seconds, self.roster.states())
            self.roster.shift_times(seconds)
            qsos = self.logbook.ledger.qsos()
            misdated = [qso for qso in qsos if self._timekeeper.restamped(qso) is not qso]
            self._log([(CLOCK, replace(qso, rev=qso.rev + 1)) for qso in misdated])
            self._team.repeat()
        return len(misdated)

    async def _listen(self) -> None:
        async for event in self.link:
            if isinstance(event, Packet):
                self._receive(event)
                continue
            trouble = None if isinstance(event, Up) else event
            if self.link_tried.is_set() and bool(trouble) != bool(self.link_trouble):
                news = f"is away ({trouble.cause}). Still trying" if trouble else "is back"
                _logger.warning("The broker at %s %s.", self.link.address.url, news)
            self.link_trouble = trouble
            self.link_tried.set()
            for bulletin in self._bulletins:
                bulletin.repeat()

    def _receive(self, packet: Packet) -> None:
        name = packet.topic.rpartition("/")[2]
        if packet.topic == self.topics.watch(name):
            self._replays.ask(name, packet.payload)
            return
        try:
            refusal = self.inbox.put(check_position_name(name), packet.payload)
        except MultiopError as error:
            refusal = Error(str(error), "malformed")
        if refusal:
            self.link.publish(self.topics.replies(name), encode(refusal))

    async def _work(self) -> None:
        while True:
            letters = await self.inbox.turn()
            with self.turn():
                for position in {position for position, _ in letters}:
                    self.roster.heard(position)
                # Changes in a row share a commit. Any other request sees them judged.
                for are_changes, run in groupby(letters, lambda letter: _is_change(letter[1])):
                    if are_changes:
                        self._log(list(run))
                    else:
                        for position, request in run:
                            self.answers.answer(position, request)
            await asyncio.sleep(0)

    async def _tick(self) -> None:
        while True:
            await asyncio.sleep(HELLO_SECONDS)
            minutes = self.logbook.rules.entry.idle_minutes
            with self.turn():
                for position in self.roster.idle(timedelta(minutes=minutes)):
                    self.answers.free(position, f"after {minutes} idle minutes")
                self._team.repeat()

    def _log(self, letters: Sequence[Letter]) -> None:
        logbook = self.logbook
        intake = self._draft(letters)
        for alarm in filter(None, map(self.alarms.conflict, intake.conflicts)):
            for position in alarm.positions:
                self._replies.tell(position, Notice(alarm.reason, alarm.message, alarm.qso))
        if not self.writer.commit(intake.records):
            for position, change, _ in intake.receipts:
                message = f"{self.writer.trouble} The QSO is not stored yet; keep sending it."
                self._replies.tell(position, Error(message, "storage", change.id, change.ref))
            return
        since = logbook.head
        revised = logbook.accept(intake.records)
        for receipt in intake.receipts:
            self._replies.tell(receipt.position, receipt.verdict(logbook))
        for position, news in news_for_owners(logbook, intake.records, revised):
            self._replies.tell(position, news)
        self._replies.send()
        if intake.records:
            self.alarms.follow(logbook.judge, revised | {r.change.id for r in intake.records})
            self.link.publish(self.topics.log, encode(logbook.page(since)))
            self._score.refresh()

    def _draft(self, letters: Sequence[Letter]) -> Intake:
        intake = Intake(self.logbook, self.roster, self.clock.now(), self._timekeeper.restamped)
        ours = self.logbook.rules.entry.log
        for position, request in letters:
            assert isinstance(request, Qso | Delete | Refill)
            if request.log not in ("", ours):
                change: Change = request.record.change if isinstance(request, Refill) else request
                message = (
                    f"That belongs to the log {quoted(request.log)}, and this is {quoted(ours)}."
                )
                self._replies.tell(position, Error(message, "other-log", change.id, change.ref))
            elif isinstance(request, Refill):
                intake.refill(request)
            else:
                intake.take(position, request)
        return intake

    def _state(self) -> dict[str, object]:
        return {
            "epoch": self.logbook.epoch,
            "holds": list(self.roster.claims.holds.values()),
            "alarms": self.alarms.saved(),
            "chat": self.answers.conversation,
            "clock": self._timekeeper.setting,
        }

    def _report_storage(self, trouble: StorageError | None) -> None:
        """Tell the captain, the terminal and every position."""
        if trouble:
            remedy = (
                "Make room on the server's disk. Positions keep their QSOs and send them again."
            )
            self.alarms.add(Alarm("storage", self.clock.now(), "storage", str(trouble), remedy))
            notice = Notice("storage", f"{trouble} {remedy}")
        else:
            self.alarms.acknowledge("storage")
            notice = Notice("stored", "The journal is being written again.")
        _logger.warning("%s", notice.message)
        for position in self.roster.states():
            self._replies.tell(position.name, notice)


def _is_change(request: Request | Error) -> bool:
    return isinstance(request, Qso | Delete | Refill)
