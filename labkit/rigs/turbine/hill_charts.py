"""Hill charts: the efficiency curves, a cut through them, and the contours in each of the three planes."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from labkit.analysis.frame import Frame
from labkit.analysis.plot import Plot
from labkit.analysis.practical import Solution
from labkit.arrays import Array
from labkit.charts.model import INK, MUTED
from labkit.charts.palette import Style, height_colour, ordered_styles
from labkit.fitting.hill_summit import Summit
from labkit.fitting.hill_surface import Contour, Hill
from labkit.quantities.glossary import EFFICIENCY
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.rigs.turbine.columns import FLOW_CORRECTED, SPEED_CORRECTED
from labkit.rigs.turbine.fits import FITTED, BladeSetting, Hills
from labkit.rigs.turbine.openings import RANK
from labkit.rigs.turbine.results import by_opening
from labkit.text import numeric, say

_NO_SETTING = BladeSetting(math.nan, range(0), [], None)
_SAMPLES = np.linspace(0, 1, 25)
_LEVELS = 6
_CONTOUR_COLOUR, _CUT_COLOUR = 0, 1
# The room that a label takes, as shares of the chart's width and height.
_LABEL_ROOM = 0.055, 0.085


@dataclass(frozen=True)
class HillCharts:
    """The charts of the hill of one blade ``setting``. ``openings`` is the table of the peak at each opening."""

    hills: Hills
    setting: BladeSetting
    openings: Frame
    rig: Rig

    @classmethod
    def of(cls, solution: Solution[Hills], rig: Rig, setting: BladeSetting | None = None) -> "HillCharts":
        """Left out, the setting is the best one."""
        hills = solution.detail
        rig, openings = hills.rig_for(rig), solution.tables[0]
        if hills.in_unit_quantities:
            openings = replace(openings, columns=by_opening(hills, rig).columns | openings.columns)
        return cls(hills, setting or hills.best or next(iter(hills.settings), _NO_SETTING), openings, rig)

    @cached_property
    def levels(self) -> tuple[float, ...]:
        """Of the contours. The cut is the one level that is drawn whether or not it was listed."""
        others = [level for level in self._listed_levels if not math.isclose(level, self._cut)]
        return tuple(sorted([*others, self._cut])) if math.isfinite(self._cut) else ()

    @cached_property
    def styles(self) -> dict[int, Style]:
        """Of each sweep, in the order of the openings."""
        return dict(zip(self.setting.sweeps, ordered_styles(self.setting.sweeps), strict=True))

    def hill(self, key: str = "hill", *, show_cut: bool = True) -> Plot:
        """Opening against speed."""
        hills, hill = self.hills, self._hill
        plot = self.plot(key, say("Hill chart"), hills.opening.column)
        self._shade(plot)
        if np.isfinite(hill.y).all() and len(hill.y):
            gaps = np.full(len(hill.y), np.nan)
            along = np.column_stack([hill.sections.low, hill.sections.high, gaps])
            plot.line(along.ravel(), np.repeat(hill.y, 3), colour=MUTED, thin=True, dash="dotted")
        plot.readings(self._rows, "", bars=False, colour=MUTED, thin=True)
        self._draw(plot, self._contours, self._rows[hills.opening.column], show_cut, _CONTOUR_COLOUR)
        if show_cut and self._contours:
            sections, speeds = hill.cuts(self._cut)
            plot.points(speeds, hill.y[sections], self._cut_name, colour=_CUT_COLOUR, hollow=True)
        if top := self.setting.summit:
            self._mark_summit(plot, top, top.y.value)
        if len(hill.y) < 2:
            plot.note(say("Contours need curves at two openings or more."))
        elif self._contours:
            plot.note(say("Efficiency in %. Contours end where the readings do."))
        else:
            plot.note(say("The hill passes through none of the levels."))
        return plot

    def efficiency(self) -> Plot:
        """The curves, with the cut that gives one contour."""
        plot = self.sweeps("efficiency", say("Efficiency"), EFFICIENCY)
        if len(self._hill.y) and math.isfinite(cut := self._cut):
            sections = self._hill.sections
            plot.line([sections.low.min(), sections.high.max()], [cut, cut], colour=INK, dash="dashed", thin=True)
            speeds = self._hill.cuts(cut)[1]
            plot.points(speeds, np.full(len(speeds), cut), self._cut_name, colour=INK, hollow=True)
        if top := self.setting.summit:
            self._mark_summit(plot, top, top.height.value)
        return plot

    def plane(self, quantity: Quantity) -> Plot:
        """Flow or power against speed, with the hill's contours carried on to those curves."""
        column, of_flow = FITTED.index(quantity), quantity is FLOW_CORRECTED
        title = say("Flow and iso-efficiency") if of_flow else say("Power and iso-efficiency")
        plot = self.sweeps("flow" if of_flow else "shaft_power", title, quantity, thin=True)
        contours, folded = self._hill.carried(self._contours, column)
        self._draw(plot, contours, self._rows[quantity], False, INK)
        if top := self.setting.summit:
            self._mark_summit(plot, top, top.others[column - 1].value)
        if folded and of_flow:
            plot.note(say("Contours break where a wider opening passes less flow."))
        elif folded:
            plot.note(say("Contours break where a wider opening gives less power."))
        return plot

    def sweeps(self, key: str, title: str, quantity: Quantity, *, thin: bool = False) -> Plot:
        """A quantity against speed at each opening: fitted curves where it has them, else straight lines."""
        hills, plot = self.hills, self.plot(key, title, quantity)
        low, high = hills.sections.low[:, None], hills.sections.high[:, None]
        along = np.minimum(low + (high - low) * _SAMPLES, high)
        curves = hills.sections.at(along, FITTED.index(quantity)) if quantity in FITTED else None
        for sweep, (colour, marker) in self.styles.items():
            rows = hills.rows_of(sweep)
            speeds, values = rows[SPEED_CORRECTED], rows[quantity]
            fitted = hills.fitted[hills.sweep == sweep]
            if curves is None or sweep in self.setting.curves:
                x, y = (speeds[fitted], values[fitted]) if curves is None else (along[sweep], curves[sweep])
                plot.line(x, y, colour=colour, thin=thin or curves is None)
                for end in (end for end in (0, -1) if not fitted[end]):
                    gap = [x[end], speeds[end]], [y[end], values[end]]
                    plot.line(*gap, say("Not measured"), colour=MUTED, dash="dotted", thin=True)
            plot.readings(rows, hills.opening_name(sweep), bars=False, colour=colour, marker=marker)
        if len(self._excluded):
            plot.readings(self._excluded, "")
        return plot

    def plot(self, key: str, title: str, y: Quantity, x: Quantity = SPEED_CORRECTED) -> Plot:
        """An empty chart whose title names the head and the blade setting."""
        if self.rig.knows("target_head") and not self.hills.in_unit_quantities:
            title = say("{title} at {head:.4g} m", title=title, head=self.rig["target_head"])
        if self.hills.blades and self.setting is not _NO_SETTING:
            title = say("{setting}: {title}", setting=self.hills.setting_name(self.setting), title=title)
        plot = Plot(key, title, self.hills.shown(x), self.hills.shown(y), from_zero="")
        plot.shows(self.hills.frame)
        if RANK in (x, y) and self.hills.opening.names:
            plot.note(self.hills.ranks_named())
        return plot

    @cached_property
    def _hill(self) -> Hill:
        nothing = np.empty(0, dtype=np.intp)
        return self.hills.surfaces.get(self.setting) or Hill(np.empty(0), self.hills.sections.take(nothing))

    @cached_property
    def _contours(self) -> tuple[Contour, ...]:
        return self._hill.contours(self.levels)

    @cached_property
    def _rows(self) -> Frame:
        hills, sweeps = self.hills, self.setting.sweeps
        return hills.frame.where(hills.rows[(hills.sweep >= sweeps.start) & (hills.sweep < sweeps.stop)])

    @cached_property
    def _excluded(self) -> Frame:
        frame, blades = self.hills.frame, self.hills.blades
        return frame.where(~frame.included & (frame[blades] == self.setting.value if blades else True))

    @cached_property
    def _listed_levels(self) -> list[float]:
        return sorted(set(self.rig.several("efficiency_levels") or _round_levels(self.hills)))

    @cached_property
    def _cut(self) -> float:
        return self.rig["cut_level"] if self.rig.knows("cut_level") else min(self._listed_levels[-2:], default=math.nan)

    @property
    def _cut_name(self) -> str:
        return say("Cut at {level}", level=EFFICIENCY.format(self._cut))

    def _mark_summit(self, plot: Plot, top: Summit, y: float) -> None:
        mark(plot, top.x.value, y, say("Summit (on the edge)") if top.edge else say("Summit"))

    def _shade(self, plot: Plot) -> None:
        """A level has the same tint on every hill of a test."""
        for band in self._hill.bands(self.levels) if self._contours else ():
            share = sum(level <= band.low for level in self.levels) / len(self.levels)
            plot.shape(band.x, band.y, colour=height_colour(share), frame=False)

    def _draw(self, plot: Plot, contours: tuple[Contour, ...], y: Array, show_cut: bool, colour: int) -> None:
        if not contours:
            return
        room = np.array([np.ptp(self._rows[SPEED_CORRECTED]), np.ptp(y)]) * _LABEL_ROOM
        places = _label_places(contours, room)
        for contour in contours:
            own = _CUT_COLOUR if show_cut and contour.level == self._cut else colour
            plot.line(contour.x, contour.y, colour=own, thin=colour == INK)
            for place in places.get(contour.level, ()):
                plot.text(*place, numeric(f"{100 * contour.level:.4g}"), INK)


