"""A drawing with labelled spots that can be picked. The page and the reports show the same SVG."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from itertools import pairwise

Point = tuple[float, float]
# Each route has its own dashes as well as its own colour.
ROUTE_STYLES = (("#c8401a", "none"), ("#00794f", "3 1.5"), ("#7b3fb5", "0.1 2.2"))


@dataclass(frozen=True)
class Spot:
    """``shapes`` is its SVG. A leader runs from ``at`` to its balloon; ``where`` describes it without naming it."""

    label: str
    where: str
    at: Point
    balloon: Point
    shapes: str = ""


@dataclass(frozen=True, eq=False)
class Drawing:
    """``bends`` are the corners of a route between two spots, and ``zoom`` is how far the view is enlarged."""

    title: str
    description: str
    box: tuple[float, float, float, float]
    below: str
    spots: Mapping[str, Spot]
    above: str = ""
    bends: Mapping[tuple[str, str], tuple[Point, ...]] = field(default_factory=dict)
    zoom: float = 1.0

    def svg(self, routes: Sequence[Sequence[str]] = ()) -> str:
        """The drawing, with a line through the spots of each route."""
        x, y, width, height = self.box
        return "\n".join(
            [
                f'<svg xmlns="http://www.w3.org/2000/svg" width="{width * self.zoom:g}" '
                f'height="{height * self.zoom:g}" viewBox="{x} {y} {width} {height}" stroke-linejoin="round" '
                f'font-family="DejaVu Sans, Arial, sans-serif" stroke-width="{1 / self.zoom:.2f}">',
                f"<title>{escape(self.title)}</title><desc>{escape(self.description)}</desc>",
                f'<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="#fff"/>',
                self.below,
                *(f'<g data-shape="{key}">{spot.shapes}</g>' for key, spot in self.spots.items() if spot.shapes),
                f'<g pointer-events="none">{self.above}',
                *(self._route(index, route) for index, route in enumerate(routes)),
                "</g>",
                *(self._balloon(key, spot) for key, spot in sorted(self.spots.items(), key=_by_label)),
                "</svg>\n",
            ]
        )

    def _route(self, index: int, route: Sequence[str]) -> str:
        keys = [key for key in route if key in self.spots]
        if len(keys) < 2:
            return ""
        points = [self.spots[keys[0]].at]
        for start, end in pairwise(keys):
            points += [*self.bends.get((start, end), ()), self.spots[end].at]
        colour, dashes = ROUTE_STYLES[index % len(ROUTE_STYLES)]
        line = " ".join(f"{x:g},{y + 1.2 * index:g}" for x, y in points)
        return (
            f'<polyline class="route" points="{line}" fill="none" stroke="{colour}" stroke-width="1.4" '
            f'stroke-linecap="round" stroke-dasharray="{dashes}"/>'
        )

    def _balloon(self, key: str, spot: Spot) -> str:
        (x, y), (u, v), size = spot.at, spot.balloon, 13 / self.zoom
        return (
            f'<g data-spot="{key}"><path d="M{x:g},{y:g}L{u:g},{v:g}" stroke="#222" pointer-events="none"/>'
            f'<circle cx="{x:g}" cy="{y:g}" r="{size / 4.6:.1f}" fill="#222" stroke="#fff"/>'
            f'<circle class="balloon" cx="{u:g}" cy="{v:g}" r="{size:.1f}" fill="#fff" stroke="#222"/>'
            f'<text x="{u:g}" y="{v + 0.38 * size:.1f}" font-size="{1.08 * size:.1f}" text-anchor="middle" '
            f'fill="#111">{escape(spot.label)}</text></g>'
        )


def _by_label(item: tuple[str, Spot]) -> tuple[int, str]:
    return len(item[1].label), item[1].label
