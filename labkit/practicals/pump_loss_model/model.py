"""From a flow to the velocities, the losses, the head and the efficiency. Nothing iterates: each step is a Formula."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from labkit.analysis.formulas import RIG, follow
from labkit.arrays import Array, Values
from labkit.authoring import Formula, Frame, Quantity, Rig, glossary as g
from labkit.physics import impellers, power, pump_losses, pumps
from labkit.practicals.pump_loss_model import geometry
from labkit.practicals.pump_loss_model.geometry import DIFFUSER_ANGLE, INLET_ANGLE, OUTLET_ANGLE


def velocity(name: str, title: str, symbol: str) -> Quantity:
    return Quantity(name, title, "m/s", symbol)


# A flow that is chosen has no instrument, and so no uncertainty.
FLOW = replace(g.FLOW, accuracy="")
EYE_VELOCITY = velocity("eye_velocity", "Velocity in the eye", "v₁")
INLET_RELATIVE = velocity("inlet_relative_velocity", "Relative velocity at the inlet", "w₁")
MERIDIONAL = velocity("outlet_meridional_velocity", "Meridional velocity at the outlet", "vₘ₂")
WHIRL = velocity("outlet_whirl", "Whirl at the outlet", "vᵤ₂")
OUTLET_VELOCITY = velocity("outlet_velocity", "Velocity at the outlet", "v₂")
OUTLET_RELATIVE = velocity("outlet_relative_velocity", "Relative velocity at the outlet", "w₂")
DIFFUSER_WHIRL = velocity("diffuser_whirl", "Whirl that reaches the diffuser", "v₃")
THROAT_VELOCITY = velocity("throat_velocity", "Velocity in the diffuser's throat", "vₜ")
EULER_HEAD = g.HEAD.called("euler_head", "Euler's head, after slip", "Hₜₕ")
INCIDENCE = g.HEAD.called("incidence_loss", "Incidence loss", "h")
FRICTION = g.HEAD.called("friction_loss", "Friction loss", "h")
DIFFUSION = g.HEAD.called("diffusion_loss", "Diffusion loss", "h")
VOLUTE = g.HEAD.called("volute_loss", "Volute loss", "h")
DIFFUSER = g.HEAD.called("diffuser_loss", "Diffuser loss", "h")
DISK_POWER = g.SHAFT_POWER.called("disk_friction_power", "Disc friction")
RECIRCULATION_POWER = g.SHAFT_POWER.called("recirculation_power", "Recirculation")
DISK_HEAD = g.HEAD.called("disk_friction_head", "Disc friction, as a head", "h")
RECIRCULATION_HEAD = g.HEAD.called("recirculation_head", "Recirculation, as a head", "h")
LEAKAGE = FLOW.called("leakage_flow", "Leakage", "q")
LOSSES = (INCIDENCE, FRICTION, DIFFUSION, VOLUTE, DIFFUSER)
# These cost shaft power, and no head.
LOSSES_OF_POWER = (DISK_HEAD, RECIRCULATION_HEAD, LEAKAGE)


def _from_flow(target: Quantity, function: Callable[..., Values], *constants: str) -> Formula:
    """A step from the flow itself. It gives nothing for a pump that cannot be built or a flow that runs backwards."""

    def guarded(flow: Array, rig: Rig) -> Array:
        values = function(flow, *(rig[name] for name in constants))
        return np.where((flow >= 0) & geometry.is_possible(rig), values, np.nan)

    return Formula(target, (FLOW, RIG), guarded)


def _throat_velocity(flow: Array, diameter: float, width: float, angle: float) -> Values:
    return impellers.meridional_velocity(flow, diameter, width) / math.sin(angle)


def _disk_power(flow: Array, *disk: float) -> Values:
    return pump_losses.disk_friction_power(*disk)


def _recirculation_power(flow: Array, design_flow: float, *eye: float) -> Values:
    return pump_losses.recirculation_power(flow / design_flow, *eye)


def _inlet_relative(eye: Array, rig: Rig) -> Values:
    return impellers.relative_velocity(geometry.blade_speeds(rig)[0], eye)


def _whirl(meridional: Array, rig: Rig) -> Values:
    return impellers.outlet_swirl(geometry.blade_speeds(rig)[1], meridional, rig[OUTLET_ANGLE], geometry.slip(rig))


def _outlet_relative(meridional: Array, whirl: Array, rig: Rig) -> Values:
    return impellers.relative_velocity(geometry.blade_speeds(rig)[1], meridional, whirl)


def _free_vortex(whirl: Array, diameter: float, further: float) -> Array:
    return whirl * diameter / further


def _euler_head(whirl: Array, rig: Rig) -> Values:
    return impellers.euler_head(geometry.blade_speeds(rig)[1], whirl, rig["gravity"])


def _incidence(eye: Array, rig: Rig) -> Values:
    return pump_losses.incidence_loss(geometry.blade_speeds(rig)[0], eye, rig[INLET_ANGLE], rig["gravity"])


def _friction(inlet: Array, outlet: Array, rig: Rig) -> Values:
    length = (rig["impeller_diameter"] - rig["eye_diameter"]) / (2 * math.sin(rig[OUTLET_ANGLE]))
    size, coefficient = geometry.passage_size(rig), rig["friction_coefficient"]
    return pump_losses.passage_friction_loss(inlet, outlet, length, size, coefficient, rig["gravity"])


def _head(euler: Array, *losses: Array) -> Array:
    head = euler - sum(losses)
    return np.where(head >= 0, head, np.nan)


def _as_head(lost: Array, flow: Array, density: float, gravity: float) -> Array:
    return lost / power.hydraulic_power(flow, 1.0, density, gravity)


def _leakage(head: Array, euler: Array, eye: Array, outlet: Array, rig: Rig) -> Values:
    """Empty where the pump gives no head, or where the head across the ring is negative."""
    gravity = rig["gravity"]
    static = np.where(np.isnan(head), np.nan, euler - (outlet**2 - eye**2) / (2 * gravity))
    return pumps.ring_leakage(
        pump_losses.ring_head(static, *geometry.blade_speeds(rig), gravity, rig["side_gap_divisor"]),
        diameter=rig["eye_diameter"],
        clearance=rig["seal_clearance"],
        discharge_coefficient=rig["contraction_coefficient"],
        gravity=gravity,
    )


def _shaft_power(flow: Array, leakage: Array, euler: Array, disk: Array, recirculation: Array, rig: Rig) -> Values:
    stirring = disk + recirculation
    if rig.choice("power_balance") == "as_heads":
        stirring = stirring / pumps.volumetric_efficiency(flow, leakage)
    return power.hydraulic_power(flow + leakage, euler, rig["density"], rig["gravity"]) + stirring


_EYE = ("eye_diameter", "shaft_diameter")
HEAD_FORMULAS = (
    _from_flow(EYE_VELOCITY, pump_losses.eye_velocity, *_EYE),
    Formula(INLET_RELATIVE, (EYE_VELOCITY, RIG), _inlet_relative),
    _from_flow(MERIDIONAL, impellers.meridional_velocity, "impeller_diameter", "outlet_width"),
    Formula(WHIRL, (MERIDIONAL, RIG), _whirl),
    Formula(OUTLET_RELATIVE, (MERIDIONAL, WHIRL, RIG), _outlet_relative),
    Formula(DIFFUSER_WHIRL, (WHIRL, "impeller_diameter", "diffuser_diameter"), _free_vortex),
    _from_flow(THROAT_VELOCITY, _throat_velocity, "diffuser_diameter", "diffuser_width", DIFFUSER_ANGLE),
    Formula(EULER_HEAD, (WHIRL, RIG), _euler_head),
    Formula(INCIDENCE, (EYE_VELOCITY, RIG), _incidence),
    Formula(FRICTION, (INLET_RELATIVE, OUTLET_RELATIVE, RIG), _friction),
    Formula(DIFFUSION, (INLET_RELATIVE, OUTLET_RELATIVE, "gravity"), pump_losses.diffusion_loss),
    Formula(VOLUTE, (DIFFUSER_WHIRL, THROAT_VELOCITY, "gravity"), pump_losses.volute_loss),
    Formula(DIFFUSER, (THROAT_VELOCITY, "diffuser_coefficient", "gravity"), pump_losses.diffuser_loss),
    Formula(g.HEAD, (EULER_HEAD, *LOSSES), _head),
)
FORMULAS = (
    *HEAD_FORMULAS,
    Formula(OUTLET_VELOCITY, (MERIDIONAL, WHIRL), impellers.absolute_velocity),
    _from_flow(DISK_POWER, _disk_power, "impeller_speed", "impeller_diameter", "disk_coefficient", "density"),
    _from_flow(
        RECIRCULATION_POWER,
        _recirculation_power,
        "design_flow",
        "impeller_speed",
        *_EYE,
        "recirculation_coefficient",
        "density",
    ),
    Formula(DISK_HEAD, (DISK_POWER, FLOW, "density", "gravity"), _as_head),
    Formula(RECIRCULATION_HEAD, (RECIRCULATION_POWER, FLOW, "density", "gravity"), _as_head),
    Formula(LEAKAGE, (g.HEAD, EULER_HEAD, EYE_VELOCITY, OUTLET_VELOCITY, RIG), _leakage),
    Formula(g.SHAFT_POWER, (FLOW, LEAKAGE, EULER_HEAD, DISK_POWER, RECIRCULATION_POWER, RIG), _shaft_power),
    Formula(g.HYDRAULIC_POWER, (FLOW, g.HEAD, "density", "gravity"), power.hydraulic_power),
    Formula(g.EFFICIENCY, (g.HYDRAULIC_POWER, g.SHAFT_POWER), np.divide),
)


def predict(flows: ArrayLike, rig: Rig, name: str = "", formulas: tuple[Formula, ...] = FORMULAS) -> Frame:
    column = np.atleast_1d(np.asarray(flows, dtype=float))
    frame = Frame(name, np.ones(len(column), dtype=bool), {FLOW: column})
    with np.errstate(all="ignore"):
        follow(formulas, frame, rig)
    return frame
