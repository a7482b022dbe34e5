"""Readings that stand far off their column's trend, each with the slip that would explain it."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np

from labkit.analysis.findings import Finding
from labkit.analysis.frame import Frame
from labkit.analysis.kinds import Kind
from labkit.analysis.propagation import resolution_of
from labkit.analysis.reduction import Input
from labkit.analysis.repeats import is_timed
from labkit.analysis.table import Table
from labkit.arrays import Array, Indices
from labkit.fitting import laws
from labkit.fitting.outliers import Outlier, outliers
from labkit.fitting.uncertainty import decimals_for, rounded
from labkit.quantities import units
from labkit.quantities.accuracy import nominal_factor
from labkit.quantities.glossary import FLOW, TIME, VOLUME, WATER_TEMPERATURE
from labkit.quantities.quantity import Quantity
from labkit.readings.parse import Channel
from labkit.text import N_, say

_DERIVED = -1
_GRADUATIONS = np.outer(10.0 ** np.arange(-7, 0), (2.5, 5, 10)).ravel()
_WATTS = (5.0, 10.0, 20.0, 25.0)
_CAUSES: dict[Kind, str] = {
    "sign": N_("The sign is probably wrong: {repaired} would fit."),
    "decimal": N_("The decimal point has probably slipped: {repaired} would fit."),
    "swap": N_("Two digits may be swapped: {repaired} would fit."),
    "digit": N_("One digit may be wrong: {repaired} would fit."),
    "trend": N_("It may be misread, mistyped, or taken before the rig had settled. Measure it again."),
}
_GROSS = ("sign", "decimal")
_FEWEST_ROWS = 4
# Below this z-score, a row at rest that puts a reading back on the trend clears it.
_SURE = 4.0


def find(given: Input, frame: Frame, spec: Table, idle: Collection[Quantity] = ()) -> Iterator[Finding]:
    """``idle`` columns enter no result. They may bear witness against the driver, but have no slips themselves."""
    if spec.driver is None:
        return
    channels = [c for c in given.logged(spec.name) if c.quantity.accuracy and c.quantity not in spec.series]
    steps = {channel: graduation(channel, given) for channel in channels}
    for series in _trends(frame, spec):
        columns = _columns(channels, frame, spec, series.rows)
        if len(columns) < 2:
            continue
        found = [
            (row, columns[outlier.column], outlier)
            for row, outlier in _of_series(series, spec, columns, steps)
            if columns[outlier.column].quantity not in idle
        ]
        found = _unless_only_timed(found, frame, series, spec, columns, steps)
        for row, group in groupby(sorted(found, key=lambda cell: cell[0]), key=lambda cell: cell[0]):
            cells = sorted(((channel, outlier) for _, channel, outlier in group), key=lambda cell: -cell[1].z_score)
            yield from _in_row(spec.name, row, cells, steps)


def _trends(frame: Frame, spec: Table) -> Iterator[Frame]:
    for series in frame.used().series().values():
        regimes = spec.regimes(series) if spec.regimes else np.zeros(len(series))
        yield from (series.where(regimes == each) for each in np.unique(regimes[np.isfinite(regimes)]))


def _unless_only_timed(
    found: list[tuple[int, Channel, Outlier]],
    frame: Frame,
    series: Frame,
    spec: Table,
    columns: list[Channel],
    steps: dict[Channel, float],
) -> list[tuple[int, Channel, Outlier]]:
    """A volume and its times need follow no trend, so one of them is a slip only if their flow is off too."""
    timed = [channel for channel in columns[1:] if is_timed(channel.quantity)]
    rate = next((each.target for each in spec.formulas if {VOLUME, TIME} <= set(each.needs)), FLOW)
    if rate in frame.units or not frame.has(rate) or not any(channel in timed for _, channel, _ in found):
        return found
    flow = Channel(_DERIVED, rate, units.Unit(rate.unit, rate.scale), frame[rate] / rate.scale)
    step = math.sqrt(12) * float(np.median(series.scatter(rate))) / rate.scale
    others = [*(channel for channel in columns if channel not in timed), flow]
    off = {row for row, each in _of_series(series, spec, others, steps | {flow: step}) if others[each.column] is flow}
    return [(row, channel, outlier) for row, channel, outlier in found if channel not in timed or row in off]


def _of_series(
    series: Frame, spec: Table, columns: list[Channel], steps: dict[Channel, float]
) -> Iterator[tuple[int, Outlier]]:
    """Each outlier with its row. A shut-off, stall or datum row need not be on the others' trend, nor they on its."""
    x = columns[0].values[series.rows]
    at_rest = (x == 0) & (columns[0].quantity.dimension in ("flow", "rotation"))
    moving = series.where(~at_rest)
    found = list(_unexplained(moving, spec, columns, steps))
    if not at_rest.any() or not len(moving):
        yield from found
        return
    with_rest = list(_unexplained(series, spec, columns, steps))
    yield from ((row, outlier) for row, outlier in found if outlier.z_score > _SURE or row in dict(with_rest))
    for row, outlier in with_rest:
        channel = columns[outlier.column]
        if row in moving.rows:
            wrong = len(moving) < _FEWEST_ROWS
        elif outlier.column == 0:
            # A zero in the midst of a sweep is wrong if the rest of its row belongs there.
            beside = x[outlier.row - 1 : outlier.row + 2 : 2]
            wrong = len(beside) == 2 and 0 < beside.min() < outlier.expected < beside.max()
        else:
            wrong = _cause(float(channel.values[row]), outlier, steps[channel])[0] in _GROSS
        if wrong:
            yield row, outlier


