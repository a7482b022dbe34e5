"""An analysis as rows of text, headings first, for the terminal, the form and the reports alike."""

import math
import re
from collections.abc import Iterable

import numpy as np

from labkit.analysis.findings import Finding
from labkit.analysis.result import AnalysedTable, Analysis, Numbers
from labkit.arrays import Array
from labkit.fitting.uncertainty import decimals_for, rounded
from labkit.language import localized, present
from labkit.quantities import accuracy, units
from labkit.quantities.parameters import tidy
from labkit.readings.layout import Layout
from labkit.readings.sheet import Column
from labkit.text import N_, say, shown

Rows = list[list[str]]
_MOST_FIGURES = 8
_DATUMS = {"absolute": N_("{label} (absolute)"), "vacuum": N_("{label} (vacuum)")}


def method_name(method: str) -> str:
    return {"standard": say("standard"), "published": say("published")}.get(method, method)


def figures(values: Array, errors: Array | None) -> list[str]:
    """A column's values, ending at the second figure of its typical uncertainty.

    Exact values keep six figures, and those whose uncertainty cannot be stated keep four.
    """
    known = np.sort(errors[errors > 0]) if errors is not None else np.empty(0)
    if not known.size or not math.isfinite(typical := float(known[len(known) // 2])):
        kept = 4 if errors is not None and np.isnan(errors).all() else 6
        return with_mark(
            f"{float(f'{value:.{kept}g}'):.6g}" if math.isfinite(value) else "" for value in values.tolist()
        )
    # Tens and hundreds are rounded away only if the surest row has no use for them.
    decimals = max(decimals_for(typical), min(decimals_for(float(known[0])), 0))
    return with_mark(_within_reason(value, decimals) if math.isfinite(value) else "" for value in values.tolist())


def with_mark(digits: Iterable[str]) -> list[str]:
    mark = present().mark
    return [each.replace(".", mark) for each in digits]


def _within_reason(value: float, decimals: int) -> str:
    """A wild value among small ones does without their decimals."""
    room = max(_MOST_FIGURES - len(f"{abs(value):.0f}"), 0) if abs(value) > 1 else decimals
    return rounded(value, min(decimals, room))


def with_errors(column: Numbers) -> list[str]:
    values = figures(column.values, column.rounding)
    if column.errors is None:
        return values
    errors = figures(np.where(column.errors > 0, column.errors, np.nan), column.errors)
    return [f"{value} ± {error}" if value and error else value for value, error in zip(values, errors, strict=True)]


def heading(column: Column) -> str:
    """A column's own heading. One such as ``valve_state [-]`` or ``temperature [degC]`` is written out in words."""
    text = column.label or column.quantity
    if not (parts := re.fullmatch(r"([a-z]{3,}(?:_[a-z]+)*) \[([^][]+)\]", text)):
        return text
    words = parts[1].replace("_", " ").capitalize()
    return words if parts[2] == "-" else f"{words} [{units.pretty(parts[2])}]"


def column_label(column: Column, layout: Layout) -> str:
    """What a column holds. One of pressures says if they are vacuums or absolute, by its own unit or by the rig."""
    if not (quantity := layout.quantities.get(column.quantity)):
        return heading(column)
    unit = units.find(column.unit, quantity.dimension)
    datum = unit and (unit.datum or layout.datums.get(quantity.name))
    return say(_DATUMS[datum], label=quantity.label) if datum and datum in _DATUMS else quantity.label


def column_caption(column: Column, layout: Layout) -> str:
    quantity, label = layout.quantities.get(column.quantity), column_label(column, layout)
    if not quantity or not column.unit.strip("-"):
        return label
    unit = units.find(column.unit, quantity.dimension)
    return f"{label} [{units.pretty(unit.symbol if unit and unit.datum else column.unit)}]"


def heading_as_read(column: Column, layout: Layout) -> str:
    """A file's own heading, or a caption where it has none or has labkit's name for the column."""
    is_own = column.heading and column.heading.partition(" [")[0] != column.quantity
    return heading(column) if is_own else column_caption(column, layout)


def table_rows(table: AnalysedTable, *, names: bool = False, errors: bool = False) -> Rows:
    filled = [column for column in table.numbers if np.isfinite(column.values).any()]
    headings = [say("Row"), *(name if names else table.heading(name) for name in table.texts)]
    headings += [column.quantity.key if names else column.quantity.caption for column in filled]
    flags = table.excluded or [False] * table.size
    numbers = [say("{row} (excluded)", row=row) if flag else str(row) for row, flag in enumerate(flags, 1)]
    cells = [with_errors(column) if errors else figures(column.values, column.rounding) for column in filled]
    return [headings, *map(list, zip(numbers, *table.words().values(), *cells, strict=True))]


def result_rows(analysis: Analysis) -> Rows:
    rows = [[say("Result"), say("Value"), say("Most of the uncertainty comes from")]]
    for result in analysis.results.values():
        largest = [
            f"{shown(name)} {100 * share:.0f} %" for name, share in list(result.budget.items())[:2] if share >= 0.1
        ]
        rows.append([result.label, str(result), ", ".join(largest)])
    return rows


def fit_rows(analysis: Analysis) -> Rows:
    rows = [[say("Curve"), say("Equation"), "R²", say("Valid for")]]
    for name, fit in analysis.fits.items():
        span = say("{x} from {low:.4g} to {high:.4g}", x=shown(fit.x), low=fit.low, high=fit.high)
        rows.append([shown(name), localized(fit.equation), localized(f"{fit.r_squared:.4f}"), span])
    return rows


def rig_rows(analysis: Analysis) -> Rows:
    known = (constant for constant in analysis.constants if constant.value is not None)
    return [[say("Constant"), say("Value"), say("From")], *([c.label, c.text, c.source] for c in known)]


def instrument_rows(analysis: Analysis) -> Rows:
    def marked(text: str, assumed: bool) -> str:
        return say("{value} (assumed)", value=text) if assumed and text else text

    rows = [[say("Instrument"), say("Resolution"), say("Accuracy")]]
    for each in analysis.instruments:
        resolution = marked(tidy(each.resolution), "resolution" in each.assumed)
        rows.append([each.label, resolution, marked(accuracy.in_words(each.accuracy), "accuracy" in each.assumed)])
    return rows


def column_rows(analysis: Analysis) -> Rows:
    rows = [[say("Table"), say("Heading"), say("Read as")]]
    for column in analysis.columns_read:
        meaning = say("{name} in {unit}", name=column.quantity, unit=column.unit) if column.unit else column.quantity
        rows.append([column.table, Column(heading=column.heading).label, meaning or say("text")])
    return rows


def finding_text(finding: Finding, analysis: Analysis) -> str:
    """A finding with its place."""
    several = sum(bool(table.size) and table.excluded is not None for table in analysis.analysed_tables.values()) > 1
    title = analysis.analysed_tables[finding.table].title
    if finding.row is None:
        return f"{title}: {finding.message}" if several and not finding.message.startswith(title) else finding.message
    template = N_("{table}, row {row}: {message}") if several else N_("Row {row}: {message}")
    return say(template, table=title, row=finding.row, message=finding.message)
