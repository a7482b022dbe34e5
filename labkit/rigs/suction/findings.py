"""What can be wrong with the runs of any cavitation test."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from labkit.analysis import stuck
from labkit.analysis.findings import Finding
from labkit.analysis.frame import Frame
from labkit.analysis.table import Table
from labkit.quantities.glossary import EFFICIENCY, FLOW, HEAD, SUCTION_PRESSURE
from labkit.quantities.rig import Rig
from labkit.rigs import vacuum
from labkit.rigs.suction import baseline as baselines
from labkit.rigs.suction.limit_points import Run
from labkit.rigs.suction.onset import NPSH_AVAILABLE, Baseline
from labkit.rigs.trends import correlation
from labkit.text import quoted, say, with_aside

# In m. Hardly a pump of a laboratory's size cavitates with the whole head of the atmosphere to spare.
_AMPLE_NPSH = 9.0
# In Pa. An inlet pressure that moves by less was being held, and its trend is chance.
_HELD = 5000.0
# Two stretches of a run are runs of their own if each has so many rows, and they end this share of the flow apart.
_FEWEST_ROWS, _SAME_FLOW = 3, 0.06


def unusable(runs: Iterable[Frame]) -> list[Finding]:
    """At most one finding, on a fault of the table that puts every onset in doubt."""
    runs = list(runs)
    return _wrong_sign(runs) or [finding for run in runs for finding in _pooled(run)][:1]


def _pooled(run: Frame) -> Iterator[Finding]:
    """A run goes one way. If its inlet pressure jumps back and it ends at another flow, a second run has begun."""
    rows = run.used(FLOW, SUCTION_PRESSURE)
    if len(rows) < 2 * _FEWEST_ROWS:
        return
    steps = np.diff(rows[SUCTION_PRESSURE])
    jumps = -np.sign(np.median(steps)) * steps > max(np.ptp(rows[SUCTION_PRESSURE]) / 3, _HELD)
    parts = [rows.where(part) for part in np.split(np.arange(len(rows)), 1 + np.flatnonzero(jumps))]
    parts = [part for part in parts if len(part) >= _FEWEST_ROWS]
    flows = np.array([part[FLOW][np.argmin(part[SUCTION_PRESSURE])] for part in parts])
    if len(parts) > 1 and np.ptp(flows) > _SAME_FLOW * flows.max():
        column = run.series_keys[0]
        message = say(
            "The inlet pressure starts afresh in row {row}, and the flow with it, but these rows were taken as one "
            "run. Name each run on its first row, in the column {column}.",
            row=parts[1].rows[0] + 1,
            column=column.named,
        )
        yield Finding(run.name, None, column.name, message, "series")


def _wrong_sign(runs: Iterable[Frame]) -> list[Finding]:
    """An inlet pressure that is no vacuum although the head falls."""
    for run in runs:
        pressures = run.used(SUCTION_PRESSURE)[SUCTION_PRESSURE]
        if not vacuum.is_never_a_vacuum(run, SUCTION_PRESSURE) or np.ptp(pressures) < _HELD:
            continue
        trend, margins = correlation(run, SUCTION_PRESSURE, HEAD), run.used(NPSH_AVAILABLE)[NPSH_AVAILABLE]
        if trend < -0.5:
            symptom = say("The inlet pressure rises above the atmosphere's as the head falls, which cannot cavitate.")
            return [vacuum.wrong_sign(run, SUCTION_PRESSURE, symptom)]
        if trend > 0.5 and _may_be_absolute(run) and margins.size and margins.min() > _AMPLE_NPSH:
            message = say(
                "The inlet pressure never falls below the atmosphere's, so the NPSH is never less than {npsh}. If "
                "the gauge reads absolute pressure, mark the column so, with “abs” after its unit.",
                npsh=HEAD.format(margins.min(), 3),
            )
            message = with_aside(message, say('In a rig file, write reads = "absolute".'))
            return [Finding(run.name, None, SUCTION_PRESSURE.name, message, "datum")]
    return []


def _may_be_absolute(run: Frame) -> bool:
    return SUCTION_PRESSURE in run.units and not run.units[SUCTION_PRESSURE].datum


def of_fixed_valve(runs: Sequence[Run], baseline: Baseline | None, source: Table, rig: Rig) -> Iterator[Finding]:
    """Runs that are set against a baseline, whose table is ``source``."""
    if faults := unusable(run.frame for run in runs):
        yield from faults
    elif baseline:
        offsets = baseline_offsets(runs, baseline, rig)
        if any(offsets.values()) and (meter := _stuck_meter(runs)):
            yield from meter
            return
        yield from baselines.findings(source.name, offsets, rig["head_drop"], quoted(source.title))
        for run in runs:
            if not run.onset and not offsets[run.name] and len(run.frame.used(FLOW, HEAD)):
                yield _no_onset(run, _against_the_baseline(run, baseline, rig))


def _stuck_meter(runs: Sequence[Run]) -> list[Finding]:
    """Runs that miss the baseline while all show one flow are at fault themselves, and the baseline is not."""
    if len(runs) < 2:
        return []
    rows = replace(runs[0].frame, selection=np.concatenate([run.frame.rows for run in runs]))
    return list(stuck.unmoved(rows, FLOW, rows[SUCTION_PRESSURE]))


def of_constant_flow(runs: Sequence[Run], rig: Rig) -> Iterator[Finding]:
    """Runs that are set against their own first head. One without NPSH has had its finding."""
    if faults := unusable(run.frame for run in runs):
        yield from faults
        return
    for run in runs:
        if not run.onset and len(run.frame.used(NPSH_AVAILABLE, HEAD)):
            yield _no_onset(run, _stops_short(run, rig))


def baseline_offsets(runs: Sequence[Run], baseline: Baseline, rig: Rig) -> dict[str, float]:
    offsets = {}
    for run in runs:
        rows = _covered(run, baseline)
        margins = rows[SUCTION_PRESSURE] / (rig["density"] * rig["gravity"])
        offsets[run.name] = baselines.offset(rows[HEAD] / baseline(rows[FLOW]), margins, rig["head_drop"])
    return offsets


def _covered(run: Run, baseline: Baseline) -> Frame:
    rows = run.frame.used(FLOW, HEAD)
    return rows.where((rows[FLOW] >= baseline.low) & (rows[FLOW] <= baseline.high))


def _against_the_baseline(run: Run, baseline: Baseline, rig: Rig) -> str:
    rows, flows = _covered(run, baseline), run.frame.used(FLOW, HEAD)[FLOW]
    begins_low = np.all(rows[HEAD] < (1 - rig["head_drop"]) * baseline(rows[FLOW]))
    unjudged = flows.min() < baseline.low if begins_low else flows.max() > baseline.high
    if unjudged or not len(rows):
        return say(
            "Run {name} gives no limit point, because it goes from {first} to {last} and the baseline only from "
            "{low} to {high}. Keep the run, and extend the baseline over its flows.",
            name=run.name,
            first=FLOW.format(flows.min(), 3),
            last=FLOW.format(flows.max(), 3),
            low=FLOW.format(baseline.low, 3),
            high=FLOW.format(baseline.high, 3),
        )
    if begins_low:
        return say(
            "Run {name} gives no limit point, because its head is more than {drop} below the baseline from the "
            "start. Add points at lower flows. If they are as far below it, the baseline is the trouble.",
            name=run.name,
            drop=EFFICIENCY.format(rig["head_drop"]),
        )
    return _stops_short(run, rig)


def _stops_short(run: Run, rig: Rig) -> str:
    return say(
        "Run {name} gives no limit point, because it ends before the head has fallen by {drop}. Go on to a lower "
        "inlet pressure.",
        name=run.name,
        drop=EFFICIENCY.format(rig["head_drop"]),
    )


def _no_onset(run: Run, message: str) -> Finding:
    return Finding(run.frame.name, None, HEAD.name, message, "no_onset")
