"""What a pressure trace shows, found without help: its start, peaks, period, cavity and mid-pipe pulses."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from labkit import limits
from labkit.arrays import Array, Mask
from labkit.authoring import Estimate
from labkit.fitting import events
from labkit.fitting.oscillation import Oscillation, oscillation
from labkit.physics.constants import ATMOSPHERE
from labkit.practicals.water_hammer.table import FLOOR, MID_PIPE, VESSEL
from labkit.readings.traces.model import Record

# The factor and the offset that turn each signal into absolute pascals.
Scales = tuple[tuple[float, float], ...]
UNKNOWN = Estimate(math.nan)
# A pulse's width is 2L/c only for an instant closure and a single cavity.
_PULSE_SCATTER = 0.04


@dataclass(frozen=True, eq=False)
class Channel:
    """One signal in absolute Pa. ``smooth`` has lost its spikes and most of its noise, but not its fronts."""

    time: Array
    mean: Array
    low: Array
    high: Array
    smooth: Array
    noise: float


@dataclass(frozen=True)
class Landmarks:
    """In s and absolute Pa, NaN where there is none. ``cycles`` periods were timed, from ``first`` on.

    With ``from_pulse`` the period is twice the width of one pulse. ``cushioned`` means that the air vessel's
    channel swings with the main one, and ``raised_floor`` that what looks like a cavity lies an atmosphere too high.
    """

    start: float = math.nan
    steady: float = math.nan
    rising: bool = False
    highest: Estimate = UNKNOWN
    lowest: Estimate = UNKNOWN
    period: Estimate = UNKNOWN
    first: float = math.nan
    cycles: float = 1
    from_pulse: bool = False
    opening: float = math.nan
    collapse: float = math.nan
    pulses: float = math.nan
    flat_top: bool = False
    flat_bottom: bool = False
    cushioned: bool = False
    raised_floor: bool = False


@lru_cache(maxsize=2 * limits.TRACES)
def channels_of(record: Record, scales: Scales) -> dict[str, Channel]:
    found = {}
    for signal, (factor, offset) in zip(record.signals, scales, strict=True):
        mean, *ends = signal.bins * factor + offset
        low, high = np.sort(ends, axis=0)
        smooth = events.despiked(mean, 5 if len(mean) > 1000 else 3)
        found[signal.source.quantity] = Channel(record.time, mean, low, high, smooth, signal.noise * abs(factor))
    return found


@lru_cache(maxsize=4 * limits.TRACES)
def landmarks(record: Record, scales: Scales, vapour: float, round_trip: float) -> Landmarks:
    """``round_trip`` is a rough 2L/c, which only tells a cavity from a passing dip."""
    channels = channels_of(record, scales)
    main = next(iter(channels.values()))
    if not (onset := events.onset(main.smooth, main.noise)):
        return Landmarks(steady=float(np.mean(main.mean)))
    time, smooth = main.time, main.smooth
    after = np.arange(len(time)) >= onset.index
    level = float(smooth[onset.index])
    # After a fall, the peak that matters is the rebound, even if it stays below the steady pressure.
    fallen = after if onset.rising else np.cumsum(after & (smooth <= level - 0.7 * (level - smooth.min()))) > 0
    found = Landmarks(
        float(time[onset.index]),
        onset.level if time[onset.index] - time[0] > 0.1 * round_trip else math.nan,
        onset.rising,
        _extreme(main.high[fallen], smooth[fallen], main.noise),
        _extreme(-main.low[after], -smooth[after], main.noise, sign=-1),
        cushioned=channels.get(VESSEL.name, main) is not main and _follows(channels[VESSEL.name], main),
    )
    cavities = _cavities(main, after, vapour, round_trip)
    raised = [] if cavities else _cavities(main, after, vapour + ATMOSPHERE, round_trip)
    found = replace(found, raised_floor=any(end - begin > 1.5 * round_trip for begin, end in raised))
    free = time >= (cavities[-1][1] if cavities else found.start)
    swing = oscillation(time[free], main.mean[free], main.noise, math.inf if cavities else found.start)
    if cavities:
        # What is left after the last cavity may be too short to hold anything but its ripples.
        swing = swing if swing and swing.period.value > 1.5 * round_trip else None
        opening, collapse = cavities[0]
        found = replace(found, opening=opening, collapse=collapse if collapse < time[-1] else math.nan)
        if MID_PIPE.name in channels and collapse < time[-1]:
            dips = _dips(channels[MID_PIPE.name], opening, collapse + 0.4 * round_trip, vapour)
            found = replace(found, pulses=len(dips) or math.nan)
    if not swing and cavities and (swing := _from_pulse(main, found, cavities)):
        found = replace(found, from_pulse=True)
    if swing:
        cycles = 0.5 if found.from_pulse else min(swing.cycles, 4, (time[-1] - swing.first) // swing.period.value) or 1
        found = replace(found, period=swing.period, first=swing.first, cycles=cycles)
    lively = after & (np.abs(smooth - np.mean(smooth[after])) >= 0.1 * np.ptp(smooth))
    if _is_level(main, after, vapour):
        return found
    return replace(
        found,
        flat_top=events.flat_topped(main.mean[after], (lively & (smooth > vapour + FLOOR))[after]),
        flat_bottom=found.lowest.value > vapour + FLOOR and events.flat_topped(-main.mean[after], lively[after]),
    )


def _is_level(channel: Channel, after: Mask, vapour: float) -> bool:
    """Whether the trace is a staircase, as a frictionless model's is, so that a flat top proves nothing."""
    values = channel.mean[after]
    inner = (values > max(values.min(), vapour + FLOOR)) & (values < values.max())
    return not channel.noise and np.count_nonzero(np.diff(values)[inner[1:]]) <= 0.2 * inner.sum()


