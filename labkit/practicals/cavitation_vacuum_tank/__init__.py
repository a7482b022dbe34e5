"""Practical 13: NPSH required, found by drawing a vacuum on the tank of a closed loop."""

from collections.abc import Iterator

from labkit.analysis.check import without_velocity_head, wrong_sign
from labkit.authoring import Check, Finding, Plot, Practical, ReducedTest, Rig, Solution, glossary as g
from labkit.practicals.cavitation_vacuum_tank import charts, findings, results, rig, tables
from labkit.practicals.cavitation_vacuum_tank.results import Curves
from labkit.rigs.pump.pump_rig import INLET_VELOCITY, NPSH_REQUIRED
from labkit.rigs.suction import suction_rig

_MISTAKES = (
    *suction_rig.MISTAKES,
    without_velocity_head("inlet_diameter"),
    wrong_sign(g.SUCTION_PRESSURE),
)


class CavitationVacuumTank(Practical[Curves]):
    name = "cavitation-vacuum-tank"
    title = "NPSH required, by drawing a vacuum on a closed tank"
    number = 13
    family = "vacuum-tank"
    tables = tables.TABLES
    parameters = rig.PARAMETERS
    published = rig.PUBLISHED
    check = Check(
        (INLET_VELOCITY, NPSH_REQUIRED),
        (results.DUTY_NPSH, results.SUCTION_SPECIFIC_SPEED),
        _MISTAKES,
        table="head_drop",
    )
    table_titles = results.TITLES
    results = results.RESULTS

    def complete_rig(self, test: ReducedTest) -> Rig:
        return rig.complete(test)

    def solve(self, test: ReducedTest) -> Solution[Curves]:
        return results.solve(test)

    def charts(self, test: ReducedTest, solution: Solution[Curves]) -> Iterator[Plot]:
        return charts.plots(test, solution.detail)

    def findings(self, test: ReducedTest, solution: Solution[Curves]) -> Iterator[Finding]:
        return findings.of_test(test, solution)


PRACTICAL = CavitationVacuumTank()
