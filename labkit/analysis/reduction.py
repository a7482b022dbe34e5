"""From parsed readings to SI frames with their derived columns."""

import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from labkit.analysis import at_rest
from labkit.analysis.check import Check
from labkit.analysis.duplicates import copies_in
from labkit.analysis.formulas import Memo, follow, remedies
from labkit.analysis.frame import Frame, ReducedTest
from labkit.analysis.practical import UNIT_CONSTANTS, VISCOSITY, Practical
from labkit.analysis.table import Table
from labkit.arrays import Array
from labkit.physics import constants, water
from labkit.quantities.glossary import WATER_TEMPERATURE
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.quantities.units import Unit
from labkit.readings.layout import Layout
from labkit.readings.parse import FIXED, Channel, Parsed, parse
from labkit.readings.sheet import Sheet
from labkit.readings.traces.model import Trace
from labkit.text import say


@dataclass(frozen=True, eq=False)
class Input:
    """Parsed readings and a rig: all that a reduction depends on. Variations of it are cheap to make.

    ``copies`` gives the original of each row that was pasted twice, and ``resting`` the rows that were read with the
    machine stopped. Such rows are not included.
    """

    practical: Practical[Any]
    rig: Rig
    layouts: dict[str, Layout]
    parsed: dict[str, Parsed]
    changed: Mapping[Channel, Channel] = field(default_factory=dict)
    traces: tuple[Trace, ...] = ()
    copies: Mapping[str, Mapping[int, int]] = field(default_factory=dict)
    resting: Mapping[str, Sequence[int]] = field(default_factory=dict)

    @classmethod
    def of(cls, practical: Practical[Any], sheets: Mapping[str, Sheet], rig: Rig) -> "Input":
        layouts = {spec.name: spec.layout(rig) for spec in practical.tables}
        parsed = {name: parse(sheets.get(name, Sheet(())), layout) for name, layout in layouts.items()}
        parsed = {spec.name: _metered_first(parsed[spec.name], spec, rig) for spec in practical.tables}
        copies = {spec.name: copies_in(parsed[spec.name], spec) for spec in practical.tables}
        for name, rows in copies.items():
            parsed[name].included[list(rows)] = False
        resting = {spec.name: at_rest.rows_in(parsed[spec.name], spec) for spec in practical.tables}
        for name, stopped in resting.items():
            parsed[name].included[stopped] = False
        return cls(practical, rig, layouts, parsed, copies=copies, resting=resting)

    @cached_property
    def check(self) -> Check:
        return self.practical.check_for([name for name, each in self.parsed.items() if each.included.any()], self.rig)

    def with_values(self, values: Mapping[Channel, Array]) -> "Input":
        return replace(self, changed={channel: replace(channel, values=new) for channel, new in values.items()})

    def with_unit(self, channel: Channel, unit: Unit) -> "Input":
        return replace(self, changed={channel: replace(channel, unit=unit)})

    def channels(self, table: str) -> list[Channel]:
        """The sheet's columns of numbers, and then the rig's fixed readings."""
        parsed = self.parsed[table]
        return [self.changed.get(channel, channel) for channel in (*parsed.channels, *parsed.fixed)]

    def logged(self, table: str) -> list[Channel]:
        """The sheet's own columns of numbers."""
        return [channel for channel in self.channels(table) if channel.column != FIXED]

    def essential(self, spec: Table) -> Sequence[Quantity]:
        """The columns that a table has to give, with the readings that it has."""
        read = (
            {c.quantity.name for c in self.channels(spec.name) if np.isfinite(c.values).any()}
            if spec.instead
            else set()
        )
        return tuple(spec.instead) if spec.rests_on_stand_ins(read, self.rig) else spec.essential

    def unit_of(self, table: str, channel: Channel) -> Unit:
        """A column's unit with its datum: the heading's, else the rig file's, else gauge."""
        datum: Any = channel.unit.datum or self.layouts[table].datums.get(channel.quantity.name, "")
        return channel.unit if datum == channel.unit.datum else replace(channel.unit, datum=datum)


def _metered_first(parsed: Parsed, spec: Table, rig: Rig) -> Parsed:
    """A fixed flow, torque or power gives way to a meter whose readings the sheet has."""
    if not parsed.fixed:
        return parsed
    read = {channel.quantity.name for channel in parsed.channels if np.isfinite(channel.values).any()}

    held = {channel.quantity.name for channel in parsed.fixed}

    def follows_from(names: set[str], quantity: Quantity) -> bool:
        return frozenset() in remedies(quantity, spec.formulas, names - {quantity.name}, rig, ())

    def is_metered(quantity: Quantity) -> bool:
        by_a_meter = quantity.dimension in ("flow", "torque", "power")
        return by_a_meter and follows_from(read | held, quantity) and not follows_from(held, quantity)

    return replace(parsed, fixed=tuple(channel for channel in parsed.fixed if not is_metered(channel.quantity)))


