"""The predicted pair beside the measured one, and what each pump does within it."""

import math
from collections.abc import Iterator

import numpy as np

from labkit.arrays import Array, Mask
from labkit.authoring import Plot, ReducedTest, Rig, glossary as g, say
from labkit.charts.model import MUTED, Marker
from labkit.practicals.pumps_series_parallel.fits import TITLES, Arrangement, Fits
from labkit.practicals.pumps_series_parallel.model import Characteristic, Pair
from labkit.practicals.pumps_series_parallel.tables import (
    CHECKED,
    OTHER_SPEEDS,
    PARALLEL,
    PUMPS,
    SERIES,
    SIGNED_FLOW,
    A,
    B,
)
from labkit.rigs.twin_pump import fits as twin_fits, twin_rig
from labkit.rigs.twin_pump.charts import MARK, flow_plot, system_curve
from labkit.text import N_

_STYLES: dict[str, tuple[int, Marker]] = {
    "A": (0, "circle"),
    "B": (1, "triangle-up"),
    SERIES: (2, "diamond"),
    PARALLEL: (3, "square"),
    CHECKED: (4, "triangle-down"),
    OTHER_SPEEDS: (5, "cross"),
}
_OWN_FLOW = g.FLOW.called("own_flow", "Flow through each pump")
_EXTRAPOLATED = N_("Dashed: a pump is outside its own test, so the curve is extrapolated.")


def every(test: ReducedTest, fits: Fits) -> Iterator[Plot]:
    rig, free, checked = test.rig, fits.arrangements[PARALLEL], fits.arrangements[CHECKED]
    plots = [_combined(each, rig) for each in (*fits.headline, *fits.further)]
    plots += [_check_valves(free, checked), _shares(fits), *_powers(fits, rig)]
    plots += [_singles(fits), _parabolas(fits)]
    if any(math.isfinite(single.speed) for single in fits.singles):
        plots.append(_euler(fits, rig))
    for plot in plots:
        plot.shows(test["readings"])
        yield plot


def _curve(plot: Plot, x: Array, y: Array, tested: Mask, label: str, kind: str, *, thin: bool = False) -> None:
    """Solid where the pumps were tested, and dashed elsewhere. The two parts share their end points."""
    colour, outside = _STYLES[kind][0], ~tested
    outside = outside | np.r_[outside[1:], False] | np.r_[False, outside[:-1]]
    plot.line(x, np.where(outside, y, np.nan), "" if tested.any() else label, colour=colour, dash="dashed", thin=thin)
    if tested.any():
        plot.line(x, np.where(tested, y, np.nan), label, colour=colour, thin=thin)


def _measured(plot: Plot, arrangement: Arrangement, label: str) -> None:
    colour, marker = _STYLES[arrangement.name]
    plot.readings(arrangement.frame, label, colour=colour, marker=marker)


def _pump(plot: Plot, pump: Characteristic, low: float, high: float) -> None:
    flows = np.r_[np.linspace(min(low, 0), 0, 20)[:-1], np.linspace(0, max(high, pump.run_out), 61)]
    _curve(plot, flows, pump.head(flows), pump.tested(flows), say(TITLES[pump.letter]), pump.letter, thin=True)


def _combined(arrangement: Arrangement, rig: Rig) -> Plot:
    kind, pair = arrangement.kind, arrangement.pair
    title = say("{arrangement}: predicted and measured", arrangement=arrangement.title)
    plot = flow_plot(PARALLEL if arrangement.name == CHECKED else arrangement.name, title)
    if pair:
        for pump, flows in pair.shares:
            _pump(plot, pump, flows[0], flows[-1])
        _curve(plot, pair.flows, pair.heads, pair.tested, say("Predicted"), arrangement.name)
        if kind == SERIES:
            _series_marks(plot, pair)
        else:
            _parallel_marks(plot, pair, kind)
        flow = pair.operating_flow(rig)
        plot.points(flow, pair.head(flow), say("Operating point"), marker="diamond", **MARK)
        plot.note(say(_EXTRAPOLATED))
        system_curve(plot, rig, 1.2 * max(pair.flows[-1], pair.strong.run_out))
    else:
        plot.note(say("The prediction needs a head curve of each pump alone."))
    _measured(plot, arrangement, say("Measured"))
    return plot


