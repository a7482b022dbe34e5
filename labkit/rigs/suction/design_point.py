"""NPSH required, Thoma's coefficient and specific speed at a pump's best efficiency."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from labkit.analysis.findings import Finding
from labkit.analysis.frame import Frame, as_estimate
from labkit.arrays import Array
from labkit.fitting.curves import fit_up_to, interpolate, interpolation_weights
from labkit.fitting.uncertainty import Estimate
from labkit.physics import cavitation, power, similarity
from labkit.quantities.glossary import EFFICIENCY, FLOW, HEAD, SHAFT_POWER, SPEED
from labkit.quantities.parameters import Parameter, constant, option
from labkit.quantities.quantity import Quantity, number
from labkit.quantities.rig import Rig
from labkit.rigs.pump.pump_rig import NPSH_REQUIRED
from labkit.rigs.suction.onset import NPSH_AVAILABLE
from labkit.text import say

DESIGN_FLOW = FLOW.called("design_flow", "Design flow")
DESIGN_HEAD = HEAD.called("design_head", "Design head")
DESIGN_SPEED = SPEED.called("design_speed", "Design speed")
DESIGN_POWER = SHAFT_POWER.called("design_shaft_power", "Design shaft power")
DESIGN_POWER_CV = Quantity(
    "design_shaft_power_cv", "Design shaft power in metric horsepower", "CV", "P", dimension="horsepower"
)
DESIGN_NPSH = NPSH_REQUIRED.called("npsh_required", "NPSH required at the design point")
DESIGN_AVAILABLE = NPSH_AVAILABLE.called("npsh_available", "NPSH available there, valve open")
THOMA = number("thoma", "Thoma's coefficient, critical", "σ")
PLANT_THOMA = number("plant_thoma", "Thoma's coefficient of the installation")
SPECIFIC_SPEED = number("specific_speed", "Specific speed (rpm, CV, m), with shaft power", "nₛ")
HYDRAULIC_SPECIFIC_SPEED = number("specific_speed_hydraulic", "Specific speed (rpm, CV, m), with hydraulic power")
RESULTS = (
    DESIGN_NPSH,
    DESIGN_AVAILABLE,
    THOMA,
    PLANT_THOMA,
    SPECIFIC_SPEED,
    HYDRAULIC_SPECIFIC_SPEED,
    DESIGN_FLOW,
    DESIGN_HEAD,
    DESIGN_SPEED,
    DESIGN_POWER,
    DESIGN_POWER_CV,
)
PARAMETERS = (
    constant(
        "thoma_line",
        "Factor of the dividing line",
        "0.000215",
        "-",
        (1e-5, 1e-2),
        "σ = factor × nₛ^(4/3); Stepanoff's line by default.",
        group="analysis",
    ),
    option(
        "design_npsh_at",
        "Design NPSH is interpolated at",
        "design_speed measured_speeds",
        "The 2012 guide leaves the limit points at their own speeds.",
        group="method",
    ),
)


def duty_parameters(flow: str) -> tuple[Parameter, ...]:
    """The design flow, by default this one, and the shaft power there."""
    help = "Taken from the baseline if that gives the shaft power."
    return (
        constant("design_flow", "Flow at best efficiency", flow, "m3/h", (1e-3, 1e6), help),
        constant(
            "design_shaft_power", "Shaft power at best efficiency", "3479.3 W", "W", (0.1, 1e8), help, accuracy="1 %"
        ),
    )


def solve(baseline: Frame, limits: Frame, rig: Rig) -> dict[Quantity, Estimate | float]:
    """Everything at the best-efficiency flow, which comes from the rig or from a baseline with torque.

    The head and the speed are read off the baseline, unless the rig gives them.
    """
    efficiency = fit_up_to(baseline[FLOW], baseline[EFFICIENCY], 4)
    flow = efficiency.peak().x if efficiency and not rig.stated("design_flow") else Estimate(rig["design_flow"])
    flows = baseline.used(FLOW, HEAD)[FLOW]
    if len(flows) < 2 or not flows.min() <= flow.value <= flows.max():
        return {}
    has_power = efficiency is not None and not rig.stated("design_shaft_power")
    point = _at_flow(flow.value, baseline, limits, rig, has_power)
    # A design flow that comes from a flat efficiency peak is itself uncertain.
    moved = _at_flow(flow.value + flow.scatter, baseline, limits, rig, has_power) if flow.scatter > 0 else point
    results: dict[Quantity, Estimate | float] = {DESIGN_FLOW: flow}
    for quantity, own in point.items():
        scatter = math.hypot(own.scatter, moved.get(quantity, own).value - own.value)
        results[quantity] = Estimate(own.value, scatter, flow.freedom)
    return results


def _at_flow(flow: float, baseline: Frame, limits: Frame, rig: Rig, has_power: bool) -> dict[Quantity, Estimate]:
    def measured(quantity: Quantity) -> Estimate:
        rows = baseline.used(FLOW, quantity)
        return _interpolated(flow, rows[FLOW], rows[quantity], rows.scatter(quantity))

    head = Estimate(rig["design_head"]) if rig.knows("design_head") else measured(HEAD)
    speed = Estimate(rig["design_speed"]) if rig.knows("design_speed") else measured(SPEED)
    shaft = measured(SHAFT_POWER) if has_power else Estimate(rig["design_shaft_power"])
    ratio = speed.value / limits[SPEED] if rig.choice("design_npsh_at") == "design_speed" else 1.0
    flows, npsh = limits[FLOW] * ratio, limits[NPSH_REQUIRED] * ratio**2
    horsepower = rig["metric_horsepower"]
    point = {
        DESIGN_HEAD: head,
        DESIGN_SPEED: speed,
        DESIGN_POWER: shaft,
        DESIGN_NPSH: _interpolated(flow, flows, npsh, limits.scatter(NPSH_REQUIRED)),
        DESIGN_AVAILABLE: measured(NPSH_AVAILABLE),
        DESIGN_POWER_CV: Estimate(shaft.value / horsepower, shaft.scatter / horsepower),
    }
    if head.value <= 0 or shaft.value <= 0 or flow <= 0:
        return point
    for result, own in ((THOMA, point[DESIGN_NPSH]), (PLANT_THOMA, point[DESIGN_AVAILABLE])):
        point[result] = Estimate(float(cavitation.thoma(own.value, head.value)), own.scatter / head.value)
    hydraulic = float(power.hydraulic_power(flow, head.value, rig["density"], rig["gravity"]))
    for result, watts in ((SPECIFIC_SPEED, shaft.value), (HYDRAULIC_SPECIFIC_SPEED, hydraulic)):
        value = float(similarity.specific_speed(speed.value, watts, head.value, power_unit=horsepower))
        point[result] = Estimate(value, 1.25 * value * head.scatter / head.value)
    return point


def _interpolated(at: float, x: Array, y: Array, scatter: Array) -> Estimate:
    return Estimate(interpolate(at, x, y), float(np.linalg.norm(interpolation_weights(at, x) * scatter)))


def findings(
    baseline: Frame, limits: Frame, results: Mapping[Quantity, Estimate | float], rig: Rig
) -> Iterator[Finding]:
    if not len(limits):
        return
    flow = as_estimate(results.get(DESIGN_FLOW)).value
    flows = baseline.used(FLOW, HEAD)[FLOW]
    if math.isnan(flow) and len(flows) > 1:
        message = say(
            "There is no design point, because {setting} is {flow} and the baseline runs from {low} to {high}. "
            "Give this pump's own flow at best efficiency, or extend the baseline to it.",
            setting=rig.named("design_flow"),
            flow=FLOW.format(rig["design_flow"]),
            low=FLOW.format(flows.min(), 3),
            high=FLOW.format(flows.max(), 3),
        )
        yield Finding(baseline.name, None, DESIGN_FLOW.name, message, "assumed")
    elif math.isnan(flow):
        message = say("The design point needs a baseline, taken with the suction valve open.")
        yield Finding(baseline.name, None, HEAD.name, message, "missing")
    if flow < limits[FLOW].min() or flow > limits[FLOW].max():
        message = say(
            "The design flow, {flow}, lies outside the limit points, so its NPSH required and Thoma's "
            "coefficient are extrapolated.",
            flow=FLOW.format(flow),
        )
        yield Finding(limits.name, None, NPSH_REQUIRED.name, message, "extrapolated")
