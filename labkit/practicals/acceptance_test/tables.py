"""The readings of an acceptance test, and the columns that follow from each row."""

from dataclasses import replace
from functools import partial

import numpy as np

from labkit.analysis.formulas import RIG
from labkit.arrays import Array, Values
from labkit.authoring import Formula, Quantity, Rig, Table, glossary as g
from labkit.physics import acceptance, pipes, power, similarity, water
from labkit.practicals.acceptance_test.rig import AS_HEIGHTS
from labkit.quantities.quantity import label, number
from labkit.rigs import metering
from labkit.rigs.pump import pump_rig
from labkit.rigs.pump.pump_rig import INLET_VELOCITY, NPSH_REQUIRED
from labkit.rigs.suction import suction_rig
from labkit.rigs.suction.onset import NPSH_AVAILABLE

NPSH_GAUGE = replace(g.SUCTION_PRESSURE, name="npsh_gauge", label="Inlet gauge of the NPSH test")
RUN = label("run", "Run", "sweep, series, serie, ensayo")
VAPOUR_HEAD = Quantity(
    "vapour_head", "Vapour head", "m", "hᵥ", "vapor head, altura vapor", nonnegative=True, dimension="head"
)
DENSITY = Quantity("test_density", "Density", "kg/m3", "ρ")
VISCOSITY = Quantity("kinematic_viscosity", "Kinematic viscosity", "m2/s", "ν")
INLET_HEAD = g.HEAD.called("inlet_gauge_head", "Inlet gauge head")
OUTLET_HEAD = g.HEAD.called("outlet_gauge_head", "Outlet gauge head")
HEAD_RISE = g.HEAD.called("gauge_head_rise", "Rise in gauge head")
OUTLET_VELOCITY = INLET_VELOCITY.called("outlet_velocity", "Outlet velocity", "v₂")
VELOCITY_HEADS = [g.HEAD.called(f"{end}_velocity_head", f"Velocity head at the {end}") for end in ("inlet", "outlet")]
TAP_LOSSES = [g.HEAD.called(f"{end}_friction_loss", f"Friction at the {end}") for end in ("inlet", "outlet")]
VELOCITY_HEAD_CHANGE = g.HEAD.called("velocity_head_change", "Gain in velocity head")
RATED_FLOW = g.FLOW.called("rated_flow", "Flow at rated speed", "Q′")
RATED_HEAD = g.HEAD.called("rated_head", "Head at rated speed", "H′")
POWER_AT_SPEED = g.SHAFT_POWER.called("power_at_rated_speed", "Power at rated speed, test liquid")
RATED_POWER = g.SHAFT_POWER.called("rated_power", "Power as rated", "P′")
RATED_NPSH = NPSH_REQUIRED.called("rated_npsh", "NPSH at rated speed")


def _as_head(column: str, pressure: Array, density: Array, rig: Rig) -> Values:
    """A height of the liquid was made a pressure with the rig's density, and comes back as it was read."""
    own = rig["density"] if column in rig.choice(AS_HEIGHTS).split() else density
    return pipes.pressure_head(pressure, own, rig["gravity"])


def _friction_factor(end: str, reynolds: Array, rig: Rig) -> Values:
    return pipes.friction_factor(reynolds, rig["roughness"] / rig[f"{end}_diameter"])


def _tap_loss(end: str, flow: Array, factor: Array, rig: Rig) -> Array:
    loss = pipes.friction_loss(flow, rig[f"{end}_diameter"], rig[f"{end}_tap_distance"], factor, rig["gravity"])
    return np.where(flow <= 0, 0.0, loss)


def _section(end: str, velocity: Quantity, velocity_head: Quantity, loss: Quantity) -> tuple[Formula, ...]:
    reynolds = number(f"{end}_reynolds", f"Reynolds number at the {end}", "Re")
    factor = number(f"{end}_friction_factor", f"Friction factor at the {end}", "f")
    bore = f"{end}_diameter"
    return (
        Formula(velocity, (g.FLOW, bore), pipes.velocity),
        Formula(velocity_head, (g.FLOW, bore, "gravity"), pipes.velocity_head),
        Formula(reynolds, (g.FLOW, bore, VISCOSITY), pipes.reynolds),
        Formula(factor, (reynolds, RIG), partial(_friction_factor, end)),
        Formula(number(f"{end}_colebrook_root", f"1/√f at the {end}"), (factor,), lambda f: f**-0.5),
        Formula(loss, (g.FLOW, factor, RIG), partial(_tap_loss, end)),
    )


