"""From the duty to the impeller's main dimensions. What an impossible design does not have is NaN."""

import math
from typing import TypeAlias

from labkit.authoring import Frame, Quantity, Rig, glossary as g
from labkit.physics import impeller_design, impellers, pipes, power, similarity
from labkit.physics.constants import FOOT, INCH, RPM
from labkit.practicals.impeller_comparison import loop
from labkit.quantities.quantity import number

Sizes: TypeAlias = dict[Quantity, float]
GALLON_A_MINUTE = 231 * INCH**3 / 60

_DUTY = (
    DESIGN_HEAD := g.HEAD.called("design_head", "Design head"),
    DESIGN_FLOW := g.FLOW.called("design_flow", "Design flow"),
    DUTY_POWER := g.SHAFT_POWER.called("duty_power", "Hydraulic power"),
    RAISED_FLOW := g.FLOW.called("raised_flow", "Flow, if it took the gain instead"),
    SYSTEM_HEAD := g.HEAD.called("system_head", "Head that the open loop needs"),
)
_TYPE = (
    SPECIFIC_SPEED := number("flow_specific_speed", "Specific speed nq"),
    US_SPECIFIC_SPEED := number("us_specific_speed", "The same in rpm, gpm and ft"),
    SPEED_NUMBER := number("speed_number", "Specific speed without dimensions"),
    CORDIER_DIAMETER := Quantity("cordier_diameter", "Suggested D₂", "mm"),
    OWN_SPECIFIC_DIAMETER := number("own_specific_diameter", "Specific diameter as chosen"),
)
_SHAFT = (
    g.ANGULAR_SPEED,
    DESIGN_POWER := g.SHAFT_POWER.called("design_shaft_power", "Shaft power of the design"),
    g.TORQUE,
    LEAST_SHAFT := Quantity("least_shaft_diameter", "Least diameter", "mm"),
    STRESS := Quantity("shaft_stress", "Stress in the real shaft", "MPa", "τ"),
)
_EYE = (
    EYE_RADIUS := Quantity("eye_radius", "Radius", "mm"),
    EYE_DIAMETER := Quantity("eye_diameter", "Diameter", "mm"),
    EYE_VELOCITY := Quantity("eye_velocity", "Velocity", "m/s"),
    SUGGESTED_INLET := Quantity("suggested_inlet_diameter", "Suggested D₁", "mm"),
)
_INLET = (
    INLET_SPEED := Quantity("inlet_blade_speed", "Blade speed u₁", "m/s"),
    INLET_MERIDIONAL := Quantity("inlet_meridional", "Meridional velocity", "m/s"),
    INLET_RELATIVE := Quantity("inlet_relative", "Relative velocity w₁", "m/s"),
    FLOW_ANGLE := Quantity("inlet_flow_angle", "Angle of the flow", "deg"),
    SUGGESTED_ANGLE := Quantity("suggested_inlet_angle", "Suggested β₁", "deg"),
    INLET_AREA := Quantity("inlet_area", "Open area", "mm2"),
    INLET_WIDTH := Quantity("inlet_width", "Inlet width b₁", "mm"),
    NOSE := Quantity("nose_thickness", "Thickness of a blade's nose", "mm"),
)
_REACH = (
    TIP_SPEED := Quantity("tip_speed", "Blade speed at the tip, u₂", "m/s"),
    DIAMETER_RATIO := number("diameter_ratio", "D₁/D₂"),
    SUGGESTED_BLADES := number("suggested_blades", "Suggested Z"),
    SLIP := number("slip_factor", "Slip factor"),
    WHIRL := Quantity("needed_whirl", "Whirl that the duty needs", "m/s"),
    HIGHEST_HEAD := g.HEAD.called("highest_head", "Highest head that these blades can give"),
    LEAST_EFFICIENCY := g.EFFICIENCY.called("least_hydraulic_efficiency", "Least hydraulic efficiency for the duty"),
    OPEN_SHARE := number("outlet_open_share", "Share of the outlet left open"),
)
_OUTLET = (
    OUTLET_MERIDIONAL := Quantity("outlet_meridional", "Meridional velocity", "m/s"),
    OUTLET_RELATIVE := Quantity("outlet_relative", "Relative velocity w₂", "m/s"),
    DIFFUSION := number("diffusion_ratio", "Diffusion ratio w₂/w₁"),
    OUTLET_AREA := Quantity("outlet_area", "Open area", "mm2"),
    OUTLET_WIDTH := Quantity("outlet_width", "Outlet width b₂", "mm"),
)
_STEPS = {
    "duty": _DUTY,
    "type": _TYPE,
    "shaft": _SHAFT,
    "eye": _EYE,
    "inlet": _INLET,
    "reach": _REACH,
    "outlet": _OUTLET,
}


