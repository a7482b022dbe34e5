"""Readings of one row that cannot all be true."""

import math
from collections.abc import Iterator

import numpy as np

from labkit.analysis.findings import Finding
from labkit.analysis.formulas import Formula, arguments_of
from labkit.analysis.frame import Frame, ReducedTest
from labkit.analysis.ranges import is_efficiency
from labkit.analysis.reduction import Input, in_si
from labkit.analysis.table import Table
from labkit.arrays import Array, Mask
from labkit.quantities import units
from labkit.quantities.quantity import LABEL, Quantity
from labkit.quantities.rig import Rig
from labkit.readings.parse import Channel
from labkit.text import N_, all_of, say, sentences

# The units that are taken for one another in practice.
CONFUSED = {
    "flow": ("m3/h", "L/s", "L/min", "L/h", "m3/s"),
    "pressure": ("bar", "kPa", "Pa", "MPa", "mbar", "psi", "mca", "mmHg"),
    "rotation": ("rpm", "rad/s", "rev/s"),
    "torque": ("N*m", "N*cm", "mN*m", "kgf*m"),
    "power": ("W", "kW", "CV"),
    "force": ("N", "kgf", "gf"),
    "mass": ("kg", "g", "N"),
    "volume": ("L", "m3", "mL"),
    "time": ("s", "min"),
    "head": ("m", "cm", "mm"),
    "length": ("m", "cm", "mm"),
}
# What may be had from either of two instruments. Formulas for anything else stand in for a reading that is lacking.
_METERED = ("flow", "torque", "power", "fraction")
# The share of a column's size by which it may differ from its own calculation, and from a second instrument.
_WORKED, _TWO_METERS = 0.02, 0.06


def disagreeing(given: Input, test: ReducedTest, spec: Table) -> Iterator[Finding]:
    """Columns that were written down, and that the row's other readings give otherwise."""
    frame = test[spec.name]
    for channel in given.logged(spec.name):
        formulas = [formula for formula in spec.formulas if formula.target is channel.quantity]
        if not formulas or channel.quantity in spec.series:
            continue
        written = in_si(channel, given.unit_of(spec.name, channel), test.rig)
        overridden = N_(
            "The column {name} disagrees with the raw readings, which were used instead: row {row} gives "
            "{written} and they give {worked}. Check that calculation, or the rig's constants."
        )
        found = _apart(frame, channel, written, frame[channel.quantity], _WORKED, overridden)
        kept = N_(
            "The column {name} was used, but it disagrees with {others}: row {row} gives {written} and they give "
            "{worked}. Check both, and the rig's constants."
        )
        for formula in filter(_is_a_second_meter, formulas):
            if not found and (worked := _worked(formula, frame, test.rig)) is not None:
                others = all_of(need.named for need in formula.needs if isinstance(need, Quantity))
                found = _apart(frame, channel, written, worked, _TWO_METERS, kept, others)
        if found:
            yield found


def _is_a_second_meter(formula: Formula) -> bool:
    """Not one that only picks a column by a label, nor one that rests on an assumed efficiency."""
    columns = [need for need in formula.needs if isinstance(need, Quantity)]
    assumed = any(isinstance(need, str) and "efficiency" in need for need in formula.needs)
    measured = bool(columns) and all(need.dimension not in (LABEL, "number") for need in columns)
    return formula.target.dimension in _METERED and measured and not assumed and not formula.preferred


def _worked(formula: Formula, frame: Frame, rig: Rig) -> Array | None:
    arguments = arguments_of(formula, frame, rig)
    return None if arguments is None else np.broadcast_to(formula.function(*arguments), len(frame))


def _apart(
    frame: Frame, channel: Channel, written: Array, worked: Array, share: float, template: str, others: str = ""
) -> Finding | None:
    both = frame.included & np.isfinite(written + worked)
    apart = np.where(both, np.abs(written - worked), 0)
    if not both.any() or apart.max() <= share * np.abs(worked[frame.included & np.isfinite(worked)]).max():
        return None
    row, quantity = int(np.argmax(apart)), channel.quantity
    values = {"written": quantity.format(written[row]), "worked": quantity.format(worked[row])}
    message = say(template, name=quantity.named, others=others, row=row + 1, **values)
    if likely := _unit_that_agrees(channel, float(worked[row] / written[row])):
        template = N_("They would agree if the column were in {likely}, not {stated}.")
        cure = say(template, likely=units.pretty(likely), stated=units.pretty(channel.unit.symbol))
        message = sentences(message, cure)
    alone = both.sum() > 2 and np.sort(apart)[-2] <= share * np.abs(worked[both]).max()
    return Finding(frame.name, row + 1 if alone else None, quantity.name, message, "disagrees")


def _unit_that_agrees(channel: Channel, ratio: float) -> str:
    dimension = channel.quantity.dimension
    fitting = (
        symbol
        for symbol in CONFUSED.get(dimension, ())
        if math.isclose(units.get(symbol, dimension).factor, ratio * channel.unit.factor, rel_tol=0.015)
    )
    return next(fitting, "")


def power_from_nothing(frame: Frame, spec: Table, rig: Rig) -> Iterator[tuple[Quantity, Mask]]:
    """The rows in which an efficiency is empty because power comes out while none goes in."""
    for formula in spec.formulas:
        empty = np.isnan(frame[formula.target])
        if is_efficiency(formula.target) and empty.any() and (worked := _worked(formula, frame, rig)) is not None:
            yield formula.target, empty & np.isposinf(worked)
