"""Checking a student's own calculation. A wrong answer is explained by redoing it wrongly in the classic ways."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from labkit.analysis.author_errors import blaming
from labkit.analysis.check import EVERYWHERE, Mistake
from labkit.analysis.frame import as_estimate
from labkit.analysis.reduction import reduce
from labkit.analysis.result import Analysis, Result
from labkit.analysis.table import Table
from labkit.errors import Refusal
from labkit.quantities import numbers, units
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import SET
from labkit.readings.work import Attempt
from labkit.session.case import Case
from labkit.session.session import Session
from labkit.text import say

RIGHT, WRONG, OPEN = "right", "wrong", "open"
COLUMNS, RESULTS = "columns", "results"
# Wide enough for three figures and for 1000 kg/m³ with 9.81 m/s²; a kgf/cm² taken for a bar is 2 % off.
ROW_TOLERANCE = 0.006
# A headline result is read from a curve, so it may also be off by its own uncertainty, up to the second figure.
RESULT_TOLERANCE = (0.01, 0.05)


@dataclass(frozen=True)
class Item:
    """One value to work out; ``part`` says whether it belongs to a row or to the whole test."""

    part: str
    quantity: Quantity

    def key(self, case: Case) -> str:
        """Practice on the example is kept apart from the attempts that count."""
        return f"{'example.' if case.stamp else ''}{self.part}.{self.quantity.name}"


@dataclass(frozen=True)
class Verdict:
    state: str
    message: str = ""


def items(case: Case) -> list[Item]:
    """The exercise, less any column that this rig reads directly or has no gauge for."""
    exercise = case.practical.check
    read = {channel.quantity for channel in case.given.channels(exercise.table) if np.isfinite(channel.values).any()}
    columns = [Item(COLUMNS, quantity) for quantity in exercise.columns if quantity not in read]
    results = [Item(RESULTS, quantity) for quantity in exercise.results]
    for spec in (spec for spec in case.practical.tables if spec.name == exercise.table):
        if case.given.essential(spec) is not spec.essential:
            # Without the raw readings, most of the exercise has no answer.
            return [item for item in results if item.quantity.key in case.analysis.results]
        columns = [item for item in columns if not _lacks_gauge(case, spec, item.quantity, read)]
    return columns + results


def _lacks_gauge(case: Case, spec: Table, quantity: Quantity, read: set[Quantity]) -> bool:
    """Whether a column rests on a pressure that was never read, in a test that is otherwise complete."""
    ways = [formula.needs for formula in spec.formulas if formula.target is quantity]
    unread = [[need for need in way if isinstance(need, Quantity) and need.gauge and need not in read] for way in ways]
    if not ways or not all(unread) or quantity in spec.essential or spec.name not in case.analysis.analysed_tables:
        return False
    numbers = case.analysis.analysed_tables[spec.name].numbers
    filled = {column.quantity for column in numbers if np.isfinite(column.values).any()}
    return quantity not in filled and filled.issuperset(spec.essential)


def withheld(session: Session) -> Analysis:
    """The analysis without the derived columns, or without the results, that are still to be worked by hand."""
    case, columns, results = session.case, session.hides(COLUMNS), session.hides(RESULTS)
    analysis = case.analysis
    if not columns and not results:
        return analysis
    tables = {}
    for name, table in analysis.analysed_tables.items():
        read = {channel.quantity for channel in case.given.channels(name)} if name in case.given.parsed else set()
        shown = table.excluded is not None and not columns
        numbers = [
            c if shown or c.quantity in read else replace(c, values=c.values * np.nan, errors=None)
            for c in table.numbers
        ]
        tables[name] = replace(table, numbers=numbers)
    empty = {key: Result(result.label, result.unit, None, None) for key, result in analysis.results.items()}
    return replace(analysis, results=empty, analysed_tables=tables)


def telling_row(case: Case, size: int) -> int:
    """A row a third of the way down, or one of the next two if a value to work is missing or next to nothing there."""
    start, columns = size // 3 + 1, [item for item in items(case) if item.part == COLUMNS]
    rows = range(start, min(start + 2, size) + 1)
    if not rows or not columns:
        return start
    sizes = np.nan_to_num(np.abs([[expected(case, item, row)[0] for item in columns] for row in rows]))
    return start + int(np.argmax((sizes > 0.02 * sizes.max(axis=0)).all(axis=1)))


def judge(case: Case, item: Item, attempt: Attempt, *, hints: bool = True) -> Verdict:
    if not attempt.text.strip():
        return Verdict(OPEN)
    right, tolerance = expected(case, item, attempt.row)
    if math.isnan(right):
        return Verdict(OPEN, say("labkit cannot work this out from the readings yet. See the form's findings."))
    try:
        answer = _read(attempt.text, item.quantity)
    except Refusal as refusal:
        return Verdict(WRONG, str(refusal))
    if abs(answer - right) <= ROW_TOLERANCE * abs(right):
        return Verdict(RIGHT, say("Right."))
    near = abs(answer - right) <= tolerance
    if (hints or near) and (hint := _recognise(case, item, attempt.row, answer, right, pairs=not near)):
        return Verdict(WRONG, hint)
    if near:
        return Verdict(RIGHT, say("Right, within the uncertainty."))
    best_row = case.analysis.results.get(item.quantity.key.replace("best_", "best_measured_", 1))
    if best_row and best_row.value and abs(answer / best_row.value - 1) <= ROW_TOLERANCE:
        return Verdict(WRONG, say("That is the best measured row. The peak of the fitted curve is asked for."))
    if abs(answer - right) <= 0.03 * abs(right):
        return Verdict(
            WRONG, say("Close, but not right. Keep four figures in every step, and use the Rig tab's constants.")
        )
    return Verdict(
        WRONG, say("Not right. Put every reading into SI units first, and compare your steps with the worked row.")
    )


def _read(text: str, quantity: Quantity) -> float:
    """An answer in the quantity's fixed unit; another unit may be written after it."""
    digits, symbol = numbers.split_unit(text)
    written = numbers.scan(digits)
    if not written:
        raise Refusal("Write a number, with a decimal point or comma and no thousands separator.")
    if not symbol or units.pretty(symbol) == units.pretty(quantity.unit):
        return written.value
    return written.value * units.get(symbol, quantity.dimension).factor / quantity.scale


