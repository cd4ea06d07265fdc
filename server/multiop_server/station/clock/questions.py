"""Puts the questions about the clock to the captain, each with the buttons that settle it."""

from collections.abc import Awaitable, Callable, Iterable, Iterator
from functools import partial
from statistics import median

from multiop_protocol.team import PositionState
from multiop_protocol.text import counted, duration
from multiop_server.station.clock.eras import NOTABLE_SECONDS, Cause, Question
from multiop_server.station.clock.timekeeper import Timekeeper
from multiop_server.station.concerns import Concern, Remedy


class ClockQuestions:
    def __init__(
        self,
        timekeeper: Timekeeper,
        qsos_in: Callable[[str], int],
        mend: Callable[[], Awaitable[int]],
    ) -> None:
        """`mend` moves the QSOs whose eras have been put right, and returns how many those were."""
        self._timekeeper, self._qsos_in, self._mend = timekeeper, qsos_in, mend

    def concerns(self) -> Iterator[Concern]:
        eras = self._timekeeper.eras
        for question in map(eras.onward, eras.questions.values()):
            qsos, gap = self._qsos_in(eras.resolve(question.before).era), eras.gap(question)
            if _is_worth_asking(question, gap, qsos):
                message, advice, remedies = self._wording(question, gap, qsos)
                positions = (question.position,) if question.position else ()
                yield Concern(
                    f"clock:{question.before}", "clock", message, advice, remedies, positions
                )

    def _wording(
        self, question: Question, gap: float, qsos: int
    ) -> tuple[str, str, dict[str, Remedy]]:
        size, way = duration(gap), "ahead" if gap > 0 else "back"
        before, after = question.before, question.after
        those = counted(qsos, "QSO")
        move = Remedy(f"Move the {those} {size} {way}", partial(self._join, before, after, gap))
        undo = Remedy("The old time was right", partial(self._join, after, before, -gap))
        leave = Remedy("Leave it as it is", partial(self._dismiss, question))
        if question.cause is Cause.POSITION:
            message = f"{question.position} dated {those} by a clock that was {size} "
            message += "slow." if gap > 0 else "fast."
            advice = (
                "Move them, unless the time on this board is the wrong one. Set that clock too."
            )
            return message, advice, {"move": move, "leave": leave}
        if question.cause is Cause.HELD and abs(gap) < NOTABLE_SECONDS:
            off = self._timekeeper.offset
            message = f"The server's clock jumped, and is now {duration(off)} "
            message += f"{'behind' if off > 0 else 'ahead of'} the time that the captain set."
            keep = Remedy("The board's time is right", partial(self._join, before, after, 0))
            follow = Remedy("The server's is right", partial(self._follow, question))
            return message, "Check the time on this board.", {"leave": keep, "follow": follow}
        if question.cause is Cause.BEHIND:
            message = f"The server restarted with its clock at least {size} before the last QSO."
            advice = (
                "Set the server's clock. The board then offers to move the QSOs made meanwhile."
            )
            return message, advice, {"leave": leave}
        if question.cause is Cause.UNCORRECTED:
            message = "The server's computer restarted, which ended the correction of its clock."
            advice = (
                f"If the time on this board is {size} {'fast' if gap > 0 else 'slow'}, correct it."
            )
            again = undo._replace(label="Correct it again, with the QSOs since")
            return message, advice, {"undo": again, "leave": leave._replace(label="It is right")}
        remedies = {"move": move, "undo": undo, "leave": leave}
        if not qsos:  # Some may still be on their way, or in the practice log.
            remedies = {"move": move._replace(label="The new time is right"), "undo": undo}
        seen = f", as {question.position} saw" if question.position else ""
        advice = f"If the time on this board is right now, the {those} before that may be misdated."
        return (
            f"The server's clock jumped {size} {way}{seen}.",
            advice if qsos else "Check the time on this board.",
            remedies,
        )

    async def _join(self, era: str, other: str, seconds: float) -> str:
        self._timekeeper.join(era, other, seconds)
        return f"Done: {counted(await self._mend(), 'QSO')} moved."

    async def _follow(self, question: Question) -> str:
        self._timekeeper.join(question.before, question.after, 0)
        self._timekeeper.correct(-self._timekeeper.offset)
        return f"Done: {counted(await self._mend(), 'QSO')} moved."

    async def _dismiss(self, question: Question) -> str:
        self._timekeeper.eras.dismiss(question)
        await self._timekeeper.save()
        return "Nothing was moved."


def _is_worth_asking(question: Question, gap: float, qsos: int) -> bool:
    if question.dismissed or (abs(gap) < NOTABLE_SECONDS and question.cause is not Cause.HELD):
        return False
    return qsos > 0 or question.cause not in (Cause.POSITION, Cause.WITNESS, Cause.RECKONED)


def agreed_error(positions: Iterable[PositionState]) -> int | None:
    """Return the seconds to add to station time, if most positions, and two at least, agree."""
    errors = [p.clock_error for p in positions if p.connected and p.clock_error is not None]
    if len(errors) < 2:
        return None
    middle = median(errors)
    agreeing = sum(abs(error - middle) <= NOTABLE_SECONDS for error in errors)
    convincing = agreeing >= 2 and agreeing > len(errors) / 2
    return round(middle) if convincing and abs(middle) >= 2 * NOTABLE_SECONDS else None
