"""Flow, torque and power from the indirect readings that laboratories take."""

import math

import numpy as np

from labkit.arrays import Values
from labkit.laws import law

__all__ = ["band_brake_torque", "constriction_flow", "electric_power", "v_notch_flow", "weight_torque"]


@law
def constriction_flow(
    pressure_drop: Values,
    pipe_diameter: Values,
    throat_diameter: Values,
    discharge_coefficient: Values,
    density: Values,
) -> Values:
    """Flow in m³/s through a Venturi or an orifice: Q = C (πd²/4) √(2Δp / ρ(1 − β⁴)), with β = d/D.

    >>> round(constriction_flow(7500, 0.1, 0.05, 1.0, 1000), 6)
    0.007854

    Source: ISO 5167-2:2003, with an expansibility of 1.
    Valid: steady flow of a liquid that fills the pipe, with β below 1 and the meter's own C.
    """
    approach = 1 - (throat_diameter / pipe_diameter) ** 4
    ideal_velocity: Values = (2 * pressure_drop / (density * approach)) ** 0.5
    return discharge_coefficient * math.pi * throat_diameter**2 / 4 * ideal_velocity


@law
def v_notch_flow(level: Values, angle: Values, discharge_coefficient: Values, gravity: Values) -> Values:
    """Flow in m³/s over a V-notch: Q = (8/15) C tan(θ/2) √(2g) h^2.5.

    ``level`` (h) is the water's height above the vertex in m and ``angle`` the full opening in radians.

    >>> round(float(v_notch_flow(0.1, math.pi / 2, 0.58, 9.81)), 5)
    0.00433

    Source: the ideal flow through a triangle, times C; Avilés and Burneo (2013).
    Valid: a thin plate and a free fall, with h from 0.05 m to 0.4 of the vertex's height above the floor (Shen, 1981).
    """
    return 8 / 15 * discharge_coefficient * np.tan(angle / 2) * (2 * gravity) ** 0.5 * level**2.5


@law
def arm_torque(force: Values, arm: Values) -> Values:
    """The torque of a force on an arm, M = Fr.

    >>> arm_torque(20.0, 0.25)
    5.0

    Source: definition.
    Valid: a force at right angles to the arm.
    """
    return force * arm


@law
def motor_shaft_power(electric: Values, efficiency: Values) -> Values:
    """A motor gives the shaft less than it takes: P = ηPₑ.

    >>> motor_shaft_power(1000.0, 0.8)
    800.0

    Source: definition.
    Valid: with the efficiency at that load.
    """
    return electric * efficiency


@law
def generator_shaft_power(electric: Values, efficiency: Values) -> Values:
    """A generator takes more from the shaft than it gives: P = Pₑ/η.

    >>> generator_shaft_power(800.0, 0.8)
    1000.0

    Source: definition.
    Valid: with the efficiency at that load.
    """
    return electric / efficiency


@law
def band_brake_torque(tight_force: Values, slack_force: Values, radius: Values) -> Values:
    """Torque in N·m of a band on a drum: M = (F₁ − F₂) r, with r to the middle of the band.

    >>> band_brake_torque(12.0, 4.0, 0.25)
    2.0

    Source: the balance of moments on the drum.
    Valid: a steady speed. The friction of the bearings is not included.
    """
    return (tight_force - slack_force) * radius


@law
def weight_torque(mass: Values, arm: Values, gravity: Values) -> Values:
    """Torque in N·m that a mass in kg balances at ``arm`` metres from the axis: M = m g x.

    >>> weight_torque(2.0, 0.25, 9.8)
    4.9

    Source: the balance of moments on the casing.
    Valid: a level arm, which balances at rest without the mass or with it at x = 0.
    """
    return mass * gravity * arm


@law
def two_wattmeter_power(first: Values, second: Values) -> Values:
    """Active power of a three-wire supply: P = W₁ + W₂. Below a power factor of 0.5, one reading is negative.

    >>> two_wattmeter_power(633.0, -18.0)
    615.0

    Source: Blondel's theorem.
    Valid: three wires and no neutral, with any load.
    """
    return first + second


@law
def electric_power(voltage: Values, current: Values, power_factor: Values = 1.0, phases: int = 1) -> Values:
    """Active power in W: P = U I cos φ for one phase, and √3 U I cos φ for three. Direct current has cos φ = 1.

    >>> round(electric_power(400, 1.2, 0.8, 3))
    665

    Source: definition.
    Valid: r.m.s. values of a sine wave; for three phases, a balanced load, with U between lines and I in a line.
    """
    return math.sqrt(phases) * power_factor * voltage * current
