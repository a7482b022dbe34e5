"""The two tests of a pump as a turbine, and the chain from water to shaft to dynamo."""

from dataclasses import replace

import numpy as np

from labkit.analysis.formulas import RIG, Formula
from labkit.analysis.frame import Frame
from labkit.analysis.table import LiveComment, Table
from labkit.arrays import Array
from labkit.physics import power, turbines
from labkit.practicals.pump_as_turbine.rig import TO_TAILWATER, head_between_gauges, head_to_tailwater, inlet_velocity
from labkit.quantities import glossary
from labkit.quantities.glossary import (
    EFFICIENCY,
    ELECTRIC_POWER,
    FLOW,
    HYDRAULIC_POWER,
    MOTOR_EFFICIENCY,
    POINT,
    SHAFT_POWER,
    SPEED,
    TORQUE,
    WATER_TEMPERATURE,
)
from labkit.quantities.quantity import Quantity, pressure
from labkit.quantities.rig import Rig
from labkit.rigs import metering
from labkit.rigs.pump import pump_rig
from labkit.rigs.turbine import columns as c
from labkit.rigs.twin_pump import twin_rig
from labkit.rigs.twin_pump.twin_rig import CURRENT, NOMINAL_SPEED, OVERALL_EFFICIENCY, VOLTAGE
from labkit.text import say

