"""Practical 7: the hill chart of a Francis turbine. The defaults are the bench of Urdiain (2012)."""

from collections.abc import Iterator

from labkit.authoring import Plot, ReducedTest, Solution, say
from labkit.rigs.turbine import charts as turbine_charts, columns as c, hints, practical as turbine, turbine_rig
from labkit.rigs.turbine.fits import Hills
from labkit.rigs.turbine.hill_charts import HillCharts
from labkit.rigs.turbine.openings import ways
from labkit.text import N_

OPENINGS = ways(("opening", "Opening", "%"), ("opening_travel", "Opening travel", "mm"))
READINGS = turbine.readings(
    hints.instructions(N_("Take five speeds or more at each opening, on both sides of the best one.")),
    OPENINGS,
    reaction=True,
    derived=(OPENINGS[0].column,),
)


class FrancisTurbine(turbine.TurbinePractical):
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

    def charts(self, test: ReducedTest, solution: Solution[Hills]) -> Iterator[Plot]:
        charts = HillCharts.of(solution, test.rig)
        yield charts.hill()
        yield charts.efficiency()
        yield charts.plane(c.FLOW_CORRECTED)
        yield charts.plane(c.POWER_CORRECTED)
        yield turbine_charts.one_opening(charts)
        yield turbine_charts.ridge(charts)
        yield turbine_charts.speeds(charts)
        if not charts.hills.in_unit_quantities:
            yield charts.sweeps("draft_tube_loss", say("Draft-tube loss"), c.DRAFT_LOSS)


PRACTICAL = FrancisTurbine()
