"""A pump between two gauges. The defaults are the rig of Urdiain (2012), at the Public University of Navarra."""

import math
import statistics

import numpy as np

from labkit.analysis.check import without_velocity_head, wrong_sign
from labkit.analysis.formulas import RIG, Formula
from labkit.analysis.frame import ReducedTest
from labkit.analysis.table import Table
from labkit.arrays import Array, Values
from labkit.physics import constants, pipes, power, pumps, similarity
from labkit.quantities import glossary as g
from labkit.quantities.parameters import constant, option
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.rigs import metering
from labkit.text import say

INLET_VELOCITY = Quantity("inlet_velocity", "Inlet velocity", "m/s", "v₁")
NPSH_REQUIRED = Quantity(
    "npsh_required", "NPSH required", "m", "NPSHr", "npshr, npsh, npsh3, npsh requerido", dimension="head"
)
IMPELLER = Quantity(
    "impeller_diameter", "Impeller diameter", "mm", "D", "impeller, diameter, rodete, diametro, diametro rodete", "d"
)

# Speeds that differ by less than this share belong to one setting of the motor.
SLIP = 0.06
_PRESSURE_COLUMNS = {
    "two_gauges": {g.DISCHARGE_PRESSURE: "kgf/cm2", g.SUCTION_PRESSURE: "kgf/cm2"},
    "differential": {g.PRESSURE_RISE: "bar"},
    "head": {g.HEAD: "m"},
}
# The constants that say where the gauges are, which every head needs.
_GEOMETRY = ("inlet_diameter", "outlet_diameter", "gauge_height_difference", "outlet_tap_distance", "friction_factor")
PARAMETERS = (
    constant(
        "inlet_diameter",
        "Suction bore",
        "67.8 mm",
        "m",
        (0.002, 5),
        "Inside the pipe, at the inlet gauge.",
        accuracy="0.3 %",
    ),
    constant(
        "outlet_diameter",
        "Delivery bore",
        "53.6 mm",
        "m",
        (0.002, 5),
        "Inside the pipe, at the outlet gauge.",
        accuracy="0.3 %",
    ).needless_beside(g.HEAD.name),
    constant(
        "gauge_height_difference",
        "Outlet gauge above inlet gauge",
        "0 m",
        "m",
        (-30, 30),
        "Negative if it is lower.",
        accuracy="5 mm",
    ).needless_beside(g.HEAD.name),
    constant(
        "outlet_tap_distance",
        "Outlet flange to pressure tap",
        "0.16 m",
        "m",
        (0, 30),
        "The friction over this length is added to the head.",
    ).needless_beside(g.HEAD.name),
    constant("friction_factor", "Friction factor of that length", "0.02", "-", (0, 0.2), "Darcy's.").needless_beside(
        g.HEAD.name
    ),
    constant(
        "maker_speed",
        "Speed of the maker's curves",
        "1430 rpm",
        "rpm",
        (50, 50_000),
        "Points are moved to it for the comparison. Give it with any maker's curve: readings far from the default "
        "speed are moved to their own median.",
    )
    .as_no_dimension()
    .chosen_by_students(),
    option(
        "pressure_meter",
        "Pressure is measured by",
        " ".join(_PRESSURE_COLUMNS),
        "Chooses the form's columns.",
        group="metering",
    ).worded(
        two_gauges="A gauge on each side",
        differential="One differential gauge",
        head="A display of total head",
    ),
    *metering.FLOW_PARAMETERS,
    *metering.POWER_PARAMETERS,
)
PUBLISHED = {"density": "1000 kg/m3", "gravity": "9.8 m/s2", "kgf_per_cm2": "98000 Pa"}
MISTAKES = (without_velocity_head("inlet_diameter", "outlet_diameter"), wrong_sign(g.SUCTION_PRESSURE))
PLAUSIBLE = {
    g.EFFICIENCY: (4.0, 95.0),
    g.MOTOR_EFFICIENCY: (15.0, 100.0),
    INLET_VELOCITY: (0.03, 10.0),
    g.PRESSURE_RISE: (4e3, 4e6),
    g.HEAD: (0.2, 400.0),
    g.SPEED: (350.0, 8000.0),
}
INPUTS = (
    g.POINT,
    g.SPEED,
    g.SUCTION_PRESSURE,
    g.DISCHARGE_PRESSURE,
    g.PRESSURE_RISE,
    g.HEAD,
    g.WATER_TEMPERATURE,
    *metering.FLOW_INPUTS,
    *metering.POWER_INPUTS,
)


