"""Rows that were pasted twice, as against honest repeats that happen to agree."""

from collections.abc import Iterator, Mapping
from itertools import groupby

import numpy as np

from labkit.analysis.findings import Finding
from labkit.analysis.table import Table
from labkit.arrays import Array
from labkit.quantities.accuracy import step_shown
from labkit.quantities.glossary import POINT
from labkit.readings.parse import Parsed
from labkit.text import say

# How many readings must agree to the last digit: in a block on its own, and where repeats were evidently taken.
_ALONE, _AMONG_REPEATS = 5, 20
# A column that moves by no more than these steps of its last digit would agree anyway.
_FLICKER = 4.5
_MOST_FINDINGS = 5


def copies_in(parsed: Parsed, spec: Table) -> dict[int, int]:
    """The original of each copied row, both counted from 0. Only a point's number may differ between the two."""
    rows = np.flatnonzero(parsed.included).tolist()
    if spec.reference or len(rows) < 4 or not parsed.channels:
        return {}
    values = np.column_stack([channel.values[rows] for channel in parsed.channels])
    words = [cells for name, cells in parsed.texts.items() if name != POINT.name]
    contents = [(values[place].tobytes(), *(cells[row] for cells in words)) for place, row in enumerate(rows)]
    first: dict[object, int] = {}
    originals = [first.setdefault(content, place) for place, content in enumerate(contents)]
    if len(first) == len(rows):
        return {}
    steps = np.array([step_shown(channel.values) for channel in parsed.channels])
    points = [parsed.texts[POINT.name][row] for row in rows] if POINT.name in parsed.texts else [""] * len(rows)
    copied = [
        place
        for block in _blocks(originals)
        if _is_pasted(block, block.start - originals[block.start], values, steps, points)
        for place in block
    ]
    # Sorting parts the pasted rows from one another, but leaves every row with its twin.
    twins = [place for place, own in enumerate(originals) if own < place and points[own] == points[place]]
    all_twice = len(twins) == len(first) == len({originals[place] for place in twins})
    if not copied and all_twice and _coincidences(values[twins], steps) >= _AMONG_REPEATS:
        copied = twins
    return {rows[place]: rows[originals[place]] for place in copied}


def _blocks(originals: list[int]) -> Iterator[range]:
    """Each stretch of rows that repeats an earlier stretch in the same order."""
    start = 0
    while start < len(originals):
        back, stop = start - originals[start], start + 1
        while back and stop < len(originals) and originals[stop] == originals[stop - back]:
            stop += 1
        if back and stop - start > 1:
            yield range(start, stop)
        start = stop


def _is_pasted(block: range, back: int, values: Array, steps: Array, points: list[str]) -> bool:
    """``back`` is how many rows earlier the block's original stands."""
    evidence = _coincidences(values[block.start : block.stop], steps)
    if evidence >= _AMONG_REPEATS:
        return True
    # A sweep that was really repeated goes on beside the block, with readings that are near but not the same.
    near = 0.05 * (np.fmax.reduce(values) - np.fmin.reduce(values)) + steps
    for place in (block.start - 1, block.stop):
        if back <= place < len(values) and not (np.abs(values[place] - values[place - back]) > near).any():
            return False
    same_points = all(points[place] and points[place] == points[place - back] for place in block)
    return evidence >= _ALONE and (len(block) > 2 or same_points)


def _coincidences(values: Array, steps: Array) -> int:
    """How many cells a repeat of these rows would have to match by chance. One column may have been set."""
    moving = np.fmax.reduce(values) - np.fmin.reduce(values) > _FLICKER * steps
    return len({row.tobytes() for row in values}) * max(int(moving.sum()) - 1, 0)


def findings(table: str, copies: Mapping[int, int]) -> Iterator[Finding]:
    stretches = [[row for _, row in run] for _, run in groupby(enumerate(copies), key=lambda item: item[1] - item[0])]
    if len(stretches) > _MOST_FINDINGS:
        message = say(
            "Many rows repeat earlier ones cell for cell, as row {row} does row {original}. The copies were left out "
            "of the results. Delete them.",
            row=stretches[0][0] + 1,
            original=copies[stretches[0][0]] + 1,
        )
        yield Finding(table, stretches[0][0] + 1, None, message, "duplicate")
        return
    for rows in stretches:
        message = say(
            "Rows {first} to {last} repeat the rows from {original} on, cell for cell, as if pasted twice. The copies "
            "were left out of the results. Delete them.",
            first=rows[0] + 1,
            last=rows[-1] + 1,
            original=copies[rows[0]] + 1,
        )
        yield Finding(table, rows[0] + 1, None, message, "duplicate")
