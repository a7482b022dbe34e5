"""Velocity triangles of a pump's impeller, Euler's head, and slip.

A triangle has the blade's speed u, the absolute velocity v and the relative velocity w. Both have the meridional
component vₘ; along the tangent, v has the whirl, or swirl, vᵤ and w has u − vᵤ. Angles are in radians **from the
tangent**: a backward-curved blade has β below 90°, a radial one 90°, and a forward-curved one more.
"""

import math

import numpy as np

from labkit.arrays import Values
from labkit.laws import law

__all__ = [
    "absolute_velocity", "blade_speed", "euler_head", "meridional_velocity", "outlet_swirl", "relative_angle",
    "relative_velocity", "stodola_slip", "wiesner_slip",
]  # fmt: skip


@law
def blade_speed(speed: Values, diameter: Values) -> Values:
    """u = ωD/2 in m/s, for a speed in rad/s and a diameter in m.

    >>> blade_speed(300.0, 0.25)
    37.5

    Source: definition.
    Valid: any speed, of either sign.
    """
    return speed * diameter / 2


def meridional_velocity(flow: Values, diameter: Values, width: Values, open_share: Values = 1.0) -> Values:
    """vₘ = Q/(επDb) in m/s, through a ring of width b of which the blades leave the share ε open.

    >>> round(meridional_velocity(0.02, 0.14, 0.006), 3)
    7.579

    Source: continuity.
    Valid: flow that is uniform over the ring, with ε above 0 and up to 1.
    """
    return flow / (open_share * math.pi * diameter * width)


def absolute_velocity(meridional: Values, swirl: Values) -> Values:
    """v = √(vₘ² + vᵤ²), in m/s.

    >>> absolute_velocity(3.0, 4.0)
    5.0

    Source: the geometry of the velocity triangle.
    Valid: any velocities.
    """
    return (meridional**2 + swirl**2) ** 0.5


def relative_velocity(blade_speed: Values, meridional: Values, swirl: Values = 0.0) -> Values:
    """w = √(vₘ² + (u − vᵤ)²), in m/s.

    >>> relative_velocity(20.0, 3.0, 16.0)
    5.0

    Source: the geometry of the velocity triangle.
    Valid: any velocities.
    """
    return absolute_velocity(meridional, blade_speed - swirl)


def relative_angle(blade_speed: Values, meridional: Values, swirl: Values = 0.0) -> Values:
    """The angle β of the relative flow, with tan β = vₘ/(u − vᵤ). It passes 90° where the swirl outruns the blade.

    >>> [round(math.degrees(relative_angle(20.0, 3.0, swirl))) for swirl in (17.0, 20.0, 23.0)]
    [45, 90, 135]

    Source: the geometry of the velocity triangle.
    Valid: any velocities. The angle is negative if vₘ is.
    """
    return np.arctan2(meridional, blade_speed - swirl)


@law
def outlet_swirl(blade_speed: Values, meridional: Values, blade_angle: Values, slip: Values = 1.0) -> Values:
    """vᵤ = σu − vₘ/tan β in m/s: the flow falls behind the blade by the slip velocity (1 − σ)u.

    >>> round(float(outlet_swirl(20.0, 3.0, math.radians(45), slip=0.8)), 6)
    13.0

    Source: Tuzson (2000), as Correa (2016), annex 2.1, programmed it.
    Valid: β between 0 and 180°, and flow that follows the blades without separating.
    """
    return slip * blade_speed - meridional * np.cos(blade_angle) / np.sin(blade_angle)


@law
def euler_head(
    blade_speed: Values, swirl: Values, gravity: Values, *, inlet_blade_speed: Values = 0.0, inlet_swirl: Values = 0.0
) -> Values:
    """H = (u₂vᵤ₂ − u₁vᵤ₁)/g in m: the work done on unit weight of the liquid. The first two are the outlet's.

    >>> euler_head(20.0, 13.0, 10)
    26.0

    Source: Euler's equation, from the balance of angular momentum; Avilés and Burneo (2013), chapter 2.
    Valid: steady flow, uniform at the inlet and at the outlet. No loss is taken off.
    """
    return (blade_speed * swirl - inlet_blade_speed * inlet_swirl) / gravity


@law
def stodola_slip(blade_angle: Values, blades: Values) -> Values:
    """Stodola's slip factor σ = 1 − π sin β₂/Z, for Z blades.

    >>> round(float(stodola_slip(math.radians(27.7), 6)), 3)
    0.757

    Source: Stodola's formula. Avilés and Burneo (2013), chapter 4, misplace its bracket, as sin(β₂/Z).
    Valid: radial impellers with backward blades of 20° to 30°.
    """
    return 1 - math.pi * np.sin(blade_angle) / blades


@law
def wiesner_slip(blade_angle: Values, blades: Values) -> Values:
    """Wiesner's slip factor σ = 1 − √(sin β₂)/Z^0.7, for Z blades.

    >>> round(float(wiesner_slip(math.radians(40), 4)), 4)
    0.6962

    Source: Wiesner (1967), as Correa (2016) reports it.
    Valid: blades long enough to overlap. Wiesner's correction for a large D₁/D₂ is not applied.
    """
    return 1 - np.sqrt(np.sin(blade_angle)) / blades**0.7
