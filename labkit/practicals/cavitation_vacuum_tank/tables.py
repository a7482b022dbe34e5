"""The readings of the vacuum-tank test, and the columns that follow from each row."""

from dataclasses import replace

import numpy as np

from labkit.analysis.formulas import RIG, Formula
from labkit.analysis.table import Table
from labkit.arrays import Array, Values
from labkit.physics import cavitation, pipes
from labkit.physics.constants import BAR
from labkit.practicals.cavitation_vacuum_tank.rig import vapour_pressure
from labkit.quantities.glossary import (
    DISCHARGE_PRESSURE,
    FLOW,
    HEAD,
    PRESSURE_RISE,
    SPEED,
    SUCTION_PRESSURE,
    TIME,
    VOLUME,
    WATER_TEMPERATURE,
)
from labkit.quantities.quantity import Quantity, label
from labkit.quantities.rig import Rig
from labkit.rigs.pump import pump_rig
from labkit.rigs.pump.pump_rig import INLET_VELOCITY, NPSH_REQUIRED
from labkit.rigs.suction import suction_rig
from labkit.rigs.suction.onset import NPSH_AVAILABLE
from labkit.rigs.suction.suction_rig import density

HEAD_DROP = Quantity("head_drop", "Head drop", "%", "δ", "drop, threshold, caida, caida altura", nonnegative=True)
REPEAT = label("repeat", "Repeat", "repetition, trial, repeticion")
RUN = label("run", "Run", "series, serie, ensayo, evacuation")
PRESSURE_SPREAD = Quantity(
    "inlet_pressure_spread", "Standard deviation of the pressure", "Pa", "s", "pressure spread", nonnegative=True
)
RISE = replace(PRESSURE_RISE, aliases=f"{PRESSURE_RISE.aliases}, pressure, presion")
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
TRUE_FLOW = FLOW.called("true_flow", "Timed flow", "Qₜ")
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


_IN_LITRES = Formula(LITRES, (FLOW,), np.copy)
_USUAL_SPEED = Formula(SPEED, (FLOW, "maker_speed"), np.full_like)
_RISE = Formula(RISE, (DISCHARGE_PRESSURE, SUCTION_PRESSURE), np.subtract, preferred=True)
_NPSH_NEEDS = (SUCTION_PRESSURE, FLOW, WATER_TEMPERATURE, VAPOUR_PRESSURE, "atmospheric_pressure", RIG)
_INLET = (
    _IN_LITRES,
    _USUAL_SPEED,
    _RISE,
    Formula(HEAD, (RISE, FLOW, RIG), pump_rig.head),
    Formula(WATER_TEMPERATURE, (FLOW, "water_temperature"), np.full_like),
    Formula(VAPOUR_PRESSURE, (WATER_TEMPERATURE, RIG), vapour_pressure),
    Formula(INLET_VELOCITY, (FLOW, "inlet_diameter"), pipes.velocity),
)
_AT_ONSET = (
    *_INLET,
    Formula(NPSH_REQUIRED, _NPSH_NEEDS, _npsh),
    Formula(NPSH_SPREAD, (PRESSURE_SPREAD, WATER_TEMPERATURE, RIG), _spread),
)
_READ = {FLOW: "L/min", SUCTION_PRESSURE: "bar", WATER_TEMPERATURE: "degC"}