def _vapour_head(temperature: Array, density: Array, rig: Rig) -> Values:
    one_for_all = rig.stated("vapour_pressure") or rig.choice("vapour_pressure_from") != "formula"
    pressure = rig["vapour_pressure"] if one_for_all else water.vapour_pressure(temperature)
    return pipes.pressure_head(pressure, density, rig["gravity"])


def _npsh(inlet: Array, kinetic: Array, vapour: Array, density: Array, atmosphere: float, rig: Rig) -> Values:
    barometric = pipes.pressure_head(atmosphere, density, rig["gravity"])
    return inlet + rig["inlet_gauge_height"] + kinetic + barometric - vapour


def _liquid(temperature: Array) -> Array:
    return np.where((temperature >= 0) & (temperature <= 100), temperature, np.nan)


def _head_formulas(table: str) -> tuple[Formula, ...]:
    gauges = {INLET_HEAD: g.SUCTION_PRESSURE, OUTLET_HEAD: g.DISCHARGE_PRESSURE, HEAD_RISE: g.PRESSURE_RISE}
    parts: tuple[Quantity | str, ...] = (HEAD_RISE, "gauge_height_difference", VELOCITY_HEAD_CHANGE, *TAP_LOSSES)
    return (
        *metering.FLOW_FORMULAS,
        Formula(g.WATER_TEMPERATURE, (g.FLOW, "water_temperature"), np.full_like),
        Formula(DENSITY, (g.WATER_TEMPERATURE, RIG), lambda t, rig: suction_rig.density(_liquid(t), rig)),
        Formula(VISCOSITY, (g.WATER_TEMPERATURE, DENSITY), lambda t, density: water.viscosity(_liquid(t)) / density),
        *(Formula(head, (q, DENSITY, RIG), partial(_as_head, f"{table}.{q.name}")) for head, q in gauges.items()),
        Formula(HEAD_RISE, (OUTLET_HEAD, INLET_HEAD), np.subtract, preferred=True),
        *_section("inlet", INLET_VELOCITY, VELOCITY_HEADS[0], TAP_LOSSES[0]),
        *_section("outlet", OUTLET_VELOCITY, VELOCITY_HEADS[1], TAP_LOSSES[1]),
        Formula(VELOCITY_HEAD_CHANGE, (VELOCITY_HEADS[1], VELOCITY_HEADS[0]), np.subtract),
        Formula(g.HEAD, parts, lambda *terms: sum(terms), preferred=True),
        Formula(RATED_FLOW, (g.FLOW, g.SPEED, "rated_speed"), similarity.flow_at),
        Formula(RATED_HEAD, (g.HEAD, g.SPEED, "rated_speed"), similarity.head_at),
    )


def _npsh_formulas(table: str, npsh: Quantity) -> tuple[Formula, ...]:
    needs = (INLET_HEAD, VELOCITY_HEADS[0], VAPOUR_HEAD, DENSITY, "atmospheric_pressure", RIG)
    return (
        *_head_formulas(table),
        Formula(VAPOUR_HEAD, (g.WATER_TEMPERATURE, DENSITY, RIG), _vapour_head),
        Formula(npsh, needs, _npsh, preferred=True),
        Formula(RATED_NPSH, (npsh, g.SPEED, "rated_speed", "npsh_exponent"), acceptance.npsh_at),
    )


def _gauges(rig: Rig) -> dict[Quantity, str]:
    return {g.SPEED: "rpm"} | pump_rig.with_inlet_gauge(rig, "bar") | metering.flow_columns(rig)


def _performance_columns(rig: Rig) -> dict[Quantity, str]:
    head = _gauges(rig) if rig.choice("pressure_meter") == "two_gauges" else pump_rig.columns(rig)
    drive = {quantity: "kW" if unit == "W" else unit for quantity, unit in metering.power_columns(rig).items()}
    if metering.is_electrical(rig) and not rig.knows("motor_efficiency"):
        drive[g.MOTOR_EFFICIENCY] = "%"
    return {g.POINT: ""} | head | drive | {g.WATER_TEMPERATURE: "degC"}


_PLAUSIBLE = {quantity: bounds for quantity, bounds in pump_rig.PLAUSIBLE.items() if quantity is not g.PRESSURE_RISE}
_AT_THE_INLET = (g.POINT, g.DISCHARGE_PRESSURE, g.PRESSURE_RISE, g.HEAD, VAPOUR_HEAD, *metering.FLOW_INPUTS)

