"""The Jupyter server extension, which answers the page's questions about a notebook."""

import asyncio
import json
import os
import threading
from dataclasses import asdict
from pathlib import Path
from typing import Any

from jupyter_server.auth.decorator import authorized
from jupyter_server.base.handlers import APIHandler
from jupyter_server.serverapp import ServerApp
from jupyter_server.utils import url_path_join
from tornado import web

from labkit import language, locales
from labkit.teaching.opening.guides import COURSE_VARIABLE
from labkit.teaching.opening.menus import TranslationsHandler
from labkit.teaching.opening.plan import Cell, plan
from labkit.text import say

# The language is the whole process's, and one server may hold courses in several.
_ONE_AT_A_TIME = threading.Lock()


class NotebookHandler(APIHandler):
    """Takes a JSON question with the ``path`` of a notebook below the folder that Jupyter serves."""

    auth_resource = "contents"

    @web.authenticated
    @authorized("read")  # type: ignore[untyped-decorator]
    async def post(self) -> None:
        question = self.get_json_body()
        if not isinstance(question, dict) or not isinstance(question.get("path"), str):
            raise web.HTTPError(400)
        path, root = Path(question["path"]), Path(self.settings["server_root_dir"]).expanduser()
        if path.anchor or not path.name or ".." in path.parts:
            raise web.HTTPError(404)
        self.finish(json.dumps(await asyncio.to_thread(self._in_its_language, root / path, question)))

    def _in_its_language(self, notebook: Path, question: dict[str, Any]) -> object:
        with _ONE_AT_A_TIME, language.speaking(language.of_folder(notebook.parent)):
            return self.answer(notebook, question)

    def answer(self, notebook: Path, question: dict[str, Any]) -> object:
        raise NotImplementedError


class PlanHandler(NotebookHandler):
    def answer(self, notebook: Path, question: dict[str, Any]) -> object:
        try:
            cells = [Cell(each["kind"], str(each["source"]), [*map(str, each["tags"])]) for each in question["cells"]]
        except (KeyError, TypeError):
            raise web.HTTPError(400) from None
        found = plan(notebook, cells)
        words = {
            "code": say("Code"),
            "about_code": say("Show or hide the code of this cell"),
            "folded": say("Open this when you have done your own work."),
            "waiting": say("Starting…"),
        }
        return found and asdict(found) | {"words": words}


class ProgressHandler(NotebookHandler):
    def answer(self, notebook: Path, question: dict[str, Any]) -> object:
        from labkit.teaching.opening import progress  # It loads numpy, which a server outside a course does without.

        guides = {name: asdict(each) for name, each in progress.of_folder(notebook.parent).items()}
        return {"heading": say("Your work"), "guides": guides}


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _link_jupyter_server_extension(server: ServerApp) -> None:
    """Make the course's language the default of JupyterLab's menus, before JupyterLab reads its defaults."""
    course = Path(server.root_dir, os.environ.get(COURSE_VARIABLE, "")).expanduser()
    if (menus := locales.jupyter_settings(language.of_folder(course).code)).is_dir():
        paths = [os.environ.get("JUPYTER_CONFIG_PATH"), str(menus)]
        os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, paths))


def _load_jupyter_server_extension(server: ServerApp) -> None:
    base = url_path_join(server.web_app.settings["base_url"], "labkit")
    application: web.Application = server.web_app
    handlers = {"plan": PlanHandler, "progress": ProgressHandler, r"translations/?(\w*)": TranslationsHandler}
    application.add_handlers(".*$", [(f"{base}/{path}", handler) for path, handler in handlers.items()])
