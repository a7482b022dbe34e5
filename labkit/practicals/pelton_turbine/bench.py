"""The bench of ``pelton-turbine``. Its coefficients are assumed: there are no measurements to fit them to."""

from labkit.authoring import Control, Gauge
from labkit.practicals.pelton_turbine import model
from labkit.rigs.turbine.bench import Stand, TurbineBench, drive

STAND = Stand(
    head=model.HEAD,
    top_flow=21,
    geometry={"inlet_diameter": model.INLET_DIAMETER, "gauge_height": 0.0, "runner_diameter": model.WHEEL_DIAMETER},
    regulators={"opening": Control("needle", "Needle opening", "%", 10, 100, 1, 45)},
    drive=drive(top=2400, start=1000),
    gauges=(
        Gauge("speed", "rpm", 0, 3000, 1),
        Gauge("flow", "m3/h", 0, 30, 0.01),
        Gauge("inlet_pressure", "bar", -0.5, 4, 0.01),
        Gauge("torque", "N*m", -1, 40, 0.01),
    ),
    settings=tuple({"needle": round(100 * opening)} for opening in model.OPENINGS),
    speeds=tuple(range(300, 1901, 100)),
)


def build(seed: int) -> TurbineBench:
    return TurbineBench(seed, model.Wheel(), STAND)
