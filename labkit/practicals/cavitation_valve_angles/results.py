"""The baseline, the limit point and the breakdown of each angle, and the design point."""

import math
from dataclasses import dataclass, replace

import numpy as np

from labkit.analysis.frame import as_estimate
from labkit.authoring import Estimate, Frame, Quantity, ReducedTest, Rig, Solution, fit, glossary as g
from labkit.physics import similarity
from labkit.practicals.cavitation_valve_angles.tables import ANGLE, COMPARISON, OPEN, THROTTLED
from labkit.rigs.pump.pump_rig import NPSH_REQUIRED
from labkit.rigs.suction import design_point, limit_points
from labkit.rigs.suction.design_point import DESIGN_NPSH, THOMA
from labkit.rigs.suction.limit_points import LIMIT_COLUMNS, Run
from labkit.rigs.suction.onset import NPSH_AVAILABLE, Baseline, Polyline

COMPARED = {
    DESIGN_NPSH.called("compared_npsh_required", "NPSH required there, from the comparison values"): DESIGN_NPSH,
    THOMA.called("compared_thoma", "Thoma's coefficient, from the comparison values"): THOMA,
}
BREAKDOWN_CORRECTED = NPSH_AVAILABLE.called("npsh_breakdown_corrected", "NPSH at the deepest vacuum, reference speed")
_BREAKDOWN = NPSH_AVAILABLE.called("npsh_breakdown", "NPSH at the deepest vacuum")


@dataclass(frozen=True)
class Limits:
    """``points`` has one row for each run that has an onset."""

    baseline: Baseline | None
    runs: list[Run]
    points: Frame


def assumed_atmosphere(rig: Rig) -> float:
    """The atmospheric pressure that the rig's ``npsh_constant`` stands for; NaN without one."""
    return (rig["npsh_constant"] - rig["inlet_gauge_height"]) * rig["density"] * rig["gravity"] + rig["vapour_pressure"]


def solve(test: ReducedTest) -> Solution[Limits]:
    found, rows = _limits(test), test[OPEN.name].used()
    results = design_point.solve(rows, found.points.used(NPSH_REQUIRED), test.rig)
    if not len(given := test[COMPARISON.name].used(g.FLOW, g.SPEED, NPSH_REQUIRED)):
        return Solution(found, results, (found.points,), tuple(COMPARED))
    theirs = design_point.solve(rows, given, test.rig)
    # Nothing is known of the uncertainty of another test's values.
    results |= {own: replace(as_estimate(theirs.get(q)), scatter=math.nan) for own, q in COMPARED.items()}
    return Solution(found, results, (found.points,))


def _limits(test: ReducedTest) -> Limits:
    rig, throttled = test.rig, test[THROTTLED.name]
    baseline = _baseline(test[OPEN.name].used(g.FLOW, g.HEAD), rig)
    runs = limit_points.fixed_valve_runs(throttled, baseline, rig, drooping=True)
    records = [
        {ANGLE: run.frame[ANGLE][0]} | limit_points.limit_record(run.onset, rig) | _breakdown(run.frame, rig)
        for run in runs
        if run.onset
    ]
    points = Frame.of("limit_points", (ANGLE, *LIMIT_COLUMNS, _BREAKDOWN, BREAKDOWN_CORRECTED), records)
    return Limits(baseline, runs, limit_points.stamped(points, throttled))


def _baseline(rows: Frame, rig: Rig) -> Baseline | None:
    """Readings repeated at one flow are averaged."""
    if rig.choice("baseline_curve") == "parabola":
        return fit(rows[g.FLOW], rows[g.HEAD], 2)
    flows, places = np.unique(rows[g.FLOW], return_inverse=True)
    if len(flows) < 4:
        return None
    return Polyline(flows, np.bincount(places, rows[g.HEAD]) / np.bincount(places), float(flows[0]), float(flows[-1]))


def _breakdown(run: Frame, rig: Rig) -> dict[Quantity, Estimate]:
    """The head has collapsed by the deepest vacuum, so the NPSH there is a floor under NPSH required."""
    if not len(rows := run.used(g.SUCTION_PRESSURE, NPSH_AVAILABLE)):
        return {}
    deepest = int(np.argmin(rows[g.SUCTION_PRESSURE]))
    npsh = rows.estimate(NPSH_AVAILABLE, deepest)
    corrected = limit_points.at_speed(similarity.head_at, npsh, rows[g.SPEED][deepest], rig["reference_speed"])
    return {_BREAKDOWN: npsh, BREAKDOWN_CORRECTED: corrected}
