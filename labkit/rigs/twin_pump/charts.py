"""Charts of sweeps at several speeds: the families, the system curve, Euler's line and the iso-efficiency curves."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from labkit.analysis.plot import Plot
from labkit.arrays import Array
from labkit.charts.model import INK, MUTED
from labkit.charts.palette import Style, ordered_styles
from labkit.fitting.interpolant import through
from labkit.quantities.glossary import EFFICIENCY, FLOW, HEAD, SHAFT_POWER
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.rigs.twin_pump import fits, twin_rig
from labkit.rigs.twin_pump.fits import RESISTANCE, Sweep
from labkit.text import say

# The look of a point that was worked out, and not read.
MARK: dict[str, Any] = {"colour": INK, "hollow": True, "large": True}
_FEW_READINGS, _PLAIN_MISS = 5, 0.03


def flow_plot(key: str, title: str, y: Quantity = HEAD) -> Plot:
    return Plot(key, title, FLOW, y, from_zero="xy")


def extrapolated(plot: Plot, x: ArrayLike, y: ArrayLike) -> None:
    plot.line(x, y, say("Extrapolated"), colour=MUTED, dash="dotted")


def _styled(sweeps: list[Sweep], styles: Sequence[Style]) -> Iterator[tuple[Sweep, Style]]:
    """Unless they are given other styles, sweeps are coloured in the order of their speeds."""
    return zip(sweeps, styles or ordered_styles(sweep.speed for sweep in sweeps), strict=True)


def efficiency_curve(plot: Plot, sweep: Sweep, colour: int) -> None:
    """The fit. Few readings allow only a parabola, and where that misses them a smooth curve is drawn through them."""
    rows, curve = sweep.frame.used(FLOW, EFFICIENCY), sweep.curves.efficiency
    if not curve:
        return
    misses = np.abs(rows[EFFICIENCY] - curve(rows[FLOW])) > np.maximum(2 * rows.error(EFFICIENCY), _PLAIN_MISS)
    if len(rows) <= _FEW_READINGS and misses.any() and (smooth := through(rows[FLOW], rows[EFFICIENCY])):
        plot.line(along := smooth.samples(), smooth(along), colour=colour)
        plot.curve(curve, colour=colour, dash="dotted", thin=True)
        plot.note(say("{name}: the fit (dotted) misses the readings. It needs more of them.", name=sweep.name))
    else:
        plot.curve(curve, colour=colour)


def family(key: str, title: str, sweeps: list[Sweep], quantity: Quantity, styles: Sequence[Style] = ()) -> Plot:
    """One quantity against flow. Head, shaft power and efficiency get their fits; others are joined by lines."""
    plot = flow_plot(key, title, quantity)
    for sweep, (colour, marker) in _styled(sweeps, styles):
        if quantity is HEAD:
            plot.fit(f"{key} {sweep.key}", sweep.curves.head, sweep.frame, colour=colour, prefix=f"{sweep.name}: ")
        elif quantity is EFFICIENCY and sweep.curves.efficiency:
            efficiency_curve(plot, sweep, colour)
        elif quantity is SHAFT_POWER and sweep.curves.power:
            plot.curve(sweep.curves.power, colour=colour)
        else:
            plot.line(*fits.joined(sweep.frame, quantity), colour=colour, thin=True)
        plot.readings(sweep.frame, sweep.name, colour=colour, marker=marker)
        if quantity is EFFICIENCY:
            plot.best(sweep.curves.peak)
    return plot


def system_curve(plot: Plot, rig: Rig, reach: float) -> None:
    """Draw the system curve from zero flow to ``reach``, and write its equation under the chart."""
    along = np.linspace(0, reach, 41)
    plot.line(along, twin_rig.system_head(along, rig), say("System curve"), colour=INK, frame=False)
    static, k = rig["static_head"], twin_rig.resistance(rig) / RESISTANCE.scale
    plot.note(say("System: H = {static:.4g} + {k:.4g} Q²" if static else "System: H = {k:.4g} Q²", static=static, k=k))


def operating(key: str, title: str, sweeps: list[Sweep], rig: Rig, styles: Sequence[Style] = ()) -> Plot:
    """The fits, the joined readings and the system curve, with the operating point found on each."""
    plot = flow_plot(key, title)
    reach = 0.0
    for sweep, (colour, marker) in _styled(sweeps, styles):
        flows, heads = fits.joined(sweep.frame)
        plot.curve(sweep.curves.head, colour=colour)
        plot.line(flows, heads, colour=colour, dash="dashed", thin=True)
        plot.readings(sweep.frame, sweep.name, bars=False, colour=colour, marker=marker)
        reach = max(reach, *flows, 0.0)
    for sweep in sweeps:
        if (curve := sweep.curves.head) and sweep.operating_point:
            flow, head = (estimate.value for estimate in sweep.operating_point)
            if not curve.covers(flow):
                along = np.linspace(curve.low if flow < curve.low else curve.high, flow, 12)
                extrapolated(plot, along, curve(along))
            plot.points(flow, head, say("From the equations"), marker="diamond", **MARK)
            reach = max(reach, flow)
        if drawn := sweep.graphical_point:
            (flow, head), (flows, heads) = (estimate.value for estimate in drawn), fits.joined(sweep.frame)
            if flow > flows[-1]:
                extrapolated(plot, [flows[-1], flow], [heads[-1], head])
            plot.points(flow, head, say("From the graph"), colour=INK, marker="square", hollow=True)
    if reach:
        system_curve(plot, rig, 1.2 * reach)
        plot.note(say("Solid: H = c + aQ². Dashed: the readings joined, as on graph paper."))
    return plot


def euler(key: str, title: str, sweeps: list[Sweep], rig: Rig, styles: Sequence[Style] = ()) -> Plot:
    """The measured heads under Euler's line, or under its starting point while the blades are unknown."""
    plot = flow_plot(key, title)
    known = twin_rig.knows_blades(rig)
    for sweep, (colour, marker) in _styled(sweeps, styles):
        plot.curve(sweep.curves.head, colour=colour)
        plot.readings(sweep.frame, sweep.name, bars=False, colour=colour, marker=marker)
        along = np.array([0.0, sweep.frame.used(FLOW)[FLOW].max(initial=0.0)])
        ideal = twin_rig.euler_head(along, sweep.speed, sweep.rig, reverse=sweep.reverse)
        plot.line(along, ideal if known else ideal[[0, 0]], colour=colour, dash="dashed" if known else "dotted")
    note = say(
        "Dashed: Euler's line for each series."
        if known
        else "Dotted: u₂²/g, Euler's line for radial blades. Give the outlet blade angle and width under Rig for this "
        "impeller's own line."
    )
    plot.note(note)
    return plot


