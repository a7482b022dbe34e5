"""Mean flow in a full round pipe."""

import math

import numpy as np

from labkit.arrays import Values
from labkit.laws import law

__all__ = [
    "blasius",
    "colebrook",
    "colebrook_slope",
    "darcy_factor",
    "friction_factor",
    "friction_loss",
    "pipe_loss",
    "poiseuille_viscosity",
    "pressure_head",
    "relative_roughness",
    "reynolds",
    "velocity",
    "velocity_head",
]


@law
def velocity(flow: Values, diameter: Values) -> Values:
    """Mean velocity v = 4Q/(πD²) in m/s, for a flow in m³/s and a bore in m.

    >>> round(velocity(0.01, 0.1), 3)
    1.273

    Source: definition.
    Valid: a full round pipe, and flow in either direction.
    """
    return 4 * flow / (math.pi * diameter**2)


@law
def velocity_head(flow: Values, diameter: Values, gravity: Values) -> Values:
    """Kinetic energy per unit weight, v²/2g, in m.

    >>> round(velocity_head(0.01, 0.1, 9.81), 4)
    0.0826

    Source: definition.
    Valid: a nearly uniform profile, as in turbulent flow. Laminar flow carries twice as much.
    """
    return velocity(flow, diameter) ** 2 / (2 * gravity)


@law
def dynamic_pressure(velocity: Values, density: Values) -> Values:
    """The dynamic pressure, ρv²/2.

    >>> dynamic_pressure(2.0, 1000.0)
    2000.0

    Source: definition.
    Valid: with the mean velocity, for a flat profile.
    """
    return density * velocity**2 / 2


@law
def loss_coefficient(pressure_loss: Values, dynamic_pressure: Values) -> Values:
    """A fitting's K = Δp / (ρv²/2).

    >>> loss_coefficient(1500.0, 2000.0)
    0.75

    Source: definition.
    Valid: while the water flows.
    """
    return pressure_loss / dynamic_pressure


@law
def pressure_head(pressure: Values, density: Values, gravity: Values) -> Values:
    """A pressure in Pa as a height of the liquid, p/ρg, in m.

    >>> round(pressure_head(98000, 1000, 9.8), 6)
    10.0

    Source: definition.
    Valid: a liquid of constant density.
    """
    return pressure / (density * gravity)


def friction_loss(flow: Values, diameter: Values, length: Values, friction_factor: Values, gravity: Values) -> Values:
    """Darcy-Weisbach head loss f (L/D) v²/2g, in m.

    >>> round(friction_loss(0.01, 0.1, 100, 0.02, 9.81), 2)
    1.65

    Source: the Darcy-Weisbach equation, which defines f.
    Valid: steady, fully developed flow. The loss is positive in either direction.
    """
    return friction_factor * length / diameter * velocity_head(flow, diameter, gravity)


@law
def reynolds(flow: Values, diameter: Values, kinematic_viscosity: Values) -> Values:
    """Reynolds number vD/ν, for a kinematic viscosity in m²/s.

    >>> round(reynolds(0.01, 0.1, 1e-6))
    127324

    Source: definition.
    Valid: a Newtonian liquid in a full round pipe.
    """
    return velocity(flow, diameter) * diameter / kinematic_viscosity


def colebrook(inverse_root: Values, reynolds: Values, relative_roughness: Values) -> Values:
    """G(x) = −2 log₁₀(ε/3.7D + 2.51x/Re). Colebrook's equation is x = G(x), where x = 1/√f.

    >>> round(float(colebrook(0.01851**-0.5, 1e5, 1e-4)) ** -2, 5)
    0.01851

    Source: Colebrook (1939).
    Valid: turbulent flow, with Re from about 4000.
    """
    return -2 * np.log10(relative_roughness / 3.7 + 2.51 * inverse_root / reynolds)


def colebrook_slope(inverse_root: Values, reynolds: Values, relative_roughness: Values) -> Values:
    """dG/dx, for Newton's step x − (G − x)/(G′ − 1).

    >>> round(colebrook_slope(2.0, 1e5, 0.0) * math.log(10), 9)
    -1.0

    Source: the derivative of ``colebrook``.
    Valid: as for ``colebrook``.
    """
    return -2 / math.log(10) / (inverse_root + relative_roughness * reynolds / (3.7 * 2.51))


