"""The tested impellers against the reference. Five points are too few for a fit, so straight lines join them."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from labkit.authoring import Frame, Plot, Quantity, Rig, glossary as g, say
from labkit.charts.model import MUTED
from labkit.charts.palette import ordered_styles, series_style
from labkit.practicals.impeller_comparison.findings import dissimilar
from labkit.practicals.impeller_comparison.results import CHANGE, Comparison, Impeller, mean
from labkit.practicals.impeller_comparison.tables import HYDRAULIC_CORRECTED, IMPELLER
from labkit.text import N_, all_of, quoted

_CORRECTED = {g.HEAD: g.HEAD_CORRECTED, g.HYDRAULIC_POWER: HYDRAULIC_CORRECTED, g.EFFICIENCY: g.EFFICIENCY}
_CHANGE = g.EFFICIENCY.called("change", "Change")
_MOST_OWN_CHARTS = 8
# Of all impellers at one speed, of all while that speed is unknown, and of one impeller.
_TITLES = {
    g.HEAD: (N_("Head at {speed}"), N_("Head of each impeller"), N_("Head of {name}")),
    g.HYDRAULIC_POWER: (
        N_("Hydraulic power at {speed}"),
        N_("Hydraulic power of each impeller"),
        N_("Hydraulic power of {name}"),
    ),
    g.EFFICIENCY: (N_("Efficiency at {speed}"), N_("Efficiency of each impeller"), N_("Efficiency of {name}")),
}


def plots(comparison: Comparison, frame: Frame, rig: Rig) -> Iterator[Plot]:
    yield from (_side_by_side(comparison, quantity, rig) for quantity in _CORRECTED)
    yield _means(comparison, frame)
    for index, impeller in enumerate(comparison.others[:_MOST_OWN_CHARTS], 1):
        for quantity in _CORRECTED:
            if any(sweep.has(quantity) for sweep in impeller.sweeps.values()):
                yield _over_reference(f"{quantity.name}-{index}", impeller, comparison.reference, quantity)
    yield _similarity(comparison, rig)


def _join(plot: Plot, sweep: Frame, x: Quantity, y: Quantity, name: str = "", **style: Any) -> None:
    used = sweep.used(x, y)
    order = np.argsort(used[x])
    plot.shows(used)
    plot.line(used[x][order], used[y][order], name, thin=True, **style)


def _mark_impossible(plot: Plot, sweeps: list[Frame]) -> None:
    if plot.y is g.EFFICIENCY and (beyond := [s for s in sweeps if (s.used(g.EFFICIENCY)[g.EFFICIENCY] > 1).any()]):
        reach = max(float(np.fmax.reduce(sweep[g.FLOW], initial=0.0)) for sweep in beyond)
        plot.line([0, reach], [1, 1], colour=MUTED, dash="dotted")
        plot.note(say("A point above 100 % is impossible."))


def _side_by_side(comparison: Comparison, quantity: Quantity, rig: Rig) -> Plot:
    wanted, y = rig["comparison_speed"], _CORRECTED[quantity]
    at_speed, of_each, _ = _TITLES[quantity]
    title = say(at_speed if rig.knows("comparison_speed") else of_each, speed=g.SPEED.format(wanted))
    plot, drawn = Plot(quantity.name, title, g.FLOW, quantity, from_zero="xy"), []
    for index, impeller in enumerate(comparison.every):
        colour, marker = series_style(index)
        speed = min(impeller.sweeps, key=lambda own: abs(own - wanted))
        drawn.append(sweep := impeller.sweeps[speed])
        _join(plot, sweep, g.FLOW_CORRECTED, y, colour=colour)
        plot.readings(sweep, impeller.title, g.FLOW_CORRECTED, y, colour=colour, marker=marker)
        if abs(speed / wanted - 1) > 0.02:
            plot.note(
                say("{name} is moved here from {speed}.", name=quoted(impeller.title), speed=g.SPEED.format(speed))
            )
    _mark_impossible(plot, drawn)
    return plot


def _means(comparison: Comparison, frame: Frame) -> Plot:
    plot = Plot("mean_changes", say("Mean change from the reference"), IMPELLER, _CHANGE)
    compared = [impeller for impeller in comparison.others if len(comparison.changes_of(impeller))]
    if not compared:
        plot.note(say("This chart needs two impellers, tested at the same speed."))
        return plot
    plot.shows(frame)
    changes = [comparison.changes_of(each) for each in compared]
    heights = {q.label: [mean(own, column).value for own in changes] for q, column in CHANGE.items()}
    plot.bars([each.title for each in compared], {name: own for name, own in heights.items() if np.isfinite(own).any()})
    if suspect := [quoted(each.title) for each in comparison.every if any(dissimilar(each))]:
        plot.note(say("See the findings before you trust these: {names}.", names=all_of(suspect)))
    if len(comparison.others) > _MOST_OWN_CHARTS:
        plot.note(say("No impeller after number {limit} has charts of its own.", limit=_MOST_OWN_CHARTS))
    return plot


def _similarity(comparison: Comparison, rig: Rig) -> Plot:
    plot = Plot(
        "similarity", say("H/n² against Q/n, for every sweep"), g.FLOW_CORRECTED, g.HEAD_CORRECTED, from_zero="xy"
    )
    for index, impeller in enumerate(comparison.every):
        colour, marker = series_style(index)
        for sweep in impeller.sweeps.values():
            _join(plot, sweep, g.FLOW_CORRECTED, g.HEAD_CORRECTED, colour=colour)
            plot.readings(sweep, impeller.title, bars=False, colour=colour, marker=marker)
    if comparison.every:
        template = N_("Here n is a share of {speed}. The sweeps of one impeller should fall on one curve.")
        plot.note(say(template, speed=g.SPEED.format(rig["comparison_speed"])))
    return plot


def _over_reference(key: str, impeller: Impeller, reference: Impeller | None, quantity: Quantity) -> Plot:
    title = say(_TITLES[quantity][-1], name=quoted(impeller.title, 30))
    plot = Plot(key, title, g.FLOW, quantity, from_zero="xy")
    plot.live = quantity is g.HEAD
    speeds = sorted(impeller.sweeps)
    for speed, (colour, marker) in zip(speeds, ordered_styles(speeds), strict=True):
        sweep = impeller.sweeps[speed]
        if reference and speed in reference.sweeps:
            _join(plot, reference.sweeps[speed], g.FLOW, quantity, colour=colour, dash="dashed")
        _join(plot, sweep, g.FLOW, quantity, colour=colour)
        plot.readings(sweep, g.SPEED.format(speed), colour=colour, marker=marker)
    if reference:
        plot.note(say("Dashed: {name} at the same speeds.", name=quoted(reference.title)))
    _mark_impossible(plot, list(impeller.sweeps.values()))
    return plot