def _parabolic(flows: Array, heads: Array) -> tuple[Array, Array]:
    """A line on which Q and √H run evenly from point to point, so that homologous points get their parabola."""
    if not flows.size:
        return flows, heads
    places, steps = np.arange(len(flows)), np.linspace(0, len(flows) - 1, 8 * len(flows) - 7)
    roots = np.interp(steps, places, np.sign(heads) * np.sqrt(np.abs(heads)))
    return np.interp(steps, places, flows), roots * np.abs(roots)


def iso_efficiency(key: str, title: str, sweeps: list[Sweep], rig: Rig) -> Plot:
    """Points of equal efficiency on the head curves, joined from speed to speed."""
    plot = flow_plot(key, title)
    sweeps = sorted(sweeps, key=lambda sweep: sweep.speed)
    for sweep in sweeps:
        plot.shows(sweep.frame)
        plot.line(*fits.joined(sweep.frame), say("Head at each speed"), colour=MUTED, thin=True)
    levels = fits.levels(sweeps, rig)
    for level, (colour, marker) in zip(levels, ordered_styles(levels), strict=True):
        branches = [list(fits.equal_efficiency(sweeps, level, side)) for side in (-1, 1)]
        for flows, heads in (np.reshape(points, (-1, 2)).T for points in branches):
            plot.line(*_parabolic(flows, heads), colour=colour)
            plot.points(flows, heads, EFFICIENCY.format(level), colour=colour, marker=marker)
        if not any(branches):
            plot.note(say("{level} is not crossed at any speed.", level=EFFICIENCY.format(level)))
    if len(sweeps) > 1:
        plot.note(say("From the lowest curve up: {names}.", names="; ".join(sweep.name for sweep in sweeps)))
    else:
        plot.note(say("Iso-efficiency curves need sweeps at two speeds or more."))
    return plot
