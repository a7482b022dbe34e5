"""What is assumed, and what weakens a limit point."""

from collections.abc import Iterator

import numpy as np

from labkit.authoring import Finding, Frame, Rig, fit, glossary as g, say
from labkit.practicals.cavitation_valve_angles.results import Limits, assumed_atmosphere
from labkit.practicals.cavitation_valve_angles.tables import ANGLE, OPEN, THROTTLED
from labkit.rigs.pump.findings import series_findings
from labkit.rigs.pump.pump_rig import NPSH_REQUIRED
from labkit.rigs.suction import findings as run_findings, suction_rig
from labkit.rigs.suction.onset import NPSH_AVAILABLE, Baseline
from labkit.text import all_of

# In m of NPSH. The head bends sharply within this, so a straight line across more is not to be trusted.
_WIDEST_BRACKET = 0.8


def of_the_atmosphere(rig: Rig) -> Iterator[Finding]:
    if not rig.stated("atmospheric_pressure") and rig["atmospheric_pressure"] == assumed_atmosphere(rig):
        message = say(
            "There is no barometer reading. Every NPSH rests on an assumed {constant} for the atmosphere's head, less "
            "the vapour head, plus the gauge's height, and is wrong by as much as that is.",
            constant=g.HEAD.format(rig["npsh_constant"]),
        )
        yield Finding(suction_rig.AMBIENT.name, None, suction_rig.BAROMETER.name, message, "assumed")


def of_the_baseline(frame: Frame) -> Iterator[Finding]:
    return series_findings(frame, fit(frame.used()[g.FLOW], frame.used()[g.HEAD], 2), OPEN.title)


def of_the_runs(found: Limits, rig: Rig) -> Iterator[Finding]:
    shared = list(run_findings.of_fixed_valve(found.runs, found.baseline, OPEN, rig))
    yield from shared
    if not found.baseline:
        if found.runs:
            message = say("The limit points need a baseline of at least 4 points, taken with the suction valve open.")
            yield Finding(OPEN.name, None, g.HEAD.name, message, "missing")
        return
    if any(finding.kind != "no_onset" for finding in shared):
        return  # The limit points are then in the wrong places, and how well they are placed is beside the point.
    yield from _recovered(found, found.baseline, 1 - rig["head_drop"])
    yield from _flow_falls(found)
    yield from _wide_brackets(found)
    yield from _against_the_angle(found)


def _recovered(found: Limits, baseline: Baseline, head_ratio: float) -> Iterator[Finding]:
    for rows in (run.onset.rows.where(np.arange(run.onset.a)) for run in found.runs if run.onset):
        for row in rows.rows[rows[g.HEAD] < head_ratio * baseline(rows[g.FLOW])]:
            message = say(
                "This head dips below the limit curve, but later ones recover, so it is not taken for the onset. "
                "Measure it again."
            )
            yield Finding(THROTTLED.name, int(row) + 1, g.HEAD.name, message, "recovered")


def _flow_falls(found: Limits) -> Iterator[Finding]:
    for limit in (run.onset for run in found.runs if run.onset):
        if limit.rows[g.FLOW][limit.b] < 0.97 * limit.rows[g.FLOW][limit.a]:
            message = say(
                "This row is taken as the first past the limit, yet row {row} keeps its head at a higher flow. Check "
                "both, and exclude the one that is wrong.",
                row=limit.rows.rows[limit.a] + 1,
            )
            yield Finding(THROTTLED.name, int(limit.rows.rows[limit.b]) + 1, g.HEAD.name, message, "recovered")


def _wide_brackets(found: Limits) -> Iterator[Finding]:
    wide = []
    for run in found.runs:
        if (limit := run.onset) and (gap := np.ptp(limit.rows[NPSH_AVAILABLE][[limit.a, limit.b]])) > _WIDEST_BRACKET:
            wide.append((run.name, gap))
    if wide:
        message = say(
            "At {angles}, the points on either side of the limit are up to {gap} of NPSH apart. The head falls late "
            "in such a gap, so a straight line across it makes NPSH required too high. Take more points just before "
            "the head drops.",
            angles=all_of(name for name, _ in wide),
            gap=g.HEAD.format(max(gap for _, gap in wide), 2),
        )
        yield Finding(THROTTLED.name, None, NPSH_REQUIRED.name, message, "gap")


def _against_the_angle(found: Limits) -> Iterator[Finding]:
    """The scale may run either way, but the limit flow has to follow it."""
    rows = found.points.used(ANGLE, g.FLOW)
    steps = np.diff(rows[g.FLOW][np.argsort(rows[ANGLE])]) / rows[g.FLOW].max(initial=1e-12)
    if (steps > 0.03).any() and (steps < -0.03).any():
        message = say(
            "The limit flow does not change steadily with the valve's angle. An angle may be mistyped, or the valve "
            "may have moved during a run."
        )
        yield Finding(THROTTLED.name, None, ANGLE.name, message, "series")
