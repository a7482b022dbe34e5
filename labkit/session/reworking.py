"""Working a test again with mistakes in it."""

import inspect
import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from labkit.analysis.check import Call, Mistake
from labkit.analysis.formulas import remedies
from labkit.analysis.frame import ReducedTest, as_estimate
from labkit.analysis.reduction import Input, factor_of, reduce
from labkit.arrays import Array
from labkit.laws import Law, worked_by
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import SET, Rig
from labkit.readings.parse import Channel

# A wrong calculation may divide by zero, or leave no curve to fit. It then has no outcome.
_NO_OUTCOME = (ArithmeticError, ValueError, TypeError, LookupError)


class Reworking:
    """The columns and results that some mistakes lead to, in SI. ``laws_of_results`` are called by ``solve``.

    ``right`` is the rig of the right calculation, with all that follows from the readings.
    """

    def __init__(self, given: Input, mistakes: Sequence[Mistake] = (), right: Rig | None = None) -> None:
        self._given, self._mistakes, self._right = given, mistakes, right or given.rig
        self._laws_of_columns: set[Law] = set()
        self.laws_of_results: set[Law] = set()

    def column(self, quantity: Quantity) -> Array:
        table = self._given.check.table
        return self.test[table][quantity] if self.test else np.full(len(self._given.parsed[table].included), np.nan)

    def result(self, quantity: Quantity) -> float:
        return as_estimate(self._results.get(quantity)).value

    @cached_property
    def laws_of_columns(self) -> set[Law]:
        """But for one that only leads back to its start, as P = Mω does where the torque came from the power."""
        if not self.test:
            return set()
        reached: dict[Law, bool] = {}
        for spec in self._given.practical.tables:
            read = {channel.quantity.name for channel in self._given.channels(spec.name)}
            for place, formula in enumerate(spec.formulas):
                if formula.function in self._laws_of_columns and not reached.get(formula.function):
                    needs = (need for need in formula.needs if isinstance(need, Quantity))
                    reached[formula.function] = all(
                        frozenset() in remedies(need, spec.formulas[:place], read, self.test.rig, ()) for need in needs
                    )
        return {law for law in self._laws_of_columns if reached.get(law, True)}

    def lacks_a_value_of(self, other: "Reworking", row: int) -> bool:
        """Whether a cell of the row, from 1, is empty here and not there."""
        columns = other.test[self._given.check.table].columns if other.test else {}
        return any(np.isnan(self.column(q)[row - 1]) and np.isfinite(values[row - 1]) for q, values in columns.items())

    def follows_otherwise_than(self, other: "Reworking") -> bool:
        """Whether a constant that the readings give there has had to come from something else here."""
        if not self.test or not other.test:
            return False
        here, there = self.test.rig.sources, other.test.rig.sources
        return any(here.get(name) not in (source, SET) for name, source in there.items())

    def is_absurd_beside(self, other: "Reworking") -> bool:
        """Whether a checked column is so much too large that nobody would go on to fit a curve to it."""
        with np.errstate(all="ignore"):
            ratios = (abs(self.column(q) / other.column(q)) for q in self._given.check.columns)
            return any(2 * np.sum(each > 100) > len(each) for each in ratios)

    @cached_property
    def test(self) -> ReducedTest | None:
        given, rig = self._given, self._given.rig
        values = {channel: self._misread(table, channel) for table in given.parsed for channel in given.channels(table)}
        try:
            for mistake in self._mistakes:
                new = {
                    name: each(rig) if callable(each) else each
                    for name, each in mistake.rig.items()
                    if name in rig.values
                }
                rig = replace(rig, values=rig.values | new, sources=rig.sources | dict.fromkeys(new, SET))
            with np.errstate(all="ignore"), worked_by(partial(self._work, self._laws_of_columns)):
                return reduce(replace(given.with_values(values), rig=rig))
        except _NO_OUTCOME:
            return None

    @cached_property
    def _results(self) -> dict[Quantity, Any]:
        test = self.test
        try:
            with np.errstate(all="ignore"), worked_by(partial(self._work, self.laws_of_results)):
                return self._given.practical.solve(test).results if test else {}
        except _NO_OUTCOME:
            return {}

    def _misread(self, table: str, channel: Channel) -> Array:
        """On an absolute gauge, the sign that can be mistaken is that of the difference from the atmosphere."""
        factor = math.prod(mistake.readings.get(channel.quantity, 1.0) for mistake in self._mistakes)
        unit = self._given.unit_of(table, channel)
        if factor < 0 and unit.datum == "absolute":
            atmosphere = self._right["atmospheric_pressure"] / factor_of(unit, self._right)
            return -factor * (2 * atmosphere - channel.values)
        return factor * channel.values

    def _work(
        self, called: set[Law], law: Law, function: Law, arguments: tuple[Any, ...], named: dict[str, Any]
    ) -> Any:
        called.add(law)
        if not (mistakes := [mistake for mistake in self._mistakes if mistake.law is law]):
            return function(*arguments, **named)
        bound = inspect.signature(function).bind(*arguments, **named)
        bound.apply_defaults()
        call = Call(**bound.arguments)
        for mistake in mistakes:
            vars(call).update({name: new(call) if callable(new) else new for name, new in mistake.arguments.items()})
        value = function(**vars(call))
        for mistake in mistakes:
            value = mistake.outcome(value, call) if mistake.outcome else value
        return value
