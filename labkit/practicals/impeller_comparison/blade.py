"""The camber line of a blade whose angle is linear in the radius, and the blade's outline."""

import math
from dataclasses import dataclass

import numpy as np

from labkit.arrays import Array
from labkit.authoring import Frame, Quantity, Rig
from labkit.physics import impeller_design
from labkit.practicals.impeller_comparison.sizing import Sizes
from labkit.quantities.quantity import number

STEPS = 10
RADIUS, BLADE_ANGLE = Quantity("radius", "Radius", "mm"), Quantity("blade_angle", "Blade angle", "deg")
TURN, POLAR_ANGLE = Quantity("d_theta", "Turn to the next point", "deg"), Quantity("theta", "Polar angle", "deg")
STEP, LENGTH = Quantity("d_length", "Length to the next point", "mm"), Quantity("length", "Length so far", "mm")
_SUMMARY = (
    INLET_RADIUS := Quantity("inlet_radius", "Inlet radius", "mm"),
    OUTLET_RADIUS := Quantity("outlet_radius", "Outlet radius", "mm"),
    RADIAL_STEP := Quantity("radial_step", "Step in radius", "mm"),
    WRAP := Quantity("wrap_angle", "Wrap angle of a blade", "deg"),
    BLADE_LENGTH := Quantity("blade_length", "Length of a blade", "mm"),
    SOLIDITY := number("solidity", "Solidity"),
)
_FINER = 8


@dataclass(frozen=True)
class Camber:
    radii: Array
    angles: Array
    turned: Array
    lengths: Array


def _stepwise(rig: Rig) -> bool:
    return rig.choice("camber_steps") == "from_start_of_step"


def camber(rig: Rig, steps: int = STEPS, beyond: int = 0) -> Camber:
    """From nose to tip in equal steps of radius, and then so many steps ``beyond``."""
    inner, outer = rig["design_inlet_diameter"], rig["design_outlet_diameter"]
    if math.isclose(rig["drawn_diameter"], outer, rel_tol=0.002):
        outer = max(rig["drawn_diameter"], inner)
    shares = np.arange(steps + 1 + beyond) / steps
    radii = (inner + shares * (outer - inner)) / 2
    angles = rig["design_inlet_angle"] + shares * (rig["design_outlet_angle"] - rig["design_inlet_angle"])
    return Camber(radii, angles, *impeller_design.camber_line(radii, angles, stepwise=_stepwise(rig)))


def summary(rig: Rig) -> Sizes:
    """The camber line does not depend on the duty, so any blade that runs outwards has one."""
    if rig["design_inlet_diameter"] >= rig["design_outlet_diameter"]:
        return dict.fromkeys(_SUMMARY, math.nan)
    line, diameter = camber(rig), rig["design_outlet_diameter"]
    return {
        INLET_RADIUS: rig["design_inlet_diameter"] / 2,
        OUTLET_RADIUS: diameter / 2,
        RADIAL_STEP: float(line.radii[1] - line.radii[0]),
        WRAP: float(line.turned[-1]),
        BLADE_LENGTH: float(line.lengths[-1]),
        SOLIDITY: float(impeller_design.solidity(rig["blades"], line.lengths[-1], diameter)),
    }


def tables(rig: Rig, sizes: Sizes) -> tuple[Frame, Frame]:
    """A table that is summed from the start of each step has increments in its last row too, though unused."""
    count = STEPS + 1 if math.isfinite(sizes[WRAP]) else 0
    line = camber(rig, beyond=int(_stepwise(rig)))
    columns = {
        RADIUS: line.radii,
        BLADE_ANGLE: line.angles,
        TURN: np.diff(line.turned, append=np.nan),
        POLAR_ANGLE: line.turned,
        STEP: np.diff(line.lengths, append=np.nan),
        LENGTH: line.lengths,
    }
    points = Frame("camber", np.ones(count, dtype=bool), {q: values[:count] for q, values in columns.items()})
    return points, Frame.of("blade", _SUMMARY, [sizes] if count else [])


def outline(rig: Rig, outlet_open_share: float) -> tuple[Array, Array]:
    """Radii and polar angles round one blade. Its share of the pitch is linear from nose to tip, so none overlap."""
    radii = camber(rig, STEPS * _FINER).radii
    line = camber(rig, STEPS if _stepwise(rig) else STEPS * _FINER)
    turned = np.interp(radii, line.radii, line.turned)
    half = math.pi / rig["blades"] * np.linspace(1 - rig["inlet_open_share"], 1 - outlet_open_share, len(radii))
    return np.r_[radii, radii[::-1]], np.r_[turned - half, (turned + half)[::-1]]
