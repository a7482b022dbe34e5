"""The on-cam curve, and the envelope of the fixed-blade curves."""

import math

import numpy as np

from labkit.arrays import Array
from labkit.authoring import Frame, Plot, Rig, say
from labkit.charts.model import INK
from labkit.charts.palette import ordered_styles
from labkit.fitting.uncertainty import expanded
from labkit.practicals.kaplan_turbine.results import COMMON_EFFICIENCY, at_one_speed, common_opening
from labkit.quantities.glossary import EFFICIENCY
from labkit.rigs.turbine import columns as c
from labkit.rigs.turbine.fits import Hills
from labkit.text import numeric


def on_cam_chart(hills: Hills, cam: Frame, rig: Rig) -> Plot:
    """The best guide-vane opening for each blade setting: at its summit, or at the speed asked for."""
    known = len(cam) and np.isfinite(cam[c.RUNNER_OPENING]).all()
    blades, opening = c.RUNNER_OPENING if known else hills.blades or c.RUNNER_OPENING, hills.opening
    fixed = rig.knows("cam_speed")
    title = (
        say("On-cam curve at {speed}", speed=hills.shown(c.SPEED_CORRECTED).format(rig["cam_speed"]))
        if fixed
        else say("On-cam curve")
    )
    plot = Plot("on_cam", title, blades, opening.column, from_zero="")
    plot.shows(hills.frame)
    if opening.names:
        plot.note(hills.ranks_named())
    x, y = cam[blades], cam[common_opening(opening.column) if fixed else opening.best]
    drawn = np.isfinite(x + y)
    if not drawn.any():
        plot.note(say("This chart needs curves at stated blade settings and openings."))
        return plot
    edge = np.array([bool(not fixed and s.summit and s.summit.edge) for s in hills.settings])
    order = np.argsort(x)
    plot.line(x[order], y[order], thin=True)
    bars = _half_steps(hills, y) if fixed else _summit_errors(hills)
    plot.points(x[~edge], y[~edge], say("Best opening") if fixed else say("Summit"), bars=bars[~edge])
    plot.points(x[edge], y[edge], say("On the edge of the readings"), hollow=True)
    if np.isfinite(bars[~edge]).any():
        plot.note(say("Bars: half the step to the next opening tested." if fixed else "Bars: 95 % uncertainty."))
    reach = np.nan_to_num(np.where(edge, 0, bars))
    lift = 0.08 * (np.ptp(np.r_[(y + reach)[drawn], (y - reach)[drawn]]) or abs(y[drawn][0])) + reach
    for index in np.flatnonzero(drawn):
        efficiency = cam[COMMON_EFFICIENCY if fixed else c.BEST_EFFICIENCY][index]
        plot.text(x[index], y[index] + lift[index], numeric(f"{100 * efficiency:.1f} %"))
        if not fixed:
            speed = hills.shown(c.SPEED_CORRECTED).format(cam[hills.shown(c.BEST_SPEED)][index], 3)
            plot.text(x[index], y[index] - lift[index], speed)
    # A line that is all gaps widens the axis, to make room for the outermost labels.
    margin = 0.06 * np.ptp(x[drawn])
    plot.line([x[drawn].min() - margin, np.nan, x[drawn].max() + margin], np.full(3, y[drawn][0]), thin=True)
    return plot


def _summit_errors(hills: Hills) -> Array:
    """From the scatter alone. A calibration error raises or lowers a whole hill, and leaves its top in place."""
    tops = (setting.summit for setting in hills.settings)
    return np.array([expanded(top.y, 0.0) if top and math.isfinite(top.y.scatter) else math.nan for top in tops])


def _half_steps(hills: Hills, chosen: Array) -> Array:
    """At one speed the best of the tested openings is taken, and the true best may lie halfway to a neighbour."""
    halves = np.full(len(chosen), np.nan)
    for index, setting in enumerate(() if hills.opening.names else hills.settings):
        tested = hills.openings[setting.sweeps]
        beside = (tested[:-1] == chosen[index]) | (tested[1:] == chosen[index])
        halves[index] = max(np.diff(tested)[beside], default=math.nan) / 2
    return halves


def envelope_chart(hills: Hills, rig: Rig) -> Plot:
    common = at_one_speed(hills, rig)
    known = math.isfinite(common.speed)
    title = (
        say("Envelope at {speed}", speed=hills.shown(c.SPEED_CORRECTED).format(common.speed))
        if known
        else say("Envelope")
    )
    plot = Plot("envelope", title, hills.shown(c.FLOW_CORRECTED), EFFICIENCY, from_zero="")
    plot.shows(hills.frame)
    segments = []
    for setting, (colour, marker) in zip(hills.settings, ordered_styles(s.value for s in hills.settings), strict=True):
        sweeps = [sweep for sweep in setting.sweeps if math.isfinite(common.flow[sweep])]
        flow, efficiency = common.flow[sweeps], common.efficiency[sweeps]
        plot.line(flow, efficiency, colour=colour, thin=True)
        plot.points(flow, efficiency, hills.setting_name(setting), colour=colour, marker=marker)
        segments.append(np.array([flow[:-1], efficiency[:-1], flow[1:], efficiency[1:]]))
    if len(segments) > 1:
        plot.line(*_upper_bound(*np.hstack(segments)), say("Envelope"), colour=INK, dash="dashed")
    if known and np.isnan(common.flow).all():
        plot.note(say("No curve reaches this speed."))
    return plot


def _upper_bound(x0: Array, y0: Array, x1: Array, y1: Array) -> tuple[Array, Array]:
    """The highest of some straight segments at each x, NaN where there is none."""
    if not len(x0):
        return x0, y0
    ends = np.concatenate([x0, x1])
    x = np.unique(np.concatenate([ends, np.linspace(ends.min(), ends.max(), 80)]))
    share = (x[:, None] - x0) / (x1 - x0)
    return x, np.fmax.reduce(np.where((share >= 0) & (share <= 1), y0 + share * (y1 - y0), np.nan), axis=1)
