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

from labkit import language, limits, text
from labkit.charts import EXPORTING
from labkit.charts.model import Chart
from labkit.charts.palette import css_variables
from labkit.errors import Refusal
from labkit.readings.work import Work, dumps, loads
from labkit.session import loading
from labkit.session.autosave import RESTORED
from labkit.session.session import Session
from labkit.text import say
from labkit.widgets.ledger import ledger_of

STATIC = Path(__file__).parent / "static"
_LINK_SCRIPTS = ("edits", "copies", "outbox", "notices", "typing", "link")
_LIMITS = {"rows": limits.ROWS, "cell": limits.CELL_CHARACTERS, "answer": limits.ANSWER_CHARACTERS}
_DOWNLOADS = ("download", "report", "hand_in")
_shown: dict[tuple[Path, str], "SessionWidget"] = {}


def script(*names: str, beside: str = __file__, linked: bool = True) -> str:
    """The named scripts as one module, after their translations and the helpers that they all use.

    Each is taken from the folder ``static`` that lies ``beside`` a Python file, or else from the widgets' own.
    A script that is ``linked`` can ``connect`` to its session widget.
    """
    names = ("page", *_LINK_SCRIPTS * linked, *names)
    paths = (Path(beside).with_name("static") / f"{name}.js" for name in names)
    source = "\n".join((path if path.exists() else STATIC / path.name).read_text(encoding="utf-8") for path in paths)
    spoken = {"code": language.present().code.replace("_", "-"), "mark": language.present().mark}
    return f"const [TRANSLATIONS, LIMITS, LANGUAGE] = {json.dumps([_translations(source), _LIMITS, spoken])};\n{source}"


def _translations(source: str) -> dict[str, list[Any]]:
    """What the catalogue has for a script's messages, as the entries of two maps.

    The plural rule goes as the number of the form for each count below 200, after which it repeats by the hundred.
    """
    translations: dict[str, list[Any]] = {"plain": [], "counted": []}
    catalogue = language.present().catalogue
    if not isinstance(catalogue, gettext.GNUTranslations):
        return translations
    for message, *plural in dict.fromkeys(text.script_messages(source)):
        if plural:
            by_count = [catalogue.ngettext(message, plural[0], count) for count in range(200)]
            forms = list(dict.fromkeys(by_count))
            translations["counted"].append([message, {"forms": forms, "rule": list(map(forms.index, by_count))}])
        elif (translation := say(message)) != message:
            translations["plain"].append([message, translation])
    return translations


def _style_sheet() -> str:
    themes = (
        f"{theme} .labkit-form {{ {css_variables(dark=bool(theme))} }}"
        for theme in ("", '[data-jp-theme-light="false"]')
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

    A page's commands are numbered, and done once each however often they come: see ``Ledger`` and outbox.js. A view
    tells which are done, and carries the latest change of the work. A second widget of the same ``role`` replaces the
    first.
    """

    _css = _style_sheet()

    def __init__(self, session: Session, role: str) -> None:
        self.session, self._role = session, role
        self.told: list[str] = []
        self.refused = ""
        self._ledger = ledger_of(session)
        self._sent = "{}"
        self._client = ""
        if earlier := _shown.get((session.path, role)):
            earlier.close()
        super().__init__(view=self._encoded(always=True))
        _shown[session.path, role] = self
        session.watchers[role] = self.refresh
        self.on_msg(self._received)

    def state(self) -> dict[str, Any]:
        raise NotImplementedError

    def still(self) -> dict[str, Any]:
        """What stands for the widget where there is no kernel."""
        raise NotImplementedError

    def spare(self) -> dict[str, Any]:
        """What the page keeps for when the kernel is gone. It asks for this if the state has ``spared``."""
        raise NotImplementedError

    def refresh(self, *, always: bool = False) -> None:
        """A view that says nothing new is not sent, unless it has to acknowledge a command."""
        self.view = self._encoded(always=always) or self.view

    def download(self, name: str, content: bytes) -> None:
        self.send({"download": name, "client": self._client}, [content])

    def perform(self, command: dict[str, Any], buffers: list[Any] | None = None) -> None:
        with self.session.lock:
            command = dict(command)
            self._client = str(command.pop("client", ""))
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
            self.refresh(always=True)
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
        with self.session.lock:
            command, client = dict(command), str(command["client"])
            if "number" not in command:
                self._answer(command, client)
                return
            widget = _shown.get((self.session.path, command.pop("role")))
            if self._ledger.admits(client, command.pop("number")) and widget:
                widget.perform(command, buffers)

    def _answer(self, request: dict[str, Any], client: str) -> None:
        """What a page asks in order to catch up. None of it changes anything, so it may be lost or repeated."""
        op, ledger = request["op"], self._ledger
        if op == "probe":
            receipt = {"round": request["round"], "sent": request["sent"], "done": ledger.done.get(client, 0)}
            self.send({"receipt": receipt, "client": client})
        elif op == "send_work":
            self.send({"whole": json.dumps(ledger.whole(self.session)), "client": client})
        elif op == "send_spare":
            try:
                spare = self.spare()
            except Exception as error:
                failure(error)
                spare = {}
            self.send({"spare": json.dumps(spare | {"edition": ledger.edition}), "client": client})
        elif op == "send_views":
            for role in self.session.watchers:
                if widget := _shown.get((self.session.path, role)):
                    widget.refresh(always=True)
                    widget.send_state("view")

    def _encoded(self, *, always: bool) -> str:
        session, trouble = self.session, self.session.autosave.trouble
        try:
            state = self.state()
        except Exception as error:
            state = json.loads(self._sent)
            self.refused = failure(error)
        content = state | {"told": self.told, "trouble": trouble and vars(trouble), "refused": self.refused}
        encoded, patch = json.dumps(content), self._ledger.advance(session)
        if encoded == self._sent and patch is None and not always:
            return ""
        self._sent = encoded
        return json.dumps(content | {"role": self._role, "sync": self._ledger.position(session), "patch": patch})

    def do_skip(self) -> None:
        """Stands for a command that came too late to be done."""

    def do_take_copy(self, data: bytes) -> None:
        self.told = loading.load_file(self.session, self.session.path.name, data)

    def do_overrule(self, data: bytes) -> None:
        """Take the page's work, which was edited before the page could show what an earlier command did."""
        self.session.change(self.session.with_course_rig(loads(data)))
        self.told = [say("You typed before the kernel had answered a button or a paste, so that step was left out.")]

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
                session.change(session.with_course_rig(Work(session.practical.name, session.provisions.method)))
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
