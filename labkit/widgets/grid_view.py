"""The table of readings as the page draws it: a window of rows, with derived columns and marks."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from labkit.analysis import hints, tabulate
from labkit.analysis.reduction import factor_of
from labkit.analysis.result import Analysis, Numbers
from labkit.analysis.table import Table
from labkit.quantities import units
from labkit.quantities.glossary import EFFICIENCY, SHAFT_POWER
from labkit.quantities.quantity import LABEL, Quantity
from labkit.quantities.units import with_unit
from labkit.readings import shown_cells
from labkit.readings.layout import Layout
from labkit.readings.sheet import Column, Sheet
from labkit.readings.work import plain_column
from labkit.session import editing
from labkit.session.checking import COLUMNS
from labkit.session.editing import identities
from labkit.session.session import Session
from labkit.text import say

PAGE = 100
_ALL_AT_ONCE = 30
_MAIN = 3
NEW: tuple[str, ...] = ("",)


@dataclass
class Window:
    """Which rows are on show: one series, ``NEW`` for none yet, or with None a page of them all."""

    series: tuple[str, ...] | None = None
    page: int = 0
    chosen: bool = False
    units: dict[str, str] = field(default_factory=dict)

    def rows(self, sheet: Sheet, layout: Layout) -> list[int]:
        keys = identities(sheet, layout)
        if not self.chosen and len(keys) > _ALL_AT_ONCE and len(set(keys)) > 1:
            self.series, self.chosen = keys[0], True
        if self.series not in (None, NEW) and self.series not in keys:
            self.series, self.chosen = None, False
        rows = [row for row, key in enumerate(keys) if self.series in (None, key)]
        self.page = min(self.page, max(len(rows) - 1, 0) // PAGE)
        return rows

    def show(self, row: int, sheet: Sheet, layout: Layout) -> None:
        """Follow a row, whose series may just have been typed."""
        keys = identities(sheet, layout)
        self.chosen = True
        if row < len(keys):
            self.series = self.series and keys[row]
            self.page = self.rows(sheet, layout).index(row) // PAGE


def grid(session: Session, spec: Table, window: Window, analysis: Analysis | None, size: int = PAGE) -> dict[str, Any]:
    sheet, layout = session.sheet(spec.name), session.layout(spec.name)
    matching, rig = window.rows(sheet, layout), session.case.given.rig
    rows = matching[window.page * PAGE :][:size]
    derived = _derived(session, spec, window, analysis)
    hidden, main = session.hides(COLUMNS), _main(session, spec, [column.quantity for column, _ in derived])
    masked = [(column, hidden and column.quantity not in spec.aids) for column, _ in derived]
    values = [["?"] * len(rows) if mask else _figures(column, rows, errors=False) for column, mask in masked]
    errors = [[""] * len(rows) if mask else _figures(column, rows, errors=True) for column, mask in masked]
    displayed = shown_cells.displayed(sheet, layout)
    keys, key_columns = editing.series_of_rows(displayed, layout), editing.series_columns(sheet, layout)
    names = [column.quantity for column in sheet.columns] + [column.quantity.name for column, _ in derived]
    return {
        "table": spec.name,
        "instructions": hints.above(spec, rig.as_the_examples() if session.case.stamp else rig, sheet.columns),
        "columns": [_column(column, layout) for column in sheet.columns],
        "derived": [
            {
                "name": c.quantity.name,
                "label": c.quantity.label,
                "unit": unit,
                "units": _units(c.quantity, unit, plain=True),
                "dominant": c.dominant,
                "main": c.quantity in main,
            }
            for c, unit in derived
        ],
        "rows": [
            {
                "index": row,
                "cells": sheet.rows[row].cells,
                **({} if displayed is sheet else {"shown": displayed.rows[row].cells}),
                "excluded": sheet.rows[row].excluded,
                "derived": [column[place] for column in values],
                "errors": [column[place] for column in errors],
                "carried": dict(zip(key_columns, keys[row], strict=True)),
            }
            for place, row in enumerate(rows)
        ],
        "size": len(sheet.rows),
        "grows": not (spec.single and sheet.rows) and (not matching or matching[-1] in rows),
        "single": spec.single,
        "marks": _marks(session, spec, names, analysis),
        "windows": _windows(sheet, layout, window, len(matching)),
        "hidden": hidden and bool(derived),
        "frame": {
            "series": [quantity.name for quantity in layout.series],
            "columns": list(map(plain_column, Sheet.blank(layout).columns)),
        },
    }


def meanings(layout: Layout) -> list[dict[str, Any]]:
    """Everything that a column can be said to hold."""
    return [{"name": q.name, "label": q.label, "units": _units(q, "")} for q in layout.quantities.values()]


def _column(column: Column, layout: Layout) -> dict[str, Any]:
    quantity = layout.quantities.get(column.quantity)
    if not quantity:
        label = tabulate.heading(column)
        return {"label": label, "text": True, "doubt": bool(column.doubt), "units": []}
    return {
        "label": tabulate.column_label(column, layout),
        "name": quantity.name,
        "unit": column.unit,
        "units": _units(quantity, column.unit),
        "text": quantity.dimension == LABEL,
    }


def _units(quantity: Quantity, current: str, *, plain: bool = False) -> list[tuple[str, str]]:
    symbols = units.symbols(quantity.dimension) or [quantity.unit] * bool(quantity.unit)
    if quantity.gauge and not plain:
        bases = [unit.symbol] if (unit := units.find(current, quantity.dimension)) else symbols
        symbols = symbols + [f"{base} {datum}" for base in bases for datum in ("vac", "abs")]
    return [(symbol, units.pretty(symbol)) for symbol in dict.fromkeys([*symbols, *filter(None, [current])])]


def _derived(session: Session, spec: Table, window: Window, analysis: Analysis | None) -> list[tuple[Numbers, str]]:
    """The derived columns worth showing, each in the unit chosen for it."""
    if not analysis:
        return []
    sheet, layout, shown = session.sheet(spec.name), session.layout(spec.name), []
    typed = {column.quantity: column.unit for column in sheet.columns}
    pressures = (
        unit.split()[0] for name, unit in typed.items() if unit and getattr(layout.quantities.get(name), "gauge", False)
    )
    gauges = next((unit for unit in pressures if not units.get(unit, "pressure").liquid), "Pa")
    columns = {column.quantity: column for column in analysis.analysed_tables[spec.name].numbers}
    essential = session.case.given.essential(spec)
    for quantity in (q for q in spec.derived if q.name not in typed and q in columns):
        column = columns[quantity]
        if quantity not in essential and not np.isfinite(column.values).any():
            continue
        usual = gauges if quantity.dimension == "pressure" else quantity.unit
        if quantity in spec.aids and quantity.dimension == "pressure":
            usual = _first_dial(typed, layout) or usual
        symbol = window.units.get(quantity.name, usual)
        if symbol != quantity.unit and (unit := units.find(symbol, quantity.dimension)):
            if unit.datum == "absolute" and quantity in spec.aids:
                atmosphere = session.case.given.rig["atmospheric_pressure"]
                column = replace(column, values=column.values + atmosphere / quantity.scale)
            weight = analysis.rig["density [kg/m3]"] * analysis.rig["gravity [m/s2]"]
            ratio = quantity.scale / (unit.factor * weight if unit.liquid else factor_of(unit, session.case.given.rig))
            errors, borrowed = (None if each is None else each * ratio for each in (column.errors, column.borrowed))
            column = replace(column, values=column.values * ratio, errors=errors, borrowed=borrowed)
        if quantity in spec.aids:
            # A value to steer by needs no more figures than a dial has.
            column = replace(column, values=np.array([float(f"{value:.3g}") for value in column.values]), errors=None)
        shown.append((column, symbol))
    return shown


def _main(session: Session, spec: Table, derived: list[Quantity]) -> list[Quantity]:
    """The derived columns that stay in view when the table is too wide: those to steer by and the chief results."""
    results = [quantity for quantity in derived if quantity not in spec.aids]
    ranked = dict.fromkeys([*spec.aids, *results[:1], EFFICIENCY, SHAFT_POWER, *session.practical.check.columns])
    return [quantity for quantity in ranked if quantity in derived][:_MAIN]


def _first_dial(typed: dict[str, str], layout: Layout) -> str:
    """The unit of the first pressure gauge, which is the one to steer by, with its datum if that is absolute."""
    for name, text in typed.items():
        if getattr(layout.quantities.get(name), "gauge", False) and (unit := units.find(text, "pressure")):
            is_absolute = not unit.datum and layout.datums.get(name) == "absolute"
            return f"{text} abs" if is_absolute else unit.symbol if unit.datum == "vacuum" else text
    return ""


def _figures(column: Numbers, rows: list[int], *, errors: bool) -> list[str]:
    known = [row for row in rows if row < len(column.values)]
    source = column.errors if errors else column.values
    texts = [] if source is None else tabulate.figures(source[known], column.rounding)
    return texts + [""] * (len(rows) - len(texts))


def _marks(session: Session, spec: Table, names: list[str], analysis: Analysis | None) -> dict[str, tuple[str, str]]:
    marks: dict[str, tuple[str, str]] = {}
    for finding in analysis.findings if analysis else ():
        if finding.table == spec.name and finding.row and finding.kind not in ("empty", "unreadable"):
            column = names.index(finding.column) if finding.column in names else 0
            marks.setdefault(f"{finding.row - 1},{column}", ("suspect", finding.message))
    problems = session.case.given.parsed[spec.name].problems
    return marks | {f"{row},{column}": ("bad", reason) for (row, column), reason in problems.items()}


def _named(keys: list[tuple[str, ...]], columns: list[Column], layout: Layout) -> list[tuple[tuple[str, ...], str]]:
    """Series are named by the columns that a blank form asks for, if those tell them apart: the rest follow."""
    quantities = [layout.quantities[column.quantity] for column in columns]
    places = [place for place, quantity in enumerate(quantities) if quantity in layout.entered]
    if not places or len({tuple(key[place] for place in places) for key in keys}) < len(keys):
        places = list(range(len(columns)))

    def part(key: tuple[str, ...], place: int) -> str:
        text, quantity = key[place], quantities[place]
        if quantity.dimension == LABEL and text[0].isalpha() and len(text) > 2:
            return quantity.worded(text)
        return f"{quantity.label} {with_unit(text, columns[place].unit)}"

    def named(key: tuple[str, ...]) -> str:
        """A setting that a series lacks, as an elbow does an opening, is not mentioned."""
        return ", ".join(part(key, place) for place in [each for each in places if key[each] != "-"] or places)

    return [(key, named(key)) for key in keys]


def _windows(sheet: Sheet, layout: Layout, window: Window, count: int) -> dict[str, Any]:
    keys = list(dict.fromkeys(identities(sheet, layout)))[:200]
    columns = [sheet.columns[index] for index in editing.series_columns(sheet, layout)]

    series: list[tuple[tuple[str, ...] | None, str]] = []
    if columns and keys:
        series = [(None, say("All series")), *_named(keys, columns, layout), (NEW, say("New series…"))]
    pages = [
        say("Rows {first} to {last}", first=first + 1, last=min(first + PAGE, count)) for first in range(0, count, PAGE)
    ]
    return {"series": series, "chosen": window.series, "pages": pages if len(pages) > 1 else [], "page": window.page}
