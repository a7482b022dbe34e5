"""Practical 4: NPSH available, NPSH required by two methods, and Thoma's coefficient."""

from collections.abc import Iterator

import numpy as np

from labkit.authoring import Check, Finding, Frame, Plot, Practical, ReducedTest, Rig, Solution, glossary as g, say
from labkit.practicals.cavitation_npsh.charts import plots
from labkit.practicals.cavitation_npsh.results import Limits, solve
from labkit.practicals.cavitation_npsh.tables import BASELINE, CONSTANT_FLOW, FIXED_VALVE, TARGET_FLOW
from labkit.rigs.pump import findings as pump_findings, pump_rig
from labkit.rigs.suction import design_point, findings as run_findings, limit_points, sound_rows, suction_rig
from labkit.rigs.suction.design_point import DESIGN_NPSH, SPECIFIC_SPEED, THOMA
from labkit.rigs.suction.onset import NPSH_AVAILABLE


class CavitationNpsh(Practical[Limits]):
    name = "cavitation-npsh"
    title = "Cavitation and NPSH of a centrifugal pump"
    number = 4
    family = "pump"
    tables = (BASELINE, suction_rig.AMBIENT, FIXED_VALVE, CONSTANT_FLOW, pump_rig.MAKER)
    parameters = (
        *pump_rig.PARAMETERS,
        *suction_rig.PARAMETERS,
        limit_points.REFERENCE_SPEED,
        *design_point.duty_parameters("40.6 m3/h"),
        limit_points.HEAD_DROP,
        *design_point.PARAMETERS,
    )
    published = (
        pump_rig.PUBLISHED | suction_rig.PUBLISHED | {"metric_horsepower": "736 W", "design_npsh_at": "measured_speeds"}
    )
    results = design_point.RESULTS
    check = Check(
        (g.HEAD, NPSH_AVAILABLE),
        (DESIGN_NPSH, THOMA, SPECIFIC_SPEED),
        (*pump_rig.MISTAKES, *suction_rig.MISTAKES),
        table="baseline",
    )
    table_titles = {"limit_points": "Limit points, method 1", "constant_flow_limits": "Limit points, method 2"}

    def complete_rig(self, test: ReducedTest) -> Rig:
        return limit_points.complete(test)

    def solve(self, test: ReducedTest) -> Solution[Limits]:
        return solve(test)

    def confirmed(self, solution: Solution[Limits]) -> set[tuple[str, int]]:
        found = solution.detail
        return sound_rows.confirmed(found.fixed_valve, found.baseline) | sound_rows.confirmed(found.constant_flow)

    def charts(self, test: ReducedTest, solution: Solution[Limits]) -> Iterator[Plot]:
        return plots(test, solution)

    def findings(self, test: ReducedTest, solution: Solution[Limits]) -> Iterator[Finding]:
        found, frame = solution.detail, test["baseline"]
        yield from pump_findings.series_findings(frame, found.baseline, BASELINE.title)
        if found.fixed_valve and not found.baseline:
            message = say("Method 1 needs a baseline of at least 4 points, taken with the suction valve open.")
            yield Finding("baseline", None, g.HEAD.name, message, "missing")
        yield from run_findings.of_fixed_valve(found.fixed_valve, found.baseline, BASELINE, test.rig)
        yield from run_findings.of_constant_flow(found.constant_flow, test.rig)
        for run in found.constant_flow:
            yield from _flow_not_held(run.frame.used(g.FLOW, TARGET_FLOW))
        yield from design_point.findings(frame, found.design_from, solution.results, test.rig)


def _flow_not_held(rows: Frame) -> Iterator[Finding]:
    for index in np.flatnonzero(np.abs(rows[g.FLOW] / rows[TARGET_FLOW] - 1) > 0.05):
        message = say(
            "The flow is {flow} in a run held at {target}. Recover the flow with the delivery valve before reading. "
            "If that valve is already fully open, the run is over: exclude this row.",
            flow=g.FLOW.format(rows[g.FLOW][index]),
            target=g.FLOW.format(rows[TARGET_FLOW][index]),
        )
        yield Finding(rows.name, int(rows.rows[index]) + 1, g.FLOW.name, message, "trend")


PRACTICAL = CavitationNpsh()
