"""Uncertainty by the GUM's law of propagation, with sensitivities found by nudging each input.

An instrument has two effects. Its resolution and scatter differ from row to row, so a fit averages them
and sees them in its residuals. Its calibration error is common to all its readings, so no fit reveals it:
it is carried through the whole analysis by shifting all of them together.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from labkit.analysis import zeros
from labkit.analysis.declarations import check_solution
from labkit.analysis.formulas import Memo
from labkit.analysis.frame import Frame, ReducedTest, as_estimate
from labkit.analysis.practical import Solution
from labkit.analysis.reduction import Input, reduce
from labkit.arrays import Array, Mask
from labkit.fitting.uncertainty import Estimate, coverage_factor, expanded
from labkit.quantities import accuracy as instrument, units
from labkit.quantities.glossary import FLOW, VOLUME
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.readings.parse import FIXED, Channel
from labkit.text import as_data, english, say

# Small enough that no nudge changes which row is best or which side of a limit it lies on.
_NUDGE = 1e-5
# A nudge that changes a result by this share has broken a tie, as between two rows that are equally good.
_LEAP = 1e-3
# A relative change below this is the arithmetic's own: the instrument's error has cancelled out.
_ROUNDING = 1e-12
# The resolution assumed of a value that is set and not read, as a share of the largest.
_OF_A_MARK = 0.01


@dataclass(frozen=True)
class Instrument:
    """What was taken for one instrument; ``assumed`` lists what the rig file did not state."""

    name: str
    label: str
    resolution: str
    accuracy: str
    assumed: tuple[str, ...]


@dataclass(frozen=True)
class _Source:
    instrument: Instrument
    common: Input | None
    by_row: Input | None

    @cached_property
    def key(self) -> str:
        """Its name in a result's budget."""
        return as_data(self.instrument.label)


class _Change(NamedTuple):
    """The columns of a table that a nudge has changed. Each has a line of ``shifts`` and its ``largest`` value."""

    table: str
    quantities: list[Quantity]
    shifts: Array
    largest: Array

    @property
    def leaps(self) -> bool:
        return bool(np.any(self.shifts > _LEAP * self.largest))


class Propagated:
    """A solved test, with every frame's scatters and errors filled in.

    The readings' errors need only a reduction for each instrument. Those of the results and of the solution's tables
    need a solution for each, which takes most of an analysis's time and waits until one of them is asked for.
    """

    def __init__(self, given: Input, test: ReducedTest, memos: Mapping[str, Memo] | None = None) -> None:
        sources = [*_read_sources(given, test), *_constant_sources(given, test.rig)]
        self.test, self.instruments = test, [source.instrument for source in sources]
        self._given, self._memos = given, memos
        self._variances: dict[tuple[str, Quantity], Array] = {}
        self._shares: dict[tuple[str, Quantity], dict[str, float]] = {}
        self._find_scatters(sources)
        frames = list(test.frames.values())
        sizes = [len(frame.columns) for frame in frames]
        self.solution: Solution[Any] = given.practical.solve(test)
        check_solution(given.practical, self.solution)
        self._moved = [(source, reduce(source.common, memos)) for source in sources if source.common]
        changes = [_changes(frames, moved.frames.values()) for _, moved in self._moved]
        if sizes != [len(frame.columns) for frame in frames] or any(each.leaps for some in changes for each in some):
            # The solution has added to the readings, or a nudge has broken a tie among them.
            self._moved = [(source, moved) for source, moved, _ in self._solved]
            changes = [_changes(frames, moved.frames.values()) for _, moved in self._moved]
        for (source, _), some in zip(self._moved, changes, strict=True):
            self._add(source, some)
        self._set_errors(frames)
        for frame in self.solution.tables:
            frame.errors.pending = lambda: self.columns

    @cached_property
    def results(self) -> dict[Quantity, dict[str, float]]:
        """Each result's systematic variance, by instrument."""
        results: dict[Quantity, dict[str, float]] = {quantity: {} for quantity in self.solution.results}
        for source, _, other in self._solved:
            for quantity, value in self.solution.results.items():
                own = as_estimate(value).value
                shift = abs(as_estimate(other.results.get(quantity)).value - own)
                moves = math.isfinite(shift) and shift > _ROUNDING * abs(own)
                results[quantity][source.key] = (shift / _NUDGE) ** 2 if moves else 0.0
        return results

    @cached_property
    def columns(self) -> dict[tuple[str, Quantity], dict[str, float]]:
        """Each column's variance, summed over its rows, by instrument."""
        tables = self.solution.tables
        for frame in tables:
            frame.errors.pending = None
            self._variances |= {(frame.name, quantity): scatter**2 for quantity, scatter in frame.scatters.items()}
        for source, _, other in self._solved:
            self._add(source, _changes(tables, other.tables))
        self._set_errors(tables)
        return self._shares

    @cached_property
    def _solved(self) -> list[tuple[_Source, ReducedTest, Solution[Any]]]:
        return [(source, *_nudged(self._given, source, moved, self.solution)) for source, moved in self._moved]

    def _find_scatters(self, sources: Iterable[_Source]) -> None:
        frames = list(self.test.frames.values())
        for source in sources:
            if source.by_row:
                self._add(source, _changes(frames, reduce(source.by_row, self._memos).frames.values()))
        self._variances |= {(frame.name, q): frame.scatter(q) ** 2 for frame in frames for q in frame.freedoms}
        for (table, quantity), variance in self._variances.items():
            self.test[table].scatters[quantity] = np.sqrt(variance)

    def _add(self, source: _Source, changes: Iterable[_Change]) -> None:
        for table, quantities, shifts, largest in changes:
            variances = (np.where(shifts > _ROUNDING * largest, shifts, 0.0) / _NUDGE) ** 2
            for quantity, variance, total in zip(quantities, variances, variances.sum(axis=1).tolist(), strict=True):
                if total:
                    key = table, quantity
                    self._variances[key] = self._variances[key] + variance if key in self._variances else variance
                    shares = self._shares.setdefault(key, {})
                    shares[source.key] = shares.get(source.key, 0.0) + total

    def _set_errors(self, frames: Iterable[Frame]) -> None:
        for frame in frames:
            for quantity in frame.columns:
                if (frame.name, quantity) in self._variances:
                    frame.errors[quantity] = _half_widths(frame, quantity, self._variances[frame.name, quantity])


