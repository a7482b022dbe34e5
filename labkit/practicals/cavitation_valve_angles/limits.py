"""The baseline, and the limit point and the breakdown of each angle."""

import math
from dataclasses import dataclass

import numpy as np

from labkit.analysis.frame import Frame, ReducedTest
from labkit.fitting.curves import fit
from labkit.fitting.uncertainty import Estimate
from labkit.physics import similarity
from labkit.practicals.cavitation_valve_angles.tables import ANGLE, BREAKDOWN_CORRECTED, NPSH_BREAKDOWN, OPEN, THROTTLED
from labkit.quantities.glossary import FLOW, HEAD, SPEED, SUCTION_PRESSURE
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.rigs.suction import limit_points, onset
from labkit.rigs.suction.limit_points import LIMIT_COLUMNS, Run
from labkit.rigs.suction.onset import NPSH_AVAILABLE, Baseline, Polyline


@dataclass(frozen=True)
class Construction:
    """``limits`` has one row for each run that has an onset."""

    baseline: Baseline | None
    runs: list[Run]
    limits: Frame


def construct(test: ReducedTest) -> Construction:
    rig, throttled = test.rig, test[THROTTLED.name]
    baseline, kept = _baseline(test[OPEN.name].used(FLOW, HEAD), rig), 1 - rig["head_drop"]
    runs = [
        Run(_name(angle), rows, onset.at_fixed_valve(rows, baseline, kept, drooping=True) if baseline else None)
        for (angle,), rows in limit_points.runs_of(throttled)
    ]
    records = [
        {ANGLE: run.frame[ANGLE][0]}
        | limit_points.limit_record(run.onset, run.onset.rows.estimate(FLOW, run.onset.b), rig)
        | _breakdown(run.frame.used(SUCTION_PRESSURE, NPSH_AVAILABLE), rig)
        for run in runs
        if run.onset
    ]
    limits = Frame.of("limit_points", (ANGLE, *LIMIT_COLUMNS, NPSH_BREAKDOWN, BREAKDOWN_CORRECTED), records)
    return Construction(baseline, runs, limit_points.stamped_like(limits, throttled))


def _name(angle: float | str | None) -> str:
    return f"{math.degrees(angle):.4g}°" if isinstance(angle, float) else "?"


def _baseline(rows: Frame, rig: Rig) -> Baseline | None:
    """Readings repeated at one flow are averaged."""
    if rig.choice("baseline_curve") == "parabola":
        return fit(rows[FLOW], rows[HEAD], 2)
    flows, places = np.unique(rows[FLOW], return_inverse=True)
    if len(flows) < 4:
        return None
    return Polyline(flows, np.bincount(places, rows[HEAD]) / np.bincount(places), float(flows[0]), float(flows[-1]))


def _breakdown(rows: Frame, rig: Rig) -> dict[Quantity, object]:
    """The head has collapsed by the deepest vacuum, so the NPSH there is a floor under NPSH required."""
    if not len(rows):
        return {}
    deepest = int(np.argmin(rows[SUCTION_PRESSURE]))
    npsh = rows.estimate(NPSH_AVAILABLE, deepest)
    factor = float(similarity.head_at(1.0, rows[SPEED][deepest], rig["reference_speed"]))
    return {NPSH_BREAKDOWN: npsh, BREAKDOWN_CORRECTED: Estimate(npsh.value * factor, npsh.scatter * factor)}
