"""The ways in which one column follows from others. Declaring them lets labkit say what is missing."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from labkit.analysis.frame import Frame
from labkit.arrays import Array
from labkit.quantities.quantity import LABEL, Quantity, number
from labkit.quantities.rig import Rig

# Needs that are not readings: the whole rig, and a number for each row's series (NaN if it is excluded).
RIG = "*"
SERIES = number("series", "Series")
# Constants that every analysis fills in, if the rig leaves them out.
_ALWAYS_KNOWN = ("density", "gravity")
Needs = frozenset[Quantity | str]


@dataclass(frozen=True, eq=False)
class Formula:
    """``function`` takes one argument per need: a column for a quantity, a rig value for a name.
    A label comes as the list of its cells, which are empty if the table has no such column.

    A formula fills the rows that are still empty. A ``preferred`` one also overrides a value that the file
    gave, since a column that somebody has worked out is less sure than the readings behind it.

    The ``scatter`` of a fitted column takes the same arguments, and gives its standard uncertainties with their
    degrees of freedom. A column that is ``rounded_like`` another is shown to that one's decimals, without a ±.

    The ``optional`` columns are passed after the needs, and are NaN if the table lacks them. A formula that holds
    ``only_if`` the rig is of some kind is passed over on any other.
    """

    target: Quantity
    needs: tuple[Quantity | str, ...]
    function: Callable[..., Any]
    preferred: bool = False
    scatter: Callable[..., tuple[Array, Array]] | None = None
    rounded_like: Quantity | None = None
    optional: tuple[Quantity, ...] = ()
    only_if: Callable[[Rig], bool] | None = None

    def holds_on(self, rig: Rig) -> bool:
        return self.only_if is None or self.only_if(rig)


def follow(formulas: Sequence[Formula], frame: Frame, rig: Rig) -> None:
    """Add to the frame every column that can be reached, taking the formulas in order."""
    columns = frame.columns
    for formula in formulas:
        if (arguments := arguments_of(formula, frame, rig)) is None:
            continue
        # Copies, so that a function which works in place leaves the readings as they are.
        values = formula.function(*(each.copy() if isinstance(each, np.ndarray) else each for each in arguments))
        if not np.ndim(values):
            values = np.full(len(frame), float(values))
        if formula.scatter:
            frame.scatters[formula.target], frame.freedoms[formula.target] = formula.scatter(*arguments)
        known, given = np.isfinite(values), columns.get(formula.target)
        if given is None:
            columns[formula.target] = np.where(known, values, np.nan)
        else:
            columns[formula.target] = np.where(known if formula.preferred else known & np.isnan(given), values, given)


def arguments_of(formula: Formula, frame: Frame, rig: Rig) -> list[object] | None:
    """What its function takes for the whole table, or None if something is lacking."""
    arguments: list[object] = []
    for need in formula.needs:
        if need is SERIES:
            arguments.append(_series_numbers(frame))
        elif isinstance(need, Quantity) and need.dimension == LABEL:
            arguments.append(frame.texts.get(need.name) or [""] * len(frame))
        else:
            arguments.append(frame.columns.get(need) if isinstance(need, Quantity) else _constant(need, rig))
    if any(argument is None for argument in arguments) or not formula.holds_on(rig):
        return None
    return [*arguments, *(frame[quantity] for quantity in formula.optional)]


def remedies(
    target: Quantity, formulas: Sequence[Formula], present: set[str], rig: Rig, usual: Sequence[Quantity]
) -> list[Needs]:
    """Sets of ``usual`` columns and of constants, any one of which would give the target; smallest first.

    The first is empty if the target can be had already.
    """
    if target.name in present or target is SERIES or target.dimension == LABEL:
        return [frozenset()]
    ways: set[Needs] = {frozenset([target])} if target in usual else set()
    for place, formula in enumerate(formulas):
        if formula.target is target and formula.holds_on(rig):
            each = [
                remedies(need, formulas[:place], present, rig, usual)
                if isinstance(need, Quantity)
                else [frozenset([need] if _constant(need, rig) is None and need not in _ALWAYS_KNOWN else [])]
                for need in formula.needs
            ]
            ways |= {frozenset().union(*choice) for choice in product(*each)}
    least = [way for way in ways if not any(other < way for other in ways)]
    return sorted(least, key=lambda way: (len(way), sorted(getattr(need, "name", f"~{need}") for need in way)))


def _constant(name: str, rig: Rig) -> object:
    return rig if name == RIG else rig.values.get(name)


def _series_numbers(frame: Frame) -> Array:
    seen: dict[object, int] = {}
    numbers = np.array([seen.setdefault(key, len(seen)) for key in frame.keys()], dtype=float)  # noqa: SIM118
    return np.where(frame.included, numbers, np.nan)
