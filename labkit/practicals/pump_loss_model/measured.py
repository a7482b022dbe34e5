"""A measured curve, and how far the prediction is from it.

The model obeys the similarity laws exactly, so each row is compared at its own speed by way of its homologous point.
"""

import math
from dataclasses import replace

import numpy as np

from labkit.analysis.formulas import RIG, SERIES, Formula
from labkit.analysis.frame import Frame, ReducedTest
from labkit.analysis.table import Table
from labkit.arrays import Array, Values
from labkit.fitting.uncertainty import Estimate
from labkit.physics import similarity
from labkit.practicals.pump_loss_model import model
from labkit.quantities.glossary import EFFICIENCY, FLOW, FLOW_CORRECTED, HEAD, HEAD_CORRECTED, POWER_CORRECTED, SPEED
from labkit.quantities.parameters import constant
from labkit.quantities.quantity import Quantity, label
from labkit.quantities.rig import Rig
from labkit.rigs import metering
from labkit.rigs.pump import pump_rig
from labkit.text import say

RUN = label("run", "Run")
PREDICTED_HEAD = HEAD.called("predicted_head", "Predicted head")
PREDICTED_EFFICIENCY = EFFICIENCY.called("predicted_efficiency", "Predicted efficiency")
MISFIT = HEAD.called("head_misfit", "Predicted less measured head", "ΔH")
HEAD_MISFIT = HEAD.called("head_misfit_rms", "Misfit of the head, root mean square")
MISFIT_SHARE = EFFICIENCY.called("head_misfit_share", "That misfit over the mean measured head")
MEAN_MISFIT = HEAD.called("head_misfit_mean", "Predicted less measured head, on average")
EFFICIENCY_MISFIT = EFFICIENCY.called("efficiency_misfit_rms", "Misfit of the efficiency in points, root mean square")
RESULTS = (HEAD_MISFIT, MISFIT_SHARE, MEAN_MISFIT, EFFICIENCY_MISFIT)

PARAMETERS = (
    constant(
        "measured_speed", "Speed of the measured curve", "", "rpm", (50, 50_000),
        "For rows that give no speed of their own.", group="metering",
    ),
    *(
        replace(parameter, group="metering")
        for parameter in pump_rig.PARAMETERS
        if parameter.name not in ("maker_speed", "pressure_meter")
    ),
)  # fmt: skip


def _columns(rig: Rig) -> dict[Quantity, str]:
    power = metering.power_columns(rig) if rig.stated("power_meter") else {EFFICIENCY: "%"}
    return metering.flow_columns(rig) | {HEAD: "m", SPEED: "rpm"} | power


def _predicted_head(flow: Array, speed: Array, rig: Rig) -> Values:
    """Zero past the end of the curve: leaving those rows out would flatter the model."""
    predicted = model.predict(flow, rig, formulas=model.HEAD_FORMULAS)
    head = np.where(np.isfinite(predicted[model.EULER_HEAD]), np.nan_to_num(predicted[HEAD]), np.nan)
    return similarity.head_at(head, rig["impeller_speed"], speed)


def _predicted_efficiency(flow: Array, head: Array, rig: Rig) -> Array:
    return np.where(head == 0, 0.0, model.predict(flow, rig)[EFFICIENCY])


TABLE = Table(
    "measured",
    "Measured curve",
    "Flow and head of a real pump with these dimensions, to lay over the prediction. It may be at any speed.",
    _columns,
    accepted=(*pump_rig.INPUTS, EFFICIENCY, RUN),
    formulas=(
        Formula(SPEED, (SERIES, "measured_speed"), np.full_like),
        *pump_rig.FORMULAS,
        *pump_rig.corrections("impeller_speed", FLOW_CORRECTED, HEAD_CORRECTED, POWER_CORRECTED),
        Formula(PREDICTED_HEAD, (FLOW_CORRECTED, SPEED, RIG), _predicted_head),
        Formula(MISFIT, (PREDICTED_HEAD, HEAD), np.subtract),
        Formula(PREDICTED_EFFICIENCY, (FLOW_CORRECTED, PREDICTED_HEAD, RIG), _predicted_efficiency),
    ),
    derived=(FLOW, HEAD, PREDICTED_HEAD, MISFIT, EFFICIENCY, PREDICTED_EFFICIENCY),
    essential=(FLOW, HEAD, HEAD_CORRECTED),
    driver=FLOW,
    plausible={q: bounds for q, bounds in pump_rig.PLAUSIBLE.items() if q is not pump_rig.INLET_VELOCITY},
    borrows_from="pump-curves",
)


def complete(test: ReducedTest) -> Rig:
    """A curve that gives no speed at all is taken at the model's, which a finding then says."""
    rig, frame = pump_rig.without_barometer(test), test[TABLE.name]
    if len(frame) and not frame.has(SPEED):
        return rig.following("measured_speed", rig["impeller_speed"], say("assumed to be the model's"))
    return rig


def speed_is_assumed(rig: Rig) -> bool:
    return rig.knows("measured_speed") and not rig.stated("measured_speed")


def misfits(frame: Frame) -> dict[Quantity, Estimate | float]:
    """They describe these rows and this model as they stand, and so are given no uncertainty."""
    found = {}
    if len(rows := frame.used(MISFIT)):
        found[HEAD_MISFIT] = _root_mean_square(rows[MISFIT])
        found[MISFIT_SHARE] = found[HEAD_MISFIT] / np.abs(rows[HEAD]).mean()
        found[MEAN_MISFIT] = rows[MISFIT].mean()
    if len(rows := frame.used(EFFICIENCY, PREDICTED_EFFICIENCY)):
        found[EFFICIENCY_MISFIT] = _root_mean_square(rows[PREDICTED_EFFICIENCY] - rows[EFFICIENCY])
    return {quantity: Estimate(float(value), math.nan) for quantity, value in found.items()}


def _root_mean_square(values: Array) -> np.float64:
    return np.float64(np.sqrt(np.mean(values**2)))
