"""The bench of ``pumps-series-parallel``: each pump alone, and the two in series or in parallel."""

from dataclasses import replace

from labkit.authoring import Control, SeededRandom, say
from labkit.physics.constants import RPM
from labkit.readings.sheet import Sheet
from labkit.rigs.twin_pump import gauges as twin_gauges
from labkit.rigs.twin_pump.gauges import SENSORS, SPEED_A, SPEED_B, THROTTLE_VALVE
from labkit.rigs.twin_pump.loop import THROTTLE, State, twin_pumps_for
from labkit.rigs.twin_pump.machines import LITRE
from labkit.simulation.bench import Point, Positions, Steady, VirtualBench
from labkit.simulation.roots import last_positive

_ARRANGEMENTS = {1.0: "A", 2.0: "B", 3.0: "series", 4.0: "parallel", 5.0: "parallel with check valves"}
_LABELS = _ARRANGEMENTS | {6.0: "parallel at other speeds"}
_POSITIONS = "A alone", "B alone", "Series", "Parallel", "Parallel with check valves", "Parallel at other speeds"
_VALVES = Control("arrangement", "Arrangement", "", 1, 6, 1, 3, _POSITIONS)
_CONTROLS = (replace(THROTTLE_VALVE, start=20), _VALVES, replace(SPEED_A, start=2500), replace(SPEED_B, start=1800))
_EACH = ("speed", "suction_pressure", "discharge_pressure", "force", "voltage", "current")
_GAUGES = (
    SENSORS["flow"],
    replace(SENSORS["flow"], quantity="flow_b"),
    *(replace(SENSORS[name], quantity=f"{name}_{pump}") for pump in "ab" for name in _EACH),
)


class PairBench(VirtualBench):
    def __init__(self, rng: SeededRandom) -> None:
        self.loop = twin_pumps_for(rng)
        super().__init__(rng, _CONTROLS, _GAUGES, dict(twin_gauges.SETTINGS))

    def steady(self, positions: Positions) -> Steady:
        state = self._state(positions)
        values = {"flow": state.flow / LITRE}
        for pump, duty in (("a", state.a), ("b", state.b)):
            values |= {f"{name}_{pump}": value for name, value in twin_gauges.readings(duty).items()}
        return Steady({g.quantity: min(max(values[g.quantity], g.low), g.high) for g in self.gauges}, _remark(state))

    def full_test(self) -> dict[str, Sheet]:
        """At the source guide's speeds, where the controls start."""
        return {"readings": self.sweeps({})}

    def sweeps(self, speeds: Positions) -> Sheet:
        """Every arrangement, in even steps of flow from wide open to shut."""
        points = []
        for number, name in _ARRANGEMENTS.items():
            setting = {control.name: control.start for control in _CONTROLS} | {**speeds, _VALVES.name: number}
            top, steps = self._flow(setting, 100), 10 if name.startswith("parallel") else 7
            idle = {"A": "_b", "B": "_a"}.get(name)
            empty = {g.quantity: ("", g.unit) for g in self.gauges if idle and g.quantity.endswith(idle)}
            for step in range(steps, -1, -1):
                opening = self._opening(setting, top * step / steps)
                points.append(Point(setting | {THROTTLE_VALVE.name: opening}, empty))
        return self._sheet("readings", points, self.gauges)

    def _keys(self, table: str, positions: Positions) -> dict[str, tuple[str, str]]:
        opening = f"{positions[THROTTLE_VALVE.name]:g}"
        return {"arrangement": (_LABELS[positions[_VALVES.name]], ""), "opening": (opening, "%")}

    def _state(self, positions: Positions) -> State:
        a, b = positions[SPEED_A.name] * RPM, positions[SPEED_B.name] * RPM
        valve, name = THROTTLE.resistance(positions[THROTTLE_VALVE.name]), _LABELS[positions[_VALVES.name]]
        if name in ("A", "B"):
            return self.loop.a_alone(a, valve) if name == "A" else self.loop.b_alone(b, valve)
        if name == "series":
            return self.loop.series(a, b, valve)
        return self.loop.parallel(a, b, valve, check_valves="check" in name)

    def _flow(self, setting: Positions, opening: float) -> float:
        return self._state({**setting, THROTTLE_VALVE.name: opening}).flow

    def _opening(self, setting: Positions, flow: float) -> float:
        return last_positive(lambda opening: flow - self._flow(setting, opening), 0.0, 100.0)


def _remark(state: State) -> str:
    for name, duty in (("A", state.a), ("B", state.b)):
        if duty.flow < -0.01 * LITRE:
            return say("Pump {name} rumbles, and water wells out of its suction pipe.", name=name)
        if duty.head < 0:
            return say("Pump {name} hisses, and its delivery gauge stands below its suction gauge.", name=name)
        if duty.flow <= 0 < duty.speed:
            return say("Pump {name} churns without delivering. A real one would soon run hot.", name=name)
    return ""


def build(seed: int) -> PairBench:
    return PairBench(SeededRandom(seed))
