"""The virtual water-hammer bench: steady readings from its dials, and 28 tests read off simulated traces."""

from labkit.authoring import Control, Gauge, SeededRandom, say
from labkit.physics.constants import BAR, M3_PER_H, RPM
from labkit.practicals.water_hammer import PRACTICAL, model as hammer_rig, table as t, traces
from labkit.practicals.water_hammer.model import MEASURED_WAVE_SPEED, NAVARRA, Event
from labkit.practicals.water_hammer.simulated_traces import Model, Setting
from labkit.quantities.rig import resolve
from labkit.readings.origins import BENCH, Origin
from labkit.readings.sheet import Column, Row, Sheet
from labkit.simulation.bench import Positions, Steady, VirtualBench

_CONTROLS = (
    Control("speed", "Pump speed", "rpm", 2000, 3600, 10, 2650),
    Control("tank", "Tank pressure", "bar", 3, 8, 0.1, 5),
)
_GAUGES = (
    Gauge("speed", "rpm", 0, 4000, 1),
    Gauge("flow", "m3/h", 0, 5, 0.01),
    Gauge(t.OUTLET.name, "bar abs", 0, 25, 0.01),
    Gauge(t.TANK.name, "bar gauge", -1, 24, 0.01),
)
_USUAL = tuple((flow, 5.0) for flow in (0.6, 1.4, 1.95, 2.35))
# Each series' event, its air height in cm, and the flow and tank pressure of its runs.
_PLAN: dict[str, tuple[Event, float, tuple[tuple[float, float], ...]]] = {
    "trip_no_vessel": ("pump_trip", 0, _USUAL),
    "trip_vessel_large": ("pump_trip", 15, _USUAL),
    "trip_vessel_small": ("pump_trip", 2, _USUAL),
    "closure_cavitating": ("valve_closure", 0, ((1.05, 5.1), (1.65, 5.0), (2.55, 5.3), (3.05, 4.7))),
    "closure_no_cavitation": ("valve_closure", 0, ((0.5, 5.0), (0.56, 5.9), (0.59, 6.9), (0.63, 7.9))),
    "closure_vessel_large": ("valve_closure", 15, _USUAL),
    "closure_vessel_small": ("valve_closure", 2, _USUAL),
}


class HammerBench(VirtualBench):
    def steady(self, positions: Positions) -> Steady:
        tank = positions["tank"] * BAR + NAVARRA.atmospheric_pressure
        flow = hammer_rig.steady_flow(positions["speed"] * RPM, tank)
        outlet = hammer_rig.steady_outlet_pressure(flow, tank) / BAR
        values = positions["speed"], flow / M3_PER_H, outlet, positions["tank"]
        remark = "" if flow else say("The check valve stays shut. Speed the pump up, or lower the tank's pressure.")
        return Steady({gauge.quantity: value for gauge, value in zip(_GAUGES, values, strict=True)}, remark)

    def full_test(self) -> dict[str, Sheet]:
        rng, rows = self._rng, []
        rig = resolve(PRACTICAL.vocabulary, [("bench", t.PUBLISHED)])
        speed = MEASURED_WAVE_SPEED * rng.factor("wave speed", 0.03)
        for series, (event, air, runs) in _PLAN.items():
            for flow, tank in runs:
                flow = round(flow * rng.factor(f"{series}/{flow}", 0.04), 2)
                model = Model(Setting(event=event, flow=flow, tank=tank, air=air, wave_speed=speed))
                cells = traces.as_row(traces.read(model.trace(series, rng.seed), rig), rig)
                rows.append(Row((series, *(cells.get(q.name, ("", ""))[0] for q in list(t.ENTERED)[1:]))))
        columns = tuple(Column(quantity.name, unit) for quantity, unit in t.ENTERED.items())
        return {t.READINGS.name: Sheet(columns, tuple(rows), simulated=True).with_origins(Origin(BENCH, str(rng.seed)))}


def build(seed: int) -> HammerBench:
    return HammerBench(SeededRandom(seed), _CONTROLS, _GAUGES, {"quick_valve": "upstream"})
