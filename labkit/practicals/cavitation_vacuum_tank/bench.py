"""The bench of ``cavitation-vacuum-tank``: a closed loop whose tank is evacuated, and vented, as time passes."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

from labkit.authoring import Control, Gauge, SeededRandom, say
from labkit.physics.constants import BAR
from labkit.practicals.cavitation_vacuum_tank.model import GAUGE_RISE, NOMINAL_SPEED, Loop, State
from labkit.readings.sheet import Sheet
from labkit.simulation import fitted
from labkit.simulation.bench import Point, Positions, Steady, VirtualBench, as_text

_CONTROLS = (
    Control("flow_valve", "Flow valve", "%", 10, 100, 0.1, 52),
    Control("speed", "Speed", "rpm", 2000, 3200, 10, NOMINAL_SPEED),
    Control("vacuum_pump", "Vacuum pump on", "", 0, 1, 1, 0),
    Control("evacuation_rate", "Rate valve", "%", 5, 100, 5, 100),
    Control("vent", "Vent open", "", 0, 1, 1, 0),
)
_GAUGES = (
    Gauge("flow", "L/min", 0, 130, 0.1),
    Gauge("suction_pressure", "bar", -1, 1, 0.001),
    Gauge("discharge_pressure", "bar", -1, 4, 0.001),
    Gauge("speed", "rpm", 0, 3600, 1),
    Gauge("water_temperature", "degC", 0, 80, 0.1),
    Gauge("barometer", "hPa", 850, 1100, 0.1),
    Gauge("ambient_temperature", "degC", 0, 50, 0.1),
)
# The source's times of evacuation give the first; the rest are assumed.
EVACUATION_TIME, _VENTING_TIME, _ABOVE_VAPOUR = 10.7, 0.7, 600.0
# The head that the open loop takes, per (L/min)², which lets 98 L/min through at the nominal speed.
_OPEN_LOOP = 12.3 / 98**2
_TRUE_PER_SHOWN = 0.975
_FLOWS = (30, 40, 50, 60, 70, 80)
_FOLLOWED_DROPS = (0.005, 0.01, 0.02, 0.03, 0.045, 0.06, 0.08)
_ONSET = ("flow", "suction_pressure", "water_temperature")

Cells = dict[str, tuple[str, str]]


class VacuumTankBench(VirtualBench):
    """``steady`` holds at the tank's present pressure, which ``read`` moves on."""

    def __init__(self, rng: SeededRandom, loop: Loop) -> None:
        self.loop, self._tank = loop, loop.atmosphere
        super().__init__(rng, _CONTROLS, _GAUGES, {"catalogue": "ebara_cdx_70_05"})

    def steady(self, positions: Positions) -> Steady:
        speed = positions["speed"]
        state = self.loop.against(_OPEN_LOOP * (100 / positions["flow_valve"]) ** 2, speed, self._tank)
        return Steady(self._values(state, speed), self._remark(state, positions))

    def read(self, time: float) -> dict[str, float]:
        with self._lock:
            positions, loop = self._positions, self.loop
            drawn = positions["vacuum_pump"] * positions["evacuation_rate"] / 100 / EVACUATION_TIME
            let_in = positions["vent"] / _VENTING_TIME
            if self._time is not None and drawn + let_in:
                aim = (drawn * (loop.vapour + _ABOVE_VAPOUR) + let_in * loop.atmosphere) / (drawn + let_in)
                self._tank = aim + (self._tank - aim) * math.exp(-(drawn + let_in) * max(time - self._time, 0.0))
                self._target = self.steady(positions)
        return super().read(time)

    def full_test(self) -> dict[str, Sheet]:
        ambient = self._vented(_FLOWS[0])
        sweep = (self._vented(flow) for flow in range(10, 100, 10))
        tables = {
            "ambient": [self._cells("ambient", ambient, "barometer", "ambient_temperature")],
            "head_drop": [
                {"head_drop": (f"{drop}", "%")} | self._dropped(flow, NOMINAL_SPEED, drop, run, *_ONSET)
                for drop, runs in ((3, 1), (4, 3), (5, 1))
                for flow in _FLOWS
                for run in range(runs)
            ],
            "other_speed": [self._dropped(flow, 3000, 4, run, "speed", *_ONSET) for flow in _FLOWS for run in range(3)],
            "by_ear": [self._heard(flow, run) for flow in _FLOWS for run in range(1, 6)],
            "evacuation": [row for flow in (40, 60, 80) for row in self._evacuation(flow)],
            "head_curve": [
                self._cells(f"sweep/{index}", values, "flow", "suction_pressure", "discharge_pressure")
                for index, values in enumerate(sweep)
            ],
            "flowmeter_check": [self._fill(flow, run) for flow in (20, *_FLOWS) for run in range(3)],
        }
        return {name: self._sheet(name, (Point({}, row) for row in rows), ()) for name, rows in tables.items()}

    def _set(self, flow: float, key: str) -> float:
        """Nobody sets a valve to exactly the flow that they aim at."""
        return flow * (1 + 0.004 * self._rng.normal(f"set/{key}"))

    def _dropped(self, flow: float, speed: float, drop: float, run: int, *names: str) -> Cells:
        key = f"drop/{flow}/{speed}/{drop}/{run}"
        flow, tripped = self._set(flow, key), drop / 100 * math.exp(0.06 * self._rng.normal(key))
        state = self.loop.after_drop(flow, speed, tripped)
        return self._cells(key, self._values(state, speed) | {"flow": flow}, *names)

    def _evacuation(self, flow: float) -> Iterator[Cells]:
        states = (self.loop.after_drop(flow, NOMINAL_SPEED, drop) for drop in _FOLLOWED_DROPS)
        for index, values in enumerate([self._vented(flow), *(self._values(state, NOMINAL_SPEED) for state in states)]):
            cells = self._cells(f"run/{flow}/{index}", values, *_ONSET, "discharge_pressure")
            yield {"run": (f"{flow} L/min", "")} | cells

    def _heard(self, flow: float, run: int) -> Cells:
        key = f"ear/{flow}/{run}"
        flow = self._set(flow, key)
        state = self.loop.first_heard(flow, NOMINAL_SPEED, math.exp(0.12 * self._rng.normal(key)))
        head = self.loop.at_flow(flow, NOMINAL_SPEED, self.loop.atmosphere).head
        return (
            {"repeat": (str(run), "")}
            | self._cells(key, self._values(state, NOMINAL_SPEED) | {"flow": flow}, *_ONSET, "discharge_pressure")
            | {"initial_head": (f"{head:.2f}", "m"), "onset_flow": (f"{state.flow:.1f}", "L/min")}
        )

    def _fill(self, flow: float, run: int) -> Cells:
        key, volume = f"fill/{flow}/{run}", 5 * math.ceil(flow / 25)
        flow = self._set(flow, key)
        time = 60 * volume / (flow * _TRUE_PER_SHOWN * self._rng.factor("meter", 0.015))
        timed = {"volume": (f"{volume}", "L"), "time": (f"{time + 0.4 * self._rng.normal(key):.2f}", "s")}
        return self._cells(key, {"flow": flow}, "flow") | timed

    def _cells(self, key: str, values: Mapping[str, float], *names: str) -> Cells:
        gauges = {gauge.quantity: gauge for gauge in self.gauges}
        return {
            name: (as_text(self._shown(gauges[name], values, key, 4), gauges[name].resolution), gauges[name].unit)
            for name in names
        }

    def _vented(self, flow: float) -> dict[str, float]:
        return self._values(self.loop.at_flow(flow, NOMINAL_SPEED, self.loop.atmosphere), NOMINAL_SPEED)

    def _values(self, state: State, speed: float) -> dict[str, float]:
        loop = self.loop
        inlet = state.inlet - loop.atmosphere
        return {
            "flow": state.flow,
            "suction_pressure": inlet / BAR,
            "discharge_pressure": (inlet + loop.weight * (state.head - GAUGE_RISE)) / BAR,
            "speed": speed,
            "water_temperature": loop.temperature,
            "barometer": loop.atmosphere / 100,
            "ambient_temperature": loop.temperature,
        }

    def _remark(self, state: State, positions: Positions) -> str:
        audible = self.loop.audible_loss(state.flow, positions["speed"])
        if state.loss > max(4 * audible, 0.15):
            return say("The pump rattles as if it were pumping gravel. Stop the vacuum pump and open the vent.")
        if state.loss > audible:
            return say("The pump crackles.")
        if positions["vacuum_pump"] and positions["vent"]:
            return say("Air whistles in through the open vent, and the vacuum pump gains little.")
        return say("The vacuum pump hums, and the water pump runs smoothly.") if positions["vacuum_pump"] else ""


def build(seed: int) -> VacuumTankBench:
    rng, loop = SeededRandom(seed), Loop(**fitted.constants("cavitation-vacuum-tank", "vacuum_loop"))
    own = replace(
        loop,
        shut_head=loop.shut_head * rng.factor("head", 0.03),
        knee_at_rest=loop.knee_at_rest * rng.factor("knee", 0.06),
        knee_rise=loop.knee_rise * rng.factor("rise", 0.05),
        atmosphere=loop.atmosphere + rng.offset("barometer", 1200),
        temperature=loop.temperature + rng.offset("water", 3),
    )
    return VacuumTankBench(rng, own)
