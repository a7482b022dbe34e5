"""A widget that shows one JSON view of a session and takes commands back."""

import base64
import gettext
import json
import logging
import os
import uuid
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import anywidget
import traitlets

from labkit import text
from labkit.charts import EXPORTING
from labkit.charts.model import PALETTE, Chart, colour_name
from labkit.errors import Refusal
from labkit.readings.work import Work, dumps
from labkit.session.autosave import RESTORED
from labkit.session.session import Session
from labkit.text import say

STATIC = Path(__file__).parent / "static"
_DOWNLOADS = ("download", "report", "hand_in")
_shown: dict[tuple[Path, str], "SessionWidget"] = {}


def script(*names: str, beside: str = __file__) -> str:
    """The named scripts as one module, after their translations and the helpers that they all use.

    Each is taken from the folder ``static`` that lies ``beside`` a Python file, or else from the widgets' own.
    """
    paths = (Path(beside).with_name("static") / f"{name}.js" for name in ("page", *names))
    source = "\n".join((path if path.exists() else STATIC / path.name).read_text(encoding="utf-8") for path in paths)
    return f"const TRANSLATIONS = {json.dumps(_translations(source))};\n{source}"


def _translations(source: str) -> dict[str, list[Any]]:
    """What the catalogue has for a script's messages, as the entries of two maps.

    The plural rule goes as the number of the form for each count below 200, after which it repeats by the hundred.
    """
    translations: dict[str, list[Any]] = {"plain": [], "counted": []}
    if not isinstance(text.catalogue, gettext.GNUTranslations):
        return translations
    for message, *plural in dict.fromkeys(text.script_messages(source)):
        if plural:
            by_count = [text.catalogue.ngettext(message, plural[0], count) for count in range(200)]
            forms = list(dict.fromkeys(by_count))
            translations["counted"].append([message, {"forms": forms, "rule": list(map(forms.index, by_count))}])
        elif (translation := say(message)) != message:
            translations["plain"].append([message, translation])
    return translations


def _style_sheet() -> str:
    themes = (
        f"{theme} .labkit-form {{ {' '.join(f'{colour_name(key)}: {pair[shade]};' for key, pair in PALETTE.items())} }}"
        for shade, theme in enumerate(("", '[data-jp-theme-light="false"]'))
    )
    return "\n".join([*themes, (STATIC / "style.css").read_text(encoding="utf-8")])


def is_exporting() -> bool:
    return os.environ.get(EXPORTING, "") not in ("", "0")


def picture(charts: Sequence[Chart], columns: int = 1, dpi: int = 110) -> dict[str, Any]:
    """Charts as the image of an exported cell. Only this loads matplotlib for a widget's output."""
    from labkit.charts import static

    return {"image/png": base64.b64encode(static.image(charts, "png", columns, dpi)).decode()}


class Drawn(anywidget.AnyWidget):
    """A widget drawn from one JSON ``view``. Its script finds its own model again by ``identity``."""

    view = traitlets.Unicode("{}").tag(sync=True)
    identity = traitlets.Unicode().tag(sync=True)

    def __init__(self, **traits: Any) -> None:
        identity = uuid.uuid4().hex
        super().__init__(model_id=identity, identity=identity, **traits)


class SessionWidget(Drawn):
    """A command ``{"op": "name", ...}`` calls ``do_name(...)``; then every widget of the session is redrawn.

    The view carries the number of each page's last command, so that a page can tell a stale view from one
    that has caught up with its typing. A second widget of the same ``role`` replaces the first.
    """

    _css = _style_sheet()

    def __init__(self, session: Session, role: str) -> None:
        self.session, self._role = session, role
        self.told: list[str] = []
        self.refused = ""
        self._acknowledged: dict[str, int] = {}
        self._client = ""
        if earlier := _shown.get((session.path, role)):
            earlier.close()
        super().__init__(view=self._encoded())
        _shown[session.path, role] = self
        session.watchers[role] = self.refresh
        self.on_msg(self._received)

    def state(self) -> dict[str, Any]:
        raise NotImplementedError

    def still(self) -> dict[str, Any]:
        """What stands for the widget where there is no kernel."""
        raise NotImplementedError

    def refresh(self) -> None:
        self.view = self._encoded()

    def download(self, name: str, content: bytes) -> None:
        self.send({"download": name, "client": self._client}, [content])

    def perform(self, command: dict[str, Any], buffers: list[Any] | None = None) -> None:
        with self.session.lock:
            command = dict(command)
            self._client = str(command.pop("client", ""))
            self._acknowledged[self._client] = command.pop("number", 0)
            op = command.pop("op")
            action: Callable[..., None] = getattr(self, f"do_{op}")
            self.told = self.session.catch_up() if op.startswith(_DOWNLOADS) else []
            self.refused = ""
            try:
                action(*map(bytes, buffers or ()), **command)
            except Refusal as refusal:
                self.refused = refusal.plain
            except Exception as error:
                self.refused = failure(error)
            self.refresh()
            for role, watcher in list(self.session.watchers.items()):
                if role != self._role:
                    watcher()

    def close(self) -> None:
        if _shown.get((self.session.path, self._role)) is self:
            del _shown[self.session.path, self._role], self.session.watchers[self._role]
            self.layout.close()
        super().close()

    def _repr_mimebundle_(self, **kwargs: Any) -> Any:
        if is_exporting():
            return self.still()
        data, metadata = super()._repr_mimebundle_(**kwargs) or ({}, {})
        return data | {"text/plain": self.still()["text/plain"]}, metadata

    def _received(self, _: Any, command: dict[str, Any], buffers: list[Any]) -> None:
        self.perform(command, buffers)

    def _encoded(self) -> str:
        trouble = self.session.autosave.trouble
        common = {"done": self._acknowledged, "told": self.told, "trouble": trouble and vars(trouble)}
        try:
            state = self.state()
        except Exception as error:
            state = json.loads(self.view)
            self.refused = failure(error)
        return json.dumps(state | common | {"refused": self.refused})

    def do_resolve(self, keep: str) -> None:
        """Answer the question that trouble with the work file has raised."""
        session, autosave = self.session, self.session.autosave
        if keep == "mine":
            if theirs := autosave.keep_mine(session.work):
                self.told = [say("The other version is kept as {name}.", name=theirs.name)]
        elif keep == "theirs":
            session.load(discard=True)
        elif keep == "retry":
            autosave.save(session.work)
        else:
            if keep == "nothing" and autosave.trouble and autosave.trouble.kind == RESTORED:
                autosave.take_copy(session.work)
                session.change(session.with_course_rig(Work(session.practical.name)))
            autosave.trouble = None

    def do_download_work(self) -> None:
        self.download(self.session.path.name, dumps(self.session.work).encode())


def failure(error: Exception) -> str:
    """A fault of labkit's own goes to the log in full, and to the student as one sentence."""
    logging.getLogger("labkit").debug("A widget failed", exc_info=error)
    return say(
        "labkit could not finish that ({cause}). Your readings are unharmed; try Undo, and tell your instructor.",
        cause=f"{type(error).__name__}: {error}"[:160],
    )
