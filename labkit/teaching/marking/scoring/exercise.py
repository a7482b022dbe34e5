"""The values of the check that a student is marked on, and which of them are right."""

from dataclasses import dataclass

import numpy as np

from labkit.analysis.formulas import remedies
from labkit.analysis.registry import overridable
from labkit.analysis.table import Table
from labkit.quantities.glossary import SPEED
from labkit.quantities.quantity import Quantity
from labkit.readings.work import Attempt
from labkit.session import checking
from labkit.session.attempts import at_row, place
from labkit.session.case import Case
from labkit.session.checking import COLUMNS, RESULTS, Item
from labkit.teaching.marking.scoring import faults
from labkit.teaching.marking.scoring.laboratory import MarkedCase, columns_read, laboratory_of


@dataclass(frozen=True)
class Exercise:
    """``asked`` are the values that count, and ``excused`` those that have no answer by no fault of the student's."""

    asked: list[Item]
    excused: list[Item]
    right: list[Item]


@overridable("marking")
def measured_results(case: Case) -> list[Quantity]:
    """The results that sound readings must give."""
    return list(case.given.check.results)


def workable(case: Case) -> list[Item]:
    """The values of the check that labkit can work out, whether or not the table has a column for them too."""
    check = case.given.check
    table, included = case.analysis.analysed_tables[check.table], case.given.parsed[check.table].included
    filled = {column.quantity for column in table.numbers if np.isfinite(column.values[included]).any()}
    results = {key for key, result in case.analysis.results.items() if result.value is not None}
    return [
        *(Item(COLUMNS, quantity) for quantity in check.columns if quantity in filled),
        *(Item(RESULTS, quantity) for quantity in check.results if quantity.key in results),
    ]


def exercise_of(case: Case) -> Exercise:
    check, possible, offered = case.given.check, workable(case), checking.items(case)
    worked = case.worked if isinstance(case, MarkedCase) else {}
    every = [*(Item(COLUMNS, q) for q in check.columns), *(Item(RESULTS, q) for q in check.results)]
    # A column that the rig reads is no calculation. One that the student has worked out in the table is.
    every = [item for item in every if item in offered or item not in possible or item.quantity.name in worked]
    unanswerable, parts = [item for item in every if item not in possible], _excusable(case, possible)
    excused = [item for item in unanswerable if item.part in parts and not _was_not_read(case, item)]
    asked = [item for item in every if item not in excused]
    boxes = [item for item in asked if item in offered]
    right = [item for item in asked if item not in boxes and item.part == COLUMNS and worked.get(item.quantity.name)]
    right += _right_in_one_row(case, [item for item in boxes if item.part == COLUMNS])
    right += [item for item in boxes if item.part == RESULTS and _is_right(case, item, _attempt(case, item))]
    return Exercise(asked, excused, right)


def _excusable(case: Case, possible: list[Item]) -> list[str]:
    """The parts of the check for which the student has done all that it takes."""
    check, standing = case.given.check, {each.kind for each in faults.faults(case) if each.row is None}
    if (check.columns and not any(item.part == COLUMNS for item in possible)) or standing & set(faults.UNREAD):
        return []
    applying = [quantity for quantity in check.results if quantity.key in case.analysis.results]
    had = [quantity for quantity in applying if Item(RESULTS, quantity) in possible]
    measured = set(measured_results(case)) & set(applying)
    # With most results missing and no lack to account for it, a part of the test has been left out.
    is_mostly_had = 2 * len(had) > len(applying) and (not measured or bool(measured & set(had)))
    is_whole = not standing & set(faults.INCOMPLETE) and (is_mostly_had or not applying or _bench_lacks(case))
    return [COLUMNS, RESULTS] if is_whole else [COLUMNS]


def _bench_lacks(case: Case) -> bool:
    """A table that is complete without a speed has no finding for it, although results may need one."""
    spec, laboratory = _table_of(case), laboratory_of(case)
    unread = (q for q in case.given.layouts[spec.name].entered if q.name not in columns_read(case, spec.name))
    if SPEED in unread and laboratory.may_lack(spec, SPEED):
        return True
    return any(each.kind == "no_guarantee" or faults.is_a_lack(case, each) for each in case.analysis.findings)


def _table_of(case: Case) -> Table:
    return next(spec for spec in case.practical.tables if spec.name == case.given.check.table)


def _was_not_read(case: Case, item: Item) -> bool:
    """Whether it lacks only the readings of instruments that the bench is known to have."""
    spec = _table_of(case)
    read, known = columns_read(case, spec.name), laboratory_of(case).instruments.get(spec.name, frozenset())

    def follows_from(names: frozenset[str]) -> bool:
        return frozenset() in remedies(item.quantity, spec.formulas, set(names), case.given.rig, ())

    return item.part == COLUMNS and follows_from(read | known) and not follows_from(read)


def _right_in_one_row(case: Case, items: list[Item]) -> list[Item]:
    """The check is of one row. If the answers name several, the row in which most of them are right counts."""
    attempts = {item: _attempt(case, item) for item in items}
    rows = {item: place(case, attempt).row for item, attempt in attempts.items() if attempt.text.strip()}
    trials = (
        [item for item in rows if rows[item] and _is_right(case, item, at_row(case, attempts[item], row))]
        for row in sorted(set(rows.values()) - {0})
    )
    return max(trials, key=len, default=[])


def _attempt(case: Case, item: Item) -> Attempt:
    return (case.work.attempts if case.work else {}).get(item.key(case), Attempt(""))


def _is_right(case: Case, item: Item, attempt: Attempt) -> bool:
    return checking.judge(case, item, attempt, hints=False).state == checking.RIGHT
