"""Practical 21: a pump's acceptance test after ISO 9906:2012, and the sizing of a bench for it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from labkit.analysis.practical import Record
from labkit.authoring import Check, Finding, Mistake, Plot, Practical, ReducedTest, Rig, Solution, glossary as g
from labkit.physics import acceptance
from labkit.practicals.acceptance_test import charts, conditions, findings, results, rig, sheets, sizing, tables
from labkit.practicals.acceptance_test.results import Performance
from labkit.rigs.pump import pump_rig

_OF_HEAD = (g.HEAD, g.EFFICIENCY, tables.RATED_HEAD)
_MISTAKES = (
    *pump_rig.MISTAKES,
    Mistake(
        "The height between the two gauges seems to be left out.", rig={"gauge_height_difference": 0.0}, of=_OF_HEAD
    ),
    Mistake(
        "The height between the two gauges seems to have the wrong sign. It is the outlet's less the inlet's.",
        rig={"gauge_height_difference": lambda rig: -rig["gauge_height_difference"]},
        of=_OF_HEAD,
    ),
    Mistake(
        "The power seems to be that of the test liquid. Multiply it by the ratio of the rated density to the test's.",
        law=acceptance.rated_power,
        arguments={"rated_density": lambda call: call.density},
    ),
    Mistake(
        "The rated liquid's density seems to have gone into the efficiency. The pump was tested on another.",
        of=(g.EFFICIENCY,),
        instead=lambda known: known(g.EFFICIENCY) * known("rated_density") / known(tables.DENSITY),
    ),
)


@dataclass(frozen=True)
class Assessment:
    """The review is wanted once for each edit, and not for each of the runs that find the uncertainty."""

    test: ReducedTest
    pump: Performance

    @cached_property
    def review(self) -> conditions.Review:
        return conditions.review(self.test, self.pump)


class AcceptanceTest(Practical[Assessment]):
    name = "acceptance-test"
    title = "Acceptance test of a pump, after ISO 9906"
    number = 21
    family = "acceptance"
    caveat = "Teaching material: this certifies nothing, and is no test to ISO 9906."
    parameters = (*rig.PARAMETERS, *sizing.PARAMETERS)
    published = rig.PUBLISHED
    check = Check(
        (g.HEAD, g.EFFICIENCY, tables.RATED_FLOW, tables.RATED_HEAD, tables.RATED_POWER),
        (results.HEAD_AT_GUARANTEE, results.DUTY_FLOW, results.DUTY_EFFICIENCY),
        _MISTAKES,
    )
    results = (*results.RESULTS, *sizing.RESULTS)
    headline = ("head_at_guarantee", "duty_efficiency", "npsh_at_guarantee", "duty_power")
    table_titles = sheets.TITLES
    exported_only = ("curves",)
    tables = (tables.READINGS, tables.NPSH_POINTS, tables.NPSH_SWEEP, tables.AMBIENT, sizing.SURVEY, sizing.SPOOLS)

    def complete_rig(self, test: ReducedTest) -> Rig:
        return rig.complete(test)

    def solve(self, test: ReducedTest) -> Solution[Assessment]:
        pump = Performance.of(test)
        sized = sizing.results(test, pump.curves[tables.RATED_HEAD])
        omitted = tuple(quantity for quantity in sizing.RESULTS if quantity not in sized)
        return Solution(Assessment(test, pump), {**pump.results, **sized}, sheets.measured(pump), omitted)

    def record(self, test: ReducedTest, solution: Solution[Assessment]) -> Record:
        return sheets.record(test, solution.detail.pump, solution.detail.review)

    def charts(self, test: ReducedTest, solution: Solution[Assessment]) -> Iterator[Plot]:
        return charts.plots(test, solution.detail.pump, solution.detail.review)

    def findings(self, test: ReducedTest, solution: Solution[Assessment]) -> Iterator[Finding]:
        return findings.of_test(test, solution.detail.pump, solution.detail.review)


PRACTICAL = AcceptanceTest()
