"""The readings of the vacuum-tank test, and the columns that follow from each row."""

from dataclasses import replace

import numpy as np

from labkit.analysis.formulas import RIG
from labkit.arrays import Array, Values
from labkit.authoring import Formula, Quantity, Rig, Table, glossary as g
from labkit.physics import cavitation, pipes
from labkit.physics.constants import BAR
from labkit.practicals.cavitation_vacuum_tank.rig import HEAD_DROP as HEAD_DROP, vapour_pressure
from labkit.quantities.quantity import label
from labkit.rigs import metering
from labkit.rigs.pump import pump_rig
from labkit.rigs.pump.pump_rig import INLET_VELOCITY, NPSH_REQUIRED
from labkit.rigs.suction import suction_rig
from labkit.rigs.suction.onset import NPSH_AVAILABLE
from labkit.rigs.suction.suction_rig import density

REPEAT = label("repeat", "Repeat", "repetition, trial, repeticion")
RUN = label("run", "Run", "series, serie, ensayo, evacuation")
PRESSURE_SPREAD = Quantity(
    "inlet_pressure_spread", "Standard deviation of the pressure", "Pa", "s", "pressure spread", nonnegative=True
)
RISE = replace(
    g.PRESSURE_RISE,
    aliases=f"{g.PRESSURE_RISE.aliases}, pressure, presion",
    hints=f"{g.PRESSURE_RISE.hints}, h, dh, delta h, δh",
)
INITIAL_HEAD = Quantity(
    "initial_head", "Head before evacuating", "m", "H₀", "altura inicial", nonnegative=True, dimension="head"
)
ONSET_FLOW = Quantity("onset_flow", "Flow at the onset", "m3/h", "Q", "final flow, caudal final", nonnegative=True)
NOMINAL_FLOW = Quantity("nominal_flow", "Flow aimed at", "m3/h", "Q₀", "set flow, caudal nominal", nonnegative=True)
DISPLAY_FLOW = Quantity("display_flow", "Flow on the panel", "m3/h", "Qₚ", "panel flow, caudal pantalla")

# The rig's own unit of flow, for charts and sentences.
LITRES = Quantity("flow_in_litres", "Flow", "L/min", "Q")
VAPOUR_PRESSURE = Quantity("vapour_pressure", "Vapour pressure", "Pa", "pᵥ")
NPSH_SPREAD = NPSH_REQUIRED.called("npsh_spread", "Standard deviation of NPSH", "s")
HEAD_LOST = HEAD_DROP.called("head_lost", "Head lost")
FLOW_LOST = HEAD_DROP.called("flow_lost", "Flow lost")
TRUE_FLOW = g.FLOW.called("true_flow", "Timed flow", "Qₜ")
TRUE_LITRES = LITRES.called("true_flow_in_litres", "Timed flow", "Qₜ")
METER_ERROR = HEAD_DROP.called("meter_error", "Meter's error", "e")


def _npsh(pressure: Array, flow: Array, temperature: Array, vapour: Array, atmosphere: float, rig: Rig) -> Values:
    return cavitation.npsh_available(
        pressure,
        flow,
        atmospheric_pressure=atmosphere,
        vapour_pressure=vapour,
        density=density(temperature, rig),
        **{name: rig[name] for name in ("inlet_diameter", "gravity", "inlet_gauge_height")},
    )


def _spread(spread: Array, temperature: Array, rig: Rig) -> Values:
    return pipes.pressure_head(spread, density(temperature, rig), rig["gravity"])


def _swept_head(rise: Array, flow: Array, rig: Rig) -> Values:
    if rig.knows("head_curve_metres_per_bar"):
        rig = rig.holding("density", BAR / (rig["gravity"] * rig["head_curve_metres_per_bar"]))
    if rig.knows("head_curve_offset"):
        rig = rig.holding("gauge_height_difference", rig["head_curve_offset"])
    return pump_rig.head(rise, flow, rig)


