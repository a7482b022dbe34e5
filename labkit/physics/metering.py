"""Flow and torque from the indirect readings that laboratories take."""

import math

import numpy as np

from labkit.arrays import Values

__all__ = ["band_brake_torque", "constriction_flow", "v_notch_flow"]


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


def v_notch_flow(level: Values, angle: Values, discharge_coefficient: Values, gravity: Values) -> Values:
    """Flow in m³/s over a V-notch: Q = (8/15) C tan(θ/2) √(2g) h^2.5.

    ``level`` (h) is the water's height above the vertex in m and ``angle`` the full opening in radians.

    >>> round(float(v_notch_flow(0.1, math.pi / 2, 0.58, 9.81)), 5)
    0.00433

    Source: the ideal flow through a triangle, times C; Avilés and Burneo (2013).
    Valid: a thin plate and a free fall, with h from 0.05 m to 0.4 of the vertex's height above the floor (Shen, 1981).
    """
    return 8 / 15 * discharge_coefficient * np.tan(angle / 2) * (2 * gravity) ** 0.5 * level**2.5


def band_brake_torque(tight_force: Values, slack_force: Values, radius: Values) -> Values:
    """Torque in N·m of a band on a drum: M = (F₁ − F₂) r, with r to the middle of the band.

    >>> band_brake_torque(12.0, 4.0, 0.25)
    2.0

    Source: the balance of moments on the drum.
    Valid: a steady speed. The friction of the bearings is not included.
    """
    return (tight_force - slack_force) * radius