def reduce(given: Input, memos: Mapping[str, Memo] | None = None) -> ReducedTest:
    """Plain columns come first, because the rig may follow from them and the other columns need the rig.

    Variations of one test may share ``memos``, by table.
    """
    frames, later = {}, []
    for spec in given.practical.tables:
        parsed = given.parsed[spec.name]
        frame = frames[spec.name] = Frame(spec.name, parsed.included, texts=parsed.texts, series_keys=spec.series)
        for channel in given.channels(spec.name):
            unit = given.unit_of(spec.name, channel)
            if channel.column != FIXED or channel.quantity not in frame.units:
                frame.units[channel.quantity] = unit
            if unit.liquid or (unit.datum == "absolute" and channel.quantity.gauge):
                later.append((frame, channel, unit))
            else:
                _place(frame, channel, in_si(channel, unit, given.rig))
    rig = _with_viscosity(_with_temperature(frames, given.rig))
    for spec in given.practical.tables:
        for meter in spec.meters:
            rig = meter.complete(frames[spec.name], rig)
    rig = with_water(given.practical.complete_rig(ReducedTest(_with_heights(frames, later, rig), rig)))
    for frame, channel, unit in later:
        _place(frame, channel, in_si(channel, unit, rig))
    with np.errstate(all="ignore"):
        for spec in given.practical.tables:
            if len(frames[spec.name]):
                follow(spec.formulas, frames[spec.name], rig, memos[spec.name] if memos else None)
        settled = given.practical.settle_rig(ReducedTest(frames, rig, given.traces))
        for spec in given.practical.tables if settled is not rig else ():
            if len(frames[spec.name]):
                follow(spec.formulas, frames[spec.name], settled)
    return ReducedTest(frames, settled, given.traces)


def factor_of(unit: Unit, rig: Rig) -> float:
    """A unit's size in SI, as the method has it."""
    if UNIT_CONSTANTS.get(unit.symbol) in rig.values:
        return rig[UNIT_CONSTANTS[unit.symbol]]
    return unit.factor * rig["density"] * rig["gravity"] if unit.liquid else unit.factor


def in_si(channel: Channel, unit: Unit, rig: Rig) -> Array:
    values = channel.values * factor_of(unit, rig) + unit.offset
    if unit.datum == "absolute" and channel.quantity.gauge:
        return values - rig["atmospheric_pressure"]
    return -values if unit.datum == "vacuum" else values


def _place(frame: Frame, channel: Channel, values: Array) -> None:
    earlier = frame.columns.get(channel.quantity)
    frame.columns[channel.quantity] = values if earlier is None else np.where(np.isnan(earlier), values, earlier)


def _with_heights(frames: dict[str, Frame], later: list[tuple[Frame, Channel, Unit]], rig: Rig) -> dict[str, Frame]:
    """The frames as the rig is completed from them: pressures read as heights are there too, by the density so far."""
    frames = dict(frames)
    for frame, channel, unit in later:
        if unit.datum != "absolute":
            frames[frame.name] = copy = replace(frames[frame.name], columns=dict(frames[frame.name].columns))
            _place(copy, channel, in_si(channel, unit, with_water(rig)))
    return frames


def _with_temperature(frames: dict[str, Frame], rig: Rig) -> Rig:
    logged = [
        frame.used(WATER_TEMPERATURE)[WATER_TEMPERATURE]
        for frame in frames.values()
        if WATER_TEMPERATURE in frame.columns
    ]
    values = np.concatenate([[], *logged])
    if values.size and 0 <= (typical := statistics.median(values.tolist())) <= 100:
        return rig.following("water_temperature", typical, say("median of the readings"))
    return rig


def _with_viscosity(rig: Rig) -> Rig:
    if rig.vocabulary.parameters.get(VISCOSITY.name) is not VISCOSITY:
        return rig
    temperature = rig["water_temperature"]
    kinematic = float(water.viscosity(temperature) / water.density(temperature))
    return rig.following(VISCOSITY.name, kinematic, say("water at its temperature"))


def with_water(rig: Rig) -> Rig:
    rig = rig.following("density", float(water.density(rig["water_temperature"])), say("water at its temperature"))
    return rig.following("gravity", constants.GRAVITY, say("standard gravity"))
