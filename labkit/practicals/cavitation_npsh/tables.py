"""The readings of the cavitation test, and the quantities that come of them."""

from dataclasses import replace

from labkit.authoring import Formula, Quantity, Rig, Table, glossary as g
from labkit.quantities.quantity import label
from labkit.rigs.pump import pump_rig
from labkit.rigs.suction import suction_rig
from labkit.rigs.suction.onset import NPSH_AVAILABLE

VALVE = label(
    "valve_position",
    "Valve position",
    "position, run, series, serie, ensayo, posicion, "
    + suction_rig.valve_names("position", "setting", "opening", "posicion", "apertura"),
)
TARGET_FLOW = Quantity(
    "target_flow",
    "Flow held",
    "m3/h",
    "Q₀",
    "nominal flow, set flow, flow setpoint, held flow, constant flow, caudal nominal, caudal fijado, caudal objetivo, "
    "caudal consigna, caudal constante",
)
HEAD_LIMIT = g.HEAD.called("head_limit", "Head less the drop")


def _columns(rig: Rig) -> dict[Quantity, str]:
    """The inlet gauge is read whatever gives the head, since NPSH needs it."""
    columns = pump_rig.columns(rig)
    return columns if g.SUCTION_PRESSURE in columns else {g.SUCTION_PRESSURE: "bar"} | columns


BASELINE = Table(
    "baseline",
    "Baseline",
    "With the suction valve fully open, sweep the flow with the delivery valve.",
    _columns,
    accepted=pump_rig.INPUTS,
    formulas=(
        *pump_rig.FORMULAS,
        suction_rig.NPSH_FORMULA,
        Formula(HEAD_LIMIT, (g.HEAD, "head_drop"), lambda head, drop: head * (1 - drop)),
    ),
    derived=(g.FLOW, g.HEAD, HEAD_LIMIT, NPSH_AVAILABLE),
    essential=(g.FLOW, g.HEAD, NPSH_AVAILABLE),
    driver=g.FLOW,
    plausible=pump_rig.PLAUSIBLE,
    borrows_from="pump-curves",
)
FIXED_VALVE = replace(
    BASELINE,
    name="fixed_valve",
    title="Method 1: fixed valve",
    instructions="Leave the suction valve and open the delivery step by step, until the head has collapsed. Name each "
    "position on its first row.",
    entered=lambda rig: {VALVE: ""} | _columns(rig),
    formulas=BASELINE.formulas[:-1],
    derived=(g.FLOW, g.HEAD, NPSH_AVAILABLE),
    series=(VALVE,),
    identifying=(VALVE,),
    driver=g.DISCHARGE_PRESSURE,
    knee=True,
    borrows_from="",
)
CONSTANT_FLOW = replace(
    FIXED_VALVE,
    name="constant_flow",
    title="Method 2: constant flow",
    instructions="Close the suction valve step by step, recovering the flow each time, until the head falls sharply.",
    entered=lambda rig: {TARGET_FLOW: "m3/h"} | _columns(rig),
    series=(TARGET_FLOW,),
    identifying=(TARGET_FLOW,),
)
