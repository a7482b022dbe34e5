"""The design's charts. An impeller that cannot exist gets no outlet triangle and no drawing."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from labkit.authoring import Plot, Quantity, Rig, glossary as g, say
from labkit.charts.model import INK, MUTED
from labkit.charts.palette import ordered_styles, series_style
from labkit.physics import impeller_design
from labkit.physics.constants import M3_PER_H
from labkit.practicals.impeller_comparison import blade, feasibility, loop, sizing
from labkit.practicals.impeller_comparison.sizing import Sizes
from labkit.quantities.quantity import number
from labkit.rigs.pump.triangles import draw_triangle, triangle_plot
from labkit.text import N_

_HYDRAULIC = g.EFFICIENCY.called("hydraulic_efficiency", "Hydraulic efficiency")
_SPECIFIC_DIAMETER, _DIGITS = number("diameter", "Specific diameter"), number("digits", "Correct digits of f")
_X, _Y, _LOSS = Quantity("x", "x", "mm"), Quantity("y", "y", "mm"), g.HEAD.called("loss", "Loss")
_CIRCLE = np.linspace(0, 2 * math.pi, 121)
_GOOD, _BAD = 2, 1
# On the radial branch of Cordier's line, the product of specific speed and specific diameter hardly changes.
_CORDIER_PRODUCT, _RADIAL_BRANCH = 3.0, (0.1, 1.0)


def plots(rig: Rig, sizes: Sizes) -> Iterator[Plot]:
    """They stand under the guide's sliders and in reports, and leave the form to the measurements."""
    exists, verdict = sizing.exists(rig, sizes), feasibility.verdict(feasibility.checks(rig, sizes))
    for plot in (
        _reach(rig, sizes, verdict),
        _impeller(rig, sizes, exists, verdict),
        _inlet(rig, sizes),
        _outlet(rig, sizes, exists),
        _blade_angle(rig, exists),
        _cordier(rig, sizes),
        _efficiency(rig, sizes),
        _newton(rig),
        _losses(rig),
    ):
        plot.live = False
        plot.stamp(say("Calculated"))
        yield plot


def _reach(rig: Rig, sizes: Sizes, verdict: str) -> Plot:
    plot = Plot("reach", say("Is the duty within reach?"), _HYDRAULIC, g.HEAD, from_zero="y")
    assumed, head = rig["hydraulic_efficiency"], sizes[sizing.DESIGN_HEAD]
    along = np.array([min(0.4, assumed), 1.0])
    ideal = np.asarray(impeller_design.highest_head(sizes[sizing.TIP_SPEED], 1.0, along, rig["sizing_gravity"]))
    plot.area(along, 0.0, sizes[sizing.SLIP] * ideal, say("Within reach"), colour=_GOOD, thin=True)
    plot.line(along, sizes[sizing.SLIP] * ideal, colour=_GOOD)
    plot.line(along, ideal, say("Without slip"), colour=MUTED, dash="dashed")
    plot.line(along, [head, head], colour=MUTED, dash="dotted", thin=True)
    within = head < sizes[sizing.HIGHEST_HEAD]
    plot.points(assumed, head, say("The duty"), colour=INK if within else _BAD, marker="diamond", large=True)
    plot.note(verdict)
    return plot


