"""Practical 15: a centrifugal pump turned backwards, and the operating modes that its signs define."""

from collections.abc import Iterator
from types import MappingProxyType

from labkit.analysis.check import Check
from labkit.analysis.findings import Finding
from labkit.analysis.frame import ReducedTest
from labkit.analysis.plot import Plot
from labkit.analysis.practical import Practical, Solution
from labkit.practicals.pump_reversed import charts, findings, results, signs
from labkit.practicals.pump_reversed.results import EFFICIENCY_RATIO, HEAD_RATIO, HEADLINE
from labkit.practicals.pump_reversed.survey import NORMAL, REVERSE, Survey
from labkit.practicals.pump_reversed.tables import FORCED, READINGS
from labkit.quantities.glossary import EFFICIENCY, HEAD, HYDRAULIC_POWER, SHAFT_POWER
from labkit.quantities.parameters import constant
from labkit.quantities.rig import Rig
from labkit.rigs.pump import fits as pump_fits, pump_rig
from labkit.rigs.twin_pump import speed_family, twin_rig

_MAP_SPEED = constant(
    "map_speed", "Speed of the mode map", "3000 rpm", "rpm", (50, 50_000),
    "Similarity brings every row to it.", group="analysis",
)  # fmt: skip


class PumpReversed(Practical[Survey]):
    name = "pump-reversed"
    title = "A pump turned backwards, and its operating modes"
    number = 15
    family = twin_rig.FAMILY
    tables = (READINGS, FORCED)
    parameters = (
        *(parameter for parameter in twin_rig.PARAMETERS if parameter.name != "overall_efficiency_on"),
        *twin_rig.impeller_parameters("101.8 mm", "_b", " of pump B"),
        *twin_rig.SYSTEM_PARAMETERS,
        *signs.PARAMETERS,
        _MAP_SPEED,
        *pump_fits.EFFICIENCY_FIT,
        speed_family.LEVELS,
    )
    published = twin_rig.PUBLISHED
    results = results.EVERY
    table_titles = MappingProxyType({"series": "Each series", "modes": "Modes with the other pump"})
    check = Check(
        (HEAD, HYDRAULIC_POWER, SHAFT_POWER, EFFICIENCY),
        (
            HEADLINE[NORMAL][speed_family.OPERATING_FLOW],
            HEADLINE[REVERSE][speed_family.OPERATING_FLOW],
            HEAD_RATIO,
            EFFICIENCY_RATIO,
        ),
        twin_rig.MISTAKES,
        table=READINGS.name,
    )

    def complete_rig(self, test: ReducedTest) -> Rig:
        return pump_rig.without_barometer(test)

    def solve(self, test: ReducedTest) -> Solution[Survey]:
        survey = Survey.of(test)
        headline, series = results.of_sweeps(survey)
        return Solution(survey, headline, (series, results.states(test[FORCED.name])))

    def charts(self, test: ReducedTest, solution: Solution[Survey]) -> Iterator[Plot]:
        return charts.every(test, solution.detail)

    def findings(self, test: ReducedTest, solution: Solution[Survey]) -> Iterator[Finding]:
        return findings.every(test, solution.detail, solution.results)


PRACTICAL = PumpReversed()
