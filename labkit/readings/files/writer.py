"""CSV that labkit reads back and that a spreadsheet will not execute."""

import csv
import io
from collections.abc import Iterable, Sequence

from labkit.quantities import numbers
from labkit.readings.files.tables import EXCLUDED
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


def csv_text(rows: Iterable[Sequence[str]]) -> str:
    """Any cell with a semicolon is quoted too, since a Spanish spreadsheet splits there."""
    text = io.StringIO()
    for row in rows:
        risky = any(mark in cell for cell in row for mark in ";\t\r")
        writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL if risky else csv.QUOTE_MINIMAL)
        writer.writerow(map(_escaped, row))
    return text.getvalue()


def sheet_as_csv(sheet: Sheet, origin: str = "") -> str:
    """Simulated readings are headed by their mark, their ``origin`` or seeds, and the constants of their bench."""
    flags = any(row.excluded for row in sheet.rows)
    rows = [[*map(heading_of, sheet.columns), *([EXCLUDED] if flags else [])]]
    rows += [[*row.cells, *(["yes" if row.excluded else ""] if flags else [])] for row in sheet.rows]
    comments = [*dict.fromkeys([_SIMULATED, say(_SIMULATED)]), *([origin] if origin else seed_lines(sheet.seeds))]
    comments += [f"rig: {key} = {text}" for key, text in sheet.rig]
    return csv_text([[f"# {line}"] for line in comments if line and sheet.simulated] + rows)
