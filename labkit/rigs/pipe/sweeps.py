"""Repeated sweeps: the rows taken at each target, their mean and their spread."""

import math
from dataclasses import dataclass

import numpy as np

from labkit.analysis.formulas import follow
from labkit.analysis.frame import Frame, ReducedTest
from labkit.arrays import Array, Indices
from labkit.fitting.uncertainty import Estimate
from labkit.quantities.glossary import FLOW, FRICTION_FACTOR, LOSS_COEFFICIENT, POINT, PRESSURE_DROP, REYNOLDS
from labkit.quantities.quantity import Quantity, number
from labkit.quantities.rig import Rig
from labkit.rigs.pipe.reduction import DIRECTION, Fitting
from labkit.rigs.trends import correlation

TITLES = {"points": "Means of the sweeps"}
COUNT = number("readings", "Readings")
SPREAD = FLOW.called("flow_spread", "Spread of the flows")
FALLING_FLOW = FLOW.called("falling_flow", "Flow, falling")
RISING_FLOW = FLOW.called("rising_flow", "Flow, rising")
TOP_COEFFICIENT = LOSS_COEFFICIENT.called("top_loss_coefficient", "K at the top flow")
TOP_REYNOLDS = REYNOLDS.called("top_reynolds", "Reynolds number at the top flow")
LARGEST_SPREAD = FLOW.called("largest_spread", "Largest spread of the flows at one target")
HYSTERESIS = FLOW.called("hysteresis", "Falling less rising flow, on average")
RESULTS = (TOP_COEFFICIENT, TOP_REYNOLDS, LARGEST_SPREAD, HYSTERESIS)

FALLING, UNSTATED, RISING = -1, 0, 1
_FALLING_WORDS = ("dec", "fall", "down", "clos", "desc", "baj", "dism", "cerr", "cier", "-", "↓")
_RISING_WORDS = ("inc", "ris", "up", "open", "asc", "sub", "crec", "aum", "abr", "aper", "+", "↑")
# Under half the gap between targets, and no round fraction of it, so that no reading lies on the limit.
_SAME_TARGET = 0.4321
# A share of the top flow. Where the reading hardly changes with the flow, close readings may be different points.
_LIKE_FLOWS = 0.05
_NUDGE = 1e-4


@dataclass(frozen=True)
class Sweeps:
    """``points`` has a row for each target of the gauge, from the greatest drop down, reduced from the mean flow.

    Only it and ``has_wrong_sign`` are public. ``members`` holds the places in ``rows`` of each point's readings,
    ``matched`` each row's flow as it would be at its point's mean reading, and ``lift`` the pressure that the
    difference in height adds to each drop. ``step`` is that of the reading, or 0 if it was brought to targets.
    """

    rows: Frame
    members: list[Indices]
    points: Frame
    matched: Array
    lift: float = 0.0
    step: float = 0.0

    @property
    def blur(self) -> Array:
        """The change in each point's flow that one step of its reading would hide. A floating disc hides most."""
        if not self.step or len(self.points) < 2:
            return np.zeros(len(self.points))
        between = np.abs(np.diff(self.points[FLOW]) / np.diff(self.points[PRESSURE_DROP]))
        return np.asarray(self.step * np.maximum(np.r_[between, 0], np.r_[0, between]))

    @property
    def has_wrong_sign(self) -> bool:
        """Whether the readings show the pressure rising through the fitting. A finding then says so.

        A drop that grows with the flow has the right sign, however far a zero or a height has shifted it.
        """
        trend, drops = correlation(self.rows, FLOW, PRESSURE_DROP), self.rows[PRESSURE_DROP] + self.lift
        return trend < -0.8 or bool(trend < 0.8 and len(drops) and np.mean(drops < 0) > 0.7)


def results(sweeps: Sweeps) -> dict[Quantity, Estimate | float]:
    points, found = sweeps.points, dict[Quantity, Estimate | float]()
    if len(points):
        top = int(np.argmax(points[FLOW]))
        found[TOP_COEFFICIENT] = points.estimate(LOSS_COEFFICIENT, top)
        found[TOP_REYNOLDS] = points.estimate(REYNOLDS, top)
    if points.has(SPREAD):
        found[LARGEST_SPREAD] = Estimate(float(np.nanmax(points[SPREAD])), math.nan)
    return found | {HYSTERESIS: hysteresis(points)}


def allowed_spread(points: Frame) -> float:
    """How far sound flows at one target may lie apart: 3 % of the top flow."""
    return 0.03 * float(points[FLOW].max(initial=0))


def repeated_rows(sweeps: Sweeps) -> set[tuple[str, int]]:
    """The rows whose flow another reading at the same target repeats."""
    flows, rows, allowed = sweeps.matched, sweeps.rows.rows, allowed_spread(sweeps.points)
    repeated = (own[(np.abs(flows[own, None] - flows[own]) <= allowed).sum(axis=1) > 1] for own in sweeps.members)
    return {(sweeps.rows.name, int(row) + 1) for own in repeated for row in rows[own]}


def hysteresis(points: Frame) -> Estimate:
    both = points.used(FALLING_FLOW, RISING_FLOW)
    apart = both[FALLING_FLOW] - both[RISING_FLOW]
    if len(apart) < 2:
        return Estimate(math.nan)
    return Estimate(float(apart.mean()), float(apart.std(ddof=1)) / math.sqrt(len(apart)), len(apart) - 1)


