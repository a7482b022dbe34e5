"""NPSH required: points that were read at the head's fall, and those found along a sweep."""

from collections.abc import Iterator

import numpy as np

from labkit.arrays import Array
from labkit.authoring import Estimate, Frame, Quantity, ReducedTest, say
from labkit.fitting.interpolant import Interpolant
from labkit.practicals.acceptance_test.points import SAME_FLOW
from labkit.practicals.acceptance_test.tables import NPSH_POINTS, NPSH_SWEEP, RATED_FLOW, RATED_HEAD, RATED_NPSH
from labkit.quantities.glossary import EFFICIENCY, FLOW, HEAD, POINT, SPEED
from labkit.rigs.pump.pump_rig import NPSH_REQUIRED
from labkit.rigs.suction.onset import NPSH_AVAILABLE, Onset

DROP = 0.03
HEAD_DROP = EFFICIENCY.called("head_drop", "Head lost", "δ")
AS_TESTED = (SPEED, FLOW, HEAD, NPSH_REQUIRED)
AS_RATED = (RATED_FLOW, RATED_HEAD, RATED_NPSH, HEAD_DROP)


def head_lost(rows: Frame, reference: Interpolant | None) -> Array:
    """The share of the cavitation-free head that each row lacks; NaN well outside the reference's flows."""
    flows = rows[RATED_FLOW]
    if not reference:
        return flows * np.nan
    covered = (flows >= reference.low * (1 - SAME_FLOW)) & (flows <= reference.high * (1 + SAME_FLOW))
    return np.where(covered, 1 - rows[RATED_HEAD] / reference(flows), np.nan)


def sweeps(test: ReducedTest, reference: Interpolant | None) -> Iterator[tuple[str, Frame, Onset | None]]:
    """Each run's name, its rows in the order of growing cavitation, and where its head falls through the limit."""
    for (name,), run in test[NPSH_SWEEP.name].used(RATED_FLOW, RATED_HEAD, RATED_NPSH).series().items():
        flows, margins = run[RATED_FLOW], run[RATED_NPSH]
        flow_is_raised = np.ptp(flows) * np.abs(margins).max() > np.ptp(margins) * np.abs(flows).max()
        run = run.where(np.argsort(flows if flow_is_raised else -margins, kind="stable"))
        rows = run.where(np.isfinite(head_lost(run, reference)))
        lost = head_lost(rows, reference)
        sound = np.flatnonzero(lost < DROP)
        limit = None
        if sound.size and (last := int(sound[-1])) + 1 < len(rows):
            share = float((DROP - lost[last]) / (lost[last + 1] - lost[last]))
            limit = Onset(rows, last, last + 1, share, float(np.interp(share, (0, 1), rows[HEAD][last : last + 2])))
        yield str(name or "?"), run, limit


def required(test: ReducedTest, reference: Interpolant | None) -> Frame:
    """One row for each point of NPSH required, from both tables."""
    rows = test[NPSH_POINTS.name].used(RATED_FLOW, RATED_NPSH)
    labels, lost = rows.texts.get(POINT.name), head_lost(rows, reference)
    read = (*AS_TESTED, RATED_FLOW, RATED_HEAD, RATED_NPSH)
    records: list[dict[Quantity, object]] = [
        {quantity: rows.estimate(quantity, index) for quantity in read}
        | {POINT: (labels and labels[row]) or say("Row {row}", row=row + 1), HEAD_DROP: lost[index]}
        for index, row in enumerate(rows.rows.tolist())
    ]
    for name, _, limit in sweeps(test, reference):
        if limit:
            found = {quantity: limit.between(quantity) for quantity in (SPEED, FLOW, RATED_FLOW, RATED_NPSH)}
            # At the limit the head is known by definition, however far apart the two readings about it lie.
            heads = {quantity: Estimate(limit.between(quantity).value) for quantity in (HEAD, RATED_HEAD)}
            fixed = {POINT: say("Run {name}", name=name), HEAD_DROP: DROP, NPSH_REQUIRED: limit.between(NPSH_AVAILABLE)}
            records.append({**found, **heads, **fixed})
    return Frame.of("npsh_points", (POINT, *AS_TESTED, *AS_RATED), records)