def size(rig: Rig) -> Sizes:
    sizes = _duty(rig)
    head, flow = sizes[DESIGN_HEAD], sizes[DESIGN_FLOW]
    sizes |= _shaft(rig, head, flow * rig["power_gallon"] / GALLON_A_MINUTE)
    flow *= rig["sizing_gallon"] / GALLON_A_MINUTE
    sizes |= _type(rig, head, flow) | _inlet(rig, flow) | _reach(rig, head)
    return sizes | (_outlet(rig, flow, sizes) if exists(rig, sizes) else dict.fromkeys(_OUTLET, math.nan))


def exists(rig: Rig, sizes: Sizes) -> bool:
    """Whether any impeller has these dimensions and gives this duty."""
    in_order = rig["shaft_diameter"] < rig["design_inlet_diameter"] < rig["design_outlet_diameter"]
    return in_order and sizes[OPEN_SHARE] > 0 and sizes[DESIGN_HEAD] < sizes[HIGHEST_HEAD]


def slip_factor(rig: Rig, blades: float) -> float:
    """Stodola's formula goes below zero for very few, steep blades; they then give no whirl at all."""
    formula = {"stodola": impellers.stodola_slip, "wiesner": impellers.wiesner_slip}.get(rig.choice("slip_model"))
    return max(float(formula(rig["design_outlet_angle"], blades)), 0.0) if formula else 1.0


def tables(sizes: Sizes) -> tuple[Frame, ...]:
    known = {name: any(math.isfinite(sizes[quantity]) for quantity in step) for name, step in _STEPS.items()}
    return tuple(Frame.of(name, step, [sizes] if known[name] else []) for name, step in _STEPS.items())


def _duty(rig: Rig) -> Sizes:
    factor, speed = 1 + rig["head_gain"], rig["design_speed"]
    head, flow = rig["duty_head"] * factor, rig["duty_flow"] / factor
    return {
        DESIGN_HEAD: head,
        DESIGN_FLOW: flow,
        DUTY_POWER: float(power.hydraulic_power(flow, head, rig["density"], rig["gravity"])),
        RAISED_FLOW: rig["duty_flow"] * factor,
        SYSTEM_HEAD: rig["static_head"] + loop.loss(rig, flow),
        SPECIFIC_SPEED: float(similarity.flow_specific_speed(speed, flow, head)),
        US_SPECIFIC_SPEED: speed / RPM * math.sqrt(flow / GALLON_A_MINUTE) / (head / FOOT) ** 0.75,
    }


def _shaft(rig: Rig, head: float, flow: float) -> Sizes:
    drawn = float(power.hydraulic_power(flow, head, rig["density"], rig["sizing_gravity"])) / rig["design_efficiency"]
    torque = drawn / rig["design_speed"]
    return {
        g.ANGULAR_SPEED: rig["design_speed"],
        DESIGN_POWER: drawn,
        g.TORQUE: torque,
        LEAST_SHAFT: float(impeller_design.shaft_diameter(torque, rig["shaft_strength"])),
        STRESS: float(impeller_design.shear_stress(torque, rig["shaft_diameter"])),
    }


