"""The curve of a pair, built from the curves of its two pumps."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from labkit.arrays import Array, Mask, Values
from labkit.authoring import Curve, Rig
from labkit.fitting.uncertainty import coverage_factor
from labkit.physics import systems
from labkit.rigs.twin_pump import twin_rig

_STEPS = np.linspace(0, 1, 161)


@dataclass(frozen=True)
class Characteristic:
    """A pump's fits, moved to ``ratio`` times the speed of their test. The head falls from its shut-off value."""

    letter: str
    head_fit: Curve
    power_fit: Curve | None
    backflow_ratio: float
    ratio: float = 1.0

    @property
    def terms(self) -> tuple[float, float, float]:
        """c, b and a of H = c + bQ + aQ²."""
        found = dict(zip(self.head_fit.powers, self.head_fit.coefficients.tolist(), strict=True))
        return found[0] * self.ratio**2, found.get(1, 0.0) * self.ratio, found[2]

    @property
    def shut_off(self) -> float:
        return self.terms[0]

    @property
    def run_out(self) -> float:
        """The flow at which the head reaches zero."""
        return float(self.flow(0.0, checked=True))

    @property
    def backflow(self) -> float:
        return self.backflow_ratio * self.shut_off / self.run_out**2

    def head(self, flow: Values) -> Array:
        c, b, a = self.terms
        return np.asarray(systems.curve_head(flow, c, a, slope=b, backflow=self.backflow))

    def flow(self, head: Values, *, checked: bool) -> Array:
        c, b, a = self.terms
        return np.asarray(systems.curve_flow(head, c, a, slope=b, backflow=math.inf if checked else self.backflow))

    def power(self, flow: Array) -> Array:
        """A pump that is driven backwards is taken to draw its shut-off power."""
        return self.power_fit(np.maximum(flow, 0) / self.ratio) * self.ratio**3 if self.power_fit else flow * np.nan

    def tested(self, flow: Array) -> Mask:
        """Whether each flow lies within the pump's own test. A meter's noise is forgiven at both ends."""
        slack = 0.02 * self.head_fit.high
        return np.asarray(
            (flow / self.ratio >= self.head_fit.low - slack) & (flow / self.ratio <= self.head_fit.high + slack)
        )

    def operating_flow(self, rig: Rig) -> float:
        """The flow that it gives alone in the system. The system's loss is a further fall of the pump's curve."""
        c, b, a = self.terms
        flow = float(systems.curve_flow(rig["static_head"], c, a - twin_rig.resistance(rig), slope=b))
        return flow if flow > 0 else math.nan

    def moved(self, share: float) -> Iterator["Characteristic"]:
        """The pump with each independent error of its fits made in turn, at this share of its standard size."""
        for name, curve in (("head_fit", self.head_fit), ("power_fit", self.power_fit)):
            if curve:
                variances, axes = np.linalg.eigh(curve.covariance)
                for step in (axes * np.sqrt(np.maximum(variances, 0))).T:
                    other = replace(curve, scaled=curve.scaled + share * step)
                    yield replace(self, head_fit=other) if name == "head_fit" else replace(self, power_fit=other)


@dataclass(frozen=True)
class Pair:
    """The pair's curve from shut-off to zero head, as close points in order of flow.

    The ``weak`` pump hinders beyond the ``limit`` flow in series, and before it in parallel, where it is the knee.
    """

    strong: Characteristic
    weak: Characteristic
    limit: float
    flows: Array
    heads: Array
    strong_flows: Array
    weak_flows: Array

    @classmethod
    def in_series(cls, one: Characteristic, other: Characteristic) -> "Pair":
        weak, strong = sorted((other, one), key=lambda pump: pump.run_out)
        c, b, a = np.add(one.terms, other.terms)
        flows = systems.curve_flow(0.0, c, a, slope=b) * _STEPS
        return cls(strong, weak, weak.run_out, flows, one.head(flows) + other.head(flows), flows, flows)

    @classmethod
    def in_parallel(cls, one: Characteristic, other: Characteristic, *, checked: bool) -> "Pair":
        weak, strong = sorted((other, one), key=lambda pump: pump.shut_off)
        knee = float(strong.flow(weak.shut_off, checked=True))
        # The points crowd towards the knee from both sides, where the weak pump's flow changes fastest.
        heads = np.r_[strong.head(knee * np.sin(_STEPS[:-1] * math.pi / 2)), weak.head(weak.run_out * _STEPS)]
        own = strong.flow(heads, checked=True), weak.flow(heads, checked=checked)
        total = own[0] + own[1]
        flows = np.unique(np.r_[0.0, total[total > 0]])
        return cls(strong, weak, knee, flows, *(np.interp(flows, total, values) for values in (heads, *own)))

    @property
    def shares(self) -> tuple[tuple[Characteristic, Array], ...]:
        """Each pump, with its own flow at every point."""
        return (self.strong, self.strong_flows), (self.weak, self.weak_flows)

    @property
    def tested(self) -> Mask:
        return self.strong.tested(self.strong_flows) & self.weak.tested(self.weak_flows)

    @property
    def matched(self) -> bool:
        """Whether the shut-off heads agree within the 95 % half-width that scatter gives their difference."""
        pumps = (self.strong, self.weak)
        scatter = math.hypot(*(pump.head_fit.at(0.0).scatter * pump.ratio**2 for pump in pumps))
        margin = coverage_factor(sum(pump.head_fit.freedom for pump in pumps)) * scatter
        return abs(self.strong.shut_off - self.weak.shut_off) <= margin

    def efficiencies(self, weight: float) -> Array:
        powers = self.strong.power(self.strong_flows) + self.weak.power(self.weak_flows)
        return weight * self.flows * self.heads / np.where(powers > 0, powers, np.nan)

    def head(self, flow: Values) -> Array:
        return np.asarray(np.interp(flow, self.flows, self.heads, right=np.nan))

    def best(self, weight: float) -> tuple[float, float]:
        """The flow and the value of the highest efficiency, from a parabola through the three highest points."""
        values = self.efficiencies(weight)
        if not np.isfinite(values).all():
            return math.nan, math.nan
        top = min(max(int(np.argmax(values)), 1), len(values) - 2)
        flow, near = self.flows[top], slice(top - 1, top + 2)
        curvature, slope, _ = np.polyfit(self.flows[near] - flow, values[near] - values[top], 2)
        return float(flow - slope / (2 * curvature) if curvature < 0 else flow), float(values[top])

    def operating_flow(self, rig: Rig) -> float:
        """Where the curve meets the system's."""
        return float(np.interp(0.0, twin_rig.system_head(self.flows, rig) - self.heads, self.flows, np.nan, np.nan))
