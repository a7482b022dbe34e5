"""The charts that cavitation tests share: NPSH available and required, limit points, and Thoma's chart."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from labkit.analysis.frame import Frame, ReducedTest, as_estimate
from labkit.analysis.plot import Plot
from labkit.charts.model import INK, MUTED
from labkit.charts.palette import ordered_styles
from labkit.fitting.curves import fit
from labkit.fitting.uncertainty import Estimate
from labkit.quantities.glossary import EFFICIENCY, FLOW, FLOW_CORRECTED, HEAD, SPEED
from labkit.quantities.quantity import Quantity, number
from labkit.quantities.rig import Rig
from labkit.rigs.pump.fits import plot_maker
from labkit.rigs.pump.pump_rig import MAKER, NPSH_REQUIRED
from labkit.rigs.suction.design_point import HYDRAULIC_SPECIFIC_SPEED, PLANT_THOMA, SPECIFIC_SPEED, THOMA
from labkit.rigs.suction.limit_points import NPSH_CORRECTED, Run, limit_record
from labkit.rigs.suction.onset import NPSH_AVAILABLE, Baseline
from labkit.text import say

MOST_RUN_CHARTS = 12
_THOMA_AXES = number("specific_speed", "Specific speed (rpm, CV, m)"), number("thoma", "Thoma's coefficient")


def mark_limits(plot: Plot, x: ArrayLike, y: ArrayLike, label: str = "") -> None:
    plot.points(x, y, label or say("Limit point"), colour=INK, marker="diamond", hollow=True, large=True)


def draw_baseline(plot: Plot, baseline: Baseline, label: str, times: float = 1.0, **style: Any) -> None:
    flows = baseline.low + (baseline.high - baseline.low) * np.linspace(0, 1, 41)
    plot.line(flows, times * baseline(flows), label, **style)


def draw_limit_curve(plot: Plot, baseline: Baseline | None, rig: Rig) -> None:
    if baseline:
        name = say("{drop} below", drop=EFFICIENCY.format(rig["head_drop"]))
        draw_baseline(plot, baseline, name, 1 - rig["head_drop"], colour=1, dash="dashed")


def fixed_valve_chart(index: int, title: str, run: Run, baseline: Baseline | None, rig: Rig) -> Plot:
    plot = Plot(f"valve-{index + 1}", title, FLOW, HEAD, from_zero="")
    flows = run.frame.used(FLOW)[FLOW]
    if baseline and flows.size:
        margin = 0.04 * (baseline.high - baseline.low)
        low, high = max(flows.min() - margin, baseline.low), min(flows.max() + margin, baseline.high)
        if low < high:
            draw_baseline(plot, near := replace(baseline, low=low, high=high), say("Baseline"))
            draw_limit_curve(plot, near, rig)
    plot.readings(run.frame, say("Run"), colour=2, marker="square")
    if limit := run.onset:
        flow, heights = limit.rows[FLOW][limit.b], [limit.rows[HEAD].min(), limit.head / (1 - rig["head_drop"])]
        plot.line([flow, flow], heights, colour=MUTED, dash="dotted", thin=True)
        mark_limits(plot, flow, limit.head)
        a, b = limit.rows.rows[[limit.a, limit.b]] + 1
        plot.note(say("The limit lies between a (row {a}) and b (row {b}), on the vertical through b.", a=a, b=b))
        if math.isfinite(npsh := as_estimate(limit_record(limit, rig)[NPSH_REQUIRED]).value):
            plot.note(say("NPSHr = {npsh} at {flow}.", npsh=NPSH_REQUIRED.format(npsh, 3), flow=FLOW.format(flow)))
    return plot


def constant_flow_chart(key: str, title: str, runs: Sequence[Run], rig: Rig, limit_label: str = "") -> Plot:
    plot = Plot(key, title, NPSH_AVAILABLE, HEAD)
    styles = ordered_styles(run.frame.used(FLOW)[FLOW].max(initial=0.0) for run in runs)
    for run, (colour, marker) in zip(runs, styles, strict=True):
        plot.readings(run.frame, run.name, colour=colour, marker=marker, bars=False)
        if limit := run.onset:
            npsh = limit.rows[NPSH_AVAILABLE]
            plot.line(npsh, limit.rows[HEAD], colour=colour, thin=True)
            plot.line([npsh.min(), npsh.max()], [limit.head] * 2, colour=colour, dash="dashed", thin=True)
            mark_limits(plot, limit.between(NPSH_AVAILABLE).value, limit.head, limit_label)
    if runs:
        plot.note(say("Dashed: {drop} below the head at the highest NPSH.", drop=EFFICIENCY.format(rig["head_drop"])))
    return plot


def available_chart(baseline: Frame) -> Plot:
    plot = Plot("npsh_available", say("NPSH available, suction valve open"), FLOW, NPSH_AVAILABLE, from_zero="xy")
    plot.fit("npsh_available", fit(baseline.used()[FLOW], baseline.used()[NPSH_AVAILABLE], (0, 2)), baseline)
    plot.readings(baseline, say("Available"))
    return plot


def required_charts(test: ReducedTest, from_zero: str) -> tuple[Plot, Plot]:
    """Empty charts of NPSH required: at the reference speed, and at the maker's."""
    speeds = (SPEED.format(test.rig[name]) for name in ("reference_speed", "maker_speed"))
    own, makers = (say("NPSH required at {speed}", speed=speed) for speed in speeds)
    if test[MAKER.name].has(NPSH_REQUIRED):
        makers = say("{title}, beside the maker's", title=makers)
    return (
        Plot("npsh_required", own, FLOW, NPSH_REQUIRED, from_zero=from_zero),
        Plot("npsh_maker", makers, FLOW, NPSH_REQUIRED, from_zero=from_zero),
    )


