"""A trace as CSV that labkit reads back."""

import io
from collections.abc import Mapping

import numpy as np

from labkit.arrays import Array
from labkit.language import present
from labkit.readings.files.writer import spreadsheet_delimiter
from labkit.text import N_, say

# The reader knows a simulated trace by this line, so it is always written in English, and then in the user's language.
_SIMULATED = N_("Simulated trace: no machine gave these numbers.")


def simulated_csv(time: Array, columns: Mapping[str, Array], conditions: Mapping[str, str]) -> str:
    """``columns`` are by heading, and time is in seconds."""
    text = io.StringIO()
    text.writelines(f"# {line}\n" for line in dict.fromkeys([_SIMULATED, say(_SIMULATED)]))
    text.writelines(f"# {name} = {value}\n" for name, value in conditions.items())
    delimiter, samples = spreadsheet_delimiter(), io.StringIO()
    text.write(delimiter.join(["time [ms]", *columns]) + "\n")
    np.savetxt(samples, np.column_stack([1e3 * time, *columns.values()]), "%.2f", delimiter)
    return text.getvalue() + samples.getvalue().replace(".", present().mark)
