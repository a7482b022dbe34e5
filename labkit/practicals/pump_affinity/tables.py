"""The readings of the similarity test: their series, and their corrected and predicted columns."""

import numpy as np

from labkit.analysis.formulas import RIG
from labkit.analysis.table import Columns
from labkit.arrays import Array
from labkit.authoring import Formula, Quantity, Rig, Table, glossary as g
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
REFERENCE_SPEED = g.SPEED.called("reference_speed", "Reference speed")
PREDICTED_SPEED = g.SPEED.called("speed_predicted", "Speed of the prediction")
FLOW_PREDICTED = g.FLOW.called("flow_predicted", "Predicted flow")
HEAD_PREDICTED = g.HEAD.called("head_predicted", "Predicted head")
POWER_PREDICTED = g.SHAFT_POWER.called("shaft_power_predicted", "Predicted shaft power")
CORRECTED = (g.FLOW_CORRECTED, g.HEAD_CORRECTED, g.POWER_CORRECTED)
_PREDICTED = (FLOW_PREDICTED, HEAD_PREDICTED, POWER_PREDICTED)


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


class _AtSeveralSpeeds(Table):
    def logged(self, columns: Columns) -> list[Quantity]:
        """A speed that the rig file holds fixed is for the course's other practicals."""
        return [quantity for quantity in super().logged(columns) if quantity is not g.SPEED]


READINGS = _AtSeveralSpeeds(
    "readings",
    "Readings",
    "Sweep the flow at each speed. Write the nominal speed on the first row of a series; it carries down.",
    lambda rig: {SYNCHRONOUS_SPEED: "rpm"} | pump_rig.columns(rig) | metering.power_columns(rig),
    accepted=pump_rig.INPUTS,
    formulas=(
        *pump_rig.FORMULAS,
        Formula(SYNCHRONOUS_SPEED, (g.SPEED,), pump_rig.nominal_speeds),
        Formula(REFERENCE_SPEED, (SYNCHRONOUS_SPEED, g.SPEED, RIG), _reference_speeds),
        *pump_rig.corrections(REFERENCE_SPEED, *CORRECTED),
        Formula(PREDICTED_SPEED, (REFERENCE_SPEED,), _predicted_speeds),
        *pump_rig.corrections(PREDICTED_SPEED, *_PREDICTED),
    ),
    derived=(g.FLOW, g.HEAD, g.SHAFT_POWER, g.EFFICIENCY, *CORRECTED, *_PREDICTED),
    essential=(g.FLOW, g.HEAD, g.SHAFT_POWER, g.EFFICIENCY, g.HEAD_CORRECTED),
    series=(SYNCHRONOUS_SPEED,),
    driver=g.FLOW,
    plausible=pump_rig.PLAUSIBLE,
    borrows_from="pump-curves",
)
