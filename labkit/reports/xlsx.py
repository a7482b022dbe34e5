"""A report as a workbook: numbers are numbers, headings carry the units, and text is never a formula.

A practical's own ``report.py`` may replace ``sheets``.
"""

import io
import math
import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Any

import xlsxwriter

from labkit.analysis import registry, tabulate
from labkit.analysis.result import AnalysedTable
from labkit.analysis.table import Table
from labkit.charts import static
from labkit.quantities import units
from labkit.reports import content
from labkit.session.case import Case
from labkit.text import printable, say

Cells = Sequence[Sequence[object]]
_CHART_ROWS, _CHART_COLUMNS = 21, 9
_LONGEST_NAME = 31


def workbook(case: Case) -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        styles = {
            "heading": book.add_format({"bold": True, "text_wrap": True, "valign": "top", "bg_color": "#f0f3f6"}),
            "text": book.add_format({"text_wrap": True, "valign": "top", "num_format": "@"}),
            "number": book.add_format({"valign": "top"}),
        }
        for name, rows in sheets(case):
            _write(_add_sheet(book, name), rows, styles)
        charts = content.charts(case)
        pictures: Any = _add_sheet(book, say("Charts")) if charts else None
        for index, chart in enumerate(charts):
            options = {"image_data": io.BytesIO(static.image([chart], "png")), "description": printable(chart.title)}
            pictures.insert_image(index // 2 * _CHART_ROWS, index % 2 * _CHART_COLUMNS, f"{chart.key}.png", options)
    return buffer.getvalue()


@registry.overridable("report")
def sheets(case: Case) -> Iterator[tuple[str, Cells]]:
    """A table's sheet is named after its key in the JSON, in every language. The first sheet gives its title."""
    analysis = case.analysis
    tables = {name.replace("_", " ").capitalize(): t for name, t in analysis.analysed_tables.items() if t.size}
    warnings = ([say("Warning"), text] for text in content.warnings(case))
    titles = ([say("Sheet “{name}”", name=name), table.title] for name, table in tables.items())
    yield say("About"), [[case.practical.numbered_title, ""], *warnings, *content.cover(case), *titles]
    if not case.practical.tables:
        yield say("Answers"), answer_rows(case)
        return
    yield say("Results"), list(_results(case))
    yield from ((name, _table(case, table)) for name, table in tables.items())
    yield say("Fits"), tabulate.fit_rows(analysis)
    yield say("Findings"), list(_findings(case))
    yield say("Answers"), answer_rows(case)
    yield say("Own calculation"), content.calculation_rows(case)
    yield say("Rig"), list(_constants(case))
    yield say("Instruments"), tabulate.instrument_rows(analysis)


def answer_rows(case: Case) -> Cells:
    answers = case.work.answers.values() if case.work else ()
    return [[say("Question"), say("Answer")], *([answer.title, answer.text] for answer in answers)]


def _findings(case: Case) -> Iterator[Sequence[object]]:
    """A finding's column may also be another table's, a constant, a result or a file's own heading."""
    tables = case.analysis.analysed_tables
    columns = (q for table in tables.values() for q in (*table.labels, *(each.quantity for each in table.numbers)))
    labels = {quantity.name: quantity.label for quantity in (*case.practical.results, *columns)}
    yield say("Table"), say("Row"), say("Column"), say("Finding")
    for finding in case.analysis.findings:
        label = labels.get(column := finding.column or "") or case.practical.vocabulary.label(column)
        yield tables[finding.table].title, finding.row, label, finding.message


def _results(case: Case) -> Iterator[Sequence[object]]:
    yield say("Result"), say("Value"), say("± (95 %)"), say("Unit"), say("Most of the uncertainty comes from")
    for result, row in zip(case.analysis.results.values(), tabulate.result_rows(case.analysis)[1:], strict=True):
        yield result.label, result.value, result.uncertainty, units.pretty(result.unit), row[2]


def _constants(case: Case) -> Iterator[Sequence[object]]:
    yield say("Constant"), say("Value"), say("Unit"), say("From")
    for constant in case.analysis.constants:
        if isinstance(constant.value, float) and not constant.lowered:
            yield constant.label, constant.value, units.pretty(constant.key.partition("[")[2][:-1]), constant.source
        elif constant.value is not None:
            yield constant.label, constant.text, "", constant.source


def _table(case: Case, table: AnalysedTable) -> Cells:
    spec = next((spec for spec in case.practical.tables if spec.name == table.name), None)
    headings, columns = zip(*(_readings(case, spec) if spec else _worked(table)), strict=True)
    rows = [(say("Row"), *headings), *zip(range(1, table.size + 1), *columns, strict=False)]
    return [*rows, (), *table.header.items()] if table.header else rows


def _readings(case: Case, spec: Table) -> list[tuple[str, Sequence[object]]]:
    """Readings in the units in which they were taken; a cell that is no number keeps its text."""
    sheet, layout = case.test.tables[spec.name], case.given.layouts[spec.name]
    read = {channel.column: channel.values.tolist() for channel in case.given.channels(spec.name)}
    columns: list[tuple[str, Sequence[object]]] = [
        (say("Excluded"), [say("yes") if row.excluded else "" for row in sheet.rows])
    ]
    for index, column in enumerate(sheet.columns):
        texts = sheet.cells(index)
        values = read.get(index, [math.nan] * len(texts))
        cells = [value if math.isfinite(value) else text for value, text in zip(values, texts, strict=False)]
        columns.append((tabulate.column_caption(column, layout), cells))
    return columns + _worked(content.derived_table(case, spec))


def _worked(table: AnalysedTable) -> list[tuple[str, Sequence[object]]]:
    columns: list[tuple[str, Sequence[object]]] = [
        (table.heading(name), cells) for name, cells in table.words().items()
    ]
    for column in table.numbers:
        columns.append((column.quantity.caption, column.values.tolist()))
        if column.errors is not None:
            columns.append((say("± {quantity}, 95 %", quantity=column.quantity.caption), column.errors.tolist()))
    return columns


def _add_sheet(book: Any, name: str) -> Any:
    """Excel refuses some characters in a sheet's name, a long name, and one that is taken in any letter case."""
    name = re.sub(r"[\[\]:*?/\\']", " ", name)[:_LONGEST_NAME]
    taken = [sheet.name.casefold() for sheet in book.worksheets()]
    return book.add_worksheet(f"{name[: _LONGEST_NAME - 4]} {len(taken) + 1}" if name.casefold() in taken else name)


def _write(sheet: Any, rows: Cells, styles: dict[str, Any]) -> None:
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if isinstance(cell, str) and cell:
                _write_text(sheet, row, column, printable(cell), styles["text" if row else "heading"])
            elif isinstance(cell, int | float) and math.isfinite(cell):
                sheet.write_number(row, column, float(f"{cell:.12g}"), styles["number"])
    for column, cells in enumerate(zip_longest(*rows)):
        longest = max((len(cell) for cell in cells[1:] if isinstance(cell, str)), default=0)
        sheet.set_column(column, column, min(max(longest + 2, 13), 80))
    sheet.freeze_panes(1, 0)


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would pass such a string through as its own rich-text markup.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)