def _changes(frames: Iterable[Frame], moved: Iterable[Frame]) -> list[_Change]:
    changes = []
    for frame, other in zip(frames, moved, strict=True):
        changed = {
            quantity: (values, new)
            for quantity, values in frame.columns.items()
            if (new := other.columns.get(quantity, values)) is not values
            and new.shape == values.shape
            and new.tobytes() != values.tobytes()
        }
        if changed:
            before, after = np.array(list(changed.values())).swapaxes(0, 1)
            largest = np.abs(before).max(axis=1, keepdims=True, initial=0.0, where=np.isfinite(before))
            changes.append(_Change(frame.name, list(changed), np.abs(after - before), largest))
    return changes


def _nudged(
    given: Input, source: _Source, moved: ReducedTest, solution: Solution[Any]
) -> tuple[ReducedTest, Solution[Any]]:
    """The test and its solution with one instrument nudged: the other way, if that avoids breaking a tie."""
    assert source.common
    other = given.practical.solve(moved)
    if (leap := _leap(solution, other)) < _LEAP:
        return moved, other
    if source.common.changed:
        back = given.with_values({own: 2 * own.values - new.values for own, new in source.common.changed.items()})
    else:
        name = source.instrument.name
        own, moved_to = (np.array(each.rig.values[name], dtype=float) for each in (given, source.common))
        back = _holding(given, name, 2 * own - moved_to)
    moved_back = reduce(back)
    other_back = given.practical.solve(moved_back)
    return (moved_back, other_back) if _leap(solution, other_back) < leap / 2 else (moved, other)


def _leap(solution: Solution[Any], other: Solution[Any]) -> float:
    """The largest change of a result, as a share of its value. One that is zero but for rounding tells nothing."""
    pairs = ((as_estimate(own).value, as_estimate(other.results.get(q)).value) for q, own in solution.results.items())
    return max((abs(new - own) / (abs(own) + _NUDGE) for own, new in pairs if math.isfinite(new - own)), default=0.0)


def _half_widths(frame: Frame, quantity: Quantity, variances: Array) -> Array:
    """A fitted value gets Student's t in a table, as it does among the results."""
    if quantity not in frame.freedoms:
        return coverage_factor(math.inf) * np.sqrt(variances)
    rows = zip(frame.scatter(quantity).tolist(), frame.freedoms[quantity].tolist(), variances.tolist(), strict=True)
    return np.array([expanded(Estimate(0.0, own, freedom), max(total - own**2, 0.0)) for own, freedom, total in rows])


def resolution_of(channel: Channel, given: Input, gauge: Quantity | None = None) -> float:
    """In the channel's own unit: as the rig file states it, or else the last digit that was written."""
    if stated := given.rig.of_instrument("resolution", gauge or channel.quantity, channel.quantity):
        return instrument.read_step(stated, channel.quantity) / instrument.nominal_factor(channel.unit)
    step = 0.0 if channel.column == FIXED else instrument.step_shown(channel.values)
    return min(step, _OF_A_MARK * float(np.nanmax(np.abs(channel.values)))) if step and _is_set(channel) else step


