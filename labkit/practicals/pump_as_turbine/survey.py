"""The sweeps of speed under the target head: their curves, the best point and runaway."""

import math
from dataclasses import dataclass

import numpy as np

from labkit.analysis.frame import Frame, ReducedTest
from labkit.fitting.curves import Curve, Peak, fit, fit_up_to
from labkit.fitting.uncertainty import Estimate
from labkit.practicals.pump_as_turbine.tables import HELD, READINGS
from labkit.quantities.glossary import EFFICIENCY, SPEED
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.rigs.turbine.columns import NET_HEAD, SPEED_CORRECTED, TORQUE_CORRECTED
from labkit.text import say

# Runaway is extrapolated only from a sweep whose torque has fallen to this share of its greatest.
_NEARLY_FREE = 0.3
HELD_WITHIN = 0.03


@dataclass(frozen=True)
class Sweep:
    """One setting of the supply, under its median ``head``. The curves are against the corrected speed."""

    name: str
    frame: Frame
    head: float
    degree: int
    efficiency: Curve | None
    peak: Peak | None

    @classmethod
    def of(cls, name: str, frame: Frame, rig: Rig) -> "Sweep":
        used, degree = frame.used(SPEED_CORRECTED, EFFICIENCY), int(rig["efficiency_degree"])
        if not rig.stated("efficiency_degree"):
            degree = min(degree, max(len(used) // 2, 2))
        curve = fit_up_to(used[SPEED_CORRECTED], used[EFFICIENCY], degree)
        return cls(name, frame, median_head(frame), degree, curve, curve.peak() if curve else None)

    def curve(self, quantity: Quantity) -> Curve | None:
        used = self.frame.used()
        return fit_up_to(used[SPEED_CORRECTED], used[quantity], self.degree)

    def runaway(self) -> tuple[Estimate, Curve] | None:
        """Where the line through the three fastest readings comes to zero torque, and that line."""
        used = self.frame.used(SPEED_CORRECTED, TORQUE_CORRECTED)
        speed, torque = used[SPEED_CORRECTED], used[TORQUE_CORRECTED]
        last = np.argsort(speed)[-3:]
        line = fit(speed[last], torque[last], 1)
        if not line or torque[last[-1]] > _NEARLY_FREE * torque.max() or not (slope := line.slope(line.high)) < 0:
            return None
        free = line.high - float(line(line.high)) / slope
        # Three points leave one degree of freedom, so the readings' own scatter is the better guide.
        scatter = float(np.hypot(used.scatter(TORQUE_CORRECTED)[last[-1]] / slope, (free - line.high) / 10))
        # A machine that still gives torque at its fastest reading cannot run away at a lower speed.
        least = 0.98 * line.high if torque[last[-1]] > 0 else 0.0
        return (Estimate(free, scatter), line) if least < free < 1.25 * line.high else None


@dataclass(frozen=True)
class Survey:
    """``main`` is the sweep with a curve that is nearest to the target head. ``held`` are the series at one speed."""

    sweeps: list[Sweep]
    main: Sweep | None
    held: dict[str, Frame]

    @classmethod
    def of(cls, test: ReducedTest) -> "Survey":
        supplies = _named(test[READINGS.name], "Supply pump at {speed}", READINGS.title)
        sweeps, held = [], _named(test[HELD.name], "Held at {speed}", HELD.title)
        for name, frame in supplies.items():
            if speed := _held_speed(frame):
                title = say("Held at {speed}", speed=SPEED.format(speed))
                name = f"{title} ({name})" if title in held else title
                held[name] = frame
            sweeps.append(Sweep.of(name, frame, test.rig))
        curved = (sweep for sweep in sweeps if sweep.peak)
        main = min(curved, key=lambda sweep: abs(sweep.head - test.rig["target_head"]), default=None)
        return cls(sweeps, main, held)

    def runaway(self) -> tuple[Estimate, Curve] | None:
        found = filter(None, (sweep.runaway() for sweep in self.sweeps))
        return max(found, key=lambda pair: pair[0].value, default=None)


def _named(frame: Frame, template: str, unnamed: str) -> dict[str, Frame]:
    """A table's series. One that is wholly excluded keeps its place, so that its rows are still drawn."""
    return {
        say(template, speed=SPEED.format(speed, 6)) if isinstance(speed, float) else say(unnamed): rows
        for (speed,), rows in frame.series().items()
    }


def _held_speed(frame: Frame) -> float:
    """The speed of a series that stands among the sweeps but varies only its head; zero for a true sweep."""
    used = frame.used(SPEED, NET_HEAD)
    if len(used) < 3 or np.ptp(used[NET_HEAD]) < 0.1 * used[NET_HEAD].max():
        return 0.0
    speed = float(np.median(used[SPEED]))
    return speed if np.abs(used[SPEED] - speed).max() < HELD_WITHIN * speed else 0.0


def median_head(frame: Frame) -> float:
    heads = frame.used(NET_HEAD)[NET_HEAD]
    return float(np.median(heads[heads > 0])) if (heads > 0).any() else math.nan


def with_target_head(test: ReducedTest) -> Rig:
    """The median head of the sweep with the highest supply, to two figures; without a sweep, of the other test."""
    for spec in (READINGS, HELD):
        if heads := [head for head in map(median_head, test[spec.name].series().values()) if head > 0]:
            # The slight lift keeps a median such as 24.5 m off the edge between two roundings.
            rounded = float(f"{max(heads) * (1 + 1e-5):.2g}")
            return test.rig.following("target_head", rounded, say("median of the highest series"))
    return test.rig
