"""The bench of ``pump-bench-single``: either pump alone, read on the old dials or on the sensors."""

import math
from collections.abc import Mapping

from labkit.authoring import Control, Gauge, SeededRandom, say
from labkit.physics import water
from labkit.physics.constants import RPM
from labkit.readings.sheet import Sheet
from labkit.rigs.twin_pump import gauges as twin_gauges, loop as twin_pumps
from labkit.rigs.twin_pump.gauges import DIALS, SENSORS, THROTTLE_VALVE
from labkit.rigs.twin_pump.loop import THROTTLE, WEIGHT, twin_pumps_for
from labkit.rigs.twin_pump.machines import LITRE, RATED_SPEED, SignedPump
from labkit.simulation.bench import Point, Positions, Steady, VirtualBench
from labkit.simulation.roots import last_positive

_CONTROLS = (
    THROTTLE_VALVE,
    Control("speed", "Speed", "rpm", 0, 3000, 10, 2400),
    Control("suction_valve", "Suction valve", "%", 1, 100, 0.1, 100),
    Control("pump", "Pump", "", 1, 2, 1, 1, ("A", "B")),
    Control("dials", "Read on", "", 0, 1, 1, 0, ("Sensors", "Dials")),
)
_NAMES = ("speed", "flow", "suction_pressure", "discharge_pressure", "force", "voltage", "current")
# The standard atmosphere at the source's 1800 m, and the head by which it exceeds the vapour pressure.
_ATMOSPHERE = 81_500.0
_MARGIN = (_ATMOSPHERE - float(water.vapour_pressure(twin_pumps.TEMPERATURE))) / WEIGHT
# Assumed: bubbles show at an NPSH of 1.5 n² + 0.15 q² m, and the flow chokes at this share of it.
_NPSH_AT_REST, _NPSH_RISE, _CHOKING = 1.5, 0.15, 0.7


class SingleBench(VirtualBench):
    def __init__(self, rng: SeededRandom) -> None:
        self.loop = twin_pumps_for(rng)
        self._eye = rng.factor("npsh", 0.1)
        settings = twin_gauges.SETTINGS | {"atmospheric_pressure": f"{_ATMOSPHERE:g} Pa", "suction_lift": "0 m"}
        super().__init__(rng, _CONTROLS, tuple(SENSORS[name] for name in _NAMES), settings)

    def steady(self, positions: Positions) -> Steady:
        pump, speed = self._pump(positions), positions["speed"] * RPM
        before, after = (THROTTLE.resistance(positions[name]) for name in ("suction_valve", THROTTLE_VALVE.name))
        free, suction = self.loop.flow_alone(pump, speed, before + after), before + self.loop.suction_loss / LITRE**2

        def spare(flow: float, share: float) -> float:
            return _MARGIN - suction * flow**2 - share * self._required(flow, speed)

        choked = spare(free, _CHOKING) < 0
        flow = last_positive(lambda flow: spare(flow, _CHOKING), 0.0, free) if choked else free
        values = twin_gauges.readings(self.loop.duty(pump, flow, speed, -suction * flow**2))
        remark = ""
        if choked:
            lost = pump.head(flow, speed) - (before + after + self.loop.loop_loss / LITRE**2) * flow**2
            values["discharge_pressure"] -= lost * WEIGHT / twin_gauges.FOOT_OF_WATER
            remark = say("The impeller is hidden in vapour, the pump rattles, and its head has collapsed.")
        elif spare(flow, 1.0) < 0:
            remark = say("Bubbles show at the blades' inlet edges.")
        elif flow == 0 and speed > 0:
            remark = say(twin_gauges.CHURNING)
        return Steady(values | {"dials": positions["dials"]}, remark)

    def full_test(self) -> dict[str, Sheet]:
        plan = [(1, 0, speed) for speed in (1500, 2100, 2400, 2700, 3000)] + [(1, 1, 1500), (2, 0, 2000)]
        points = [
            Point(setting | {THROTTLE_VALVE.name: opening})
            for pump, dials, speed in plan
            for setting in [{"pump": pump, "dials": dials, "speed": speed}]
            for opening in self.loop.openings(self._pump(setting), speed * RPM)
        ]
        onsets = [Point(self._onset(flow * LITRE, 2500)) for flow in (1.0, 1.5, 2.0, 2.5, 3.0)]
        return {
            "readings": self._sheet("readings", points, self.gauges),
            "onsets": self._sheet("onsets", onsets, self.gauges[:3]),
        }

    def _keys(self, table: str, positions: Positions) -> dict[str, tuple[str, str]]:
        if table == "onsets":
            return {"noticed_by": ("bubbles", "")}
        return {
            "pump": ("A" if positions["pump"] == 1 else "B", ""),
            "read_on": ("dials" if positions["dials"] else "sensors", ""),
            "nominal_speed": (f"{positions['speed']:g}", "rpm"),
            "opening": (f"{positions[THROTTLE_VALVE.name]:g}", "%"),
        }

    def _shown(self, gauge: Gauge, values: Mapping[str, float], moment: str, glances: int) -> float:
        """A dial is read to its nearest division, which hides the scatter."""
        if values["dials"] < 0.5:
            return super()._shown(gauge, values, moment, glances)
        division = DIALS[gauge.quantity].resolution
        return round(round(values[gauge.quantity] / division) * float(division), 9)

    def _pump(self, positions: Positions) -> SignedPump:
        return self.loop.a if positions["pump"] == 1 else self.loop.b

    def _required(self, flow: float, speed: float) -> float:
        return self._eye * (_NPSH_AT_REST * (speed / RATED_SPEED) ** 2 + _NPSH_RISE * (flow / LITRE) ** 2)

    def _onset(self, flow: float, rpm: float) -> dict[str, float]:
        """Both valves' positions at which pump A begins to cavitate at this flow."""
        before = (_MARGIN - self._required(flow, rpm * RPM)) / flow**2 - self.loop.suction_loss / LITRE**2
        after = self.loop.valve_for(flow, self.loop.a.head(flow, rpm * RPM)) - before
        # The throttle's steps are coarser, so the suction valve is set last.
        throttle = math.floor(THROTTLE.opening(after) / THROTTLE_VALVE.step) * THROTTLE_VALVE.step

        def shortfall(opening: float) -> float:
            valve = THROTTLE.resistance(opening)
            passed = self.loop.flow_alone(self.loop.a, rpm * RPM, valve + THROTTLE.resistance(throttle))
            return self._required(passed, rpm * RPM) + (valve + self.loop.suction_loss / LITRE**2) * passed**2 - _MARGIN

        return {"speed": rpm, THROTTLE_VALVE.name: throttle, "suction_valve": last_positive(shortfall, 1, 100)}


def build(seed: int) -> SingleBench:
    return SingleBench(SeededRandom(seed))
