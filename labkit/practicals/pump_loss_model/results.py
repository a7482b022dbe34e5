"""The headline results of a prediction, its table of notable points, and the listing of its last run."""

import math

import numpy as np

from labkit.arrays import Array
from labkit.authoring import Estimate, Frame, Quantity, Rig, glossary as g, say
from labkit.physics import impellers, pump_losses, similarity
from labkit.practicals.pump_loss_model import geometry, model, tables
from labkit.practicals.pump_loss_model.geometry import INLET_ANGLE
from labkit.practicals.pump_loss_model.model import EULER_HEAD, FLOW, LEAKAGE, LOSSES, velocity
from labkit.practicals.pump_loss_model.prediction import BEST, DESIGN, LAST, SHUT_OFF, Prediction
from labkit.quantities.quantity import label, number

BEST_EFFICIENCY = g.EFFICIENCY.called("best_efficiency", "Best efficiency")
AT_POINTS = {
    BEST_EFFICIENCY: (BEST, g.EFFICIENCY),
    g.BEST_FLOW: (BEST, FLOW),
    g.BEST_HEAD: (BEST, g.HEAD),
    g.BEST_POWER: (BEST, g.SHAFT_POWER),
    g.SHUT_OFF_HEAD: (SHUT_OFF, g.HEAD),
    g.HEAD.called("design_head", "Head at the design flow"): (DESIGN, g.HEAD),
    g.EFFICIENCY.called("design_efficiency", "Efficiency at the design flow"): (DESIGN, g.EFFICIENCY),
    g.SHAFT_POWER.called("design_shaft_power", "Shaft power at the design flow"): (DESIGN, g.SHAFT_POWER),
}
LEAKAGE_SHARE = g.EFFICIENCY.called("design_leakage", "Leakage, as a share of the design flow")
ZERO_HEAD_FLOW = FLOW.called("zero_head_flow", "Flow at which the head is gone")
MATCHED_FLOW = FLOW.called("zero_incidence_flow", "Flow without incidence")
VOLUTE_FLOW = FLOW.called("zero_volute_loss_flow", "Flow at which the volute loss ends")
MATCHED_ANGLE = Quantity("matched_inlet_angle_from_tangent", "Inlet angle for the design flow, from the tangent", "deg")
SLIP_FACTOR = number("slip_factor", "Slip factor", "σₛ")
RESULTS = (
    *AT_POINTS,
    LEAKAGE_SHARE,
    g.FLOW_SPECIFIC_SPEED,
    ZERO_HEAD_FLOW,
    MATCHED_FLOW,
    VOLUTE_FLOW,
    MATCHED_ANGLE,
    SLIP_FACTOR,
)
HEAD_MISFIT = g.HEAD.called("head_misfit_rms", "Misfit of the head, root mean square")
MISFIT_SHARE = g.EFFICIENCY.called("head_misfit_share", "That misfit over the mean measured head")
MEAN_MISFIT = g.HEAD.called("head_misfit_mean", "Predicted less measured head, on average")
EFFICIENCY_MISFIT = g.EFFICIENCY.called("efficiency_misfit_rms", "Misfit of the efficiency in points, root mean square")
MISFITS = (HEAD_MISFIT, MISFIT_SHARE, MEAN_MISFIT, EFFICIENCY_MISFIT)
_LARGEST_LOSS = label("largest_loss", "Largest loss")


def headline(predicted: Prediction, rig: Rig) -> dict[Quantity, Estimate | float]:
    points = predicted.points
    specific = similarity.flow_specific_speed(rig["impeller_speed"], points[FLOW][BEST], points[g.HEAD][BEST])
    matched = impellers.relative_angle(geometry.blade_speeds(rig)[0], points[model.EYE_VELOCITY][DESIGN])
    return {
        **{result: float(points[column][row]) for result, (row, column) in AT_POINTS.items()},
        LEAKAGE_SHARE: float(points[LEAKAGE][DESIGN]) / rig["design_flow"],
        g.FLOW_SPECIFIC_SPEED: float(specific),
        ZERO_HEAD_FLOW: predicted.zero_head_flow,
        MATCHED_FLOW: predicted.matched_flow,
        VOLUTE_FLOW: predicted.volute_flow,
        MATCHED_ANGLE: float(matched),
        SLIP_FACTOR: geometry.slip(rig),
    }


