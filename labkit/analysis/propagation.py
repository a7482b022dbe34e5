"""Uncertainty by the GUM's law of propagation, with sensitivities found by nudging each input.

An instrument has two effects. Its resolution and scatter differ from row to row, so a fit averages them
and sees them in its residuals. Its calibration error is common to all its readings, so no fit reveals it:
it is carried through the whole analysis by shifting all of them together.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from labkit.analysis.declarations import check_solution
from labkit.analysis.frame import Frame, ReducedTest, as_estimate
from labkit.analysis.practical import Solution
from labkit.analysis.reduction import Input, reduce
from labkit.arrays import Array
from labkit.fitting.uncertainty import Estimate, coverage_factor, expanded
from labkit.quantities import accuracy as instrument, units
from labkit.quantities.glossary import FLOW, VOLUME
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.readings.parse import FIXED, Channel
from labkit.text import as_data, say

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
class Propagated:
    """Systematic variance by instrument: for each result, and summed over each column's rows."""

    test: ReducedTest
    solution: Solution[Any]
    instruments: list[Instrument]
    results: dict[Quantity, dict[str, float]]
    columns: dict[tuple[str, Quantity], dict[str, float]]


@dataclass(frozen=True)
class _Source:
    instrument: Instrument
    common: Input | None
    by_row: Input | None

    @cached_property
    def key(self) -> str:
        """Its name in a result's budget."""
        return as_data(self.instrument.label)


def propagate(given: Input, test: ReducedTest) -> Propagated:
    """Solve the test, filling in every frame's scatters and errors on the way."""
    sources = [*_read_sources(given, test.rig), *_constant_sources(given, test.rig)]
    variances: dict[tuple[str, Quantity], Array] = {}
    columns: dict[tuple[str, Quantity], dict[str, float]] = {}

    def add(source: _Source, frames: list[Frame], moved: list[Frame]) -> None:
        for frame, other in zip(frames, moved, strict=True):
            for quantity, values in frame.columns.items():
                new = other.columns.get(quantity)
                if new is not None and new.shape == values.shape and new.tobytes() != values.tobytes():
                    shift = np.abs(new - values)
                    rounding = _ROUNDING * np.abs(values).max(initial=0.0, where=np.isfinite(values))
                    variance = (np.where(shift > rounding, shift, 0.0) / _NUDGE) ** 2
                    if total := float(variance.sum()):
                        key, label = (frame.name, quantity), source.key
                        variances[key] = variances.get(key, 0) + variance
                        shares = columns.setdefault(key, {})
                        shares[label] = shares.get(label, 0.0) + total

    frames = list(test.frames.values())
    for source in sources:
        if source.by_row:
            add(source, frames, list(reduce(source.by_row).frames.values()))
    variances |= {(frame.name, fitted): frame.scatter(fitted) ** 2 for frame in frames for fitted in frame.freedoms}
    for (table, quantity), variance in variances.items():
        test[table].scatters[quantity] = np.sqrt(variance)
    solution = given.practical.solve(test)
    check_solution(given.practical, solution)
    for frame in solution.tables:
        variances |= {(frame.name, quantity): scatter**2 for quantity, scatter in frame.scatters.items()}
    results: dict[Quantity, dict[str, float]] = {quantity: {} for quantity in solution.results}
    for source in (source for source in sources if source.common):
        moved, other = _nudged(given, source, solution)
        add(source, [*frames, *solution.tables], [*moved.frames.values(), *other.tables])
        for quantity, value in solution.results.items():
            own = as_estimate(value).value
            shift = abs(as_estimate(other.results.get(quantity)).value - own)
            moves = math.isfinite(shift) and shift > _ROUNDING * abs(own)
            results[quantity][source.key] = (shift / _NUDGE) ** 2 if moves else 0.0
    for frame in (*frames, *solution.tables):
        for quantity in frame.columns:
            if (frame.name, quantity) in variances:
                frame.errors[quantity] = _half_widths(frame, quantity, variances[frame.name, quantity])
    return Propagated(test, solution, [source.instrument for source in sources], results, columns)


