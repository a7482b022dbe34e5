"""Numbers as a passage writes them. One that cannot be had is written as ``MISSING``, and its text is left out."""

import math
from typing import Any

import numpy as np

from labkit.analysis.result import Result
from labkit.fitting.uncertainty import rounded
from labkit.quantities import units
from labkit.quantities.accuracy import nominal_factor

MISSING = "\ue002"
_ROUND_STEPS = (1, 2, 2.5, 5, 10)


class Measured(np.float64):
    """A headline result. It counts as its value in SI, and is written with its uncertainty and its unit."""

    text: str
    uncertainty: float

    @classmethod
    def of(cls, result: Result | None, scale: float = 1.0) -> "Measured":
        if not result or result.value is None or not math.isfinite(result.value):
            measured = cls(math.nan)
            measured.text, measured.uncertainty = MISSING, math.nan
            return measured
        measured = cls(result.value * scale)
        measured.text = _with_minus(str(result))
        measured.uncertainty = math.nan if result.uncertainty is None else result.uncertainty * scale
        return measured

    def __str__(self) -> str:
        return self.text


def is_known(value: Any) -> bool:
    if isinstance(value, str):
        return MISSING not in value
    return value is not None and (not isinstance(value, float) or math.isfinite(value))


def number(value: float, figures: int = 3) -> str:
    """To so many significant figures, without an exponent."""
    if not is_known(value):
        return MISSING
    value = float(f"{value:.{figures}g}")
    decimals = figures - 1 - math.floor(math.log10(abs(value))) if value else 0
    digits = rounded(value, decimals)
    return _with_minus(f"{value:,.0f}".replace(",", "\u202f") if abs(value) >= 10_000 else digits)


def show(value: float, unit: str, figures: int = 3) -> str:
    """An SI value in a unit, as in ``flow | show("L/min")``."""
    return units.with_unit(number(value / factor(unit), figures), unit) if is_known(value) else MISSING


def round_step(value: float) -> float:
    """The nearest of 1, 2, 2.5 and 5 times a power of ten."""
    if not is_known(value) or value <= 0:
        return math.nan
    decade = 10.0 ** math.floor(math.log10(value))
    return float(f"{min((step * decade for step in _ROUND_STEPS), key=lambda step: abs(math.log(step / value))):.3g}")


def significant(value: float, figures: int = 2) -> float:
    return float(f"{value:.{figures}g}")


def plain(value: float) -> str:
    """With no more figures than it has."""
    return _with_minus(f"{value + 0.0:.6g}") if is_known(value) else MISSING


def factor(unit: str) -> float:
    """A unit's size in SI. One that can measure a length is taken as that."""
    dimensions = units.dimensions_of(unit)
    if not dimensions:
        raise ValueError(f"unknown unit {unit}")
    return nominal_factor(units.get(unit, "length" if "length" in dimensions else dimensions[0]))


def _with_minus(text: str) -> str:
    return "−" + text[1:] if text.startswith("-") else text
