"""The whole class's fitted curves on one set of axes, with the example's for comparison."""

import sqlite3

import numpy as np

from labkit.analysis.result import Analysis
from labkit.arrays import Array
from labkit.charts.model import INK, Chart, Layer
from labkit.text import say, say_count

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
        database.execute("CREATE TABLE curves (practical TEXT, chart TEXT, path BLOB, stamp TEXT)")

    def add(self, analysis: Analysis, example: Analysis) -> None:
        keys = {chart.key for chart in _chosen(example)}
        paths = ((chart, _curves(chart)) for chart in analysis.charts if chart.key in keys)
        rows = [
            (analysis.practical, chart.key, path.tobytes(), chart.stamp)
            for chart, path in paths
            if np.isfinite(path).any()
        ]
        self._database.executemany("INSERT INTO curves VALUES (?, ?, ?, ?)", rows)

    def charts(self, example: Analysis) -> list[Chart]:
        return [self._chart(example.practical, chart) for chart in _chosen(example)]

    def _chart(self, practical: str, model: Chart) -> Chart:
        query = "SELECT path, stamp FROM curves WHERE practical = ? AND chart = ?"
        found = self._database.execute(query, (practical, model.key)).fetchall()
        paths = [np.frombuffer(blob).reshape(2, -1) for blob, _ in found]
        sizes = np.array([np.nanmax(np.abs(path), axis=1) for path in paths]).reshape(-1, 2)
        # One hand-in in the wrong unit must not squash everybody else's curves into a corner.
        usual = (sizes <= 3 * np.median(sizes, axis=0)).all(axis=1) if paths else np.empty(0, dtype=bool)
        # The example's own title may name a speed or an opening that the class did not use.
        title = say("{y} against {x}", y=model.y.label, x=model.x.label)
        chart = Chart(model.key, title, model.x, model.y, notes=[say("Example: {title}.", title=model.title)])
        shown = [(path, stamp) for path, (_, stamp), kept in zip(paths, found, usual, strict=True) if kept]
        # Curves from a model are drawn apart from the measured ones, under the stamp that their own charts have.
        for stamped in (False, True):
            if own := [(path, stamp) for path, stamp in shown if bool(stamp) == stamped]:
                x, y = np.concatenate([path for path, _ in own], axis=1)
                label = f"{own[0][1] or say('Measured')} ({len(own)})"
                chart.layers.append(Layer("line", x, y, label, int(stamped), thin=True))
        x, y = _curves(model)
        chart.layers.append(Layer("line", x, y, say("Example"), colour=INK, dash="dashed", frame=not shown))
        if hidden := len(paths) - len(shown):
            note = say_count(
                "{count} hand-in is far off this scale, and is not drawn.",
                "{count} hand-ins are far off this scale, and are not drawn.",
                hidden,
            )
            chart.notes.append(note)
        return chart
