"""Which way one column of readings goes as another grows."""

import numpy as np

from labkit.analysis.frame import Frame
from labkit.quantities.quantity import Quantity


def correlation(frame: Frame, x: Quantity, y: Quantity, least: int = 4) -> float:
    """Pearson's coefficient over the rows in use. It is 0 with fewer than ``least``, or if a column never moves."""
    rows = frame.used(x, y)
    if len(rows) < least or not np.ptp(rows[x]) or not np.ptp(rows[y]):
        return 0.0
    return float(np.corrcoef(rows[x], rows[y])[0, 1])
