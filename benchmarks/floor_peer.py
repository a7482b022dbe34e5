"""The least that a live form can do: a bare anywidget table whose edits move the points of one bqplot chart."""

import anywidget
import bqplot
import ipywidgets
import numpy as np


class Table(anywidget.AnyWidget):
    _esm = """export default { render({ model, el }) {
        const table = el.appendChild(document.createElement("table"));
        for (let row = 0; row < 12; row++) {
            const box = table.insertRow().insertCell().appendChild(document.createElement("input"));
            box.value = 10 + row;
            box.onkeydown = ({ key }) => key === "Enter" && model.send({ row, text: box.value });
        }
    } };"""


def show() -> ipywidgets.VBox:
    flows = 10.0 + np.arange(12)
    scales = {"x": bqplot.LinearScale(), "y": bqplot.LinearScale()}
    points = bqplot.Scatter(x=flows.copy(), y=30 - 0.03 * flows**2, scales=scales)
    axes = [bqplot.Axis(scale=scales["x"]), bqplot.Axis(scale=scales["y"], orientation="vertical")]
    figure = bqplot.Figure(marks=[points], axes=axes, layout=ipywidgets.Layout(width="460px", height="260px"))

    def edited(_: Table, edit: dict, buffers: list) -> None:
        flows[edit["row"]] = float(edit["text"])
        points.x = flows.copy()

    table = Table()
    table.on_msg(edited)
    return ipywidgets.VBox([table, figure])
