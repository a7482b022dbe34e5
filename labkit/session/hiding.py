"""What a course hides until the student's own calculation has passed the check."""

import math
from collections.abc import Iterator
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from labkit.analysis.reduction import factor_of
from labkit.analysis.result import AnalysedTable, Analysis, Result, RigValue
from labkit.quantities import numbers
from labkit.quantities.quantity import Quantity
from labkit.session import checking
from labkit.session.case import Case, has_readings
from labkit.session.checking import COLUMNS, RESULTS
from labkit.session.session import Session
from labkit.session.veil import Answers, Veil

_BOTH = (COLUMNS, RESULTS)
_NOTHING = Veil()
_veils: WeakKeyDictionary[Case, dict[tuple[str, ...], Veil]] = WeakKeyDictionary()


def hides_results(session: Session) -> bool:
    """The results wait for both parts of the check, unless labkit can work out none that it asks for."""
    return _is_awaited(session.case, tuple(filter(session.hides, _BOTH)))


def locks_report(session: Session) -> bool:
    """A report is of the student's own readings, even while the form shows the example."""
    if not session.provisions.hide_until_checked or not session.practical.tables:
        return False
    case = session.case if not session.work.showing_example else session.hand_in
    if case.stamp or not has_readings(case.practical, case.test):
        return bool(case.stamp) and hides_results(session)
    return _is_awaited(case, tuple(part for part in _BOTH if part not in session.work.revealed))


def _is_awaited(case: Case, parts: tuple[str, ...]) -> bool:
    return COLUMNS in parts or (RESULTS in parts and next(_results(case), None) is not None)


def veil_of(session: Session, case: Case | None = None) -> Veil:
    """For the session's test, or for a variation of it."""
    if not session.practical.tables or not (parts := tuple(filter(session.hides, _BOTH))):
        return _NOTHING
    case = case or session.case
    if parts not in (known := _veils.setdefault(case, {})):
        known[parts] = _veil(case, parts)
    return known[parts]


def in_words(session: Session, case: Case | None = None) -> Analysis:
    """The analysis without the answers in its sentences and charts. A view hides its columns and results itself."""
    analysis = (case or session.case).analysis
    if not (veil := veil_of(session, case)):
        return analysis
    return replace(
        analysis,
        findings=[replace(finding, message=veil.text(finding.message)) for finding in analysis.findings],
        notes=list(map(veil.text, analysis.notes)),
        constants=[_constant(each, case or session.case, veil) for each in analysis.constants],
        charts=list(map(veil.chart, analysis.charts)),
        cover=veil.texts(analysis.cover),
        fits={},
    )


def withheld(session: Session, case: Case | None = None) -> Analysis:
    """The analysis without the derived columns, or without the results, that are still to be worked by hand."""
    analysis, veil, case = in_words(session, case), veil_of(session, case), case or session.case
    if not hides_results(session):
        return analysis
    tables = {name: _table(each, case, session.hides(COLUMNS), veil) for name, each in analysis.analysed_tables.items()}
    empty = {key: Result(result.label, result.unit, None, None) for key, result in analysis.results.items()}
    return replace(analysis, results=empty, analysed_tables=tables)


def _table(table: AnalysedTable, case: Case, hides_columns: bool, veil: Veil) -> AnalysedTable:
    if is_read := table.name in case.given.parsed:
        if not hides_columns:
            return table
    else:
        texts = {name: list(map(veil.text, cells)) for name, cells in table.texts.items()}
        table = replace(table, texts=texts, header=veil.texts(table.header))
    read = {channel.quantity for channel in case.given.channels(table.name)} if is_read else set()
    blank = [c if c.quantity in read else replace(c, values=c.values * np.nan, errors=None) for c in table.numbers]
    return replace(table, numbers=blank)


def _constant(constant: RigValue, case: Case, veil: Veil) -> RigValue:
    """One that follows from others, as a pipe's wave speed does, may be an answer itself."""
    if case.given.rig.texts.get(constant.name) or (text := veil.text(constant.text)) == constant.text:
        return constant
    return replace(constant, value=None, text=text)


def _veil(case: Case, parts: tuple[str, ...]) -> Veil:
    given, analysis = case.given, case.analysis
    channels = [(spec, channel) for spec in case.practical.tables for channel in given.channels(spec.name)]
    stated = (numbers.scan(numbers.split_unit(text)[0]) for text in given.rig.texts.values())
    typed = {abs(value) for _, channel in channels for value in channel.values.tolist() if math.isfinite(value)}
    series = {abs(value) for spec, c in channels if c.quantity in spec.series for value in c.values.tolist()}
    return Veil(
        [*(_columns(case) if COLUMNS in parts else ()), *_results(case)],
        typed | {abs(number.value) for number in stated if number},
        series,
        [" ".join(fit.equation.split()) for fit in analysis.fits.values()] if COLUMNS in parts else (),
        analysis.rig["density [kg/m3]"] * analysis.rig["gravity [m/s2]"],
    )


def _columns(case: Case) -> Iterator[Answers]:
    """Any row may be the one that is worked."""
    asked = [item.quantity for item in checking.items(case) if item.part == COLUMNS]
    for column in case.analysis.analysed_tables[case.given.check.table].numbers:
        if (quantity := column.quantity) in asked:
            sizes = np.abs(column.values[np.isfinite(column.values)]) * quantity.scale
            yield Answers(quantity, sizes, checking.ROW_TOLERANCE, _scales(case, quantity), is_result=False)


def _results(case: Case) -> Iterator[Answers]:
    for quantity in case.given.check.results:
        if (result := case.analysis.results.get(quantity.key)) and result.value is not None:
            sizes = np.array([abs(result.value) * quantity.scale])
            yield Answers(quantity, sizes, checking.RESULT_TOLERANCE[0], _scales(case, quantity), is_result=True)


def _scales(case: Case, quantity: Quantity) -> tuple[float, ...]:
    """Its fixed unit, and those in which such a quantity was read."""
    channels = (channel for table in case.given.parsed for channel in case.given.channels(table))
    alike = (each.unit for each in channels if each.quantity.dimension == quantity.dimension and not each.unit.liquid)
    return tuple({quantity.scale, *(factor_of(unit, case.given.rig) for unit in alike)})
