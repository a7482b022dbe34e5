"""The form of a practical: its tables above, its live charts below."""

from pathlib import Path
from typing import Any

import ipywidgets

from labkit.analysis.registry import overridable
from labkit.analysis.result import Analysis
from labkit.session.checking import COLUMNS, withheld
from labkit.session.session import OptionalPath, Session, session_for
from labkit.widgets.base import is_exporting, picture
from labkit.widgets.gallery import Gallery
from labkit.widgets.panel import Panel

_forms: dict[Path, "Form"] = {}


class Form:
    """Made by ``labkit.form``. Leave it on a cell's last line to show it."""

    def __init__(self, session: Session) -> None:
        self._session = session
        if earlier := _forms.get(session.path):
            earlier.close()
        self._gallery = Gallery(session.practical.name, self._picked, session.lock)
        self._panel = Panel(session, self._draw)
        self._box = ipywidgets.VBox(
            [self._panel, self._gallery.box], layout=self._gallery.plain, _dom_classes=["labkit-form"]
        )
        _forms[session.path] = self

    @property
    def analysis(self) -> Analysis:
        """The analysis of what the form shows now. What the course hides until the check is empty here too."""
        with self._session.lock:
            return withheld(self._session)

    @property
    def path(self) -> Path:
        """The work file, which is written at every edit."""
        return self._session.path

    def close(self) -> None:
        """Take the form off the page. Its work file stays."""
        if _forms.get(self.path) is self:
            del _forms[self.path]
            for part in (self._box, self._panel, self._gallery):
                part.close()

    def _draw(self, analysis: Analysis, table: str) -> None:
        self._gallery.show(analysis.charts, table, hover=not self._session.hides(COLUMNS))

    def _picked(self, table: str, row: int) -> None:
        self._panel.perform({"op": "pick", "table": table, "row": row})

    def _repr_mimebundle_(self, **kwargs: Any) -> dict[str, Any]:
        bundle = self._panel.still()
        if not is_exporting():
            return {**self._box._repr_mimebundle_(**kwargs), **bundle}
        return bundle | picture(self.analysis.charts, columns=2)


@overridable("form")
def form_for(session: Session) -> Form:
    return Form(session)


def form(practical: str, *, rig: OptionalPath = None, work: OptionalPath = None) -> Form:
    """The form of a practical, with whatever was typed into it before.

    ``rig`` is a rig file; left out, it is ``rigs/<practical>.toml`` or ``rig.toml`` if either is beside the
    notebook. ``work`` names the work file, which is ``<practical>.work.json`` by default.
    """
    session = session_for(practical, work, rig)
    with session.lock:
        return form_for(session)
