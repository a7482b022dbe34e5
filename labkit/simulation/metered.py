"""What a rig's own instruments would show of true values: its columns, in its units and with its signs."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from labkit.analysis.frame import Frame
from labkit.analysis.reduction import factor_of, with_water
from labkit.analysis.table import Table
from labkit.arrays import Array
from labkit.physics.constants import RPM
from labkit.quantities import accuracy, numbers, units
from labkit.quantities.parameters import measure
from labkit.quantities.quantity import LABEL, Quantity
from labkit.quantities.rig import Rig
from labkit.simulation.bench import as_text
from labkit.simulation.inversion import work_back

# A display has at least this many steps up to its largest reading, unless those would be finer than these, in SI.
_STEPS = 150
_FINEST = {"pressure": 5.0, "length": 1e-4, "head": 1e-3, "rotation": RPM, "temperature": 0.05, "time": 0.01}
_FINEST_GAUGE = 90.0
_Number = TypeVar("_Number", float, Array)


@dataclass(frozen=True)
class Scale:
    """A column's unit with its datum: SI value = reading × ``factor`` + ``zero``."""

    unit: str = field(compare=False)
    factor: float
    zero: float = 0.0

    @classmethod
    def of(cls, quantity: Quantity, unit: str, reads: str, rig: Rig) -> "Scale":
        """``reads`` is the datum of a unit that has none of its own."""
        known = units.find(unit, quantity.dimension)
        if known is None:
            return cls(unit, quantity.scale)
        datum: Any = known.datum or reads
        text = str(replace(known, datum=datum)) if datum in ("vacuum", "absolute") and not known.datum else unit
        below = rig["atmospheric_pressure"] if datum == "absolute" and quantity.gauge else 0.0
        return cls(text, factor_of(known, rig) * (-1 if datum == "vacuum" else 1), known.offset - below)

    def shown(self, true: _Number) -> _Number:
        return (true - self.zero) / self.factor

    def true(self, shown: _Number) -> _Number:
        return shown * self.factor + self.zero


def as_read(table: Table, rig: Rig, true: Mapping[Quantity, float | str]) -> dict[Quantity, tuple[str, str]]:
    """The text and unit of each of the form's columns that these true values, in SI, and this rig can give."""
    rig = with_water(rig)
    frame = Frame(table.name, np.ones(1, dtype=bool), series_keys=table.series)
    for quantity, value in true.items():
        if isinstance(value, str):
            frame.texts[quantity.name] = [value]
        else:
            frame.columns[quantity] = np.array([value], dtype=float)
    scales = scales_of(table, rig)
    frame.columns.update(fixed_readings(table, rig, len(frame)))
    work_back(table.formulas, frame, rig, scales)
    cells = {}
    for quantity, scale in (scales | {q: scale for q, (scale, _) in departures(table, frame, rig).items()}).items():
        shown = scale.shown(frame[quantity])
        if quantity.name in frame.texts:
            cells[quantity] = (frame.texts[quantity.name][0], scale.unit)
        elif np.isfinite(shown[0]):
            step = stated_step(quantity, scale, rig) or usual_step(quantity, scale, shown)
            step = _of_round_numbers(step, shown) if quantity.dimension == "volume" else step
            cells[quantity] = (written(shown[0], step), scale.unit)
    texts = unmistakable([[text for text, _ in cells.values()]])[0]
    return {quantity: (text, unit) for text, (quantity, (_, unit)) in zip(texts, cells.items(), strict=True)}


def scales_of(table: Table, rig: Rig) -> dict[Quantity, Scale]:
    """The form's columns on a rig whose water is known."""
    layout = table.layout(rig)
    return {q: Scale.of(q, unit, layout.datums.get(q.name, ""), rig) for q, unit in layout.entered.items()}


def fixed_readings(table: Table, rig: Rig, rows: int) -> dict[Quantity, Array]:
    """The readings that the rig file holds constant, in SI."""
    layout, columns = table.layout(rig), {}
    for name, text in rig.section("fixed").items():
        if (quantity := layout.quantities.get(name)) and quantity.dimension != LABEL:
            value, unit = measure(text, quantity)
            scale = Scale.of(quantity, str(unit), layout.datums.get(name, ""), rig)
            columns[quantity] = scale.true(np.full(rows, value))
    return columns


def departures(table: Table, frame: Frame, rig: Rig) -> dict[Quantity, tuple[Scale, Array]]:
    """The fixed readings that some rows could not keep to, such as a volume at shut-off, with those rows' values."""
    found = {}
    for quantity, fixed in fixed_readings(table, rig, len(frame)).items():
        if np.isfinite(values := np.where(frame[quantity] == fixed, np.nan, frame[quantity])).any():
            unit = measure(rig.section("fixed")[quantity.name], quantity)[1]
            found[quantity] = Scale.of(quantity, str(unit), "", rig), values
    return found


def stated_step(quantity: Quantity, scale: Scale, rig: Rig) -> float:
    """The resolution in the rig file, in the column's unit; zero if there is none."""
    text = rig.of_instrument("resolution", quantity)
    if not text:
        return 0.0
    value, unit = measure(text, quantity)
    size = factor_of(unit, rig) if unit.liquid else accuracy.nominal_factor(unit)
    return float(f"{value * size / abs(scale.factor):.3g}")


def usual_step(quantity: Quantity, scale: Scale, shown: Array, steps: int = _STEPS) -> float:
    """The last decimal place of an instrument that suits these readings."""
    largest = float(np.abs(shown[np.isfinite(shown)]).max(initial=0.0))
    finest, coarsest = (
        _FINEST_GAUGE if quantity.gauge else _FINEST.get(quantity.dimension, 0.0),
        coarsest_step(quantity),
    )
    wanted = min(largest / steps or 0.1, coarsest / abs(scale.factor))
    step = 10.0 ** math.floor(math.log10(wanted) + 1e-9)
    while step * abs(scale.factor) < finest * (1 - 1e-9) and step * abs(scale.factor) * 10 <= coarsest * (1 + 1e-9):
        step *= 10
    return step if quantity.accuracy else _of_round_numbers(step, shown)


def _of_round_numbers(step: float, shown: Array) -> float:
    """What is set and not measured is written without idle zeros."""
    return min(max(step, accuracy.step_shown(np.round(shown, 9))), 1.0)


def coarsest_step(quantity: Quantity) -> float:
    """A ruler, a stopwatch or a tachometer is as fine for a large reading as for a small one. In SI."""
    if quantity.dimension == "rotation":
        return RPM
    return accuracy.read_accuracy(quantity.accuracy, quantity).fixed or math.inf


def written(shown: float, step: float) -> str:
    return as_text(round(shown / step) * step + 0.0, step) if math.isfinite(shown) else ""


def unmistakable(rows: list[list[str]]) -> list[list[str]]:
    """Where no cell shows that the point is the decimal mark, 2.115 could be thousands, and is written 2.1150."""
    if numbers.marks_shown(cell for row in rows for cell in row):
        return rows
    return [[f"{cell}0" if (read := numbers.scan(cell)) and read.grouped else cell for cell in row] for row in rows]
