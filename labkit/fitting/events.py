"""Features of a noisy record that is steady and then disturbed: its noise, its onset, its spells and flat tops."""

import math
from dataclasses import dataclass

import numpy as np

from labkit.arrays import Array, Indices, Mask


@dataclass(frozen=True)
class Onset:
    """``index`` is the last steady sample. ``level`` is NaN if the record has no steady stretch."""

    index: int
    level: float
    rising: bool


def noise(values: Array, steady: int = 0) -> float:
    """The standard deviation of the noise, from second differences; at least that of the quantisation.

    If enough of the first samples are ``steady``, they alone are used, since sharp ripples pass for noise.
    """
    if len(values) < 5:
        return 0.0
    bends = np.abs(np.diff(values[:steady] if steady >= 50 else values, 2))
    # A quantised record needs a mean rather than a median, so the fronts are trimmed off instead.
    kept = bends[bends <= 4 * np.quantile(bends, 0.75)]
    steps = np.abs(np.diff(values))
    step = float(steps[steps > 0].min(initial=math.inf))
    quantum = step if step < float(np.ptp(values)) / 30 else 0.0
    return max(float(np.sqrt(np.mean(kept**2) / 6)), quantum / math.sqrt(12))


def despiked(values: Array, width: int = 5) -> Array:
    """A median filter, which keeps fronts where they are. scipy's would slow the first form of saved traces."""
    padded = np.pad(values, width // 2, mode="edge")
    return np.sort(np.lib.stride_tricks.sliding_window_view(padded, width), axis=1)[:, width // 2]


def onset(values: Array, scatter: float) -> Onset | None:
    """Where a despiked record leaves its first level, or None if it never does by more than its noise."""
    away = values - np.median(values[: max(len(values) // 500, 5)])
    rise, fall = float(away.max()), float(-away.min())
    size = max(rise, fall)
    if size <= 5 * scatter or size <= 1e-9 * float(np.abs(values).max()):
        return None
    least = min(max(0.1 * size, 4 * scatter), 0.9 * size)
    first = int(np.argmax((away > max(0.3 * rise, least)) | (away < -max(0.3 * fall, least))))
    rising = bool(away[first] > 0)
    level = float(np.median(values[: first // 2 + 1]))
    ahead = (values[:first] - level) * (1 if rising else -1)
    steady = np.flatnonzero(ahead <= max(scatter, 0.005 * size))
    index = int(steady[-1]) if steady.size else 0
    return Onset(index, float(np.mean(values[:index])) if index >= 8 else math.nan, rising)


def spells(entering: Mask, leaving: Mask) -> tuple[Indices, Indices]:
    """Where each spell begins and ends, with hysteresis. One that never ends does so at the record's length."""
    decided = np.flatnonzero(entering | leaving)
    changes = np.diff(entering[decided].astype(int), prepend=0, append=0)
    places = np.append(decided, len(entering))
    return places[changes > 0], places[changes < 0]


def flat_topped(values: Array, compared: Mask) -> bool:
    """Whether the record dwells on its highest value as only a saturated instrument does.

    A true plateau or a rounded crest has neighbours just below it, or stretches as flat among those ``compared``.
    """
    top = values == values.max()
    if top.all():
        return False
    edges = np.flatnonzero(np.diff(values, prepend=np.nan) != 0)
    runs = np.diff(edges, append=len(values))
    longest, others = runs[top[edges]].max(), runs[~top[edges] & compared[edges]].max(initial=1)
    beneath = np.count_nonzero(values == values[~top].max())
    return bool(longest >= 4 and longest > 2 * others and top.sum() > 4 * beneath)
