"""The charts that any fitting has: its loss coefficient, the Moody chart and the spread of the sweeps."""

from collections.abc import Mapping
from itertools import cycle

import numpy as np

from labkit.analysis.frame import Frame, ReducedTest
from labkit.analysis.plot import Plot
from labkit.charts.model import INK, MUTED, Dash, Marker
from labkit.charts.palette import series_style
from labkit.physics import pipes
from labkit.quantities.glossary import FLOW, FRICTION_FACTOR, LOSS_COEFFICIENT, REYNOLDS
from labkit.quantities.quantity import Quantity
from labkit.rigs.pipe.reduction import friction_factor
from labkit.rigs.pipe.sweeps import FALLING, RISING, UNSTATED, Sweeps, directions
from labkit.text import N_, numeric, say

_DEVIATION = FLOW.called("flow_deviation", "Flow less the mean")
_WAYS: dict[int, tuple[str, int, Marker]] = {
    FALLING: (N_("Flow falling"), 0, "triangle-down"),
    RISING: (N_("Flow rising"), 1, "triangle-up"),
    UNSTATED: (N_("Measured"), 0, "circle"),
}
_SWEEP_NAMES = {
    FALLING: N_("Sweep {number}, falling"),
    RISING: N_("Sweep {number}, rising"),
    UNSTATED: N_("Sweep {number}"),
}
_DASHES: tuple[Dash, ...] = ("dashed", "dotted")
_ROUGHNESSES = (0.0, 0.001, 0.004, 0.01, 0.03)
_LAMINAR, _TURBULENT = np.array([1000.0, 2299.0]), np.geomspace(4000, 1e6, 25)


def plot_readings(plot: Plot, frame: Frame) -> None:
    """Draw every row, marked by the direction of its sweep."""
    ways = directions(frame)
    for way, (name, colour, marker) in _WAYS.items():
        plot.readings(frame.where(ways == way), say(name), bars=False, colour=colour, marker=marker)


def coefficient_chart(
    x: Quantity, test: ReducedTest, sweeps: Sweeps, references: Mapping[str, float], *, log: bool = False
) -> Plot:
    """K against ``x``, which is the flow or the Reynolds number, with a level line for each named reference value."""
    title = say("K against flow") if x is FLOW else say("K against Reynolds number")
    plot = Plot(f"coefficient_{x.name}", title, x, LOSS_COEFFICIENT, log=log, from_zero="xy")
    points = sweeps.points.where(np.argsort(sweeps.points[x]))
    points = points.where(points[LOSS_COEFFICIENT] > 0) if log else points
    plot_readings(plot, test["readings"])
    if len(points):
        along, values = points[x], points[LOSS_COEFFICIENT]
        errors = np.minimum(points.error(LOSS_COEFFICIENT), 0.99 * values) if log else points.error(LOSS_COEFFICIENT)
        plot.line(along, values, colour=INK, thin=True)
        plot.points(along, values, say("Mean"), colour=INK, hollow=True, y_error=errors, frame=False)
        for (name, value), dash in zip(references.items(), cycle(_DASHES)):
            plot.line(along[[0, -1]], [value, value], name, colour=MUTED, dash=dash)
    return plot


def moody_chart(test: ReducedTest) -> Plot:
    plot = Plot("moody", say("The test on the Moody chart"), REYNOLDS, FRICTION_FACTOR, log=True)
    plot.line(_LAMINAR, pipes.friction_factor(_LAMINAR, 0), colour=MUTED, thin=True)
    plot.text(2300, 0.024, say("Laminar"), MUTED)
    for roughness in _ROUGHNESSES:
        plot.line(_TURBULENT, pipes.friction_factor(_TURBULENT, roughness), colour=MUTED, thin=True)
        height = float(pipes.friction_factor(4.5e5, roughness))
        if roughness:
            plot.text(4.5e5, 1.1 * height, numeric(f"ε/D = {roughness:g}"), MUTED)
        else:
            plot.text(3e5, 0.9 * height, say("Smooth"), MUTED)
    name = say("This pipe, ε/D = {roughness:.2g}", roughness=test.rig["roughness"] / test.rig["pipe_diameter"])
    plot.line(_TURBULENT, friction_factor(_TURBULENT, test.rig), name, colour=2)
    plot_readings(plot, test["readings"])
    plot.note(say("The friction factor is not measured here: it is Colebrook's, or the one that you typed."))
    return plot


def spread_chart(sweeps: Sweeps) -> Plot:
    plot = Plot("spread", say("Spread of the sweeps"), FLOW, _DEVIATION)
    means = np.full(len(sweeps.rows), np.nan)
    for own in sweeps.members:
        means[own] = sweeps.matched[own].mean() if len(own) > 1 else np.nan
    if not np.isfinite(means).any():
        plot.note(say("The spread needs a second sweep through the same gauge readings."))
        return plot
    plot.shows(sweeps.rows)
    plot.line([0, np.nanmax(means)], [0, 0], colour=MUTED, dash="dotted")
    for index, (key, sweep) in enumerate(sweeps.rows.series().items()):
        own = np.searchsorted(sweeps.rows.rows, sweep.rows)
        way = int(directions(sweep)[0])
        name = say(_SWEEP_NAMES[way], number=key[0]) if key and key[0] else say(_WAYS[way][0])
        marker = _WAYS[way][2]
        plot.points(means[own], sweeps.matched[own] - means[own], name, colour=series_style(index)[0], marker=marker)
    return plot
