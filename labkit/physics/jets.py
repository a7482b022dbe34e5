"""The force of a free jet on a fixed target."""

import numpy as np

from labkit.arrays import Values
from labkit.laws import law

__all__ = ["force_coefficient", "impact_velocity", "momentum_flux"]


@law
def impact_velocity(nozzle_velocity: Values, rise: Values, gravity: Values) -> Values:
    """The speed in m/s of a jet that has risen some metres from its nozzle, v = √(v₀² − 2gs).

    >>> float(impact_velocity(5.0, 0.45, 10.0))
    4.0

    Source: Bernoulli's equation at constant pressure.
    Valid: a jet that has not broken up. It is NaN for one that cannot rise so far.
    """
    square = nozzle_velocity**2 - 2 * gravity * rise
    return np.sqrt(np.where(square > 0, square, np.nan))


@law
def momentum_flux(flow: Values, velocity: Values, density: Values) -> Values:
    """The momentum that a jet carries each second, ρQv, in N.

    >>> momentum_flux(0.0005, 6.0, 1000.0)
    3.0

    Source: definition.
    Valid: a uniform velocity across the jet.
    """
    return density * flow * velocity


@law
def force_coefficient(deflection: Values) -> Values:
    """F/(ρQv) = 1 − cos θ, for a target that turns the jet through θ radians.

    >>> round(float(force_coefficient(np.pi / 2)), 9), float(force_coefficient(np.pi))
    (1.0, 2.0)

    Source: the balance of momentum along the jet.
    Valid: a fixed target from which all the water leaves at that angle, and as fast as it came.
    """
    return 1 - np.cos(deflection)
