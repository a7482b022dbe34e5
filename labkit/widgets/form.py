"""The form of a practical: its tables above, its live charts below."""

from pathlib import Path
from typing import Any

from labkit.analysis.registry import overridable
from labkit.analysis.result import Analysis
from labkit.session.hiding import withheld
from labkit.session.plain import PlainNotebook
from labkit.session.session import OptionalPath, Session, session_for
from labkit.widgets.base import SessionWidget
from labkit.widgets.panel import Panel


class Form:
    """Made by ``labkit.form``. Leave it on a cell's last line to show it."""

    def __init__(self, panel: SessionWidget) -> None:
        self._panel, self._session = panel, panel.session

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
        self._panel.close()

    def _repr_mimebundle_(self, **kwargs: Any) -> Any:
        return self._panel._repr_mimebundle_(**kwargs)


@overridable("form")
def form_for(session: Session) -> Form:
    if isinstance(session.practical, PlainNotebook):
        raise session.practical.no_readings()
    return Form(Panel(session))


def form(practical: str, *, rig: OptionalPath = None, work: OptionalPath = None) -> Form:
    """The form of a practical, with whatever was typed into it before.

    ``rig`` is a rig file; left out, it is ``rigs/<practical>.toml`` or ``rig.toml`` if either is beside the
    notebook. ``work`` names the work file, which is ``<practical>.work.json`` by default.
    """
    session = session_for(practical, work, rig)
    with session.lock:
        return form_for(session)
