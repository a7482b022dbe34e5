"""Rows that were read with the machine stopped, to note the gauges' zeros. They are no points of its curves."""

from collections.abc import Iterator, Sequence

import numpy as np

from labkit.analysis.findings import Finding
from labkit.analysis.table import Table
from labkit.arrays import Mask
from labkit.quantities import glossary as g
from labkit.readings.parse import Parsed
from labkit.text import say_count

# How the names of the columns begin, since a bench of two machines has two of each.
_SPEEDS, _FLOWS = (g.SPEED.name,), (g.FLOW.name, g.METER_PRESSURE.name, g.NOTCH_LEVEL.name)
_LOADS = ("torque", "force", "mass", "power", "current")
# An unloaded instrument may be off its zero by this share of its largest reading.
_OFF_ZERO = 0.05
# More rows than this share are no datum, but columns that were filled with zeros.
_MOST = 0.34


def rows_in(parsed: Parsed, spec: Table) -> list[int]:
    """The rows of a sweep with no speed, no flow and no load, counted from 0."""
    if spec.reference or not spec.driver:
        return []
    resting = parsed.included & _read_zero(parsed, _SPEEDS) & _read_zero(parsed, _FLOWS)
    for channel in (each for each in parsed.channels if each.quantity.dimension in _LOADS):
        sizes = np.nan_to_num(np.abs(channel.values))
        resting &= sizes <= _OFF_ZERO * sizes.max(initial=0)
    return np.flatnonzero(resting).tolist() if resting.sum() <= _MOST * parsed.included.sum() else []


def _read_zero(parsed: Parsed, names: tuple[str, ...]) -> Mask:
    """The rows in which one of these columns is zero, and the others are zero or empty."""
    zero, moving = np.zeros((2, len(parsed.included)), dtype=bool)
    for channel in (each for each in parsed.channels if each.quantity.name.startswith(names)):
        zero |= channel.values == 0
        moving |= np.abs(channel.values) > 0
    return np.asarray(zero & ~moving)


def findings(table: str, rows: Sequence[int]) -> Iterator[Finding]:
    if rows:
        message = say_count(
            "Row {rows} has no speed and no flow, so it was taken for the machine at rest and left out of the "
            "results. Its readings were not taken off the others.",
            "Rows {rows} have no speed and no flow, so they were taken for the machine at rest and left out of the "
            "results. Their readings were not taken off the others.",
            len(rows),
            rows=", ".join(str(row + 1) for row in rows[:20]) + ("…" if len(rows) > 20 else ""),
        )
        yield Finding(table, None, None, message, "remark")
