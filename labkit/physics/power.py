"""Power on the shaft and in the water."""

from labkit.arrays import Values
from labkit.laws import law

__all__ = ["hydraulic_power", "shaft_power"]


@law
def shaft_power(torque: Values, speed: Values) -> Values:
    """P = Mω in W, for a torque in N·m and a speed in rad/s.

    >>> shaft_power(20.0, 150.0)
    3000.0

    Source: definition.
    Valid: any torque and speed, with their signs.
    """
    return torque * speed


@law
def hydraulic_power(flow: Values, head: Values, density: Values, gravity: Values) -> Values:
    """P = ρgQH in W, for a flow in m³/s and a head in m.

    >>> round(hydraulic_power(0.01, 20, 1000, 9.8))
    1960

    Source: definition.
    Valid: steady flow of a liquid of constant density.
    """
    return density * gravity * flow * head
