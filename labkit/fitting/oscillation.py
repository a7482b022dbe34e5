"""The period of a damped oscillation of any shape, from an unevenly sampled, noisy record.

The peak of the record's autocorrelation gives a first value. The drift in the phase of the fundamental
from one cycle to the next then refines it, and is blind to harmonics, ringing and damping.
"""

import math
from dataclasses import dataclass

import numpy as np

from labkit.arrays import Array
from labkit.fitting.uncertainty import Estimate

_GRID = 8192
_PER_CYCLE = 64
_MOST_CYCLES = 12
_FEWEST_SAMPLES = 6
# Not even a clean record defines its period better than this, since no real oscillation is quite linear.
_LEAST_SCATTER = 5e-4


@dataclass(frozen=True)
class Oscillation:
    """``first`` is when the record first rises through its middle, and ``cycles`` how many were timed."""

    period: Estimate
    first: float
    cycles: int


def oscillation(time: Array, values: Array, scatter: float, earliest: float = math.inf) -> Oscillation | None:
    """None unless there are one and a half cycles or more.

    The free oscillation is taken to begin with the first high crest, or at ``earliest`` if that is less
    than a cycle before it.
    """
    if len(time) < 2 * _FEWEST_SAMPLES or not np.ptp(values):
        return None
    middle = float(np.mean(_averaged(time, values, time[0], time[-1], 64)[16:]))
    # A record that starts high has yet to fall to its swings, which may never reach that level again.
    skipped = int(np.argmax(values < middle)) if values[0] - middle >= 0.4 * (values.max() - middle) else 0
    above = values[skipped:] - middle
    crest = float(time[skipped + np.argmax(above >= 0.5 * above.max())])
    for begin in (crest, earliest):
        if begin < time[-1] and (guess := _best_lag(time, values, middle, begin, scatter)):
            begin = min(begin, earliest) if begin - earliest < 0.7 * guess else begin
            found = _refined(time, values, begin, guess)
            samples = np.count_nonzero((time >= begin) & (time < begin + guess))
            return found if samples >= _FEWEST_SAMPLES else None
    return None


def _averaged(time: Array, values: Array, begin: float, end: float, count: int) -> Array:
    """The record's mean over each of so many equal stretches."""
    area = np.concatenate([[0.0], np.cumsum(np.diff(time) * (values[1:] + values[:-1]) / 2)])
    means: Array = np.diff(np.interp(np.linspace(begin, end, count + 1), time, area)) * count / (end - begin)
    return means


def _best_lag(time: Array, values: Array, middle: float, begin: float, scatter: float) -> float | None:
    swing = np.abs(values - middle) * (time >= begin)
    last_swing = time[swing >= min(max(0.12 * swing.max(), 3 * scatter), 0.5 * swing.max())][-1]
    end = min(begin + 1.6 * (last_swing - begin), time[-1])
    if end <= begin:
        return None
    match = _autocorrelation(_averaged(time, values - middle, begin, end, _GRID))
    if not (opposed := np.flatnonzero(match < -0.1)).size:
        return None
    match[: opposed[0]] = -1
    if match.max() < 0.5:
        return None
    # Two or three cycles match about as well as one, so the first good match is the period.
    start = int(np.argmax(match >= 0.8 * match.max()))
    lag = start + int(np.argmax(match[start : int(1.3 * start) + 1]))
    return None if lag >= len(match) - 1 else lag * (end - begin) / _GRID


def _autocorrelation(values: Array) -> Array:
    """The correlation coefficient of the record with itself at each lag, which damping does not lower."""
    size = len(values)
    lags = np.arange(int(0.7 * size))
    count = size - lags
    products = np.fft.irfft(np.abs(np.fft.rfft(values, 2 * size)) ** 2)[lags]
    sums, squares = (np.concatenate([[0.0], np.cumsum(power)]) for power in (values, values**2))
    early, late = sums[count], sums[-1] - sums[lags]
    spreads = (squares[count] - early**2 / count) * (squares[-1] - squares[lags] - late**2 / count)
    match: Array = (products - early * late / count) / np.sqrt(np.maximum(spreads, 1e-8 * squares[-1] ** 2 + 1e-300))
    return match


def _refined(time: Array, values: Array, begin: float, guess: float) -> Oscillation | None:
    period, turn = guess, np.exp(-2j * np.pi * (np.arange(_PER_CYCLE) + 0.5) / _PER_CYCLE)
    for _ in range(4):
        halves = min(int(2 * (time[-1] - begin) / period + 1e-6), 2 * _MOST_CYCLES)
        if halves < 3:
            return None
        even = _averaged(time, values - values[-1], begin, begin + halves * period / 2, halves * _PER_CYCLE // 2)
        cycles = np.lib.stride_tricks.sliding_window_view(even, _PER_CYCLE)[:: _PER_CYCLE // 2]
        fundamental = cycles @ turn * (-1.0) ** np.arange(len(cycles))
        sizes = np.abs(fundamental)
        faint = np.flatnonzero(sizes < 0.1 * np.maximum.accumulate(sizes))
        count = max(int(faint[0]), 2) if faint.size else len(sizes)
        phases, weights, steps = np.unwrap(np.angle(fundamental[:count])), sizes[:count] ** 2, np.arange(count)
        steps = steps - np.average(steps, weights=weights)
        slope = float(np.sum(weights * steps * phases) / np.sum(weights * steps**2))
        period /= 1 + slope / math.pi
        if not 0.75 * guess < period < 1.33 * guess:
            return None
    residuals = phases - np.average(phases, weights=weights) - slope * steps
    # Neighbouring cycles overlap by half, so only every other one is fresh evidence.
    variance = 2 * np.sum(weights * residuals**2) / max(count - 2, 1) / np.sum(weights * steps**2)
    scatter = math.hypot(math.sqrt(variance) / math.pi, _LEAST_SCATTER, 0.02 / (count - 1) ** 2)
    first = begin + period * ((-phases[0] / (2 * math.pi) - 0.25 + 0.1) % 1 - 0.1)
    return Oscillation(Estimate(period, scatter * period, max(count - 1, 4)), first, (count + 1) // 2)