@law
def friction_factor(reynolds: Values, relative_roughness: Values) -> Values:
    """Darcy's friction factor: 64/Re below Re = 2300, and the root of Colebrook's equation from there up.

    It is NaN unless the Reynolds number is positive.

    >>> round(friction_factor(1e5, 1e-4), 5), friction_factor(1000, 0)
    (0.01851, 0.064)

    Source: Hagen and Poiseuille's law, and Colebrook (1939).
    Valid: Re below about 2000 or above about 4000. Between them the flow may be of either kind.
    """
    number = np.where(np.greater(reynolds, 0), reynolds, np.nan)
    turbulent, inverse_root = np.maximum(number, 2300), np.asarray(7.0)
    for _ in range(16):
        inverse_root = np.asarray(colebrook(inverse_root, turbulent, relative_roughness))
    factor = np.where(number < 2300, 64 / number, inverse_root**-2)
    return factor if factor.ndim else float(factor)


@law
def darcy_factor(head_loss: Values, velocity: Values, diameter: Values, length: Values, gravity: Values) -> Values:
    """The friction factor that a measured loss gives: f = h (D/L) 2g/v².

    >>> round(darcy_factor(1.0, 2.0, 0.1, 24.5, 9.8), 6)
    0.02

    Source: the Darcy-Weisbach equation, which defines f.
    Valid: steady, fully developed flow between the taps.
    """
    return head_loss * diameter / length * 2 * gravity / velocity**2


def poiseuille_viscosity(loss_per_velocity: Values, diameter: Values, length: Values, gravity: Values) -> Values:
    """The kinematic viscosity in m²/s, from the slope h/v of a laminar loss: h = 32νLv/(gD²).

    >>> round(poiseuille_viscosity(0.2, 0.004, 0.98, 9.8) * 1e6, 6)
    1.0

    Source: Hagen and Poiseuille's law, which is f = 64/Re.
    Valid: fully developed flow with Re below about 2000.
    """
    return loss_per_velocity * gravity * diameter**2 / (32 * length)


def blasius(reynolds: Values) -> Values:
    """Darcy's friction factor of a smooth pipe, f = 0.3164 / Re^¼.

    >>> round(blasius(1e4), 5)
    0.03164

    Source: Blasius (1913).
    Valid: Re from 3000 to 200,000.
    """
    return 0.3164 / reynolds**0.25


def relative_roughness(friction_factor: Values, reynolds: Values) -> Values:
    """Colebrook's equation solved for ε/D. It is negative for a friction factor below a smooth pipe's.

    >>> round(relative_roughness(0.018514, 1e5), 6)
    0.0001

    Source: Colebrook (1939).
    Valid: turbulent flow, with Re from about 4000.
    """
    inverse_root = friction_factor**-0.5
    return 3.7 * (10.0 ** (-inverse_root / 2) - 2.51 * inverse_root / reynolds)


def pipe_loss(
    flow: Values,
    diameter: Values,
    length: Values,
    *,
    roughness: Values,
    kinematic_viscosity: Values,
    gravity: Values,
    loss_coefficient: Values = 0.0,
) -> Values:
    """h = (f L/D + ΣK) v²/2g in m, with the friction factor of each flow's own Reynolds number. Lengths are in m.

    >>> round(pipe_loss(30 / 3600, 0.0381, 8, roughness=1.5e-6, kinematic_viscosity=1e-6, gravity=9.81), 1)
    8.6

    Source: ``friction_loss``, and the definition of a loss coefficient.
    Valid: as for ``friction_factor``, with every K referred to this bore.
    """
    factor = friction_factor(reynolds(np.abs(flow), diameter, kinematic_viscosity), roughness / diameter)
    coefficient = np.where(np.equal(flow, 0), 0.0, factor) * length / diameter + loss_coefficient
    loss = coefficient * velocity_head(flow, diameter, gravity)
    return loss if np.ndim(loss) else float(loss)
