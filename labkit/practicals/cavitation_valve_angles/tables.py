"""The readings of the test at set valve angles."""

from dataclasses import replace

from labkit.authoring import Formula, Quantity, Table, glossary as g
from labkit.physics import similarity
from labkit.practicals.cavitation_valve_angles import gauge
from labkit.rigs.pump import pump_rig
from labkit.rigs.pump.pump_rig import NPSH_REQUIRED
from labkit.rigs.suction import suction_rig
from labkit.rigs.suction.limit_points import FLOW_MAKER, NPSH_CORRECTED, NPSH_MAKER
from labkit.rigs.suction.onset import NPSH_AVAILABLE

ANGLE = Quantity(
    "suction_valve_angle",
    "Valve angle",
    "deg",
    "θ",
    "angle, closing angle, opening angle, angulo, angulo cierre, angulo apertura, "
    + suction_rig.valve_names("angle", "position", "setting", "angulo", "posicion"),
    "theta, θ",
)

OPEN = Table(
    gauge.OPEN,
    "Valve open",
    "With the suction valve fully open, close the delivery valve in steps, from full flow to almost none.",
    gauge.columns,
    accepted=pump_rig.INPUTS,
    formulas=(*gauge.FORMULAS, suction_rig.NPSH_FORMULA),
    derived=(g.FLOW, g.HEAD, NPSH_AVAILABLE),
    driver=g.FLOW,
    plausible=pump_rig.PLAUSIBLE,
    borrows_from="pump-curves",
)
THROTTLED = replace(
    OPEN,
    name=gauge.THROTTLED,
    title="Valve throttled",
    instructions="Leave the suction valve at one angle and open the delivery step by step, until the head has "
    "collapsed. Give each angle on its first row.",
    entered=lambda rig: {ANGLE: "deg"} | gauge.columns(rig),
    series=(ANGLE,),
    identifying=(ANGLE,),
    driver=g.SUCTION_PRESSURE,
    knee=True,
    borrows_from="",
)
COMPARISON = Table(
    "comparison",
    "Comparison",
    "Results of another test, to draw beside these: NPSH required with its flow and speed, or NPSH available with "
    "its flow.",
    {g.FLOW: "m3/h", g.SPEED: "rpm", NPSH_REQUIRED: "m", NPSH_AVAILABLE: "m"},
    formulas=(
        Formula(g.FLOW_CORRECTED, (g.FLOW, g.SPEED, "reference_speed"), similarity.flow_at),
        Formula(NPSH_CORRECTED, (NPSH_REQUIRED, g.SPEED, "reference_speed"), similarity.head_at),
        Formula(FLOW_MAKER, (g.FLOW, g.SPEED, "maker_speed"), similarity.flow_at),
        Formula(NPSH_MAKER, (NPSH_REQUIRED, g.SPEED, "maker_speed"), similarity.head_at),
    ),
    derived=(g.FLOW_CORRECTED, NPSH_CORRECTED),
    reference=True,
    essential=(),
)
