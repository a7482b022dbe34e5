"""Repeated readings average into points, and the curves through those points at the rated speed."""

import math
from dataclasses import dataclass

import numpy as np

from labkit.arrays import Array, Indices
from labkit.authoring import Frame, Quantity, Rig, say
from labkit.fitting.interpolant import Interpolant, through
from labkit.practicals.acceptance_test.tables import RATED_FLOW, RATED_HEAD, RATED_POWER
from labkit.quantities.glossary import EFFICIENCY, FLOW, HEAD, POINT, SHAFT_POWER, SPEED
from labkit.quantities.quantity import number

COUNT = number("readings", "Readings")
AS_TESTED = (SPEED, FLOW, HEAD, SHAFT_POWER, EFFICIENCY)
AS_RATED = (RATED_FLOW, RATED_HEAD, RATED_POWER, EFFICIENCY)
LEAST_POINTS = 5
# A row without a name repeats the point above it if their flows differ by less than this share.
SAME_FLOW = 0.02
# Points whose flows differ by less than this share are probably one.
TWINS = 0.01
# Below this share of the largest flow the valve is shut, and a percentage of the reading means nothing.
SHUT = 0.005


@dataclass(frozen=True, eq=False)
class Points:
    """``means`` has a row for each point, and ``places`` gives the point of each of the ``rows``."""

    rows: Frame
    places: Indices
    means: Frame

    def __len__(self) -> int:
        return len(self.means)

    @property
    def names(self) -> list[str]:
        return self.means.texts[POINT.name]

    def readings_of(self, point: int) -> Frame:
        return self.rows.where(self.places == point)

    def is_shut(self, point: int) -> bool:
        return bool(abs(self.means[FLOW][point]) <= SHUT * self.means[FLOW].max())

    def curve(self, quantity: Quantity, rig: Rig) -> Interpolant | None:
        means = self.means
        return through(means[RATED_FLOW], means[quantity], means.scatter(quantity), rig.choice("interpolation"))


def distinct(flows: Array) -> int:
    """How many different points these are. Repeats that were given different names count once."""
    count, last = 0, -math.inf
    for flow in sorted(flows.tolist()):
        if flow - last > TWINS * abs(flow):
            count, last = count + 1, flow
    return count


def average(frame: Frame) -> Points:
    """A mean is as uncertain as its readings' own scatter says, and never surer than their last digit allows."""
    rows = frame.used(RATED_FLOW, RATED_HEAD)
    places, names = _places(rows)
    size = len(names)
    means = Frame("points", np.ones(size, dtype=bool), texts={POINT.name: names})
    means.columns[COUNT] = np.bincount(places, minlength=size).astype(float)
    for quantity in dict.fromkeys((*AS_TESTED, *AS_RATED)):
        known = np.isfinite(rows[quantity])
        values, own = rows[quantity][known], places[known]
        count = np.bincount(own, minlength=size)
        mean = means.columns[quantity] = np.bincount(own, values, size) / count
        seen = np.bincount(own, (values - mean[own]) ** 2, size) / np.maximum(count - 1, 1)
        read = np.bincount(own, rows.scatter(quantity)[known] ** 2, size) / count
        means.scatters[quantity] = np.nan_to_num(np.sqrt(np.maximum(seen, read) / count))
    return Points(rows, places, means)


def _places(rows: Frame) -> tuple[Indices, list[str]]:
    labels, flows = rows.texts.get(POINT.name), rows[FLOW].tolist()
    shut = SHUT * max(flows, default=0.0)
    # A point is known by its name, or else by its first row.
    known: dict[str | int, int] = {}
    places: list[int] = []
    first = np.nan
    for row, flow in zip(rows.rows.tolist(), flows, strict=True):
        name = labels[row] if labels else ""
        if not name and abs(flow - first) <= max(SAME_FLOW * abs(first), shut):
            places.append(places[-1])
            continue
        places.append(known.setdefault(name or row, len(known)))
        first = flow
    names = [key if isinstance(key, str) else say("Row {row}", row=key + 1) for key in known]
    return np.array(places, dtype=np.intp), names
