"""The charts under the table, each with its title, buttons, legend and notes."""

import json
from collections.abc import Callable
from functools import cached_property
from typing import Any

import ipywidgets

from labkit.charts.live import MARGIN, LiveFigure, colour_variable
from labkit.charts.model import ASPECT, Chart, opacity
from labkit.widgets.base import Drawn, script

_FIRST_ROW = 2


class Caption(Drawn):
    _esm = script("caption")


class _Slot:
    """One chart on the page. Its residuals are drawn only once they are asked for."""

    def __init__(self, gallery: "Gallery", chart: Chart) -> None:
        self.gallery, self.chart = gallery, chart
        self.residuals: LiveFigure | None = None
        self.caption = Caption(view=self._view(), layout=gallery.plain)
        self.caption.on_msg(lambda _, command, buffers: gallery.perform(self, command))
        self.live = self._figure()
        classes = ["labkit-chart", *["labkit-true"] * chart.equal]
        self.box = ipywidgets.VBox([self.caption, self.live.figure], layout=gallery.plain, _dom_classes=classes)

    def show(self, chart: Chart) -> None:
        self.chart = chart
        if not (old := self.live).suits(chart):
            self.live = self._figure()
            self.box.children = [self.caption, self.live.figure, *self.box.children[2:]]
            old.close()
        self.live.show(chart, hover=self.gallery.hover)
        if self.residuals:
            self.residuals.show(self.chart.residual_chart())
        self.caption.view = self._view()

    def toggle_residuals(self) -> None:
        old, gallery = self.residuals, self.gallery
        self.residuals = (
            None if old else LiveFigure(self.chart.residual_chart(), gallery.on_pick, gallery.short, gallery.plain)
        )
        self.box.children = [self.caption, *(live.figure for live in (self.live, self.residuals) if live)]
        if old:
            old.close()

    def close(self) -> None:
        for part in (self.box, self.caption, self.live, self.residuals):
            if part:
                part.close()

    def _figure(self) -> LiveFigure:
        gallery = self.gallery
        return LiveFigure(
            self.chart, gallery.on_pick, gallery.true if self.chart.equal else gallery.tall, gallery.plain
        )

    def _view(self) -> str:
        chart = self.chart
        legend = [
            {
                "label": layer.label,
                "colour": colour_variable(layer.colour),
                "marker": layer.kind == "points" and layer.marker,
                "dash": layer.dash,
                "hollow": layer.hollow,
                "tint": opacity(layer) if layer.kind == "area" else 0,
            }
            for layer in chart.legend
        ]
        state = {"key": chart.key, "title": chart.title, "stamp": chart.stamp, "notes": chart.notes, "legend": legend}
        flags = {
            "seen": self.gallery.seen,
            "fitted": bool(chart.residuals),
            "residuals": bool(self.residuals),
            "pinned": chart.key in self.gallery.pinned,
        }
        return json.dumps(state | flags | {"order": self.gallery.rank(chart)})


class Gallery:
    """Pinned charts come first, then those of the table on show, so that they are seen beside it.

    Only that first row is built until the page has drawn it, so that the form appears without waiting for the rest.
    """

    def __init__(self, name: str, on_pick: Callable[[str, int], None], lock: Any) -> None:
        self.name, self.on_pick, self._lock = name, on_pick, lock
        self.plain = ipywidgets.Layout()
        self.tall = ipywidgets.Layout(width="100%", height="228px", min_width="0")
        self.short = ipywidgets.Layout(width="100%", height="140px", min_width="0")
        self.box = ipywidgets.Box(layout=self.plain, _dom_classes=["labkit-gallery"])
        self.pinned: list[str] = []
        self.hover, self.seen = True, False
        self._slots: dict[str, _Slot] = {}
        self._shown: tuple[list[Chart], str] = [], ""

    @cached_property
    def true(self) -> ipywidgets.Layout:
        """The height follows the width, so that the frame within the margins keeps its shape."""
        across, down = MARGIN["left"] + MARGIN["right"], MARGIN["top"] + MARGIN["bottom"]
        return ipywidgets.Layout(
            width="100%", height=f"calc((100cqw - {across}px) / {ASPECT} + {down}px)", min_width="0"
        )

    def show(self, charts: list[Chart], table: str, *, hover: bool = True) -> None:
        if charts is self._shown[0] and (table, hover) == (self._shown[1], self.hover):
            return
        self._shown, self.hover = (charts, table), hover
        self._draw()

    def _draw(self) -> None:
        charts = [chart for chart in self._shown[0] if chart.live]
        charts = charts if self.seen else sorted(charts, key=self.rank)[:_FIRST_ROW]
        for chart in sorted(charts, key=self.rank):
            if chart.key in self._slots:
                self._slots[chart.key].show(chart)
            else:
                self._slots[chart.key] = _Slot(self, chart)
                if not self.hover:
                    self._slots[chart.key].show(chart)
        gone = [self._slots.pop(key) for key in self._slots.keys() - {chart.key for chart in charts}]
        self.box.children = [self._slots[chart.key].box for chart in charts]
        for slot in gone:
            slot.close()

    def rank(self, chart: Chart) -> int:
        if chart.key in self.pinned:
            return -1 - self.pinned.index(chart.key)
        charts, table = self._shown
        leading = [other for other in charts[:_FIRST_ROW] if other.plotted]
        return int(table not in chart.plotted and not all(table in other.plotted for other in leading))

    def perform(self, slot: _Slot, command: dict[str, Any]) -> None:
        with self._lock:
            key = slot.chart.key
            if command["op"] == "seen":
                self.seen = True
            elif command["op"] == "residuals":
                slot.toggle_residuals()
            elif command["op"] == "pin":
                self.pinned = [other for other in self.pinned if other != key] + [key] * (key not in self.pinned)
            elif command["op"] in ("svg", "png"):
                from labkit.charts import static

                name = f"{self.name}-{key}.{command['op']}"
                slot.caption.send(
                    {"download": name, "client": command.get("client")},
                    [static.image([slot.chart], command["op"], dpi=200)],
                )
            self._draw()

    def close(self) -> None:
        for part in (self.box, *self._slots.values(), self.plain, self.tall, self.short, vars(self).get("true")):
            if part:
                part.close()
