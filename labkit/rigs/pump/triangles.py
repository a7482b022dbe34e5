"""A rotor's velocity triangle, drawn to scale."""

import math

from labkit.analysis.plot import Plot
from labkit.charts.model import MUTED
from labkit.quantities.quantity import Quantity

_ALONG = Quantity("tangential_velocity", "Velocity along the tangent", "m/s", "vᵤ")
_ACROSS = Quantity("meridional_velocity", "Meridional velocity", "m/s", "vₘ")
_ABSOLUTE, _BLADE, _RELATIVE = 0, 1, 2


def triangle_plot(key: str, title: str) -> Plot:
    return Plot(key, title, _ALONG, _ACROSS, equal=True)


def draw_triangle(
    plot: Plot,
    blade_speed: float,
    meridional: float,
    swirl: float,
    station: str = "₂",
    colour: int | None = None,
    left: float = 0.0,
    bottom: float = 0.0,
) -> None:
    """v = u + w, from the corner (``left``, ``bottom``). Without a ``colour``, each of the three has its own."""
    if not math.isfinite(blade_speed + meridional + swirl):
        return
    corner, tip, apex = (left, bottom), (left + blade_speed, bottom), (left + swirl, bottom + meridional)
    plot.line([apex[0], apex[0]], [bottom, apex[1]], colour=MUTED, dash="dotted", thin=True)
    for name, start, end, side, own in (
        ("u", corner, tip, -1, _BLADE),
        ("w", tip, apex, -1, _RELATIVE),
        ("v", corner, apex, 1, _ABSOLUTE),
    ):
        plot.arrow(*start, *end, name + station, side=side, colour=own if colour is None else colour)
