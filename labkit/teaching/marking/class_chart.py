"""The whole class's fitted curves on one set of axes, with the example's for comparison."""

import sqlite3

import numpy as np

from labkit.analysis import registry
from labkit.analysis.result import Analysis
from labkit.arrays import Array
from labkit.charts.model import INK, Chart, Layer
from labkit.text import say

_MOST_CHARTS = 4


def _curves(chart: Chart) -> Array:
    """The chart's solid lines as one path with gaps, in two rows."""
    lines = (layer for layer in chart.layers if layer.kind == "line" and layer.dash == "solid")
    return np.concatenate([np.empty((2, 0)), *(np.c_[[layer.x, layer.y], [np.nan, np.nan]] for layer in lines)], axis=1)


def _chosen(analysis: Analysis) -> list[Chart]:
    drawn = [chart for chart in analysis.charts if _curves(chart).size]
    return ([chart for chart in drawn if chart.residuals] or drawn)[:_MOST_CHARTS]


class ClassCurves:
    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        database.execute("CREATE TABLE curves (practical TEXT, chart TEXT, path BLOB, simulated INTEGER)")

    def add(self, analysis: Analysis, example: Analysis) -> None:
        keys = {chart.key for chart in _chosen(example)}
        paths = ((chart, _curves(chart)) for chart in analysis.charts if chart.key in keys)
        rows = [
            (analysis.practical, chart.key, path.tobytes(), bool(chart.stamp))
            for chart, path in paths
            if np.isfinite(path).any()
        ]
        self._database.executemany("INSERT INTO curves VALUES (?, ?, ?, ?)", rows)

    def charts(self, example: Analysis) -> list[Chart]:
        return [self._chart(example.practical, chart) for chart in _chosen(example)]

    def _chart(self, practical: str, model: Chart) -> Chart:
        query = "SELECT path, simulated FROM curves WHERE practical = ? AND chart = ?"
        found = self._database.execute(query, (practical, model.key)).fetchall()
        paths = [np.frombuffer(blob).reshape(2, -1) for blob, _ in found]
        sizes = np.array([np.nanmax(np.abs(path), axis=1) for path in paths]).reshape(-1, 2)
        # One hand-in in the wrong unit must not squash everybody else's curves into a corner.
        usual = (sizes <= 3 * np.median(sizes, axis=0)).all(axis=1) if paths else np.empty(0, dtype=bool)
        # The example's own title may name a speed or an opening that the class did not use.
        title = say("{y} against {x}", y=model.y.label.split(" [")[0], x=model.x.label.split(" [")[0].lower())
        chart = Chart(model.key, title, model.x, model.y, notes=[say("Example: {title}.", title=model.title)])
        shown = [(path, simulated) for path, (_, simulated), kept in zip(paths, found, usual, strict=True) if kept]
        stamped = "Calculated ({count})" if registry.get(practical).calculation else "Simulated ({count})"
        for kind, template in enumerate(("Measured ({count})", stamped)):
            if own := [path for path, simulated in shown if simulated == kind]:
                x, y = np.concatenate(own, axis=1)
                chart.layers.append(Layer("line", x, y, say(template, count=len(own)), kind, thin=True))
        x, y = _curves(model)
        chart.layers.append(Layer("line", x, y, say("Example"), colour=INK, dash="dashed", frame=not shown))
        if len(shown) < len(paths):
            chart.notes.append(
                say("Hand-ins far off this scale, and not drawn: {count}.", count=len(paths) - len(shown))
            )
        return chart
