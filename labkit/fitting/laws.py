"""Simple laws that clear an outlier. A trend is unsure of itself across a wide step, or at a steep end."""

import numpy as np

from labkit.arrays import Array
from labkit.fitting.curves import fit
from labkit.fitting.outliers import Outlier

# A law accounts for an outlier if it misses no row by more than this share of the outlier's miss.
_CLOSE = 0.25
# A polynomial has to do better, except for a row that stands so many usual steps from all the others.
_CLOSER, _WIDE_STEP = 0.12, 1.5


def on_a_power_law(table: Array, outlier: Outlier) -> bool:
    """Whether y = a xᵇ through the other rows passes by this cell too, as by the steep end of a time to fill."""
    y = table[:, outlier.column]
    for x in table.T[:1] if outlier.column else table.T[1:]:
        rows = np.flatnonzero((x > 0) & (y > 0))
        others = rows[rows != outlier.row]
        if outlier.row in rows and len(others) >= 4 and (law := fit(np.log(x[others]), np.log(y[others]), 1)):
            misses = np.abs(np.exp(law(np.log(x[rows]))) - y[rows])
            if misses.max() < _CLOSE * abs(y[outlier.row] - outlier.expected):
                return True
    return False


def on_a_polynomial(table: Array, outlier: Outlier) -> bool:
    """Whether a square law, parabola or cubic in column 0 through the other rows passes by this cell too.

    A cell of column 0 is cleared by any column that would be far from its curve if the cell were as expected.
    """
    x, others = table[:, 0], np.arange(len(table)) != outlier.row
    alone = (np.abs(x[others] - x[outlier.row]) > _WIDE_STEP * np.nanmedian(np.diff(np.sort(x)))).all()
    for y in [table[:, outlier.column]] if outlier.column else table.T[1:]:
        for powers in ((0, 2), (0, 1, 2), (0, 1, 2, 3)):
            if not np.isfinite(x + y)[outlier.row] or not (law := fit(x[others], y[others], powers)):
                continue
            expected = outlier.expected if outlier.column else float(law(outlier.expected))
            if np.nanmax(np.abs(law(x) - y)) < (_CLOSE if alone else _CLOSER) * abs(y[outlier.row] - expected):
                return True
    return False
