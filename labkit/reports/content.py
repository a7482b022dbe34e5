"""What a report says, in order."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from labkit import __version__
from labkit.analysis import tabulate
from labkit.analysis.result import AnalysedTable
from labkit.analysis.table import Table
from labkit.analysis.tabulate import Rows
from labkit.charts import static
from labkit.reports import widths
from labkit.reports.blocks import Block
from labkit.session import checking
from labkit.session.case import Case
from labkit.text import say

# A column of remarks longer than this is listed apart from the readings.
_SHORT_REMARK = 12


def blocks(case: Case) -> list[Block]:
    analysis = case.analysis
    findings = [Block("text", tabulate.finding_text(finding, analysis)) for finding in analysis.findings]
    return [
        Block("title", case.practical.title),
        *(Block("warning", text) for text in warnings(case)),
        Block("table", rows=cover(case)),
        Block("heading", say("Results")),
        Block(
            "text",
            say(
                "Each ± is the half-width of a 95 % interval, from the tolerances listed under Rig and instruments."
                if case.practical.calculation
                else "Each ± is the half-width of a 95 % interval, from the instruments and from the scatter of "
                "the readings."
            ),
        ),
        Block("table", rows=tabulate.result_rows(analysis)),
        *(block for table in analysis.result_tables for block in _further(table)),
        Block("heading", say("Charts")),
        *(Block("chart", static.image([chart], "svg").decode(), label=chart.title) for chart in analysis.charts),
        Block("heading", say("Findings")),
        *(findings or [Block("text", say("Nothing in these readings looks suspect."))]),
        *answers(case),
        *own_calculation(case),
        Block("heading", say("Readings")),
        *(block for spec in case.practical.tables for block in _readings(case, spec)),
        Block("heading", say("Rig and instruments")),
        Block("table", rows=tabulate.rig_rows(analysis)),
        Block("table", rows=tabulate.instrument_rows(analysis)),
        *(Block("text", note) for note in analysis.notes if note not in warnings(case)),
    ]


def warnings(case: Case) -> list[str]:
    simulated = [
        table.title
        for table in case.analysis.analysed_tables.values()
        if table.size and table.name in case.test.tables and case.test.tables[table.name].simulated
    ]
    simulated += [trace.name for trace in case.test.traces if trace.simulated]
    due = {
        say(case.practical.caveat): case.practical.caveat,
        say("{stamp}: these are not the readings of whoever hands this in.", stamp=case.stamp): case.stamp,
        say("Simulated, not measured: {tables}.", tables="; ".join(simulated)): simulated,
    }
    return [text for text, reason in due.items() if reason]


def cover(case: Case) -> Rows:
    titles: dict[str, list[str]] = {}
    for table in case.analysis.analysed_tables.values():
        if table.origin:
            titles.setdefault(table.origin, []).append(f"“{table.title}”")
    origins = [[say("Source of {tables}", tables=", ".join(own)), origin] for origin, own in titles.items()]
    return [
        [say("Names"), (case.work and case.work.names) or say("(not given)")],
        [say("Practical"), case.practical.name],
        [say("Method"), case.method],
        *origins,
        *map(list, case.analysis.cover.items()),
        [say("Written"), say("{date}, by labkit {version}", date=date.today().isoformat(), version=__version__)],
    ]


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
            verdict = checking.judge(case, item, attempt)
            rows.append(
                [item.quantity.caption, str(attempt.row or "—"), attempt.text, str(attempt.tries), verdict.message]
            )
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
        yield Block("table", rows=[row[1:] for row in rows])


def _readings(case: Case, spec: Table) -> Iterator[Block]:
    table, layout = case.analysis.analysed_tables[spec.name], case.given.layouts[spec.name]
    if not table.size:
        return
    sheet = case.test.tables[spec.name]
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
            yield Block("table", rows=[[say("Row"), column.heading], *notes])
    excluded = ", ".join(str(number) for number, row in enumerate(sheet.rows, 1) if row.excluded)
    yield Block("text", say("Rows excluded from the fits: {rows}.", rows=excluded or say("none")))
    if len(derived[0]) > 1:
        yield Block("subheading", say("{table}, derived values", table=spec.title))
        yield from _across(derived)


def _across(rows: Rows) -> list[Block]:
    return [Block("numbers", rows=part) for part in widths.parts(rows)]
