"""What the virtual benches of cavitation tests share: a valve on either side of the pump, and the ambient readings."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from labkit.physics.constants import M3_PER_H
from labkit.readings.sheet import Sheet
from labkit.rigs.pump.bench import DELIVERY_VALVE, PumpBench, delivery_opening
from labkit.rigs.pump.model import GAUGE_HEIGHT, PumpModel
from labkit.simulation.bench import Point, Positions
from labkit.simulation.interface import Control, Gauge
from labkit.simulation.roots import last_positive
from labkit.simulation.seeded_random import SeededRandom

# The head collapses within centimetres of NPSH, so the valve needs fine steps.
_DELIVERY_VALVE = replace(DELIVERY_VALVE, step=0.1)
_AMBIENT_GAUGES = (
    Gauge("barometer", "mmHg", 650, 800, 0.1),
    Gauge("ambient_temperature", "degC", 0, 50, 0.1),
    Gauge("water_temperature", "degC", 0, 50, 0.1),
)
_CHOKED_HEAD_RATIOS = (0.95, 0.89, 0.82)


class SuctionBench(PumpBench):
    """``gauges`` are those read for each row. The ``design_flow`` is in m³/h."""

    def __init__(
        self, rng: SeededRandom, pump: PumpModel, suction_valve: Control, gauges: tuple[Gauge, ...], design_flow: float
    ) -> None:
        super().__init__(rng, pump, (suction_valve, _DELIVERY_VALVE), (*gauges, *_AMBIENT_GAUGES))
        self._row_gauges = gauges
        design = pump.at_flow(design_flow * M3_PER_H)
        self.settings |= {
            "inlet_gauge_height": f"{GAUGE_HEIGHT:g} m",
            "design_flow": f"{design_flow:g} m3/h",
            "design_shaft_power": f"{design.torque * design.speed:.0f} W",
        }

    def _with_ambient(self, tables: Mapping[str, Iterable[Point]]) -> dict[str, Sheet]:
        sheets = {name: self._sheet(name, points, self._row_gauges) for name, points in tables.items()}
        return {"ambient": self._sheet("ambient", [Point({})], _AMBIENT_GAUGES)} | sheets

    def _flow_at(self, head_ratio: float, suction: Positions, top: float) -> float:
        """The flow, below ``top``, at which cavitation leaves this share of the head."""
        valve = self._suction_resistance(suction)
        return last_positive(lambda flow: self.pump.at_flow(flow, valve).head_ratio - head_ratio, 0, top)

    def _fixed_valve_run(self, suction: Positions, clear: Iterable[float], top: float) -> Iterator[Point]:
        """Points at flows that are ``clear`` of cavitation, and then as the head collapses."""
        for flow in (*clear, *(self._flow_at(ratio, suction, top) for ratio in _CHOKED_HEAD_RATIOS)):
            duty = self.pump.at_flow(flow, self._suction_resistance(suction))
            yield Point({**suction, "delivery_valve": delivery_opening(self.pump, duty)})
