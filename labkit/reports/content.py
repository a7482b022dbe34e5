"""What a report says, in order. A practical's own ``report.py`` may replace ``blocks``."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import numpy as np

from labkit import __version__
from labkit.analysis import registry, tabulate
from labkit.analysis.result import AnalysedTable
from labkit.analysis.table import Table
from labkit.analysis.tabulate import Rows
from labkit.charts import static
from labkit.charts.model import MUTED, Chart
from labkit.readings import shown_cells
from labkit.reports import widths
from labkit.reports.blocks import Block
from labkit.session import checking
from labkit.session.attempts import place
from labkit.session.case import Case
from labkit.text import all_of, in_quotes, say, say_count

# A column of remarks longer than this is listed apart from the readings.
_SHORT_REMARK = 12


@registry.overridable("report")
def blocks(case: Case) -> list[Block]:
    if not case.practical.tables:
        return [*front_matter(case, case.practical.numbered_title), *answers(case)]
    analysis = case.analysis
    interval = say(
        "Each ± is the half-width of a 95 % interval. It comes from the tolerances listed under Rig and instruments, "
        "and from the scatter of any readings about their curves."
    )
    return [
        *front_matter(case, case.practical.numbered_title),
        Block("heading", say("Results")),
        Block("text", interval),
        Block("table", rows=tabulate.result_rows(analysis)),
        *(block for table in analysis.result_tables for block in _further(table)),
        *_pictures(charts(case)),
        Block("heading", say("Findings")),
        *(findings(case) or [Block("text", say("Nothing in these readings looks suspect."))]),
        *answers(case),
        *own_calculation(case),
        Block("heading", say("Readings")),
        *(block for spec in case.practical.tables for block in _readings(case, spec)),
        Block("heading", say("Rig and instruments")),
        Block("table", rows=tabulate.rig_rows(analysis)),
        Block("table", rows=tabulate.instrument_rows(analysis)),
        *(Block("text", note) for note in case.notes),
    ]


def front_matter(case: Case, title: str) -> list[Block]:
    return [
        Block("title", title),
        *(Block("warning", text) for text in warnings(case)),
        Block("table", rows=cover(case)),
    ]


def warnings(case: Case) -> Iterator[str]:
    if case.practical.caveat:
        yield case.practical.caveat
    if case.stamp:
        yield say("{stamp}: these are not the readings of whoever hands this in.", stamp=case.stamp)
    sheets = case.test.tables
    tables = (table for table in case.analysis.analysed_tables.values() if table.size and table.name in sheets)
    simulated = [table.title for table in tables if sheets[table.name].simulated]
    simulated += [trace.name for trace in case.test.traces if trace.simulated]
    if simulated:
        yield say("Simulated, not measured: {tables}.", tables="; ".join(simulated))
    yield from (finding.message for finding in case.analysis.findings if finding.kind == "example_rig")


def cover(case: Case) -> Rows:
    titles: dict[str, list[str]] = {}
    for table in case.analysis.analysed_tables.values():
        if table.origin:
            titles.setdefault(table.origin, []).append(in_quotes(table.title))
    origins = [[say("Source of {tables}", tables=all_of(own)), origin] for origin, own in titles.items()]
    return [
        [say("Names"), (case.work and case.work.names) or say("(not given)")],
        *([[say("Method"), tabulate.method_name(case.method)]] if case.practical.tables else []),
        *origins,
        *([[say("Rig"), say("The example's, except where stated")]] if case.given.rig.based_on_example else []),
        *map(list, case.analysis.cover.items()),
        [say("Written"), say("{date}, by labkit {version}", date=date.today().isoformat(), version=__version__)],
    ]


def charts(case: Case) -> list[Chart]:
    """The form keeps a chart's place until there is something to draw. A report does not."""
    return [chart for chart in case.analysis.charts if not _is_empty(chart)]


def _is_empty(chart: Chart) -> bool:
    """Grey lines and areas are only a background, except in a drawing to scale."""
    own = (layer for layer in chart.layers if layer.kind == "points" or layer.colour != MUTED or chart.equal)
    return not any(np.isfinite(layer.x + layer.y).any() for layer in own)


