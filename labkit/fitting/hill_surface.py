"""The surface between a hill's sections, and its contours.

Between two neighbouring sections there is a surface only over the x that both of them cover. Contours are
level lines of that one surface, so they cannot cross, and they end where the measurements do.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np
from contourpy import ContourGenerator, FillType, LineType, contour_generator

from labkit.arrays import Array, Indices
from labkit.fitting.hill_sections import Sections, fit_sections

_COLUMNS = np.linspace(0, 1, 56)
_ROWS = np.arange(5) / 5


@dataclass(frozen=True, eq=False)
class Contour:
    """All the lines of one level, parted by NaN."""

    level: float
    x: Array
    y: Array


@dataclass(frozen=True, eq=False)
class Band:
    """The ground between two levels, as one outline. Its islands and holes are joined by cuts that have no width."""

    low: float
    high: float
    x: Array
    y: Array


@dataclass(frozen=True, eq=False)
class Hill:
    """Sections that all have curves, each at its own ``y``, in rising order."""

    y: Array
    sections: Sections

    def at(self, x: Array, y: Array) -> Array:
        """The height at each point, NaN outside the measured region."""
        if len(self.y) < 2:
            return np.full(len(x), np.nan)
        strip, share = self._strips(y)
        heights, each = self.sections.at(x), np.arange(len(x))
        between = _cubic(share, *(part[strip, each] for part in _strip_ends(self.y, heights, self._rises(x))))
        on_section = heights[strip + (share == 1), each]
        return np.where((share > 0) & (share < 1), between, np.where((share == 0) | (share == 1), on_section, np.nan))

    def cuts(self, level: float) -> tuple[Indices, Array]:
        """Where the sections pass through a level: the section and the x of each crossing."""
        x, heights = self._lines
        above = heights - level
        section, column = np.nonzero(
            (above[:, :-1] <= 0) & (above[:, 1:] > 0) | (above[:, :-1] > 0) & (above[:, 1:] <= 0)
        )
        before, after = above[section, column], above[section, column + 1]
        return section, x[column] + (x[column + 1] - x[column]) * before / (before - after)

    def contours(self, levels: tuple[float, ...]) -> tuple[Contour, ...]:
        return _contours(self._tracer, levels) if len(self.y) > 1 else ()

    def bands(self, levels: tuple[float, ...]) -> tuple[Band, ...]:
        """The measured region, parted at some levels in rising order."""
        return _bands(self._tracer, levels) if len(self.y) > 1 else ()

    def carried(self, contours: tuple[Contour, ...], column: int) -> tuple[tuple[Contour, ...], bool]:
        """The contours with another column in place of y, and whether that plane folds under any of them.

        Where the column turns back as y goes on, two points of the hill would fall on one point of the
        plane. The contours are broken until the column passes its earlier extreme again.
        """
        if not contours:
            return (), False
        x, y = np.concatenate([c.x for c in contours]), np.concatenate([c.y for c in contours])
        sign = self.direction(column)
        values, (strip, share), each = sign * self.sections.at(x, column), self._strips(y), np.arange(len(x))
        below, above = values[strip, each], values[strip + 1, each]
        moved = np.where(share < 1e-9, below, np.where(share > 1 - 1e-9, above, below + share * (above - below)))
        folded = moved < np.fmax.accumulate(values)[strip, each]
        parts = np.split(np.where(folded, np.nan, sign * moved), np.cumsum([len(c.x) for c in contours])[:-1])
        return tuple(Contour(c.level, c.x, part) for c, part in zip(contours, parts, strict=True)), bool(folded.any())

    def steps(self, column: int) -> Array:
        """A column's mean relative change from each section to the next, over the x that they share."""
        values = self.sections.at(self._lines[0], column)
        change, size = values[1:] - values[:-1], np.abs(values[1:]) + np.abs(values[:-1])
        steps: Array = 2 * np.nansum(change, axis=1) / np.maximum(np.nansum(size, axis=1), 1e-300)
        return steps

    def direction(self, column: int) -> int:
        """1 if on the whole a column rises with y, and −1 if it falls."""
        return -1 if self.steps(column).sum() < 0 else 1

    @cached_property
    def _lines(self) -> tuple[Array, Array]:
        low, high = self.sections.low, self.sections.high
        if not len(low):
            return np.empty(0), np.empty((0, 0))
        x = np.unique(np.concatenate([low, high, low.min() + (high.max() - low.min()) * _COLUMNS]))
        return x, self.sections.at(x)

    @cached_property
    def _tracer(self) -> ContourGenerator:
        x, heights = self._lines
        return _tracer(x.tobytes(), self.y.tobytes(), np.vstack([heights, self._rises(x)]).tobytes())

    def _rises(self, x: Array) -> Array:
        """From each section to the next, held level past their shared range so that no slope jumps where one ends."""
        below, above = self.sections.take(np.arange(len(self.y) - 1)), self.sections.take(np.arange(1, len(self.y)))
        held = np.clip(x, np.maximum(below.low, above.low)[:, None], np.minimum(below.high, above.high)[:, None])
        return above.at(held) - below.at(held)

    def _strips(self, y: Array) -> tuple[Indices, Array]:
        strip = np.clip(np.searchsorted(self.y, y) - 1, 0, len(self.y) - 2)
        return strip, (y - self.y[strip]) / (self.y[strip + 1] - self.y[strip])


