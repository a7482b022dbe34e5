"""The bench of ``pump-affinity``: the motor has a fast winding and a slow one."""

from dataclasses import replace

from labkit.authoring import Control, SeededRandom
from labkit.readings.sheet import Sheet
from labkit.rigs.pump.bench import DELIVERY_VALVE, GAUGES, TORQUE_GAUGE, PumpBench
from labkit.rigs.pump.model import FAST, SLOW, PumpModel, pump_for
from labkit.simulation.bench import Point, Positions

_WINDING = Control("winding", "Motor winding", "rpm", 1000, 1500, 500, 1500)
_SYNCHRONOUS = {1500.0: FAST, 1000.0: SLOW}


class AffinityBench(PumpBench):
    def _running(self, positions: Positions) -> PumpModel:
        return replace(self.pump, synchronous_speed=_SYNCHRONOUS[positions["winding"]])

    def _keys(self, table: str, positions: Positions) -> dict[str, tuple[str, str]]:
        return {"synchronous_speed": (f"{positions['winding']:g}", "rpm")} if table == "readings" else {}

    def full_test(self) -> dict[str, Sheet]:
        windings = [{"winding": speed} for speed in _SYNCHRONOUS]
        points = [Point(winding | valve) for winding in windings for valve in self._sweep(self._running(winding), 14)]
        return {"readings": self._sheet("readings", points, self.gauges)}


def build(seed: int) -> AffinityBench:
    rng = SeededRandom(seed)
    return AffinityBench(rng, pump_for(rng), (_WINDING, DELIVERY_VALVE), (*GAUGES, TORQUE_GAUGE))