def with_maker(own: Plot, makers: Plot, test: ReducedTest) -> tuple[Plot, ...]:
    """Those two, with the maker's curve on the second. It is left out if it would only repeat the first."""
    plot_maker(makers, test, NPSH_REQUIRED)
    same_speed = math.isclose(test.rig["maker_speed"], test.rig["reference_speed"])
    return (own,) if same_speed and not test[MAKER.name].has(NPSH_REQUIRED) else (own, makers)


def fit_required(plot: Plot, name: str, limits: Frame, colour: int, prefix: str = "") -> None:
    """An exponential through limit points at the reference speed."""
    curve, axes = fit(limits[FLOW_CORRECTED], np.log(limits[NPSH_CORRECTED]), 1), (FLOW_CORRECTED, NPSH_CORRECTED)
    plot.fit(name, curve, limits, *axes, colour=colour, prefix=prefix, exponential=True, of_table=False)


def thoma_chart(results: Mapping[Quantity, Estimate | float], limits: Frame, rig: Rig) -> Plot:
    plot = Plot("thoma", say("Thoma's coefficient against specific speed"), *_THOMA_AXES, log=True)
    plot.shows(limits)
    line = np.array([25.0, 450.0])
    plot.line(line, rig["thoma_line"] * line ** (4 / 3), say("Dividing line"), colour=MUTED, dash="dashed")
    pump = {"colour": 1, "marker": "square"}
    for speed, thoma, name, style in (
        (SPECIFIC_SPEED, THOMA, say("Pump (shaft power)"), pump),
        (HYDRAULIC_SPECIFIC_SPEED, THOMA, say("Pump (hydraulic power)"), pump | {"hollow": True}),
        (SPECIFIC_SPEED, PLANT_THOMA, say("Installation"), {"colour": 0}),
    ):
        x, y = (as_estimate(results.get(quantity)).value for quantity in (speed, thoma))
        if x > 0 and y > 0:
            plot.points(x, y, name, **style)
    plot.note(say("The line is what a typical pump requires. An installation is safe above its own pump's point."))
    return plot
