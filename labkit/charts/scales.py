"""Axis ranges and ticks on round numbers, so that both renderers agree and an edit seldom moves an axis."""

import math
from dataclasses import dataclass

import numpy as np

from labkit.arrays import Array
from labkit.language import localized

POWERS = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


@dataclass(frozen=True)
class Scale:
    """``minor`` are grid lines without a number."""

    low: float
    high: float
    ticks: tuple[float, ...]
    minor: tuple[float, ...] = ()


def scale_for(values: Array, log: bool = False, from_zero: bool = False) -> Scale:
    values = values[values > 0] if log else values
    if not values.size:
        return Scale(1.0, 10.0, (1.0, 10.0)) if log else Scale(0.0, 1.0, (0.0, 1.0))
    low, high = float(np.min(values)), float(np.max(values))
    if log:
        return _logarithmic(low, high)
    if from_zero:
        low, high = min(low, 0.0), max(high, 0.0)
    span = high - low if high - low > 1e-9 * max(abs(high), abs(low)) else 0.0
    margin = span * 0.03 or abs(high) * 0.05 or 1.0
    low, high = low - margin if low < 0 else max(low - margin, 0.0), high + margin
    step = round_step((high - low) / 7)
    return _ticked(math.floor(2 * low / step) * step / 2, math.ceil(2 * high / step) * step / 2, step)


def named_scale(count: int) -> Scale:
    """Categories stand at 0, 1, 2 and so on."""
    return Scale(-0.6, count - 0.4, tuple(map(float, range(count))))


def true_scales(x: Array, y: Array, aspect: float) -> tuple[Scale, Scale]:
    """Ranges about these points that are as ``aspect`` to 1, so that a frame of that shape keeps angles true."""
    ends = [(float(values.min()), float(values.max())) if values.size else (0.0, 1.0) for values in (x, y)]
    height = 1.12 * max((ends[0][1] - ends[0][0]) / aspect, ends[1][1] - ends[1][0])
    height = max(height, 1e-6 * float(np.abs(ends).max())) or 1.0
    step = round_step(height / 7)
    height = math.ceil(4 * height / step) * step / 4
    scales = []
    for (low, high), span in zip(ends, (height * aspect, height), strict=True):
        middle = round(4 * (low + high) / step) * step / 8
        scales.append(_ticked(middle - span / 2, middle + span / 2, step))
    return scales[0], scales[1]


def _ticked(low: float, high: float, step: float) -> Scale:
    counts = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    return Scale(low, high, tuple(float(f"{count * step:.12g}") for count in counts))


def round_step(least: float) -> float:
    """The smallest of 1, 2 or 5 times a power of ten that is at least this large."""
    decade = 10.0 ** math.floor(math.log10(least))
    return next(digit * decade for digit in (1, 2, 5, 10, 20) if digit * decade >= least)


def _logarithmic(low: float, high: float) -> Scale:
    digits = (1, 2, 5) if high / low < 300 else (1,)
    powers = range(math.floor(math.log10(low)) - 1, math.ceil(math.log10(high)) + 2)
    marks = [float(f"{digit}e{power}") for power in powers for digit in digits]
    first = max(mark for mark in marks if mark < low * 1.0001)
    last = min(mark for mark in marks if mark > high * 0.9999 and mark > first)
    ticks = [mark for mark in marks if first <= mark <= last]
    if last >= 1e5 or first < 1e-3:
        decades = [tick for tick in ticks if f"{tick:e}".startswith("1")]
        ticks = decades if len(decades) > 1 else ticks
    lines = (float(f"{digit}e{power}") for power in powers for digit in range(1, 10)) if last / first <= 1e4 else ()
    ticks = ticks[:: 1 + len(ticks) // 10]
    return Scale(first, last, tuple(ticks), tuple(x for x in lines if first <= x <= last and x not in ticks))


def tick_text(tick: float, log: bool) -> str:
    """A tick's number, with large and small ones on a logarithmic axis as powers of ten.

    >>> tick_text(-2.5, False), tick_text(2e5, True), tick_text(1e-4, True)
    ('−2.5', '2×10⁵', '10⁻⁴')
    """
    if not log or 1e-3 <= tick < 1e4:
        return localized(f"{tick:g}").replace("-", "−")
    digit, _, power = f"{tick:.0e}".partition("e")
    return f"{digit}×10{str(int(power)).translate(POWERS)}".removeprefix("1×")
