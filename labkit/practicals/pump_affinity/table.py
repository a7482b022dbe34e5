"""The readings of the similarity test: their series, and their corrected and predicted columns."""

import numpy as np

from labkit.analysis.formulas import RIG, Formula
from labkit.analysis.table import Table
from labkit.arrays import Array
from labkit.physics.constants import M3_PER_H
from labkit.quantities.glossary import (
    BEST_EFFICIENCY,
    BEST_FLOW,
    BEST_HEAD,
    EFFICIENCY,
    FLOW,
    FLOW_CORRECTED,
    HEAD,
    HEAD_CORRECTED,
    POWER_CORRECTED,
    SHAFT_POWER,
    SPEED,
)
from labkit.quantities.quantity import Quantity, label
from labkit.quantities.rig import Rig
from labkit.rigs import metering
from labkit.rigs.pump import pump_rig

SYNCHRONOUS_SPEED = Quantity(
    "synchronous_speed",
    "Nominal speed",
    "rpm",
    "n₀",
    "sync speed, set speed, speed setting, velocidad sincronismo, velocidad sincrona, velocidad nominal, n "
    "nominal, ns, n0",
)
REFERENCE_SPEED = SPEED.called("reference_speed", "Reference speed")
PREDICTED_SPEED = SPEED.called("speed_predicted", "Speed of the prediction")
FLOW_PREDICTED = FLOW.called("flow_predicted", "Predicted flow")
HEAD_PREDICTED = HEAD.called("head_predicted", "Predicted head")
POWER_PREDICTED = SHAFT_POWER.called("shaft_power_predicted", "Predicted shaft power")
SIDE = label("side", "Side of the peak")
K = Quantity("k", "Own k = H/Q²", "m/(m3/h)2", "k", factor=1 / M3_PER_H**2, dimension="parabola")
K_SHARED = K.called("k_fitted", "k of the parabola")
SLOW = {
    BEST_EFFICIENCY: EFFICIENCY.called("slow_best_efficiency", "Best efficiency at the slowest speed"),
    BEST_FLOW: FLOW.called("slow_best_flow", "Best-point flow at the slowest speed"),
    BEST_HEAD: HEAD.called("slow_best_head", "Best-point head at the slowest speed"),
}
BEST_MEASURED_FLOW = FLOW.called("best_measured_flow", "Corrected flow in that row")
K_RATIO = Quantity("best_k_ratio", "k of the fast best point over k of the slow one", "-")
HEAD_ERROR = EFFICIENCY.called("head_prediction_error", "Mean error of the predicted head")
POWER_ERROR = EFFICIENCY.called("power_prediction_error", "Mean error of the predicted power")
EQUAL_FLOW = FLOW.called("equal_efficiency_flow", "Flow at which both speeds are equally efficient")


def _reference_speeds(nominal: Array, speed: Array, rig: Rig) -> Array:
    """Each series is corrected to the listed speed that it runs near, or else to its own median."""
    reference = np.full(len(speed), np.nan)
    for value in set(nominal[np.isfinite(nominal) & np.isfinite(speed)].tolist()):
        own = pump_rig.round_speed(speed[(nominal == value) & np.isfinite(speed)])
        listed = min(rig.several("reference_speeds"), key=lambda option: abs(option - own))
        reach = pump_rig.SLIP if rig.stated("reference_speeds") else 0.015
        reference[nominal == value] = listed if abs(listed - own) < reach * own else own
    return reference


def _predicted_speeds(reference: Array) -> Array:
    """The fastest series predicts the slowest."""
    slowest, fastest = np.fmin.reduce(reference), np.fmax.reduce(reference)
    return np.where((reference == fastest) & (slowest < fastest), slowest, np.nan)


READINGS = Table(
    "readings",
    "Readings",
    "Sweep the flow at each speed. Write the nominal speed on the first row of a series; it carries down.",
    lambda rig: {SYNCHRONOUS_SPEED: "rpm"} | pump_rig.columns(rig) | metering.power_columns(rig),
    accepted=pump_rig.INPUTS,
    formulas=(
        *pump_rig.FORMULAS,
        Formula(SYNCHRONOUS_SPEED, (SPEED,), pump_rig.nominal_speeds),
        Formula(REFERENCE_SPEED, (SYNCHRONOUS_SPEED, SPEED, RIG), _reference_speeds),
        *pump_rig.corrections(REFERENCE_SPEED, FLOW_CORRECTED, HEAD_CORRECTED, POWER_CORRECTED),
        Formula(PREDICTED_SPEED, (REFERENCE_SPEED,), _predicted_speeds),
        *pump_rig.corrections(PREDICTED_SPEED, FLOW_PREDICTED, HEAD_PREDICTED, POWER_PREDICTED),
    ),
    derived=(
        FLOW,
        HEAD,
        SHAFT_POWER,
        EFFICIENCY,
        FLOW_CORRECTED,
        HEAD_CORRECTED,
        POWER_CORRECTED,
        FLOW_PREDICTED,
        HEAD_PREDICTED,
        POWER_PREDICTED,
    ),
    essential=(FLOW, HEAD, SHAFT_POWER, EFFICIENCY, HEAD_CORRECTED),
    series=(SYNCHRONOUS_SPEED,),
    driver=FLOW,
    plausible=pump_rig.PLAUSIBLE,
    borrows_from="pump-curves",
)
