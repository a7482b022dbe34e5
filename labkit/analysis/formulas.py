"""The ways in which one column follows from others. Declaring them lets labkit say what is missing."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from labkit.analysis.frame import Frame
from labkit.arrays import Array, Mask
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
    ``only_if`` the rig is of some kind is passed over on any other. One that ``takes_zero`` subtracts what the rows at
    zero flow read, so the errors of those rows are common to all the others.
    """

    target: Quantity
    needs: tuple[Quantity | str, ...]
    function: Callable[..., Any]
    preferred: bool = False
    scatter: Callable[..., tuple[Array, Array]] | None = None
    rounded_like: Quantity | None = None
    optional: tuple[Quantity, ...] = ()
    only_if: Callable[[Rig], bool] | None = None
    takes_zero: bool = False

    def holds_on(self, rig: Rig) -> bool:
        return self.only_if is None or self.only_if(rig)


class Memo:
    """What formulas gave for a table as it was read. A variation of it then works out only the columns that differ."""

    def __init__(self) -> None:
        self._first: dict[Formula, tuple[list[object], _Outcome]] = {}

    def outcome(self, formula: Formula, arguments: list[object], rows: int) -> "_Outcome":
        key = list(map(_comparable, arguments))
        if (first := self._first.get(formula)) and first[0] == key:
            return first[1]
        outcome = _outcome(formula, arguments, rows)
        self._first.setdefault(formula, (key, outcome))
        return outcome


def _comparable(argument: object) -> object:
    if isinstance(argument, np.ndarray):
        return argument.tobytes()
    return vars(argument) if isinstance(argument, Rig) else argument


class _Outcome(NamedTuple):
    values: Array
    known: Mask
    scatter: tuple[Array, Array] | None


def _outcome(formula: Formula, arguments: list[object], rows: int) -> _Outcome:
    # Copies, so that a function which works in place leaves the readings as they are.
    values = formula.function(*[each.copy() if isinstance(each, np.ndarray) else each for each in arguments])
    if not np.ndim(values):
        values = np.full(rows, float(values))
    known = np.isfinite(values)
    return _Outcome(np.where(known, values, np.nan), known, formula.scatter(*arguments) if formula.scatter else None)


def follow(formulas: Sequence[Formula], frame: Frame, rig: Rig, memo: Memo | None = None) -> None:
    """Add to the frame every column that can be reached, taking the formulas in order."""
    columns, rows, work_out = frame.columns, len(frame), memo.outcome if memo else _outcome
    for formula in formulas:
        if (arguments := arguments_of(formula, frame, rig)) is None:
            continue
        values, known, scatter = work_out(formula, arguments, rows)
        if scatter:
            frame.scatters[formula.target], frame.freedoms[formula.target] = scatter
        if (given := columns.get(formula.target)) is not None:
            values = np.where(known if formula.preferred else np.isnan(given), values, given)
        columns[formula.target] = values


def arguments_of(formula: Formula, frame: Frame, rig: Rig) -> list[object] | None:
    """What its function takes for the whole table, or None if something is lacking."""
    arguments: list[object] = []
    for need in formula.needs:
        if isinstance(need, str):
            argument = _constant(need, rig)
        elif need is SERIES:
            argument = series_numbers(frame)
        elif need.dimension == LABEL:
            argument = frame.texts.get(need.name) or [""] * len(frame)
        else:
            argument = frame.columns.get(need)
        if argument is None:
            return None
        arguments.append(argument)
    return arguments + [frame[quantity] for quantity in formula.optional] if formula.holds_on(rig) else None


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


def series_numbers(frame: Frame) -> Array:
    seen: dict[object, int] = {}
    numbers = np.array([seen.setdefault(key, len(seen)) for key in frame.keys()], dtype=float)  # noqa: SIM118
    return np.where(frame.included, numbers, np.nan)
