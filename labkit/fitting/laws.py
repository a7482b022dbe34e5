"""Simple laws that clear an outlier. A trend is unsure of itself across a wide step, or at a steep end."""

import numpy as np

from labkit.arrays import Array
from labkit.fitting.curves import fit
from labkit.fitting.outliers import Outlier

# A law accounts for an outlier if it misses no row by more than this share of the outlier's miss.
_CLOSE = 0.25
# A power law must also fit the other rows within this share of their range, or it would excuse any huge miss.
_HOLDS = 0.1
# A polynomial has to do better, except for a row that stands more than the usual step from all the others.
_CLOSER = 0.12
# It has to do better still for a reading so small that its decimal point may have slipped.
_CLOSEST = 0.04
# In a breakdown each step is steeper than the one before, by a factor between these.
_STEEPER = (1.1, 6.0)


def on_a_power_law(table: Array, outlier: Outlier) -> bool:
    """Whether y = a xᵇ through the other rows passes by this cell too, as by the steep end of a time to fill."""
    y = table[:, outlier.column]
    for x in table.T[:1] if outlier.column else table.T[1:]:
        rows = np.flatnonzero((x > 0) & (y > 0))
        others = rows[rows != outlier.row]
        if outlier.row in rows and len(others) >= 4 and (law := fit(np.log(x[others]), np.log(y[others]), 1)):
            misses = np.abs(np.exp(law(np.log(x[rows]))) - y[rows])
            holds = misses[rows != outlier.row].max() < _HOLDS * np.ptp(y[others])
            if holds and misses.max() < _CLOSE * abs(y[outlier.row] - outlier.expected):
                return True
    return False


def on_a_polynomial(table: Array, outlier: Outlier) -> bool:
    """Whether a square law, parabola or cubic in column 0 through the other rows passes by this cell too.

    A cell of column 0 is cleared by any column that would be far from its curve if the cell were as expected.
    """
    x, others = table[:, 0], np.arange(len(table)) != outlier.row
    alone = (np.abs(x[others] - x[outlier.row]) > np.nanmedian(np.diff(np.sort(x)))).all()
    share = _CLOSE if alone else _CLOSER
    value = table[outlier.row, outlier.column]
    if value * outlier.expected < 0 and not outlier.column:
        return False  # A square law cannot tell a sign.
    if abs(value) < abs(outlier.expected) / 5:
        share = _CLOSEST
    for y in [table[:, outlier.column]] if outlier.column else table.T[1:]:
        for powers in ((0, 2), (0, 1, 2), (0, 1, 2, 3)):
            if not np.isfinite(x + y)[outlier.row] or not (law := fit(x[others], y[others], powers)):
                continue
            if law.freedom < 2 and len(powers) > 2 and not alone:
                continue
            expected = outlier.expected if outlier.column else float(law(outlier.expected))
            if np.nanmax(np.abs(law(x) - y)) < share * abs(y[outlier.row] - expected):
                return True
    return False


def in_a_breakdown(first: Array, second: Array, row: int) -> bool:
    """Whether a row is in the tail of a run where one column falls ever more steeply against the other.

    >>> suction, delivery = np.array([70.0, 50, 30, 20, 18, 16, 14]), np.array([320.0, 290, 260, 245, 240, 231, 207])
    >>> in_a_breakdown(suction, delivery, 6), in_a_breakdown(suction, delivery, 2)
    (True, False)
    """
    for x, y in ((first, second), (second, first)):
        order = np.argsort(-x)[: np.isfinite(x).sum()]
        if len(order) > 4 and row in order[-3:]:
            with np.errstate(all="ignore"):
                slopes = np.diff(y[order]) / np.diff(x[order])
                ratios = slopes[-2:] / slopes[-3:-1]
            if slopes[-2] > 1.5 * slopes[0] > 0 and ((ratios > _STEEPER[0]) & (ratios < _STEEPER[1])).all():
                return True
    return False
