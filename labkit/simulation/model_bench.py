"""A virtual bench made from one function, for a rig whose readings follow from its controls alone."""

import math
from collections.abc import Callable, Mapping, Sequence

from labkit.errors import Refusal
from labkit.quantities import accuracy, units
from labkit.quantities.glossary import TIME, VOLUME
from labkit.quantities.quantity import Quantity
from labkit.readings.sheet import Sheet
from labkit.simulation import sharing
from labkit.simulation.bench import Point, Positions, Steady, VirtualBench
from labkit.simulation.interface import Control, Gauge
from labkit.simulation.seeded_random import SeededRandom

Model = Callable[[Positions], Mapping[Quantity, float | str]]


def timed_volume(flow: float) -> dict[Quantity, float]:
    """For a model: a round volume that this flow takes 20 to 50 s to fill, with that time. At rest it is none in 60 s.

    Give the time a gauge, and the volume none.
    """
    volume = sharing.round_up(20 * flow) if flow > 0 else 0.0
    return {VOLUME: volume, TIME: volume / flow if volume else 60.0}


class ModelBench(VirtualBench):
    """``model`` turns the controls' positions, by name, into the true readings in SI.

    A reading with a gauge gets its lag, noise and rounding; any other, such as a series' name, is written as it is,
    and NaN leaves its cell empty.
    ``plan`` has the positions for each row of a full test, and ``rig`` the bench's constants as in a rig file.
    """

    def __init__(
        self,
        seed: int,
        controls: Sequence[Control],
        gauges: Sequence[Gauge],
        model: Model,
        plan: Sequence[Positions],
        rig: Mapping[str, str] | None = None,
    ) -> None:
        self._model, self._plan = model, plan
        super().__init__(SeededRandom(seed), tuple(controls), tuple(gauges), dict(rig or {}))
        for name in {name for positions in plan for name in positions}:
            self._control(name)

    def steady(self, positions: Positions) -> Steady:
        true = {quantity.name: (quantity, value) for quantity, value in self._model(positions).items()}
        values = {}
        for gauge in self.gauges:
            if gauge.quantity not in true:
                raise Refusal("The bench has a gauge for {name}, which its model does not give.", name=gauge.quantity)
            quantity, value = true[gauge.quantity]
            unit = units.get(gauge.unit, quantity.dimension)
            values[gauge.quantity] = (float(value) - unit.offset) / accuracy.nominal_factor(unit)
        return Steady(values)

    def full_test(self) -> dict[str, Sheet]:
        if not self._plan:
            raise Refusal("The bench's plan has no rows.")
        return {"readings": self._sheet("readings", map(Point, self._plan), self.gauges)}

    def _keys(self, table: str, positions: Positions) -> dict[str, tuple[str, str]]:
        gauged = {gauge.quantity for gauge in self.gauges}
        return {
            quantity.name: _cell(quantity, value)
            for quantity, value in self._model(positions).items()
            if quantity.name not in gauged
        }


def _cell(quantity: Quantity, value: float | str) -> tuple[str, str]:
    if isinstance(value, str):
        return value, quantity.unit
    unit, size = ("L", 1e-3) if quantity is VOLUME else (quantity.unit, quantity.scale)
    return f"{value / size:.10g}" if math.isfinite(value) else "", unit
