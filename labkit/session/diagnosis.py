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
from labkit.quantities.quantity import Quantity
from labkit.session.case import Case
from labkit.session.reworking import Reworking
from labkit.text import say

Group = tuple[Mistake, ...]
# How far the rounding of a student's steps is taken to move a wrong answer. The wider are tried where they are safe.
_SLACKS = (0.001, 0.003, 0.006)
# The share of all numbers within a factor of two up to which wider slacks and pairs of mistakes are tried.
_CHANCE = 0.03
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
        rounding = min(rounding, _SLACKS[-1])
        slack, pairs = self._safe(answer, rounding)
        likely = {group: wrong for group, wrong in self._singles.items() if not group[0].rare}
        for singles, each in ((likely, _SLACKS[0]), (self._singles, _SLACKS[0]), (likely, slack)):
            if fitting := self._fitting(singles, answer, rounding + each):
                return _either(dict.fromkeys(group[0].hint for group in fitting))
        outcomes = {pair: self._outcome(pair) for pair in self._promising(pairs, answer)}
        fitting = self._fitting(outcomes, answer, rounding + _SLACKS[0])
        return " ".join(dict.fromkeys(mistake.hint for mistake in fitting[0])) if fitting else ""

    def exact_hint(self, answer: float) -> str:
        """For a result within its uncertainty, which is wrong only if one of the practical's own mistakes gives it."""
        misses = {
            m: (abs(answer - (wrong := self._outcome((m,)))), wrong) for m in self._own if m.concerns(self.quantity)
        }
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
        """The speed that names a series, in place of the row's own."""
        series = (q for spec in given.practical.tables if spec.name == given.check.table for q in spec.series)
        for named in (q for q in series if self.row and q.dimension == "rotation"):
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
        if self.row:
            return 0.9 < ratio < 1.1 and reworking.lacks_a_value_of(right, self.row)
        if not mistake.reworks or mistake in self._own or mistake.law in right.laws_of_results:
            return False
        with np.errstate(all="ignore"):
            alike = (q for q in self.case.given.check.columns if q.unit == self.quantity.unit)
            return not any((abs(reworking.column(q) / right.column(q) / ratio - 1) < 0.02).any() for q in alike)

    def _safe(self, answer: float, rounding: float) -> tuple[float, list[Group]]:
        """The widest slack, and the pairs of mistakes, that would still seldom fit a number taken at random."""
        centre = self.right if 0.5 <= answer / self.right <= 2 else answer
        likely = [mistake for (mistake,) in self._singles if not mistake.rare]
        every: list[Group] = [(a, b) for a, b in combinations(likely, 2) if not a.law or a.law is not b.law]
        own = [pair for pair in every if set(pair) <= set(self._own)]
        chosen: tuple[float, list[Group]] = _SLACKS[0], []
        steps = ((0.0, own, 2), (_SLACKS[1], (), 1), (0.0, every, 1), (_SLACKS[2], (), 1))
        for slack, pairs, worth in steps:
            wider = slack or chosen[0], list(pairs) or chosen[1]
            windows = [
                self._window(wrong, rounding + (_SLACKS[0] if mistake.rare else wider[0]))
                for (mistake,), wrong in self._singles.items()
            ]
            windows += [self._window(self._guesses(pair)[0], rounding + _SLACKS[0]) for pair in wider[1]]
            chosen = wider if _covered(windows, centre) <= worth * _CHANCE else chosen
        return chosen

    def _guesses(self, pair: Group) -> tuple[float, float]:
        """What two mistakes give if they are factors, and if they are terms."""
        first, second = (self._singles[mistake,] for mistake in pair)
        return first * second / self.right, first + second - self.right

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
        return factor if abs(factor - 1) <= _SLACKS[-1] else 1.0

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
