"""Combining uncertainties as the GUM (JCGM 100:2008) does, and writing them down."""

import math
from dataclasses import dataclass, field

import numpy as np

_NORMAL = 1.959963985
_STUDENT = {
    1: 12.70620474,
    1.25: 8.02795138,
    1.5: 6.0166631,
    2: 4.30265273,
    3: 3.18244631,
    4: 2.77644511,
    5: 2.57058184,
}
_LOG_STUDENT = np.polyfit(1 / np.array(list(_STUDENT)), np.log(list(_STUDENT.values())), len(_STUDENT) - 1).tolist()


@dataclass(frozen=True)
class Estimate:
    """A value with the standard uncertainty that scatter alone gives it.

    ``beyond`` is how far outside its measured range a curve was read to give it, as a share of that range.
    """

    value: float
    scatter: float = 0.0
    freedom: float = math.inf
    beyond: float = field(default=0.0, compare=False, repr=False)

    @property
    def half_width(self) -> float:
        """Of the 95 % interval, from scatter alone."""
        return expanded(self, 0.0)


def coverage_factor(freedom: float) -> float:
    """Student's t for a 95 % interval: ln t is interpolated in 1/ν below 5 degrees of freedom, then Fisher's series.

    scipy has it too, but importing that would slow every first form. Less than one degree counts as one.

    >>> round(coverage_factor(1.9), 2), round(coverage_factor(10), 3), round(coverage_factor(math.inf), 2)
    (4.53, 2.228, 1.96)
    """
    if freedom < 5:
        return math.exp(sum(factor / max(freedom, 1) ** power for power, factor in enumerate(_LOG_STUDENT[::-1])))
    z = _NORMAL
    terms = (
        (z**3 + z) / 4,
        (5 * z**5 + 16 * z**3 + 3 * z) / 96,
        (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
        (79 * z**9 + 776 * z**7 + 1482 * z**5 - 1920 * z**3 - 945 * z) / 92160,
    )
    return z + sum(term * (1 / freedom) ** power for power, term in enumerate(terms, 1))


def expanded(estimate: Estimate, systematic_variance: float) -> float:
    """The 95 % half-width of scatter and systematic effects together, by Welch and Satterthwaite."""
    variance = estimate.scatter**2 + systematic_variance
    share = estimate.scatter**2 / variance if variance > 0 else 0.0
    freedom = estimate.freedom / share**2 if share > 1e-6 else math.inf
    return coverage_factor(freedom) * math.sqrt(variance)


def decimals_for(uncertainty: float) -> int:
    """Decimal places that show an uncertainty to two significant figures.

    >>> decimals_for(0.0234), decimals_for(1.9), decimals_for(230)
    (3, 1, -1)
    """
    return 1 - math.floor(math.log10(float(f"{uncertainty:.2g}")))


def rounded(value: float, decimals: int) -> str:
    """A number to so many decimal places; a negative count rounds to tens, hundreds and so on.

    >>> rounded(3554.43, -1), rounded(-0.0001, 2)
    ('3550', '0.00')
    """
    if abs(value) >= 1e12 or decimals > 12:
        return f"{value:.3g}"
    return f"{round(value, decimals) + 0.0:.{max(decimals, 0)}f}"


def written(value: float, uncertainty: float | None) -> str:
    """A value and its uncertainty, both ending at the uncertainty's second figure.

    >>> written(64.6312, 1.876), written(1480.0, None)
    ('64.6 ± 1.9', '1480')
    """
    if not uncertainty or not math.isfinite(uncertainty) or uncertainty < abs(value) * 1e-9:
        return f"{value:.5g}"
    decimals = decimals_for(uncertainty)
    return f"{rounded(value, decimals)} ± {rounded(uncertainty, decimals)}"
