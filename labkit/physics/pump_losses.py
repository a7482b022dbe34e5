"""The losses of a centrifugal pump, by the one-dimensional method of Tuzson (2000) as Correa (2016) programmed it.

Velocities are in m/s, lengths and heads in m, and angles in radians **from the tangent**, as in ``impellers``. Both
authors measure theirs from the radius. The examples are run 100 of Correa's listing, at 0.02 m³/s and 3200 rpm.
"""

import math

import numpy as np

from labkit.arrays import Values
from labkit.laws import law
from labkit.physics import impellers

__all__ = [
    "diffuser_loss", "diffusion_loss", "disk_friction_power", "eye_velocity", "incidence_loss", "jet_velocity",
    "passage_friction_loss", "passage_size", "recirculation_power", "ring_head", "volute_loss",
]  # fmt: skip

SEPARATION_RATIO = 1.4
_DIFFUSION_SHARE = 0.25
_VOLUTE_SHARE = 0.8


def eye_velocity(flow: Values, eye_diameter: Values, shaft_diameter: Values) -> Values:
    """v₁ = 4Q/π(D₁² − d²), through the ring between the shaft and the eye.

    >>> round(eye_velocity(0.02, 0.038, 0.016), 2)
    21.44

    Source: continuity.
    Valid: uniform axial flow, and a shaft thinner than the eye.
    """
    return 4 * flow / (math.pi * (eye_diameter**2 - shaft_diameter**2))


def jet_velocity(blade_speed: Values, inlet_velocity: Values, blade_angle: Values) -> Values:
    """v₁/sin β₁ + |u₁ − v₁/tan β₁|: the relative velocity of the jet that separates from the blades' leading edges.

    Mixing then slows it to v₁/sin β₁, the velocity of a stream that fills the passage.

    >>> round(float(jet_velocity(6.367, 21.436, math.radians(60))), 2)
    30.76

    Source: Tuzson (2000), as Correa (2016), annex 2.1, programmed it.
    Valid: thin blades, and no whirl at the inlet.
    """
    return inlet_velocity / np.sin(blade_angle) + np.abs(_shock(blade_speed, inlet_velocity, blade_angle))


@law
def incidence_loss(blade_speed: Values, inlet_velocity: Values, blade_angle: Values, gravity: Values) -> Values:
    """(u₁ − v₁/tan β₁)²/2g: the loss of a sudden expansion, as that jet mixes out. It has no empirical coefficient.

    >>> round(float(incidence_loss(6.367, 21.436, math.radians(60), 9.8066)), 3)
    1.841

    Source: Tuzson (2000), as Correa (2016), annex 2.1, programmed it. This is the same expression, simplified.
    Valid: thin blades, and no whirl at the inlet.
    """
    return _shock(blade_speed, inlet_velocity, blade_angle) ** 2 / (2 * gravity)


def passage_size(diameter: Values, width: Values, blade_angle: Values, blades: Values) -> Values:
    """ab/(a + b), for a passage of width b between blades a = πD₂ sin β₂/Z apart: half its hydraulic diameter.

    >>> round(float(passage_size(0.14, 0.006, math.radians(40), 4)), 6)
    0.005531

    Source: Tuzson (2000), as Correa (2016), annex 2.1, programmed it.
    Valid: a rectangular passage between thin blades.
    """
    spacing = math.pi * diameter * np.sin(blade_angle) / blades
    return spacing * width / (spacing + width)


@law
def passage_friction_loss(
    inlet_relative: Values, outlet_relative: Values, length: Values, size: Values, coefficient: Values, gravity: Values
) -> Values:
    """C (L/size) (w₁ + w₂)²/4g. C goes with ``passage_size``, and is not Darcy's factor.

    >>> round(passage_friction_loss(22.36, 17.85, 0.07934, 0.005531, 0.008, 9.8066), 2)
    4.73

    Source: Tuzson (2000), as Correa (2016), annex 2.1, programmed it.
    Valid: turbulent flow, with a C that does not depend on the Reynolds number. Correa takes 0.008.
    """
    return coefficient * length / size * (inlet_relative + outlet_relative) ** 2 / (4 * gravity)


