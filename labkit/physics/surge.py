"""Water hammer in closed form. Pressures are in Pa, and absolute wherever a vapour pressure is involved."""

import math
from typing import NamedTuple

import numpy as np

from labkit.arrays import Array, Values
from labkit.laws import law

__all__ = [
    "Cavity", "cavity", "cavity_steps", "joukowsky", "korteweg", "michaud", "speed_from_period", "vessel_period",
]  # fmt: skip


@law
def korteweg(bulk_modulus: Values, density: Values, diameter: Values, wall: Values, wall_modulus: Values) -> Values:
    """Wave speed c = √(K/ρ) / √(1 + KD/Ee) in m/s, in a thin-walled elastic pipe.

    >>> round(korteweg(2.1e9, 1000, 0.02, 0.002, 1.1e11))
    1328

    Source: Korteweg (1878), as Urdiain (2012), section 5.8, derives it.
    Valid: a thin elastic wall with hoop stress alone, and a liquid with no free gas.
    """
    return (bulk_modulus / density / (1 + bulk_modulus * diameter / (wall_modulus * wall))) ** 0.5


@law
def speed_from_period(length: Values, period: Values) -> Values:
    """Wave speed c = 4L/T in m/s, for a pipe that is shut at one end and open to a tank at the other.

    >>> speed_from_period(50, 0.2)
    1000.0

    Source: the wave's two round trips in each period; Urdiain (2012), section 5.8.
    Valid: one uniform pipe, with no air vessel and no cavity.
    """
    return 4 * length / period


@law
def joukowsky(velocity_change: Values, wave_speed: Values, density: Values) -> Values:
    """The surge Δp = ρ c Δv of a change that is over within 2L/c.

    >>> joukowsky(0.5, 1200, 1000)
    600000.0

    Source: Joukowsky's equation, as Urdiain (2012), section 5.8, derives it.
    Valid: a change within 2L/c, with Δv far below c. Friction is ignored, and no fall can pass vapour pressure.
    """
    return density * wave_speed * velocity_change


def michaud(velocity: Values, length: Values, stopping_time: Values, density: Values) -> Values:
    """The surge Δp = 2ρLv/t of a flow that falls linearly to rest in a time longer than 2L/c.

    >>> michaud(0.5, 50, 1.0, 1000)
    50000.0

    Source: Michaud's formula, which is ``joukowsky`` for the change of velocity within one round trip.
    Valid: a linear fall of the flow over more than 2L/c, without friction or cavities.
    """
    return 2 * density * length * velocity / stopping_time


def vessel_period(
    length: Values, diameter: Values, air_volume: Values, pressure: Values, exponent: Values, density: Values
) -> Values:
    """The period T = 2π √(ρLV/(kpA)) in s of a rigid column that swings gently on a cushion of air.

    >>> round(vessel_period(50, 0.02, 8.5e-4, 6e5, 1.3, 1000), 2)
    2.62

    Source: Newton's second law for the column, with pVᵏ constant in the air.
    Valid: small swings without friction, much slower than 4L/c. The pressure is absolute, and k is from 1 to 1.4.
    """
    area = math.pi * diameter**2 / 4
    return 2 * math.pi * (density * length * air_volume / (exponent * pressure * area)) ** 0.5


class Cavity(NamedTuple):
    """``first_velocity`` is v₁, ``step`` is δ, and ``pulses`` counts the round trips begun before the collapse."""

    first_velocity: Values
    step: Values
    duration: Values
    longest: Values
    pulses: Values


def cavity(
    velocity: Values,
    pressure: Values,
    tank_pressure: Values,
    *,
    length: Values,
    wave_speed: Values,
    density: Values,
    vapour_pressure: Values = 0.0,
) -> Cavity:
    """The vapour cavity behind a valve that shuts at once, without friction. It is NaN where none opens.

    The face of the cavity moves at v₁, v₁ - 2δ, v₁ - 4δ and so on, for 2L/c each, so that after n round
    trips the cavity is n (v₁ - (n - 1) δ) 2L/c long.

    >>> found = cavity(2.255, 8.09e5, 6.3e5, length=50, wave_speed=1118, density=1000)
    >>> round(float(found.duration), 3), round(float(found.longest), 2), int(found.pulses)
    (0.327, 0.17, 4)

    Source: the wave tracking of Urdiain (2012), section 5.8, summed in closed form.
    Valid: the first cavity in a level pipe, with a constant tank pressure and no released gas.
    """
    first = velocity - (pressure - vapour_pressure) / (density * wave_speed)
    step = (tank_pressure - vapour_pressure) / (density * wave_speed)
    trip = np.where((first > 0) & (step > 0), 2 * length / wave_speed, np.nan)[()]
    with np.errstate(all="ignore"):
        ratio = np.where(np.isnan(trip), np.nan, np.divide(first, step))[()]
        whole, growing = np.ceil(ratio), np.ceil(ratio / 2)
        left = whole * (first - (whole - 1) * step)
        duration = trip * (whole + left / (2 * whole * step - first))
    return Cavity(first, step, duration, trip * growing * (first - (growing - 1) * step), whole + 1)


def cavity_steps(found: Cavity, length: float, wave_speed: float) -> tuple[Array, Array, Array]:
    """For each passage of the front along the pipe: when it ends, the velocity behind it, and the cavity's length.

    The last length is negative if the cavity has closed by then.

    >>> found = cavity(2.255, 8.09e5, 6.3e5, length=50, wave_speed=1118, density=1000)
    >>> cavity_steps(found, 50, 1118)[2][1::2].round(2).tolist()
    [0.14, 0.17, 0.11, -0.06]

    Source: the wave tracking of Urdiain (2012), section 5.8.
    Valid: as for ``cavity``, for one case at a time.
    """
    done = np.arange(2 * int(np.nan_to_num(found.pulses)), dtype=float)
    face = found.first_velocity - 2 * found.step * (done // 2)
    passage = length / wave_speed
    return (done + 1) * passage, found.first_velocity - found.step * done, np.cumsum(face) * passage