def _type(rig: Rig, head: float, flow: float) -> Sizes:
    unit = float(impeller_design.diameter_for(1.0, flow, head, rig["sizing_gravity"]))
    return {
        SPEED_NUMBER: float(impeller_design.speed_number(rig["design_speed"], flow, head, rig["sizing_gravity"])),
        CORDIER_DIAMETER: rig["specific_diameter"] * unit,
        OWN_SPECIFIC_DIAMETER: rig["design_outlet_diameter"] / unit,
    }


def _inlet(rig: Rig, flow: float) -> Sizes:
    diameter, share = rig["design_inlet_diameter"], rig["inlet_open_share"]
    eye = float(impeller_design.eye_diameter(flow, rig["design_speed"], rig["eye_flow_coefficient"]))
    through_eye = float(pipes.velocity(flow, eye))
    speed = float(impellers.blade_speed(rig["design_speed"], diameter))
    meridional = rig["inlet_acceleration"] * through_eye
    flow_angle = float(impellers.relative_angle(speed, meridional))
    return {
        EYE_RADIUS: eye / 2,
        EYE_DIAMETER: eye,
        EYE_VELOCITY: through_eye,
        SUGGESTED_INLET: rig["inlet_eye_ratio"] * eye,
        INLET_SPEED: speed,
        INLET_MERIDIONAL: meridional,
        INLET_RELATIVE: float(impellers.relative_velocity(speed, meridional)),
        FLOW_ANGLE: flow_angle,
        SUGGESTED_ANGLE: flow_angle + rig["incidence"],
        INLET_AREA: flow / meridional,
        INLET_WIDTH: flow / meridional / (share * math.pi * diameter),
        NOSE: (1 - share) * math.pi * diameter * math.sin(rig["design_inlet_angle"]) / rig["blades"],
    }


def _reach(rig: Rig, head: float) -> Sizes:
    diameter, blade_angle, gravity = rig["design_outlet_diameter"], rig["design_outlet_angle"], rig["sizing_gravity"]
    speed, slip = float(impellers.blade_speed(rig["design_speed"], diameter)), slip_factor(rig, rig["blades"])
    ratio, efficiency = rig["design_inlet_diameter"] / diameter, rig["hydraulic_efficiency"]
    highest = float(impeller_design.highest_head(speed, slip, efficiency, gravity))
    advised = impeller_design.blade_count(ratio, rig["design_inlet_angle"], blade_angle) if ratio < 1 else math.nan
    return {
        TIP_SPEED: speed,
        DIAMETER_RATIO: ratio,
        SUGGESTED_BLADES: float(advised),
        SLIP: slip,
        WHIRL: gravity * head / (efficiency * speed),
        HIGHEST_HEAD: highest,
        LEAST_EFFICIENCY: efficiency * head / highest if highest else math.nan,
        OPEN_SHARE: float(impeller_design.open_share(rig["blades"], rig["blade_thickness"], diameter, blade_angle)),
    }


def _outlet(rig: Rig, flow: float, sizes: Sizes) -> Sizes:
    speed, whirl, slip = sizes[TIP_SPEED], sizes[WHIRL], sizes[SLIP]
    meridional = float(impeller_design.outlet_meridional(speed, whirl, rig["design_outlet_angle"], slip))
    # With vᵤ = σu − vₘ/tan β, the same whirl is reached at σ times that velocity.
    meridional *= slip if rig.choice("slip_multiplies") == "blade_speed" else 1.0
    relative = float(impellers.relative_velocity(speed, meridional, whirl))
    area = flow / meridional if meridional > 0 else math.inf
    return {
        OUTLET_MERIDIONAL: meridional,
        OUTLET_RELATIVE: relative,
        DIFFUSION: relative / sizes[INLET_RELATIVE],
        OUTLET_AREA: area,
        OUTLET_WIDTH: area / (sizes[OPEN_SHARE] * math.pi * rig["design_outlet_diameter"]),
    }
