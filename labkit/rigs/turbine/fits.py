"""A turbine test as hills: its sweeps of speed, their curves and peaks, and the summit of each hill."""

import math
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from labkit import limits
from labkit.analysis.frame import Frame
from labkit.arrays import Array, Indices, Mask
from labkit.fitting.hill_sections import Peaks, Sections, fit_sections, local_peaks
from labkit.fitting.hill_summit import Summit, summit
from labkit.fitting.hill_surface import Hill
from labkit.quantities.glossary import EFFICIENCY
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.rigs.turbine import columns as c, unit_quantities
from labkit.rigs.turbine.openings import BY_RANK, Opening, is_stated, stated
from labkit.text import N_, say

# The columns of every section, in order.
FITTED = (EFFICIENCY, c.FLOW_CORRECTED, c.POWER_CORRECTED)
# A torque within this share of its sweep's greatest counts as none.
_NO_LOAD = 0.0213


@dataclass(frozen=True, eq=False)
class BladeSetting:
    """One hill: the sweeps made with the runner's blades at one ``value``, which is NaN for fixed blades."""

    value: float
    sweeps: range
    curves: list[int]
    summit: Summit | None


@dataclass(frozen=True, eq=False)
class Hills:
    """Sweeps are numbered by blade setting and then by opening.

    ``rows`` are the table's rows that count, by sweep and then by speed, and ``sweep`` gives each one's number.
    Those that are not ``fitted`` lie beyond a gap. A test ``in_unit_quantities`` is fitted as a machine of unit size.
    """

    frame: Frame
    opening: Opening
    blades: Quantity | None
    rows: Indices
    sweep: Indices
    starts: Indices
    fitted: Mask
    openings: Array
    sections: Sections
    peaks: Peaks
    settings: list[BladeSetting]
    in_unit_quantities: bool = False

    def shown(self, quantity: Quantity) -> Quantity:
        """What a corrected speed, flow or power is called in this test."""
        return unit_quantities.counterpart(quantity) if self.in_unit_quantities else quantity

    def rig_for(self, rig: Rig) -> Rig:
        """The rig that the fits stand for."""
        return unit_quantities.of_unit_size(rig) if self.in_unit_quantities else rig

    @cached_property
    def best(self) -> BladeSetting | None:
        """The hill with the highest summit."""
        heights = {setting: setting.summit.height.value for setting in self.settings if setting.summit}
        return max(heights, key=heights.__getitem__, default=None)

    @cached_property
    def best_rows(self) -> Indices:
        """The most efficient row of each sweep."""
        return self.rows[np.lexsort((-self.frame[EFFICIENCY][self.rows], self.sweep))[self.starts]]

    @cached_property
    def runaway(self) -> Array:
        """Each sweep's speed at no load: measured, or between two rows whose torques differ in sign."""
        speed, torque = self.frame[c.SPEED_CORRECTED][self.rows], self.frame[c.TORQUE_CORRECTED][self.rows]
        greatest = np.fmax.reduceat(torque, self.starts)[self.sweep]
        found = np.where((np.abs(torque) < _NO_LOAD * greatest) & (speed > 0), speed, np.nan)
        crossing = (torque[:-1] > 0) & (torque[1:] < 0) & (self.sweep[:-1] == self.sweep[1:]) & np.isnan(found[1:])
        between = speed[:-1] + (speed[1:] - speed[:-1]) * torque[:-1] / (torque[:-1] - torque[1:])
        found[1:] = np.where(crossing, between, found[1:])
        return np.fmax.reduceat(found, self.starts)

    @cached_property
    def surfaces(self) -> dict[BladeSetting, Hill]:
        curves = {setting: np.array(setting.curves, dtype=np.intp) for setting in self.settings}
        return {setting: Hill(self.openings[own], self.sections.take(own)) for setting, own in curves.items()}

    def rows_of(self, sweep: int) -> Frame:
        return self.frame.where(self.rows[self.sweep == sweep])

    def opening_name(self, sweep: int) -> str:
        if self.opening.names:
            return self.frame.texts[self.opening.names.name][int(self.rows[self.starts[sweep]])]
        value = float(self.openings[sweep])
        return self.opening.column.format(value) if math.isfinite(value) else say("Measured")

    def ranks_named(self) -> str:
        """The key to an axis of ranks."""
        names = {rank: self.opening_name(sweep) for sweep, rank in enumerate(self.openings.tolist())}
        return say("Openings: {names}.", names=", ".join(f"{rank:g} = {names[rank]}" for rank in sorted(names)))

    def setting_name(self, setting: BladeSetting) -> str:
        if not self.blades:
            return say("Readings")
        value = self.blades.format(setting.value)
        return say("Plate {value}" if self.blades is c.PLATE else "Runner at {value}", value=value)

    def sweep_name(self, setting: BladeSetting, sweep: int) -> str:
        if math.isnan(self.openings[sweep]):
            return self.setting_name(setting)
        if self.opening.column in c.BLADES:
            template = N_("Plate {value}") if self.opening.column is c.PLATE else N_("Runner at {value}")
            return say(template, value=self.opening_name(sweep))
        names = {"setting": self.setting_name(setting), "opening": self.opening_name(sweep)}
        return say("{setting}, opening {opening}" if self.blades else "Opening {opening}", **names)