# The source's form has a head in psi, so a head's names serve too, and the unit decides.
PRESSURE_DROP = pressure(
    "pressure_drop", "Pressure drop", "Δp",
    f"{glossary.PRESSURE_RISE.aliases}, pressure, presion, caida presion, net head, {c.NET_HEAD.aliases}",
    "dp, delta p, δp, p, h", gauge=False,
)  # fmt: skip
# The gauges keep the names of the pump's branches, but it is the delivery branch that is now the inlet.
VOLUTE_PRESSURE = pressure(
    "discharge_pressure", "Volute pressure", "p₁",
    f"{glossary.INLET_NAMES}, delivery pressure, volute pressure, supply pressure, presion impulsion, presion descarga",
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
DYNAMO_EFFICIENCY = EFFICIENCY.called("dynamo_efficiency", "Dynamo efficiency", "ηd")
SHARE_OF_LIMIT = EFFICIENCY.called("share_of_speed_limit", "Share of the speed limit", "")
P11 = Quantity("p11", "Unit power P/(D²H^1.5)", "W/m^3.5", "P₁₁", dimension="p11")
M11 = Quantity("m11", "Unit torque M/(D³H)", "N/m3", "M₁₁", dimension="m11")
# A tachometer may flicker this far above a speed that was set to the limit.
OVERSPEED = 1.005
_NEAR_THE_LIMIT = 0.97
_PRESSURE_COLUMNS = {
    "differential": {PRESSURE_DROP: "psi"},
    "two_gauges": {VOLUTE_PRESSURE: "ftH2O", EYE_PRESSURE: "ftH2O"},
    "head": {c.NET_HEAD: "m"},
}


def _share(part: Array, whole: Array) -> Array:
    return np.where(whole > 0, part / whole, np.nan)


def _columns(rig: Rig) -> dict[Quantity, str]:
    flow = {quantity: "L/s" if quantity is FLOW else unit for quantity, unit in metering.flow_columns(rig).items()}
    shaft = {} if rig.choice("power_meter") == "electric" else metering.power_columns(rig)
    return flow | _PRESSURE_COLUMNS[rig.choice("pressure_meter")] | shaft | {SPEED: "rpm", VOLTAGE: "V", CURRENT: "A"}


def _notice(frame: Frame) -> LiveComment:
    share, speed = frame[SHARE_OF_LIMIT][0], frame[SPEED][0]
    if not share > _NEAR_THE_LIMIT:
        return LiveComment()
    limit = SPEED.format(speed / share)
    if share > OVERSPEED:
        return LiveComment(
            say("Overspeed: above the limit of {limit}. Add load, or slow the supply pump.", limit=limit), True
        )
    return LiveComment(say("Close to the speed limit of {limit}. Take off no more load.", limit=limit))


_UNDER_HEAD = (c.NET_HEAD, "target_head")
_OF_UNIT_SIZE = (c.NET_HEAD, "runner_diameter")
_FORMULAS = (
    *metering.FLOW_FORMULAS,
    *metering.SHAFT_FORMULAS,
    twin_rig.ELECTRIC_FORMULA,
    Formula(DYNAMO_EFFICIENCY, (ELECTRIC_POWER, SHAFT_POWER), _share),
    Formula(SHAFT_POWER, (ELECTRIC_POWER, "motor_efficiency"), np.divide),
    Formula(TORQUE, (SHAFT_POWER, SPEED), np.divide),
    Formula(PRESSURE_DROP, (VOLUTE_PRESSURE, EYE_PRESSURE), np.subtract, preferred=True),
    # A head that is given as such needs no bore, and is not judged by one.
    *(
        Formula(pump_rig.INLET_VELOCITY, (FLOW, RIG, gauge), lambda flow, rig, _: inlet_velocity(flow, rig))
        for gauge in (PRESSURE_DROP, VOLUTE_PRESSURE)
    ),
    Formula(c.NET_HEAD, (VOLUTE_PRESSURE, FLOW, RIG, TO_TAILWATER), lambda *read: head_to_tailwater(*read[:3])),
    Formula(c.NET_HEAD, (PRESSURE_DROP, FLOW, RIG), head_between_gauges, preferred=True),
    Formula(HYDRAULIC_POWER, (FLOW, c.NET_HEAD, "density", "gravity"), power.hydraulic_power),
    Formula(EFFICIENCY, (SHAFT_POWER, HYDRAULIC_POWER), _share),
    Formula(OVERALL_EFFICIENCY, (ELECTRIC_POWER, HYDRAULIC_POWER), _share),
    Formula(SHARE_OF_LIMIT, (SPEED, "speed_limit"), np.divide),
    Formula(c.UNIT_SPEED, (SPEED, c.NET_HEAD), turbines.unit_speed),
    Formula(c.UNIT_FLOW, (FLOW, c.NET_HEAD), turbines.unit_flow),
    Formula(c.N11, (SPEED, *_OF_UNIT_SIZE), turbines.unit_speed),
    Formula(c.Q11, (FLOW, *_OF_UNIT_SIZE), turbines.unit_flow),
    Formula(P11, (SHAFT_POWER, *_OF_UNIT_SIZE), turbines.unit_power),
    Formula(M11, (TORQUE, *_OF_UNIT_SIZE), turbines.unit_torque),
    Formula(c.SPEED_CORRECTED, (SPEED, *_UNDER_HEAD), turbines.speed_at_head),
    Formula(c.FLOW_CORRECTED, (FLOW, *_UNDER_HEAD), turbines.flow_at_head),
    Formula(c.TORQUE_CORRECTED, (TORQUE, *_UNDER_HEAD), turbines.torque_at_head),
    Formula(c.POWER_CORRECTED, (SHAFT_POWER, *_UNDER_HEAD), turbines.power_at_head),
)
READINGS = Table(
    "readings",
    "Varying the load",
    "Hold the supply pump's speed, and write it on the first row of a series. Start with the heaviest load and take "
    "it off in steps, watching the speed limit. Enter everything without signs.",
    lambda rig: {SUPPLY_SPEED: "rpm"} | _columns(rig),
    accepted=(
        POINT, PRESSURE_DROP, VOLUTE_PRESSURE, EYE_PRESSURE, c.NET_HEAD, WATER_TEMPERATURE, *metering.FLOW_INPUTS,
        *(quantity for quantity in metering.POWER_INPUTS if quantity is not MOTOR_EFFICIENCY),
    ),
    formulas=_FORMULAS,
    derived=(
        c.NET_HEAD, HYDRAULIC_POWER, SHAFT_POWER, EFFICIENCY, ELECTRIC_POWER, DYNAMO_EFFICIENCY, OVERALL_EFFICIENCY,
        c.N11, c.Q11,
    ),
    essential=(FLOW, c.NET_HEAD, SHAFT_POWER, EFFICIENCY, c.SPEED_CORRECTED),
    series=(SUPPLY_SPEED,),
    driver=SPEED,
    plausible={
        EFFICIENCY: (4.0, 95.0), DYNAMO_EFFICIENCY: (10.0, 100.0), pump_rig.INLET_VELOCITY: (0.03, 15.0),
        c.NET_HEAD: (0.5, 400.0), SPEED: (150.0, 8000.0),
    },
    live_comment=_notice,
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
    driver=FLOW,
)
