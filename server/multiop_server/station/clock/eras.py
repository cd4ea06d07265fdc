"""Eras, and how they line up. It reads no clock.

An era is a run of time with no jump in it, and each QSO names the era that its time was read
from. When it is known by how much one era is off from another, it is joined to that one, and
its QSOs are moved. Until then the jump between them is a question for the captain.
"""

from collections.abc import Container
from enum import StrEnum
from itertools import takewhile
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from multiop_protocol.messages import Jump

NOTABLE_SECONDS = 45
"""Clocks that differ by less agree."""
MOST_JOINS, MOST_QUESTIONS = 2000, 50


class Join(NamedTuple):
    era: str
    seconds: float
    """What to add to a time, to have it in `era`."""


class Cause(StrEnum):
    STEP = "step"
    """The computer's clock jumped, and station time with it."""
    HELD = "held"
    """The computer's clock jumped, but the captain had set station time, so that stayed."""
    UNCORRECTED = "uncorrected"
    """The computer restarted, which ended a correction."""
    BEHIND = "behind"
    """The computer restarted with a time before the last QSO. `seconds` is the least it lost."""
    WITNESS = "witness"
    """A position saw station time jump."""
    RECKONED = "reckoned"
    """Worked out across a restart, in which another clock may have changed as well."""
    POSITION = "position"
    """A position, or its logger, had a time of its own."""


_MEASURED = Cause.STEP, Cause.HELD, Cause.WITNESS
_GUESSES = Cause.UNCORRECTED, Cause.BEHIND, Cause.RECKONED
_SEEN = *_MEASURED, Cause.RECKONED


class Question(Struct, frozen=True):
    """A jump of which it is not known which side is right."""

    cause: Cause
    before: str
    after: str
    seconds: float
    position: str = ""
    dismissed: bool = False


class Eras(Struct):
    now: str
    joins: dict[str, Join] = {}
    questions: dict[str, Question] = {}
    """By their `before`."""

    def resolve(self, era: str) -> Join:
        """Follow an era's joins to their end.

        A position that is unsure of its time names an era of its own, "ERA.SUFFIX". Unless it turns
        out to be off, that counts as ERA.
        """
        seconds = 0.0
        if era not in self.joins and era not in self.questions:
            era = era.partition(".")[0] or era
        while join := self.joins.get(era):
            era, seconds = join.era, seconds + join.seconds
        return Join(era, seconds)

    def moves(self) -> set[str]:
        """Return the eras that have turned out to be off."""
        return {era for era, join in self.joins.items() if join.seconds}

    def gap(self, jump: Jump | Question) -> float:
        """Return what is left of a jump, after all that has been done to both its sides."""
        return jump.seconds + self.resolve(jump.after).seconds - self.resolve(jump.before).seconds

    def join(self, era: str, other: str, seconds: float) -> None:
        """Join what one era has become to what another has. That may settle questions."""
        era, other = self.resolve(era).era, self.resolve(other).era
        if era != other:
            for question in list(self.questions.values()):
                reach = self.onward(question)  # One that was answered as extended must end too.
                if {self.resolve(reach.before).era, self.resolve(reach.after).era} == {era, other}:
                    self.questions[question.before] = reach
            self.joins[era] = Join(other, seconds)
            self.now = other if self.now == era else self.now
        self._settle()
        _keep_newest(self.joins, MOST_JOINS)

    def ask(self, question: Question) -> None:
        self.questions[question.before] = question
        _keep_newest(self.questions, MOST_QUESTIONS)
        self._settle()

    def onward(self, question: Question, causes: Container[Cause] = _SEEN) -> Question:
        """Extend a question across later jumps: only the present time can be checked."""
        for _ in range(MOST_QUESTIONS if question.cause is not Cause.BEHIND else 0):
            later = self._question_about(self.resolve(question.after).era)
            if not later or later.cause not in causes or later.before == question.before:
                break
            longer = replace(question, after=later.after, seconds=0)
            seconds = self.gap(question) + self.gap(later) - self.gap(longer)
            question = replace(longer, seconds=seconds)
        return question

    def end_holds(self) -> None:
        """The computer's clock has jumped again, so where it stood before is no question."""
        for question in list(self.questions.values()):
            if question.cause is Cause.HELD:
                self.questions[question.before] = replace(question, cause=Cause.STEP)
        self._settle()

    def dismiss(self, question: Question) -> None:
        self.questions[question.before] = replace(self.questions[question.before], dismissed=True)

    def witness(self, position: str, jump: Jump) -> bool:
        """Take in a jump that a position saw. Return whether that was news."""
        is_own = "." in jump.before
        if (
            not jump.before
            or self.resolve(jump.after).era != self.now
            or (is_own and (jump.before in self.joins or jump.before in self.questions))
        ):
            return False
        before, gap = self.resolve(jump.before).era, self.gap(jump)
        asked = self._question_about(before)
        if asked and asked.cause in _MEASURED:  # Only what came after that can be news.
            before, gap = self.resolve(asked.after).era, gap - self.gap(asked)
            is_refuted = before == self.now and abs(gap) >= NOTABLE_SECONDS and not is_own
            if is_refuted and asked.cause is not Cause.WITNESS:
                self._measure_anew(asked, gap, position)
                return True
            asked = self._question_about(before)
        if before == self.now and not (is_own and abs(gap) >= NOTABLE_SECONDS):
            return False
        is_better_guess = not asked or (
            asked.cause is not Cause.RECKONED and abs(gap) >= NOTABLE_SECONDS
        )
        if not is_own or (before != self.now and "." not in before and is_better_guess):
            if asked:
                del self.questions[asked.before]
            cause = Cause.RECKONED if is_own else Cause.WITNESS
            self.ask(Question(cause, before, self.now, gap, position))
        if is_own:
            self.ask(Question(Cause.POSITION, jump.before, jump.after, jump.seconds, position))
        return True

    def _measure_anew(self, step: Question, more: float, position: str) -> None:
        """A sleep can pass for a step. Earlier questions have been extended across it."""
        for earlier in list(takewhile(step.__ne__, self.questions.values())):
            if self._is_one(earlier.after, step.after):
                self.questions[earlier.before] = replace(earlier, seconds=earlier.seconds + more)
        self.ask(Question(Cause.WITNESS, step.before, step.after, step.seconds + more, position))

    def _settle(self) -> None:
        for before in list(self.questions):
            if question := self.questions.get(before):
                self.questions[before] = question = self.onward(question, _MEASURED)
                is_closed = abs(self.gap(question)) < NOTABLE_SECONDS
                if self._is_one(before, question.after):
                    del self.questions[before]
                elif is_closed and question.cause in _GUESSES:  # A join could not be taken back.
                    self.questions[before] = replace(question, cause=Cause.RECKONED)
                elif is_closed and question.cause is not Cause.HELD:
                    self.join(before, question.after, 0)

    def _question_about(self, era: str) -> Question | None:
        about = (q for q in self.questions.values() if q.cause is not Cause.POSITION)
        return next((q for q in about if self.resolve(q.before).era == era), None)

    def _is_one(self, era: str, other: str) -> bool:
        return self.resolve(era).era == self.resolve(other).era


def _keep_newest(table: dict[str, Join] | dict[str, Question], most: int) -> None:
    while len(table) > most:
        del table[next(iter(table))]
