"""The predicted curves, the losses stacked and one by one, the triangles, and the misfit."""

import math
from collections.abc import Iterator

import numpy as np

from labkit.analysis.frame import as_estimate
from labkit.arrays import Array
from labkit.authoring import Frame, Plot, Quantity, ReducedTest, Rig, Solution, glossary as g, say
from labkit.charts.model import INK, MUTED
from labkit.physics import impellers, power
from labkit.practicals.pump_loss_model import findings, geometry, model, results, tables
from labkit.practicals.pump_loss_model.findings import degrees
from labkit.practicals.pump_loss_model.geometry import INLET_ANGLE, OUTLET_ANGLE
from labkit.practicals.pump_loss_model.model import EULER_HEAD, FLOW, LEAKAGE
from labkit.practicals.pump_loss_model.prediction import BEST, DESIGN, Prediction
from labkit.rigs.pump import triangles
from labkit.text import N_

# From the head upwards, each with its name in the legend and its colour.
_STACK = {
    model.FRICTION: (N_("Friction"), 2),
    model.DIFFUSER: (N_("Diffuser"), 5),
    model.VOLUTE: (N_("Volute"), 4),
    model.INCIDENCE: (N_("Incidence"), 1),
    model.DIFFUSION: (N_("Diffusion"), 3),
}
_UNBOUNDED = (model.DISK_HEAD, model.RECIRCULATION_HEAD)
_OVERLAID = {
    "losses": g.HEAD_CORRECTED,
    g.HEAD.name: g.HEAD_CORRECTED,
    g.EFFICIENCY.name: g.EFFICIENCY,
    g.SHAFT_POWER.name: g.POWER_CORRECTED,
}


def plots(test: ReducedTest, solution: Solution[Prediction]) -> Iterator[Plot]:
    predicted, rig, real = solution.detail, test.rig, test[tables.MEASURED.name]
    blocked = findings.obstacles(predicted, rig)
    # A flow at which the pump gives no head is a gap in every curve.
    lifting = np.isfinite(predicted.sweep[g.HEAD]) & (not blocked)
    curves = Frame("", lifting, {q: np.where(lifting, v, np.nan) for q, v in predicted.sweep.columns.items()})
    points = predicted.points.where(np.isfinite(predicted.points[g.HEAD]) & (not blocked))
    drawn = {
        "losses": _stacked(curves),
        g.EFFICIENCY.name: _efficiency(curves),
        g.HEAD.name: _heads(curves, rig),
        g.SHAFT_POWER.name: _powers(curves, rig),
    }
    for key, plot in drawn.items():
        if BEST in points.rows:
            best = predicted.points[FLOW][BEST], predicted.points[plot.y][BEST]
            plot.points(*best, say("Best point"), colour=INK, marker="diamond", hollow=True, large=True)
        if not blocked:
            plot.readings(real, say("Measured"), g.FLOW_CORRECTED, _OVERLAID[key], bars=False, colour=0)
    misfit = [_misfit(real)] if len(real) and not blocked else []
    _state_misfits([drawn["losses"], drawn[g.HEAD.name], *misfit], drawn[g.EFFICIENCY.name], solution, rig)
    singly = [_alone(curves, loss) for loss in (*model.LOSSES, *model.LOSSES_OF_POWER)]
    design = points.where(points.rows == DESIGN)
    for plot in (*drawn.values(), *misfit, *singly, _inlet(design, rig), _outlet(design, rig)):
        for frame in (frame for frame in test.frames.values() if not frame.simulated):
            plot.shows(frame)
        plot.stamp(say("Calculated"))
        for finding in blocked[:1]:
            plot.note(finding.message)
        yield plot


def _stack(plot: Plot, flow: Array, base: Array, layers: list[tuple[Array, str, int]]) -> None:
    for thickness, name, colour in layers:
        if (thickness > 0).any():
            plot.area(flow, base, base + thickness, name, colour=colour)
            base = base + thickness


def _stacked(curves: Frame) -> Plot:
    plot = Plot("losses", say("From Euler's line to the head"), FLOW, g.HEAD, from_zero="xy")
    _stack(plot, curves[FLOW], curves[g.HEAD], [(curves[q], say(name), colour) for q, (name, colour) in _STACK.items()])
    plot.line(curves[FLOW], curves[EULER_HEAD], say("Euler, after slip"), colour=INK, dash="dashed")
    plot.line(curves[FLOW], curves[g.HEAD], say("Head"), colour=INK)
    return plot


def _efficiency(curves: Frame) -> Plot:
    plot = Plot(g.EFFICIENCY.name, say("Predicted efficiency"), FLOW, g.EFFICIENCY, from_zero="xy")
    plot.line(curves[FLOW], curves[g.EFFICIENCY], say("Overall"), colour=2)
    plot.line(curves[FLOW], curves[g.HEAD] / curves[EULER_HEAD], say("Hydraulic"), colour=MUTED, dash="dashed")
    return plot


def _heads(curves: Frame, rig: Rig) -> Plot:
    plot, tip_speed = (
        Plot(g.HEAD.name, say("Predicted head"), FLOW, g.HEAD, from_zero="xy"),
        geometry.blade_speeds(rig)[1],
    )
    guided = impellers.outlet_swirl(tip_speed, curves[model.MERIDIONAL], rig[OUTLET_ANGLE])
    perfect = impellers.euler_head(tip_speed, guided, rig["gravity"])
    plot.line(curves[FLOW], perfect, say("Euler, without slip"), colour=MUTED, dash="dotted")
    plot.line(curves[FLOW], curves[EULER_HEAD], say("Euler, after slip"), colour=INK, dash="dashed")
    plot.line(curves[FLOW], curves[g.HEAD], say("Head"), colour=INK)
    if len(rows := curves.used()) and (top := int(np.argmax(rows[g.HEAD]))):
        template = N_("The curve droops: the head is greatest at {flow}, and not at shut-off.")
        plot.note(say(template, flow=FLOW.format(rows[FLOW][top], 2)))
    return plot


