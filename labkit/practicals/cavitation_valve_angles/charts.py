"""The charts of the test at set valve angles."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from labkit.analysis.frame import Frame, ReducedTest
from labkit.analysis.plot import Plot
from labkit.analysis.practical import Solution
from labkit.charts.model import INK, MUTED, series_style
from labkit.fitting.curves import Curve, fit
from labkit.practicals.cavitation_valve_angles.limits import Construction
from labkit.practicals.cavitation_valve_angles.tables import BREAKDOWN_CORRECTED, COMPARISON, OPEN, THROTTLED
from labkit.quantities.glossary import FLOW, FLOW_CORRECTED, HEAD, SPEED
from labkit.quantities.quantity import Quantity
from labkit.rigs.pump import fits as pump_fits
from labkit.rigs.pump.pump_rig import NPSH_REQUIRED
from labkit.rigs.suction import charts as npsh_charts
from labkit.rigs.suction.limit_points import FLOW_MAKER, NPSH_CORRECTED, NPSH_MAKER
from labkit.rigs.suction.onset import NPSH_AVAILABLE
from labkit.text import say


def plots(test: ReducedTest, solution: Solution[Construction]) -> Iterator[Plot]:
    found, rig = solution.detail, test.rig
    given = replace(test[COMPARISON.name], stamp=test[THROTTLED.name].stamp).used()
    yield _heads(test, found)
    yield _open_valve(test[OPEN.name], found.limits, given)
    yield _installations(found)
    for index, run in enumerate(found.runs[: npsh_charts.MOST_RUN_CHARTS]):
        title = say("Limit point at {angle}", angle=run.name)
        yield npsh_charts.fixed_valve_chart(index, title, run, found.baseline, rig)
    yield _required(found.limits, given, rig["reference_speed"])
    title = say("NPSH required at {speed}, beside the maker's", speed=SPEED.format(rig["maker_speed"]))
    plot = Plot("npsh_maker", title, FLOW, NPSH_REQUIRED, from_zero="xy")
    _limits(plot, found.limits, given, FLOW_MAKER, NPSH_MAKER)
    pump_fits.overlay_maker(plot, test, NPSH_REQUIRED)
    yield plot
    yield npsh_charts.thoma_chart(solution.results, found.limits, rig)


def _runs(plot: Plot, found: Construction) -> None:
    for index, run in enumerate(found.runs):
        colour, marker = series_style(index)
        plot.readings(run.frame, run.name, colour=colour, marker=marker, bars=False)


def _heads(test: ReducedTest, found: Construction) -> Plot:
    plot = Plot("head", say("Head: the baseline and every angle"), FLOW, HEAD)
    if found.baseline:
        npsh_charts.draw_baseline(plot, found.baseline, "", colour=MUTED, thin=True)
    if isinstance(found.baseline, Curve):
        plot.fit("head", found.baseline, test[OPEN.name], colour=MUTED)
    plot.readings(test[OPEN.name], say("Open"), colour=MUTED, hollow=True, bars=False)
    npsh_charts.draw_limit_curve(plot, found.baseline, test.rig)
    _runs(plot, found)
    return plot


def _open_valve(frame: Frame, limits: Frame, given: Frame) -> Plot:
    plot = Plot("npsh_available", say("NPSH available, suction valve open"), FLOW, NPSH_AVAILABLE, from_zero="xy")
    plot.fit("npsh_available", fit(frame.used()[FLOW], frame.used()[NPSH_AVAILABLE], (0, 2)), frame)
    plot.readings(frame, say("Available"))
    if not frame.has(NPSH_AVAILABLE):
        curve = fit(given[FLOW], given[NPSH_AVAILABLE], (0, 2))
        plot.fit("npsh_available comparison", curve, given, colour=MUTED, prefix=say("Comparison: "), of_table=False)
    plot.readings(given, say("Comparison, as given"), of_table=False, colour=MUTED, hollow=True)
    plot.readings(limits, say("Required"), y=NPSH_REQUIRED, of_table=False, colour=1, marker="square")
    return plot


def _installations(found: Construction) -> Plot:
    plot = Plot("installations", say("NPSH available at each angle"), FLOW, NPSH_AVAILABLE, from_zero="xy")
    for index, run in enumerate(found.runs):
        rows = run.frame.used(FLOW, NPSH_AVAILABLE)
        rows = rows.where(np.argsort(-rows[NPSH_AVAILABLE]))
        plot.line(rows[FLOW], rows[NPSH_AVAILABLE], colour=series_style(index)[0], thin=True)
    _runs(plot, found)
    limits = found.limits
    plot.points(
        limits[FLOW], limits[NPSH_REQUIRED], say("Limit"), colour=INK, marker="diamond", hollow=True, large=True
    )
    return plot


def _limits(plot: Plot, limits: Frame, given: Frame, flow: Quantity, npsh: Quantity) -> None:
    plot.readings(limits, say("Limit points"), flow, npsh, of_table=False, colour=1, marker="square")
    plot.readings(given, say("Comparison, as given"), flow, npsh, of_table=False, colour=MUTED, hollow=True)


def _required(limits: Frame, given: Frame, speed: float) -> Plot:
    title = say("NPSH required at {speed}", speed=SPEED.format(speed))
    plot, axes = Plot("npsh_required", title, FLOW, NPSH_REQUIRED, from_zero="xy"), (FLOW_CORRECTED, NPSH_CORRECTED)
    for name, rows, colour, prefix in (
        ("npsh_required", limits, 1, ""),
        ("npsh_required comparison", given, MUTED, say("Comparison: ")),
    ):
        curve = fit(rows[FLOW_CORRECTED], np.log(rows[NPSH_CORRECTED]), 1)
        plot.fit(name, curve, rows, *axes, colour=colour, prefix=prefix, exponential=True, of_table=False)
    _limits(plot, limits, given, *axes)
    plot.points(limits[FLOW_CORRECTED], limits[BREAKDOWN_CORRECTED], say("Deepest vacuum"), marker="triangle-down")
    return plot