def _impeller(rig: Rig, sizes: Sizes, exists: bool, verdict: str) -> Plot:
    plot = Plot("impeller", say("The impeller, seen from its eye"), _X, _Y, equal=True)

    def circle(diameter: float, name: str = "", **style: object) -> None:
        plot.line(diameter / 2 * np.cos(_CIRCLE), diameter / 2 * np.sin(_CIRCLE), name, thin=True, **style)

    circle(rig["casing_diameter"], say("Largest that fits"), colour=_BAD, dash="dashed")
    circle(rig["shaft_diameter"], colour=MUTED)
    if not exists:
        plot.text(0, rig["casing_diameter"] / 4, say("No such impeller"), _BAD)
        plot.note(say("Nothing is drawn, because no impeller meets these choices."))
        return plot
    radii, turned = blade.outline(rig, sizes[sizing.OPEN_SHARE])
    for start in np.linspace(0, 2 * math.pi, int(rig["blades"]), endpoint=False):
        plot.shape(radii * np.cos(start + turned), radii * np.sin(start + turned), colour=0)
    circle(rig["design_outlet_diameter"], colour=INK)
    circle(rig["design_inlet_diameter"], colour=MUTED, dash="dotted")
    line = blade.camber(rig)
    plot.points(
        line.radii * np.cos(line.turned), line.radii * np.sin(line.turned), say("Camber line"), colour=INK, hollow=True
    )
    rim = max(rig["design_outlet_diameter"], rig["casing_diameter"]) / 2
    plot.arrow(1.12 * rim, 0.25 * rim, 1.12 * rim, -0.25 * rim, "u₂", colour=MUTED)
    inlet, outlet = (width.format(sizes[width], 3) for width in (sizing.INLET_WIDTH, sizing.OUTLET_WIDTH))
    template = N_("It turns clockwise, and is {inlet} wide at the inlet and {outlet} at the outlet.")
    plot.note(f"{verdict} {say(template, inlet=inlet, outlet=outlet)}")
    return plot


def _blade_direction(plot: Plot, speed: float, angle: float, length: float) -> None:
    x, y = speed - length * math.cos(angle), length * math.sin(angle)
    plot.line([speed, x], [0, y], say("Direction of the blade"), colour=MUTED, dash="dashed", thin=True)


def _inlet(rig: Rig, sizes: Sizes) -> Plot:
    plot, speed = triangle_plot("inlet_triangle", say("Inlet triangle")), sizes[sizing.INLET_SPEED]
    _blade_direction(plot, speed, rig["design_inlet_angle"], sizes[sizing.INLET_RELATIVE])
    draw_triangle(plot, speed, sizes[sizing.INLET_MERIDIONAL], 0.0, "₁")
    flow, own = (sizing.FLOW_ANGLE.format(angle, 3) for angle in (sizes[sizing.FLOW_ANGLE], rig["design_inlet_angle"]))
    plot.note(
        say("The water arrives without whirl, at {flow} to the tangent. The blade is at {own}.", flow=flow, own=own)
    )
    return plot


def _outlet(rig: Rig, sizes: Sizes, exists: bool) -> Plot:
    plot = triangle_plot("outlet_triangle", say("Outlet triangle"))
    speed, whirl, most = sizes[sizing.TIP_SPEED], sizes[sizing.WHIRL], sizes[sizing.SLIP] * sizes[sizing.TIP_SPEED]
    speeds = {"needed": sizing.WHIRL.format(whirl, 3), "most": sizing.WHIRL.format(most, 3)}
    if exists:
        _blade_direction(plot, speed, rig["design_outlet_angle"], sizes[sizing.OUTLET_RELATIVE])
        draw_triangle(plot, speed, sizes[sizing.OUTLET_MERIDIONAL], whirl)
        plot.note(say("The duty needs a whirl of {needed}, and after slip the blades can give up to {most}.", **speeds))
        return plot
    plot.arrow(0, 0, speed, 0, "u₂", side=-1, colour=1)
    plot.points(most, 0.0, say("Most whirl after slip"), colour=_GOOD, marker="square", large=True)
    plot.points(whirl, 0.0, say("Whirl needed"), colour=_BAD, marker="cross", large=True)
    plot.note(
        say("No triangle closes: the duty needs a whirl of {needed}, and the blades give at most {most}.", **speeds)
        if whirl >= most
        else say("No triangle is drawn, because no impeller meets these choices.")
    )
    return plot


def _blade_angle(rig: Rig, exists: bool) -> Plot:
    plot = Plot("blade_angle", say("Blade angle against radius"), blade.RADIUS, blade.BLADE_ANGLE, from_zero="xy")
    if rig["design_inlet_diameter"] < rig["design_outlet_diameter"]:
        line = blade.camber(rig)
        plot.line(line.radii, line.angles, dash="solid" if exists else "dashed")
        plot.points(line.radii, line.angles, hollow=not exists)
    if not exists:
        plot.note(say("These are the chosen angles only. No impeller meets the duty with them."))
    return plot


