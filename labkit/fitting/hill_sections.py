"""The sections of a hill: one least-squares polynomial for each series of points, all fitted in one pass."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.polynomial import polyval

from labkit.arrays import Array, Indices, Mask

FEWEST_POINTS = 4
# Points that share one of this many slices of a series' range count as one point measured again.
_SLICES = 47.3
_SEARCH = np.linspace(-1, 1, 33)
# A peak is fitted to this many points, or to all that lie within this share of the range from the best.
_AROUND_PEAK, _REACH = 5, 0.123


@dataclass(frozen=True, eq=False)
class Peaks:
    """Each section's highest point. ``values`` and ``variances`` hold x, the height, then the other columns.

    A peak is on the edge if it lies at an end of its section, or within two standard uncertainties of one.
    ``shifts`` say how far another shape of curve would move it: an error that no number of points averages away.
    """

    values: Array
    variances: Array
    on_edge: Mask
    freedom: Indices
    shifts: Array


@dataclass(frozen=True, eq=False)
class Sections:
    """Every field has one entry for each series. A series with too few points has degree 0 and no range.

    ``coefficients`` are by series, power and column, in a variable that runs from −1 at ``low`` to 1 at ``high``.
    Column 0 is the hill's height; the others are quantities measured along with it.
    """

    low: Array
    high: Array
    degree: Indices
    coefficients: Array
    inverse: Array
    variance: Array
    freedom: Indices

    def __len__(self) -> int:
        return len(self.low)

    def take(self, chosen: Indices) -> "Sections":
        return Sections(*(values[chosen] for values in vars(self).values()))

    def at(self, x: Array, column: int = 0) -> Array:
        """One row for each section, NaN outside its range. ``x`` is one row for all, or a row for each."""
        low, high = self.low[:, None], self.high[:, None]
        u = np.where((x >= low) & (x <= high), (2 * x - low - high) / (high - low), np.nan)
        return _evaluate(self.coefficients[:, :, column], u)

    def peaks(self) -> Peaks:
        height, powers = self.coefficients[:, :, 0], np.arange(self.coefficients.shape[1])
        first = height[:, 1:] * powers[1:]
        second = first[:, 1:] * powers[1:-1]
        u = _SEARCH[np.argmax(height @ _SEARCH ** powers[:, None], axis=1)][:, None]
        least, most = np.maximum(u - 1 / 16, -1), np.minimum(u + 1 / 16, 1)
        for _ in range(3):
            curvature = _evaluate(second, u)
            u = np.clip(u - _evaluate(first, u) / np.where(curvature < 0, curvature, -np.inf), least, most)
        basis = u**powers
        slope_basis = basis[:, :-1] * powers[1:]
        held, half = (np.abs(u[:, 0]) == 1) | (curvature[:, 0] >= 0), (self.high - self.low) / 2
        slope_factor = np.einsum("si,sij,sj->s", slope_basis, self.inverse[:, 1:, 1:], slope_basis)
        u_variance = np.abs(slope_factor * self.variance[:, 0]) / np.where(held, np.inf, curvature[:, 0] ** 2)
        slopes = np.einsum("si,sik->sk", slope_basis, self.coefficients[:, 1:])
        spread = np.abs(np.einsum("si,sij,sj->s", basis, self.inverse, basis))[:, None] * self.variance
        x = np.minimum(self.low + half * (1 + u[:, 0]), self.high)
        return Peaks(
            np.column_stack([x, np.einsum("si,sik->sk", basis, self.coefficients)]),
            np.column_stack([u_variance * half**2, spread + slopes**2 * u_variance[:, None]]),
            held | (1 - np.abs(u[:, 0]) < 2 * np.sqrt(u_variance)),
            self.freedom,
            np.zeros((len(self), 1 + self.coefficients.shape[2])),
        )


def fit_sections(series: Indices, x: Array, columns: Array, highest_degree: int = 4) -> tuple[Sections, Mask]:
    """Fit each column against x in each series, and say which points were used.

    The points come sorted by ``series``, numbered from 0 without a gap, and then by x. Four or five different
    points get a parabola, and each three more raise the degree by one.

    >>> x = np.arange(5.0)
    >>> sections, used = fit_sections(np.zeros(5, dtype=int), x, (x * (3 - x))[:, None])
    >>> sections.peaks().values.round(6).tolist()
    [[1.5, 2.25]]
    """
    numbers = np.arange(series[-1] + 1 if len(series) else 0)
    used = _without_stray_ends(series, numbers, x)
    series, x, columns = series[used], x[used], columns[used]
    starts, ends = np.searchsorted(series, numbers), np.searchsorted(series, numbers, "right")
    low, high = x[starts], x[ends - 1]
    u = (2 * x - (low + high)[series]) / np.where(high > low, high - low, 1.0)[series]
    place = series * 1000 + np.floor(u * _SLICES / 2 + 0.5)
    distinct = np.bincount(series[1:], place[1:] != place[:-1], len(numbers)).astype(np.intp) + (numbers == 0)
    enough = distinct >= FEWEST_POINTS
    degree = np.where(enough, np.minimum(distinct // 3 + 1, highest_degree), 0)
    powers = np.arange(degree.max(initial=2) + 1)
    active = powers <= degree[:, None]
    basis = np.vander(u, len(powers), increasing=True) * active[series]
    # A power that a series does not use gets a 1 on the diagonal, which holds its coefficient at zero.
    padding = np.where(active, 1e-12, 1.0)[:, :, None] * np.eye(len(powers))
    inverse = np.linalg.inv(np.add.reduceat(basis[:, :, None] * basis[:, None, :], starts) + padding)
    coefficients = inverse @ np.add.reduceat(basis[:, :, None] * columns[:, None, :], starts)
    residuals = columns - np.einsum("ni,nik->nk", basis, coefficients[series])
    freedom = np.maximum(ends - starts - degree - 1, 1)
    variance = np.add.reduceat(residuals**2, starts) / freedom[:, None]
    low, high = np.where(enough, low, np.nan), np.where(enough, high, np.nan)
    return Sections(low, high, degree, coefficients, inverse * active[:, :, None], variance, freedom), used


def local_peaks(series: Indices, x: Array, columns: Array, sections: Sections) -> Peaks:
    """Each peak from a parabola through the best point and two on each side, of the points that were used.

    A polynomial over a whole skewed curve is pulled by its far ends, and misplaces the top. Its peak serves
    only where those few points have none.
    """
    whole, numbers = sections.peaks(), np.arange(len(sections))
    starts, ends = np.searchsorted(series, numbers), np.searchsorted(series, numbers, "right")
    if not (ends - starts > _AROUND_PEAK).any():
        return whole
    best = np.lexsort((-columns[:, 0], series))[starts]
    first = np.maximum(np.minimum(best - _AROUND_PEAK // 2, ends - _AROUND_PEAK), starts)
    place = np.arange(len(x)) - first[series]
    near = (place >= 0) & (place < _AROUND_PEAK)
    near |= np.abs(x - x[best][series]) < _REACH * (sections.high - sections.low)[series]
    parabolas, _ = fit_sections(series[near], x[near], columns[near], 2)
    local = parabolas.peaks()
    rising = 2 * local.values[:, 0] > parabolas.low + parabolas.high
    at_end = np.where(rising, parabolas.high == sections.high, parabolas.low == sections.low)
    good = (parabolas.degree > 0) & (~local.on_edge | at_end)
    return Peaks(
        np.where(good[:, None], local.values, whole.values),
        np.where(good[:, None], local.variances, whole.variances),
        np.where(good, local.on_edge, whole.on_edge),
        np.where(good, local.freedom, whole.freedom),
        np.where((good & ~local.on_edge & ~whole.on_edge)[:, None], whole.values - local.values, 0.0),
    )


def _without_stray_ends(series: Indices, numbers: Indices, x: Array) -> Mask:
    """A lone point far beyond the others would stretch the curve over a gap in which nothing is known."""
    first, last = np.searchsorted(series, numbers), np.searchsorted(series, numbers, "right") - 1
    long = last - first >= FEWEST_POINTS
    first, last = first[long], last[long]
    usual = (x[last - 1] - x[first + 1]) / (last - first - 2)
    widest = np.maximum(3.3 * usual, 0.19 * (x[last] - x[first]))
    used = np.ones(len(x), dtype=bool)
    used[last] = x[last] - x[last - 1] <= widest
    used[first] = (x[first + 1] - x[first] <= widest) | (last - first + used[last] <= FEWEST_POINTS)
    return used


def _evaluate(coefficients: Array, u: Array) -> Array:
    """Each row's polynomial at that row of ``u``."""
    return np.asarray(polyval(u, coefficients.T[:, :, None], tensor=False))
