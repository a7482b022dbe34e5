"""Repeated timings of one row that disagree by more than a stopwatch in the hand can explain."""

from collections.abc import Iterator

import numpy as np

from labkit.analysis.findings import Finding
from labkit.analysis.frame import Frame
from labkit.quantities.glossary import TIME, VOLUME
from labkit.quantities.quantity import Quantity
from labkit.text import all_of, say

# Timings may be apart by this share of their median, and in any case by this many seconds.
_SHARE, _SECONDS = 0.1, 1.0
_MOST_FINDINGS = 5


def is_timed(quantity: Quantity) -> bool:
    """Whether it is a collected volume, or one of its times."""
    return quantity is VOLUME or TIME in (quantity, quantity.repeats)


def find(frame: Frame) -> Iterator[Finding]:
    columns = [quantity for quantity in frame.units if TIME in (quantity, quantity.repeats)]
    if len(columns) < 2:
        return
    times = np.column_stack([frame[quantity] for quantity in columns])
    rows = np.flatnonzero(frame.included & (frame[VOLUME] > 0) & (np.isfinite(times).sum(axis=1) > 1))
    times = times[rows]
    usual = np.nanmedian(times, axis=1)
    spread = np.fmax.reduce(times, axis=1) - np.fmin.reduce(times, axis=1)
    wide = np.flatnonzero(spread > np.maximum(_SHARE * usual, _SECONDS) * (1 + 1e-9))
    for index in wide if len(wide) <= _MOST_FINDINGS else wide[:1]:
        own, row = times[index], int(rows[index]) + 1
        farthest = columns[int(np.nanargmax(np.abs(own - usual[index])))].name
        listed = all_of(TIME.format(time) for time in own[np.isfinite(own)])
        if len(wide) > _MOST_FINDINGS:
            message = say(
                "The timings of many rows are far apart, as in row {row}: {times}. Their means were used. Each has "
                "to be the time for the whole volume, in its column's unit, and not a reading of a running clock.",
                row=row,
                times=listed,
            )
            yield Finding(frame.name, None, farthest, message, "spread")
        else:
            message = say(
                "The timings of this row are far apart: {times}. Their mean was used. Time it again, or clear the "
                "wrong one.",
                times=listed,
            )
            yield Finding(frame.name, row, farthest, message, "spread")
