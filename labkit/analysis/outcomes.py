"""Results and fits that make no sense, whichever practical they come from."""

import math
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from labkit.analysis.findings import Finding
from labkit.analysis.frame import Frame, ReducedTest, as_estimate
from labkit.analysis.kinds import Kind
from labkit.analysis.plot import Plot, Residuals
from labkit.analysis.ranges import possible
from labkit.arrays import Array
from labkit.fitting.uncertainty import Estimate, expanded, written
from labkit.quantities.quantity import Quantity
from labkit.quantities.units import with_unit
from labkit.text import N_, all_of, quoted, say

Results = Mapping[Quantity, Estimate | float]

# A curve that ends at zero may pass it by this share of its size.
_OVERSHOOT = 0.02
# A curve is read far outside its points if it is further than this share of their range.
_FAR = 0.6
# Points are not one curve if they scatter about it by a share of their size: a small one if they zigzag, and a large
# one if they only follow another shape. That scatter must also be several times their own error.
_ZIGZAG, _MISSHAPEN, _BEYOND_ERRORS = 0.035, 0.12, 3.0


def of_results(test: ReducedTest, results: Results, systematic: Mapping[Quantity, float]) -> Iterator[Finding]:
    """One finding for all the headline results that are impossible, far outside the readings, or too uncertain."""
    if not test.frames:
        return
    impossible, far, vague = {}, {}, {}
    for quantity, result in results.items():
        estimate, (low, high) = as_estimate(result), possible(quantity)
        if not math.isfinite(estimate.value):
            continue
        half_width = expanded(estimate, systematic.get(quantity, 0.0)) if math.isfinite(estimate.scatter) else 0.0
        text = with_unit(written(estimate.value / quantity.scale, half_width / quantity.scale), quantity.unit)
        if not low - 1e-9 <= estimate.value <= high + 1e-9:
            impossible[quantity] = text
        elif math.isfinite(low) and _is_far(estimate, _readings_like(test, quantity)):
            far[quantity] = text
        elif _is_vague(quantity, estimate.value, half_width, test):
            vague[quantity] = text
    table = next(iter(test.frames))
    if far:
        template = N_("Far outside the readings, and so not to be relied on: {results}. Take readings nearer to it.")
        yield _of_results(table, far, template, "extrapolated")
    if impossible:
        template = N_(
            "Impossible: {results}. Check each column's unit and sign, the rig's constants, and that the readings "
            "cover the whole range."
        )
        yield _of_results(table, impossible, template, "impossible")
    if vague:
        template = N_(
            "Too uncertain to mean anything: {results}. Take more readings over a wider range, or state the "
            "instruments' accuracy."
        )
        yield _of_results(table, vague, template, "uncertain")


def _of_results(table: str, results: dict[Quantity, str], template: str, kind: Kind) -> Finding:
    listed = all_of(f"{quoted(quantity.label)} = {text}" for quantity, text in list(results.items())[:4])
    return Finding(table, None, next(iter(results)).name, say(template, results=listed), kind)


def _readings_like(test: ReducedTest, result: Quantity) -> Array:
    """The readings of the quantity that a result is named after, such as the flows for ``best_flow``."""
    columns = [
        values[frame.included_rows]
        for frame in test.frames.values()
        for quantity, values in frame.columns.items()
        if quantity.dimension == result.dimension and f"_{result.name}".endswith(f"_{quantity.name}")
    ]
    values: Array = np.concatenate([[], *columns])
    return values[np.isfinite(values)]


def _is_far(estimate: Estimate, readings: Array) -> bool:
    fitted = math.isfinite(estimate.freedom) and readings.size > 0
    return estimate.beyond > _FAR or (fitted and estimate.value > 2 * readings.max() > 0)


def _is_vague(quantity: Quantity, value: float, half_width: float, test: ReducedTest) -> bool:
    """Whether the interval is wider than the quantity's range. One with no upper end reaches twice as far as needed."""
    low, high = possible(quantity)
    if math.isfinite(high - low):
        return 2 * half_width > high - low
    if math.isfinite(low):
        readings = _readings_like(test, quantity)
        return half_width > value - low > 0 and (not readings.size or half_width > 0.5 * np.median(np.abs(readings)))
    return quantity.dimension == "fraction" and half_width > max(1, abs(value))


def of_tables(test: ReducedTest, tables: Iterable[Frame], titles: Mapping[str, str]) -> Iterator[Finding]:
    """The first impossible value in the tables of results. A reading that they only repeat is judged as a reading."""
    for frame in tables:
        for quantity, values in frame.columns.items():
            low, high = possible(quantity)
            size = np.abs(values).max(initial=0.0, where=np.isfinite(values))
            broken = frame.included & ((values < low - _OVERSHOOT * size) | (values > high + 1e-9))
            if not broken.any():
                continue
            read = [table.columns[quantity] for table in test.frames.values() if quantity in table.columns]
            for row in np.flatnonzero(broken & ~np.isin(values, np.concatenate([[], *read])))[:1]:
                message = say(
                    "{name} is {value} in row {row} of the table {title}, which is impossible. Check each column's "
                    "unit and sign, and the rig's constants.",
                    name=quantity.label,
                    value=quantity.format(values[row], 4),
                    row=row + 1,
                    title=quoted(titles.get(frame.name, frame.name)),
                )
                yield Finding(next(iter(test.frames), frame.name), None, quantity.name, message, "impossible")
                return


def of_fits(test: ReducedTest, plots: Iterable[Plot]) -> Iterator[Finding]:
    """The worst of each table's fits whose points are not one curve. The others have the same cause."""
    worst: dict[str, tuple[float, Residuals]] = {}
    for fit in (fit for plot in plots for fit in plot.residuals):
        table = fit.frame.name if fit.frame.name in test.frames else next(iter(test.frames), fit.frame.name)
        if (share := _misfit(fit)) > worst.get(table, (0.0,))[0]:
            worst[table] = share, fit
    for table, (_, fit) in worst.items():
        message = say(
            "The points of {y} against {x} are not one curve: they miss the fit by up to {miss}, so what is read from "
            "it is unsound. Look for two tests in one table, or a setting that changed during the test.",
            y=quoted(fit.y.label),
            x=quoted(fit.x.label),
            miss=fit.y.format(float(np.abs(fit.values).max()), 2),
        )
        yield Finding(table, None, fit.y.name, fit.series + message, "poor_fit")


def _misfit(fit: Residuals) -> float:
    """The points' scatter about the curve as a share of their size, or 0 if they pass for one curve."""
    if len(fit.values) < 4 or not (size := float(np.abs(fit.frame[fit.y]).max())):
        return 0.0
    scatter = math.sqrt(float(fit.values @ fit.values) / len(fit.values))
    errors = math.sqrt(float(np.mean(np.nan_to_num(fit.frame.scatter(fit.y)) ** 2)))
    y = fit.frame[fit.y][np.argsort(fit.frame[fit.x], kind="stable")]
    # How much further they go up and down than a curve with one summit, or one trough, would.
    detours = np.abs(np.diff(y)).sum() - max(2 * y.max() - y[0] - y[-1], y[0] + y[-1] - 2 * y.min())
    least = _ZIGZAG if detours > 4 * scatter else _MISSHAPEN
    return scatter / size if scatter > max(least * size, _BEYOND_ERRORS * errors) else 0.0
