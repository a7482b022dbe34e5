"""The bench of ``pump-as-turbine``: pump A drives pump B, whose motor feeds a load. B was never measured."""

import math
from dataclasses import replace

import numpy as np

from labkit.authoring import Control, Gauge, SeededRandom, say
from labkit.physics.constants import PSI, RPM
from labkit.readings.sheet import Sheet
from labkit.rigs.twin_pump import gauges as twin_gauges
from labkit.rigs.twin_pump.gauges import SENSORS, SPEED_A
from labkit.rigs.twin_pump.loop import twin_pumps_for
from labkit.rigs.twin_pump.machines import RATED_SPEED
from labkit.simulation.bench import Point, Positions, Steady, VirtualBench

_LOAD = Control("load", "Load on the dynamo", "%", 0, 100, 0.1, 35)
_GAUGES = (
    SENSORS["flow"],
    Gauge("pressure_drop", "psi", 0, 60, 0.2),
    *(SENSORS[name] for name in ("torque", "speed", "voltage", "current")),
)
_SETTINGS = twin_gauges.SETTINGS | {
    "inlet_diameter": twin_gauges.SETTINGS["outlet_diameter"],
    "outlet_diameter": twin_gauges.SETTINGS["inlet_diameter"],
    "runner_diameter": "101.8 mm",
}
# The load's conductance goes as the square of its dial, which spreads the speeds evenly. This is it at 100 %, in Ω.
_HEAVIEST = 16.0
_FULL_SUPPLY, _LOW_SUPPLY, _HELD = 3000, 2100, 2600


class PumpTurbineBench(VirtualBench):
    def __init__(self, rng: SeededRandom) -> None:
        self.loop = twin_pumps_for(rng)
        super().__init__(rng, (replace(SPEED_A, start=_FULL_SUPPLY), _LOAD), _GAUGES, dict(_SETTINGS))

    def steady(self, positions: Positions) -> Steady:
        load = _HEAVIEST * (100 / positions["load"]) ** 2 if positions["load"] else math.inf
        duty = self.loop.turbine(positions["speed_a"] * RPM, load).b
        drop = {"pressure_drop": max(duty.discharge_pressure - duty.suction_pressure, 0.0) / PSI}
        remark = say("The machine howls and the bench shakes.") if -duty.speed > 1.05 * RATED_SPEED else ""
        return Steady(twin_gauges.readings(duty) | drop, remark)

    def _keys(self, table: str, positions: Positions) -> dict[str, tuple[str, str]]:
        return {"supply_speed": (f"{positions['speed_a']:g}", "rpm")} if table == "readings" else {}

    def _at(self, supply: float, rpm: float) -> dict[str, float]:
        """The controls that give this speed, or no load at all if the water cannot reach it."""
        torque = self.loop.turbine_at(supply * RPM, rpm * RPM).b.torque
        load = self.loop.motor.load_for(torque, rpm * RPM)
        return {"speed_a": supply, "load": 100 * math.sqrt(_HEAVIEST / load)}

    def full_test(self) -> dict[str, Sheet]:
        """Under the full head the sweep stops short of the speed limit. Under a low one it ends without load."""
        free = -self.loop.turbine(_LOW_SUPPLY * RPM, math.inf).b.speed / RPM
        sweeps = [self._at(_FULL_SUPPLY, rpm) for rpm in range(750, 2951, 200)]
        sweeps += [self._at(_LOW_SUPPLY, share * free) for share in np.linspace(0.2, 1, 9).tolist()]
        written = {"held_speed": (str(_HELD), "rpm")}
        held = [Point(self._at(supply, _HELD), written) for supply in range(_FULL_SUPPLY, 2299, -100)]
        return {
            "readings": self._sheet("readings", map(Point, sweeps), self.gauges),
            "held": self._sheet("held", held, self.gauges),
        }


def build(seed: int) -> PumpTurbineBench:
    return PumpTurbineBench(SeededRandom(seed))
