"""Rows of a cavitation run that behave as the physics says, however sharply they bend their columns' trends."""

from collections.abc import Iterable

import numpy as np

from labkit.analysis.frame import Frame
from labkit.arrays import Mask
from labkit.fitting.curves import fit
from labkit.quantities.glossary import FLOW, HEAD, SPEED, SUCTION_PRESSURE
from labkit.rigs.suction.limit_points import Run
from labkit.rigs.suction.onset import Baseline, Onset

# As shares: of the speed, of the flow at the onset, of the head at the onset, and of the inlet pressure's whole range.
_SPEED, _CHOKED, _LEAST_HEAD, _PRESSURE = 0.01, 0.1, 0.7, 0.03
_ON_THE_BASELINE = 0.015


def confirmed(runs: Iterable[Run], baseline: Baseline | None = None) -> set[tuple[str, int]]:
    """The table and number of each such row. Runs at a fixed valve have a ``baseline``."""
    found: set[tuple[str, int]] = set()
    for run in runs:
        rows = run.frame.used(FLOW, HEAD, SUCTION_PRESSURE)
        if not run.onset or not len(rows):
            continue
        collapsed = np.isin(rows.rows, run.onset.rows.rows[run.onset.b :])
        sound = _in_the_collapse(rows, run.onset, collapsed)
        if baseline:
            sound = _at_a_fixed_valve(rows, baseline, ~collapsed, sound)
        sound &= rows[FLOW] > 0
        sound &= ~(np.abs(rows[SPEED] / np.median(rows[SPEED]) - 1) > _SPEED)
        found |= {(rows.name, int(row) + 1) for row in rows.rows[sound]}
    return found


def _in_the_collapse(rows: Frame, onset: Onset, collapsed: Mask) -> Mask:
    """Past the onset the head falls freely, while the flow and the inlet pressure hardly move on."""
    if not _come_last(rows, onset):
        return np.zeros(len(rows), dtype=bool)
    pressures, span = rows[SUCTION_PRESSURE], np.ptp(rows[SUCTION_PRESSURE])
    beyond = onset.rows[SUCTION_PRESSURE][onset.a] - pressures
    deepest = (beyond > -_PRESSURE * span) & (beyond < span / 2)
    choked = np.abs(rows[FLOW] / onset.rows[FLOW][onset.a] - 1) < _CHOKED
    return np.asarray(collapsed & deepest & choked & (rows[HEAD] > _LEAST_HEAD * onset.head))


def _come_last(rows: Frame, onset: Onset) -> bool:
    """Whether the rows from just before the onset were taken in turn, at one end of the run. A slip upsets that."""
    order = onset.rows.rows[onset.a :]
    count = len(order)
    return bool(np.array_equal(order, rows.rows[-count:]) or np.array_equal(order[::-1], rows.rows[:count]))


def _at_a_fixed_valve(rows: Frame, baseline: Baseline, before: Mask, collapsing: Mask) -> Mask:
    """The valve's loss goes as the square of the flow, or more once it chokes. Before, the head is the baseline's."""
    if not (law := fit(rows[FLOW][before], rows[SUCTION_PRESSURE][before], (0, 2))):
        return collapsing
    ratios, excess = rows[HEAD] / baseline(rows[FLOW]), rows[SUCTION_PRESSURE] - law(rows[FLOW])
    level = np.abs(ratios - np.median(ratios[before])) < _ON_THE_BASELINE
    slack = _PRESSURE * np.ptp(rows[SUCTION_PRESSURE])
    return np.asarray((before & level & (np.abs(excess) < slack)) | (collapsing & (excess < 2 * slack)))
