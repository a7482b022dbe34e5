"""The construction of a limit point, and Thoma's chart."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from labkit.analysis.frame import Frame, as_estimate
from labkit.analysis.plot import Plot
from labkit.charts.model import INK, MUTED
from labkit.fitting.uncertainty import Estimate
from labkit.quantities.glossary import EFFICIENCY, FLOW, HEAD
from labkit.quantities.quantity import Quantity, number
from labkit.quantities.rig import Rig
from labkit.rigs.pump.pump_rig import NPSH_REQUIRED
from labkit.rigs.suction.design_point import HYDRAULIC_SPECIFIC_SPEED, PLANT_THOMA, SPECIFIC_SPEED, THOMA
from labkit.rigs.suction.limit_points import Run, limit_record
from labkit.rigs.suction.onset import Baseline
from labkit.text import say

MOST_RUN_CHARTS = 12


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
        flow, heads = limit.rows[FLOW], limit.rows[HEAD]
        plot.line(
            [flow[limit.b]] * 2,
            [heads.min(), limit.head / (1 - rig["head_drop"])],
            colour=MUTED,
            dash="dotted",
            thin=True,
        )
        plot.points(
            flow[limit.b], limit.head, say("Limit point"), colour=INK, marker="diamond", hollow=True, large=True
        )
        npsh = as_estimate(limit_record(limit, limit.rows.estimate(FLOW, limit.b), rig)[NPSH_REQUIRED]).value
        rows = {"a": limit.rows.rows[limit.a] + 1, "b": limit.rows.rows[limit.b] + 1}
        plot.note(say("The limit lies between a (row {a}) and b (row {b}), on the vertical through b.", **rows))
        if math.isfinite(npsh):
            plot.note(
                say(
                    "NPSHr = {npsh} at {flow}.",
                    npsh=NPSH_REQUIRED.format(npsh, 3),
                    flow=FLOW.format(flow[limit.b]),
                )
            )
    return plot


def thoma_chart(results: Mapping[Quantity, Estimate | float], limits: Frame, rig: Rig) -> Plot:
    axes = number("specific_speed", "Specific speed (rpm, CV, m)"), number("thoma", "Thoma's coefficient")
    plot = Plot("thoma", say("Thoma's coefficient against specific speed"), *axes, log=True)
    plot.shows(limits)
    value = {
        quantity: as_estimate(results.get(quantity)).value
        for quantity in (SPECIFIC_SPEED, HYDRAULIC_SPECIFIC_SPEED, THOMA, PLANT_THOMA)
    }
    line = np.array([25.0, 450.0])
    plot.line(line, rig["thoma_line"] * line ** (4 / 3), say("Dividing line"), colour=MUTED, dash="dashed")
    for x, y, name, style in (
        (SPECIFIC_SPEED, THOMA, say("Pump (shaft power)"), {"colour": 1, "marker": "square"}),
        (
            HYDRAULIC_SPECIFIC_SPEED,
            THOMA,
            say("Pump (hydraulic power)"),
            {"colour": 1, "marker": "square", "hollow": True},
        ),
        (SPECIFIC_SPEED, PLANT_THOMA, say("Installation"), {"colour": 0}),
    ):
        if value[x] > 0 and value[y] > 0:
            plot.points(value[x], value[y], name, **style)
    plot.note(say("The line is what a typical pump requires. An installation is safe above its own pump's point."))
    return plot
