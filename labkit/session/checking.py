"""Checking a student's own calculation. A wrong answer is explained by redoing it wrongly in the classic ways."""

import math
import re
from dataclasses import dataclass

import numpy as np

from labkit.analysis.author_errors import blaming
from labkit.analysis.table import Table
from labkit.errors import Refusal
from labkit.quantities import numbers, units
from labkit.quantities.quantity import Quantity
from labkit.readings.work import Attempt
from labkit.session.attempts import key_of, place
from labkit.session.case import Case
from labkit.text import say

RIGHT, WRONG, OPEN = "right", "wrong", "open"
COLUMNS, RESULTS = "columns", "results"
# Wide enough for three figures and for 1000 kg/m³ with 9.81 m/s²; a kgf/cm² taken for a bar is 2 % off.
ROW_TOLERANCE = 0.006
# A headline result is read from a curve, so it may also be off by its own uncertainty, up to the second figure.
RESULT_TOLERANCE = (0.01, 0.05)
# What a few steps can add up to when each is rounded to three figures, and so by up to 0.5 %.
_ROUNDED_STEPS = 0.012


@dataclass(frozen=True)
class Item:
    """One value to work out; ``part`` says whether it belongs to a row or to the whole test."""

    part: str
    quantity: Quantity

    def key(self, case: Case) -> str:
        return key_of(case, f"{self.part}.{self.quantity.name}")


@dataclass(frozen=True)
class Verdict:
    """A wrong answer is ``explained`` if the message names a cause."""

    state: str
    message: str = ""
    explained: bool = False


def items(case: Case) -> list[Item]:
    """The exercise, less any column that this rig reads directly or has no gauge for, and any result that it omits."""
    exercise = case.given.check
    read = {channel.quantity for channel in case.given.channels(exercise.table) if np.isfinite(channel.values).any()}
    columns = [Item(COLUMNS, quantity) for quantity in exercise.columns if quantity not in read]
    results = [Item(RESULTS, quantity) for quantity in exercise.results if quantity.key in case.analysis.results]
    for spec in (spec for spec in case.practical.tables if spec.name == exercise.table):
        if case.given.essential(spec) is not spec.essential:
            # Without the raw readings, most of the exercise has no answer.
            return results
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


def telling_row(case: Case, size: int) -> int:
    """A row about a third of the way down, on which a mistake will show.

    No value to work is missing or next to nothing there. If the table allows, leaving out a correction is wrong there.
    """
    start, columns = size // 3 + 1, [item for item in items(case) if item.part == COLUMNS]
    if start > size or not columns:
        return start
    table = case.analysis.analysed_tables[case.given.check.table]
    values = {column.quantity.name: np.abs(np.nan_to_num(column.values)) for column in table.numbers}
    sizes = np.array([values.get(item.quantity.name, np.zeros(size)) for item in columns]).T
    full = (sizes > 0.02 * sizes[start - 1 : start + 2].max(axis=0)).all(axis=1)
    corrected = np.zeros(size, dtype=bool)
    for name in (item.quantity.name for item in columns if item.quantity.name in values):
        measured = values.get(name.removesuffix("_corrected"), values[name])
        corrected |= abs(values[name] - measured) > 2 * ROW_TOLERANCE * values[name]
    usable = full & case.given.parsed[case.given.check.table].included
    elsewhere = usable & ~full[start - 1 : start + 2].any()
    rows = np.flatnonzero(usable & corrected if (usable & corrected).any() else elsewhere) + 1
    nearest = min(rows.tolist(), key=lambda row: abs(row - start), default=0)
    return int(nearest or start + np.argmax(full[start - 1 : start + 2]))


def judge(case: Case, item: Item, attempt: Attempt, *, hints: bool = True) -> Verdict:
    """An answer is judged on its own row, wherever that now stands, and never on another."""
    if not attempt.text.strip():
        return Verdict(OPEN)
    found = place(case, attempt)
    if item.part == COLUMNS and attempt.row and not found.row:
        message = say(
            "The row that this was worked for has been deleted or changed, so it cannot be checked. Choose a row and "
            "work it again."
        )
        return Verdict(OPEN, message)
    verdict = _judge_at(case, item, attempt.text, found.row, hints=hints and not found.changed)
    if found.changed and verdict.state == WRONG:
        message = say("Row {row} has been changed since this was worked, and this does not fit it now.", row=found.row)
        return Verdict(WRONG, message)
    return verdict


def _judge_at(case: Case, item: Item, text: str, row: int, *, hints: bool) -> Verdict:
    right, tolerance = expected(case, item, row)
    if math.isnan(right):
        return Verdict(OPEN, say("labkit cannot work this out from the readings yet. See the form's findings."))
    try:
        answer, rounding = _read(text, item.quantity)
    except Refusal as refusal:
        return Verdict(WRONG, refusal.plain)
    gap, least = abs(answer - right), ROW_TOLERANCE * abs(right)
    if gap <= least:
        return Verdict(RIGHT, say("Right."))
    if gap > tolerance and not hints:
        return Verdict(WRONG)
    from labkit.session.diagnosis import diagnosis_of

    diagnosis = diagnosis_of(case, item.quantity, row if item.part == COLUMNS else 0, right, max(least, tolerance))
    with blaming(case.practical):
        hint = diagnosis.exact_hint(answer) if gap <= tolerance else diagnosis.hint(answer, rounding)
    if hint:
        return Verdict(WRONG, hint, explained=True)
    if gap <= tolerance:
        return Verdict(RIGHT, say("Right, within the uncertainty."))
    if gap <= max(rounding * abs(answer), _ROUNDED_STEPS * abs(right)):
        hint = say("Close, but not right. Keep four figures in every step, and use the Rig tab's constants.")
        return Verdict(WRONG, hint, explained=True)
    hint = say("Not right, and labkit cannot tell why. Give four figures, and compare your steps with the worked row.")
    return Verdict(WRONG, hint)


def _read(text: str, quantity: Quantity) -> tuple[float, float]:
    """An answer in the quantity's fixed unit, and half a unit of its last figure as a share of it.

    Another unit may be written after it.
    """
    digits, symbol = numbers.split_unit(text)
    written = numbers.scan(digits)
    if not written or not math.isfinite(written.value):
        raise Refusal("Write a number, with a decimal point or comma and no thousands separator.")
    figures = f"{abs(written.value):.9e}".partition("e")[0].replace(".", "").rstrip("0")
    # Zeros at the end count only after a decimal mark: 4.900 has four figures, and 4900 may have two.
    decimal = re.search(r"\d*[.,]\d+", digits)
    count = len(re.sub(r"\D", "", decimal[0]).lstrip("0")[:10]) if decimal else 0
    rounding = 0.5 / max(int(figures.ljust(max(count, 2), "0")), 1)
    if not symbol or units.pretty(symbol) == units.pretty(quantity.unit):
        return written.value, rounding
    return written.value * units.get(symbol, quantity.dimension).factor / quantity.scale, rounding


def expected(case: Case, item: Item, row: int) -> tuple[float, float]:
    if item.part == RESULTS:
        result = case.analysis.results.get(item.quantity.key)
        if not result or result.value is None:
            return math.nan, 0.0
        least, most = (share * abs(result.value) for share in RESULT_TOLERANCE)
        return result.value, min(max(result.uncertainty or 0.0, least), most)
    table = case.analysis.analysed_tables[case.given.check.table]
    column = next((column for column in table.numbers if column.quantity is item.quantity), None)
    return float(column.values[row - 1]) if column and 0 < row <= table.size else math.nan, 0.0
