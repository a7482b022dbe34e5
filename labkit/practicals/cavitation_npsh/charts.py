"""The charts of the cavitation test."""

from collections.abc import Iterator

import numpy as np

from labkit.analysis.frame import ReducedTest
from labkit.analysis.plot import Plot
from labkit.analysis.practical import Solution
from labkit.charts.model import INK, series_style
from labkit.fitting.curves import fit
from labkit.practicals.cavitation_npsh.limits import Construction
from labkit.quantities.glossary import EFFICIENCY, FLOW, FLOW_CORRECTED, HEAD, SPEED
from labkit.quantities.rig import Rig
from labkit.rigs.pump import fits as pump_fits
from labkit.rigs.pump.pump_rig import NPSH_REQUIRED
from labkit.rigs.suction import charts as npsh_charts
from labkit.rigs.suction.limit_points import FLOW_MAKER, NPSH_CORRECTED, NPSH_MAKER, Run
from labkit.rigs.suction.onset import NPSH_AVAILABLE
from labkit.text import say


def _constant_flow_chart(runs: list[Run], rig: Rig) -> Plot:
    plot = Plot("constant_flow", say("Method 2, head against NPSH available"), NPSH_AVAILABLE, HEAD)
    for index, run in enumerate(runs):
        colour, marker = series_style(index)
        plot.readings(run.frame, run.name, colour=colour, marker=marker, bars=False)
        if limit := run.onset:
            npsh = limit.rows[NPSH_AVAILABLE]
            plot.line(npsh, limit.rows[HEAD], colour=colour, thin=True)
            plot.line([npsh.min(), npsh.max()], [limit.head] * 2, colour=colour, dash="dashed", thin=True)
            plot.points(
                limit.between(NPSH_AVAILABLE).value,
                limit.head,
                say("Limit point"),
                colour=INK,
                marker="diamond",
                hollow=True,
                large=True,
            )
    if runs:
        plot.note(say("Dashed: {drop} below the head at the highest NPSH.", drop=EFFICIENCY.format(rig["head_drop"])))
    return plot


def plots(test: ReducedTest, solution: Solution[Construction]) -> Iterator[Plot]:
    found, frame, rig = solution.detail, test["baseline"], test.rig
    plot = Plot("npsh_available", say("NPSH available, suction valve open"), FLOW, NPSH_AVAILABLE, from_zero="xy")
    plot.fit("npsh_available", fit(frame.used()[FLOW], frame.used()[NPSH_AVAILABLE], (0, 2)), frame)
    plot.readings(frame, say("Available"))
    plot.readings(found.design_from, say("Required"), y=NPSH_REQUIRED, of_table=False, colour=1, marker="square")
    yield plot
    plot = Plot("baseline", say("Head without cavitation, and the limit curve"), FLOW, HEAD)
    plot.fit("head", found.baseline, frame)
    plot.readings(frame, say("Baseline"))
    npsh_charts.draw_limit_curve(plot, found.baseline, rig)
    yield plot
    for index, run in enumerate(found.fixed_valve[: npsh_charts.MOST_RUN_CHARTS]):
        title = say("Method 1, valve position {name}", name=run.name[:20])
        yield npsh_charts.fixed_valve_chart(index, title, run, found.baseline, rig)
    yield _constant_flow_chart(found.constant_flow, rig)
    for key, speed, flow, npsh, title in (
        ("npsh_required", rig["reference_speed"], FLOW_CORRECTED, NPSH_CORRECTED, "NPSH required at {speed}"),
        ("npsh_maker", rig["maker_speed"], FLOW_MAKER, NPSH_MAKER, "NPSH required at {speed}, beside the maker's"),
    ):
        plot = Plot(key, say(title, speed=SPEED.format(speed)), FLOW, NPSH_REQUIRED, from_zero="")
        for index, table in enumerate(solution.tables):
            name = say("Method {number} (simulated)" if table.simulated else "Method {number}", number=index + 1)
            if key == "npsh_required" and (table is found.design_from or not table.simulated):
                curve = fit(table[flow], np.log(table[npsh]), 1)
                plot.fit(
                    f"npsh_required {table.name}",
                    curve,
                    table,
                    flow,
                    npsh,
                    colour=index + 1,
                    prefix=f"{name}: ",
                    exponential=True,
                    of_table=False,
                )
            plot.readings(
                table,
                name,
                flow,
                npsh,
                of_table=False,
                colour=index + 1,
                marker=series_style(index + 3)[1],
                hollow=table.simulated,
            )
        if key == "npsh_maker":
            pump_fits.overlay_maker(plot, test, NPSH_REQUIRED)
        yield plot
    yield npsh_charts.thoma_chart(solution.results, found.design_from, rig)
