"""Finding the mistake behind a wrong answer, without naming one that fits only by chance."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce
from itertools import combinations

import numpy as np

from labkit.analysis import mistakes
from labkit.analysis.check import Mistake, given as law_given
from labkit.analysis.mistakes import conversions
from labkit.analysis.reduction import Input
from labkit.physics import power, similarity
from labkit.quantities import glossary as g
from labkit.quantities.quantity import Quantity
from labkit.session.case import Case
from labkit.session.reworking import Reworking
from labkit.text import say, sentences

Group = tuple[Mistake, ...]
# How far the rounding of a student's steps is usually taken to move a wrong answer.
_SLACK = 0.001
# The share of all numbers within a factor of two that may be given a cause. Far from the right value it is larger,
# since a careless slip seldom leads there.
_CHANCE_NEAR, _CHANCE_FAR = 0.033, 0.1
_MOST_NAMED, _MOST_PAIRS = 3, 6
_TEXTBOOK = Mistake("", rig={"density": 1000.0, "gravity": 9.81})


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """The wrong ways to one value: a column in a ``row``, or with row 0 a result. Numbers are in its fixed unit.

    A mistake that moves the ``right`` value by no more than its ``tolerance`` cannot enter it, and is never named.
    """

    case: Case
    quantity: Quantity
    row: int
    right: float
    tolerance: float

    def hint(self, answer: float, rounding: float) -> str:
        """What went wrong, or nothing. ``rounding`` is half a unit of the answer's last figure, as a share of it."""
        if not answer or not self.right:
            return ""
        centre, chance = (self.right, _CHANCE_NEAR) if 0.5 <= answer / self.right <= 2 else (answer, _CHANCE_FAR)
        searched: list[tuple[float, float]] = []
        for groups, slack in self._searches:
            windows = [self._window(self._guesses(group)[0], rounding + slack) for group in groups]
            if _covered(searched + windows, centre) <= chance:
                searched += windows
                if hint := self._hint_among(groups, answer, rounding + slack):
                    return hint
        return ""

    def exact_hint(self, answer: float) -> str:
        """For a result within its uncertainty, which is wrong only if one of the practical's own mistakes gives it."""
        strict = (mistake for mistake in self._own if mistake.concerns(self.quantity) and not mistake.lenient)
        misses = {mistake: (abs(answer - (wrong := self._outcome((mistake,)))), wrong) for mistake in strict}
        fitting = [
            (miss, mistake.hint)
            for mistake, (miss, wrong) in misses.items()
            if miss <= 0.0018 * abs(wrong) and miss < abs(answer - self.right) / 2
        ]
        return min(fitting)[1] if fitting else ""

    @property
    def _own(self) -> Group:
        return (*self.case.given.check.mistakes, conversions.KGF_FOR_BAR)

    @cached_property
    def _singles(self) -> dict[Group, float]:
        """Each mistake that can enter the value, with the number that it gives."""
        outcomes = {(m,): self._outcome((m,)) for m in self._candidates() if m.concerns(self.quantity)}
        return {
            group: wrong
            for group, wrong in outcomes.items()
            if math.isfinite(wrong)
            and abs(wrong - self.right) > self.tolerance
            and not self._is_by_the_way(group, wrong)
        }

    def _candidates(self) -> Iterator[Mistake]:
        right, given = self._reworking(()), self.case.given
        if not right.test or math.isnan(self._known(self.quantity)):
            return
        laws = right.laws_of_columns if self.row else right.laws_of_columns | right.laws_of_results
        yield from self._own
        yield from mistakes.of_laws(laws)
        yield from (mistake for mistake in _of_units(self.case) if mistake.law in (None, *laws))
        yield from conversions.of_answer(given, self.quantity)
        yield conversions.ROUND_GRAVITY
        yield from self._of_nominal_speeds(given)
        yield Mistake(say("The size is right, but the sign is not."), answer=-1.0, rare=True)
        if self.quantity.dimension in ("fraction", "number"):
            hint = say("That is one over the value asked for. The ratio seems to be upside down.")
            yield Mistake(hint, instead=lambda known: 1 / known(self.quantity), rare=True)
        yield from map(self._taken_for, self._others())

    def _of_nominal_speeds(self, given: Input) -> Iterator[Mistake]:
        """The speed that names a series, in place of the row's own. One far from that is another machine's."""
        series = (q for spec in given.practical.tables if spec.name == given.check.table for q in spec.series)
        for named in (q for q in series if self.row and q.dimension == "rotation"):
            if not 0.9 < self._known(named) / self._known(g.SPEED) < 1.1:
                continue
            hint = say("“{name}” seems to have gone in for the speed that was measured in this row.", name=named.label)
            for law in (power.shaft_power, similarity.flow_at, similarity.head_at, similarity.power_at):
                yield law_given(law, hint, speed=self._known(named))

    def _others(self) -> list[Quantity]:
        """What labkit shows in the same unit under a kindred name, in that row or among the results."""
        practical = self.case.practical
        derived = (q for spec in practical.tables if spec.name == self.case.given.check.table for q in spec.derived)
        words = set(self.quantity.name.split("_")) - {"best"}
        shown = derived if self.row else practical.results
        return [q for q in shown if q.unit == self.quantity.unit and words & set(q.name.split("_"))]

    def _taken_for(self, other: Quantity) -> Mistake:
        if other.name == self.quantity.name.replace("best_", "best_measured_", 1):
            hint = say("That is the best measured row. The peak of the fitted curve is asked for.")
        else:
            hint = say("That is “{other}”, and “{asked}” is asked for.", other=other.label, asked=self.quantity.label)
        return Mistake(hint, instead=lambda known: known(other), rare=True)

    def _is_by_the_way(self, group: Group, wrong: float) -> bool:
        """Whether the number comes of labkit's own ways with wrong rows, and not of anything that a student does.

        A value that labkit rejects gives way to another. A fitted result goes anywhere, so a mistake in the rows is
        named for it only if it moves some rows of the same kind of value as far.
        """
        right, reworking, (mistake,) = self._reworking(()), self._reworking(group), group
        ratio = wrong / self.right
        if not mistake.reworks or mistake in self._own:
            return False
        if reworking.follows_otherwise_than(right) and any(
            math.isclose(wrong, self._outcome((own,))) for own in self._own if own.concerns(self.quantity)
        ):
            return True
        if self.row:
            return 0.9 < ratio < 1.1 and reworking.lacks_a_value_of(right, self.row)
        if mistake.law in right.laws_of_results:
            return 0.5 < ratio < 2 and reworking.is_absurd_beside(right)
        with np.errstate(all="ignore"):
            alike = (q for q in self.case.given.check.columns if q.unit == self.quantity.unit)
            return not any((abs(reworking.column(q) / right.column(q) / ratio - 1) < 0.02).any() for q in alike)

    @cached_property
    def _searches(self) -> list[tuple[list[Group], float]]:
        """Mistakes with a slack, the likeliest first. A search that would too often fit by chance is passed over."""
        likely = [group for group in self._singles if not group[0].rare]
        own = [group for group in likely if group[0] in self._own]
        pairs: list[Group] = [(a, b) for (a,), (b,) in combinations(likely, 2) if not a.law or a.law is not b.law]
        return [
            *(([group], _SLACK / 4) for group in likely),
            (own, _SLACK),
            (likely, _SLACK),
            ([pair for pair in pairs if set(pair) <= set(self._own)], _SLACK),
            *(([group], _SLACK) for group in self._singles if group[0].rare),
            (own, 3 * _SLACK),
            (likely, 3 * _SLACK),
            (pairs, _SLACK),
            (likely, 6 * _SLACK),
        ]

    def _hint_among(self, groups: list[Group], answer: float, slack: float) -> str:
        """Where one mistake fits, every likely one that fits as well is named with it."""
        if groups and len(groups[0]) == 2:
            pairs = {pair: self._outcome(pair) for pair in self._promising(groups, answer)}
            fitting = self._fitting(pairs, answer, slack)
            return sentences(*dict.fromkeys(mistake.hint for mistake in fitting[0])) if fitting else ""
        if not self._fitting({group: self._singles[group] for group in groups}, answer, slack):
            return ""
        likely = {group: wrong for group, wrong in self._singles.items() if not group[0].rare}
        fitting = self._fitting(likely, answer, slack + _SLACK / 2) or self._fitting(self._singles, answer, slack)
        return _either(dict.fromkeys(group[0].hint for group in fitting))

    def _guesses(self, group: Group) -> tuple[float, float]:
        """What mistakes give together if they are factors, and if they are terms."""
        wrongs = [self._singles[mistake,] for mistake in group]
        factor, terms = math.prod(wrong / self.right for wrong in wrongs), sum(wrong - self.right for wrong in wrongs)
        return self.right * factor, self.right + terms

    def _promising(self, pairs: list[Group], answer: float) -> list[Group]:
        misses = {pair: min(abs(guess / answer - 1) for guess in self._guesses(pair)) for pair in pairs}
        return [pair for pair in sorted(misses, key=misses.__getitem__)[:_MOST_PAIRS] if misses[pair] < 0.03]

    def _fitting(self, outcomes: dict[Group, float], answer: float, slack: float) -> list[Group]:
        """The nearest first."""
        misses = {
            group: abs(answer - wrong)
            for group, wrong in outcomes.items()
            if (window := self._window(wrong, slack))[0] <= answer <= window[1]
        }
        return sorted((group for group in misses if misses[group] < abs(answer - self.right)), key=misses.__getitem__)

    def _window(self, wrong: float, slack: float) -> tuple[float, float]:
        low, high = sorted((wrong, wrong * self._textbook))
        return low - slack * abs(low), high + slack * abs(high)

    @cached_property
    def _textbook(self) -> float:
        """The factor by which 1000 kg/m³ and 9.81 m/s² move the value, if they are near enough to be right."""
        factor = self._outcome((_TEXTBOOK,)) / self.right
        return factor if abs(factor - 1) <= 6 * _SLACK else 1.0

    def _outcome(self, group: Group) -> float:
        try:
            value = next((m.instead(self._known) for m in group if m.instead), None)
        except ZeroDivisionError:
            return math.nan
        if value is None:
            reworking = self._reworking(group)
            value = reworking.column(self.quantity)[self.row - 1] if self.row else reworking.result(self.quantity)
        return float(value) * math.prod(mistake.answer for mistake in group) / self.quantity.scale

    def _known(self, quantity: Quantity | str) -> float:
        right = self._reworking(())
        if isinstance(quantity, str):
            return right.test.rig[quantity] if right.test else math.nan
        in_row = float(right.column(quantity)[self.row - 1]) if self.row else math.nan
        return right.result(quantity) if math.isnan(in_row) else in_row

    def _reworking(self, group: Group) -> Reworking:
        return _reworked(self.case, tuple(mistake for mistake in group if mistake.reworks))


diagnosis_of = lru_cache(maxsize=16)(Diagnosis)


@lru_cache(maxsize=256)
def _reworked(case: Case, group: Group) -> Reworking:
    """One reworking serves every value of a test."""
    right = _reworked(case, ()).test if group else None
    return Reworking(case.given, group, right.rig if right else None)


@lru_cache(maxsize=2)
def _of_units(case: Case) -> list[Mistake]:
    right = _reworked(case, ()).test
    return list(conversions.of_readings(case.given, right.rig)) if right else []


def _covered(windows: Iterable[tuple[float, float]], centre: float) -> float:
    """The share of the numbers within a factor of two of ``centre`` that lie in a window, on a scale of logarithms."""
    total, reached = 0.0, 0.5
    for low, high in sorted(sorted((low / centre, high / centre)) for low, high in windows):
        if (start := max(low, reached)) < (end := min(high, 2.0)):
            total, reached = total + math.log(end / start), end
    return total / math.log(4)


def _either(hints: Iterable[str]) -> str:
    first, *others = list(hints)[:_MOST_NAMED]
    if not others:
        return first
    either = reduce(lambda said, other: say("{hint} Or else: {other}", hint=said, other=other), others, first)
    return say("More than one mistake gives this number. {hints}", hints=either)