@law
def diffusion_loss(inlet_relative: Values, outlet_relative: Values, gravity: Values) -> Values:
    """0.25 w₁²/2g once w₁/w₂ exceeds 1.4 and the flow separates in the passage; nothing before that.

    >>> diffusion_loss(20.0, 15.0, 10), diffusion_loss(20.0, 14.0, 10)
    (0.0, 5.0)

    Source: Tuzson (2000), as Correa (2016), annex 2.1, programmed it.
    Valid: a rough rule for radial impellers. Correa's example never reaches the ratio, and so does not test it.
    """
    separated = inlet_relative > SEPARATION_RATIO * outlet_relative
    return separated * _DIFFUSION_SHARE * inlet_relative**2 / (2 * gravity)


@law
def volute_loss(whirl: Values, throat_velocity: Values, gravity: Values) -> Values:
    """0.8 (v₃² − vₜ²)/2g where the whirl v₃ that reaches the diffuser is faster than the flow vₜ through it.

    >>> round(float(volute_loss(13.0, 12.0, 10)), 6), float(volute_loss(5.677, 11.79, 9.8066))
    (1.0, 0.0)

    Source: Tuzson (2000), as Correa (2016), annex 2.1, programmed it.
    Valid: a single-stage radial pump without cavitation. The share of 0.8 is empirical.
    """
    return _VOLUTE_SHARE * np.maximum(whirl**2 - throat_velocity**2, 0) / (2 * gravity)


@law
def diffuser_loss(throat_velocity: Values, coefficient: Values, gravity: Values) -> Values:
    """C vₜ²/2g, where C is the share of the velocity head that the diffuser fails to recover.

    >>> round(diffuser_loss(11.7893, 0.9, 9.8066), 3)
    6.378

    Source: Tuzson (2000), as Correa (2016), annex 2.1, programmed it.
    Valid: C from 0 to 1, the same at every flow. Correa takes 0.9.
    """
    return coefficient * throat_velocity**2 / (2 * gravity)


def disk_friction_power(speed: Values, diameter: Values, coefficient: Values, density: Values) -> Values:
    """C ρ ω³ R₂⁵ in W, to turn both faces of the impeller in the casing. The speed is in rad/s.

    >>> round(disk_friction_power(335.1, 0.14, 0.005, 1000) / (1000 * 9.8066 * 0.02), 3)
    1.612

    Source: Nece and Daily (1960), as Correa (2016), annex 2.1, programmed it.
    Valid: turbulent flow, with a C that does not depend on the Reynolds number or the gap. Correa takes 0.005.
    """
    return coefficient * density * speed**3 * (diameter / 2) ** 5


def recirculation_power(
    flow_ratio: Values,
    speed: Values,
    eye_diameter: Values,
    shaft_diameter: Values,
    coefficient: Values,
    density: Values,
) -> Values:
    """½ C ρ ω³ [(R₁² − r²)(1 − Q/Q₀)]^2.5 in W, for a ``flow_ratio`` Q/Q₀ below 1; nothing above. This is run 1:

    >>> round(float(recirculation_power(1e-5 / 0.006667, 335.1, 0.038, 0.016, 0.005, 1000)) / (1000 * 9.8066e-5), 3)
    1.453

    Source: Tuzson (2000), as Correa (2016), annex 2.1, programmed it.
    Valid: forward flow, with Q₀ the design flow. C is empirical, and Correa takes 0.005.
    """
    ring = (eye_diameter**2 - shaft_diameter**2) / 4
    return coefficient * density * speed**3 * (ring * np.maximum(1 - flow_ratio, 0)) ** 2.5 / 2


def ring_head(
    static_rise: Values,
    inlet_blade_speed: Values,
    outlet_blade_speed: Values,
    gravity: Values,
    divisor: Values = 4.0,
) -> Values:
    """The head across the wear ring: the impeller's rise of static head, less (u₂² − u₁²)/(``divisor`` × 2g).

    Water that turns beside the impeller at ω/k loses that much on its way inwards, with k² as the divisor. It is
    dragged by one wall and held by the other, so k is about 2.

    >>> ring_head(20.0, 10.0, 30.0, 10)
    10.0

    Source: a forced vortex; Correa (2016), annex 2.1, whose program has a divisor of 8.
    Valid: a ring at the eye's diameter, and a leak too small to change the rotation of that water.
    """
    return static_rise - (outlet_blade_speed**2 - inlet_blade_speed**2) / (divisor * 2 * gravity)


def _shock(blade_speed: Values, inlet_velocity: Values, blade_angle: Values) -> Values:
    """The whirl that the water must gain at once to run along the blade."""
    return impellers.outlet_swirl(blade_speed, inlet_velocity, blade_angle)