def _powers(curves: Frame, rig: Rig) -> Plot:
    plot = Plot(g.SHAFT_POWER.name, say("Where the shaft power goes"), FLOW, g.SHAFT_POWER, from_zero="xy")
    flow, shaft, useful = curves[FLOW], curves[g.SHAFT_POWER], curves[g.HYDRAULIC_POWER]
    euler = np.asarray(power.hydraulic_power(flow, curves[EULER_HEAD], rig["density"], rig["gravity"]))
    disk, recirculation = curves[model.DISK_POWER], curves[model.RECIRCULATION_POWER]
    layers = [
        (euler - useful, say("Losses of head"), 4),
        (disk, say("Disc friction"), 3),
        (recirculation, say("Recirculation"), 1),
        ((shaft - euler - disk - recirculation) * (curves[LEAKAGE] > 0), say("Leakage"), 5),
    ]
    _stack(plot, flow, useful, layers)
    plot.line(flow, useful, say("To the water"), colour=INK, dash="dashed")
    plot.line(flow, shaft, say("Shaft"), colour=INK)
    plot.note(say("Bearings and seals are left out."))
    return plot


def _alone(curves: Frame, loss: Quantity) -> Plot:
    values, log = curves[loss], loss in _UNBOUNDED and bool((curves[loss] > 0).any())
    y = loss if loss is LEAKAGE else g.HEAD
    plot = Plot(loss.name, loss.label, FLOW, y, log="y" * log, from_zero="x" if log else "xy")
    if log:
        # Recirculation dies away towards the design flow, over more decades than an axis can show.
        values = np.where(values > 1e-4 * np.nanmax(values), values, np.nan)
    plot.line(curves[FLOW], values, colour=_STACK.get(loss, ("", 0))[1])
    if np.isfinite(values).any() and not np.nanmax(values):
        plot.note(say("It is zero at every flow."))
    elif log and loss is model.RECIRCULATION_HEAD:
        plot.note(say("It is zero from the design flow on."))
    return plot


def _misfit(real: Frame) -> Plot:
    plot = Plot("misfit", say("Misfit, at each row's own speed"), g.FLOW, tables.MISFIT, from_zero="xy")
    if len(rows := real.used(tables.MISFIT)):
        plot.line([0, rows[g.FLOW].max()], [0, 0], colour=MUTED, thin=True)
    plot.readings(real, say("Predicted less measured"), bars=False, colour=0)
    return plot


def _state_misfits(heads: list[Plot], efficiency: Plot, solution: Solution[Prediction], rig: Rig) -> None:
    head, share, points = (
        as_estimate(solution.results.get(quantity)).value
        for quantity in (results.HEAD_MISFIT, results.MISFIT_SHARE, results.EFFICIENCY_MISFIT)
    )
    speed = geometry.written(rig, "impeller_speed")
    if math.isfinite(head):
        template = N_("Misfit: {head} r.m.s. at the measured speed, or {share} of the mean head.")
        for plot in heads:
            plot.note(say(template, head=g.HEAD.format(head, 2), share=g.EFFICIENCY.format(share, 2)))
        moved = say(
            "The measured points give no speed, and are taken to be at {speed}."
            if tables.speed_is_assumed(rig)
            else "The measured points are moved to {speed}.",
            speed=speed,
        )
        for plot in heads[:2]:
            plot.note(moved)
    elif solution.results:
        for plot in heads[:2]:
            plot.note(say("A prediction at {speed}, not validated by any measurement.", speed=speed))
    if math.isfinite(points):
        efficiency.note(say("Misfit: {points:.1f} points r.m.s.", points=100 * points))


def _inlet(design: Frame, rig: Rig) -> Plot:
    plot = triangles.triangle_plot("inlet_triangle", say("Inlet, at the design flow"))
    for eye in design[model.EYE_VELOCITY]:
        _triangle(plot, geometry.blade_speeds(rig)[0], eye, 0.0, "₁", rig[INLET_ANGLE])
    return plot


def _outlet(design: Frame, rig: Rig) -> Plot:
    plot = triangles.triangle_plot("outlet_triangle", say("Outlet, at the design flow"))
    for meridional, whirl in zip(design[model.MERIDIONAL], design[model.WHIRL], strict=True):
        _triangle(plot, geometry.blade_speeds(rig)[1], meridional, whirl, "₂", rig[OUTLET_ANGLE])
    return plot


def _triangle(plot: Plot, speed: float, meridional: float, whirl: float, station: str, blade: float) -> None:
    triangles.draw_triangle(plot, speed, meridional, whirl, station)
    length = 0.7 * math.hypot(speed - whirl, meridional)
    x, y = [speed, speed - length * math.cos(blade)], [0, length * math.sin(blade)]
    plot.line(x, y, say("Direction of the blade"), colour=INK, dash="dashed")
    template = N_("The blade stands at {tangent} from the tangent, which is {radius} from the radius.")
    plot.note(say(template, tangent=degrees(blade), radius=degrees(math.pi / 2 - blade)))
