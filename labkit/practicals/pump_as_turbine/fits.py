"""The sweeps of speed under the target head: their curves, the best point and runaway."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from labkit.authoring import Curve, Estimate, Frame, Quantity, ReducedTest, Rig, Table, fit, glossary as g, say
from labkit.fitting.curves import Peak, fit_up_to
from labkit.practicals.pump_as_turbine.tables import HELD, READINGS
from labkit.rigs.turbine.columns import NET_HEAD, SPEED_CORRECTED, TORQUE_CORRECTED
from labkit.rigs.twin_pump.fits import key_and_name, positive_median
from labkit.text import N_, as_data

# Runaway is extrapolated only from a sweep whose torque has fallen to this share of its greatest.
_NEARLY_FREE = 0.3
HELD_WITHIN = 0.03
_HELD_AT = N_("Held at {speed}")


@dataclass(frozen=True)
class Series:
    """``key`` names its fits in the JSON, and ``name`` is for the reader."""

    key: str
    name: str
    frame: Frame


@dataclass(frozen=True)
class Sweep(Series):
    """One setting of the supply, under its median ``head``. The curves are against the corrected speed."""

    head: float
    degree: int
    efficiency: Curve | None
    peak: Peak | None

    @classmethod
    def of(cls, series: Series, rig: Rig) -> "Sweep":
        used, degree = series.frame.used(SPEED_CORRECTED, g.EFFICIENCY), int(rig["efficiency_degree"])
        if not rig.stated("efficiency_degree"):
            degree = min(degree, max(len(used) // 2, 2))
        curve = fit_up_to(used[SPEED_CORRECTED], used[g.EFFICIENCY], degree)
        head = positive_median(series.frame, NET_HEAD)
        return cls(series.key, series.name, series.frame, head, degree, curve, curve.peak() if curve else None)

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
class Sweeps:
    """``at_supply`` has a sweep for each setting of the supply, and ``held`` has the series at one speed, by key.

    ``main`` is the sweep with a curve that is nearest to the target head.
    """

    at_supply: list[Sweep]
    main: Sweep | None
    held: dict[str, Series]

    @classmethod
    def of(cls, test: ReducedTest) -> "Sweeps":
        sweeps, held = [], {series.key: series for series in _series(test, HELD, _HELD_AT)}
        for series in _series(test, READINGS, N_("Supply pump at {speed}")):
            if speed := _held_speed(series.frame):
                key, name = key_and_name(_HELD_AT, speed=g.SPEED.format(speed))
                if key in held:
                    key, name = f"{key} ({series.key})", f"{name} ({series.name})"
                series = held[key] = Series(key, name, series.frame)
            sweeps.append(Sweep.of(series, test.rig))
        curved = (sweep for sweep in sweeps if sweep.peak)
        main = min(curved, key=lambda sweep: abs(sweep.head - test.rig["target_head"]), default=None)
        return cls(sweeps, main, held)

    def runaway(self) -> tuple[Estimate, Curve] | None:
        found = filter(None, (sweep.runaway() for sweep in self.at_supply))
        return max(found, key=lambda pair: pair[0].value, default=None)


def _series(test: ReducedTest, table: Table, template: str) -> Iterator[Series]:
    """A table's series. One that is wholly excluded keeps its place, so that its rows are still drawn."""
    for (speed,), rows in test[table.name].series().items():
        if isinstance(speed, float):
            yield Series(*key_and_name(template, speed=g.SPEED.format(speed, 6)), rows)
        else:
            yield Series(as_data(table.title), table.title, rows)


def _held_speed(frame: Frame) -> float:
    """The speed of a series that stands among the sweeps but varies only its head; zero for a true sweep."""
    used = frame.used(g.SPEED, NET_HEAD)
    if len(used) < 3 or np.ptp(used[NET_HEAD]) < 0.1 * used[NET_HEAD].max():
        return 0.0
    speed = float(np.median(used[g.SPEED]))
    return speed if np.abs(used[g.SPEED] - speed).max() < HELD_WITHIN * speed else 0.0


def with_target_head(test: ReducedTest) -> Rig:
    """The median head of the sweep with the highest supply, to two figures; without a sweep, of the other test."""
    for spec in (READINGS, HELD):
        medians = (positive_median(rows, NET_HEAD) for rows in test[spec.name].series().values())
        if heads := [head for head in medians if head > 0]:
            # The slight lift keeps a median such as 24.5 m off the edge between two roundings.
            rounded = float(f"{max(heads) * (1 + 1e-5):.2g}")
            return test.rig.following("target_head", rounded, say("median of the highest series"))
    return test.rig
