"""Running a practical on a test's sheets, from parsing to the finished analysis."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from labkit import limits
from labkit.analysis import cover, fixed, triage
from labkit.analysis.declarations import check_findings, checked_plots
from labkit.analysis.findings import Finding
from labkit.analysis.formulas import Memo
from labkit.analysis.frame import Frame, as_estimate
from labkit.analysis.plot import Plot
from labkit.analysis.propagation import Propagated
from labkit.analysis.ranges import UpperLimit
from labkit.analysis.reduction import Input, reduce
from labkit.analysis.result import AnalysedTable, Analysis, ColumnRead, Numbers, Result, RigValue
from labkit.analysis.table import Table
from labkit.charts.model import Chart
from labkit.fitting.uncertainty import expanded
from labkit.quantities.parameters import tidy
from labkit.quantities.quantity import Quantity, label
from labkit.quantities.rig import Rig
from labkit.readings.parse import heading_of
from labkit.readings.sheet import Sheet
from labkit.text import N_, all_of, as_data, say, shown


@dataclass(frozen=True, eq=False)
class Plotted:
    """The first half of an analysis: the test solved and its charts drawn. The form shows these before the rest."""

    given: Input
    sheets: Mapping[str, Sheet]
    done: Propagated
    plots: list[Plot]
    charts: list[Chart]
    crowded: list[Finding]


def plot(
    given: Input, sheets: Mapping[str, Sheet], example: str = "", on_plot: Callable[[Plot], None] | None = None
) -> Plotted:
    """``example`` is the stamp for charts of example readings. ``on_plot`` gets each plot before the next is made."""
    memos = {spec.name: Memo() for spec in given.practical.tables}
    practical, test = given.practical, reduce(given, memos)
    crowded = []
    for spec in practical.tables:
        frame, sheet = test[spec.name], sheets.get(spec.name)
        if len(frame.series()) > limits.SERIES:
            column = spec.series[0]
            template = N_("The table has more than {limit} series, so nothing was fitted. Check the column {name}.")
            message = say(template, limit=limits.SERIES, name=column.named)
            crowded.append(Finding(spec.name, None, column.name, message, "series"))
            given.parsed[spec.name].included[:] = False
        if sheet and not spec.reference:
            frame.simulated = sheet.simulated
            frame.stamp = say("Simulated") if sheet.simulated else example
    with np.errstate(all="ignore"):
        done = Propagated(given, test, memos)
        plots = []
        for each in checked_plots(practical, practical.charts(test, done.solution)):
            plots.append(each)
            if on_plot:
                on_plot(each)
    return Plotted(given, sheets, done, plots, [each.chart for each in plots], crowded)


@np.errstate(all="ignore")
def finish(plotted: Plotted, method: str) -> Analysis:
    """The second half: the uncertainties of the results, the findings and the tables."""
    given, sheets, done, plots = plotted.given, plotted.sheets, plotted.done, plotted.plots
    practical, test = given.practical, done.test
    record = practical.record(test, done.solution)
    earlier = list(_of_readings(given, sheets, done, plots))
    findings = [*plotted.crowded, *triage.with_own(given, done, plots, (*record.leading, *record.trailing), earlier)]
    check_findings(practical, findings)
    tables = {spec.name: _readings(spec, sheets.get(spec.name), done) for spec in practical.tables}
    for frame in (*record.leading, *done.solution.tables, *record.trailing):
        title, numbers = practical.table_titles.get(frame.name, frame.name), _numbers(frame, list(frame.columns), done)
        long, header = frame.name in practical.exported_only, record.headers.get(frame.name, {})
        texts = {name: list(map(as_data, cells)) for name, cells in frame.texts.items()}
        tables[frame.name] = AnalysedTable(
            frame.name, title, len(frame), texts, numbers, exported_only=long, header=header, labels=frame.labels
        )
    degrees = practical.degrees_fitted(done.solution)
    return Analysis(
        practical.name,
        practical.title,
        method,
        _results(practical.results, done),
        findings,
        {name: fit for each in plots for name, fit in each.fits.items()},
        [],
        [_as_fitted(each, degrees.get(each.name, ())) for each in _constants(given, test.rig)],
        done.instruments,
        tables,
        list(_columns_read(given, sheets)),
        plotted.charts,
        cover.lines(given, record, findings),
    )


def _of_readings(given: Input, sheets: Mapping[str, Sheet], done: Propagated, plots: list[Plot]) -> Iterator[Finding]:
    for spec in given.practical.tables:
        sheet = sheets.get(spec.name, Sheet(()))
        asked = [column for column in sheet.columns if column.doubt]
        yield from (Finding(spec.name, None, column.heading, column.doubt, "unclear") for column in asked)
        yield from (Finding(spec.name, None, None, text, "skipped") for text in sheet.left_out)
        for (row, column), reason in given.parsed[spec.name].problems.items():
            yield Finding(spec.name, row + 1, sheet.columns[column].quantity, reason, "unreadable")
        yield from triage.of_readings(given, done, spec, plots, [heading_of(column) for column in asked])


def _readings(spec: Table, sheet: Sheet | None, done: Propagated) -> AnalysedTable:
    frame = done.test[spec.name]
    quantities = [*frame.units, *spec.derived, *frame.columns] if len(frame) else [*spec.essential, *spec.derived]
    numbers = _numbers(frame, list(dict.fromkeys(quantities)), done)
    errors = {column.quantity: column.errors for column in numbers}
    like = {formula.target: errors.get(formula.rounded_like) for formula in spec.formulas if formula.rounded_like}
    numbers = [replace(c, errors=None, borrowed=like[c.quantity]) if c.quantity in like else c for c in numbers]
    taken = {column.quantity.key for column in numbers} | {"excluded"}
    clashes = {
        h: label(f"{h} (as written)", say("{heading} (as written)", heading=h)) for h in taken & set(frame.texts)
    }
    texts = {clashes[h].name if h in clashes else h: cells for h, cells in frame.texts.items()}
    labels = (*clashes.values(), *spec.layout(done.test.rig).quantities.values()) if texts else ()
    origin = ""
    if sheet and len(frame):
        origin = sheet.source or say("typed in the form")
        origin = say("simulated: {origin}", origin=origin) if sheet.simulated else origin
    excluded = [row.excluded for row in sheet.rows[: len(frame)]] if sheet else []
    return AnalysedTable(spec.name, spec.title, len(frame), texts, numbers, excluded, origin, labels=labels)


def _numbers(frame: Frame, quantities: list[Quantity], done: Propagated) -> list[Numbers]:
    columns = []
    for quantity in quantities:
        values, shares = frame[quantity] / quantity.scale, done.columns.get((frame.name, quantity), {})
        errors = frame.errors.get(quantity)
        if errors is not None:
            errors = np.where(np.isnan(values), np.nan, errors / quantity.scale) if errors.any() else None
        # What a record holds has no errors, but may be marked as not exact.
        unstated = scatter if np.isnan(scatter := frame.scatter(quantity)).all() else None
        columns.append(
            Numbers(quantity, values, errors, shown(max(shares, key=shares.__getitem__, default="")), unstated)
        )
    return columns


def _results(quantities: Iterable[Quantity], done: Propagated) -> dict[str, Result]:
    results = {q: _result(q, done) for q in quantities if q not in done.solution.omitted}
    for limit in [q for q in results if isinstance(q, UpperLimit)]:
        own = results.get(limit.of)
        if own and own.value is not None and own.uncertainty and own.value <= own.uncertainty:
            results[limit] = replace(results[limit], value=float(f"{max(own.value, 0) + own.uncertainty:.2g}"))
            results[limit.of] = Result(own.label, own.unit, None, None)
        else:
            del results[limit]
    return {quantity.key: result for quantity, result in results.items()}


def _result(quantity: Quantity, done: Propagated) -> Result:
    estimate = as_estimate(done.solution.results.get(quantity))
    if not math.isfinite(estimate.value):
        return Result(quantity.label, quantity.unit, None, None)
    value = float(estimate.value / quantity.scale)
    if not math.isfinite(estimate.scatter):
        return Result(quantity.label, quantity.unit, value, None)
    systematic = done.results[quantity]
    variances = systematic | {N_("Scatter of the readings"): estimate.scatter**2}
    total = sum(variances.values())
    ranked = sorted(variances.items(), key=lambda item: -item[1])
    budget = {name: round(float(variance / total), 3) for name, variance in ranked if variance > 0.005 * total}
    return Result(
        quantity.label, quantity.unit, value, expanded(estimate, sum(systematic.values())) / quantity.scale, budget
    )


def _constants(given: Input, rig: Rig) -> Iterator[RigValue]:
    practical = given.practical
    for name, parameter in practical.vocabulary.parameters.items():
        quantity, text = parameter.quantity, rig.texts[name]
        value: Any = rig.values[name]
        if isinstance(value, float):
            text, value = text or quantity.format(value, 6), value / quantity.scale
        elif isinstance(value, tuple):
            text = text or "; ".join(quantity.format(item, 6) for item in value)
            value = [item / quantity.scale for item in value]
        text = parameter.shown(text or str(value or ""))
        yield RigValue(name, quantity.key, quantity.label, value, text, say(rig.sources[name]))
    held = {q.name: (table, q) for table, layout in given.layouts.items() for q in layout.fixed}
    for name, (table, quantity) in held.items():
        key, caption = f"fixed.{name}", say("{reading}, held fixed", reading=quantity.label)
        value = fixed.value_of(given, table, quantity, rig) / quantity.scale
        value = value if math.isfinite(value) else None
        yield RigValue(key, f"fixed.{quantity.key}", caption, value, tidy(rig.texts[key]), say(rig.sources[key]))


def _as_fitted(constant: RigValue, degrees: Iterable[int]) -> RigValue:
    if not (fitted := sorted(set(degrees))) or fitted == [constant.value]:
        return constant
    source = say("lowered from {degree}, as the points are too few", degree=constant.text)
    return replace(constant, text=all_of(fitted), source=source, lowered=True)


def _columns_read(given: Input, sheets: Mapping[str, Sheet]) -> Iterator[ColumnRead]:
    for name, sheet in sheets.items():
        if name not in given.parsed or sheet.is_empty:
            continue
        units = {channel.column: str(given.unit_of(name, channel)) for channel in given.channels(name)}
        for index, column in enumerate(sheet.columns):
            yield ColumnRead(name, column.heading or heading_of(column), column.quantity or None, units.get(index, ""))
