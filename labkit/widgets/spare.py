"""Every tab of the form at once, which the page keeps for when the kernel is gone."""

from dataclasses import replace
from typing import Any

from labkit.readings.work import Work, plain_test
from labkit.session import editing, hiding
from labkit.session.session import Session
from labkit.widgets import grid_view, rig_sheet, tab_views
from labkit.widgets.grid_view import Window

# The page has the cells of every row from the work. This many also get their derived values.
_ROWS = 1_000


class _Rehearsal(Session):
    """A session whose changes are neither saved nor seen by the one that it was made from."""

    def __init__(self, session: Session) -> None:
        vars(self).update(vars(session))

    def change(self, work: Work, *, undoable: bool = True) -> None:
        self._adopt(work)


def of_form(session: Session, windows: dict[str, Window]) -> dict[str, Any]:
    """Beside the example's tabs go those that starting one's own readings would show."""
    if not session.work.showing_example:
        return {"own": _tabs(session, windows)}
    editing.start_own(started := _Rehearsal(session))
    return {
        "example": _tabs(session, windows) | {"test": plain_test(session.case.test)},
        "own": _tabs(started, {}) | {"test": plain_test(started.work.own)},
    }


def _tabs(session: Session, windows: dict[str, Window]) -> dict[str, Any]:
    analysis, grids = hiding.in_words(session), {}
    for spec in session.practical.tables:
        window = replace(windows.get(spec.name, Window()))
        window.rows(session.sheet(spec.name), session.layout(spec.name))
        grid = grid_view.grid(session, spec, Window(chosen=True, units=window.units), analysis, _ROWS)
        grid["windows"] |= {"chosen": window.series, "page": window.page}
        grids[spec.name] = grid
    has_sheet = rig_sheet.is_offered(session)
    return {
        "grids": grids,
        "rig": tab_views.rig(session, analysis) | {"hasSheet": has_sheet},
        "sheet": has_sheet and not session.work.showing_example and rig_sheet.view(session, analysis),
        "results": tab_views.results(session, analysis),
        "findings": tab_views.findings(session, analysis),
        "files": tab_views.columns(session),
        "options": tab_views.settings(session, analysis, "analysis"),
        "asksForRig": editing.asks_for_rig(session),
    }
