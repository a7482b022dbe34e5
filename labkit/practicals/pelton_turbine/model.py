"""A Pelton test that was never measured, simulated on a small wheel of typical proportions.

Every number here is assumed, and none is fitted to a machine:

- a wheel of 200 mm, fed through a 50 mm pipe whose gauge is level with the jet, at a net head held near 25 m;
- a jet of 18 mm at full opening, whose area is x(2 − x) of that at an opening x, as past a conical needle;
- a nozzle that loses more as the needle closes, and buckets that lose more as the jet fills them;
- water that slips between the buckets once they run faster than 0.65 of the jet's speed;
- a constant torque for the bearings, and one that grows as the square of the speed for windage;
- normal scatter on every instrument, and then the rounding of its display.
"""

import math

import numpy as np

from labkit.physics import turbines, water
from labkit.physics.constants import BAR, GRAVITY, M3_PER_H, RPM
from labkit.readings.sheet import Column, Row, Sheet
from labkit.simulation.roots import last_positive

HEAD = 25.0
WHEEL_DIAMETER = 0.2
OPENINGS = (0.15, 0.3, 0.45, 0.6, 0.8, 1.0)
INLET_DIAMETER = 0.05
_JET_AREA = math.pi * 0.018**2 / 4
_DENSITY = float(water.density(20.0))
_BUCKET_ANGLE = math.radians(165)
_SPEEDS = range(300, 1800, 150)
_COLUMNS = {"opening": "%", "speed": "rpm", "flow": "m3/h", "inlet_pressure": "bar", "torque": "N*m"}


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


def runaway_speed(opening: float, head: float) -> float:
    return last_positive(lambda speed: torque(opening, speed, head), 0.0, jet_speed(opening, head))


def simulate(seed: int = 0) -> Sheet:
    random = np.random.default_rng(seed)
    rows = []
    for opening in OPENINGS:
        loaded = [speed * RPM for speed in _SPEEDS if speed * RPM < 0.97 * runaway_speed(opening, HEAD)]
        for target in (*loaded, None):
            head = HEAD + random.normal(0, 0.15)
            speed = target + random.normal(0, 3) * RPM if target else runaway_speed(opening, head)
            passed = flow(opening, head)
            gauge = turbines.gauge_pressure_for(
                head, passed, inlet_diameter=INLET_DIAMETER, gauge_height=0.0, density=_DENSITY, gravity=GRAVITY
            )
            cells = (
                f"{100 * opening:.0f}",
                f"{speed / RPM + random.normal(0, 0.5):.0f}",
                f"{passed / M3_PER_H + random.normal(0, 0.02):.2f}",
                f"{gauge / BAR + random.normal(0, 0.003):.2f}",
                f"{torque(opening, speed, head) + random.normal(0, 0.012) if target else 0:.2f}",
            )
            rows.append(Row(cells))
    return Sheet(tuple(Column(*column) for column in _COLUMNS.items()), tuple(rows), simulated=True)


def _filling(opening: float) -> float:
    return opening * (2 - opening)


def _jet(opening: float, head: float) -> float:
    return float(turbines.jet_velocity(head, GRAVITY, 0.98 - 0.03 * (1 - opening) ** 2))