def _cordier(rig: Rig, sizes: Sizes) -> Plot:
    plot = Plot("cordier", say("Cordier's diagram"), sizing.SPEED_NUMBER, _SPECIFIC_DIAMETER, log=True)
    own = sizes[sizing.SPEED_NUMBER]
    along = own * np.array([0.7, 1.4])
    if np.ptp(radial := along.clip(*_RADIAL_BRANCH)):
        plot.line(radial, _CORDIER_PRODUCT / radial, say("Cordier's line, roughly"), colour=0)
    if share := rig["hydraulic_efficiency"] * sizes[sizing.SLIP]:
        plot.line(
            along, 2 / math.sqrt(share) / along, say("Smallest that reaches the duty"), colour=_BAD, dash="dashed"
        )
    plot.points(own, rig["specific_diameter"], say("Read from a chart"), colour=0, hollow=True)
    plot.points(own, sizes[sizing.OWN_SPECIFIC_DIAMETER], say("As chosen"), colour=INK, marker="diamond", large=True)
    plot.note(
        say("A feasible design lies above the dashed line, which moves with the slip and the hydraulic efficiency.")
    )
    return plot


def _efficiency(rig: Rig, sizes: Sizes) -> Plot:
    title = say("Efficiency against specific speed")
    plot = Plot("attainable", title, sizing.SPECIFIC_SPEED, g.EFFICIENCY, log="x", from_zero="y")
    along = np.geomspace(6, 80, 31)
    flows = np.array([6.0, 20.0, 100.0]) * M3_PER_H
    for flow, (colour, _) in zip(flows, ordered_styles(flows), strict=True):
        plot.line(along, impeller_design.minimum_efficiency(along, flow), g.FLOW.format(flow), colour=colour)
    name = say("Assumed, at {flow}", flow=g.FLOW.format(sizes[sizing.DESIGN_FLOW], 3))
    plot.points(sizes[sizing.SPECIFIC_SPEED], rig["design_efficiency"], name, colour=INK, marker="diamond", large=True)
    plot.note(say("Lines: the least that Regulation (EU) 547/2012 allows an own-bearing end-suction pump at 1450 rpm."))
    return plot


def _newton(rig: Rig) -> Plot:
    plot = Plot("newton", say("Newton's method"), loop.ITERATION, _DIGITS, from_zero="xy")
    states, steps = loop.pipe_flows(rig, rig["loop_flow"]), loop.newton(rig)
    for index, (pipe, own) in enumerate(steps.items()):
        colour, marker = series_style(index)
        factor = states[pipe][g.FRICTION_FACTOR]
        errors = np.array([abs(step[loop.OUTCOME] / factor - 1) for step in own])
        # What is smaller than this is the rounding of the arithmetic.
        counts = np.flatnonzero(errors > 1e-11)
        plot.line(counts, -np.log10(errors[counts]), colour=colour, thin=True)
        name = say("Delivery, f = {factor:.5f}" if pipe == "delivery" else "Suction, f = {factor:.5f}", factor=factor)
        plot.points(counts, -np.log10(errors[counts]), name, colour=colour, marker=marker)
    if len(steps) < len(states):
        plot.note(say("Where the flow is laminar, f is 64/Re and there is nothing to iterate."))
    return plot


def _losses(rig: Rig) -> Plot:
    title = say("Losses at {flow}", flow=loop.LOOP_FLOW.quantity.format(rig["loop_flow"], 3))
    plot, sums = Plot("losses", title, loop.ITEM, _LOSS), defaultdict[str, float](float)
    for item in loop.items(rig, rig["loop_flow"]):
        sums[item.group] += item.number * item.loss
    plot.bars([say(group) for group in sums], {"": list(sums.values())})
    return plot
