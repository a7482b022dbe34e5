"""The bench of ``impeller-comparison``: pump A of the twin-pump bench, with one of five impellers in it."""

from dataclasses import replace

from labkit.authoring import Control, SeededRandom, say
from labkit.physics.constants import RPM
from labkit.readings.sheet import Sheet
from labkit.rigs.twin_pump import gauges as twin_gauges
from labkit.rigs.twin_pump.gauges import SENSORS, SPEED_A
from labkit.rigs.twin_pump.loop import twin_pumps_for
from labkit.rigs.twin_pump.machines import PUMP_A, SignedPump
from labkit.simulation.bench import Point, Positions, Steady, VirtualBench

# The least-squares c and k of H = c n² − k q², and m and r of M = m n² + r n q, in the terms of ``SignedPump``.
# The torques are those that the printed efficiencies imply. The sweep of forward_6 at 3000 rpm is left out.
_HEADS = {
    "original": (28.421, 0.874),
    "forward_6": (10.953, 0.284),
    "forward_8": (24.198, 1.298),
    "backward_6": (26.358, 0.674),
    "backward_8": (30.848, 1.015),
}
_TORQUES = {"original": (1.7, 0.528), "forward_6": (1.276, 0.963), "forward_8": (1.344, 0.843)}
_SPREADS = {"shut_head": 0.03, "droop": 0.06, "shut_torque": 0.06, "torque_rise": 0.06}
_IMPELLER = Control("impeller", "Impeller", "", 1, len(_HEADS), 1, 1, tuple(_HEADS))
_OPENING = Control("opening", "Share of full flow", "%", 0, 100, 1, 50)
_GAUGES = tuple(SENSORS[name] for name in ("speed", "flow", "suction_pressure", "discharge_pressure", "force"))


def fitted(name: str) -> SignedPump:
    """The backward impellers' printed efficiencies are unsound, so they take the original's torque per metre."""
    head, droop = _HEADS[name]
    shut, rise = _TORQUES.get(name) or (head / _HEADS["original"][0] * each for each in _TORQUES["original"])
    return replace(PUMP_A, shut_head=head, droop=droop, shut_torque=shut, torque_rise=rise)


class ImpellerBench(VirtualBench):
    def __init__(self, rng: SeededRandom) -> None:
        loop = twin_pumps_for(rng)
        self._loops = {}
        for name in _HEADS:
            pump = fitted(name)
            moved = {key: getattr(pump, key) * rng.factor(f"{name}/{key}", by) for key, by in _SPREADS.items()}
            self._loops[name] = replace(loop, a=replace(pump, **moved))
        super().__init__(rng, (_IMPELLER, SPEED_A, _OPENING), _GAUGES, dict(twin_gauges.SETTINGS))

    def steady(self, positions: Positions) -> Steady:
        loop, speed = self._loops[_name(positions)], positions[SPEED_A.name] * RPM
        flow = loop.a_alone(speed).flow * positions[_OPENING.name] / 100
        churning = say("The pump churns against the shut valve. A real one would soon run hot.")
        return Steady(twin_gauges.readings(loop.duty(loop.a, flow, speed)), churning if speed and not flow else "")

    def full_test(self) -> dict[str, Sheet]:
        points = [
            Point({_IMPELLER.name: number, SPEED_A.name: speed, _OPENING.name: opening})
            for number in range(1, len(_HEADS) + 1)
            for speed in (2100, 2400, 2700, 3000)
            for opening in (100, 75, 50, 25, 0)
        ]
        return {"readings": self._sheet("readings", points, self.gauges)}

    def _keys(self, table: str, positions: Positions) -> dict[str, tuple[str, str]]:
        return {"impeller": (_name(positions), ""), "opening": (f"{positions[_OPENING.name]:g}", "%")}


def _name(positions: Positions) -> str:
    return list(_HEADS)[round(positions[_IMPELLER.name]) - 1]


def build(seed: int) -> ImpellerBench:
    return ImpellerBench(SeededRandom(seed))