def hill_through(x: Array, y: Array, height: Array, highest_degree: int = 4) -> Hill:
    """The hill of points in any order, with one section for each y that has enough of them.

    >>> x, y = (grid.ravel() for grid in np.meshgrid(np.arange(5.0), np.arange(4.0)))
    >>> hill = hill_through(x, y, 9 - (x - 2) ** 2 - (y - 1.2) ** 2)
    >>> hill.at(np.array([2.0, 5.0]), np.array([1.2, 1.2])).round(6).tolist()
    [9.0, nan]
    """
    order = np.lexsort((x, y))
    places, series = np.unique(y[order], return_inverse=True)
    sections, _ = fit_sections(series, x[order], height[order, None], highest_degree)
    curves = np.flatnonzero(sections.degree)
    return Hill(places[curves], sections.take(curves))


@lru_cache(maxsize=32)
def _tracer(x_bytes: bytes, y_bytes: bytes, height_bytes: bytes) -> ContourGenerator:
    """Keyed by content, so that an edit to one hill does not redraw the others."""
    x, y = np.frombuffer(x_bytes), np.frombuffer(y_bytes)
    heights, rises = np.split(np.frombuffer(height_bytes).reshape(-1, len(x)), [len(y)])
    strips = _cubic(_ROWS[:, None], *(part[:, None] for part in _strip_ends(y, heights, rises)))
    strips[:, 0] = heights[:-1]
    rows = np.append((y[:-1, None] + np.diff(y)[:, None] * _ROWS).ravel(), y[-1])
    grid = np.vstack([strips.reshape(-1, len(x)), heights[-1]])
    return contour_generator(
        x, rows, grid, line_type=LineType.ChunkCombinedNan, fill_type=FillType.ChunkCombinedOffset, corner_mask=False
    )


@lru_cache(maxsize=32)
def _contours(tracer: ContourGenerator, levels: tuple[float, ...]) -> tuple[Contour, ...]:
    found = []
    for level in levels:
        points = tracer.lines(level)[0][0]
        if points is not None:
            found.append(Contour(level, *np.asarray(points, dtype=float).T))
    return tuple(found)


@lru_cache(maxsize=32)
def _bands(tracer: ContourGenerator, levels: tuple[float, ...]) -> tuple[Band, ...]:
    found = []
    for low, high in pairwise((-np.inf, *levels, np.inf)):
        (corners,), (ends,) = tracer.filled(low, high)[:2]
        if corners is not None:
            # Each ring is closed, and the outline goes back to the very first corner after it.
            outline = np.insert(corners, np.asarray(ends, dtype=np.intp)[1:], corners[0], axis=0)
            found.append(Band(low, high, *outline.T))
    return tuple(found)


def _strip_ends(y: Array, heights: Array, rises: Array) -> tuple[Array, Array, Array, Array]:
    """Each strip's starting height and rise, and its slopes at both sides in rises per strip.

    The slope on a section is that of the parabola through it and its neighbours. It is held to three times the
    gentler of the two chords, so that a steep strip cannot raise a hump in a flat one, except as far as the
    neighbouring sections bend the same way, as they do round a smooth top.
    """
    width, rise = np.diff(y)[:, None], np.diff(heights, axis=0)
    before, after = rises[:-1] / width[:-1], rises[1:] / width[1:]
    bends = np.full(heights.shape, np.nan)
    bends[1:-1] = bend = (after - before) / (width[:-1] + width[1:])
    sign = np.sign(bend)
    shared = sign * np.maximum(np.fmin(np.abs(bend), 2 * np.fmin(sign * bends[:-2], sign * bends[2:])), 0)
    smooth = np.minimum(np.abs(before + shared * width[:-1]), np.abs(after - shared * width[1:]))
    limit = np.maximum(3 * np.minimum(np.abs(before), np.abs(after)), smooth)
    slopes = np.full(heights.shape, np.nan)
    slopes[1:-1] = np.clip(before + bend * width[:-1], -limit, limit)
    start, end = slopes[:-1] * width, slopes[1:] * width
    start = np.where(np.isnan(start), np.where(np.isnan(end), rise, 2 * rise - end), start)
    return heights[:-1], rise, start, np.where(np.isnan(end), 2 * rise - start, end)


def _cubic(t: Array, height: Array, rise: Array, start: Array, end: Array) -> Array:
    return height + t * (start + t * (3 * rise - 2 * start - end + t * (start + end - 2 * rise)))
