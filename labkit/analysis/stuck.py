"""Gauges that never move while the others do."""

from collections.abc import Collection, Iterator

import numpy as np

from labkit.analysis.findings import Finding
from labkit.analysis.frame import Frame
from labkit.analysis.influence import counted_rows
from labkit.analysis.reduction import Input
from labkit.analysis.slips import graduation
from labkit.analysis.table import Table
from labkit.arrays import Array
from labkit.quantities import glossary as g, units
from labkit.quantities.quantity import Quantity
from labkit.readings.parse import Channel
from labkit.text import N_, say

_LOADS = ("torque", "force", "mass", "power", "current")
# By the dimension of what is swept, those that must answer it. So a speed may be regulated, and a turbine's head held.
_ANSWERING = {
    "flow": ("pressure", "head", *_LOADS),
    "rotation": _LOADS,
    "pressure": ("pressure",),
    "head": ("flow",),
}
# What a header tank, the weather or a dead weight holds on any rig.
_HELD = ("upstream", "tank", "supply", "atmospheric", "barometer", "vapour", "slack", "tight")
_METERS = (g.METER_PRESSURE, g.NOTCH_LEVEL)
_FEWEST_ROWS = 4
# A column is swept if it changes by this share of its size.
_SWEPT = 0.3
# One series shows a stuck gauge if, to judge by another, it should have moved by this many steps of its scale.
# It should also have moved by this share of the column's size.
_STEPS, _TELLING = 12, 0.1
# A drop of pressure follows the square of the flow if it misses that law by less than this share of its size.
_OFF_THE_SQUARE = 0.05


def find(given: Input, frame: Frame, spec: Table, idle: Collection[Quantity]) -> Iterator[Finding]:
    """``idle`` columns enter no result, and are passed over."""
    if spec.reference:
        return
    idle = {*idle, *given.layouts[spec.name].fixed}
    found = list(_along_the_driver(given, frame, spec, spec.driver, idle)) if spec.driver else []
    yield from found
    rows, told = frame.used(), {finding.column for finding in found}
    for gauge, witness in spec.answers.items():
        if gauge in frame.units and gauge not in idle and gauge.name not in told:
            yield from unmoved(rows, gauge, rows[witness])


def _along_the_driver(
    given: Input, frame: Frame, spec: Table, driver: Quantity, idle: Collection[Quantity]
) -> Iterator[Finding]:
    every_series = [series for series in frame.used().series().values() if len(series) >= _FEWEST_ROWS]
    for channel in given.channels(spec.name):
        quantity = channel.quantity
        if not quantity.accuracy or quantity in (*idle, *spec.held, *spec.series) or quantity.name.startswith(_HELD):
            continue
        read = frame.included & np.isfinite(channel.values)
        if quantity is driver or quantity in _METERS or quantity.dimension == "flow":
            rows = frame.where(read)
            if _is_still(channel.values[read]) and _must_move(rows, spec, driver, quantity):
                yield _finding(rows, channel, whole=True)
        elif _dimension(quantity, spec) in _ANSWERING.get(driver.dimension, ()) and any(
            _is_still(channel.values[series.rows]) for series in every_series
        ):
            rows = frame.where(read & counted_rows(given, frame, spec, channel))
            yield from _unanswering(rows, channel, driver, graduation(channel, given))


def _dimension(quantity: Quantity, spec: Table) -> str:
    """The position of a jockey weight answers as the torque does that it gives."""
    gives = (formula.target for formula in spec.formulas if quantity in formula.needs)
    return (
        "torque"
        if quantity.dimension == "length" and any(q.dimension == "torque" for q in gives)
        else quantity.dimension
    )


def _is_still(values: Array) -> bool:
    values = values[np.isfinite(values)]
    return len(values) >= _FEWEST_ROWS and not np.ptp(values)


