"""The eight operating modes of a pump, by the signs of its speed, its flow and its head.

Positive means the design rotation, flow from suction to delivery, and the higher head on the delivery side.
"""

from itertools import product

import numpy as np

from labkit.arrays import Values
from labkit.physics import power

__all__ = ["dissipated_power", "operating_mode", "sign_beyond"]

_LETTERS = dict(zip(product((1, -1), repeat=3), "ABCDEFGH", strict=True))


def sign_beyond(value: Values, dead_band: Values) -> Values:
    """1 or −1, but 0 for a value that an instrument cannot tell from zero.

    >>> float(sign_beyond(-3.0, 0.5)), float(sign_beyond(0.2, 0.5))
    (-1.0, 0.0)

    Source: definition.
    Valid: a dead band of zero or more.
    """
    signs: Values = np.sign(value) * (np.abs(value) > dead_band) + 0.0
    return signs


def operating_mode(speed: float, flow: float, head: float) -> str:
    """The mode's letter, A to H. Only the signs count. D and H cannot occur, so they betray a wrong sign.

    A zero lies on a border, and gives the modes that meet there. A NaN gives no letter.

    >>> operating_mode(3000, 1.1, 13), operating_mode(-3000, -2, 29), operating_mode(3000, 0, 17)
    ('A', 'G', 'A/C')
    >>> operating_mode(3000, -1, -5), operating_mode(3000, 0, -5)
    ('D', 'B/D')

    Source: Avilés and Burneo (2013), sections 2.5.3 and 9.2.2.
    Valid: a radial pump in steady running.
    """
    values = speed, flow, head
    met = [
        letter
        for signs, letter in _LETTERS.items()
        if all(sign * value >= 0 for sign, value in zip(signs, values, strict=True))
    ]
    return "/".join(met)


def dissipated_power(
    torque: Values, speed: Values, flow: Values, head: Values, density: Values, gravity: Values
) -> Values:
    """Mω − ρgQH in W, with every sign kept: what the machine turns into heat, in any mode. It is never negative.

    ``torque`` is the motor's on the pump, positive in the design direction. A turbine that takes 500 W and gives 300:

    >>> round(dissipated_power(1.0, -300.0, -0.002, 25.0, 1000, 10))
    200

    Source: the balance of energy.
    Valid: steady running, in any mode.
    """
    return power.shaft_power(torque, speed) - power.hydraulic_power(flow, head, density, gravity)
