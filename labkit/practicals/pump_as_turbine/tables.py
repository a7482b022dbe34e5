"""The two tests of a pump as a turbine, and the chain from water to shaft to dynamo."""

from dataclasses import replace

import numpy as np

from labkit.analysis.formulas import RIG
from labkit.analysis.table import LiveComment
from labkit.arrays import Array
from labkit.authoring import Formula, Frame, Quantity, Rig, Table, glossary as g, say
from labkit.physics import power, turbines
from labkit.physics.metering import generator_shaft_power
from labkit.practicals.pump_as_turbine.rig import head_between_gauges, head_to_tailwater, inlet_velocity
from labkit.quantities.quantity import pressure
from labkit.rigs import metering
from labkit.rigs.pump import pump_rig
from labkit.rigs.turbine import columns as c
from labkit.rigs.twin_pump import twin_rig
from labkit.rigs.twin_pump.twin_rig import NOMINAL_SPEED, OVERALL_EFFICIENCY

# The source's form has a head in psi, so a head's names serve too, and the unit decides.
PRESSURE_DROP = pressure(
    "pressure_drop", "Pressure drop", "Δp",
    f"{g.PRESSURE_RISE.aliases}, pressure, presion, caida presion, net head, {c.NET_HEAD.aliases}",
    "dp, delta p, δp, p, h", gauge=False,
)  # fmt: skip
# The gauges keep the names of the pump's branches, but it is the delivery branch that is the inlet here.
VOLUTE_PRESSURE = pressure(
    "discharge_pressure", "Volute pressure", "p₁",
    f"{g.INLET_NAMES}, delivery pressure, volute pressure, supply pressure, presion impulsion, presion descarga",
    "p1, inlet, entrada",
)  # fmt: skip
EYE_PRESSURE = pressure(
    "suction_pressure", "Eye pressure", "p₂",
    f"outlet pressure, {c.OUTLET_PRESSURE.aliases}, presion succion, presion aspiracion", "p2, outlet, salida",
)  # fmt: skip
SUPPLY_SPEED = Quantity("supply_speed", "Supply pump", "rpm", "", "pump speed, speed a, supply, velocidad bomba")
HELD_SPEED = replace(
    NOMINAL_SPEED.called("held_speed", "Held speed"), aliases=f"nominal speed, {NOMINAL_SPEED.aliases}"
)
DYNAMO_EFFICIENCY = g.EFFICIENCY.called("dynamo_efficiency", "Dynamo efficiency", "ηd")
SHARE_OF_LIMIT = g.EFFICIENCY.called("share_of_speed_limit", "Share of the speed limit", "")
P11, M11 = c.P11, c.M11
# A tachometer may flicker this far above a speed that was set to the limit.
OVERSPEED = 1.005
NEAR_THE_LIMIT = 0.97
_PRESSURE_COLUMNS = {
    "differential": {PRESSURE_DROP: "psi"},
    "two_gauges": {VOLUTE_PRESSURE: "ftH2O", EYE_PRESSURE: "ftH2O"},
    "head": {c.NET_HEAD: "m"},
}


def _share(part: Array, whole: Array) -> Array:
    return np.where(whole > 0, part / whole, np.nan)


def _columns(rig: Rig) -> dict[Quantity, str]:
    water = metering.flow_columns(rig, "L/s") | _PRESSURE_COLUMNS[rig.choice("pressure_meter")]
    return water | metering.power_columns(rig) | {g.SPEED: "rpm"} | twin_rig.dials(rig)


def _live_comment(frame: Frame) -> LiveComment:
    share, speed = frame[SHARE_OF_LIMIT][0], frame[g.SPEED][0]
    if not share > NEAR_THE_LIMIT:
        return LiveComment()
    limit = g.SPEED.format(speed / share)
    if share > OVERSPEED:
        warning = say("Overspeed: above the limit of {limit}. Add load, or slow the supply pump.", limit=limit)
        return LiveComment(warning, urgent=True)
    return LiveComment(say("Close to the speed limit of {limit}. Take off no more load.", limit=limit))