BY_HEAD_DROP = Table(
    "head_drop",
    "Onset by head drop",
    "One row for each evacuation at the nominal speed: the flow set beforehand, and the inlet pressure when the head "
    "has fallen by the threshold. A vacuum is negative.",
    lambda rig: {HEAD_DROP: "%"} | _READ,
    accepted=(SPEED, DISCHARGE_PRESSURE, PRESSURE_SPREAD),
    formulas=(*_AT_ONSET, Formula(HEAD_DROP, (FLOW, "head_drop"), np.full_like)),
    derived=(VAPOUR_PRESSURE, INLET_VELOCITY, NPSH_REQUIRED),
    essential=(NPSH_REQUIRED,),
    series=(HEAD_DROP,),
    identifying=(HEAD_DROP,),
    driver=FLOW,
    plausible={INLET_VELOCITY: (0.2, 15.0), SUCTION_PRESSURE: (5e3, 1.1e5)},
)
OTHER_SPEED = replace(
    BY_HEAD_DROP,
    name="other_speed",
    title="Other speeds",
    instructions="The same test at another speed, with the threshold that is set above the charts.",
    entered=lambda rig: {SPEED: "rpm"} | _READ,
    accepted=(HEAD_DROP, DISCHARGE_PRESSURE, PRESSURE_SPREAD),
    series=(),
    identifying=(SPEED,),
    driver=None,
)
BY_EAR = replace(
    BY_HEAD_DROP,
    name="by_ear",
    title="Onset by ear",
    instructions="One row for each evacuation: the flow set beforehand, and the inlet pressure at the first steady "
    "crackle. Repeat each flow several times.",
    entered=lambda rig: {REPEAT: ""} | _READ,
    accepted=(SPEED, DISCHARGE_PRESSURE, INITIAL_HEAD, ONSET_FLOW),
    formulas=(
        *_AT_ONSET,
        Formula(HEAD_LOST, (HEAD, INITIAL_HEAD), lambda head, initial: 1 - head / initial),
        Formula(FLOW_LOST, (ONSET_FLOW, FLOW), lambda flow, initial: 1 - flow / initial),
    ),
    series=(),
    identifying=(REPEAT,),
    driver=None,
)
EVACUATION = Table(
    "evacuation",
    "Evacuation",
    "Follow one evacuation from the vented tank to beyond the onset, stopping the vacuum pump for each row. Name each "
    "run on its first row.",
    lambda rig: {RUN: ""} | _READ | {DISCHARGE_PRESSURE: "bar"},
    accepted=(SPEED,),
    formulas=(*_INLET, Formula(NPSH_AVAILABLE, _NPSH_NEEDS, _npsh)),
    derived=(HEAD, NPSH_AVAILABLE),
    essential=(HEAD, NPSH_AVAILABLE),
    series=(RUN,),
    identifying=(RUN,),
    plausible={INLET_VELOCITY: (0.2, 15.0), HEAD: pump_rig.PLAUSIBLE[HEAD]},
)
HEAD_CURVE = Table(
    "head_curve",
    "Head curve",
    "With the tank vented and the pump at its nominal speed, sweep the flow.",
    lambda rig: {FLOW: "L/min", SUCTION_PRESSURE: "bar", DISCHARGE_PRESSURE: "bar"},
    accepted=(RISE, SPEED),
    formulas=(_IN_LITRES, _USUAL_SPEED, _RISE, Formula(HEAD, (RISE, FLOW, RIG), _swept_head)),
    derived=(HEAD,),
    essential=(HEAD,),
    identifying=(RISE, DISCHARGE_PRESSURE),
    driver=FLOW,
    plausible={HEAD: pump_rig.PLAUSIBLE[HEAD]},
)
FLOWMETER_CHECK = Table(
    "flowmeter_check",
    "Flowmeter check",
    "Time the filling of a calibrated vessel several times at each flow, and note what the meter shows.",
    lambda rig: {FLOW: "L/min", VOLUME: "L", TIME: "s"},
    accepted=(NOMINAL_FLOW, REPEAT),
    formulas=(
        _IN_LITRES,
        Formula(TRUE_FLOW, (VOLUME, TIME), np.divide),
        Formula(TRUE_LITRES, (TRUE_FLOW,), np.copy),
        Formula(METER_ERROR, (FLOW, TRUE_FLOW), lambda shown, true: shown / true - 1),
    ),
    derived=(TRUE_LITRES, METER_ERROR),
    essential=(METER_ERROR,),
    identifying=(VOLUME,),
)
DISPLAY_CHECK = Table(
    "display_check",
    "Panel check",
    "If a panel repeats the flowmeter's signal, note both displays over the range of flows.",
    lambda rig: {FLOW: "L/min", DISPLAY_FLOW: "L/min"},
    formulas=(_IN_LITRES,),
    identifying=(DISPLAY_FLOW,),
    derived=(),
)
AMBIENT = replace(
    suction_rig.AMBIENT,
    title="Barometer",
    instructions="Read the barometer in the laboratory: a forecast's pressure is reduced to sea level, and will not "
    "do. A mercury column also needs the air's temperature.",
    entered=lambda rig: {suction_rig.BAROMETER: "hPa", suction_rig.AIR_TEMPERATURE: "degC"},
    accepted=(WATER_TEMPERATURE,),
    derived=(suction_rig.ATMOSPHERIC_PRESSURE,),
)
MAKER = replace(
    pump_rig.MAKER,
    entered=lambda rig: {FLOW: "L/min", HEAD: "m", NPSH_REQUIRED: "m"},
    series=(),
)
ONSET_TABLES = (BY_HEAD_DROP, OTHER_SPEED, BY_EAR)
TABLES = (BY_HEAD_DROP, AMBIENT, OTHER_SPEED, BY_EAR, EVACUATION, HEAD_CURVE, FLOWMETER_CHECK, DISPLAY_CHECK, MAKER)
