"""A small Pelton wheel of typical proportions, behind the virtual bench and the simulated example.

Every number here is assumed, and none is fitted to a machine:

- a wheel of 200 mm, fed through a 50 mm pipe whose gauge is level with the jet, at a net head held near 25 m;
- a jet of 18 mm at full opening, whose area is x(2 − x) of that at an opening x, as past a conical needle;
- a nozzle that loses more as the needle closes, and buckets that lose more as the jet fills them;
- water that slips between the buckets once they run faster than 0.65 of the jet's speed;
- a constant torque for the bearings, and one that grows as the square of the speed for windage.
"""

import math

from labkit.physics import turbines, water
from labkit.physics.constants import GRAVITY
from labkit.simulation.bench import Positions

HEAD = 25.0
WHEEL_DIAMETER = 0.2
OPENINGS = (0.15, 0.3, 0.45, 0.6, 0.8, 1.0)
INLET_DIAMETER = 0.05
_JET_AREA = math.pi * 0.018**2 / 4
_DENSITY = float(water.density(20.0))
_BUCKET_ANGLE = math.radians(165)


def flow(opening: float, head: float) -> float:
    """In m³/s, for an opening as a fraction and a net head in m. It does not depend on the wheel's speed."""
    return _JET_AREA * _filling(opening) * _jet(opening, head)


def torque(opening: float, speed: float, head: float) -> float:
    """On the shaft, in N·m, for a speed in rad/s."""
    jet, kept = _jet(opening, head), 0.87 - 0.17 * _filling(opening) ** 4
    caught = 1 - 6.0 * max(speed * WHEEL_DIAMETER / 2 / jet - 0.65, 0) ** 2
    driving = turbines.pelton_torque(
        caught * flow(opening, head), jet, speed, WHEEL_DIAMETER, _DENSITY, _BUCKET_ANGLE, kept
    )
    return float(driving) - 0.12 - 1.6e-5 * speed**2


def jet_speed(opening: float, head: float) -> float:
    """In rad/s, the wheel's speed when its buckets keep pace with the jet."""
    return 2 * _jet(opening, head) / WHEEL_DIAMETER


class Wheel:
    """The same wheel, as a bench drives it."""

    def flow(self, setting: Positions, speed: float, head: float) -> float:
        return flow(setting["needle"] / 100, head)

    def torque(self, setting: Positions, speed: float, head: float) -> float:
        opening = setting["needle"] / 100
        # Buckets that outrun the jet catch none of it.
        return torque(opening, speed, head) if speed < jet_speed(opening, head) else 0.0

    def readings(self, setting: Positions, speed: float, head: float) -> dict[str, float]:
        return {}


def _filling(opening: float) -> float:
    return opening * (2 - opening)


def _jet(opening: float, head: float) -> float:
    return float(turbines.jet_velocity(head, GRAVITY, 0.98 - 0.03 * (1 - opening) ** 2))
