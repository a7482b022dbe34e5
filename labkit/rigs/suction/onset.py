"""Where a pump has lost a given share of its head to cavitation, found between two readings."""

import math
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from labkit.analysis.frame import Frame
from labkit.arrays import Array, Mask, Values
from labkit.fitting.curves import Curve
from labkit.fitting.uncertainty import Estimate
from labkit.quantities.glossary import FLOW, HEAD
from labkit.quantities.quantity import Quantity

NPSH_AVAILABLE = Quantity("npsh_available", "NPSH available", "m", "NPSHa", dimension="head")


@dataclass(frozen=True, eq=False)
class Polyline:
    """Heads at rising flows, joined by straight lines between ``low`` and ``high``."""

    flows: Array
    heads: Array
    low: float
    high: float

    def __call__(self, flow: Values) -> Array:
        return np.asarray(np.interp(flow, self.flows, self.heads))


Baseline: TypeAlias = Curve | Polyline


@dataclass(frozen=True)
class Onset:
    """The limit head lies ``share`` of the way from row ``a``, above it, to row ``b``, below it."""

    rows: Frame
    a: int
    b: int
    share: float
    head: float

    def between(self, quantity: Quantity) -> Estimate:
        """A column's value at the limit. The true value may lie anywhere between the two rows."""
        first, second = self.rows.estimate(quantity, self.a), self.rows.estimate(quantity, self.b)
        step = second.value - first.value
        read = math.hypot((1 - self.share) * first.scatter, self.share * second.scatter)
        return Estimate(first.value + self.share * step, math.hypot(read, step / math.sqrt(12)))


def at_fixed_valve(run: Frame, baseline: Baseline, head_ratio: float, *, drooping: bool = False) -> Onset | None:
    """b is the first point below ``head_ratio`` times the baseline, and the limit is taken at b's own flow.

    Points are ordered by falling head, which is the order in which the delivery valve was opened. On a ``drooping``
    curve the head first rises with the flow, so they are ordered by the loop's falling resistance, H/Q².
    """
    rows = run.used(FLOW, HEAD)
    rows = rows.where((rows[FLOW] >= baseline.low) & (rows[FLOW] <= baseline.high))
    falling = rows[HEAD] / np.maximum(rows[FLOW], 1e-12) ** 2 if drooping else rows[HEAD]
    rows = rows.where(np.argsort(-falling, kind="stable"))
    limits = head_ratio * baseline(rows[FLOW])
    b = _first_below(rows[HEAD] < limits)
    return None if b is None else _onset(rows, b, float(limits[b]))


def at_constant_flow(run: Frame, head_ratio: float) -> Onset | None:
    """The head at the highest NPSH is the reference, so the early sag from released air is not the onset."""
    rows = run.used(NPSH_AVAILABLE, HEAD)
    rows = rows.where(np.lexsort((-rows[HEAD], -rows[NPSH_AVAILABLE].round(6))))
    limit = head_ratio * float(rows[HEAD][0]) if len(rows) else math.nan
    b = _first_below(rows[HEAD] < limit)
    return None if b is None else _onset(rows, b, limit)


def _first_below(below: Mask) -> int | None:
    """The first point from which all stay below the limit, if one above it comes before."""
    above = np.flatnonzero(~below)
    return int(above[-1]) + 1 if above.size and above[-1] + 1 < len(below) else None


def _onset(rows: Frame, b: int, limit: float) -> Onset:
    upper, lower = float(rows[HEAD][b - 1]), float(rows[HEAD][b])
    share = (upper - limit) / (upper - lower) if upper > lower else 1.0
    return Onset(rows, b - 1, b, min(max(share, 0.0), 1.0), limit)
