"""Sizing a radial impeller for a duty, after Peng (2008), and laying out its blades.

Angles are in radians from the tangent, as in ``impellers``. The liquid enters without whirl.
"""

import math

import numpy as np

from labkit.arrays import Array, Values
from labkit.laws import law
from labkit.physics import impellers
from labkit.physics.constants import M3_PER_H

__all__ = [
    "blade_count", "camber_line", "diameter_for", "eye_diameter", "highest_head", "minimum_efficiency", "open_share",
    "outlet_meridional", "shaft_diameter", "shear_stress", "solidity", "speed_number",
]  # fmt: skip

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)


def speed_number(speed: Values, flow: Values, head: Values, gravity: Values) -> Values:
    """The specific speed without dimensions, ω_s = ω√Q/(gH)^0.75, from rad/s, m³/s and m.

    >>> round(speed_number(80.0, 0.01, 1.6, 10), 6)
    1.0

    Source: definition.
    Valid: a positive head. It classes a machine only when taken at the best efficiency.
    """
    return speed * flow**0.5 / (gravity * head) ** 0.75


def diameter_for(specific_diameter: Values, flow: Values, head: Values, gravity: Values) -> Values:
    """D = D_s√Q/(gH)^0.25 in m, for a specific diameter read from Cordier's diagram.

    >>> round(diameter_for(4.0, 0.01, 1.6, 10), 6)
    0.2

    Source: Peng (2008), as Avilés and Burneo (2013), chapter 4, report it.
    Valid: the duty of best efficiency, with the D_s of its own specific speed.
    """
    return specific_diameter * flow**0.5 / (gravity * head) ** 0.25


def minimum_efficiency(specific_speed: Values, flow: Values) -> Values:
    """The least best efficiency that Regulation (EU) 547/2012 allows a pump of type ESOB at 1450 rpm.

    That is an end-suction pump with its own bearings. The minimum efficiency index is 0.4.

    >>> round(float(minimum_efficiency(40, 100 * M3_PER_H)), 2)
    0.8

    Source: Regulation (EU) 547/2012, annex III. The coefficients were checked only against a quotation of it.
    Valid: n_q from 6 to 80, flows from 6 m³/h, heads up to 90 m and shaft powers up to 150 kW.
    """
    x, y = np.log(specific_speed), np.log(flow / M3_PER_H)
    percent: Values = 88.59 * x + 13.46 * y - 11.48 * x**2 - 0.85 * y**2 - 0.38 * x * y - 128.07
    return percent / 100


def shear_stress(torque: Values, diameter: Values) -> Values:
    """τ = 16M/(πd³) in Pa, at the surface of a solid shaft in pure torsion.

    >>> round(shear_stress(math.pi, 0.02))
    2000000

    Source: the elastic torsion of a round bar; Avilés and Burneo (2013), chapter 4.
    Valid: stresses below yield, with no bending and no keyway.
    """
    return 16 * torque / (math.pi * diameter**3)


def shaft_diameter(torque: Values, stress: Values) -> Values:
    """The diameter in m at which a torque in N·m gives this shear stress, in Pa.

    >>> round(shaft_diameter(math.pi, 2e6), 6)
    0.02

    Source: ``shear_stress``, solved for d.
    Valid: as for ``shear_stress``.
    """
    return (16 * torque / (math.pi * stress)) ** (1 / 3)


def eye_diameter(flow: Values, speed: Values, flow_coefficient: Values) -> Values:
    """The eye, in m, through which the water moves at φ times the speed of the eye's rim: D = 2(Q/πωφ)^⅓.

    >>> round(eye_diameter(0.02 * math.pi, 100.0, 0.2), 6)
    0.2

    Source: Peng (2008), as Avilés and Burneo (2013), chapter 4, report it.
    Valid: an eye with no shaft through it, and φ from 0.2 to 0.3.
    """
    return 2 * (flow / (math.pi * speed * flow_coefficient)) ** (1 / 3)