def _unexplained(
    series: Frame, spec: Table, columns: list[Channel], steps: dict[Channel, float]
) -> Iterator[tuple[int, Outlier]]:
    table = np.column_stack([channel.values[series.rows] for channel in columns])
    resolutions = np.array([steps.get(channel, 0.0) for channel in columns])

    def stands(outlier: Outlier) -> bool:
        lawful = laws.on_a_power_law(table, outlier) or laws.on_a_polynomial(table, outlier)
        return not lawful and not _gauges_agree(series, spec, columns, table, outlier)

    found = outliers(table, resolutions, spec.knee)
    standing = list(filter(stands, found))
    # Where one column clears the driver, those that accused it may be wrong themselves.
    if cleared := {outlier.row for outlier in found if outlier.column == 0} - {outlier.row for outlier in standing}:
        again = outliers(table, resolutions, spec.knee, sound_driver=True)
        standing += [outlier for outlier in again if outlier.row in cleared and stands(outlier)]
    return ((int(series.rows[outlier.row]), outlier) for outlier in standing)


def _gauges_agree(series: Frame, spec: Table, columns: list[Channel], table: Array, outlier: Outlier) -> bool:
    """Whether two gauges are sound as a pair, though one of them is off its own trend.

    A valve elsewhere in the line moves both, and leaves a trend to their difference alone. Where one of them drives
    a table with a knee, the other may break down at the end of the run.
    """
    gauges = [place for place, channel in enumerate(columns) if channel.quantity.gauge]
    if len(gauges) != 2 or outlier.column not in (0, *gauges):
        return False
    units_read = {place: series.units[columns[place].quantity] for place in gauges}
    sizes = {place: nominal_factor(unit) * (-1 if unit.datum == "vacuum" else 1) for place, unit in units_read.items()}
    first, second = (table[:, place] * sizes[place] for place in gauges)
    if 0 in gauges:
        return spec.knee and laws.in_a_breakdown(first, second, outlier.row)
    difference = first - second
    if outlier.column:
        miss = (table[outlier.row, outlier.column] - outlier.expected) * sizes[outlier.column]
        outlier = replace(outlier, column=1, expected=difference[outlier.row] + miss)
    return laws.on_a_polynomial(np.column_stack([table[:, 0], difference]), outlier)


def _columns(channels: list[Channel], frame: Frame, spec: Table, rows: Indices) -> list[Channel]:
    """A series' columns with the driver first. On a rig without that column, the most varied one drives."""
    driver = spec.driver
    present = [channel for channel in channels if np.isfinite(channel.values[rows]).any()]
    own = [channel for channel in present if channel.quantity is driver]
    others = [channel for channel in present if channel.quantity is not driver]
    if len(own) == 1:
        return own + others
    if driver is None or not np.isfinite(frame[driver][rows]).any():
        return sorted(others, key=lambda channel: -len(np.unique(channel.values[rows])))
    # What a derived driver is made of, such as a volume and a time, need follow no trend of its own.
    parts = {
        need for formula in spec.formulas if formula.target is driver for need in (*formula.needs, *formula.optional)
    }
    derived = Channel(_DERIVED, driver, units.Unit(driver.unit, driver.scale), frame[driver] / driver.scale)
    return [derived, *(channel for channel in others if channel.quantity not in parts)]