def mark(plot: Plot, x: float, y: float, label: str) -> None:
    plot.points(x, y, label, colour=INK, marker="diamond", hollow=True, large=True)


def _round_levels(hills: Hills) -> list[float]:
    """From the summit down to about the lower quartile of the readings."""
    if not hills.best or not hills.best.summit:
        return []
    top = 100 * min(hills.best.summit.height.value, 1.0)
    span = top - 100 * max(np.sort(hills.frame[EFFICIENCY][hills.rows])[len(hills.rows) // 4], 0.0)
    step = next(step for step in (0.5, 1, 2, 2.5, 5, 10) if step == 10 or step * _LEVELS >= 0.75 * span)
    first = math.floor(max(top, 0) / step - 0.1)
    return [count * step / 100 for count in range(first, max(first - _LEVELS, 0), -1)]


def _label_places(contours: tuple[Contour, ...], room: Array) -> dict[float, list[tuple[float, float]]]:
    """A place on each of a level's two longest lines, near its middle and clear of the other labels."""
    places: dict[float, list[tuple[float, float]]] = {}
    taken: list[tuple[float, float]] = []
    width, height = room.tolist()
    for contour in reversed(contours):
        breaks = [-1, *np.flatnonzero(np.isnan(contour.x + contour.y)).tolist(), len(contour.x)]
        lines = sorted((range(a + 1, b) for a, b in pairwise(breaks)), key=len, reverse=True)
        for rank, line in enumerate(line for line in lines[:2] if line):
            if rank and len(line) < 8:
                break
            shares = (0.42, 0.58, 0.27, 0.73, 0.12, 0.88)
            points = [(float(contour.x[i]), float(contour.y[i])) for i in (line[int(s * len(line))] for s in shares)]
            clear = (p for p in points if all(abs(p[0] - x) > width or abs(p[1] - y) > height for x, y in taken))
            if place := next(clear, None if rank else points[0]):
                taken.append(place)
                places.setdefault(contour.level, []).append(place)
    return places
