"""The charts of the cavitation test."""

from collections.abc import Iterator

from labkit.authoring import Plot, ReducedTest, Solution, glossary as g, say
from labkit.charts.palette import series_style
from labkit.practicals.cavitation_npsh.results import Limits
from labkit.rigs.pump.pump_rig import NPSH_REQUIRED
from labkit.rigs.suction import charts
from labkit.rigs.suction.limit_points import FLOW_MAKER, NPSH_CORRECTED, NPSH_MAKER
from labkit.text import quoted


def plots(test: ReducedTest, solution: Solution[Limits]) -> Iterator[Plot]:
    found, frame, rig = solution.detail, test["baseline"], test.rig
    plot = charts.available_chart(frame)
    plot.readings(found.design_from, say("Required"), y=NPSH_REQUIRED, of_table=False, colour=1, marker="square")
    yield plot
    plot = Plot("baseline", say("Head without cavitation, and the limit curve"), g.FLOW, g.HEAD)
    plot.fit("head", found.baseline, frame)
    plot.readings(frame, say("Baseline"))
    charts.draw_limit_curve(plot, found.baseline, rig)
    yield plot
    for index, run in enumerate(found.fixed_valve[: charts.MOST_RUN_CHARTS]):
        title = say("Method 1, valve position {name}", name=quoted(run.name, 20))
        yield charts.fixed_valve_chart(index, title, run, found.baseline, rig)
    title = say("Method 2, head against NPSH available")
    yield charts.constant_flow_chart("constant_flow", title, found.constant_flow, rig)
    yield from _required(test, solution)
    yield charts.thoma_chart(solution.results, found.design_from, rig)


def _required(test: ReducedTest, solution: Solution[Limits]) -> tuple[Plot, ...]:
    own, makers = charts.required_charts(test, from_zero="")
    for method, table in enumerate(solution.tables, 1):
        name = say("Method {number} (simulated)" if table.simulated else "Method {number}", number=method)
        if table is solution.detail.design_from or not table.simulated:
            charts.fit_required(own, f"npsh_required {table.name}", table, method, f"{name}: ")
        marker = series_style(method + 2)[1]
        for plot, axes in ((own, (g.FLOW_CORRECTED, NPSH_CORRECTED)), (makers, (FLOW_MAKER, NPSH_MAKER))):
            plot.readings(table, name, *axes, of_table=False, colour=method, marker=marker, hollow=table.simulated)
    return charts.with_maker(own, makers, test)
