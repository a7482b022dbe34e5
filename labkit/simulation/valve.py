"""Throttling valves: one whose open area follows its travel, and a butterfly set by its angle."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Valve:
    """It loses the extra velocity head in its throat: h = k (1/x² − 1) Q², at an opening x.

    ``size`` (k) is in m per (m³/s)². What the valve loses when fully open is counted with its pipe.
    """

    size: float

    def resistance(self, percent: float) -> float:
        return self.size * ((100 / percent) ** 2 - 1) if percent > 1e-6 else math.inf

    def opening(self, resistance: float) -> float:
        """In per cent; fully open if even that resists too much."""
        return 100 / math.sqrt(1 + max(resistance, 0.0) / self.size)


@dataclass(frozen=True)
class Butterfly:
    """Each degree of closure multiplies the loss alike: h = k (exp(cθ) − 1) Q², with θ = 0 fully open.

    ``size`` (k) is in m per (m³/s)², and ``growth`` (c) is per degree.
    """

    size: float
    growth: float

    def resistance(self, degrees: float) -> float:
        return self.size * math.expm1(self.growth * degrees)
