"""Practical 9: a crossflow (Banki) turbine at constant head. The defaults are the bench of Santesteban (2017)."""

from collections.abc import Iterator

from labkit.authoring import Plot, ReducedTest, Solution, say
from labkit.rigs.turbine import charts as turbine_charts, columns as c, hints, practical as turbine, turbine_rig
from labkit.rigs.turbine.fits import Hills
from labkit.rigs.turbine.hill_charts import HillCharts
from labkit.rigs.turbine.openings import ways
from labkit.text import N_

OPENINGS = ways(("opening", "Opening", "mm"), ("opening_share", "Opening share", "%"), micrometer=True)
READINGS = turbine.readings(
    hints.instructions(N_("Take five speeds or more at each opening, from a slow runner to runaway.")),
    OPENINGS,
    reaction=False,
    two_channels=True,
    derived=(c.SPEED_COEFFICIENT,),
)


class CrossflowTurbine(turbine.TurbinePractical):
    name = "crossflow-turbine"
    title = "Crossflow turbine at constant head"
    number = 9
    openings = OPENINGS
    tables = (READINGS,)
    parameters = (
        # The source gives the inlet's velocity head, 0.01092 Q² with Q in m³/h, and not its section.
        *turbine_rig.parameters(
            inlet_diameter="27.6423 mm",
            gauge_height="0.37 m",
            runner_diameter="240 mm",
            scales="millimetres percent",
            channels="load_cell transducer",
        ),
        turbine_rig.SHOWN_OPENING,
    )
    published = {
        "density": "1000 kg/m3",
        "gravity": "9.81 m/s2",
        "head_per_bar": "10.2 m",
        "metric_horsepower": "735.5 W",
        "negative_efficiency": "zero",
    }
    results = turbine.results(OPENINGS)
    check = turbine.check(c.SPEED_COEFFICIENT, turbine.IMPULSE_MISTAKES)

    def charts(self, test: ReducedTest, solution: Solution[Hills]) -> Iterator[Plot]:
        charts = HillCharts.of(solution, test.rig)
        yield charts.hill()
        yield charts.efficiency()
        yield charts.plane(c.FLOW_CORRECTED)
        yield charts.plane(c.POWER_CORRECTED)
        yield turbine_charts.one_opening(charts)
        yield turbine_charts.flow_against_opening(charts, 1)
        yield turbine_charts.ridge(charts)
        yield turbine_charts.speeds(charts)
        yield charts.sweeps("torque", say("Torque"), c.TORQUE_CORRECTED)


PRACTICAL = CrossflowTurbine()