@cache
def _across(blades: Quantity) -> Opening:
    best = blades.called("best_blades", N_("Blades at the summit"))
    return Opening(blades, best, blades.called("best_measured_blades", N_("Blades in that row")))


def fit_hills(frame: Frame, ways: tuple[Opening, ...], rig: Rig) -> Hills:
    """A test that states no opening is one sweep, and one that states no blade setting is one hill."""
    in_unit_quantities = unit_quantities.are_given(frame, rig)
    opening, frame = stated(unit_quantities.as_corrected(frame, rig) if in_unit_quantities else frame, ways, rig)
    blades = next((quantity for quantity in c.BLADES if is_stated(frame, quantity)), None)
    if in_unit_quantities and not is_stated(frame, opening.column):
        if blades:
            # One sweep for each setting of the blades makes one hill across them.
            opening, blades = _across(blades), None
        elif (ranks := unit_quantities.sweeps_in(frame)) is not None:
            opening, frame = BY_RANK, replace(frame, columns=frame.columns | {BY_RANK.column: ranks})
    speed, columns = frame[c.SPEED_CORRECTED], np.column_stack([frame[quantity] for quantity in FITTED])
    keys = np.zeros((2, len(frame)))
    if numbered := is_stated(frame, opening.column):
        keys[0] = np.round(frame[opening.column] / opening.column.scale, 8) * opening.column.scale
    if blades:
        keys[1] = frame[blades]
    rows = np.flatnonzero(frame.included & np.isfinite(speed + columns.sum(axis=1) + keys.sum(axis=0)))
    rows = rows[np.lexsort((speed[rows], *keys[:, rows]))]
    first = np.ones(len(rows), dtype=bool)
    first[1:] = (keys[:, rows[1:]] != keys[:, rows[:-1]]).any(axis=0)
    if first.sum() > limits.SERIES:
        rows, first = rows[:0], first[:0]
    sweep, starts = np.cumsum(first) - 1, np.flatnonzero(first)
    sections, fitted = fit_sections(sweep, speed[rows], columns[rows], int(rig["efficiency_degree"]))
    openings = keys[0, rows[starts]] if numbered else np.full(len(starts), np.nan)
    peaks = local_peaks(sweep[fitted], speed[rows[fitted]], columns[rows[fitted]], sections)
    values, degrees = keys[1, rows[starts]].tolist(), sections.degree.tolist()
    settings = []
    for value in dict.fromkeys(values):
        sweeps = range(values.index(value), values.index(value) + values.count(value))
        curves = [each for each in sweeps if degrees[each]]
        top = summit(openings, sections, peaks, curves, continuous=not opening.names)
        settings.append(BladeSetting(value if blades else math.nan, sweeps, curves, top))
    if in_unit_quantities:
        means = frame.columns[c.MEAN_FLOW] = np.full(len(frame), np.nan)
        means[rows] = (np.bincount(sweep, frame[c.Q11][rows]) / np.bincount(sweep))[sweep]
    return Hills(
        frame, opening, blades, rows, sweep, starts, fitted, openings, sections, peaks, settings, in_unit_quantities
    )
