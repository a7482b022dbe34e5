"""Fluctuation and uncertainty as an acceptance test counts them: in per cent of the reading, against fixed limits.

This is the standard's own bookkeeping. The ± on results follows the GUM, as in every other practical.
"""

import csv
import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from labkit.analysis.frame import Frame
from labkit.fitting.uncertainty import coverage_factor
from labkit.physics import acceptance
from labkit.physics.constants import ATMOSPHERE
from labkit.practicals.acceptance_test.points import COUNT, Points
from labkit.practicals.acceptance_test.tables import DENSITY, NPSH_GAUGE, RATED_FLOW
from labkit.quantities import accuracy as instrument
from labkit.quantities.glossary import (
    DISCHARGE_PRESSURE,
    EFFICIENCY,
    ELECTRIC_POWER,
    FLOW,
    HEAD,
    MOTOR_EFFICIENCY,
    OVERALL_EFFICIENCY,
    PRESSURE_RISE,
    SHAFT_POWER,
    SPEED,
    SUCTION_PRESSURE,
    TORQUE,
    WATER_TEMPERATURE,
)
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.shipped import DATA
from labkit.text import say

LEAST_READINGS = 3
ACCURACIES = (1, 2, 3)
# Each quantity's row in the table of fluctuation limits.
FLUCTUATING = {
    FLOW: "flow",
    HEAD: "differential_head",
    SUCTION_PRESSURE: "inlet_head",
    DISCHARGE_PRESSURE: "outlet_head",
    ELECTRIC_POWER: "input_power",
    SHAFT_POWER: "input_power",
    SPEED: "speed",
    TORQUE: "torque",
    WATER_TEMPERATURE: "temperature",
}
Limits = tuple[float, ...]


@dataclass(frozen=True)
class Budget:
    """One quantity's relative uncertainties, NaN where they cannot be had, and its limits for grades 1, 2 and 3."""

    name: str
    random: float
    systematic: float
    assumed: bool
    systematic_limits: Limits
    overall_limits: Limits

    @property
    def overall(self) -> float:
        return acceptance.overall_uncertainty(self.random, self.systematic)


def limits(table: str, row: str) -> Limits:
    """For grades 1, 2 and 3, as shares of the reading or in kelvin. A quantity without a row has no limits."""
    return _limits(table)[row] if row else ()


@cache
def _limits(table: str) -> dict[str, Limits]:
    lines = (DATA / "acceptance-test" / f"{table}_limits.table.csv").read_text(encoding="utf-8").splitlines()
    found = {}
    for name, *cells in csv.reader(lines[1:]):
        figures = [float(cell) / (1 if "degC" in cells else 100) for cell in cells if cell[0].isdigit()]
        found[name] = (*figures, figures[-1])[: len(ACCURACIES)]
    return found


def fluctuations(points: Points, rig: Rig) -> dict[int, dict[Quantity, float]]:
    """For each point that was read more than once, how far each quantity strayed from its mean."""
    found: dict[int, dict[Quantity, float]] = {}
    for point in np.flatnonzero(points.means[COUNT] > 1).tolist():
        rows = points.readings_of(point)
        own = found[point] = {}
        for quantity in (q for q in FLUCTUATING if q in rows.units or q in (FLOW, HEAD)):
            values = rows.used(quantity)[quantity] + _datum(quantity, rig)
            if len(values) < 2 or (quantity is FLOW and points.is_shut(point)):
                continue
            apart = float(np.abs(values - values.mean()).max())
            own[quantity] = apart if quantity is WATER_TEMPERATURE else acceptance.fluctuation(values)
    return found


def nearest_to_guarantee(points: Points, rig: Rig) -> int | None:
    if not len(points) or not rig.knows("guarantee_flow"):
        return None
    return int(np.argmin(np.abs(points.means[RATED_FLOW] - rig["guarantee_flow"])))


