"""An analysis, or the account of the printed cells, as text for a terminal."""

from typing import Any

from labkit.analysis import tabulate
from labkit.analysis.result import Analysis
from labkit.teaching import verification
from labkit.text import keyed, say, say_count


def describe(analysis: Analysis) -> str:
    parts = [say("{title}, by the {method} method", title=analysis.title, method=tabulate.method_name(analysis.method))]
    for table in (table for table in analysis.analysed_tables.values() if table.size and not table.exported_only):
        title = f"{table.title} ({table.origin})" if table.origin else table.title
        parts.append(f"{title}\n{aligned(tabulate.table_rows(table, names=True))}")
    if not analysis.constants:
        scores = aligned([row[:2] for row in tabulate.result_rows(analysis)])
        return harmless("\n\n".join([analysis.title, *parts[1:], scores, *analysis.notes]))
    findings = "\n".join(f"  {tabulate.finding_text(finding.with_keys(), analysis)}" for finding in analysis.findings)
    sections = (
        (say("Results, with 95 % uncertainty"), aligned(tabulate.result_rows(analysis), right=False)),
        (say("Fitted curves"), aligned(tabulate.fit_rows(analysis), right=False)),
        (say("Findings"), findings or f"  {say('There are no findings.')}"),
        (say("How the columns were read"), aligned(tabulate.column_rows(analysis), right=False)),
        (say("Rig"), aligned(tabulate.rig_rows(analysis), right=False)),
        (say("Instruments"), aligned(tabulate.instrument_rows(analysis), right=False)),
        (say("Notes"), "\n".join(f"  {keyed(note)}" for note in analysis.notes)),
    )
    return harmless("\n\n".join([*parts, *(f"{title}\n{body}" for title, body in sections if body)]))


def cell_counts(entries: list[dict[str, Any]]) -> str:
    headings = verification.summary_headings()
    table = aligned([list(headings.values()), *([str(entry[key]) for key in headings] for entry in entries)])
    close, wide = (sum(entry[key] for entry in entries) for key in ("within_rounding", "need_tolerance"))
    if not close + wide:
        return table
    within = say_count(
        "{count} reproduced cell is within the printed rounding.",
        "{count} reproduced cells are within the printed rounding.",
        close,
    )
    beyond = say_count(
        "{count} reproduced cell ({percent:.0f} %) needs its stated tolerance.",
        "{count} reproduced cells ({percent:.0f} %) need their stated tolerance.",
        wide,
        percent=100 * wide / (close + wide),
    )
    return f"{table}\n\n{within} {beyond}"


def harmless(text: str) -> str:
    """Users' text must not reach the terminal as control codes."""
    return "".join(letter if letter.isprintable() or letter == "\n" else " " for letter in text)


def aligned(rows: list[list[str]], right: bool = True) -> str:
    """Rows of cells as columns. A table of headings alone is left out."""
    if len(rows) < 2:
        return ""
    rows = [[" ".join(keyed(cell).split()) for cell in row] for row in rows]
    widths = [min(max(map(len, column)), 80) for column in zip(*rows, strict=True)]
    lines = (
        "  ".join(
            cell.rjust(width) if right and i else cell.ljust(width)
            for i, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        for row in rows
    )
    return "\n".join(f"  {line}".rstrip() for line in lines)
