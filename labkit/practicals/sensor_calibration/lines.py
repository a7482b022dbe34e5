"""A sensor's fitted line, in SI and as a rig file states it."""

import math
from dataclasses import dataclass

import numpy as np

from labkit.arrays import Array
from labkit.authoring import Curve, Estimate, Frame, Quantity, ReducedTest, fit
from labkit.practicals.sensor_calibration.sensors import COUNT, SENSORS, Sensor
from labkit.quantities import numbers, units
from labkit.text import numeric


@dataclass(frozen=True)
class Line:
    """``rows`` are those that it was fitted to."""

    sensor: Sensor
    curve: Curve
    rows: Frame

    @property
    def slope(self) -> Estimate:
        return self.curve.coefficient(1)

    @property
    def intercept(self) -> Estimate:
        return self.curve.coefficient(0)

    @property
    def residuals(self) -> Array:
        return self.rows[self.sensor.residual]

    @property
    def range(self) -> tuple[float, float]:
        reference = self.rows[self.sensor.reference]
        return float(reference.min()), float(reference.max())

    @property
    def follows(self) -> bool:
        """Whether the counts say anything of the reference."""
        return bool(self.curve.r_squared > 0.9)

    @property
    def unit(self) -> units.Unit:
        """The unit that the reference was read in, unless that depends on the liquid."""
        read, reference = self.rows.units[self.sensor.reference], self.sensor.reference
        return units.get(reference.unit if read.liquid else read.symbol, reference.dimension)

    @property
    def equation(self) -> str:
        """In the unit that the reference was read in."""
        intercept, slope = (value / self.unit.factor for value in (self.intercept.value, self.slope.value))
        terms = f"{intercept:.5g} {'−' if slope < 0 else '+'} {abs(slope):.6g} {COUNT.symbol}"
        return numeric(f"{self.sensor.reference.symbol} = {terms.replace('-', '−', int(intercept < 0))}")

    def count_at(self, reading: float) -> float:
        return (reading - self.intercept.value) / self.slope.value

    def format(self, value: float, figures: int = 3) -> str:
        """An SI value for a sentence, in the unit that the reference was read in."""
        digits = f"{float(f'{value / self.unit.factor:.{figures}g}') + 0.0:g}"
        return units.with_unit(digits.replace("-", "−"), self.unit.symbol)

    def results(self) -> dict[Quantity, Estimate | float]:
        sensor, curve, slope = self.sensor, self.curve, self.slope
        plain = {sensor.worst: np.abs(self.residuals).max(), sensor.low: self.range[0], sensor.high: self.range[1]}
        results: dict[Quantity, Estimate | float] = {sensor.slope: slope, sensor.intercept: self.intercept}
        if self.follows:
            zero = self.count_at(0.0)
            results[sensor.zero] = Estimate(zero, curve.at(zero).scatter / abs(slope.value), curve.freedom)
        return results | {quantity: Estimate(float(value), math.nan) for quantity, value in plain.items()}

    def settings(self) -> dict[str, str]:
        """The keys of a ``[sensors.NAME]`` section."""
        unit = self.unit

        def text(value: float) -> str:
            return numbers.unambiguous(float(f"{value / unit.factor:.7g}") + 0.0)

        return {
            "slope": f"{text(self.slope.value)} {unit}",
            "intercept": f"{text(self.intercept.value)} {unit}",
            "calibrated_range": f"{text(self.range[0])} to {text(self.range[1])} {unit}",
        }


def lines_of(test: ReducedTest) -> dict[Sensor, Line]:
    lines = {}
    for sensor in SENSORS:
        rows = test[sensor.table].used(COUNT, sensor.reference)
        if curve := fit(rows[COUNT], rows[sensor.reference], 1):
            lines[sensor] = Line(sensor, curve, rows)
    return lines