def budgets(points: Points, point: int, rig: Rig) -> dict[Quantity, Budget]:
    """Every quantity that was read at a point, and those worked out from them."""
    rows, every = points.readings_of(point), points.rows

    def mean(quantity: Quantity) -> float:
        return float(rows.used(quantity)[quantity].mean()) if rows.has(quantity) else math.nan

    def read(quantity: Quantity, name: str, systematic: str, overall: str = "") -> Budget:
        datum = _datum(quantity, rig)
        error, assumed = limit_of_error(quantity, mean(quantity), every, rig)
        own = limits("systematic_uncertainty", systematic), limits("overall_uncertainty", overall)
        return Budget(name, _random(rows, quantity, datum), _share(error, mean(quantity) + datum), assumed, *own)

    def product(name: str, overall: str, *parts: Budget) -> Budget:
        random, systematic = (
            acceptance.overall_uncertainty(*(getattr(part, kind) for part in parts))
            for kind in ("random", "systematic")
        )
        assumed = any(part.assumed for part in parts)
        return Budget(name, random, systematic, assumed, (), limits("overall_uncertainty", overall))

    def was_read(quantity: Quantity) -> bool:
        return quantity in rows.units and rows.has(quantity)

    found = {FLOW: read(FLOW, say("Flow"), "flow", "flow"), SPEED: read(SPEED, say("Speed"), "speed", "speed")}
    found[HEAD] = head = read(HEAD, say("Head"), "differential_head", "head")
    gauges = [q for q in (SUCTION_PRESSURE, DISCHARGE_PRESSURE) if was_read(q)]
    if gauges := gauges if len(gauges) == 2 else list(filter(was_read, [PRESSURE_RISE])):
        errors, assumed = zip(*(limit_of_error(q, mean(q), every, rig) for q in gauges), strict=True)
        systematic = _share(math.hypot(*errors), mean(HEAD) * mean(DENSITY) * rig["gravity"])
        found[HEAD] = Budget(
            head.name, head.random, systematic, any(assumed), head.systematic_limits, head.overall_limits
        )
    if len(gauges) == 2:
        found[SUCTION_PRESSURE] = read(SUCTION_PRESSURE, say("Inlet head, absolute"), "inlet_head")
        found[DISCHARGE_PRESSURE] = read(DISCHARGE_PRESSURE, say("Outlet head"), "outlet_head")
    if was_read(ELECTRIC_POWER):
        found[ELECTRIC_POWER] = read(ELECTRIC_POWER, say("Electric power"), "driver_power", "driver_power")
        parts = found[FLOW], found[HEAD], found[ELECTRIC_POWER]
        found[OVERALL_EFFICIENCY] = product(say("Wire-to-water efficiency"), "overall_efficiency", *parts)
    source = "torque"
    if rows.has(TORQUE):
        found[TORQUE] = read(TORQUE, say("Torque"), "torque", "torque")
        found[SHAFT_POWER] = product(say("Shaft power"), "pump_power_from_torque", found[TORQUE], found[SPEED])
    elif was_read(SHAFT_POWER):
        found[SHAFT_POWER] = read(SHAFT_POWER, say("Shaft power"), "", "pump_power_from_torque")
    elif rows.has(SHAFT_POWER):
        source = "motor_efficiency"
        motor = mean(MOTOR_EFFICIENCY) if was_read(MOTOR_EFFICIENCY) else rig["motor_efficiency"]
        stated = rig.texts.get("instruments.motor_efficiency.accuracy")
        error = _limit(stated or MOTOR_EFFICIENCY.accuracy, MOTOR_EFFICIENCY, motor, motor)
        parts_of_power = found[ELECTRIC_POWER], Budget("", 0.0, _share(error, motor), not stated, (), ())
        found[SHAFT_POWER] = product(say("Shaft power"), "pump_power_from_motor_efficiency", *parts_of_power)
    if SHAFT_POWER in found:
        parts = found[FLOW], found[HEAD], found[SHAFT_POWER]
        found[EFFICIENCY] = product(say("Efficiency"), f"pump_efficiency_from_{source}", *parts)
    return found


def npsh_gauge(rows: Frame, rig: Rig) -> Budget:
    """The inlet gauge in the NPSH test, at the deepest vacuum that it read."""
    pressure = float(rows[SUCTION_PRESSURE].min())
    error, assumed = limit_of_error(SUCTION_PRESSURE, pressure, rows, rig, NPSH_GAUGE)
    own = limits("systematic_uncertainty", "npsh_suction_head")
    return Budget(say("Inlet head, NPSH test"), math.nan, _share(error, pressure), assumed, own, ())


def limit_of_error(
    quantity: Quantity, value: float, every: Frame, rig: Rig, gauge: Quantity | None = None
) -> tuple[float, bool]:
    """In SI, and whether it is only assumed. Of a quantity that no instrument showed, nothing is assumed."""
    stated = rig.of_instrument("accuracy", gauge or quantity, quantity)
    if not stated and quantity not in every.units:
        return math.nan, True
    largest = float(np.abs(every.used(quantity)[quantity]).max(initial=0.0))
    return _limit(stated or quantity.accuracy, quantity, value, largest), not stated


def _limit(text: str, quantity: Quantity, value: float, largest: float) -> float:
    accuracy = instrument.read_accuracy(text, quantity)
    return accuracy.of_reading * abs(value) + accuracy.of_largest * largest + accuracy.fixed


def _share(part: float, whole: float) -> float:
    return part / abs(whole) if whole else math.nan


def _random(rows: Frame, quantity: Quantity, datum: float) -> float:
    values = rows.used(quantity)[quantity] + datum
    if len(values) < LEAST_READINGS:
        return math.nan
    return acceptance.random_uncertainty(values, coverage_factor(len(values) - 1))


def _datum(quantity: Quantity, rig: Rig) -> float:
    """An inlet gauge may well stand at zero, so its percentages are of the absolute pressure."""
    if quantity is not SUCTION_PRESSURE:
        return 0.0
    return rig["atmospheric_pressure"] if rig.knows("atmospheric_pressure") else ATMOSPHERE
