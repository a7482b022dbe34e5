"""Practical 7: the hill chart of a Francis turbine. The defaults are the bench of Urdiain (2012)."""

from collections.abc import Iterator

from labkit.analysis.frame import ReducedTest
from labkit.analysis.plot import Plot
from labkit.analysis.practical import Solution
from labkit.rigs.turbine import charts as turbine_charts, columns as c, practical as turbine, turbine_rig
from labkit.rigs.turbine.survey import Survey
from labkit.text import say

OPENINGS = (c.opening("opening", "Opening", "%"), c.opening("opening_travel", "Opening travel", "mm"))
READINGS = turbine.readings(
    "Write the vanes' setting on the first row of a series; it carries down. At each speed, type the flow and trim "
    "the valves until the inlet gauge shows the pressure given for the target head. End with runaway, at zero "
    "torque. A vacuum is a negative pressure.",
    OPENINGS,
    reaction=True,
    derived=(OPENINGS[0].column,),
)


class Francis(turbine.Turbine):
    name = "francis-turbine"
    title = "Hill chart of a Francis turbine"
    number = 7
    openings = OPENINGS
    tables = (READINGS,)
    parameters = (
        *turbine_rig.parameters(
            inlet_diameter="42.6 mm",
            gauge_height="0.745 m",
            scales="micrometer percent millimetres",
            channels="load_cell transducer",
        ),
        *turbine_rig.reaction_parameters(
            outlet_diameter="154 mm",
            draft_tube_diameter="96 mm",
            draft_gauge_height="0.745 m",
            micrometer=("0 mm", "8 mm"),
        ),
        turbine_rig.SHOWN_OPENING,
    )
    published = {
        "density": "1000 kg/m3",
        "gravity": "9.8 m/s2",
        "metric_horsepower": "735 W",
        "efficiency_flow": "series_mean",
    }
    results = turbine.results(OPENINGS, micrometer=True)
    check = turbine.check(c.DRAFT_LOSS, turbine.REACTION_MISTAKES)

    def charts(self, test: ReducedTest, solution: Solution[Survey]) -> Iterator[Plot]:
        charts, (openings,) = turbine.hill_charts(solution.detail, test.rig), solution.tables
        yield charts.hill()
        yield charts.efficiency()
        yield charts.plane(c.FLOW_CORRECTED)
        yield charts.plane(c.POWER_CORRECTED)
        yield turbine_charts.one_opening(charts, test.rig)
        yield turbine_charts.ridge(charts, openings)
        yield turbine_charts.speeds(charts, openings)
        yield charts.sweeps("draft_tube_loss", say("Draft-tube loss"), c.DRAFT_LOSS)


PRACTICAL = Francis()