def _series_marks(plot: Plot, pair: Pair) -> None:
    weak, strong, colour = pair.weak, pair.strong, _STYLES[pair.weak.letter][0]
    for flow in (0.3 * pair.limit, 0.65 * pair.limit):
        plot.arrow(flow, float(strong.head(flow)), flow, float(pair.head(flow)), colour=colour, thin=True)
    plot.line([0, strong.run_out], [0, 0], colour=MUTED, thin=True)
    plot.shade(pair.limit, math.inf, say("{pump} hinders", pump=weak.letter), colour)
    template = N_("Beyond {flow} the head of {weak} is negative, and the pair gives less than {strong} alone.")
    plot.note(say(template, flow=g.FLOW.format(pair.limit, 3), weak=weak.letter, strong=strong.letter))


def _parallel_marks(plot: Plot, pair: Pair, kind: str) -> None:
    weak, strong, colour = pair.weak, pair.strong, _STYLES[pair.weak.letter][0]
    for head in (0.3 * weak.shut_off, 0.65 * weak.shut_off):
        start, more = (float(pump.flow(head, checked=True)) for pump in (strong, weak))
        plot.arrow(start, head, start + more, head, colour=colour, thin=True)
    if pair.matched:
        plot.note(
            say("The shut-off heads agree within their scatter, so there is no clear knee and neither pump hinders.")
        )
        return
    plot.points(pair.limit, weak.shut_off, say("Knee"), **MARK)
    name = say("{pump} is idle" if kind == CHECKED else "{pump} hinders", pump=weak.letter)
    plot.shade(0, pair.limit, name, colour)
    template = N_(
        "Below {flow} the check valve of {weak} is shut, and it draws power for nothing."
        if kind == CHECKED
        else "Below {flow} water runs back through {weak}, at a rate that rests on the assumed back-flow ratio."
    )
    plot.note(say(template, flow=g.FLOW.format(pair.limit, 3), weak=weak.letter))


def _check_valves(free: Arrangement, checked: Arrangement) -> Plot:
    plot = flow_plot("check_valves", say("Parallel, with and without check valves"))
    for arrangement, name in ((free, say("Without")), (checked, say("With"))):
        if pair := arrangement.pair:
            _curve(plot, pair.flows, pair.heads, pair.tested, name, arrangement.kind)
        if pair and not pair.matched:
            plot.points(pair.limit, pair.weak.shut_off, say("Knee"), **MARK)
        _measured(plot, arrangement, name)
    plot.note(say("Lines are predicted and points measured."))
    plot.note(say(_EXTRAPOLATED))
    return plot


def _shares(fits: Fits) -> Plot:
    plot = flow_plot("shares", say("Parallel: how the pumps share the flow"), _OWN_FLOW)
    for arrangement in (fits.arrangements[PARALLEL], fits.arrangements[CHECKED]):
        checked = arrangement.kind == CHECKED
        if (pair := arrangement.pair) and (arrangement.kind == fits.parallel or len(arrangement.frame)):
            plot.line([0, pair.flows[-1]], [0, 0], colour=MUTED, thin=True)
            for pump, flows in pair.shares:
                _curve(plot, pair.flows, flows, pair.tested, say(TITLES[pump.letter]), pump.letter, thin=checked)
        for letter, columns in PUMPS.items():
            name = say("{pump}, with check valves", pump=letter) if checked else say(TITLES[letter])
            colour, marker = _STYLES[letter]
            frame, own = arrangement.frame, SIGNED_FLOW[columns]
            plot.readings(frame, name, y=own, of_table=False, colour=colour, marker=marker, hollow=checked)
    note = say(
        "A negative flow runs backwards. A meter's reading is given that sign when its pump holds "
        "more than its own shut-off head."
    )
    plot.note(note)
    return plot


