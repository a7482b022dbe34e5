"""One table of a bench's own readings, as a rig with other meters would have read it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from labkit.analysis.formulas import Formula, arguments_of, follow
from labkit.analysis.frame import Frame
from labkit.analysis.table import Table
from labkit.arrays import Array
from labkit.quantities.quantity import LABEL, Quantity
from labkit.quantities.rig import Rig
from labkit.simulation import sharing
from labkit.simulation.inversion import work_back
from labkit.simulation.metered import Scale, fixed_readings, scales_of


@dataclass(frozen=True, eq=False)
class Conversion:
    """``test`` is the bench's own full test, reduced on its ``own`` rig. ``rig`` is that one with the other meters."""

    table: Table
    test: Frame
    own: Rig
    rig: Rig

    @cached_property
    def given(self) -> list[Quantity]:
        """The bench's own columns."""
        known = self.table.layout(self.own).quantities
        return [*(known[name] for name in self.test.texts if name in known), *self.test.units]

    @cached_property
    def scales(self) -> dict[Quantity, Scale]:
        """The rig's form, but for what the bench leaves empty on its own, and with what it adds to that."""
        usual, form = self.table.layout(self.own).entered, scales_of(self.table, self.rig)
        scales = {q: scale for q, scale in form.items() if q in self.given or q not in usual}
        datums = self.table.layout(self.rig).datums
        for quantity in (q for q in self.given if q not in usual and q not in form):
            unit = self.rig.of_instrument("unit", quantity) or str(self.test.units.get(quantity, ""))
            scales[quantity] = Scale.of(quantity, unit, datums.get(quantity.name, ""), self.rig)
        return scales

    @cached_property
    def computed(self) -> list[Quantity]:
        """The columns that the bench has no reading for, or none that suits this rig."""
        return [q for q in self.scales if q not in self.given or q in self._outdated]

    @cached_property
    def written(self) -> list[Quantity]:
        """The computed columns that no instrument shows: settings, and numbers that are looked up."""
        return [q for q in self.computed if q in self.table.series or q.dimension == "number"]

    @cached_property
    def readings(self) -> Frame:
        return self._converted(self.test, self._outdated)

    @cached_property
    def missing(self) -> list[Quantity]:
        return [quantity for quantity in self.computed if not self.readings.has(quantity)]

    def with_row(self, true: dict[Quantity, float], labels: dict[str, str]) -> Frame:
        """The readings with one more state of the bench as their last row, so that it is read as the others are."""
        test = self.test
        frame = Frame(test.name, np.ones(len(test) + 1, dtype=bool), series_keys=test.series_keys)
        frame.columns.update({q: np.append(test[q], true.get(q, np.nan)) for q in test.units})
        frame.texts.update({name: [*cells, labels.get(name, "")] for name, cells in test.texts.items()})
        return self._from_raw(frame)

    def nudged(self, gauge: Quantity, step: float) -> Frame:
        """The readings if one of the bench's own gauges had shown a step more."""
        columns = {quantity: self.test[quantity] + step * (quantity is gauge) for quantity in self.test.units}
        return self._from_raw(replace(self.test, columns=columns))

    def _from_raw(self, frame: Frame) -> Frame:
        with np.errstate(all="ignore"):
            follow(self.table.formulas, frame, self.own)
        return self._converted(frame, self._outdated)

    def _converted(self, frame: Frame, outdated: set[Quantity]) -> Frame:
        derived = {formula.target for formula in self.table.formulas}
        absent = {q for q in self.given if q not in self.scales and q not in derived}
        columns = {q: values for q, values in frame.columns.items() if q not in outdated and q not in absent}
        converted = replace(frame, columns=columns | fixed_readings(self.table, self.rig, len(frame)))
        work_back(self.table.formulas, converted, self.rig, self.scales)
        return converted

    @cached_property
    def _outdated(self) -> set[Quantity]:
        """What the rig's constants would turn into other results, with all that follows from it.

        Where the rig gets its shaft power from a wattmeter, that has to show the rig's motor and not the bench's.
        """
        changed = [formula for formula in self.table.formulas if self._is_changed(formula)]
        if not changed:
            return set()
        first = self._converted(self.test, set())
        columns = {q: first[q] for q in self.scales if q.dimension != LABEL}
        back = replace(first, columns=columns | fixed_readings(self.table, self.rig, len(first)))
        with np.errstate(all="ignore"):
            follow(self.table.formulas, back, self.rig)
        wrong = [formula for formula in changed if _differ(back[formula.target], self.test[formula.target])]
        outdated = {quantity for formula in wrong for quantity in self._behind(formula)}
        following = {formula.target for formula in self.table.formulas if outdated.intersection(formula.needs)}
        return outdated | (following - {formula.target for formula in wrong} - set(self.given))

    def _is_changed(self, formula: Formula) -> bool:
        now, before = (self._value(formula, rig) for rig in (self.rig, self.own))
        return bool(np.isfinite(now).any() and (np.isnan(before).all() or _differ(now, before)))

    def _value(self, formula: Formula, rig: Rig) -> Array:
        arguments = arguments_of(formula, self.test, rig)
        if arguments is None:
            return np.full(len(self.test), np.nan)
        with np.errstate(all="ignore"):
            copies = (each.copy() if isinstance(each, np.ndarray) else each for each in arguments)
            return np.asarray(formula.function(*copies), dtype=float)

    def _behind(self, formula: Formula) -> Iterator[Quantity]:
        """The need that varies, and in turn those that it comes from."""
        needs = (need for need in formula.needs if isinstance(need, Quantity) and need.dimension != LABEL)
        if varying := next((need for need in needs if not sharing.is_steady(need)), None):
            yield varying
            for earlier in self.table.formulas[: self.table.formulas.index(formula)]:
                if earlier.target is varying and np.isfinite(self._value(earlier, self.own)).any():
                    yield from self._behind(earlier)


def _differ(one: Array, other: Array) -> bool:
    """Only where both are known."""
    return bool((np.abs(one - other) > 1e-5 * (np.abs(one) + np.abs(other)) + 1e-12).any())
