"""The readings of the cavitation test, and the quantities that come of them."""

from dataclasses import replace

from labkit.analysis.formulas import Formula
from labkit.analysis.table import Table
from labkit.quantities.glossary import DISCHARGE_PRESSURE, FLOW, HEAD
from labkit.quantities.quantity import Quantity, label
from labkit.rigs.pump import pump_rig
from labkit.rigs.suction import suction_rig
from labkit.rigs.suction.onset import NPSH_AVAILABLE

VALVE = label(
    "valve_position",
    "Valve position",
    "position, valve, suction valve, run, series, serie, ensayo, posicion, valvula, posicion valvula",
)
TARGET_FLOW = Quantity(
    "target_flow",
    "Flow held",
    "m3/h",
    "Q₀",
    "nominal flow, set flow, caudal nominal, caudal fijado, caudal objetivo",
)
HEAD_LIMIT = HEAD.called("head_limit", "Head less the drop")
BASELINE = Table(
    "baseline",
    "Baseline",
    "With the suction valve fully open, sweep the flow with the delivery valve.",
    pump_rig.columns,
    accepted=pump_rig.INPUTS,
    formulas=(
        *pump_rig.FORMULAS,
        suction_rig.NPSH_FORMULA,
        Formula(HEAD_LIMIT, (HEAD, "head_drop"), lambda head, drop: head * (1 - drop)),
    ),
    derived=(FLOW, HEAD, HEAD_LIMIT, NPSH_AVAILABLE),
    essential=(FLOW, HEAD, NPSH_AVAILABLE),
    driver=FLOW,
    plausible=pump_rig.PLAUSIBLE,
    borrows_from="pump-curves",
)
FIXED_VALVE = replace(
    BASELINE,
    name="fixed_valve",
    title="Method 1: fixed valve",
    instructions="Leave the suction valve and open the delivery step by step, until the head has collapsed. Name each "
    "position on its first row.",
    entered=lambda rig: {VALVE: ""} | pump_rig.columns(rig),
    formulas=BASELINE.formulas[:-1],
    derived=(FLOW, HEAD, NPSH_AVAILABLE),
    series=(VALVE,),
    identifying=(VALVE,),
    driver=DISCHARGE_PRESSURE,
    knee=True,
    borrows_from="",
)
CONSTANT_FLOW = replace(
    FIXED_VALVE,
    name="constant_flow",
    title="Method 2: constant flow",
    instructions="Close the suction valve step by step, recovering the flow each time, until the head falls sharply.",
    entered=lambda rig: {TARGET_FLOW: "m3/h"} | pump_rig.columns(rig),
    series=(TARGET_FLOW,),
    identifying=(TARGET_FLOW,),
)
