"""The charts of the test at set valve angles."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from labkit.authoring import Curve, Frame, Plot, ReducedTest, Solution, fit, glossary as g, say
from labkit.charts.model import MUTED
from labkit.charts.palette import Style, ordered_styles
from labkit.practicals.cavitation_valve_angles.results import BREAKDOWN_CORRECTED, Limits
from labkit.practicals.cavitation_valve_angles.tables import COMPARISON, OPEN, THROTTLED
from labkit.rigs.pump.pump_rig import NPSH_REQUIRED
from labkit.rigs.suction import charts
from labkit.rigs.suction.limit_points import FLOW_MAKER, NPSH_CORRECTED, NPSH_MAKER
from labkit.rigs.suction.onset import NPSH_AVAILABLE


def plots(test: ReducedTest, solution: Solution[Limits]) -> Iterator[Plot]:
    found, rig = solution.detail, test.rig
    given = replace(test[COMPARISON.name], stamp=test[THROTTLED.name].stamp).used()
    yield _heads(test, found)
    yield _open_valve(test[OPEN.name], found.points, given)
    yield _installations(found)
    for index, run in enumerate(found.runs[: charts.MOST_RUN_CHARTS]):
        title = say("Limit point at {angle}", angle=run.name)
        yield charts.fixed_valve_chart(index, title, run, found.baseline, rig)
    yield from _required(test, found.points, given)
    yield charts.thoma_chart(solution.results, found.points, rig)


def _styles(found: Limits) -> list[Style]:
    return ordered_styles(run.setting for run in found.runs)


def _runs(plot: Plot, found: Limits) -> None:
    for run, (colour, marker) in zip(found.runs, _styles(found), strict=True):
        plot.readings(run.frame, run.name, colour=colour, marker=marker, bars=False)


def _heads(test: ReducedTest, found: Limits) -> Plot:
    plot = Plot("head", say("Head: the baseline and every angle"), g.FLOW, g.HEAD)
    if found.baseline:
        charts.draw_baseline(plot, found.baseline, "", colour=MUTED, thin=True)
    if isinstance(found.baseline, Curve):
        plot.fit("head", found.baseline, test[OPEN.name], colour=MUTED)
    plot.readings(test[OPEN.name], say("Open"), colour=MUTED, hollow=True, bars=False)
    charts.draw_limit_curve(plot, found.baseline, test.rig)
    _runs(plot, found)
    return plot


def _open_valve(frame: Frame, limits: Frame, given: Frame) -> Plot:
    plot = charts.available_chart(frame)
    if not frame.has(NPSH_AVAILABLE):
        curve = fit(given[g.FLOW], given[NPSH_AVAILABLE], (0, 2))
        prefix = f"{COMPARISON.title}: "
        plot.fit("npsh_available comparison", curve, given, colour=MUTED, prefix=prefix, of_table=False)
    plot.readings(given, say("Comparison, as given"), of_table=False, colour=MUTED, hollow=True)
    plot.readings(limits, say("Required"), y=NPSH_REQUIRED, of_table=False, colour=1, marker="square")
    return plot


def _installations(found: Limits) -> Plot:
    plot = Plot("installations", say("NPSH available at each angle"), g.FLOW, NPSH_AVAILABLE, from_zero="xy")
    for run, (colour, _) in zip(found.runs, _styles(found), strict=True):
        rows = run.frame.used(g.FLOW, NPSH_AVAILABLE)
        rows = rows.where(np.argsort(-rows[NPSH_AVAILABLE]))
        plot.line(rows[g.FLOW], rows[NPSH_AVAILABLE], colour=colour, thin=True)
    _runs(plot, found)
    charts.mark_limits(plot, found.points[g.FLOW], found.points[NPSH_REQUIRED])
    return plot


def _required(test: ReducedTest, limits: Frame, given: Frame) -> tuple[Plot, ...]:
    own, makers = charts.required_charts(test, from_zero="xy")
    charts.fit_required(own, "npsh_required", limits, 1)
    charts.fit_required(own, "npsh_required comparison", given, MUTED, f"{COMPARISON.title}: ")
    for plot, axes in ((own, (g.FLOW_CORRECTED, NPSH_CORRECTED)), (makers, (FLOW_MAKER, NPSH_MAKER))):
        plot.readings(limits, say("Limit points"), *axes, of_table=False, colour=1, marker="square")
        plot.readings(given, say("Comparison, as given"), *axes, of_table=False, colour=MUTED, hollow=True)
    own.points(limits[g.FLOW_CORRECTED], limits[BREAKDOWN_CORRECTED], say("Deepest vacuum"), marker="triangle-down")
    return charts.with_maker(own, makers, test)
