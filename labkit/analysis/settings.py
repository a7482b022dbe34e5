"""Columns that were kept as text, but step like a setting of the rig and so part one series into several."""

from collections.abc import Collection, Iterator
from itertools import groupby

import numpy as np

from labkit.analysis.findings import Finding
from labkit.analysis.frame import Frame
from labkit.analysis.repeats import is_timed
from labkit.analysis.table import Table
from labkit.arrays import Array, Indices
from labkit.quantities import numbers
from labkit.quantities.glossary import FLOW, POINT
from labkit.quantities.quantity import Quantity
from labkit.text import all_of, quoted, say, say_count, sentences

_FEWEST_ROWS = 3
# Groups differ if a line of their own leaves less than this share of the squares that one curve for all leaves,
_EXPLAINED = 0.3
# and that one curve misses by more than this share of the column's size: where they overlap, and where they do not.
_APART, _APART_IN_TURN = 0.015, 0.04


def find(frame: Frame, spec: Table, known: Collection[str]) -> Iterator[Finding]:
    """``known`` are the headings that are understood, or that are asked about already."""
    headings = [heading for heading in frame.texts if heading not in known or heading == POINT.name]
    if not headings or spec.reference:
        return
    parting, repeating = [], []
    every_series = [series for series in frame.used().series().values() if len(series) >= 2 * _FEWEST_ROWS]
    for heading in headings:
        for series in every_series:
            cells = [frame.texts[heading][row].strip() for row in series.rows]
            if (groups := _groups(cells.copy())) is None or (driver := _driver(series, spec)) is None:
                continue
            overlap = _are_sweeps(series[driver], groups)
            if not all(cells) and not (overlap and cells[0] and _start_sweeps(series[driver], cells)):
                continue  # A note here and there is no setting.
            in_turn = len(list(groupby(groups))) == groups.max() + 1
            if (overlap or in_turn) and _differ(series, spec, driver, groups, _APART if overlap else _APART_IN_TURN):
                parting.append(heading)
                break
            if overlap and in_turn and spec.driver and heading != POINT.name:
                repeating.append(heading)
    if parting:
        yield Finding(frame.name, None, parting[0], sentences(_symptom(parting), _advice(frame, spec)), "series")
    elif repeating:
        message = say(
            "The column {heading} parts the rows into groups. They agree, and were taken as repeats of one test.",
            heading=quoted(repeating[0]),
        )
        yield Finding(frame.name, None, repeating[0], message, "remark")


def _symptom(headings: list[str]) -> str:
    return say_count(
        "The column {headings} steps like a setting, and the readings change with it, but all its rows were taken "
        "as one test.",
        "The columns {headings} step like a setting, and the readings change with them, but all their rows were "
        "taken as one test.",
        len(headings),
        headings=all_of(map(quoted, headings[:5])),
    )


def _advice(frame: Frame, spec: Table) -> str:
    if unused := [key.named for key in spec.series if key not in frame.units and key.name not in frame.texts]:
        return say("If it stands for {name}, give it that name. If not, analyse each setting apart.", name=unused[0])
    return say("Analyse each setting apart, or keep one and exclude the others.")


def _groups(cells: list[str]) -> Indices | None:
    """A number for each row's setting, if there are a few settings with several rows each."""
    for place in range(1, len(cells)):
        cells[place] = cells[place] or cells[place - 1]  # People name a setting on its first row only.
    groups = np.unique(cells, return_inverse=True)[1]
    if not _are_few(groups):
        # A setting that is read off a scale wavers about each of its steps.
        values = np.array(numbers.read_column(cells, numbers.marks_shown(cells))[0], dtype=float)
        ordered = np.sort(values)
        wide = np.diff(ordered) > 0.05 * np.ptp(values)
        if not wide.any() or np.diff(ordered)[~wide].sum() > 0.2 * np.ptp(values):
            return None
        groups = np.searchsorted(ordered[1:][wide], values, side="right")
    return groups if _are_few(groups) else None


def _are_few(groups: Indices) -> bool:
    sizes = np.bincount(groups)
    return bool((sizes >= _FEWEST_ROWS).sum() > 1 and np.median(sizes) >= _FEWEST_ROWS and len(sizes) <= 100)


def _driver(series: Frame, spec: Table) -> Quantity | None:
    if spec.driver and len(np.unique(series.used(spec.driver)[spec.driver])) > 2:
        return spec.driver
    return next((q for q in series.units if len(np.unique(series.used(q)[q])) > 2 and q not in spec.series), None)


def _are_sweeps(x: Array, groups: Indices) -> bool:
    """Whether the groups go over the same ground, where the parts of one sweep would follow one another."""
    spans = [np.fmax.reduce(x[groups == group]) - np.fmin.reduce(x[groups == group]) for group in np.unique(groups)]
    whole = np.fmax.reduce(x) - np.fmin.reduce(x)
    return bool(np.nansum(spans) > 1.1 * whole and np.median(spans) > 0.25 * whole)


def _start_sweeps(x: Array, cells: list[str]) -> bool:
    """Whether each new word begins a sweep of its own. Notes that recur along one sweep do not."""
    stretches, word = np.zeros(len(cells), dtype=int), cells[0]
    for place, cell in enumerate(cells):
        if cell and cell != word:
            stretches[place:] += 1
            word = cell
    return _are_sweeps(x, stretches)


def _differ(series: Frame, spec: Table, driver: Quantity, groups: Indices, least: float) -> bool:
    # A time is far from a low polynomial of the flow, and a volume may be chosen anew for each point.
    read = (quantity for quantity in series.units if not (is_timed(quantity) and FLOW in spec.essential))
    for quantity in dict.fromkeys([*read, *spec.essential]):
        known = np.isfinite(series[driver] + series[quantity])
        x, y = series[driver][known], series[quantity][known]
        if len(x) < 2 * _FEWEST_ROWS or not np.ptp(x) or not y.any():
            continue
        x, y = (x - x.mean()) / np.ptp(x), y / np.abs(y).max()
        members = groups[known][:, None] == np.unique(groups)
        common = np.vander(x, 4 if len(x) > 9 else 3)
        together, apart = (_variance(basis, y) for basis in (common, np.c_[common, members, members * x[:, None]]))
        if together > least**2 and apart < _EXPLAINED * together:
            return True
    return False


def _variance(basis: Array, y: Array) -> float:
    factors, _, rank, _ = np.linalg.lstsq(basis, y)
    return float(np.sum((y - basis @ factors) ** 2) / max(len(y) - int(rank), 1))