def _extreme(raw: Array, smooth: Array, noise: float, sign: int = 1) -> Estimate:
    """The highest sample if it stands clear of the noise; otherwise the crest with the noise averaged out."""
    value = raw.max()
    if value - smooth.max() < 5 * noise:
        near = smooth[smooth >= smooth.max() - 1.5 * noise]
        value = np.median(near) if len(near) > 20 else smooth.max()
    return Estimate(sign * float(value), noise)


def _follows(other: Channel, main: Channel) -> bool:
    one, two = other.smooth - other.smooth.mean(), main.smooth - main.smooth.mean()
    return bool(one @ two > 0.7 * max(two @ two, one @ one))


def _cavities(channel: Channel, after: Mask, vapour: float, round_trip: float) -> list[tuple[float, float]]:
    """When each spell on the vapour floor begins and ends."""
    time, smooth = channel.time, channel.smooth
    lowest, slack = float(smooth[after].min()), 2 * channel.noise
    if not vapour - 1.5 * FLOOR - 2 * slack < lowest < vapour + FLOOR:
        return []
    floor = float(np.median(smooth[smooth <= lowest + 0.5 * FLOOR + 2 * slack]))
    clear = floor + max(2 * FLOOR + slack, 0.3 * (float(np.median(smooth[:8])) - floor))
    begins, ends = events.spells(after & (smooth < floor + 0.3 * FLOOR + slack / 2), smooth > clear)
    found: list[tuple[float, float]] = []
    for begin, end in zip(time[begins], time[np.minimum(ends, len(time) - 1)], strict=True):
        merged = found and begin - found[-1][1] < 0.15 * round_trip
        found.append((found.pop()[0] if merged else float(begin), float(end)))
    return [(begin, end) for begin, end in found if end - begin > 0.5 * round_trip]


def _dips(mid: Channel, begin: float, end: float, vapour: float) -> Array:
    """When the front brings the vapour pressure past mid-pipe: once in each round trip that the cavity begins."""
    during = (mid.time >= begin) & (mid.time <= end)
    above = mid.smooth[during] - vapour
    steady = float(np.median(mid.smooth[:8])) - vapour
    return mid.time[during][events.spells(above < 0.35 * steady, above > 0.55 * steady)[0]]


def _from_pulse(channel: Channel, found: Landmarks, cavities: list[tuple[float, float]]) -> Oscillation | None:
    """While cavities come and go, only a high-pressure pulse keeps the wave's own time: it lasts 2L/c."""
    if found.rising:
        begin, end = found.start, cavities[0][0]
    elif len(cavities) > 1:
        begin, end = cavities[0][1], cavities[1][0]
    else:
        return None
    during = (channel.time >= begin) & (channel.time <= end)
    time, values = channel.time[during], channel.smooth[during]
    if len(time) < 6:
        return None
    high = time[values >= (np.median(values) + (values[0] if found.rising else values.min())) / 2]
    # A first pulse comes back doubled, so the middle of its fall is at the steady pressure.
    last = time[values >= values[0]][-1] if found.rising else high[-1]
    period = 2 * float(last - high[0] + np.median(np.diff(time)))
    return Oscillation(Estimate(period, _PULSE_SCATTER * period), float(high[0]), 1) if period > 0 else None
