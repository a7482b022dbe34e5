"""Cells that stand far off the trend of their column."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from labkit.arrays import Array, Mask
from labkit.fitting.smoothing import Forecasts, leave_one_out, roughness

# The z-scores that are enough to suspect a cell, to report it, and to report it in a short series.
_SUSPECT, _REPORT, _REPORT_SHORT = 2.0, 2.77, 3.2
# The scatter is at least the resolution, a share of the column's median, and a share of its interquartile range.
_FINEST, _SMOOTH, _AT_KNEE = 0.0005, 0.002, 0.02
# A residual of fewer times the column's roughness is not worth a student's time, however sure it is.
_MATERIAL = 4.0
# A changed sign or decimal point corrects a reading if it leaves no more than this share of the residual.
_CORRECTED = 0.5
# A column that leaves the driver this uncertain, in interquartile ranges, is no evidence against it.
_VAGUE = 0.35
# Nor is one whose own reading is within this many steps of its trend, as rounding alone may leave it.
_STEPS = 2.0
_SHORT, _BATCH = 8, 25


@dataclass(frozen=True)
class Outlier:
    """``expected`` is what the other rows suggest, and ``deviation`` the standard deviation of that."""

    row: int
    column: int
    expected: float
    deviation: float
    z_score: float


@dataclass(frozen=True, eq=False)
class _Series:
    """One column to a row, each with a median of 0 and an interquartile range of 1."""

    columns: Array
    zeros: Array
    least_scatter: Array
    sound_driver: bool

    def without(self, cells: list[Outlier]) -> "_Series":
        columns = self.columns.copy()
        for cell in cells:
            columns[cell.column, cell.row] = np.nan
        return replace(self, columns=columns)


def outliers(table: Array, steps: Array, knee: bool = False, sound_driver: bool = False) -> list[Outlier]:
    """Suspect cells of one series, whose column 0 drives the others. NaN is a cell without a reading.

    ``steps`` are the columns' resolutions, and ``knee`` allows the trends a sharp bend. A ``sound_driver`` is
    never blamed.

    >>> table = np.array([[10, 2.06], [20, 1.95], [30, -1.78], [40, 1.55], [50, 1.24]])
    >>> [(found.row, found.column) for found in outliers(table, np.array([0.1, 0.01]))]
    [(2, 1)]
    """
    table = np.asarray(table, dtype=float)
    if table.shape[0] < 4 or table.shape[1] < 2:
        return []
    # A long series is dealt out like cards, so that each batch spans the whole range. More rows mean more
    # chances of a false alarm, so the bar rises with their number.
    batches = math.ceil(len(table) / _BATCH)
    limit = _REPORT_SHORT if len(table) < _SHORT else math.sqrt(_REPORT**2 + 4 * math.log(batches))
    found = [
        replace(outlier, row=first + outlier.row * batches)
        for first in range(batches)
        for outlier in _cached_outliers(
            table[first::batches].tobytes(), tuple(steps.tolist()), knee, sound_driver, limit
        )
    ]
    return sorted(found, key=lambda outlier: (outlier.row, outlier.column))


@lru_cache(maxsize=2048)
def _cached_outliers(
    content: bytes, steps: tuple[float, ...], knee: bool, sound_driver: bool, limit: float
) -> tuple[Outlier, ...]:
    table = np.frombuffer(content).reshape(-1, len(steps)).T
    with np.errstate(all="ignore"):
        table = np.where(np.isfinite(table), table.clip(-1e100, 1e100), np.nan)
        last = np.maximum(np.isfinite(table).sum(axis=1, keepdims=True) - 1, 0)
        places = np.hstack([(last + 1) // 4, last // 2, last - (last + 1) // 4])
        low, centre, high = np.take_along_axis(np.sort(table), places, axis=1).T
        step = np.nan_to_num(steps).clip(0, 1e100)
        spread = np.fmax(np.fmax(high - low, step), _FINEST * np.abs(centre) + 1e-100)
        columns = ((table - centre[:, None]) / spread[:, None]).clip(-1e4, 1e4)
        least = np.fmax(np.fmax(step, _FINEST * np.abs(centre)) / spread, _AT_KNEE if knee else _SMOOTH)
        found = _search(_Series(columns, -centre / spread, least, sound_driver), limit)
    return tuple(
        replace(
            outlier,
            expected=float(centre[outlier.column] + spread[outlier.column] * outlier.expected),
            deviation=float(spread[outlier.column] * outlier.deviation),
        )
        for outlier in found
    )


def _search(series: _Series, limit: float) -> list[Outlier]:
    """Set the worst cell aside and look again, as in Rosner's test, since one slip can mask another."""
    aside: list[Outlier] = []
    sure = 0
    most = series.columns.shape[1] // 2 - 1
    while len(aside) < min(most, sure + 3):
        worst = _worst(series.without(aside))
        if worst.z_score < _SUSPECT:
            break
        aside.append(worst)
        # Setting cells aside flatters the rest, so one that is to confirm weaker suspects before it needs more.
        if worst.z_score > (limit if len(aside) == sure + 1 else limit + 1):
            sure = len(aside)
    aside = aside[:sure]
    if sure < 2:
        return aside
    # Each is judged once more with only the others set aside, which clears any that merely stood next to a slip.
    again = [_worst(series.without([other for other in aside if other is not own])) for own in aside]
    return list({(own.row, own.column): own for own in again if own.z_score > limit}.values())


