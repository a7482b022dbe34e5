"""Readings that are kept with a flag, and the warning for each flag."""

from collections.abc import Iterable
from typing import Self

from labkit.text import N_, say

WARNINGS = {
    "too_high": N_("Above the limit set for this rig. Turn it down."),
    "zero_count": N_("The count is 0, so the true value may be lower, or a wire is off."),
    "full_count": N_("The count is at its highest, so the true value may be higher."),
    "uncalibrated": N_("Outside the calibrated range."),
    "untared": N_("Not tared."),
}


class Sample(float):
    """A reading with the device's own number, its flags, and the tare that was taken off it."""

    raw: float
    flags: tuple[str, ...]
    tare: float

    def __new__(cls, value: float, raw: float, flags: Iterable[str] = (), tare: float = 0.0) -> Self:
        sample = super().__new__(cls, value)
        sample.raw, sample.flags, sample.tare = raw, in_order(flags), tare
        return sample


def in_order(flags: Iterable[str]) -> tuple[str, ...]:
    """Each known flag once, the gravest first."""
    given = set(flags)
    return tuple(flag for flag in WARNINGS if flag in given)


def flags_of(reading: float) -> tuple[str, ...]:
    return reading.flags if isinstance(reading, Sample) else ()


def in_words(flags: Iterable[str]) -> str:
    return " ".join(say(WARNINGS[flag]) for flag in flags)
