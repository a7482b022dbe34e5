"""The loss in a bend, a valve or a change of bore. Every coefficient is on the velocity in the smaller bore."""

import math
from functools import lru_cache

import numpy as np

from labkit.arrays import Values
from labkit.laws import law
from labkit.physics import pipes

__all__ = ["equivalent_length", "flow_coefficient", "handbook_coefficient", "head_lost", "reference_head"]


@law
def head_lost(
    pressure_head: Values, inlet_velocity_head: Values, outlet_velocity_head: Values, friction_loss: Values
) -> Values:
    """The fitting's own loss in m: h = Δp/ρg + (v₁² − v₂²)/2g − h_f, with Δp upstream less downstream.

    >>> head_lost(-0.375, 1.0, 0.0625, 0.0)
    0.5625

    Source: the energy equation.
    Valid: turbulent flow, and taps whose difference of height is in Δp already, as on lines full of water.
    """
    return pressure_head + inlet_velocity_head - outlet_velocity_head - friction_loss


@law
def reference_head(flow: Values, inlet_diameter: Values, outlet_diameter: Values, gravity: Values) -> Values:
    """The velocity head in m to which a loss coefficient refers, which is that in the smaller bore.

    >>> round(float(reference_head(0.01, 0.2, 0.1, 9.81)), 4)
    0.0826

    Source: the convention of Rennels and Hudson (2012) for expansions and contractions.
    Valid: as for ``pipes.velocity_head``.
    """
    return pipes.velocity_head(flow, np.minimum(inlet_diameter, outlet_diameter), gravity)


def equivalent_length(loss_coefficient: Values, diameter: Values, friction_factor: Values) -> Values:
    """The length in m of straight pipe that loses as much, KD/f.

    >>> equivalent_length(0.5, 0.04, 0.02)
    1.0

    Source: definition.
    Valid: at the flow to which f belongs.
    """
    return loss_coefficient * diameter / friction_factor


def flow_coefficient(loss_coefficient: Values, diameter: Values) -> Values:
    """Kv, here in m³/s: the flow of water of 1000 kg/m³ that loses 1 bar.

    >>> round(flow_coefficient(15.15, 0.015) * 3600, 2)
    2.31

    Source: definition. It agrees with ``K_to_Kv`` of fluids.
    Valid: turbulent flow without cavitation, and a positive K.
    """
    return math.pi * diameter**2 / 4 * (2 * 1e5 / (1000 * loss_coefficient)) ** 0.5


@lru_cache(maxsize=256)
def handbook_coefficient(kind: str, inlet_diameter: float, outlet_diameter: float, angle: float = math.pi / 2) -> float:
    """A handbook's K for a fitting, or NaN where it has none. ``angle`` is that through which a bend turns.

    The kinds are ``expansion`` and ``contraction``, both sudden; ``mitre``; ``elbow``, a standard threaded one;
    ``bend``, with a radius of three bores; and, fully open, ``gate_valve``, ``globe_valve``, ``ball_valve``,
    ``butterfly_valve`` and ``diaphragm_valve``, which has a weir.

    >>> handbook_coefficient("expansion", 0.02, 0.04), round(handbook_coefficient("mitre", 0.02, 0.02), 2)
    (0.5625, 1.2)

    Source: through fluids, Rennels and Hudson (2012) for the first three, and Crane's Technical Paper 410 for the rest.
    Valid: turbulent flow. A mitre turns up to 150°, an elbow 45° to 180°, and a butterfly valve is of 50 mm or more.
    """
    from fluids import fittings  # It takes a tenth of a second, which no form should wait for.

    small, large = sorted((inlet_diameter, outlet_diameter))
    degrees, even = math.degrees(angle), large <= 1.02 * small
    if not small > 0:
        return math.nan
    if kind == "expansion" and inlet_diameter < outlet_diameter:
        return float(fittings.diffuser_sharp(small, large))
    if kind == "contraction" and inlet_diameter > outlet_diameter:
        return float(fittings.contraction_sharp(large, small))
    of_one_bore = {
        "mitre": lambda: fittings.bend_miter(degrees) if degrees <= 150 else math.nan,
        "elbow": lambda: fittings.bend_rounded(small, degrees, method="Crane standard") if degrees >= 45 else math.nan,
        "bend": lambda: fittings.bend_rounded(small, degrees, bend_diameters=3, method="Crane"),
        "gate_valve": lambda: fittings.K_gate_valve_Crane(small, small, 0),
        "globe_valve": lambda: fittings.K_globe_valve_Crane(small, small),
        "ball_valve": lambda: fittings.K_ball_valve_Crane(small, small, 0),
        "butterfly_valve": lambda: fittings.K_butterfly_valve_Crane(small) if small >= 0.05 else math.nan,
        "diaphragm_valve": lambda: fittings.K_diaphragm_valve_Crane(small),
    }
    return float(of_one_bore[kind]()) if even and kind in of_one_bore else math.nan