def _nudged(given: Input, source: _Source, solution: Solution[Any]) -> tuple[ReducedTest, Solution[Any]]:
    """The test and its solution with one instrument nudged: the other way, if that avoids breaking a tie."""
    assert source.common
    moved = reduce(source.common)
    other = given.practical.solve(moved)
    if (leap := _leap(solution, other)) < _LEAP:
        return moved, other
    if source.common.changed:
        back = given.with_values({own: 2 * own.values - new.values for own, new in source.common.changed.items()})
    else:
        name = source.instrument.name
        back = replace(given, rig=given.rig.holding(name, 2 * given.rig[name] - source.common.rig[name]))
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
    between_marks = channel.quantity is VOLUME and 2 * len(set(values.tolist()) - {0}) <= len(values)
    hung_on_a_brake = channel.quantity.name.startswith("tight") and channel.unit.symbol in ("kgf", "gf")
    return between_marks or hung_on_a_brake or channel.quantity.dimension == "mass"


def _read_sources(given: Input, completed: Rig) -> Iterator[_Source]:
    found: dict[Quantity, list[tuple[Channel, bool]]] = {}
    formulas = (formula for spec in given.practical.tables for formula in spec.formulas)
    metering = {need for formula in formulas if formula.target is FLOW for need in formula.needs}
    for spec in given.practical.tables:
        for channel in given.channels(spec.name):
            measured = channel.quantity.accuracy and channel.quantity not in spec.series and not spec.reference
            if measured and np.isfinite(channel.values).any():
                gauge = spec.instrument_of(channel.quantity)
                found.setdefault(gauge, []).append((channel, spec.single or channel.column == FIXED))
    for quantity, channels in found.items():
        first = channels[0][0]
        stated = {field: given.rig.of_instrument(field, quantity, first.quantity) for field in instrument.FIELDS}
        limit = stated["accuracy"] or completed.assumed_accuracy(quantity)
        accuracy = instrument.read_accuracy(limit, quantity)
        scatter = instrument.read_step(stated["scatter"], quantity) if stated["scatter"] else 0.0
        largest = max(_largest(channel) for channel, _ in channels)
        common, by_row = {}, {}
        for channel, single in channels:
            factor = instrument.nominal_factor(channel.unit)
            systematic = accuracy.standard(channel.values * factor, largest) / factor
            own = np.nan if channel.scatter is None else channel.scatter
            step = resolution_of(channel, given, quantity)
            random = np.hypot(step / math.sqrt(12), np.nan_to_num(own, nan=scatter / factor))
            if channel.quantity in metering and channel.quantity.dimension == "pressure":
                # The valve is shut, so there is no flow whatever the manometer's error; and √Δp has no slope there.
                systematic, random = systematic * (channel.values != 0), random * (channel.values != 0)
            # A reading taken once shifts every row that depends on it alike.
            common[channel] = channel.values + _NUDGE * (np.hypot(systematic, random) if single else systematic)
            if not single:
                by_row[channel] = channel.values + _NUDGE * random
        resolution = stated["resolution"] or f"{resolution_of(first, given):g} {units.pretty(first.unit.symbol)}"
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
        if not (text := stated or completed.assumed_accuracy(parameter.quantity)) or math.isnan(
            value := given.rig[name]
        ):
            continue
        shift = float(instrument.read_accuracy(text, parameter.quantity).standard(np.array(value), abs(value)))
        label = say("{constant} (rig)", constant=parameter.quantity.label)
        described = Instrument(name, label, "", text, () if stated else ("accuracy",))
        yield _Source(
            described, replace(given, rig=given.rig.holding(name, value + _NUDGE * shift)) if shift else None, None
        )
