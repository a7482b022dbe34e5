"""The readings of the test at set valve angles, and the quantities that come of them."""

from dataclasses import replace

from labkit.analysis.formulas import Formula
from labkit.analysis.table import Table
from labkit.physics import similarity
from labkit.practicals.cavitation_valve_angles import gauge
from labkit.quantities.glossary import FLOW, FLOW_CORRECTED, HEAD, SPEED, SUCTION_PRESSURE
from labkit.quantities.quantity import Quantity
from labkit.rigs.pump import pump_rig
from labkit.rigs.pump.pump_rig import NPSH_REQUIRED
from labkit.rigs.suction import suction_rig
from labkit.rigs.suction.design_point import DESIGN_NPSH, THOMA
from labkit.rigs.suction.limit_points import FLOW_MAKER, NPSH_CORRECTED, NPSH_MAKER
from labkit.rigs.suction.onset import NPSH_AVAILABLE

ANGLE = Quantity(
    "suction_valve_angle",
    "Valve angle",
    "deg",
    "θ",
    "angle, valve, suction valve, valve position, angulo, angulo valvula, valvula, posicion valvula",
    "theta, θ",
)
NPSH_BREAKDOWN = NPSH_AVAILABLE.called("npsh_breakdown", "NPSH at the deepest vacuum")
BREAKDOWN_CORRECTED = NPSH_AVAILABLE.called("npsh_breakdown_corrected", "NPSH at the deepest vacuum, reference speed")
COMPARED_NPSH = DESIGN_NPSH.called("compared_npsh_required", "NPSH required there, from the comparison values")
COMPARED_THOMA = THOMA.called("compared_thoma", "Thoma's coefficient, from the comparison values")

OPEN = Table(
    gauge.OPEN,
    "Valve open",
    "With the suction valve fully open, close the delivery valve in steps, from full flow to none.",
    gauge.columns,
    accepted=pump_rig.INPUTS,
    formulas=(*gauge.FORMULAS, suction_rig.NPSH_FORMULA),
    derived=(FLOW, HEAD, NPSH_AVAILABLE),
    essential=(FLOW, HEAD, NPSH_AVAILABLE),
    driver=FLOW,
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
    driver=SUCTION_PRESSURE,
    knee=True,
    borrows_from="",
)
COMPARISON = Table(
    "comparison",
    "Comparison",
    "Results of another test, to draw beside these: NPSH required with its flow and speed, or NPSH available with "
    "its flow. The example's are those that its source prints.",
    lambda rig: {FLOW: "m3/h", SPEED: "rpm", NPSH_REQUIRED: "m", NPSH_AVAILABLE: "m"},
    formulas=(
        Formula(FLOW_CORRECTED, (FLOW, SPEED, "reference_speed"), similarity.flow_at),
        Formula(NPSH_CORRECTED, (NPSH_REQUIRED, SPEED, "reference_speed"), similarity.head_at),
        Formula(FLOW_MAKER, (FLOW, SPEED, "maker_speed"), similarity.flow_at),
        Formula(NPSH_MAKER, (NPSH_REQUIRED, SPEED, "maker_speed"), similarity.head_at),
    ),
    derived=(FLOW_CORRECTED, NPSH_CORRECTED),
    reference=True,
    essential=(),
)