def directions(frame: Frame) -> Indices:
    """Whether each row was reached with the flow falling or rising, in English or Spanish words."""
    cells = frame.texts.get(DIRECTION.name)
    words = [cells[row].lower() if cells else "" for row in frame.rows]
    words = ["" if "stream" in word else word for word in words]  # Upstream is a place, and no way of sweeping.
    return np.array([word.startswith(_RISING_WORDS) - word.startswith(_FALLING_WORDS) for word in words], dtype=int)


def average(test: ReducedTest, fitting: Fitting) -> Sweeps:
    """Average the flows at each target, and reduce the means as single readings are reduced."""
    rows = test["readings"].used(LOSS_COEFFICIENT)
    members = _by_target(fitting.sign * rows[fitting.reading], rows)
    averaged = (fitting.reading, FLOW, *([FRICTION_FACTOR] if FRICTION_FACTOR in rows.units else []))
    means = {quantity: _means(rows[quantity], members) for quantity in averaged}
    flows, ways = _matched(rows[FLOW], rows[PRESSURE_DROP], members), directions(rows)
    spreads = {
        COUNT: np.array([len(own) for own in members], dtype=float),
        SPREAD: np.array([np.ptp(flows[own]) if len(own) > 1 else math.nan for own in members]),
        FALLING_FLOW: _means(flows, [own[ways[own] == FALLING] for own in members]),
        RISING_FLOW: _means(flows, [own[ways[own] == RISING] for own in members]),
    }
    points = _reduced(means, fitting, test.rig)
    points.texts[POINT.name] = [str(place) for place in range(1, len(members) + 1)]
    points.labels = (POINT,)
    for quantity in (fitting.reading, FLOW):
        scatter = _scatter_of_means(rows, quantity, members)
        moved = _reduced(means | {quantity: means[quantity] + _NUDGE * scatter}, fitting, test.rig)
        for column, values in points.columns.items():
            points.scatters[column] = np.hypot(points.scatter(column), (moved[column] - values) / _NUDGE)
    points.columns = means | spreads | points.columns
    # A spread is itself a measure of scatter, and gets no uncertainty of its own.
    points.scatters[SPREAD] = np.full(len(members), np.nan)
    lift = test.rig["density"] * test.rig["gravity"] * fitting.height(test.rig)
    return Sweeps(rows, members, points, flows, lift, _step(rows, fitting.reading, members))


def _step(rows: Frame, reading: Quantity, members: list[Indices]) -> float:
    """A gauge that is brought to the same targets in each sweep is far sharper than its step."""
    on_target = sum(len(own) > 1 and not np.ptp(rows[reading][own]) for own in members)
    return 0.0 if 4 * on_target >= 3 * len(members) else math.sqrt(12) * float(np.median(rows.scatter(reading)))


def _matched(flows: Array, drops: Array, members: list[Indices]) -> Array:
    """Flows that were set by eye differ because their drops do, and that part is no scatter. Q² follows the drop."""
    matched = flows.copy()
    for own in (own for own in members if np.ptp(drops[own]) > 0):
        shift = (drops[own].mean() - drops[own]) * np.ptp(flows**2) / np.ptp(drops)
        matched[own] = np.sqrt(np.maximum(flows[own] ** 2 + shift, 0))
    return matched


def _by_target(drops: Array, rows: Frame) -> list[Indices]:
    """Equal readings share a target, and so do close ones at like flows from different sweeps, as a stream's are."""
    keys, values, flows = rows.keys(), drops.tolist(), rows[FLOW]
    near = _LIKE_FLOWS * flows.max(initial=0)
    own_drops: dict[object, set[float]] = {}
    for key, drop in zip(keys, values, strict=True):
        own_drops.setdefault(key, set()).add(drop)
    gaps = sorted(gap for own in own_drops.values() for gap in np.diff(sorted(own)))
    within = _SAME_TARGET * gaps[len(gaps) // 4] if gaps else 0.0
    groups: list[list[int]] = []
    for place in np.argsort(-drops, kind="stable").tolist():
        last = groups[-1] if groups else []
        if last and (
            values[place] == values[last[-1]]
            or (
                values[last[0]] - values[place] < within
                and abs(flows[last[0]] - flows[place]) < near
                and all(keys[other] != keys[place] for other in last)
            )
        ):
            last.append(place)
        else:
            groups.append([place])
    return [np.array(group) for group in groups]


def _means(values: Array, members: list[Indices]) -> Array:
    return np.array([values[own].sum() / len(own) if len(own) else math.nan for own in members], dtype=float)


def _scatter_of_means(rows: Frame, quantity: Quantity, members: list[Indices]) -> Array:
    """The standard error of each mean, but no less than one reading's: repeats cannot refine a display."""
    values, each = rows[quantity], _means(rows.scatter(quantity), members)
    offsets = (values[own] - mean for own, mean in zip(members, _means(values, members), strict=True))
    return np.maximum(each, [math.sqrt(off @ off / (len(off) * max(len(off) - 1, 1))) for off in offsets])


def _reduced(means: dict[Quantity, Array], fitting: Fitting, rig: Rig) -> Frame:
    frame = Frame("points", np.ones(len(means[FLOW]), dtype=bool), dict(means))
    follow(fitting.formulas(), frame, rig)
    return frame
