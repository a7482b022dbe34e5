"""Practical 4: NPSH available, NPSH required by two methods, and Thoma's coefficient."""

from collections.abc import Iterator

import numpy as np

from labkit.analysis.check import Check
from labkit.analysis.findings import Finding
from labkit.analysis.frame import Frame, ReducedTest
from labkit.analysis.plot import Plot
from labkit.analysis.practical import Practical, Solution
from labkit.fitting.curves import fit
from labkit.practicals.cavitation_npsh.charts import plots
from labkit.practicals.cavitation_npsh.limits import Construction
from labkit.practicals.cavitation_npsh.tables import BASELINE, CONSTANT_FLOW, FIXED_VALVE, TARGET_FLOW, VALVE
from labkit.quantities.glossary import FLOW, HEAD
from labkit.quantities.rig import Rig
from labkit.rigs.pump import findings as pump_findings, pump_rig
from labkit.rigs.suction import design_point, limit_points, onset, suction_rig
from labkit.rigs.suction.design_point import DESIGN_NPSH, SPECIFIC_SPEED, THOMA
from labkit.rigs.suction.limit_points import LIMIT_COLUMNS, Run, limit_record
from labkit.rigs.suction.onset import NPSH_AVAILABLE
from labkit.text import say


class CavitationNpsh(Practical[Construction]):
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
        (HEAD, NPSH_AVAILABLE),
        (DESIGN_NPSH, THOMA, SPECIFIC_SPEED),
        (*pump_rig.MISTAKES, *suction_rig.MISTAKES),
        table="baseline",
    )
    table_titles = {"limit_points": "Limit points, method 1", "constant_flow_limits": "Limit points, method 2"}

    def complete_rig(self, test: ReducedTest) -> Rig:
        return limit_points.complete(test)

    def solve(self, test: ReducedTest) -> Solution[Construction]:
        rig, kept, rows = test.rig, 1 - test.rig["head_drop"], test["baseline"].used()
        baseline = fit(rows[FLOW], rows[HEAD], 2)
        first = [
            Run(str(key or "?"), run, onset.at_fixed_valve(run, baseline, kept) if baseline else None)
            for (key,), run in limit_points.runs_of(test["fixed_valve"])
        ]
        second = [
            Run(
                TARGET_FLOW.format(key) if isinstance(key, float) else "?",
                run,
                onset.at_constant_flow(run, kept),
            )
            for (key,), run in limit_points.runs_of(test["constant_flow"])
        ]
        by_valve = [
            {VALVE: run.name} | limit_record(run.onset, run.onset.rows.estimate(FLOW, run.onset.b), rig)
            for run in first
            if run.onset
        ]
        by_flow = [
            {TARGET_FLOW: run.frame[TARGET_FLOW][0]} | limit_record(run.onset, run.onset.between(FLOW), rig)
            for run in second
            if run.onset
        ]
        tables = (
            limit_points.stamped_like(Frame.of("limit_points", (VALVE, *LIMIT_COLUMNS), by_valve), test["fixed_valve"]),
            limit_points.stamped_like(
                Frame.of("constant_flow_limits", (TARGET_FLOW, *LIMIT_COLUMNS), by_flow), test["constant_flow"]
            ),
        )
        # Simulated limits never stand in for measured ones.
        usable = (table for table in tables if len(table) > 1 and table.simulated == rows.simulated)
        limits = next(usable, tables[0].where(np.zeros(len(tables[0]), dtype=bool)))
        return Solution(Construction(baseline, first, second, limits), design_point.solve(rows, limits, rig), tables)

    def charts(self, test: ReducedTest, solution: Solution[Construction]) -> Iterator[Plot]:
        return plots(test, solution)

    def findings(self, test: ReducedTest, solution: Solution[Construction]) -> Iterator[Finding]:
        found, frame = solution.detail, test["baseline"]
        yield from pump_findings.series_findings(frame, found.baseline, BASELINE.title)
        if found.fixed_valve and not found.baseline:
            message = say("Method 1 needs a baseline of at least 4 points, taken with the suction valve open.")
            yield Finding("baseline", None, HEAD.name, message, "missing")
        yield from limit_points.without_onset(
            (*(found.fixed_valve if found.baseline else ()), *found.constant_flow), test.rig
        )
        yield from limit_points.unsigned_vacuum(found.fixed_valve)
        for run in found.constant_flow:
            yield from _flow_not_held(run.frame.used(FLOW, TARGET_FLOW))
        yield from design_point.findings(frame, found.design_from, solution.results, test.rig)


def _flow_not_held(rows: Frame) -> Iterator[Finding]:
    for index in np.flatnonzero(np.abs(rows[FLOW] / rows[TARGET_FLOW] - 1) > 0.05):
        message = say(
            "The flow is {flow} in a run held at {target}. Recover the flow with the delivery valve before reading.",
            flow=FLOW.format(rows[FLOW][index]),
            target=FLOW.format(rows[TARGET_FLOW][index]),
        )
        yield Finding(rows.name, int(rows.rows[index]) + 1, FLOW.name, message, "trend")


PRACTICAL = CavitationNpsh()
