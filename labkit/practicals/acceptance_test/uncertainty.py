"""Fluctuation and uncertainty as an acceptance test counts them: in per cent of the reading, against fixed limits.

This is the standard's own bookkeeping. The ± on results follows the GUM, as in every other practical.
"""

import csv
import math
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from labkit.analysis.formulas import arguments_of
from labkit.authoring import Frame, Quantity, Rig, glossary as g, say
from labkit.fitting.uncertainty import coverage_factor
from labkit.physics import acceptance
from labkit.physics.constants import ATMOSPHERE
from labkit.practicals.acceptance_test.points import COUNT, Points
from labkit.practicals.acceptance_test.tables import DENSITY, NPSH_GAUGE, RATED_FLOW
from labkit.quantities import accuracy as instrument
from labkit.rigs import metering
from labkit.shipped import DATA

LEAST_READINGS = 3
ACCURACIES = (1, 2, 3)
# Each quantity's row in the table of fluctuation limits.
FLUCTUATING = {
    g.FLOW: "flow",
    g.HEAD: "differential_head",
    g.SUCTION_PRESSURE: "inlet_head",
    g.DISCHARGE_PRESSURE: "outlet_head",
    g.ELECTRIC_POWER: "input_power",
    g.SHAFT_POWER: "input_power",
    g.SPEED: "speed",
    g.TORQUE: "torque",
    g.WATER_TEMPERATURE: "temperature",
}
_METER_FORMULAS = (*metering.FLOW_FORMULAS, *metering.SHAFT_FORMULAS, *metering.ELECTRIC_FORMULAS)
_METER_CONSTANTS = {
    p.name: p.quantity for p in (*metering.FLOW_PARAMETERS, *metering.POWER_PARAMETERS) if not p.choices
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


@cache
def _limits(table: str, row: str) -> Limits:
    """For grades 1, 2 and 3, as shares of the reading or in kelvin. A quantity without a row has no limits."""
    if not row:
        return ()
    lines = (DATA / "acceptance-test" / f"{table}_limits.table.csv").read_text(encoding="utf-8").splitlines()
    cells = next(cells for name, *cells in csv.reader(lines) if name == row)
    figures = [float(cell) / (1 if "degC" in cells else 100) for cell in cells if cell[0].isdigit()]
    return (*figures, figures[-1])[: len(ACCURACIES)]


def fluctuation_limits(quantity: Quantity) -> Limits:
    return _limits("fluctuation", FLUCTUATING[quantity])


def format_fluctuation(quantity: Quantity, value: float) -> str:
    return f"{value:.2g} °C" if quantity is g.WATER_TEMPERATURE else g.EFFICIENCY.format(value, 2)


def fluctuations(points: Points, rig: Rig) -> dict[int, dict[Quantity, float]]:
    """For each point that was read more than once, how far each quantity strayed from its mean."""
    found: dict[int, dict[Quantity, float]] = {}
    for point in np.flatnonzero(points.means[COUNT] > 1).tolist():
        rows = points.readings_of(point)
        own = found[point] = {}
        for quantity in (q for q in FLUCTUATING if q in rows.units or q in (g.FLOW, g.HEAD)):
            values = rows.used(quantity)[quantity] + _datum(quantity, rig)
            if len(values) < 2 or (quantity is g.FLOW and points.is_shut(point)):
                continue
            apart = float(np.abs(values - values.mean()).max())
            own[quantity] = apart if quantity is g.WATER_TEMPERATURE else acceptance.fluctuation(values)
    return found


def nearest_to_guarantee(points: Points, rig: Rig) -> int | None:
    if not len(points) or not rig.knows("guarantee_flow"):
        return None
    return int(np.argmin(np.abs(points.means[RATED_FLOW] - rig["guarantee_flow"])))


def budgets(points: Points, point: int, rig: Rig) -> list[Budget]:
    """Every quantity that was read at a point, and those worked out from them."""
    rows, every = points.readings_of(point), points.rows
    found: dict[Quantity, Budget] = {}

    def mean(quantity: Quantity) -> float:
        return float(rows.used(quantity)[quantity].mean()) if rows.has(quantity) else math.nan

    def was_read(quantity: Quantity) -> bool:
        return quantity in rows.units and rows.has(quantity)

    def add_reading(quantity: Quantity, systematic: str, overall: str = "", name: str = "") -> None:
        datum = _datum(quantity, rig)
        error, assumed = _limit_of_error(quantity, mean(quantity), every, rig)
        if math.isnan(error):
            error, assumed = _limit_from_meter(quantity, rows, every, rig)
        errors = _random(rows, quantity, datum), _share(error, mean(quantity) + datum)
        own = _limits("systematic_uncertainty", systematic), _limits("overall_uncertainty", overall)
        found[quantity] = Budget(name or quantity.label, *errors, assumed, *own)

    def add_product(quantity: Quantity, overall: str, *parts: Budget) -> None:
        random = acceptance.overall_uncertainty(*(part.random for part in parts))
        systematic = acceptance.overall_uncertainty(*(part.systematic for part in parts))
        assumed, own = any(part.assumed for part in parts), _limits("overall_uncertainty", overall)
        found[quantity] = Budget(quantity.label, random, systematic, assumed, (), own)

    add_reading(g.FLOW, "flow", "flow")
    add_reading(g.SPEED, "speed", "speed")
    add_reading(g.HEAD, "differential_head", "head")
    gauges = [q for q in (g.SUCTION_PRESSURE, g.DISCHARGE_PRESSURE) if was_read(q)]
    if gauges := gauges if len(gauges) == 2 else list(filter(was_read, [g.PRESSURE_RISE])):
        errors, assumed = zip(*(_limit_of_error(q, mean(q), every, rig) for q in gauges), strict=True)
        systematic = _share(math.hypot(*errors), mean(g.HEAD) * mean(DENSITY) * rig["gravity"])
        found[g.HEAD] = replace(found[g.HEAD], systematic=systematic, assumed=any(assumed))
    if len(gauges) == 2:
        add_reading(g.SUCTION_PRESSURE, "inlet_head", name=say("Inlet head, absolute"))
        add_reading(g.DISCHARGE_PRESSURE, "outlet_head", name=say("Outlet head"))
    if rows.has(g.ELECTRIC_POWER):
        add_reading(g.ELECTRIC_POWER, "driver_power", "driver_power")
        add_product(g.OVERALL_EFFICIENCY, "overall_efficiency", found[g.FLOW], found[g.HEAD], found[g.ELECTRIC_POWER])
    source = "torque"
    if rows.has(g.TORQUE):
        add_reading(g.TORQUE, "torque", "torque")
        add_product(g.SHAFT_POWER, "pump_power_from_torque", found[g.TORQUE], found[g.SPEED])
    elif was_read(g.SHAFT_POWER):
        add_reading(g.SHAFT_POWER, "", "pump_power_from_torque")
    elif rows.has(g.SHAFT_POWER):
        source = "motor_efficiency"
        motor = mean(g.MOTOR_EFFICIENCY) if was_read(g.MOTOR_EFFICIENCY) else rig["motor_efficiency"]
        stated = rig.of_instrument("accuracy", g.MOTOR_EFFICIENCY)
        error = _limit(stated or g.MOTOR_EFFICIENCY.accuracy, g.MOTOR_EFFICIENCY, motor, motor)
        of_motor = Budget("", 0.0, _share(error, motor), not stated, (), ())
        add_product(g.SHAFT_POWER, "pump_power_from_motor_efficiency", found[g.ELECTRIC_POWER], of_motor)
    if g.SHAFT_POWER in found:
        add_product(g.EFFICIENCY, f"pump_efficiency_from_{source}", found[g.FLOW], found[g.HEAD], found[g.SHAFT_POWER])
    return list(found.values())


def npsh_gauge(rows: Frame, rig: Rig) -> Budget:
    """The inlet gauge in the NPSH test, at the deepest vacuum that it read."""
    pressure = float(rows[g.SUCTION_PRESSURE].min())
    error, assumed = _limit_of_error(g.SUCTION_PRESSURE, pressure, rows, rig, NPSH_GAUGE)
    own = _limits("systematic_uncertainty", "npsh_suction_head")
    return Budget(say("Inlet head, NPSH test"), math.nan, _share(error, pressure), assumed, own, ())


def _limit_of_error(
    quantity: Quantity, value: float, every: Frame, rig: Rig, gauge: Quantity | None = None
) -> tuple[float, bool]:
    """In SI, and whether it is only assumed. Of a quantity that no instrument showed, nothing is assumed."""
    stated = rig.of_instrument("accuracy", gauge or quantity, quantity)
    if not stated and quantity not in every.units:
        return math.nan, True
    largest = float(np.abs(every.used(quantity)[quantity]).max(initial=0.0))
    return _limit(stated or quantity.accuracy, quantity, value, largest), not stated


def _limit_from_meter(quantity: Quantity, rows: Frame, every: Frame, rig: Rig) -> tuple[float, bool]:
    """The same for a flow, torque or electric power that is worked out from a meter's readings and constants."""
    for formula in (each for each in _METER_FORMULAS if each.target is quantity):
        if (whole := arguments_of(formula, rows, rig)) is None:
            continue
        needs = (*formula.needs, *formula.optional)
        arguments = [x if isinstance(need, str) else rows[need] for need, x in zip(needs, whole, strict=True)]
        if not math.isfinite(value := float(np.mean(formula.function(*arguments)))):
            continue
        instruments = [_METER_CONSTANTS.get(n) if isinstance(n, str) else n.repeats or n for n in needs]
        errors, assumed = [], False
        for own in dict.fromkeys(filter(None, instruments)):
            stated, readings = rig.of_instrument("accuracy", own), np.abs(np.array(arguments[instruments.index(own)]))
            largest = np.abs(every.used(own)[own]).max() if every.has(own) else readings.max()
            step = _limit(stated or own.accuracy, own, float(readings.mean()), float(largest))
            moved = (np.array(x) + step if of is own else x for x, of in zip(arguments, instruments, strict=True))
            errors.append(float(np.mean(formula.function(*moved))) - value)
            assumed |= not stated
        return math.hypot(*errors), assumed
    return math.nan, True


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
    if quantity is not g.SUCTION_PRESSURE:
        return 0.0
    return rig["atmospheric_pressure"] if rig.knows("atmospheric_pressure") else ATMOSPHERE
