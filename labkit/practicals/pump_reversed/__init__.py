"""Practical 15: a centrifugal pump turned backwards, and the operating modes that its signs define."""

from collections.abc import Iterator

from labkit.authoring import Check, Finding, Plot, Practical, ReducedTest, Rig, Solution, constant, glossary as g
from labkit.practicals.pump_reversed import charts, findings, results, signs
from labkit.practicals.pump_reversed.fits import NORMAL, REVERSE, Sweeps
from labkit.practicals.pump_reversed.results import EFFICIENCY_RATIO, HEAD_RATIO, HEADLINE
from labkit.practicals.pump_reversed.tables import FORCED, READINGS
from labkit.rigs.pump import fits as pump_fits, pump_rig
from labkit.rigs.twin_pump import fits as twin_fits, twin_rig

_MAP_SPEED = constant(
    "map_speed", "Speed of the mode map", "3000 rpm", "rpm", (50, 50_000),
    "Similarity brings every row to it.", group="analysis",
)  # fmt: skip


class PumpReversed(Practical[Sweeps]):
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
        twin_fits.LEVELS,
    )
    published = twin_rig.PUBLISHED
    results = results.EVERY
    headline = (
        "best_efficiency",
        "reverse_best_efficiency",
        "shut_off_head_ratio",
        "shut_off_head",
        "reverse_shut_off_head",
    )
    table_titles = {"series": "Each series", "modes": "Modes with the other pump"}
    check = Check(
        (g.HEAD, g.HYDRAULIC_POWER, g.SHAFT_POWER, g.EFFICIENCY),
        (*(HEADLINE[way][twin_fits.OPERATING_FLOW] for way in (NORMAL, REVERSE)), HEAD_RATIO, EFFICIENCY_RATIO),
        pump_rig.MISTAKES,
    )

    def complete_rig(self, test: ReducedTest) -> Rig:
        return pump_rig.without_barometer(test)

    def solve(self, test: ReducedTest) -> Solution[Sweeps]:
        return results.solve(test)

    def degrees_fitted(self, solution: Solution[Sweeps]) -> dict[str, list[int]]:
        sweeps = (sweep for own in solution.detail.by_direction.values() for sweep in own)
        return pump_fits.degrees_of(sweep.curves.efficiency for sweep in sweeps)

    def charts(self, test: ReducedTest, solution: Solution[Sweeps]) -> Iterator[Plot]:
        return charts.every(test, solution.detail)

    def findings(self, test: ReducedTest, solution: Solution[Sweeps]) -> Iterator[Finding]:
        return findings.every(test, solution.detail, solution.results)


PRACTICAL = PumpReversed()
