"""The bench of ``kaplan-turbine``, fitted to the test at 8 m of Santesteban (2017)."""

from labkit.authoring import Control, Gauge
from labkit.physics.constants import M3_PER_H, RPM
from labkit.rigs.turbine.bench import Stand, TurbineBench, drive
from labkit.rigs.turbine.reaction import Coefficients, Reaction, TurbineFrame
from labkit.simulation import fitted

FRAME = TurbineFrame(8, 52 * M3_PER_H, 1800 * RPM, 0.76, lambda at: (at["guide_vanes"] / 100, (at["plate"] - 1) / 6))
STAND = Stand(
    head=FRAME.head,
    top_flow=60,
    geometry={
        "inlet_diameter": 0.07375,
        "gauge_height": 0.76,
        "outlet_diameter": 0.1582,
        "draft_tube_diameter": 0.06524,
        "draft_gauge_height": FRAME.draft_gauge_height,
    },
    regulators={
        "plate": Control("plate", "Stop plate of the blades", "", 2, 6, 1, 3),
        "guide_vane_opening": Control("guide_vanes", "Guide vanes", "%", 30, 80, 1, 50),
    },
    drive=drive(top=4500, start=1800),
    gauges=(
        Gauge("speed", "rpm", 0, 5000, 1),
        Gauge("flow", "m3/h", 0, 80, 0.05),
        Gauge("inlet_pressure", "bar", -0.5, 1.5, 0.005),
        Gauge("draft_tube_pressure", "bar", -1, 1, 0.005),
        Gauge("torque", "N*m", -1, 10, 0.01),
    ),
    settings=tuple({"plate": plate, "guide_vanes": x} for plate in range(2, 7) for x in range(30, 81, 10)),
    speeds=tuple(range(1200, 2701, 300)),
    runaway=False,
)


def build(seed: int) -> TurbineBench:
    return TurbineBench(seed, Reaction(FRAME, Coefficients(**fitted.constants("kaplan-turbine", "kaplan"))), STAND)