def misfits(frame: Frame) -> dict[Quantity, Estimate | float]:
    """They describe these rows and this model as they stand, and so are given no uncertainty."""
    found = {}
    if len(rows := frame.used(tables.MISFIT)):
        found[HEAD_MISFIT] = _root_mean_square(rows[tables.MISFIT])
        found[MISFIT_SHARE] = found[HEAD_MISFIT] / np.abs(rows[g.HEAD]).mean()
        found[MEAN_MISFIT] = rows[tables.MISFIT].mean()
    if len(rows := frame.used(g.EFFICIENCY, tables.PREDICTED_EFFICIENCY)):
        found[EFFICIENCY_MISFIT] = _root_mean_square(rows[tables.PREDICTED_EFFICIENCY] - rows[g.EFFICIENCY])
    return {quantity: Estimate(float(value), math.nan) for quantity, value in found.items()}


def _root_mean_square(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))


def notable_points(predicted: Prediction) -> Frame:
    points = predicted.points
    names = [say("Shut-off"), say("Design flow"), say("Best point"), say("Largest flow")]
    losses = np.array([points[loss] for loss in LOSSES]).T
    largest = [LOSSES[np.argmax(row)].label if np.isfinite(row).all() else "" for row in losses]
    columns = {q: points[q] for q in (FLOW, EULER_HEAD, *LOSSES, g.HEAD, g.SHAFT_POWER, g.EFFICIENCY)}
    texts = {g.POINT.name: names, _LARGEST_LOSS.name: largest}
    return Frame("points", points.included, columns, texts, labels=(g.POINT, _LARGEST_LOSS))


_STEPS = (
    Quantity("shaft_radius", "Radius of the shaft", "m"),
    Quantity("eye_radius", "Radius of the eye", "m"),
    Quantity("impeller_radius", "Radius of the impeller", "m"),
    Quantity("diffuser_radius", "Radius of the diffuser's inlet", "m"),
    Quantity("passage_size", "Half the passage's hydraulic diameter", "m"),
    g.ANGULAR_SPEED,
    SLIP_FACTOR,
    Quantity("density", "Density", "kg/m3", "ρ"),
    velocity("inlet_blade_speed", "Blade speed at the inlet", "u₁"),
    velocity("outlet_blade_speed", "Blade speed at the outlet", "u₂"),
    velocity("outlet_relative_whirl", "Relative whirl at the outlet", "wᵤ₂"),
    MATCHED_ANGLE.called("inlet_flow_angle_from_radius", "Angle of the relative flow at the inlet, from the radius"),
    velocity("jet_velocity", "Velocity of the separated jet", "wⱼ"),
    number("jet_contraction", "Relative velocity over the jet's", "λ"),
    number("jet_roots_mean", "Mean of the two roots for λ"),
    number("jet_roots_offset", "That mean less λ"),
)


def listing(predicted: Prediction, rig: Rig) -> Frame:
    """Every step of the last run, to set beside a calculation by hand."""
    last = {quantity: values[LAST] for quantity, values in predicted.points.columns.items()}
    inlet_speed, tip_speed = geometry.blade_speeds(rig)
    angle = impellers.relative_angle(inlet_speed, last[model.EYE_VELOCITY])
    jet = pump_losses.jet_velocity(inlet_speed, last[model.EYE_VELOCITY], rig[INLET_ANGLE])
    contraction = last[model.INLET_RELATIVE] / jet
    # Momentum along the blade gives a quadratic for λ, whose roots lie either side of this.
    mean = np.sin(angle) / np.sin(2 * angle - rig[INLET_ANGLE])
    steps = (
        *(rig[f"{part}_diameter"] / 2 for part in ("shaft", "eye", "impeller", "diffuser")),
        geometry.passage_size(rig),
        rig["impeller_speed"],
        geometry.slip(rig),
        rig["density"],
        inlet_speed,
        tip_speed,
        tip_speed - last[model.WHIRL],
        math.pi / 2 - angle,
        jet,
        contraction,
        mean,
        mean - contraction,
    )
    record: dict[Quantity, object] = {**last, **dict(zip(_STEPS, steps, strict=True))}
    return Frame.of("listing", tuple(record), [record])
