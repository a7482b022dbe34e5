"""A report as a workbook: numbers are numbers, headings carry the units, and text is never a formula."""

import io
import math
from collections.abc import Iterator, Sequence
from typing import Any

import xlsxwriter

from labkit.analysis import tabulate
from labkit.analysis.result import AnalysedTable
from labkit.analysis.table import Table
from labkit.charts import static
from labkit.practicals.pump_teardown import report as worksheet
from labkit.practicals.pump_teardown.workshop import Workshop
from labkit.quantities import units
from labkit.reports import content
from labkit.reports.blocks import printable
from labkit.session.case import Case
from labkit.text import say

Cells = Sequence[Sequence[object]]
_CHART_ROWS, _CHART_COLUMNS = 21, 9


def workbook(case: Case) -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        styles = {
            "heading": book.add_format({"bold": True, "text_wrap": True, "valign": "top", "bg_color": "#f0f3f6"}),
            "text": book.add_format({"text_wrap": True, "valign": "top", "num_format": "@"}),
            "number": book.add_format({"valign": "top"}),
        }
        for name, rows in _sheets(case):
            _write(book.add_worksheet(name[:31]), rows, styles)
        pictures: Any = book.add_worksheet(say("Charts")) if case.practical.tables else None
        for index, chart in enumerate(case.analysis.charts):
            options = {"image_data": io.BytesIO(static.image([chart], "png")), "description": printable(chart.title)}
            pictures.insert_image(index // 2 * _CHART_ROWS, index % 2 * _CHART_COLUMNS, f"{chart.key}.png", options)
    return buffer.getvalue()


def _sheets(case: Case) -> Iterator[tuple[str, Cells]]:
    if isinstance(case.practical, Workshop):
        yield from worksheet.sheets(case, case.practical)
        return
    analysis = case.analysis
    yield (
        say("About"),
        [
            [case.practical.title, ""],
            *([say("Warning"), text] for text in content.warnings(case)),
            *content.cover(case),
        ],
    )
    results = [
        [result.label, result.value, result.uncertainty, units.pretty(result.unit), row[2]]
        for result, row in zip(analysis.results.values(), tabulate.result_rows(analysis)[1:], strict=True)
    ]
    yield (
        say("Results"),
        [
            [say("Result"), say("Value"), say("± (95 %)"), say("Unit"), say("Most of the uncertainty comes from")],
            *results,
        ],
    )
    specs = {spec.name: spec for spec in case.practical.tables}
    for table in (table for table in analysis.analysed_tables.values() if table.size):
        columns = _readings(case, specs[table.name]) if table.name in specs else _worked(table)
        yield (
            table.name.replace("_", " ").capitalize(),
            [
                [say("Row"), *(heading for heading, _ in columns)],
                *zip(range(1, table.size + 1), *(cells for _, cells in columns), strict=False),
                *([[""] * (len(columns) + 1)] if table.header else []),
                *([*line, *[""] * (len(columns) - 1)] for line in table.header.items()),
            ],
        )
    yield say("Fits"), tabulate.fit_rows(analysis)
    findings = [[analysis.analysed_tables[f.table].title, f.row, f.column, f.message] for f in analysis.findings]
    yield say("Findings"), [[say("Table"), say("Row"), say("Column"), say("Finding")], *findings]
    answers = case.work.answers.values() if case.work else ()
    yield say("Answers"), [[say("Question"), say("Answer")], *([answer.title, answer.text] for answer in answers)]
    yield say("Own calculation"), content.calculation_rows(case)
    constants = [
        [
            c.label,
            c.value if isinstance(c.value, float) else c.text,
            units.pretty(c.key.partition("[")[2][:-1]) if isinstance(c.value, float) else "",
            c.source,
        ]
        for c in analysis.constants
        if c.value is not None
    ]
    yield say("Rig"), [[say("Constant"), say("Value"), say("Unit"), say("From")], *constants]
    yield say("Instruments"), tabulate.instrument_rows(analysis)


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
    columns: list[tuple[str, Sequence[object]]] = list(table.texts.items())
    for column in table.numbers:
        columns.append((column.quantity.caption, column.values.tolist()))
        if column.errors is not None:
            columns.append((say("± {quantity}, 95 %", quantity=column.quantity.caption), column.errors.tolist()))
    return columns


def _write(sheet: Any, rows: Cells, styles: dict[str, Any]) -> None:
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if isinstance(cell, str) and cell:
                _write_text(sheet, row, column, printable(cell), styles["text" if row else "heading"])
            elif isinstance(cell, int | float) and math.isfinite(cell):
                sheet.write_number(row, column, float(f"{cell:.12g}"), styles["number"])
    for column, cells in enumerate(zip(*rows, strict=True)):
        longest = max((len(cell) for cell in cells[1:] if isinstance(cell, str)), default=0)
        sheet.set_column(column, column, min(max(longest + 2, 13), 80))
    sheet.freeze_panes(1, 0)


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would pass such a string through as its own rich-text markup.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)