_IN_LITRES = Formula(LITRES, (g.FLOW,), np.copy)
_USUAL_SPEED = Formula(g.SPEED, (g.FLOW, "maker_speed"), np.full_like)
_RISE = Formula(RISE, (g.DISCHARGE_PRESSURE, g.SUCTION_PRESSURE), np.subtract, preferred=True)
_NPSH_NEEDS = (g.SUCTION_PRESSURE, g.FLOW, g.WATER_TEMPERATURE, VAPOUR_PRESSURE, "atmospheric_pressure", RIG)
_INLET = (
    *metering.FLOW_FORMULAS,
    _IN_LITRES,
    _USUAL_SPEED,
    _RISE,
    Formula(g.HEAD, (RISE, g.FLOW, RIG), pump_rig.head, preferred=True),
    Formula(g.WATER_TEMPERATURE, (g.FLOW, "water_temperature"), np.full_like),
    Formula(VAPOUR_PRESSURE, (g.WATER_TEMPERATURE, RIG), vapour_pressure),
    Formula(INLET_VELOCITY, (g.FLOW, "inlet_diameter"), pipes.velocity),
)
_AT_ONSET = (
    *_INLET,
    Formula(NPSH_REQUIRED, _NPSH_NEEDS, _npsh),
    Formula(NPSH_SPREAD, (PRESSURE_SPREAD, g.WATER_TEMPERATURE, RIG), _spread),
)
_HEADS = (g.DISCHARGE_PRESSURE, RISE, g.HEAD)
_METERED_FLOW = tuple(formula for formula in metering.FLOW_FORMULAS if formula is not metering.TIMED_FLOW)


def _flow(rig: Rig) -> dict[Quantity, str]:
    return metering.flow_columns(rig, "L/min")


def _at_the_inlet(rig: Rig) -> dict[Quantity, str]:
    return _flow(rig) | {g.SUCTION_PRESSURE: "bar", g.WATER_TEMPERATURE: "degC"}


def _gauges(rig: Rig) -> dict[Quantity, str]:
    return {RISE if q is g.PRESSURE_RISE else q: unit for q, unit in pump_rig.with_inlet_gauge(rig, "bar").items()}


def _head_curve_columns(rig: Rig) -> dict[Quantity, str]:
    gauges = _gauges(rig)
    if g.DISCHARGE_PRESSURE not in gauges:
        del gauges[g.SUCTION_PRESSURE]
    return _flow(rig) | gauges


def _check_columns(rig: Rig) -> dict[Quantity, str]:
    """A rig that times its flow has no meter of its own to check, but may borrow one."""
    meter = {g.FLOW: "L/min"} if rig.choice("flow_meter") == "volume_time" else _flow(rig)
    return meter | metering.timing_columns(rig)


