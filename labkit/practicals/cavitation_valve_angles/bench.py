"""The bench of ``cavitation-valve-angles``: a butterfly valve in the suction, and a differential gauge."""

from collections.abc import Iterator

from labkit.authoring import Control, Gauge, SeededRandom
from labkit.physics.constants import BAR, KGF_PER_CM2, M3_PER_H
from labkit.readings.sheet import Sheet
from labkit.rigs.pump.bench import FLOWMETER, TACHOMETER
from labkit.rigs.pump.model import PumpModel, pump_for
from labkit.rigs.suction.bench import SuctionBench
from labkit.simulation import fitted
from labkit.simulation.bench import Point, Positions, Steady
from labkit.simulation.valve import Butterfly

_ANGLE = Control("suction_valve_angle", "Suction valve", "deg", 0, 70, 1, 0)
_PRESSURE_GAUGES = (Gauge("pressure_rise", "bar", 0, 3, 0.005), Gauge("suction_pressure", "bar", -1, 0, 0.005))
_DESIGN_FLOW, _TOP_FLOW = 38.8, 60 * M3_PER_H
_ANGLES = (35, 40, 45, 50, 55, 60)
_SHARES_OF_THE_LIMIT = (0.7, 0.8, 0.88, 0.94, 0.98)


class ValveAnglesBench(SuctionBench):
    def __init__(self, rng: SeededRandom, pump: PumpModel, valve: Butterfly) -> None:
        self.valve = valve
        super().__init__(rng, pump, _ANGLE, (*_PRESSURE_GAUGES, FLOWMETER, TACHOMETER), _DESIGN_FLOW)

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
        return self._with_ambient({"open_suction": map(Point, self._sweep(self.pump, 22)), "throttled_suction": runs})

    def _run(self, angle: float) -> Iterator[Point]:
        limit = self._flow_at(0.97, {_ANGLE.name: angle}, _TOP_FLOW)
        clear = [limit * (share + self._rng.offset(f"{angle}/{share}", 0.008)) for share in _SHARES_OF_THE_LIMIT]
        return self._fixed_valve_run({_ANGLE.name: angle}, clear, _TOP_FLOW)


def build(seed: int) -> ValveAnglesBench:
    rng = SeededRandom(seed)
    ambient = {"barometer": 716.4 + rng.offset("barometer", 8), "temperature": 20 + rng.offset("air", 3)}
    pump = pump_for(rng, **fitted.constants("cavitation-valve-angles", "pump_2017"), **ambient)
    valve = fitted.constants("cavitation-valve-angles", "butterfly")
    return ValveAnglesBench(rng, pump, Butterfly(valve["size"] * rng.factor("butterfly", 0.04), valve["growth"]))