def graduation(channel: Channel, given: Input) -> float:
    """The resolution, or the coarser step that nearly all the readings keep to, as on a dial read to 0.005."""
    resolution = resolution_of(channel, given)
    if channel.scatter is not None and np.isfinite(channel.scatter).any():
        # A mean from a stream is written with more digits than its instrument can hold.
        return max(resolution, float(np.nanmedian(channel.scatter)))
    sizes = np.sort(np.abs(channel.values[np.isfinite(channel.values)][:200])).clip(max=1e12)
    if len(sizes) < 4:
        return resolution
    if channel.quantity.dimension == "power":
        # A wattmeter's dial is coarse, and one of two may read next to nothing.
        resolution = max([resolution, *(step for step in _WATTS if not (sizes % step).any() and sizes[-1] > 4 * step)])
    multiples = sizes / _GRADUATIONS[:, None]
    strays = (np.abs(multiples - multiples.round()) > 1e-6).sum(axis=1)
    kept = (strays <= max(1, len(sizes) // 10)) & (sizes[len(sizes) // 2] >= 10 * _GRADUATIONS)
    return float(_GRADUATIONS[kept].max(initial=resolution))


def _in_row(
    table: str, row: int, cells: list[tuple[Channel, Outlier]], steps: dict[Channel, float]
) -> Iterator[Finding]:
    """A finding for each wrong sign or decimal point, and one for all the rest, which may well share a cause."""
    strays: list[Finding] = []
    labels: list[str] = []
    for channel, outlier in cells:
        value, name = float(channel.values[row]), channel.quantity.name
        kind: Kind
        kind, repaired = ("trend", value) if channel.column == _DERIVED else _cause(value, outlier, steps[channel])
        if channel.quantity is WATER_TEMPERATURE and kind not in _GROSS:
            continue  # It drifts with time, not with the driver.
        finding = Finding(table, row + 1, name, _message(channel, value, outlier, kind, repaired), kind)
        if kind in _GROSS:
            yield finding
        else:
            strays.append(finding)
            labels.append(channel.quantity.label)
    if strays[1:]:
        also = say("Also off the trend in this row: {names}.", names=", ".join(labels[1:]))
        strays = [replace(strays[0], message=f"{strays[0].message} {also}")]
    yield from strays


def _message(channel: Channel, value: float, outlier: Outlier, kind: Kind, repaired: float) -> str:
    unit = units.pretty(channel.unit.symbol)
    expected = f"{rounded(outlier.expected, decimals_for(outlier.deviation) - 1)} {unit}"
    if channel.column == _DERIVED:
        template = N_(
            "{name} works out at {value} where the other rows suggest about {expected}. "
            "Check the readings that it comes from."
        )
        return say(template, name=channel.quantity.label, value=f"{value:.4g} {unit}", expected=expected)
    template = N_("{name} reads {value} where the other rows suggest about {expected}.")
    opening = say(template, name=channel.quantity.label, value=f"{value:.10g} {unit}", expected=expected)
    return f"{opening} {say(_CAUSES[kind], repaired=f'{repaired:.10g}')}"


def _cause(value: float, outlier: Outlier, step: float) -> tuple[Kind, float]:
    """The kind of slip most likely to have given this value, and the reading behind it.

    Each kind is as likely as any other beforehand, and shares its chance among the ways it can happen. So one of
    thirty changed digits has to fit far better than the one change of sign.
    """
    miss = max(abs(value - outlier.expected), outlier.deviation)
    # A miss with no pattern is as likely to be of one order of magnitude as of another.
    causes: list[tuple[float, Kind, float]] = [(1 / (10 * miss), "trend", value)]
    for kind, repairs in _repairs(value, outlier.expected, step):
        if repairs:
            best = min(repairs, key=lambda repair: abs(repair - outlier.expected))
            left = min(abs(best - outlier.expected) / outlier.deviation, 1e6)
            student = 0.375 * (1 + left**2 / 4) ** -2.5 / outlier.deviation
            if abs(best - outlier.expected) < miss / 3:
                causes.append((student / len(repairs), kind, best))
    return max(causes)[1:]


def _repairs(value: float, expected: float, step: float) -> Iterator[tuple[Kind, list[float]]]:
    yield "sign", [-value]
    yield "decimal", [value / 10, value * 10]
    yield "decimal", [value * 10.0**power for power in (-4, -3, -2, 2, 3, 4)]
    if not abs(value) < 1e12:
        return
    # Written with its column's places, since zeros at either end can be swapped or mistaken too.
    decimals = max(len(f"{number:.8f}".rstrip("0").partition(".")[2]) for number in (value, step))
    text = f"{abs(value):0{len(f'{abs(expected):.{decimals}f}')}.{decimals}f}"
    places = [index for index, letter in enumerate(text) if letter.isdigit()]
    swapped = [text[:i] + text[j] + text[i + 1 : j] + text[i] + text[j + 1 :] for i, j in pairwise(places)]
    changed = [text[:index] + digit + text[index + 1 :] for index in places for digit in "0123456789"]
    yield "swap", [math.copysign(float(other), value) for other in swapped if other != text]
    yield "digit", [math.copysign(float(other), value) for other in changed if other != text]
