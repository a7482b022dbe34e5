"""Taking an instrument's zero off its readings, where a row at zero flow shows it."""

import numpy as np

from labkit.analysis.formulas import RIG, SERIES, Formula, series_numbers
from labkit.analysis.frame import Frame
from labkit.analysis.table import Table
from labkit.arrays import Array, Mask
from labkit.physics import metering
from labkit.quantities.glossary import FLOW, VOLUME
from labkit.quantities.parameters import constant
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig

GAUGE_ZERO = constant(
    "gauge_zero", "Gauge's zero", "", "Pa", (-5e4, 5e4),
    "What it shows with no pressure across it. Left out, it is what a row at zero flow shows.",
).as_no_dimension().measured_by_students("0.05 bar")  # fmt: skip
# A flowmeter on a shut pipe seldom shows exactly nothing, so this share of the largest flow counts as rest.
_TRICKLE = 0.002
# No tank can show less than this, in m³.
_DROP = 1e-7


def zeroed(target: Quantity, reading: Quantity, zero: str) -> Formula:
    """A column that is a reading less its zero, and is empty in the rows at zero flow.

    The zero is the constant of that name if somebody has stated it, or else what those rows read. A series without such
    a row takes the last one above it, or the first below. Without any, it is the constant's default, or else 0.
    """

    def function(values: Array, flow: Array, series: Array, rig: Rig, volume: Array) -> Array:
        return less_zero(values, at_rest(flow, volume, series), series, rig[zero], stated=rig.stated(zero))

    return Formula(target, (reading, FLOW, SERIES, RIG), function, optional=(VOLUME,), takes_zero=True)


def rows_of_zeros(spec: Table, frame: Frame) -> Mask:
    """The rows whose readings the table's formulas take off the others."""
    if not any(formula.takes_zero for formula in spec.formulas):
        return np.zeros(len(frame), dtype=bool)
    return at_rest(frame[FLOW], frame[VOLUME], series_numbers(frame))


def at_rest(flow: Array, volume: Array, series: Array) -> Mask:
    """A timed flow is at rest only if nothing was collected. ``series`` is NaN in the rows that are excluded."""
    moving = np.sort(np.abs(flow[np.isfinite(flow + series)]))
    # The second largest, so that one slip of a decimal point does not bring the slowest rows to rest.
    least = _TRICKLE * moving[-2] if len(moving) > 1 else 0.0
    return np.where(np.isnan(volume), np.abs(flow) <= least, np.abs(volume) < _DROP)


def less_zero(values: Array, resting: Mask, series: Array, zero: float, *, stated: bool) -> Array:
    zeros = np.full(len(values), np.nan_to_num(zero))
    datums = np.flatnonzero(resting & np.isfinite(values + series))
    if datums.size and not stated:
        above = np.maximum(np.searchsorted(datums, np.arange(len(values)), side="right") - 1, 0)
        zeros = values[datums[above]]
        for number in set(series[datums].tolist()):
            zeros[series == number] = values[datums[series[datums] == number]].mean()
    return np.where(resting, np.nan, metering.net_reading(values, zeros))
