"""The bench of ``cavitation-npsh``: a valve on either side of the pump, a barometer and two thermometers."""

from collections.abc import Iterator
from dataclasses import replace

from labkit.authoring import Control, SeededRandom
from labkit.physics.constants import M3_PER_H
from labkit.readings.sheet import Sheet
from labkit.rigs.pump.bench import DISCHARGE_GAUGE, FLOWMETER, SUCTION, SUCTION_GAUGE, TACHOMETER, delivery_opening
from labkit.rigs.pump.model import pump_for
from labkit.rigs.suction.bench import SuctionBench
from labkit.simulation.bench import Point, Positions, on_step
from labkit.simulation.roots import last_positive

# The head collapses within centimetres of NPSH, so the valve needs fine steps.
_SUCTION_VALVE = Control("suction_valve", "Suction valve", "%", 20, 100, 0.1, 100)
_GAUGES = (DISCHARGE_GAUGE, replace(SUCTION_GAUGE, resolution=0.0025), FLOWMETER, TACHOMETER)
_DESIGN_FLOW = 40.6
_LIMIT_FLOWS = (48, 43, 37, 32)
_SHORT_OF_THE_LIMIT = (12, 10, 8, 6, 4, 2, 0.5)
_HELD_FLOWS = (30, 36, 42)
_MARGINS = (5.0, 3.8, 2.6, 1.6, 0.9, 0.45, 0.2)
_HEAD_RATIOS = (0.975, 0.955, 0.93)


class NpshBench(SuctionBench):
    def _keys(self, table: str, positions: Positions) -> dict[str, tuple[str, str]]:
        """The flow held in method 2 is the student's intention, which no control shows."""
        return {"valve_position": (f"{positions['suction_valve']:g}", "")} if table == "fixed_valve" else {}

    def full_test(self) -> dict[str, Sheet]:
        limits = [flow + self._rng.offset(f"limit/{flow}", 1) for flow in _LIMIT_FLOWS]
        fixed = [point for flow in limits for point in self._fixed_valve(flow * M3_PER_H)]
        held = [point for flow in _HELD_FLOWS for point in self._constant_flow(flow)]
        baseline = map(Point, self._sweep(self.pump, 13))
        return self._with_ambient({"baseline": baseline, "fixed_valve": fixed, "constant_flow": held})

    def _fixed_valve(self, limit: float) -> Iterator[Point]:
        suction = {"suction_valve": on_step(_SUCTION_VALVE, SUCTION.opening(self._throttled(limit, 0)))}
        return self._fixed_valve_run(suction, (limit - short * M3_PER_H for short in _SHORT_OF_THE_LIMIT), 1.2 * limit)

    def _constant_flow(self, held: float) -> Iterator[Point]:
        pump, flow = self.pump, held * M3_PER_H

        def margin_at(head_ratio: float) -> float:
            return last_positive(lambda margin: head_ratio - pump.head_ratio(margin), -1, 5)

        clear = [margin * self._rng.factor(f"margin/{held}/{margin}", 0.08) for margin in _MARGINS]
        for margin in sorted((*clear, *map(margin_at, _HEAD_RATIOS)), reverse=True):
            valve = max(self._throttled(flow, margin), 0)
            delivery = delivery_opening(pump, pump.at_flow(flow, valve))
            positions = {"suction_valve": SUCTION.opening(valve), "delivery_valve": delivery}
            yield Point(positions, {"target_flow": (f"{held:g}", "m3/h")})

    def _throttled(self, flow: float, margin: float) -> float:
        """The suction valve's resistance that leaves a margin above NPSH required."""
        return self.pump.suction_valve_for(flow, self.pump.npsh_required(flow, self.pump.speed(flow)) + margin)


def build(seed: int) -> NpshBench:
    rng = SeededRandom(seed)
    pump = pump_for(rng, barometer=731 + rng.offset("barometer", 8), temperature=21.5 + rng.offset("air", 3))
    return NpshBench(rng, pump, _SUCTION_VALVE, _GAUGES, _DESIGN_FLOW)