_UNDER_HEAD = (c.NET_HEAD, "target_head")
_OF_UNIT_SIZE = (c.NET_HEAD, "runner_diameter")
_FORMULAS = (
    *metering.FLOW_FORMULAS,
    *metering.SHAFT_FORMULAS,
    *metering.ELECTRIC_FORMULAS,
    Formula(DYNAMO_EFFICIENCY, (g.ELECTRIC_POWER, g.SHAFT_POWER), _share),
    Formula(g.SHAFT_POWER, (g.ELECTRIC_POWER, "motor_efficiency"), generator_shaft_power),
    Formula(g.TORQUE, (g.SHAFT_POWER, g.SPEED), np.divide),
    Formula(PRESSURE_DROP, (VOLUTE_PRESSURE, EYE_PRESSURE), np.subtract, preferred=True),
    # A head that is given as such needs no bore, and is not judged by one.
    *(
        Formula(pump_rig.INLET_VELOCITY, (g.FLOW, RIG, gauge), lambda flow, rig, _: inlet_velocity(flow, rig))
        for gauge in (PRESSURE_DROP, VOLUTE_PRESSURE)
    ),
    Formula(c.NET_HEAD, (VOLUTE_PRESSURE, g.FLOW, "gauge_height", RIG), head_to_tailwater),
    Formula(c.NET_HEAD, (PRESSURE_DROP, g.FLOW, RIG), head_between_gauges, preferred=True),
    Formula(g.HYDRAULIC_POWER, (g.FLOW, c.NET_HEAD, "density", "gravity"), power.hydraulic_power),
    Formula(g.EFFICIENCY, (g.SHAFT_POWER, g.HYDRAULIC_POWER), _share),
    Formula(OVERALL_EFFICIENCY, (g.ELECTRIC_POWER, g.HYDRAULIC_POWER), _share),
    Formula(SHARE_OF_LIMIT, (g.SPEED, "speed_limit"), np.divide),
    Formula(c.UNIT_SPEED, (g.SPEED, c.NET_HEAD), turbines.unit_speed),
    Formula(c.UNIT_FLOW, (g.FLOW, c.NET_HEAD), turbines.unit_flow),
    Formula(c.N11, (g.SPEED, *_OF_UNIT_SIZE), turbines.unit_speed),
    Formula(c.Q11, (g.FLOW, *_OF_UNIT_SIZE), turbines.unit_flow),
    Formula(P11, (g.SHAFT_POWER, *_OF_UNIT_SIZE), turbines.unit_power),
    Formula(M11, (g.TORQUE, *_OF_UNIT_SIZE), turbines.unit_torque),
    Formula(c.SPEED_CORRECTED, (g.SPEED, *_UNDER_HEAD), turbines.speed_at_head),
    Formula(c.FLOW_CORRECTED, (g.FLOW, *_UNDER_HEAD), turbines.flow_at_head),
    Formula(c.TORQUE_CORRECTED, (g.TORQUE, *_UNDER_HEAD), turbines.torque_at_head),
    Formula(c.POWER_CORRECTED, (g.SHAFT_POWER, *_UNDER_HEAD), turbines.power_at_head),
)
READINGS = Table(
    "readings",
    "Varying the load",
    "Hold the supply pump's speed, and write it on the first row of a series. Start with the heaviest load and take "
    "it off in steps, watching the speed limit. Enter flow, speed and load without signs.",
    lambda rig: {SUPPLY_SPEED: "rpm"} | _columns(rig),
    accepted=(
        g.POINT, PRESSURE_DROP, VOLUTE_PRESSURE, EYE_PRESSURE, c.NET_HEAD, g.WATER_TEMPERATURE, *metering.FLOW_INPUTS,
        *(quantity for quantity in metering.POWER_INPUTS if quantity is not g.MOTOR_EFFICIENCY),
    ),
    formulas=_FORMULAS,
    derived=(
        c.NET_HEAD, g.HYDRAULIC_POWER, g.SHAFT_POWER, g.EFFICIENCY, g.ELECTRIC_POWER, DYNAMO_EFFICIENCY,
        OVERALL_EFFICIENCY, c.N11, c.Q11,
    ),
    essential=(g.FLOW, c.NET_HEAD, g.SHAFT_POWER, g.EFFICIENCY, c.SPEED_CORRECTED),
    series=(SUPPLY_SPEED,),
    driver=g.SPEED,
    plausible={
        g.EFFICIENCY: (4.0, 95.0), DYNAMO_EFFICIENCY: (10.0, 100.0), pump_rig.INLET_VELOCITY: (0.03, 15.0),
        c.NET_HEAD: (0.5, 400.0), g.SPEED: (150.0, 8000.0),
    },
    live_comment=_live_comment,
)  # fmt: skip
HELD = replace(
    READINGS,
    name="held",
    title="Holding the speed",
    instructions="Write the best speed on the first row. Lower the supply pressure in steps, and each time take off "
    "load until the turbine is back at that speed.",
    entered=lambda rig: {HELD_SPEED: "rpm"} | _columns(rig),
    series=(HELD_SPEED,),
    identifying=(HELD_SPEED,),
    driver=g.FLOW,
)
