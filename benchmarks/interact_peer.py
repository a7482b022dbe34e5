"""The usual way to do it: ``interact`` redraws the same charts of the same analysis with pyplot."""

from dataclasses import replace

import ipywidgets
import matplotlib.pyplot as plt

from labkit.analysis import registry
from labkit.charts.static import draw_layer
from labkit.session.case import Case
from labkit.session.examples import example


def show(name: str, table: str, row: int) -> None:
    practical = registry.get(name)
    test = example(practical).test
    sheet = test.tables[table]
    column = [column.quantity for column in sheet.columns].index("flow")

    @ipywidgets.interact(reading=ipywidgets.Text(sheet.rows[row - 1].cells[column], continuous_update=False))
    def redraw(reading: str) -> None:
        edited = replace(test, tables=test.tables | {table: sheet.with_cells({(row - 1, column): reading})})
        charts = Case(practical, edited, "standard").analysis.charts
        rows = -(-len(charts) // 2)
        _, grid = plt.subplots(rows, 2, figsize=(9.3, 3 * rows), dpi=100, squeeze=False)
        for chart, axes in zip(charts, grid.flat, strict=False):
            handles = {layer: draw_layer(axes, layer) for layer in chart.layers if len(layer.x)}
            axes.set(title=chart.title, xlabel=chart.x.label, ylabel=chart.y.label)
            axes.text(0, 0, "\n".join(chart.notes), transform=axes.transAxes, fontsize=6)
            axes.legend([handles[layer] for layer in chart.legend], [layer.label for layer in chart.legend], loc=1)
            axes.grid()
        plt.show()
