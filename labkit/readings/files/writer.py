"""CSV that labkit reads back and that a spreadsheet will not execute."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Literal

from labkit.language import present
from labkit.quantities import numbers
from labkit.readings import decimal_cells
from labkit.readings.files.tables import EXCLUDED
from labkit.readings.layout import Layout
from labkit.readings.origins import seed_lines
from labkit.readings.parse import heading_of
from labkit.readings.sheet import Sheet
from labkit.text import N_, say

# The reader knows simulated readings by this line, so it is always written in English, and then in the user's language.
_SIMULATED = N_("Simulated readings: no machine gave these numbers.")


def _escaped(cell: str) -> str:
    """Text that a spreadsheet would take for a formula gets the apostrophe that keeps it text."""
    risky = cell.lstrip().startswith(("=", "+", "-", "@")) and not numbers.scan(cell) and cell.strip("- ")
    return f"'{cell}" if risky else cell


def spreadsheet_delimiter() -> str:
    """What a spreadsheet expects between cells, where it writes decimals as the course does."""
    return ";" if present().mark == "," else ","


def csv_text(rows: Iterable[Sequence[str]], delimiter: str = ",") -> str:
    """Any cell with a semicolon is quoted too, since a Spanish spreadsheet splits there."""
    text = io.StringIO()
    for row in rows:
        risky = any(mark in cell for cell in row for mark in ";\t\r")
        quoting: Literal[0, 1] = csv.QUOTE_ALL if risky else csv.QUOTE_MINIMAL
        writer = csv.writer(text, delimiter=delimiter, lineterminator="\n", quoting=quoting)
        writer.writerow(map(_escaped, row))
    return text.getvalue()


def sheet_as_csv(sheet: Sheet, origin: str = "", delimiter: str = ",") -> str:
    """Simulated readings are headed by their mark, their ``origin`` or seeds, and the constants of their bench."""
    flags = any(row.excluded for row in sheet.rows)
    rows = [[*map(heading_of, sheet.columns), *([EXCLUDED] if flags else [])]]
    rows += [[*row.cells, *(["yes" if row.excluded else ""] if flags else [])] for row in sheet.rows]
    comments = [*dict.fromkeys([_SIMULATED, say(_SIMULATED)]), *([origin] if origin else seed_lines(sheet.seeds))]
    comments += [f"rig: {key} = {text}" for key, text in sheet.rig]
    return csv_text([[f"# {line}"] for line in comments if line and sheet.simulated] + rows, delimiter)


def sheet_for_spreadsheet(sheet: Sheet, layout: Layout) -> bytes:
    """The file that a user downloads, with the course's decimal mark."""
    return sheet_as_csv(decimal_cells.exported(sheet, layout), delimiter=spreadsheet_delimiter()).encode("utf-8-sig")
