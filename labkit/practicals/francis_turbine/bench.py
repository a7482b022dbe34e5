"""The bench of ``francis-turbine``, fitted to the test at 13 m of Urdiain (2012)."""

from labkit.authoring import Control, Gauge
from labkit.physics.constants import M3_PER_H, RPM
from labkit.rigs.turbine.bench import Stand, TurbineBench, drive
from labkit.rigs.turbine.reaction import Coefficients, Reaction, TurbineFrame
from labkit.simulation import fitted

FRAME = TurbineFrame(13, 36 * M3_PER_H, 2300 * RPM, 0.745, lambda setting: (1 - setting["micrometer"] / 8, 0.0))
STAND = Stand(
    head=FRAME.head,
    top_flow=38,
    geometry={
        "inlet_diameter": 0.0426,
        "gauge_height": 0.745,
        "outlet_diameter": 0.154,
        "draft_tube_diameter": 0.096,
        "draft_gauge_height": FRAME.draft_gauge_height,
    },
    regulators={"micrometer": Control("micrometer", "Guide-vane micrometer", "mm", 0, 7, 0.25, 2)},
    drive=drive(top=4500, start=2300),
    gauges=(
        Gauge("speed", "rpm", 0, 5000, 1),
        Gauge("flow", "m3/h", 0, 50, 0.1),
        Gauge("inlet_pressure", "bar", -0.5, 2.5, 0.005),
        Gauge("draft_tube_pressure", "bar", -0.5, 0.5, 0.005),
        Gauge("torque", "N*m", -1, 10, 0.01),
    ),
    settings=tuple({"micrometer": reading} for reading in range(8)),
    speeds=(600, 1000, *range(1400, 4101, 300)),
)


def build(seed: int) -> TurbineBench:
    return TurbineBench(seed, Reaction(FRAME, Coefficients(**fitted.constants("francis-turbine", "francis"))), STAND)
