"""The limit points of the two methods, and the design point that follows from them."""

from dataclasses import dataclass

import numpy as np

from labkit.authoring import Curve, Frame, ReducedTest, Solution, fit, glossary as g
from labkit.practicals.cavitation_npsh.tables import TARGET_FLOW, VALVE
from labkit.rigs.suction import design_point, limit_points
from labkit.rigs.suction.limit_points import LIMIT_COLUMNS, Run, limit_record, stamped


@dataclass(frozen=True)
class Limits:
    """``design_from`` are the limit points that gave the design NPSH."""

    baseline: Curve | None
    fixed_valve: list[Run]
    constant_flow: list[Run]
    design_from: Frame


def solve(test: ReducedTest) -> Solution[Limits]:
    rig, rows = test.rig, test["baseline"].used()
    baseline = fit(rows[g.FLOW], rows[g.HEAD], 2)
    first = limit_points.fixed_valve_runs(test["fixed_valve"], baseline, rig)
    second = limit_points.constant_flow_runs(test["constant_flow"], rig)
    by_valve = [{VALVE: run.name} | limit_record(run.onset, rig) for run in first if run.onset]
    by_flow = [
        {TARGET_FLOW: run.frame[TARGET_FLOW][0]} | limit_record(run.onset, rig, run.onset.between(g.FLOW))
        for run in second
        if run.onset
    ]
    tables = (
        stamped(Frame.of("limit_points", (VALVE, *LIMIT_COLUMNS), by_valve), test["fixed_valve"]),
        stamped(Frame.of("constant_flow_limits", (TARGET_FLOW, *LIMIT_COLUMNS), by_flow), test["constant_flow"]),
    )
    # Simulated limits never stand in for measured ones.
    usable = (table for table in tables if len(table) > 1 and table.simulated == rows.simulated)
    limits = next(usable, tables[0].where(np.zeros(len(tables[0]), dtype=bool)))
    return Solution(Limits(baseline, first, second, limits), design_point.solve(rows, limits, rig), tables)
