"""The charts under a widget, and the headline results above them."""

import json
import sys
from collections.abc import Callable
from typing import Any, Literal

import ipywidgets
import traitlets

from labkit.analysis.plot import Plot
from labkit.charts.live import MARGIN, MODULES, Parcel
from labkit.charts.model import ASPECT, Chart
from labkit.session.veil import Veil
from labkit.widgets.base import STATIC, Drawn, script

_FIRST_ROW = 2
# Small charts in rows; each chart at the full width; or charts without captions.
Arrangement = Literal["tiles", "wide", "bare"]


class Gallery(Drawn):
    """The charts of the table on show come first, so that they are seen beside it.

    The page holds every chart as data. It chooses when to draw each, and pins, enlarges and zooms by itself.
    ``on_pick`` gets the table and the row of a clicked reading. While ``behind``, the charts are not of the readings
    on show, and are dimmed.
    """

    _esm = script("marks", "figure", "zoom", "caption", "chart", "gallery", linked=False)
    _css = (STATIC / "gallery.css").read_text(encoding="utf-8")
    numbers = traitlets.Bytes().tag(sync=True)
    headline = traitlets.Dict().tag(sync=True)
    behind = traitlets.Bool().tag(sync=True)

    def __init__(
        self, name: str, on_pick: Callable[[str, int], None], arrangement: Arrangement = "tiles", height: int = 210
    ) -> None:
        self._name, self._on_pick, self._edition = name, on_pick, 0
        self._fixed = {"arrangement": arrangement, "height": height, "margin": MARGIN, "aspect": ASPECT}
        self._charts: list[Chart] = []
        self._orders: dict[str, int] = {}
        self._asked: tuple[object, ...] = ()
        super().__init__(layout=ipywidgets.Layout())
        self.on_msg(self._received)

    def show(self, charts: list[Chart], table: str = "", *, veil: Veil) -> None:
        """Under a veil that hides anything, pointing at a reading names its row but gives no values."""
        self.behind = False
        if self._asked == (asked := (charts, table, veil)):
            return
        charts = list(map(veil.chart, charts))
        leading = all(table in chart.plotted for chart in charts[:_FIRST_ROW] if chart.plotted)
        live = [chart for chart in charts if chart.live]
        self._orders = {chart.key: int(not leading and table not in chart.plotted) for chart in live}
        self._publish(live, hover=not veil, whole=True)
        self._charts, self._asked = charts, asked

    def previewer(self) -> Callable[[Plot], None]:
        """Takes the plots of a new analysis one by one, and sends the first row without waiting for the others."""
        awaited = sorted(self._orders, key=self._orders.__getitem__)[:_FIRST_ROW]
        found: list[Chart] = []

        def take(plot: Plot) -> None:
            if plot.key in awaited and len(self._orders) > _FIRST_ROW:
                found.append(plot.chart)
                if len(found) == _FIRST_ROW:
                    self._publish(found, hover=True, whole=False)

        return take

    def _publish(self, charts: list[Chart], **details: bool) -> None:
        parcel = Parcel()
        described = [parcel.chart(chart) | {"order": self._orders[chart.key]} for chart in charts]
        # The edition tells the page of new numbers under the same words.
        self._asked, self._edition = (), self._edition + 1
        view = {"edition": self._edition, "charts": described, "modules": MODULES, **details}
        with self.hold_sync():
            self.view, self.numbers = json.dumps(view | self._fixed), parcel.numbers
        # This waits for the kernel's sending thread, which the rest of an analysis would keep from running.
        sys.stdout.flush()

    def close(self) -> None:
        if self.comm:
            self.layout.close()
        super().close()

    def _received(self, _: Any, command: dict[str, Any], buffers: list[Any]) -> None:
        if command["op"] == "pick":
            self._on_pick(command["table"], command["row"])
        elif command["op"] in ("svg", "png"):
            from labkit.charts import static

            for chart in (chart for chart in self._charts if chart.key == command["key"]):
                reply = {"download": f"{self._name}-{chart.key}.{command['op']}", "client": command["client"]}
                self.send(reply, [static.image([chart], command["op"], dpi=200)])
