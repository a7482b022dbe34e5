"""What all benches share: controls, and instruments that lag, scatter and round."""

import copy
import math
import threading
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Real

from labkit.errors import Refusal
from labkit.quantities import units
from labkit.readings.sheet import Column, Row, Sheet
from labkit.simulation.interface import Control, Gauge
from labkit.simulation.seeded_random import SeededRandom
from labkit.text import nearest, quoted, say

Positions = Mapping[str, float]

TIME_CONSTANT = 0.35
# A careful student watches a display for a moment, and writes down the mean of this many glances.
GLANCES = 4


@dataclass(frozen=True)
class Steady:
    """What perfect gauges would settle at, each in its own unit, and what the student would notice."""

    values: dict[str, float]
    remark: str = ""


@dataclass(frozen=True)
class Point:
    """A row of a full test. ``written`` is the text and unit of any cell that is not read off the bench."""

    positions: Positions
    written: Mapping[str, tuple[str, str]] | None = None


class VirtualBench(ABC):
    """A subclass gives the steady state at any position of the controls, and the plan of a full test.

    Every instrument is a first-order lag, with normal noise whose standard deviation is one step of its display.
    """

    def __init__(
        self, rng: SeededRandom, controls: tuple[Control, ...], gauges: tuple[Gauge, ...], settings: dict[str, str]
    ) -> None:
        self.controls, self.gauges, self.settings = controls, gauges, settings
        self._rng, self._exact = rng, False
        self._controls = {control.name: control for control in controls}
        self._lock = threading.Lock()
        self._positions = {control.name: float(control.start) for control in controls}
        self._target = self.steady(self._positions)
        self._needles = self._target.values
        self._time: float | None = None

    @abstractmethod
    def steady(self, positions: Positions) -> Steady: ...

    @abstractmethod
    def full_test(self) -> dict[str, Sheet]: ...

    def exact_test(self) -> dict[str, Sheet]:
        """The full test as perfect gauges would give it."""
        twin = copy.copy(self)
        twin._exact = True
        return twin.full_test()

    def _keys(self, table: str, positions: Positions) -> dict[str, tuple[str, str]]:
        return {}

    def turn(self, control: str, value: float) -> None:
        """A value between two steps goes to the nearer one."""
        own = self._control(control)
        slack = own.step * 1e-6
        if not isinstance(value, Real | float) or not own.low - slack <= value <= own.high + slack:
            raise Refusal(
                "{label} goes from {low:g} to {high}, so it cannot be set to {value}.",
                label=own.label,
                low=own.low,
                high=units.with_unit(f"{own.high:g}", own.unit),
                value=quoted(value),
            )
        with self._lock:
            self._positions = self._positions | {control: on_step(own, float(value))}
            self._target = self.steady(self._positions)

    def position(self, control: str) -> float:
        return self._positions[self._control(control).name]

    def read(self, time: float) -> dict[str, float]:
        with self._lock:
            left = 0.0 if self._time is None else math.exp(-max(time - self._time, 0.0) / TIME_CONSTANT)
            needles = {name: aim + (self._needles[name] - aim) * left for name, aim in self._target.values.items()}
            self._needles, self._time = needles, time
        return {gauge.quantity: self._shown(gauge, needles, f"{time:.6f}", 1) for gauge in self.gauges}

    @property
    def needles(self) -> Mapping[str, float]:
        """Where the gauges stood when last read, without their noise and rounding."""
        return self._needles

    def series(self, table: str) -> dict[str, tuple[str, str]]:
        return self._keys(table, self._positions)

    def remark(self) -> str:
        return self._target.remark

    def _sheet(self, table: str, points: Iterable[Point], gauges: Iterable[Gauge]) -> Sheet:
        """A table taken at these points, leaving the bench's own controls where they are."""
        rows, gauges = [], tuple(gauges)
        for index, point in enumerate(points):
            positions = {
                name: on_step(own, point.positions.get(name, own.start)) for name, own in self._controls.items()
            }
            values, written = self.steady(positions).values, dict(point.written or {})
            read = {
                g.quantity: (as_text(self._shown(g, values, f"{table}/{index}", GLANCES), self._step(g)), g.unit)
                for g in gauges
            }
            rows.append(self._keys(table, positions) | read | written)
        names = sorted(rows[0], key=lambda name: any(name == gauge.quantity for gauge in gauges))
        return Sheet(
            tuple(Column(name, rows[0][name][1]) for name in names),
            tuple(Row(tuple(row[name][0] for name in names)) for row in rows),
            say("virtual bench, seed {seed}", seed=self._rng.seed),
            simulated=True,
        )

    def _shown(self, gauge: Gauge, values: Mapping[str, float], moment: str, glances: int) -> float:
        noise = 0.0 if self._exact else self._rng.normal(f"{gauge.quantity}/{moment}") / math.sqrt(glances)
        value = round(values[gauge.quantity] / self._step(gauge) + noise) * self._step(gauge)
        return round(float(min(max(value, gauge.low), gauge.high)), 9)

    def _step(self, gauge: Gauge) -> float:
        return gauge.resolution / 1000 if self._exact else gauge.resolution

    def _control(self, name: str) -> Control:
        if name not in self._controls:
            near = nearest(str(name), self._controls)
            raise Refusal("The bench has no control {name}. Did you mean {near}?", name=quoted(name), near=near)
        return self._controls[name]


def on_step(control: Control, value: float) -> float:
    """The control's nearest position."""
    steps = round((min(max(value, control.low), control.high) - control.low) / control.step)
    return round(float(control.low + steps * control.step), 9)


def as_text(value: float, resolution: float) -> str:
    """With as many decimals as the display has."""
    decimals = len(f"{resolution:.12f}".rstrip("0").partition(".")[2])
    return f"{value:.{decimals}f}"