def _must_move(rows: Frame, spec: Table, driver: Quantity, meter: Quantity) -> bool:
    """Whether a flow, or the sweep's own driver, has to change. One opening of a turbine may hold its flow."""
    every_series = rows.series().values()
    if driver.dimension == "rotation":
        return meter is not driver and len(every_series) > 2
    if driver.dimension == "flow" or meter is driver:
        witnesses = [q for q in rows.units if q.dimension in _ANSWERING.get(driver.dimension, ()) and q.accuracy]
        return any(_is_swept(series[q]) for series in every_series for q in witnesses if q not in spec.series)
    return meter.dimension in _ANSWERING.get(driver.dimension, ()) and _is_swept(rows[driver])


def _unanswering(rows: Frame, channel: Channel, driver: Quantity, step: float) -> Iterator[Finding]:
    sweeps = [series.used(driver) for series in rows.series().values() if _is_swept(series[driver])]
    still = [sweep for sweep in sweeps if not np.ptp(channel.values[sweep.rows])]
    if still and not np.ptp(channel.values[rows.rows]):
        yield _datum(rows, channel) if _may_be_a_datum(rows, channel) else _finding(rows, channel, whole=True)
        return
    for sweep in still:
        # A slower machine sweeps less flow, and its loads fall as fast as the cube of that.
        moves = [
            np.ptp(channel.values[other.rows]) * min(np.ptp(sweep[driver]) / np.ptp(other[driver]), 1) ** 3
            for other in sweeps
        ]
        if max(moves) > max(_STEPS * step, _TELLING * np.abs(channel.values[rows.rows]).max()):
            yield _finding(sweep, channel, whole=False)
            return


def _may_be_a_datum(rows: Frame, channel: Channel) -> bool:
    """Whether the drop to a constant downstream level is just what a pipe that ends in a tank would show."""
    twin = channel.quantity.name.replace("downstream", "upstream")
    upstream = next((q for q in rows.units if q.name == twin and q is not channel.quantity), None)
    if not upstream or not _is_swept((known := rows.used(g.FLOW, upstream))[g.FLOW]):
        return False
    squares, drops = known[g.FLOW] ** 2, known[upstream] - known[channel.quantity]
    law = squares * (squares @ drops) / (squares @ squares)
    return bool(np.abs(drops - law).max() < _OFF_THE_SQUARE * drops.max())


def _datum(rows: Frame, channel: Channel) -> Finding:
    message = say(
        "{name} reads {value} in every row. That is right if a tank or an overflow holds it there. If none does, "
        "its line is blocked or shut, and the losses are wrong.",
        name=channel.quantity.label,
        value=_reading(rows, channel),
    )
    return Finding(rows.name, None, channel.quantity.name, message, "remark")


def _reading(rows: Frame, channel: Channel) -> str:
    return units.with_unit(f"{channel.values[rows.rows[0]]:.10g}", channel.unit.symbol)


def _is_swept(values: Array) -> bool:
    distinct = np.unique(values[np.isfinite(values)])
    return len(distinct) >= _FEWEST_ROWS and bool(np.ptp(distinct) > _SWEPT * np.abs(distinct).max())


def _finding(rows: Frame, channel: Channel, *, whole: bool) -> Finding:
    symptom = say(
        N_("{name} reads {value} in every row, while the other readings change.")
        if whole
        else N_("{name} reads {value} in rows {first} to {last}, though it moves in other series."),
        name=channel.quantity.label,
        value=_reading(rows, channel),
        first=rows.rows[0] + 1,
        last=rows.rows[-1] + 1,
    )
    return _advised(rows.name, channel.quantity, symptom)


def unmoved(rows: Frame, gauge: Quantity, witness: Array) -> Iterator[Finding]:
    """A gauge that never moves, though it has to follow the values of ``witness``."""
    read = np.isfinite(rows[gauge] + witness)
    if _is_still(rows.used(gauge)[gauge]) and _is_swept(witness[read]):
        symptom = say("{name} reads the same in every row, while the other readings change.", name=gauge.label)
        yield _advised(rows.name, gauge, symptom)


def _advised(table: str, gauge: Quantity, symptom: str) -> Finding:
    advice = say("Check that the instrument is connected and fine enough, and that any valve on its line is open.")
    return Finding(table, None, gauge.name, f"{symptom} {advice}", "stuck")