def expected(case: Case, item: Item, row: int) -> tuple[float, float]:
    if item.part == RESULTS:
        result = case.analysis.results.get(item.quantity.key)
        if not result or result.value is None:
            return math.nan, 0.0
        least, most = (share * abs(result.value) for share in RESULT_TOLERANCE)
        return result.value, min(max(result.uncertainty or 0.0, least), most)
    table = case.analysis.analysed_tables[case.practical.check.table]
    column = next((column for column in table.numbers if column.quantity is item.quantity), None)
    return float(column.values[row - 1]) if column and 0 < row <= table.size else math.nan, 0.0


def _recognise(case: Case, item: Item, row: int, answer: float, right: float, *, pairs: bool) -> str:
    """The hint of the one mistake, or else the two, that lead closest to the answer."""

    def matches(groups: Iterator[tuple[Mistake, ...]]) -> list[tuple[float, tuple[Mistake, ...]]]:
        found = []
        for group in groups:
            wrong = outcomes[group] = _redone(case, item, row, group)
            miss = abs(answer - wrong)
            if miss <= ROW_TOLERANCE * abs(wrong) * (1 if pairs else 0.3) and miss < abs(answer - right) / 2:
                found.append((miss, group))
        return found

    outcomes: dict[tuple[Mistake, ...], float] = {}
    mistakes = [
        m for m in (*case.practical.check.mistakes, *EVERYWHERE) if m.dimension in ("", item.quantity.dimension)
    ]
    found = matches((mistake,) for mistake in mistakes)
    if not found and pairs:
        effective = [mistake for mistake in mistakes if abs(outcomes[mistake,] - right) > ROW_TOLERANCE * abs(right)]
        found = matches(combinations(effective, 2))
    return " ".join(mistake.hint for mistake in min(found, key=lambda match: match[0])[1]) if found else ""


def _redone(case: Case, item: Item, row: int, mistakes: tuple[Mistake, ...]) -> float:
    given, rig, factor = case.given, case.given.rig, 1.0
    values = {channel: channel.values for table in given.parsed for channel in given.channels(table)}
    for mistake in mistakes:
        known = {name: new(rig) if callable(new) else new for name, new in mistake.rig.items() if name in rig.values}
        rig = replace(rig, values=rig.values | known, sources=rig.sources | dict.fromkeys(known, SET))
        values = {channel: column * mistake.readings.get(channel.quantity, 1.0) for channel, column in values.items()}
        factor *= mistake.answer
    with np.errstate(all="ignore"), blaming(case.practical):
        test = reduce(replace(given.with_values(values), rig=rig))
        if item.part == COLUMNS:
            value = float(test[case.practical.check.table][item.quantity][row - 1])
        else:
            value = as_estimate(case.practical.solve(test).results.get(item.quantity)).value
    return value * factor / item.quantity.scale
