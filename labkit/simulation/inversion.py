"""A table's formulas worked backwards: from true values to the readings that would give them.

Each formula is solved numerically, so a meter needs no inverse of its own and cannot disagree with one.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from labkit.analysis.formulas import SERIES, Formula, arguments_of, follow
from labkit.analysis.frame import Frame
from labkit.arrays import Array
from labkit.quantities.quantity import LABEL, Quantity
from labkit.quantities.rig import Rig
from labkit.simulation import sharing

_SIZES = 10.0 ** np.arange(-9, 10)
_HALVINGS = 44


def work_back(formulas: Sequence[Formula], frame: Frame, rig: Rig, wanted: Collection[Quantity]) -> None:
    """Add to the frame each wanted column that follows from those it has, forwards or backwards."""
    filling = [replace(formula, preferred=False, scatter=None) for formula in formulas]
    tried: set[Formula] = set()
    with np.errstate(all="ignore"):
        while not all(_has(frame, quantity.repeats or quantity) for quantity in wanted):
            follow(filling, frame, rig)
            steps = {
                formula: unknown
                for place, formula in enumerate(formulas)
                if formula not in tried and _has(frame, formula.target)
                if (unknown := _unknown(formula, frame)) and _leads(formula, formulas[:place], frame, rig, wanted)
            }
            if not steps:
                break
            # Where several readings share one value a convention has to settle it, which is the last resort.
            formula = min(steps, key=lambda each: len(steps[each]))
            tried.add(formula)
            frame.columns.update(_solved(formula, steps[formula], frame, rig))
    for quantity in wanted:
        if quantity.repeats and not _has(frame, quantity):
            frame.columns[quantity] = frame[quantity.repeats]


def _has(frame: Frame, quantity: Quantity) -> bool:
    return quantity is SERIES or quantity.dimension == LABEL or bool(np.isfinite(frame[quantity]).any())


def _unknown(formula: Formula, frame: Frame) -> list[Quantity]:
    return [need for need in formula.needs if isinstance(need, Quantity) and not _has(frame, need)]


def _leads(formula: Formula, earlier: Sequence[Formula], frame: Frame, rig: Rig, wanted: Collection[Quantity]) -> bool:
    """Whether the rig has the formula's constants, and the wanted columns would give all else that it lacks."""
    constants = replace(formula, needs=tuple(need for need in formula.needs if isinstance(need, str)))
    return arguments_of(constants, frame, rig) is not None and all(
        need in wanted
        or any(
            other.target is need and _unknown(other, frame) and _leads(other, earlier[:place], frame, rig, wanted)
            for place, other in enumerate(earlier)
        )
        for need in _unknown(formula, frame)
    )


def _solved(formula: Formula, unknown: list[Quantity], frame: Frame, rig: Rig) -> Mapping[Quantity, Array]:
    def value(readings: Mapping[Quantity, Array]) -> Array:
        arguments = arguments_of(formula, replace(frame, columns={**frame.columns, **readings}), rig) or []
        copies = (each.copy() if isinstance(each, np.ndarray) else each for each in arguments)
        return np.broadcast_to(formula.function(*copies), len(frame)).astype(float)

    target = frame[formula.target]
    share = sharing.among(unknown, target, value, rig)
    at_one, at_two = (value(share(np.full(len(frame), free))) for free in (1.0, 2.0))
    if np.array_equal(at_one, at_two, equal_nan=True):
        return {}  # The formula only asks that these readings exist, and says nothing of their size.
    found = _root(lambda free: value(share(free)) - target, target, all(q.nonnegative for q in unknown))
    known = {need: frame[need] for need in formula.needs if isinstance(need, Quantity) and need not in unknown}
    readings = sharing.completed(share(found), known, target)
    return readings if all(np.isfinite(column).any() for column in readings.values()) else {}


def _root(miss: Callable[[Array], Array], target: Array, nonnegative: bool) -> Array:
    """For each row, where ``miss`` is zero, or NaN. A positive root is taken before a negative one."""
    low, high = np.full(len(target), np.nan), np.full(len(target), np.nan)
    at_zero = miss(np.zeros(len(target)))
    low[at_zero == 0] = high[at_zero == 0] = 0.0
    for sizes in (_SIZES,) if nonnegative else (_SIZES, -_SIZES):
        before, missed = 0.0, at_zero
        for size in sizes:
            if not np.isnan(low).any():
                break
            now = miss(np.full(len(target), size))
            crossed = np.isnan(low) & (np.sign(now) * np.sign(missed) <= 0)
            low[crossed], high[crossed] = before, size
            before, missed = size, now
    side = np.sign(miss(low.copy()))
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        beyond = np.sign(miss(middle)) == side
        low, high = np.where(beyond, middle, low), np.where(beyond, high, middle)
    scale = np.abs(target) + np.where(np.isfinite(at_zero), np.abs(at_zero), 0)
    return np.where(np.abs(miss(high)) <= 1e-6 * scale, high, np.nan)
