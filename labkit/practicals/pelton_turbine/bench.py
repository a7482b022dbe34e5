"""The bench of ``pelton-turbine``. Its coefficients are assumed: there are no measurements to fit them to."""

from labkit.practicals.pelton_turbine import model
from labkit.rigs.turbine.bench import Stand, TurbineBench, drive
from labkit.rigs.turbine.model import Setting
from labkit.simulation.interface import Control, Gauge
from labkit.text import say

STAND = Stand(
    head=model.HEAD,
    top_flow=21,
    geometry={"inlet_diameter": model.INLET_DIAMETER, "gauge_height": 0.0, "runner_diameter": model.WHEEL_DIAMETER},
    regulators={"opening": Control("needle", say("Needle opening"), "%", 10, 100, 1, 45)},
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


class Wheel:
    def flow(self, setting: Setting, speed: float, head: float) -> float:
        return model.flow(setting["needle"] / 100, head)

    def torque(self, setting: Setting, speed: float, head: float) -> float:
        opening = setting["needle"] / 100
        # Buckets that outrun the jet catch none of it.
        return model.torque(opening, speed, head) if speed < model.jet_speed(opening, head) else 0.0

    def readings(self, setting: Setting, speed: float, head: float) -> dict[str, float]:
        return {}


def build(seed: int) -> TurbineBench:
    return TurbineBench(seed, Wheel(), STAND)