def blade_count(diameter_ratio: Values, inlet_angle: Values, outlet_angle: Values) -> Values:
    """Pfleiderer's advice, Z = 6.5 (1 + D₁/D₂)/(1 − D₁/D₂) sin((β₁ + β₂)/2), not rounded.

    >>> round(float(blade_count(0.5, math.radians(20), math.radians(40))), 6)
    9.75

    Source: Pfleiderer's rule, as Avilés and Burneo (2013), chapter 4, use it.
    Valid: a first choice for a radial impeller, with D₁/D₂ below 1.
    """
    return 6.5 * (1 + diameter_ratio) / (1 - diameter_ratio) * np.sin((inlet_angle + outlet_angle) / 2)


def highest_head(blade_speed: Values, slip: Values, hydraulic_efficiency: Values, gravity: Values) -> Values:
    """η_h σ u₂²/g in m: what backward blades would give if the outlet were infinitely wide. No duty can ask more.

    >>> round(highest_head(20.0, 0.75, 0.8, 10), 6)
    24.0

    Source: ``euler_head``, with the whirl of ``outlet_meridional`` at vₘ = 0.
    Valid: a radial impeller with backward blades and no whirl at the inlet.
    """
    return hydraulic_efficiency * impellers.euler_head(blade_speed, slip * blade_speed, gravity)


@law
def outlet_meridional(blade_speed: Values, swirl: Values, blade_angle: Values, slip: Values) -> Values:
    """The vₘ in m/s at which vᵤ = σ(u − vₘ/tan β). If it is not positive, no outlet gives this whirl.

    >>> round(float(outlet_meridional(20.0, 12.0, math.radians(45), 0.75)), 6)
    4.0

    Source: Peng (2008), as Avilés and Burneo (2013), chapter 4, report it.
    Valid: backward blades. Here σ scales the whole whirl, whereas in ``impellers.outlet_swirl`` it scales u alone.
    """
    return (blade_speed - swirl / slip) * np.tan(blade_angle)


def open_share(blades: Values, thickness: Values, diameter: Values, blade_angle: Values) -> Values:
    """The share of a circle that the blades leave open, 1 − Zt/(πD sin β). The thickness is normal to the blade.

    >>> round(float(open_share(5, 0.001 * math.pi, 0.1, math.radians(30))), 6)
    0.9

    Source: Peng (2008), as Avilés and Burneo (2013), chapter 4, report it.
    Valid: blades that are thin beside their pitch. The result must be positive.
    """
    return 1 - blades * thickness / (math.pi * diameter * np.sin(blade_angle))


def solidity(blades: Values, length: Values, diameter: Values) -> Values:
    """A blade's length over the pitch at the rim, ZL/(πD₂).

    >>> round(solidity(6, 0.05 * math.pi, 0.1), 6)
    3.0

    Source: definition.
    Valid: any radial impeller. Avilés and Burneo (2013), chapter 4, advise 2.5 to 3.
    """
    return blades * length / (math.pi * diameter)


def camber_line(radii: Array, angles: Array, *, stepwise: bool = False) -> tuple[Array, Array]:
    """The polar angle θ and the length along the blade at each radius, both zero at the first.

    They are the integrals of dθ = dr/(r tan β) and dL = dr/sin β, with β linear in r from one radius to the next.
    ``stepwise`` holds r and β at their values at the start of each step, as a hand calculation does.
    A constant angle gives a logarithmic spiral:

    >>> turned, length = camber_line(np.linspace(1, math.e, 5), np.full(5, math.radians(45)))
    >>> round(float(turned[-1]), 6), round(float(length[-1] / (math.e - 1)) ** 2, 6)
    (1.0, 2.0)

    Source: Peng (2008), as Avilés and Burneo (2013), chapter 4, report it.
    Valid: blades curved in one plane, with positive radii and β between 0 and 180°.
    """
    places, weights = (np.zeros(1), np.ones(1)) if stepwise else ((_NODES + 1) / 2, _WEIGHTS / 2)
    radius, angle = (values[:-1, None] + np.diff(values)[:, None] * places for values in (radii, angles))
    turns, lengths = (np.diff(radii) * (rate @ weights) for rate in (1 / (radius * np.tan(angle)), 1 / np.sin(angle)))
    return np.r_[0.0, np.cumsum(turns)], np.r_[0.0, np.cumsum(lengths)]
