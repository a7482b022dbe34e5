"""Digests of a test's rows and traces, by which a copy is known."""

import hashlib
from collections.abc import Iterator

import numpy as np

from labkit.analysis.table import Table
from labkit.quantities.accuracy import nominal_factor
from labkit.readings.parse import Channel
from labkit.readings.traces.model import Trace
from labkit.session.case import Case
from labkit.teaching.marking.scoring.scores import rows_needed

# A row's digests. Two rows match when they share one.
Row = set[bytes]
# With this many cells, a row also matches when any one of them has been altered. In a table with fewer rows than
# this it does not, because most of two honest groups' few rows would then match by chance.
_CELLS_TO_SPARE_ONE, _ROWS_TO_SPARE_ONE = 5, 8
_NEIGHBOURS = 2
# A trace counts as this many rows, which is enough for a match by itself.
_PARTS_OF_A_TRACE = 4


def fingerprints(case: Case) -> list[Row]:
    """For each row, digests of its values in SI to three figures, and some for each measured trace."""
    rows = [row for spec in measured_tables(case) for row in of_table(case, spec)]
    return rows + [row for trace in case.test.traces if not trace.simulated for row in _of_trace(trace)]


def measured_tables(case: Case) -> list[Table]:
    """A practical that needs no rows has the student's choices in its main table, and no measurements."""
    tables = case.practical.tables[0 if rows_needed(case.practical)[0] else 1 :]
    return [spec for spec in tables if not spec.reference and not spec.single]


def of_table(case: Case, spec: Table) -> list[Row]:
    return list(_of_rows(case, spec))


def _of_rows(case: Case, spec: Table) -> Iterator[Row]:
    """Honest rows of one or two values often coincide, since one may be a preset target.

    So such a row has the label of its series, and is taken together with the next ones in order of size. That does
    not depend on the order of the rows.
    """
    channels, texts = _telling(case, spec), case.given.parsed[spec.name].texts
    labels = next((texts[q.name] for q in spec.series[:1] if q.name in texts), None)
    if labels and len(set(labels)) * (_NEIGHBOURS + 1) > len(labels):
        labels = None  # They name rows or very short series.
    narrow: dict[tuple[str, ...], list[tuple[list[float], list[str]]]] = {}
    for row in range(size := case.given.parsed[spec.name].size):
        read = [(c, abs(c.values[row] * nominal_factor(c.unit))) for c in channels if np.isfinite(c.values[row])]
        cells = [f"{channel.quantity.name}={value:.{_figures(channel)}g}" for channel, value in read]
        if len(cells) > 2:
            spared = range(len(cells) if len(cells) >= _CELLS_TO_SPARE_ONE and size >= _ROWS_TO_SPARE_ONE else 0)
            yield {_digest(cells), *(_digest(cells[:i] + cells[i + 1 :]) for i in spared)}
        elif cells:
            series = (labels[row] if labels else "", *(channel.quantity.name for channel, _ in read))
            narrow.setdefault(series, []).append(([value for _, value in read], cells))
    for series, rows in narrow.items():
        ordered, together = [cells for _, cells in sorted(rows)], _NEIGHBOURS + 1
        for place in range(len(ordered) if len(ordered) >= together else 0):
            run = (ordered[(place + step) % len(ordered)] for step in range(together))
            yield {_digest([series[0], *(cell for cells in run for cell in cells)])}


def _telling(case: Case, spec: Table) -> list[Channel]:
    """The columns that the table cannot do without, so that adding or dropping another does not hide a copy."""
    read = [c for c in case.given.logged(spec.name) if c.quantity not in spec.series and np.isfinite(c.values).any()]
    present = {channel.quantity.name for channel in case.given.channels(spec.name)}
    layout = case.given.layouts[spec.name]
    measured = [channel for channel in read if channel.quantity.accuracy]
    needed = [c for c in measured if len(layout.lacking(present - {c.quantity.name})) > len(layout.lacking(present))]
    # Where one column can stand in for another, as one pump's gauge for its twin's, neither seems to be needed.
    asked = [channel for channel in read if channel.quantity in layout.entered or channel in needed]
    choices = (needed, [channel for channel in asked if channel in measured], asked, measured)
    return sorted(next((each for each in choices if len(each) > 1), read), key=lambda c: c.quantity.name)


def _figures(channel: Channel) -> int:
    """A count or a speed has no other usual unit into which a copy could be put, so more of its figures tell."""
    return {"number": 6, "rotation": 4}.get(channel.quantity.dimension, 3)


def _of_trace(trace: Trace) -> Iterator[Row]:
    """By the main channel's shape, whatever the trace is called and whatever its unit."""
    values = trace.record.signals[0].bins[0]
    if span := float(np.ptp(values)):
        shape = np.round((values - values.min()) / span * 255).astype(np.uint8).tobytes().hex()
        yield from ({_digest([str(part), shape])} for part in range(_PARTS_OF_A_TRACE))


def _digest(cells: list[str]) -> bytes:
    return hashlib.blake2b(" ".join(cells).encode(), digest_size=8).digest()
