"""The closed forms behind the true answers, in SI. Nothing here comes from labkit."""

import math

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
G = 9.80665
RPM = math.pi / 30
M3_PER_H = 1 / 3600
MERCURY = 13595.1


def density(celsius: float) -> float:
    """Thiesen's formula."""
    return 1000 * (1 - (celsius + 288.9414) / (508929.2 * (celsius + 68.12963)) * (celsius - 3.9863) ** 2)


def vapour_pressure(celsius: float) -> float:
    """Buck's formula."""
    return 611.21 * math.exp((18.678 - celsius / 234.5) * celsius / (257.14 + celsius))


def kinematic_viscosity(celsius: float) -> float:
    """Vogel's formula."""
    return 2.414e-5 * 10 ** (247.8 / (celsius + 133.15)) / density(celsius)


def area(bore: float) -> float:
    return math.pi * bore**2 / 4


def bore_for(flow: float, velocity: float) -> float:
    """The bore, to 0.1 mm, in which a flow has about this velocity."""
    return round(math.sqrt(4 * flow / (math.pi * velocity)), 4)


def velocity_head(flow: Array, bore: float) -> Array:
    return (flow / area(bore)) ** 2 / (2 * G)


def friction_factor(reynolds: Array, relative_roughness: float) -> Array:
    """Colebrook's equation, by repeated substitution."""
    root = np.full_like(reynolds, 7.0)
    for _ in range(20):
        root = -2 * np.log10(relative_roughness / 3.7 + 2.51 * root / np.maximum(reynolds, 100))
    return root**-2


def rms(errors: Array) -> float:
    return float(np.sqrt(np.nanmean(errors**2)))
