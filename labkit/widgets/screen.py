"""The page of ``labkit screen``: one form, made for fingers."""

import json

from labkit.session.session import session_for
from labkit.widgets.base import STATIC, Drawn, script
from labkit.widgets.check import check
from labkit.widgets.form import form


class Frame(Drawn):
    """The practical's name, a minus key, and the sizes of everything else on the page."""

    _esm = script("screen")
    _css = (STATIC / "screen.css").read_text(encoding="utf-8")


def screen(practical: str, work: str) -> list[object]:
    """Its widgets, from the top down. What a course hides until the check could not be seen here without the check."""
    session = session_for(practical, work)
    widgets = [Frame(view=json.dumps({"title": session.practical.numbered_title})), form(practical, work=work)]
    if session.provisions.hide_until_checked and session.practical.tables:
        widgets.append(check(practical, work=work))
    return widgets
