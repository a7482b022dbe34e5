"""Where a noisy signal has fallen through a limit for good."""

from dataclasses import dataclass

import numpy as np

from labkit.arrays import Array

# The samples in a running median, and the least that must lie on either side of a crossing.
SPAN = 5
HOLD_SECONDS = 0.4


@dataclass(frozen=True)
class Crossing:
    """The limit is met between sample ``index`` and the one before it.

    ``seen`` is false if sound samples above the limit do not lead up to it, so that it may lie in a gap.
    ``beyond`` is the smoothed signal just after it.
    """

    index: int
    seen: bool
    beyond: float


def first_fall(times: Array, values: Array, limit: float) -> Crossing | None:
    """The first fall that lasts for ``HOLD_SECONDS`` and ``SPAN`` samples, none of them NaN.

    A running median removes spikes. Where noise takes the signal to and fro, the crossing is put so that as many
    samples before it lie below the limit as after it lie above.

    >>> first_fall(np.arange(20.0), 20 - np.arange(20.0), 10.5).index
    10
    """
    if len(values) < SPAN:
        return None
    smooth = np.median(np.lib.stride_tricks.sliding_window_view(values, SPAN), axis=1)
    smooth = np.pad(smooth, SPAN // 2, constant_values=np.nan)
    edges = np.flatnonzero(np.diff(smooth < limit, prepend=False, append=False))
    for start, end in edges.reshape(-1, 2).tolist():
        if end - start < SPAN or times[end - 1] - times[start] < HOLD_SECONDS:
            continue
        earliest = max(min(start - SPAN, int(np.searchsorted(times, times[start] - 2 * HOLD_SECONDS))), 0)
        if start - earliest < SPAN or not np.isfinite(values[earliest:start]).all():
            return Crossing(start, False, float(smooth[start]))
        index = min(earliest + int((values[earliest:end] >= limit).sum()), end - 1)
        return Crossing(index, True, float(smooth[start]))
    return None