READINGS = Table(
    "readings",
    "Performance",
    "Set the guarantee under Rig. Read each point three times or more, and give its rows the same name.",
    _performance_columns,
    accepted=(*pump_rig.INPUTS, g.EFFICIENCY),
    formulas=(
        *_head_formulas("readings"),
        *metering.MOTOR_FORMULAS,
        Formula(g.HYDRAULIC_POWER, (g.FLOW, g.HEAD, DENSITY, "gravity"), power.hydraulic_power),
        Formula(g.EFFICIENCY, (g.HYDRAULIC_POWER, g.SHAFT_POWER), np.divide),
        # A sheet of results keeps its own efficiency, but one that brings the gauges' readings does not.
        Formula(
            g.EFFICIENCY,
            (g.HYDRAULIC_POWER, g.SHAFT_POWER, HEAD_RISE),
            lambda out, drive, _: out / drive,
            preferred=True,
        ),
        Formula(g.OVERALL_EFFICIENCY, (g.HYDRAULIC_POWER, g.ELECTRIC_POWER), np.divide),
        Formula(POWER_AT_SPEED, (g.SHAFT_POWER, g.SPEED, "rated_speed"), similarity.power_at),
        Formula(RATED_POWER, (g.SHAFT_POWER, g.SPEED, "rated_speed", DENSITY, "rated_density"), acceptance.rated_power),
        Formula(RATED_POWER, (POWER_AT_SPEED,), np.copy),
    ),
    derived=(g.FLOW, g.HEAD, g.SHAFT_POWER, g.EFFICIENCY, RATED_FLOW, RATED_HEAD, RATED_POWER, g.OVERALL_EFFICIENCY),
    essential=(g.FLOW, g.HEAD, g.SHAFT_POWER, g.EFFICIENCY, RATED_HEAD),
    identifying=(g.SPEED, g.FLOW, g.HEAD, g.DISCHARGE_PRESSURE),
    driver=g.FLOW,
    plausible=_PLAUSIBLE,
)
NPSH_POINTS = Table(
    "npsh",
    "NPSH points",
    "One row for each flow, read when the head has fallen by 3 %. It needs the barometer, under Ambient.",
    lambda rig: _gauges(rig) | {g.WATER_TEMPERATURE: "degC"},
    accepted=(*_AT_THE_INLET, NPSH_REQUIRED),
    formulas=_npsh_formulas("npsh", NPSH_REQUIRED),
    derived=(g.HEAD, VAPOUR_HEAD, NPSH_REQUIRED, RATED_FLOW, RATED_HEAD, RATED_NPSH),
    essential=(NPSH_REQUIRED, RATED_NPSH),
    identifying=(g.WATER_TEMPERATURE, VAPOUR_HEAD, NPSH_REQUIRED),
    plausible={quantity: _PLAUSIBLE[quantity] for quantity in (INLET_VELOCITY, g.HEAD, g.SPEED)},
    gauges={g.SUCTION_PRESSURE: NPSH_GAUGE},
    answers={g.SUCTION_PRESSURE: g.FLOW, g.DISCHARGE_PRESSURE: g.FLOW},
)
NPSH_SWEEP = replace(
    NPSH_POINTS,
    name="npsh_sweep",
    answers={g.DISCHARGE_PRESSURE: g.SUCTION_PRESSURE},
    title="NPSH sweeps",
    instructions="Lower the inlet pressure at one flow, or raise the flow at one inlet pressure, until the head has "
    "fallen by more than 3 %. Name each run on its first row.",
    entered=lambda rig: {RUN: ""} | NPSH_POINTS.columns(rig),
    accepted=_AT_THE_INLET,
    formulas=_npsh_formulas("npsh_sweep", NPSH_AVAILABLE),
    derived=(g.HEAD, NPSH_AVAILABLE, RATED_FLOW, RATED_HEAD, RATED_NPSH),
    essential=(g.HEAD, NPSH_AVAILABLE, RATED_NPSH),
    series=(RUN,),
    identifying=(RUN,),
)
AMBIENT = replace(
    suction_rig.AMBIENT,
    instructions="Read the barometer and the air's temperature once, at the bench.",
    entered={suction_rig.BAROMETER: "hPa", suction_rig.AIR_TEMPERATURE: "degC"},
    accepted=(g.WATER_TEMPERATURE,),
    derived=(suction_rig.ATMOSPHERIC_PRESSURE,),
)
