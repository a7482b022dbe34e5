"""A pump's head from its gauges, its inner leakage, and the speed of its motor."""

import math

from labkit.arrays import Values
from labkit.laws import law
from labkit.physics import pipes

__all__ = ["head", "ring_leakage", "synchronous_speed", "volumetric_efficiency"]


@law
def head(
    pressure_rise: Values,
    flow: Values,
    *,
    inlet_diameter: Values,
    outlet_diameter: Values,
    density: Values,
    gravity: Values,
    gauge_height_difference: Values = 0.0,
    outlet_tap_distance: Values = 0.0,
    friction_factor: Values = 0.0,
) -> Values:
    """Total head in m: H = Δp/ρg + Δz + (v₂² − v₁²)/2g + f (L/D₂) v₂²/2g.

    ``pressure_rise`` is the outlet gauge less the signed inlet gauge, in Pa, and ``flow`` is in m³/s.
    Δz is the height of the outlet gauge above the inlet gauge. The last term gives back the friction
    between the outlet flange and a tap ``outlet_tap_distance`` further on. Lengths are in m.

    Point 8 of Urdiain (2012), section 5.2.1:

    >>> round(head(187670, 42.2 / 3600, inlet_diameter=0.0678, outlet_diameter=0.0536, density=1000,
    ...            gravity=9.8, outlet_tap_distance=0.16, friction_factor=0.02), 2)
    20.07

    Source: the balance of energy; Urdiain (2012), section 5.2.
    Valid: steady flow, with nearly uniform profiles at the taps and gauge lines full of the liquid.
    """
    return (
        pipes.pressure_head(pressure_rise, density, gravity)
        + gauge_height_difference
        + pipes.velocity_head(flow, outlet_diameter, gravity)
        - pipes.velocity_head(flow, inlet_diameter, gravity)
        + pipes.friction_loss(flow, outlet_diameter, outlet_tap_distance, friction_factor, gravity)
    )


def synchronous_speed(frequency: Values, pole_pairs: Values) -> Values:
    """ω = 2πf/p in rad/s: the speed of an induction motor's field, for a supply frequency in Hz.

    >>> round(synchronous_speed(50, 2) * 30 / math.pi)
    1500

    Source: definition.
    Valid: an alternating-current motor. Under load an induction motor turns a few per cent slower.
    """
    return 2 * math.pi * frequency / pole_pairs


def ring_leakage(
    head_drop: Values, *, diameter: Values, clearance: Values, discharge_coefficient: Values, gravity: Values
) -> Values:
    """q = C π D s √(2g ΔH) in m³/s, through a ring of radial clearance s. The head and the lengths are in m.

    >>> round(ring_leakage(5, diameter=0.1, clearance=0.0002, discharge_coefficient=0.5, gravity=10), 6)
    0.000314

    Source: the orifice equation; Correa (2016), annex 2.1.
    Valid: a clearance much smaller than the diameter, and a ΔH of zero or more.
    """
    return discharge_coefficient * math.pi * diameter * clearance * (2 * gravity * head_drop) ** 0.5


def volumetric_efficiency(flow: Values, leakage: Values) -> Values:
    """η = Q/(Q + q), for the delivered flow and the sum of the flows that return to the impeller's eye.

    >>> volumetric_efficiency(45, 5)
    0.9

    Source: definition.
    Valid: forward flow.
    """
    return flow / (flow + leakage)
