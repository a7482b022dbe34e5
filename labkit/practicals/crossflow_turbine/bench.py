"""The bench of ``crossflow-turbine``, fitted to the test at 17 m of Santesteban (2017)."""

from labkit.authoring import Control, Gauge
from labkit.practicals.crossflow_turbine.model import RUNNER_DIAMETER, Crossflow
from labkit.rigs.turbine.bench import Stand, TurbineBench, drive
from labkit.simulation import fitted

STAND = Stand(
    head=17,
    top_flow=31,
    geometry={"inlet_diameter": 0.0276423, "gauge_height": 0.37, "runner_diameter": RUNNER_DIAMETER},
    regulators={"opening": Control("nozzle", "Nozzle opening", "mm", 5, 30, 0.5, 20)},
    drive=drive(top=1600, start=650),
    gauges=(
        Gauge("speed", "rpm", 0, 2000, 1),
        Gauge("flow", "m3/h", 0, 40, 0.01),
        Gauge("inlet_pressure", "bar", -0.5, 3, 0.01),
        Gauge("torque_load_cell", "N*m", -1, 30, 0.01),
        Gauge("torque_transducer", "N*m", -1, 30, 0.01),
    ),
    settings=tuple({"nozzle": opening} for opening in (5, 10, 15, 20, 22.5, 25, 27.5, 30)),
    speeds=tuple(range(250, 901, 50)),
)


def build(seed: int) -> TurbineBench:
    return TurbineBench(seed, Crossflow(**fitted.constants("crossflow-turbine", "crossflow")), STAND)
