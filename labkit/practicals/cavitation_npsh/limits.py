"""The limit points that the two methods construct."""

from dataclasses import dataclass

from labkit.analysis.frame import Frame
from labkit.fitting.curves import Curve
from labkit.rigs.suction.limit_points import Run


@dataclass(frozen=True)
class Construction:
    """``design_from`` are the limit points that gave the design NPSH."""

    baseline: Curve | None
    fixed_valve: list[Run]
    constant_flow: list[Run]
    design_from: Frame
