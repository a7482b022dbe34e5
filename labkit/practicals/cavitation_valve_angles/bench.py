"""The bench of ``cavitation-valve-angles``: a butterfly valve in the suction, and a differential gauge."""

from collections.abc import Iterator

from labkit.physics.constants import BAR, KGF_PER_CM2, M3_PER_H
from labkit.readings.sheet import Sheet
from labkit.rigs.pump.bench import FLOWMETER, TACHOMETER, PumpBench, delivery_opening
from labkit.rigs.pump.model import PumpModel, pump_for
from labkit.rigs.suction.bench import AMBIENT_GAUGES, FINE_DELIVERY_VALVE, design_settings
from labkit.simulation import fitted
from labkit.simulation.bench import Point, Positions, Steady
from labkit.simulation.interface import Control, Gauge
from labkit.simulation.roots import last_positive
from labkit.simulation.seeded_random import SeededRandom
from labkit.simulation.valve import Butterfly
from labkit.text import say

_ANGLE = Control("suction_valve_angle", say("Suction valve"), "deg", 0, 70, 1, 0)
_GAUGES = (Gauge("pressure_rise", "bar", 0, 3, 0.005), Gauge("suction_pressure", "bar", -1, 0, 0.005))
_GAUGES_OF_A_ROW = (*_GAUGES, FLOWMETER, TACHOMETER)
_DESIGN_FLOW = 38.8
_ANGLES = (35, 40, 45, 50, 55, 60)
_SHARES_OF_THE_LIMIT = (0.7, 0.8, 0.88, 0.94, 0.98)
_CHOKED_HEADS = (0.95, 0.89, 0.82)


class ValveAnglesBench(PumpBench):
    def __init__(self, rng: SeededRandom, pump: PumpModel, valve: Butterfly) -> None:
        self.valve = valve
        super().__init__(rng, pump, (_ANGLE, FINE_DELIVERY_VALVE), (*_GAUGES_OF_A_ROW, *AMBIENT_GAUGES))

    def _suction_resistance(self, positions: Positions) -> float:
        return self.valve.resistance(positions[_ANGLE.name])

    def steady(self, positions: Positions) -> Steady:
        state = super().steady(positions)
        inlet, outlet = (state.values[f"{side}_pressure"] * KGF_PER_CM2 / BAR for side in ("suction", "discharge"))
        return Steady(state.values | {"suction_pressure": inlet, "pressure_rise": outlet - inlet}, state.remark)

    def _keys(self, table: str, positions: Positions) -> dict[str, tuple[str, str]]:
        return {_ANGLE.name: (f"{positions[_ANGLE.name]:g}", "deg")} if table == "throttled_suction" else {}

    def full_test(self) -> dict[str, Sheet]:
        runs = [point for angle in _ANGLES for point in self._run(angle)]
        return {
            "ambient": self._sheet("ambient", [Point({})], AMBIENT_GAUGES),
            "open_suction": self._sheet("open_suction", map(Point, self._sweep(self.pump, 22)), _GAUGES_OF_A_ROW),
            "throttled_suction": self._sheet("throttled_suction", runs, _GAUGES_OF_A_ROW),
        }

    def _run(self, angle: float) -> Iterator[Point]:
        pump, valve = self.pump, self.valve.resistance(angle)

        def flow_keeping(kept: float) -> float:
            return last_positive(lambda flow: pump.at_flow(flow, valve).kept - kept, 0, 60 * M3_PER_H)

        limit = flow_keeping(0.97)
        clear = [limit * (share + self._rng.offset(f"{angle}/{share}", 0.008)) for share in _SHARES_OF_THE_LIMIT]
        for flow in (*clear, *map(flow_keeping, _CHOKED_HEADS)):
            yield Point({_ANGLE.name: angle, "delivery_valve": delivery_opening(pump, pump.at_flow(flow, valve))})


def build(seed: int) -> ValveAnglesBench:
    rng = SeededRandom(seed)
    ambient = {"barometer": 716.4 + rng.offset("barometer", 8), "temperature": 20 + rng.offset("air", 3)}
    pump, valve = (
        pump_for(rng, **fitted.constants("cavitation-valve-angles", "pump_2017"), **ambient),
        fitted.constants("cavitation-valve-angles", "butterfly"),
    )
    bench = ValveAnglesBench(rng, pump, Butterfly(valve["size"] * rng.factor("butterfly", 0.04), valve["growth"]))
    bench.settings |= design_settings(pump, _DESIGN_FLOW)
    return bench