def _powers(fits: Fits, rig: Rig) -> Iterator[Plot]:
    weight = rig["density"] * rig["gravity"]
    frames = [each.frame for each in fits.singles] + [each.frame for each in fits.every]
    powered = any(frame.has(g.EFFICIENCY) for frame in frames)
    titles = {g.EFFICIENCY: say("Efficiency of each arrangement")} if powered else {}
    titles[g.HYDRAULIC_POWER] = say("Hydraulic power of each arrangement")
    for quantity, title in titles.items():
        plot = flow_plot(quantity.name, title, quantity)
        for single in fits.singles:
            colour, marker = _STYLES[single.pump.letter]
            plot.line(*twin_fits.joined(single.frame, quantity), colour=colour, thin=True)
            plot.readings(single.frame, single.title, bars=False, colour=colour, marker=marker)
        for each in fits.every:
            if (pair := each.pair) and (each.kind in (SERIES, fits.parallel) or len(each.frame)):
                values = pair.efficiencies(weight) if quantity is g.EFFICIENCY else weight * pair.flows * pair.heads
                if np.isfinite(values).any():
                    _curve(plot, pair.flows, values, pair.tested, each.title, each.name)
                flow = pair.best(weight)[0]
                height = np.interp(flow, pair.flows, values)
                plot.points(flow, height, say("Best efficiency"), marker="diamond", **MARK)
            _measured(plot, each, each.title)
        plot.note(say("The pairs' lines are predicted, and dashed where that needs extrapolation."))
        if not powered:
            plot.note(say("A chart of efficiency needs each pump's torque and speed, or its shaft power."))
        yield plot


def _singles(fits: Fits) -> Plot:
    plot = flow_plot("singles", say("Each pump alone"))
    for single in fits.singles:
        name, (colour, marker) = single.title, _STYLES[single.pump.letter]
        plot.fit(f"head{single.pump.suffix}", single.head, single.frame, colour=colour, prefix=f"{name}: ")
        plot.readings(single.frame, name, colour=colour, marker=marker)
        if (np.abs(single.frame.used()[single.pump[g.SPEED]] / single.speed - 1) > 0.02).any():
            template = N_("{name}: the points are as read, and the curve is for {speed}.")
            plot.note(say(template, name=name, speed=g.SPEED.format(single.speed)))
    return plot


def _parabolas(fits: Fits) -> Plot:
    plot = flow_plot("parabolas", say("One parabola through each measured pair"))
    for each in fits.every:
        curve, colour = twin_fits.fit_head(each.frame), _STYLES[each.name][0]
        plot.fit(f"head_{each.name}", curve, each.frame, colour=colour, prefix=f"{each.title}: ")
        _measured(plot, each, each.title)
    return plot


def _euler(fits: Fits, rig: Rig) -> Plot:
    """Without the blades' shapes each line is level, as for radial blades."""
    plot = flow_plot("euler", say("Euler's head of each arrangement"))
    known = all(twin_rig.knows_blades(rig, pump.suffix) for pump in (A, B))
    for each in fits.headline:
        _measured(plot, each, each.title)
        if not (pair := each.pair) or not np.isfinite(each.speeds).all():
            continue
        flows, colour = np.linspace(0, pair.flows[-1], 81), _STYLES[each.kind][0]
        lines = [twin_rig.euler_head(flows * known, n, rig, p.suffix) for p, n in zip((A, B), each.speeds, strict=True)]
        if each.kind == SERIES:
            plot.line(flows, lines[0] + lines[1], colour=colour, dash="dotted")
        elif not known:
            plot.line(flows, np.fmax(*lines), colour=colour, dash="dotted")
        elif all(line[-1] < line[0] for line in lines):
            heads = np.unique(np.concatenate(lines))[::-1]
            total = sum(np.interp(heads, line[::-1], flows[::-1]) for line in lines)
            plot.line(np.where(total <= flows[-1], total, np.nan), heads, colour=colour, dash="dotted")
    note = say(
        "Dotted: the pumps' Euler lines, combined without back-flow. In parallel that needs backward blades."
        if known
        else "Dotted: the pumps' u₂²/g combined, as for radial blades. The true lines need "
        "the outlet blade angles and widths under Rig."
    )
    plot.note(note)
    return plot
