"""The rules of a pump's acceptance test after ISO 9906:2012, and the sums that size a bench for one.

The figures are those that Correa (2016) reports of the standard, whose own text was not consulted. They are for
teaching, and certify nothing.
"""

import math
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike

from labkit.arrays import Values
from labkit.laws import law
from labkit.physics import similarity

__all__ = [
    "GRADES", "Grade", "fluctuation", "heating_time", "meets_cross", "npsh_at", "overall_uncertainty",
    "random_uncertainty", "rated_power",
]  # fmt: skip

# A curve that misses a limit by less than this share of the value touches it.
TOUCH = 1e-9


@dataclass(frozen=True)
class Grade:
    """Tolerances as shares of the guaranteed values: two ends for flow and head, one for power and efficiency.

    ``accuracy`` is the grade, 1 to 3, whose limits the measurements must keep. A tolerance that is not known is NaN.

    >>> GRADES["2B"].head, GRADES["2B"].efficiency
    ((-0.05, 0.05), -0.05)
    """

    flow: tuple[float, float]
    head: tuple[float, float]
    power: float
    efficiency: float
    accuracy: int


GRADES = MappingProxyType(
    {
        "1U": Grade((0.0, 0.10), (0.0, 0.06), 0.10, 0.0, 1),
        "1E": Grade((-0.05, 0.05), (-0.03, 0.03), 0.04, 0.0, 1),
        "1B": Grade((-0.05, 0.05), (-0.03, 0.03), 0.04, -0.03, 1),
        "2B": Grade((-0.08, 0.08), (-0.05, 0.05), 0.08, -0.05, 2),
        "2U": Grade((0.0, 0.16), (0.0, 0.10), 0.16, -0.05, 2),
        "3B": Grade((-0.09, 0.09), (-0.07, 0.07), 0.09, -0.07, 3),
        # For pumps of up to 10 kW, as Wilfley (2015) reports it. That its measurements are of grade 3 is assumed.
        "small_pump": Grade((-0.10, 0.10), (-0.08, 0.08), math.nan, math.nan, 3),
    }
)


def meets_cross(flows: ArrayLike, heads: ArrayLike, flow: float, head: float, grade: Grade) -> bool | None:
    """Whether a curve cuts or touches a bar of the tolerance cross about the guarantee point (``flow``, ``head``).

    The curve is straight lines between points of rising flow. The answer is None if it meets neither bar but
    stops short of one of them, since it might have met the rest.

    >>> meets_cross([10, 30], [54, 44], 20, 50, GRADES["2B"]), meets_cross([10, 30], [54, 44], 20, 50, GRADES["2U"])
    (True, False)
    >>> meets_cross([5, 15], [54, 52], 20, 50, GRADES["2B"]) is None
    True

    Source: ISO 9906:2012, as Correa (2016) reports it.
    Valid: a curve at the rated speed, and a positive guaranteed flow and head.
    """
    x, y = np.asarray(flows, dtype=float) / flow - 1, np.asarray(heads, dtype=float) / head - 1
    if not x.size or not np.isfinite(x + y).all():
        return None
    if x[0] <= TOUCH and x[-1] >= -TOUCH and grade.head[0] - TOUCH <= np.interp(0, x, y) <= grade.head[1] + TOUCH:
        return True
    low, high = max(grade.flow[0], x[0]), min(grade.flow[1], x[-1])
    along = np.concatenate([np.interp([low, high], x, y), y[(x > low) & (x < high)]])
    if low <= high + TOUCH and along.min() <= TOUCH and along.max() >= -TOUCH:
        return True
    return False if x[0] <= grade.flow[0] + TOUCH and x[-1] >= grade.flow[1] - TOUCH else None


@law
def rated_power(power: Values, speed: Values, rated_speed: Values, density: Values, rated_density: Values) -> Values:
    """Shaft power at the rated speed and in the rated liquid: P ∝ ρn³.

    >>> round(rated_power(5020, 3584, 3500, 1000, 890))
    4161

    Source: ISO 9906:2012, as Correa (2016) reports it.
    Valid: a test speed of 50 to 120 % of the rated speed.
    """
    return similarity.power_at(power, speed, rated_speed) * rated_density / density


def npsh_at(npsh: Values, speed: Values, new_speed: Values, exponent: Values = 2.0) -> Values:
    """NPSH required at another speed: NPSH ∝ nˣ, where x is 2 unless another value is agreed.

    >>> round(npsh_at(1.38, 3575, 3500), 2)
    1.32

    Source: ISO 9906:2012, as Correa (2016) reports it.
    Valid: a test speed of 80 to 120 % of the rated speed, at 50 to 120 % of the flow of best efficiency.
    """
    return npsh * (new_speed / speed) ** exponent


def fluctuation(readings: ArrayLike) -> float:
    """The largest departure of a reading from the mean of them all, as a share of that mean.

    >>> round(fluctuation([49, 50, 51]), 6)
    0.02

    Source: definition, for the limits of ISO 9906:2012 that Correa (2016) reports.
    Valid: readings of one steady point, whose mean is not zero.
    """
    values = np.asarray(readings, dtype=float)
    return float(np.abs(values / values.mean() - 1).max())


def random_uncertainty(readings: ArrayLike, student_t: float) -> float:
    """e = t s/(x̄ √N), as a share of the mean of N readings whose sample standard deviation is s.

    >>> round(random_uncertainty([49, 50, 51], 4.30), 4)
    0.0497

    Source: ISO 9906:2012, as Correa (2016) reports it.
    Valid: three or more independent readings of one steady point, with t at 95 % for N − 1 degrees of freedom.
    """
    values = np.asarray(readings, dtype=float)
    return float(student_t * values.std(ddof=1) / abs(values.mean()) / math.sqrt(values.size))


def overall_uncertainty(*parts: float) -> float:
    """The root sum of squares of independent relative uncertainties: random and systematic, or those of factors.

    >>> round(overall_uncertainty(3.5, 3.5, 3.5), 1)
    6.1

    Source: ISO 9906:2012, as Correa (2016) reports it.
    Valid: small, independent parts, all at one level of confidence.
    """
    return math.hypot(*parts)


def heating_time(
    volume: Values, temperature_rise: Values, power: Values, density: Values, specific_heat: Values = 4186.0
) -> Values:
    """t = ρVcΔT/P in s, for a tank that loses no heat. The volume is in m³, and c in J/(kg·K) is that of water.

    >>> round(heating_time(1.2, 40, 2400, 1000) / 3600)
    23

    Source: the balance of energy.
    Valid: a well-mixed liquid that does not boil. A real tank takes longer.
    """
    return density * volume * specific_heat * temperature_rise / power
