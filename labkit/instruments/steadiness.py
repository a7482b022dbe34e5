"""Whether a window of samples is steady enough to stand for one operating point."""

import math
from dataclasses import dataclass

import numpy as np

from labkit.arrays import Array
from labkit.instruments.device import Channel

FEWEST_SAMPLES = 5
# A rig's noise is correlated, so sampling it faster does not show a drift any better.
_MOST_INDEPENDENT = 40
_STANDARD_ERRORS = 3.5
_PEAK_DEVIATIONS = 6.0
_SCATTER_OF_MEAN, _SCATTER_OF_SPAN = 0.1, 0.02


@dataclass(frozen=True)
class Steadiness:
    """``window`` and ``give_up`` are in seconds, and ``tolerance`` is a share of the reading."""

    window: float = 3.0
    criterion: str = "trend"
    tolerance: float = 0.002
    give_up: float = 30.0

    def holds(self, channel: Channel, times: Array, values: Array) -> bool:
        if len(values) < FEWEST_SAMPLES or not np.isfinite(values).all():
            return False
        if self.criterion == "none":
            return True
        step = channel.resolution or _step(values)
        allowed = max(channel.steady_within or self.tolerance * abs(float(values.mean())), 1.5 * step)
        if np.ptp(values) <= allowed:
            return True
        return self.criterion == "trend" and _only_noise(times, values, allowed, step, channel.span or 0.0)


def _only_noise(times: Array, values: Array, allowed: float, step: float, span: float) -> bool:
    """No drift, jump or swing beyond what is allowed or what the noise explains, and no wild noise."""
    offsets, mean = times - times.mean(), float(values.mean())
    if not offsets.any():
        return False
    slope = float(offsets @ (values - mean) / (offsets @ offsets))
    residuals = values - mean - slope * offsets
    # The mean size makes little of a spike, and the quieter half's differences little of a swing or of settling.
    by_sizes = math.sqrt(math.pi / 2) * float(np.abs(residuals).mean())
    by_differences = math.sqrt(min(float(half.mean()) for half in np.array_split(np.diff(values) ** 2, 2)) / 2)
    noise = max(min(by_sizes, 2 * by_differences), step / 2)
    drift_error = noise * math.sqrt(12 / min(len(values), _MOST_INDEPENDENT))
    thirds = [third.mean() for third in np.array_split(residuals, 3)]
    return bool(
        abs(slope) * np.ptp(times) <= max(allowed, _STANDARD_ERRORS * drift_error)
        and np.ptp(thirds) <= max(allowed, _STANDARD_ERRORS * drift_error / math.sqrt(2))
        and np.abs(residuals).max() <= max(allowed, _PEAK_DEVIATIONS * noise)
        and residuals.std() <= max(allowed, _SCATTER_OF_MEAN * abs(mean), _SCATTER_OF_SPAN * span)
    )


def _step(values: Array) -> float:
    """The step of a display that flickers up and down. A jump or a climb shows none."""
    changes = np.diff(values)
    if min((changes > 0).sum(), (changes < 0).sum()) < 2:
        return 0.0
    return float(np.abs(changes[changes != 0]).min())