BY_HEAD_DROP = Table(
    "head_drop",
    "Onset by head drop",
    "One row for each evacuation at the nominal speed: the flow set beforehand, and the inlet pressure when the head "
    "has fallen by the threshold.",
    lambda rig: {HEAD_DROP: "%"} | _at_the_inlet(rig),
    accepted=(g.SPEED, g.DISCHARGE_PRESSURE, PRESSURE_SPREAD, *metering.FLOW_INPUTS),
    formulas=(*_AT_ONSET, Formula(HEAD_DROP, (g.FLOW, "head_drop"), np.full_like)),
    derived=(g.FLOW, VAPOUR_PRESSURE, INLET_VELOCITY, NPSH_REQUIRED),
    essential=(NPSH_REQUIRED,),
    series=(HEAD_DROP,),
    identifying=(HEAD_DROP,),
    answers={g.SUCTION_PRESSURE: g.FLOW},
    driver=g.FLOW,
    plausible={INLET_VELOCITY: (0.2, 15.0), g.SUCTION_PRESSURE: (5e3, 1.1e5)},
)
OTHER_SPEED = replace(
    BY_HEAD_DROP,
    name="other_speed",
    title="Other speeds",
    instructions="The same test at another speed, with the threshold that is set above the charts.",
    entered=lambda rig: {g.SPEED: "rpm"} | _at_the_inlet(rig),
    accepted=(HEAD_DROP, g.DISCHARGE_PRESSURE, PRESSURE_SPREAD, *metering.FLOW_INPUTS),
    series=(),
    identifying=(g.SPEED,),
    driver=None,
)
BY_EAR = replace(
    BY_HEAD_DROP,
    name="by_ear",
    title="Onset by ear",
    instructions="One row for each evacuation: the flow set beforehand, and the inlet pressure at the first steady "
    "crackle. Repeat each flow several times.",
    entered=lambda rig: {REPEAT: ""} | _at_the_inlet(rig),
    accepted=(g.SPEED, g.DISCHARGE_PRESSURE, INITIAL_HEAD, ONSET_FLOW, *metering.FLOW_INPUTS),
    formulas=(
        *_AT_ONSET,
        Formula(HEAD_LOST, (g.HEAD, INITIAL_HEAD), lambda head, initial: 1 - head / initial),
        Formula(FLOW_LOST, (ONSET_FLOW, g.FLOW), lambda flow, initial: 1 - flow / initial),
    ),
    series=(),
    identifying=(REPEAT,),
    driver=None,
)
EVACUATION = Table(
    "evacuation",
    "Evacuation",
    "Follow one evacuation from the vented tank to beyond the onset, holding the vacuum for each row. Name each "
    "run on its first row.",
    lambda rig: {RUN: ""} | _at_the_inlet(rig) | _gauges(rig),
    accepted=(g.SPEED, *_HEADS, *metering.FLOW_INPUTS),
    formulas=(*_INLET, Formula(NPSH_AVAILABLE, _NPSH_NEEDS, _npsh)),
    derived=(g.FLOW, g.HEAD, NPSH_AVAILABLE),
    series=(RUN,),
    identifying=(RUN,),
    plausible={INLET_VELOCITY: (0.2, 15.0), g.HEAD: pump_rig.PLAUSIBLE[g.HEAD]},
)
HEAD_CURVE = Table(
    "head_curve",
    "Head curve",
    "With the tank vented and the pump at its nominal speed, sweep the flow.",
    _head_curve_columns,
    accepted=(g.SUCTION_PRESSURE, g.DISCHARGE_PRESSURE, RISE, g.SPEED, *metering.FLOW_INPUTS),
    formulas=(
        *metering.FLOW_FORMULAS,
        _IN_LITRES,
        _USUAL_SPEED,
        _RISE,
        Formula(g.HEAD, (RISE, g.FLOW, RIG), _swept_head, preferred=True),
    ),
    derived=(g.FLOW, g.HEAD),
    identifying=(RISE, g.DISCHARGE_PRESSURE),
    driver=g.FLOW,
    plausible={g.HEAD: pump_rig.PLAUSIBLE[g.HEAD]},
)
FLOWMETER_CHECK = Table(
    "flowmeter_check",
    "Flowmeter check",
    "Time the filling of a calibrated vessel several times at each flow, and note what the meter shows.",
    _check_columns,
    accepted=(NOMINAL_FLOW, REPEAT, *metering.FLOW_INPUTS),
    formulas=(
        *_METERED_FLOW,
        _IN_LITRES,
        replace(metering.TIMED_FLOW, target=TRUE_FLOW),
        Formula(TRUE_LITRES, (TRUE_FLOW,), np.copy),
        Formula(METER_ERROR, (g.FLOW, TRUE_FLOW), lambda shown, true: shown / true - 1),
    ),
    derived=(TRUE_LITRES, METER_ERROR),
    essential=(METER_ERROR,),
    identifying=(g.VOLUME,),
)
DISPLAY_CHECK = Table(
    "display_check",
    "Panel check",
    "If a panel repeats the flowmeter's signal, note both displays over the range of flows.",
    {g.FLOW: "L/min", DISPLAY_FLOW: "L/min"},
    formulas=(_IN_LITRES,),
    identifying=(DISPLAY_FLOW,),
    derived=(),
)
AMBIENT = replace(
    suction_rig.AMBIENT,
    title="Barometer",
    instructions="Read the barometer in the laboratory: a forecast's pressure is reduced to sea level, and will not "
    "do. A mercury column also needs the air's temperature.",
    entered={suction_rig.BAROMETER: "hPa", suction_rig.AIR_TEMPERATURE: "degC"},
    accepted=(g.WATER_TEMPERATURE,),
    derived=(suction_rig.ATMOSPHERIC_PRESSURE,),
)
MAKER = replace(pump_rig.MAKER, entered={g.FLOW: "L/min", g.HEAD: "m", NPSH_REQUIRED: "m"}, series=())
ONSET_TABLES = (BY_HEAD_DROP, OTHER_SPEED, BY_EAR)
TABLES = (BY_HEAD_DROP, AMBIENT, OTHER_SPEED, BY_EAR, EVACUATION, HEAD_CURVE, FLOWMETER_CHECK, DISPLAY_CHECK, MAKER)
