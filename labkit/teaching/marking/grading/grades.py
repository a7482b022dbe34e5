"""Each line's mark: the automatic criteria, with the instructor's marks for the written answers."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal

from labkit.teaching.marking.grading import judgements
from labkit.teaching.marking.grading.judgements import Judgement, Judgements
from labkit.teaching.marking.grading.questions import Question
from labkit.teaching.marking.people.attribution import Line, Party, counted


def rounded(value: float | Decimal) -> Decimal:
    """To hundredths, as the gradebook shows marks, so that its sums can be checked by hand."""
    return Decimal(f"{value:.9f}").quantize(Decimal("0.01"), ROUND_HALF_UP)


@dataclass(frozen=True)
class Written:
    """The answers of one hand-in. ``mark`` is None while any is ``awaiting`` one."""

    judged: list[tuple[Question, Judgement]]
    awaiting: int
    mark: Decimal | None

    @property
    def comments(self) -> list[tuple[str, str]]:
        told = ((question.title, " ".join(each.comment.split())) for question, each in self.judged if not each.outdated)
        return [(title, comment) for title, comment in told if comment]


@dataclass(frozen=True)
class Grade:
    """``answers`` is the form's mark, or one that was typed into a gradebook."""

    automatic: Decimal
    automatic_out_of: Decimal
    answers: Decimal | None
    answers_out_of: Decimal
    written: Written

    @property
    def mark(self) -> Decimal | None:
        return None if self.answers is None else self.automatic + self.answers

    @property
    def out_of(self) -> Decimal:
        return self.automatic_out_of + self.answers_out_of


class Scheme:
    """What each question counts for. ``answered`` is the number of hand-ins that answer it."""

    def __init__(self, questions: Mapping[str, list[Question]], lines: Iterable[Line], given: Judgements) -> None:
        self._given = given
        hand_ins = [party.hand_in for party in counted(lines)]
        self._current = {each.digest for each in hand_ins}
        self._sizes = Counter(each.practical for each in hand_ins)
        self.answered = Counter((each.practical, key) for each in hand_ins for key in each.answers)
        self.questions = {
            practical: [each for each in own if each.in_guide or self.answered[practical, each.key]]
            for practical, own in questions.items()
        }

    def stated_weight(self, practical: str, question: Question) -> float | None:
        return judgements.number(self._given.weights.get(f"{practical} {question.key}", ""))

    def weight(self, practical: str, question: Question) -> float:
        """A question that is not in the guide counts only if most answer it, so that nobody can add one."""
        if (stated := self.stated_weight(practical, question)) is not None:
            return stated
        return float(question.in_guide or 2 * self.answered[practical, question.key] > self._sizes[practical])

    def judgement(self, party: Party, question: str) -> Judgement:
        return self._given.of(party, question, self._current)

    def awaits(self, party: Party, question: Question) -> bool:
        counts = party.hand_in.answers_out_of and self.stated_weight(party.hand_in.practical, question) != 0
        return bool(counts) and self.judgement(party, question.key).share is None

    def written(self, party: Party) -> Written:
        """A question that was not answered scores nothing, and awaits no mark."""
        hand_in, practical = party.hand_in, party.hand_in.practical
        asked = self.questions[practical]
        judged = [(each, self.judgement(party, each.key)) for each in asked if each.key in hand_in.answers]
        awaiting = sum(self.awaits(party, each) for each, _ in judged)
        if awaiting:
            return Written(judged, awaiting, None)
        earned = sum(self.weight(practical, each) * (given.share or 0) for each, given in judged)
        return Written(judged, 0, rounded(self._out_of(party) * earned / (self._total_weight(practical) or 1)))

    def grade(self, party: Party, typed: Decimal | None = None) -> Grade:
        criteria, written = party.hand_in.criteria.values(), self.written(party)
        automatic = sum((rounded(each.points) for each in criteria), Decimal(0))
        # Where no question counts, a mark typed into the gradebook is still out of the course's weight.
        out_of = self._out_of(party) if typed is None and not written.awaiting else party.hand_in.answers_out_of
        answers = written.mark if typed is None else typed
        return Grade(automatic, rounded(sum(each.out_of for each in criteria)), answers, rounded(out_of), written)

    def _total_weight(self, practical: str) -> float:
        return sum(self.weight(practical, each) for each in self.questions[practical])

    def _out_of(self, party: Party) -> float:
        """Nobody loses marks for a guide that asks no questions."""
        return party.hand_in.answers_out_of if self._total_weight(party.hand_in.practical) else 0
