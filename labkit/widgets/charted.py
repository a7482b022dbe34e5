"""Widgets with live charts below them."""

from typing import Any

import ipywidgets

from labkit.analysis.reduction import reduce
from labkit.charts.live import MARGIN
from labkit.charts.model import Chart
from labkit.errors import Refusal
from labkit.quantities.rig import Rig
from labkit.session.case import Case
from labkit.session.hiding import veil_of
from labkit.session.session import Session
from labkit.widgets.base import STATIC, SessionWidget, is_exporting, picture
from labkit.widgets.gallery import Gallery


class AboveCharts(SessionWidget):
    """A widget and its gallery, which are shown and closed together. ``classes`` style the box around both."""

    _css = str(SessionWidget._css) + (STATIC / "charted.css").read_text(encoding="utf-8")

    def __init__(self, session: Session, role: str, *classes: str, gallery: Gallery | None = None) -> None:
        self._gallery = gallery or Gallery(session.practical.name, self.picked)
        super().__init__(session, role)
        self._box = ipywidgets.VBox(
            [self, self._gallery], layout=self._gallery.layout, _dom_classes=["labkit-form", *classes]
        )

    def picked(self, table: str, row: int) -> None:
        """Called when a reading is clicked on a chart."""

    def pictured(self) -> dict[str, Any]:
        """What stands for the charts in an export."""
        raise NotImplementedError

    def close(self) -> None:
        if self.comm:
            self._box.close()
            self._gallery.close()
        super().close()

    def _repr_mimebundle_(self, **kwargs: Any) -> Any:
        if is_exporting():
            return self.still() | self.pictured()
        return {**self._box._repr_mimebundle_(**kwargs), **self.still()}


class Charted(AboveCharts):
    """One wide chart, over which the page may draw.

    ``draw`` is called again only when the session's test or ``depends_on`` has changed.
    """

    def __init__(self, session: Session, role: str, height: int) -> None:
        self._drawn: tuple[Case, object] | None = None
        self._chart: Chart | None = None
        self._details: dict[str, Any] = {}
        gallery = Gallery(session.practical.name, self.picked, "wide", height)
        super().__init__(session, role, "labkit-charted", gallery=gallery)

    def depends_on(self) -> object:
        raise NotImplementedError

    def draw(self) -> tuple[Chart | None, dict[str, Any]]:
        """The chart, and the rest of the view. Its ``findings``, if it has any, are sentences."""
        raise NotImplementedError

    def completed_rig(self) -> Rig:
        return reduce(self.session.case.given).rig

    def state(self) -> dict[str, Any]:
        veil = veil_of(self.session)
        if self._drawn != (now := (self.session.case, (self.depends_on(), veil))):
            try:
                self._chart, self._details = self.draw()
                self._gallery.show([self._chart] if self._chart else [], veil=veil)
                self._drawn = now
            except Refusal as refusal:
                self.refused = refusal.plain
        ranges = [(scale.low, scale.high) for scale in self._chart.scales] if self._chart else None
        told = {"findings": list(map(veil.text, self._details["findings"]))} if "findings" in self._details else {}
        return self._details | told | {"ranges": ranges, "margin": MARGIN}

    def pictured(self) -> dict[str, Any]:
        return picture([veil_of(self.session).chart(chart)], dpi=130) if (chart := self.exported()) else {}

    def exported(self) -> Chart | None:
        return self._chart