def head(pressure_rise: Array, flow: Array, rig: Rig) -> Values:
    return pumps.head(pressure_rise, flow, **{name: rig[name] for name in (*_GEOMETRY, "density", "gravity")})


FORMULAS = (
    *metering.FLOW_FORMULAS,
    *metering.MOTOR_FORMULAS,
    Formula(g.PRESSURE_RISE, (g.DISCHARGE_PRESSURE, g.SUCTION_PRESSURE), np.subtract, preferred=True),
    Formula(INLET_VELOCITY, (g.FLOW, "inlet_diameter"), pipes.velocity),
    Formula(g.HEAD, (g.PRESSURE_RISE, g.FLOW, RIG), head, preferred=True),
    Formula(g.HYDRAULIC_POWER, (g.FLOW, g.HEAD, "density", "gravity"), power.hydraulic_power),
    Formula(g.EFFICIENCY, (g.HYDRAULIC_POWER, g.SHAFT_POWER), np.divide),
)

MAKER = Table(
    "maker",
    "Maker's curve",
    "Points read from the maker's chart, at the speed given under Rig. Fill in the columns that the chart has.",
    {IMPELLER: "mm", g.FLOW: "m3/h", g.HEAD: "m", g.SHAFT_POWER: "kW", g.EFFICIENCY: "%", NPSH_REQUIRED: "m"},
    series=(IMPELLER,),
    reference=True,
)


def corrections(speed: Quantity | str, flow: Quantity, head: Quantity, shaft_power: Quantity) -> tuple[Formula, ...]:
    """Formulas that move each row from its own speed to another, given as a column or as a constant."""
    return (
        Formula(flow, (g.FLOW, g.SPEED, speed), similarity.flow_at),
        Formula(head, (g.HEAD, g.SPEED, speed), similarity.head_at),
        Formula(shaft_power, (g.SHAFT_POWER, g.SPEED, speed), similarity.power_at),
    )


def columns(rig: Rig) -> dict[Quantity, str]:
    """A blank form's columns for everything but power."""
    return _PRESSURE_COLUMNS[rig.choice("pressure_meter")] | metering.flow_columns(rig) | {g.SPEED: "rpm"}


def with_inlet_gauge(rig: Rig, unit: str) -> dict[Quantity, str]:
    """The columns of a head beside the inlet gauge, which NPSH needs whatever gives the head."""
    gauges = {q: own if q is g.HEAD else unit for q, own in _PRESSURE_COLUMNS[rig.choice("pressure_meter")].items()}
    return {g.SUCTION_PRESSURE: unit} | gauges


def without_barometer(test: ReducedTest) -> Rig:
    """Two absolute gauges need no barometer."""
    rig = test.rig
    datums = [unit.datum for frame in test.frames.values() if len(frame) for q, unit in frame.units.items() if q.gauge]
    if len(datums) > 1 and set(datums) == {"absolute"}:
        rig = rig.following("atmospheric_pressure", constants.ATMOSPHERE, say("cancels between absolute gauges"))
    return rig


def complete(test: ReducedTest) -> Rig:
    """A rig at quite another speed is not moved to 1430 rpm."""
    rig = without_barometer(test)
    speeds = np.concatenate([frame.used(g.SPEED)[g.SPEED] for frame in test.frames.values()])
    if speeds.size and (usual := round_speed(speeds)) > 0 and abs(usual / rig["maker_speed"] - 1) > 0.2:
        rig = rig.following("maker_speed", usual, say("median of the readings"))
    return rig


def round_speed(speeds: Array) -> float:
    """The median speed, to 10 rpm. The half-rpm shift keeps whole readings away from the rounding edge."""
    return math.floor(float(statistics.median(speeds.tolist())) / constants.RPM / 10 + 0.525) * 10 * constants.RPM


def nominal_speeds(speed: Array) -> Array:
    """Where the series are not named, a jump in the sorted speeds parts one from the next."""
    nominal = np.full(len(speed), np.nan)
    order = np.argsort(speed)[: np.isfinite(speed).sum()]
    for rows in np.split(order, 1 + np.flatnonzero(speed[order][1:] > speed[order][:-1] * (1 + SLIP))):
        if rows.size:
            nominal[rows] = round_speed(speed[rows])
    return nominal
