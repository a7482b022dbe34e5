"""Which readings enter a result, as the propagation of their errors shows."""

from collections.abc import Iterable

import numpy as np

from labkit.analysis.frame import Frame
from labkit.analysis.plot import Plot
from labkit.analysis.propagation import Propagated
from labkit.analysis.reduction import Input, reduce
from labkit.analysis.table import Table
from labkit.arrays import Mask
from labkit.quantities.quantity import Quantity
from labkit.readings.parse import Channel
from labkit.text import as_data


def idle_columns(done: Propagated, spec: Table, plots: Iterable[Plot] = ()) -> set[Quantity]:
    """The measured columns that move no derived column, fitted curve or result."""
    drawn = [q for plot in plots for fit in plot.residuals if fit.frame.name == spec.name for q in (fit.x, fit.y)]
    shown = {spec.driver, *spec.derived, *spec.essential, *drawn}
    felt = {key for shares in done.results.values() for key, variance in shares.items() if variance}
    for (table, quantity), shares in done.columns.items():
        if table not in done.test.frames or (table == spec.name and quantity in shown):
            felt.update(shares)
    # A column of zeros has no error to propagate, so nothing is known of it.
    frame = done.test[spec.name]
    measured = (q for q in frame.units if q.accuracy and q is not spec.driver and np.nan_to_num(frame[q]).any())
    return {q for q in measured if as_data(spec.instrument_of(q).label) not in felt}


def counted_rows(given: Input, frame: Frame, spec: Table, channel: Channel) -> Mask:
    """The rows whose essential columns follow a reading, which those of a machine at rest do not.

    If none does, all count, unless the column was only filled with zeros.
    """
    moved = reduce(given.with_values({channel: channel.values * 1.01 + 0.01}))[spec.name]
    rows = np.zeros(len(frame), dtype=bool)
    for quantity in spec.essential:
        rows |= ~np.isclose(moved[quantity], frame[quantity], rtol=1e-12, atol=0, equal_nan=True)
    return rows if rows.any() else np.full(len(frame), bool(np.nan_to_num(channel.values).any()))
