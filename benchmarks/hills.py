"""How well the hills predict readings that they were not given, and what one edit to the largest test costs."""

import io
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

import labkit
from benchmarks.timing import in_turns
from labkit.analysis import registry
from labkit.arrays import Array
from labkit.fitting.hill_surface import hill_through
from labkit.session import examples
from labkit.session.case import Case

SETS = {
    "Francis, 13 m": ("francis-turbine", "head13", "opening [%]"),
    "Francis, 15 m": ("francis-turbine", "head15", "opening [%]"),
    "Crossflow": ("crossflow-turbine", "", "opening [mm]"),
    "Kaplan": ("kaplan-turbine", "", "guide_vane_opening [%]"),
}
_WARM_UP, _ROUNDS = 2, 25


def measure() -> list[tuple[str, str, str]]:
    """Rows of what was measured, its figure and its target."""
    rows = []
    for name in SETS:
        for what, whole_series in (("one reading", False), ("one opening", True)):
            errors = leave_one_out(name, whole_series=whole_series)
            figure = (
                f"{np.sqrt(np.mean(errors**2)):.2f} points rms, {np.abs(errors).max():.2f} at most, of {len(errors)}"
            )
            rows.append((f"{name}: error in efficiency with {what} left out", figure, "reported"))
    analysis, chart = np.median(in_turns(_kaplan_edit(), _plain_chart, rounds=_WARM_UP + _ROUNDS)[_WARM_UP:], axis=0)
    figure = f"{analysis / chart:.2f} ({1e3 * analysis:.0f} ms over {1e3 * chart:.0f} ms)"
    return [*rows, ("Kaplan analysis after one edit, over one matplotlib PNG", figure, "at most 1")]


def leave_one_out(name: str, *, whole_series: bool = False) -> Array:
    """Predicted less measured efficiency, in points, for each reading that lies inside the hill of the others."""
    errors = []
    for x, y, height in _hills(name):
        groups = y if whole_series else np.arange(len(y), dtype=float)
        for group in np.unique(groups):
            out = groups == group
            errors.append(hill_through(x[~out], y[~out], height[~out]).at(x[out], y[out]) - height[out])
    return np.array([error for error in np.concatenate(errors) if np.isfinite(error)])


def _hills(name: str) -> Iterator[Array]:
    practical, example, opening = SETS[name]
    table = labkit.analyse(practical, example=example).table
    parts = [part for _, part in table.groupby("plate [-]")] if "plate [-]" in table else [table]
    for part in parts:
        yield part[["speed_corrected [rpm]", opening, "efficiency [%]"]].to_numpy(dtype=float).T


def _kaplan_edit() -> Callable[[], object]:
    """Each call gives another row a torque that no call has used, so that no cache can hold the answer."""
    practical = registry.get("kaplan-turbine")
    test = examples.example(practical).test
    sheet = test.tables["readings"]
    column = [each.quantity for each in sheet.columns].index("torque")
    counts = iter(range(1, 1000))

    def edit() -> object:
        row = next(counts) * 7 % len(sheet.rows)
        edited = sheet.with_cells({(row, column): f"{float(sheet.rows[row].cells[column]) + 0.005:.3f}"})
        return Case(practical, replace(test, tables={"readings": edited}), "standard").analysis

    return edit


def _plain_chart() -> None:
    x = np.linspace(0, 1, 12)
    figure = Figure()
    axes = figure.add_subplot()
    axes.plot(x, x * (1 - x), "o", x, x * (1 - x))
    axes.set(xlabel="Speed", ylabel="Efficiency")
    figure.savefig(io.BytesIO(), format="png")
