"""The pipe panel: a fitting, a valve that sets the flow through it, a flowmeter and a differential gauge."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence

from labkit.physics.constants import BAR, M3_PER_H
from labkit.readings.sheet import Sheet
from labkit.rigs.pump.bench import DELIVERY, FLOWMETER
from labkit.simulation.bench import Point, Positions, Steady, VirtualBench
from labkit.simulation.interface import Control, Gauge
from labkit.simulation.roots import last_positive
from labkit.simulation.seeded_random import SeededRandom

_SUPPLY_HEAD = 22.0
_SWEEPS = 4
_CONTROLS = (
    Control("sweep", "Sweep", "", 1, _SWEEPS, 1, 1),
    Control("delivery_valve", "Delivery valve", "%", 0, 100, 0.1, 70),
)
_GAUGE = Gauge("differential_pressure", "bar", -1, 1, 0.01)
# How nearly a student finds a target by watching the display flicker, in Pa.
_JUDGEMENT = 25.0


class FittingBench(VirtualBench):
    """``targets`` are the gauge's readings of a sweep, from the highest flow down. ``at_rest`` is a remark."""

    def __init__(
        self,
        seed: int,
        reading: Callable[[float], float],
        top_flow: float,
        targets: Sequence[float],
        rig: Mapping[str, str],
        at_rest: str,
        *,
        zero_row: bool,
    ) -> None:
        rng = SeededRandom(seed)
        self.reading, self._at_rest, self._zero_row = reading, at_rest, zero_row
        self._targets = [round(target / BAR, 9) for target in targets]
        self._top_flow = top_flow * (1 + abs(rng.offset("top_flow", 0.08)))
        super().__init__(rng, _CONTROLS, (_GAUGE, FLOWMETER), dict(rig))

    def steady(self, positions: Positions) -> Steady:
        flow = self._flow(positions["delivery_valve"])
        values = {_GAUGE.quantity: self.reading(flow) / BAR, "flow": flow / M3_PER_H}
        return Steady(values, "" if flow else self._at_rest)

    def full_test(self) -> dict[str, Sheet]:
        points = [point for sweep in range(1, _SWEEPS + 1) for point in self._sweep(sweep)]
        if self._zero_row:
            half_step = _GAUGE.resolution / 2
            zero = round(self.reading(0) / BAR / half_step) * half_step
            points.insert(0, Point({"delivery_valve": 0}, _written(zero) | {"flow": ("0.0", FLOWMETER.unit)}))
        return {"readings": self._sheet("readings", points, self.gauges)}

    def _keys(self, table: str, positions: Positions) -> dict[str, tuple[str, str]]:
        sweep = round(positions["sweep"])
        return {"series": (str(sweep), ""), "direction": ("falling" if sweep % 2 else "rising", "")}

    def _flow(self, opening: float) -> float:
        return math.sqrt(_SUPPLY_HEAD / (_SUPPLY_HEAD / self._top_flow**2 + DELIVERY.resistance(opening)))

    def _sweep(self, sweep: int) -> Iterator[Point]:
        """A target that the valve cannot reach, or only when nearly shut, is passed over."""
        for target in self._targets if sweep % 2 else reversed(self._targets):
            if 1.5 < self._opening(target * BAR) < 99.9:
                aim = target * BAR + _JUDGEMENT * self._rng.normal(f"target/{sweep}/{target}")
                yield Point({"sweep": sweep, "delivery_valve": self._opening(aim)}, _written(target))

    def _opening(self, reading: float) -> float:
        way = self.reading(self._top_flow) - self.reading(0)
        return last_positive(lambda opening: way * (reading - self.reading(self._flow(opening))), 0, 100)


def _written(reading: float) -> dict[str, tuple[str, str]]:
    return {_GAUGE.quantity: (f"{reading + 0.0:.3f}", _GAUGE.unit)}
