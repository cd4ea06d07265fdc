"""Eras, and how they line up. It reads no clock.

An era is a run of time with no jump in it, and each QSO names the era that its time was read
from. When it is known by how much one era is off from another, it is joined to that one, and
its QSOs are moved. Until then the jump between them is a question for the captain.
"""

from enum import StrEnum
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
    POSITION = "position"
    """A position, or its logger, had a time of its own."""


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
            self.joins[era] = Join(other, seconds)
            self.now = other if self.now == era else self.now
        for question in list(self.questions.values()):
            if self._is_one(question.before, question.after):
                self.questions.pop(question.before, None)
            elif question.cause is not Cause.HELD and abs(self.gap(question)) < NOTABLE_SECONDS:
                self.join(question.before, question.after, 0)
        _keep_newest(self.joins, MOST_JOINS)

    def ask(self, question: Question) -> None:
        self.questions[question.before] = question
        _keep_newest(self.questions, MOST_QUESTIONS)

    def dismiss(self, question: Question) -> None:
        self.questions[question.before] = replace(question, dismissed=True)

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
        expected = self._distance(before)
        if expected is not None and abs(gap - expected) < NOTABLE_SECONDS:
            if not (asked and asked.cause in _GUESSES and not is_own):
                return False
        elif is_own and (jump.before.startswith(".") or before == self.now or _is_sure(asked)):
            return self._learn(Question(Cause.POSITION, *_ends(jump), jump.seconds, position))
        elif before == self.now or (asked and asked.cause is Cause.WITNESS):
            return False
        if asked:
            del self.questions[asked.before]
        return self._learn(Question(Cause.WITNESS, before, self.now, gap, position))

    def _learn(self, question: Question) -> bool:
        self.ask(question)
        if abs(self.gap(question)) < NOTABLE_SECONDS:
            self.join(question.before, question.after, 0)
        return True

    def _distance(self, era: str) -> float | None:
        """Return by how much station time has jumped since an era, as far as that is known."""
        seconds = 0.0
        for _ in range(MOST_QUESTIONS):
            if era == self.now:
                return seconds
            if not (question := self._question_about(era)):
                break
            era, seconds = self.resolve(question.after).era, seconds + self.gap(question)
        return None

    def _question_about(self, era: str) -> Question | None:
        about = (q for q in self.questions.values() if q.cause is not Cause.POSITION)
        return next((q for q in about if self.resolve(q.before).era == era), None)

    def _is_one(self, era: str, other: str) -> bool:
        return self.resolve(era).era == self.resolve(other).era


_GUESSES = Cause.HELD, Cause.UNCORRECTED, Cause.BEHIND


def _is_sure(question: Question | None) -> bool:
    """Whether it is better evidence than that of a position which is unsure of its own time."""
    return question is not None and question.cause in (Cause.STEP, Cause.HELD, Cause.WITNESS)


def _ends(jump: Jump) -> tuple[str, str]:
    return jump.before, jump.after


def _keep_newest(table: dict[str, Join] | dict[str, Question], most: int) -> None:
    while len(table) > most:
        del table[next(iter(table))]