def _is_set(channel: Channel) -> bool:
    """Weights are round numbers, and so is a volume that is timed between the same marks. Neither was rounded."""
    values = channel.values[np.isfinite(channel.values)]
    repeated = 2 * len(set(values.tolist()) - {0}) <= len(values)
    between_marks = channel.quantity is VOLUME and (repeated or all(float(f"{v:.1g}") == v for v in values.tolist()))
    hung_on_a_brake = channel.quantity.name.startswith("tight") and channel.unit.symbol in ("kgf", "gf")
    return between_marks or hung_on_a_brake or channel.quantity.dimension == "mass"


def _read_sources(given: Input, test: ReducedTest) -> Iterator[_Source]:
    found: dict[Quantity, list[tuple[Channel, bool]]] = {}
    zero_rows: dict[Channel, Mask] = {}
    formulas = (formula for spec in given.practical.tables for formula in spec.formulas)
    metering = {need for formula in formulas if formula.target is FLOW for need in formula.needs}
    for spec in given.practical.tables:
        resting = zeros.rows_of_zeros(spec, test[spec.name])
        for channel in given.channels(spec.name):
            zero_rows[channel] = resting & (channel.quantity not in {FLOW, *metering})
            measured = channel.quantity.accuracy and channel.quantity not in spec.series and not spec.reference
            if measured and np.isfinite(channel.values).any():
                gauge = spec.instrument_of(channel.quantity)
                found.setdefault(gauge, []).append((channel, spec.single or channel.column == FIXED))
    for quantity, channels in found.items():
        first = channels[0][0]
        stated = {field: given.rig.of_instrument(field, quantity, first.quantity) for field in instrument.FIELDS}
        limit = stated["accuracy"] or test.rig.assumed_accuracy(quantity)
        accuracy = instrument.read_accuracy(limit, quantity)
        scatter = instrument.read_step(stated["scatter"], quantity) if stated["scatter"] else 0.0
        largest = max(_largest(channel) for channel, _ in channels)
        common, by_row = {}, {}
        for channel, single in channels:
            factor = instrument.nominal_factor(channel.unit)
            systematic = accuracy.standard(channel.values * factor, largest) / factor
            own = np.nan if channel.scatter is None else channel.scatter
            step = np.full(len(channel.values), resolution_of(channel, given, quantity))
            if channel.quantity is VOLUME and _is_set(channel) and not stated["resolution"]:
                # A small volume is timed in a small vessel, between marks that are as much finer.
                step = np.fmin(step, _OF_A_MARK * np.abs(channel.values))
            random = np.hypot(step / math.sqrt(12), np.nan_to_num(own, nan=scatter / factor))
            if channel.quantity in metering and channel.quantity.dimension == "pressure":
                # The valve is shut, so there is no flow whatever the manometer's error; and √Δp has no slope there.
                systematic, random = systematic * (channel.values != 0), random * (channel.values != 0)
            # A reading taken once shifts every row that depends on it alike. So does one that gives the zero.
            systematic, random = systematic + random * zero_rows[channel], random * ~zero_rows[channel]
            common[channel] = channel.values + _NUDGE * (np.hypot(systematic, random) if single else systematic)
            if not single:
                by_row[channel] = channel.values + _NUDGE * random
        symbol = english(units.pretty(first.unit.symbol))
        resolution = stated["resolution"] or f"{resolution_of(first, given):g} {symbol}"
        assumed = tuple(field for field in ("resolution", "accuracy") if not stated[field])
        if first.column == FIXED and not stated["resolution"]:
            resolution, assumed = "", assumed[1:]
        described = Instrument(quantity.name, quantity.label, resolution, limit, assumed)
        yield _Source(described, given.with_values(common), given.with_values(by_row) if by_row else None)


def _largest(channel: Channel) -> float:
    """The largest reading in SI, passing over a lone value that a slip has blown up."""
    sizes = np.sort(np.abs(channel.values[np.isfinite(channel.values)]))
    lone = len(sizes) > 3 and sizes[-1] > 4 * sizes[-2] > 0
    return float(sizes[-2 if lone else -1]) * instrument.nominal_factor(channel.unit)


def _constant_sources(given: Input, completed: Rig) -> Iterator[_Source]:
    for name, parameter in given.practical.vocabulary.parameters.items():
        stated = given.rig.texts.get(f"instruments.{name}.accuracy", "")
        if not (text := stated or completed.assumed_accuracy(parameter.quantity)) or not given.rig.knows(name):
            continue
        values = np.array(given.rig.values[name], dtype=float)
        shifts = instrument.read_accuracy(text, parameter.quantity).standard(values, float(np.abs(values).max()))
        label = say("{constant} (rig)", constant=parameter.quantity.label)
        described = Instrument(name, label, "", text, () if stated else ("accuracy",))
        yield _Source(described, _holding(given, name, values + _NUDGE * shifts) if shifts.any() else None, None)


def _holding(given: Input, name: str, values: Array) -> Input:
    """The test with another value of a constant. The values of a list move together."""
    return replace(given, rig=given.rig.holding(name, tuple(values.tolist()) if values.ndim else float(values)))