def _worst(series: _Series) -> Outlier:
    """The cell with the highest z-score.

    The trends are each column against the driver, then the driver against each column, and last the driver
    against the order of the rows.
    """
    columns, least = series.columns, series.least_scatter
    count, rows = len(columns) - 1, columns.shape[1]
    judged = [*range(1, count + 1), *[0] * (count + 1)]
    against = np.vstack([columns[judged[count + 1 :]], columns[1:], np.linspace(-1, 1, rows)])
    fits = leave_one_out(against, columns[judged], least[judged])
    odds = _odds_of_correction(columns[judged], series.zeros[judged, None], fits)
    z_score, shifts = np.sqrt(fits.z_score**2 + 4 * np.log(odds)), fits.expected - columns[judged]

    material = np.abs(shifts[:count]) > _MATERIAL * np.maximum(roughness(columns[0], columns[1:]), least[1:, None])
    forward = np.where(material | (odds[:count] > 1), z_score[:count], np.minimum(z_score[:count], _SUSPECT))
    informative = (fits.deviation[count:-1] < _VAGUE) | (odds[count:-1] > 1)
    implicating = _implicating_driver(shifts[count:], fits.deviation[count:], z_score[count:], forward, informative)
    implicating &= not series.sound_driver
    # A column that levels off says little of the driver, so on its own it can show only a large slip there.
    backward = np.where(np.abs(shifts[count:-1]) > 10 * least[0], z_score[count:-1], 0)
    backward = np.where(np.abs(shifts[:count]) > _STEPS * least[1:, None], backward, 0)
    # A driver that is also out of step needs less from the columns; but a shut-off or a runaway always is.
    out_of_step = z_score[-1] > _REPORT
    out_of_step[[0, -1]] = False
    backward = np.where(out_of_step, np.hypot(z_score[count:-1], _SUSPECT), backward)
    by_cell = np.vstack([np.where(implicating, np.maximum(forward, backward), 0).max(axis=0), forward])

    column, row = divmod(int(by_cell.argmax()), rows)
    sharpest = np.where(implicating[:, row], fits.deviation[count:-1, row], np.inf).argmin()
    trend = column - 1 if column else count + sharpest
    return Outlier(row, column, fits.expected[trend, row], fits.deviation[trend, row], float(by_cell[column, row]))


def _odds_of_correction(values: Array, zeros: Array, fits: Forecasts) -> Array:
    """Above 1 where another sign or decimal point lands a reading on the trend, which seldom happens by chance.

    That is most of the evidence in a series of four or five, whose scatter is hardly known.
    """
    corrected = (values - zeros) * np.array([-1, 0.01, 0.1, 10, 100])[:, None, None] + zeros
    left = np.maximum(np.abs(corrected - fits.expected).min(axis=0), fits.deviation)
    odds: Array = np.fmax(_CORRECTED * np.abs(values - fits.expected) / left, 1)
    return odds


def _implicating_driver(shifts: Array, deviations: Array, z_score: Array, forward: Array, informative: Mask) -> Mask:
    """Where an ``informative`` column would move the driver's reading, and a second trend would move it alike.

    The last trend is the order of the rows. It is never enough alone, since anyone may go back for another point,
    but a driver that is just where its regular steps put it is cleared, and so is one that a sharper column confirms.
    """
    suspect = z_score >= _SUSPECT
    suspect[:-1] |= (forward >= _SUSPECT) & (z_score[:-1] > _SUSPECT / 2)
    suspect[:-1] &= informative
    sizes = np.abs(shifts)
    alike = np.abs(shifts[:, None] - shifts) < 0.6 * np.maximum(sizes[:, None], sizes)
    agreed = suspect & ((alike & suspect).sum(axis=1) > 1)
    confirming = (sizes[:, None] > 3 * deviations) & (sizes < 0.4 * sizes[:, None]) & ~suspect
    confirming[:, -1] = (sizes > 3 * deviations[-1]) & (sizes[-1] < 0.4 * sizes)
    implicating: Mask = (agreed & ~confirming.any(axis=1))[:-1]
    return implicating
