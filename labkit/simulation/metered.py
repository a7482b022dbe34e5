"""What a rig's own instruments would show of true values: its columns, in its units and with its signs."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from labkit.analysis.frame import Frame
from labkit.analysis.reduction import factor_of, with_water
from labkit.analysis.table import Table
from labkit.arrays import Array
from labkit.physics.constants import RPM
from labkit.quantities import accuracy, units
from labkit.quantities.parameters import measure
from labkit.quantities.quantity import LABEL, Quantity
from labkit.quantities.rig import Rig
from labkit.simulation.bench import as_text
from labkit.simulation.inversion import work_back

# A display has at least this many steps up to its largest reading, within these finest and coarsest steps in SI.
_STEPS = 150
_STEP_LIMITS = {
    "pressure": (5.0, math.inf),
    "length": (1e-4, 1e-3),
    "rotation": (RPM, RPM),
    "temperature": (0.05, 0.1),
    "time": (0.01, 0.1),
}
_FINEST_GAUGE = 90.0


@dataclass(frozen=True)
class Scale:
    """A column's unit with its datum: SI value = reading × ``factor`` + ``zero``."""

    unit: str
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

    def shown(self, true: Array) -> Array:
        return (true - self.zero) / self.factor

    def true(self, shown: Array) -> Array:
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
    for quantity, scale in scales.items():
        shown = scale.shown(frame[quantity])
        if quantity.name in frame.texts:
            cells[quantity] = (frame.texts[quantity.name][0], scale.unit)
        elif np.isfinite(shown[0]):
            cells[quantity] = (written(shown[0], step_of(quantity, scale, shown, rig)), scale.unit)
    return cells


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


def stated_step(quantity: Quantity, scale: Scale, rig: Rig) -> float:
    """The resolution in the rig file, in the column's unit; zero if there is none."""
    text = rig.of_instrument("resolution", quantity)
    if not text:
        return 0.0
    value, unit = measure(text, quantity)
    size = factor_of(unit, rig) if unit.liquid else accuracy.nominal_factor(unit)
    return float(f"{value * size / abs(scale.factor):.3g}")


def step_of(quantity: Quantity, scale: Scale, shown: Array, rig: Rig) -> float:
    """The stated resolution, or else the last decimal place of an instrument that suits these readings."""
    if stated := stated_step(quantity, scale, rig):
        return stated
    largest = float(np.abs(shown[np.isfinite(shown)]).max(initial=0.0))
    finest, coarsest = _STEP_LIMITS.get(quantity.dimension, (0.0, math.inf))
    finest = _FINEST_GAUGE if quantity.gauge else finest
    wanted = min(largest / _STEPS or 0.1, coarsest / abs(scale.factor))
    step = 10.0 ** math.floor(math.log10(wanted) + 1e-9)
    while step * abs(scale.factor) < finest * (1 - 1e-9) and step * abs(scale.factor) * 10 <= coarsest * (1 + 1e-9):
        step *= 10
    chosen = not quantity.accuracy or quantity.dimension == "volume"
    return min(max(step, accuracy.step_shown(np.round(shown, 9)) if chosen else 0.0), 1.0 if chosen else math.inf)


def written(shown: float, step: float) -> str:
    return as_text(round(shown / step) * step + 0.0, step) if math.isfinite(shown) else ""
