"""The flows that a student chooses, and a measured curve to set beside the prediction.

The model obeys the similarity laws exactly, so each row is compared at its own speed by way of its homologous point.
"""

from dataclasses import replace

import numpy as np

from labkit.analysis.formulas import RIG, SERIES
from labkit.arrays import Array, Values
from labkit.authoring import Formula, Quantity, ReducedTest, Rig, Table, constant, glossary as g, say
from labkit.physics import similarity
from labkit.practicals.pump_loss_model import model
from labkit.quantities.quantity import label
from labkit.rigs import metering
from labkit.rigs.pump import pump_rig

RUN = label("run", "Run")
PREDICTED_HEAD = g.HEAD.called("predicted_head", "Predicted head")
PREDICTED_EFFICIENCY = g.EFFICIENCY.called("predicted_efficiency", "Predicted efficiency")
MISFIT = g.HEAD.called("head_misfit", "Predicted less measured head", "ΔH")

PARAMETERS = (
    constant(
        "measured_speed", "Speed of the measured curve", "", "rpm", (50, 50_000),
        "For rows that give no speed of their own.", group="metering",
    ).as_no_dimension(),
    *(
        replace(parameter, group="metering")
        for parameter in pump_rig.PARAMETERS
        if parameter.name not in ("maker_speed", "pressure_meter")
    ),
)  # fmt: skip


def _columns(rig: Rig) -> dict[Quantity, str]:
    power = metering.power_columns(rig) if rig.stated("power_meter") else {g.EFFICIENCY: "%"}
    return metering.flow_columns(rig) | {g.HEAD: "m", g.SPEED: "rpm"} | power


def _predicted_head(flow: Array, speed: Array, rig: Rig) -> Values:
    """Zero past the end of the curve: leaving those rows out would flatter the model."""
    predicted = model.predict(flow, rig, formulas=model.HEAD_FORMULAS)
    head = np.where(np.isfinite(predicted[model.EULER_HEAD]), np.nan_to_num(predicted[g.HEAD]), np.nan)
    return similarity.head_at(head, rig["impeller_speed"], speed)


def _predicted_efficiency(flow: Array, head: Array, rig: Rig) -> Array:
    return np.where(head == 0, 0.0, model.predict(flow, rig)[g.EFFICIENCY])


FLOWS = Table(
    "readings",
    "Chosen flows",
    "The curves need only the dimensions, under Rig. Type a flow here to see every loss at that flow.",
    {model.FLOW: "m3/h"},
    accepted=(g.POINT, RUN),
    formulas=model.FORMULAS,
    derived=(g.HEAD, g.EFFICIENCY, model.EULER_HEAD, *model.LOSSES, *model.LOSSES_OF_POWER, g.SHAFT_POWER),
    essential=(model.FLOW,),
)
MEASURED = Table(
    "measured",
    "Measured curve",
    "Flow and head of a real pump with these dimensions, to lay over the prediction. It may be at any speed.",
    _columns,
    accepted=(*pump_rig.INPUTS, g.EFFICIENCY, RUN),
    formulas=(
        Formula(g.SPEED, (SERIES, "measured_speed"), np.full_like),
        *pump_rig.FORMULAS,
        *pump_rig.corrections("impeller_speed", g.FLOW_CORRECTED, g.HEAD_CORRECTED, g.POWER_CORRECTED),
        Formula(PREDICTED_HEAD, (g.FLOW_CORRECTED, g.SPEED, RIG), _predicted_head),
        Formula(MISFIT, (PREDICTED_HEAD, g.HEAD), np.subtract),
        Formula(PREDICTED_EFFICIENCY, (g.FLOW_CORRECTED, PREDICTED_HEAD, RIG), _predicted_efficiency),
    ),
    derived=(g.FLOW, g.HEAD, PREDICTED_HEAD, MISFIT, g.EFFICIENCY, PREDICTED_EFFICIENCY),
    essential=(g.FLOW, g.HEAD, g.HEAD_CORRECTED),
    driver=g.FLOW,
    plausible={q: bounds for q, bounds in pump_rig.PLAUSIBLE.items() if q is not pump_rig.INLET_VELOCITY},
    borrows_from="pump-curves",
)


def complete(test: ReducedTest) -> Rig:
    """A curve that gives no speed at all is taken at the model's, which a finding then says."""
    rig, frame = pump_rig.without_barometer(test), test[MEASURED.name]
    if len(frame) and not frame.has(g.SPEED):
        return rig.following("measured_speed", rig["impeller_speed"], say("assumed to be the model's"))
    return rig


def speed_is_assumed(rig: Rig) -> bool:
    return rig.knows("measured_speed") and not rig.stated("measured_speed")
