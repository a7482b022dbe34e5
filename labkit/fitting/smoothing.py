"""How far each point lies from a smooth trend through all the other points.

The trend is a Gaussian process with a Matérn 5/2 covariance about an unknown mean. Unlike one
polynomial it can be flat, straight or bent, and its forecasts widen at an end or across a gap. The ratio of its
variance to the noise's is not chosen: many are tried, each weighted by the likelihood of the other points.
"""

from dataclasses import dataclass

import numpy as np

from labkit.arrays import Array

# The trend's variance over the scatter's: from a flat line to a curve through every point.
_VARIANCE_RATIOS = np.array([0.0, *10.0 ** np.arange(0, 9.1, 0.75)])[:, None]
# The distance over which the trend may change its course, in interquartile ranges of x.
_LENGTH_SCALE = 4.0
_FEWEST = 4


@dataclass(frozen=True)
class Forecasts:
    """What the other points expect of each point, and the standard deviation of that forecast.

    ``z_score`` is the normal deviate that is as unlikely as the residual; it is 0 where nothing can be said.
    """

    expected: Array
    deviation: Array
    z_score: Array


def leave_one_out(x: Array, y: Array, least_scatter: Array) -> Forecasts:
    """Leave-one-out forecasts for several trends at once, one to a row of ``x`` and ``y``; NaN is a missing point.

    Both should be centred and of about unit spread. The work grows as the cube of the number of points.
    """
    known = np.isfinite(x) & np.isfinite(y)
    known &= known.sum(axis=1, keepdims=True) >= _FEWEST
    x, y = np.where(known, x, 0.0), np.where(known, y, 0.0)
    count = np.maximum(known.sum(axis=1), _FEWEST)[:, None, None]

    # Split y into modes that are independent at any variance ratio. The mean and missing points get eigenvalue -1.
    identity = np.eye(x.shape[1])
    centring = (identity - 1 / count) * known[:, :, None] * known[:, None, :]
    apart = np.abs(x[:, :, None] - x[:, None, :]) * (np.sqrt(5) / _LENGTH_SCALE)
    covariance = (1 + apart + apart**2 / 3) * np.exp(-apart)
    eigenvalues, modes = np.linalg.eigh(centring @ covariance @ centring - (identity - centring))
    inflation = 1 + _VARIANCE_RATIOS * np.maximum(eigenvalues, 0)[:, None, :]
    unexplained = (eigenvalues > -0.5)[:, None, :] / inflation
    amplitudes = y[:, None, :] @ modes

    # From here on the axes are trend, variance ratio and the point that is left out.
    precision = np.maximum(unexplained @ modes.mT**2, 1e-300)
    residual = np.where(known[:, None, :], (unexplained * amplitudes) @ modes.mT / precision, 0.0)
    squares = np.maximum((unexplained * amplitudes**2).sum(axis=2, keepdims=True) - residual**2 * precision, 0)
    freedom = count - 2
    variance = np.maximum(squares / freedom, least_scatter[:, None, None] ** 2)
    deviance = np.log(inflation).sum(axis=2, keepdims=True) + np.log(precision)
    deviance += freedom * np.log(variance) + squares / variance
    weights = np.exp((deviance.min(axis=1, keepdims=True) - deviance) / 2)
    weights /= weights.sum(axis=1, keepdims=True)

    # Student's t as a squared normal deviate, averaged over the variance ratios on the scale of probability.
    deviates = (freedom - 0.5) * np.log1p(residual**2 * precision / variance / freedom)
    probability = (weights * np.exp(-deviates / 2)).sum(axis=1)
    z_score = np.sqrt(-2 * np.log(np.clip(probability, 1e-300, 1)))
    deviation = (weights * np.sqrt(variance / precision)).sum(axis=1)
    expected = y - (weights * residual).sum(axis=1)
    return Forecasts(np.where(known, expected, np.nan), np.where(known, deviation, np.inf), np.where(known, z_score, 0))


def roughness(x: Array, y: Array) -> Array:
    """For each point of each row of ``y``, the scatter of the other points about a cubic in ``x``; 0 if too few."""
    known = np.isfinite(x) & np.isfinite(y)
    y = np.where(known, y, 0.0)
    basis = np.linalg.qr(np.vander(np.nan_to_num(x), 4) * known[:, :, None]).Q
    residuals = y - (basis @ (basis.mT @ y[:, :, None]))[:, :, 0]
    own = residuals**2 / np.maximum(1 - (basis**2).sum(axis=2), 1e-9)
    squares = np.maximum((residuals**2).sum(axis=1, keepdims=True) - own, 0)
    freedom = known.sum(axis=1, keepdims=True) - 5
    return np.where(freedom > 0, np.sqrt(squares / np.maximum(freedom, 1)), 0)