def _pictures(charts: list[Chart]) -> Iterator[Block]:
    if charts:
        yield Block("heading", say("Charts"))
    yield from (Block("chart", static.image([chart], "svg").decode(), label=chart.title) for chart in charts)


def findings(case: Case) -> list[Block]:
    return [Block("text", tabulate.finding_text(finding, case.analysis)) for finding in case.analysis.findings]


def answers(case: Case) -> Iterator[Block]:
    if case.work and case.work.answers:
        yield Block("heading", say("Answers"))
        for answer in case.work.answers.values():
            yield from (Block("subheading", answer.title), Block("answer", answer.text))


def calculation_rows(case: Case) -> Rows:
    rows = [[say("Quantity"), say("Row"), say("Answer"), say("Checks"), say("Verdict")]]
    attempts = case.work.attempts if case.work else {}
    for item in checking.items(case):
        if (attempt := attempts.get(item.key(case))) and attempt.text.strip():
            verdict, row = checking.judge(case, item, attempt), place(case, attempt).row
            rows.append([item.quantity.caption, str(row or "—"), attempt.text, str(attempt.tries), verdict.message])
    return rows


def own_calculation(case: Case) -> Iterator[Block]:
    if len(rows := calculation_rows(case)) > 1:
        yield from (Block("heading", say("Own calculation")), Block("table", rows=rows))


def derived_table(case: Case, spec: Table) -> AnalysedTable:
    table = case.analysis.analysed_tables[spec.name]
    typed = {channel.quantity for channel in case.given.channels(spec.name)}
    return replace(
        table, texts={}, numbers=[c for c in table.numbers if c.quantity in spec.derived and c.quantity not in typed]
    )


def _further(table: AnalysedTable) -> Iterator[Block]:
    """A table with a header is a sheet of a formal report, and is kept in one piece. So is a table of words."""
    rows = tabulate.table_rows(table, errors=True)
    yield Block("subheading", table.title)
    if table.header:
        yield Block("header", " · ".join(f"{label}: {text}" for label, text in table.header.items()))
    if table.numbers:
        yield from [Block("numbers", rows=rows)] if table.header else _across(rows)
    else:
        yield from (Block("table", rows=part) for part in widths.apart_from_prose([row[1:] for row in rows]))


def _readings(case: Case, spec: Table) -> Iterator[Block]:
    table, layout = case.analysis.analysed_tables[spec.name], case.given.layouts[spec.name]
    if not table.size:
        return
    sheet = shown_cells.displayed(case.test.tables[spec.name], layout)
    worked = derived_table(case, spec)
    worked = replace(worked, numbers=[column for column in worked.numbers if column.quantity not in spec.aids])
    derived = tabulate.table_rows(worked, errors=True)
    longest = [max(map(len, sheet.cells(index)), default=0) for index in range(len(sheet.columns))]
    filled = [i for i, size in enumerate(longest) if size and (sheet.columns[i].quantity or size <= _SHORT_REMARK)]
    typed = [[tabulate.column_caption(sheet.columns[index], layout) for index in filled]]
    typed += [[row.cells[index] for index in filled] for row in sheet.rows[: table.size]]
    yield Block("subheading", say("{table}, as entered", table=spec.title))
    yield from (Block("text", remark) for remark in sheet.remarks)
    yield from _across([[numbered[0], *row] for numbered, row in zip(derived, typed, strict=True)])
    for index, column in enumerate(sheet.columns):
        notes = [[str(number), cell] for number, cell in enumerate(sheet.cells(index), 1) if cell.strip()]
        if notes and index not in filled:
            yield Block("table", rows=[[say("Row"), tabulate.column_caption(column, layout)], *notes])
    if excluded := [number for number, row in enumerate(sheet.rows, 1) if row.excluded]:
        sentence = say_count(
            "Row excluded from the fits: {rows}.",
            "Rows excluded from the fits: {rows}.",
            len(excluded),
            rows=all_of(excluded),
        )
    else:
        sentence = say("No row is excluded from the fits.")
    yield Block("text", sentence)
    if len(derived[0]) > 1:
        yield Block("subheading", say("{table}, derived values", table=spec.title))
        yield from _across([row for row in derived if any(row[1:])])


def _across(rows: Rows) -> list[Block]:
    return [Block("numbers", rows=part) for part in widths.parts(rows)]
