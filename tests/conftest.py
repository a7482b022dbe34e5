import gc
import gettext
import json
import os

import pytest
from hypothesis import HealthCheck, settings

import labkit
from labkit import text
from labkit.analysis import registry
from labkit.cli import main
from labkit.language import present
from labkit.session import session
from labkit.widgets import base
from tests.translation import pseudo

settings.register_profile(
    "quick", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


def pytest_collection_finish():
    """The collector otherwise spends a tenth of the run going over the libraries and the collected tests."""
    gc.freeze()
    gc.set_threshold(20_000)


class _Listening(gettext.NullTranslations):
    """English, noting each message that is looked up."""

    def __init__(self):
        super().__init__()
        self.heard = set()

    def gettext(self, message):
        self.heard.add(message)
        return message

    def ngettext(self, one, many, count):
        self.heard.add(one)
        return one if count == 1 else many


@pytest.fixture(autouse=True)
def every_message_is_in_the_catalogue(monkeypatch):
    """Whatever any test makes labkit say must be there for a translator to find."""
    monkeypatch.setattr(present(), "mark", present().mark)  # Finding it asks the catalogue for what is no message.
    monkeypatch.setattr(present(), "catalogue", listening := _Listening())
    yield
    monkeypatch.undo()
    unknown = [each for each in listening.heard if each not in text.declared and each not in pseudo.template()]
    assert unknown == []


@pytest.fixture(autouse=True, scope="session")
def nothing_is_noted_in_the_users_own_record(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JUPYTER_DATA_DIR", str(tmp_path_factory.mktemp("jupyter")))
        yield


@pytest.fixture(autouse=True)
def no_course_outlives_its_test():
    yield
    registry.of_course.clear()
    registry.of_folder.clear()


@pytest.fixture
def cli(capsys):
    """Runs the command line in this process, and gives its status, output and errors."""

    def run(*arguments):
        status = main([os.fspath(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run


class Page:
    """Stands in for the browser: sends a widget's commands and reads its view."""

    def __init__(self, widget):
        self.widget, self.downloads = widget, {}
        widget.download = self.downloads.__setitem__

    @property
    def view(self):
        return json.loads(self.widget.view)

    def do(self, op, *buffers, **details):
        self.widget.perform({"op": op, **details}, list(buffers))
        return self.view

    def cells(self):
        return [row["cells"] for row in self.view["grid"]["rows"]]

    def derived(self, name):
        grid = self.view["grid"]
        place = [column["name"] for column in grid["derived"]].index(name)
        return [row["derived"][place] for row in grid["rows"]]


class Kernel:
    """A notebook's kernel in a folder of its own."""

    def form(self, practical="pump-curves", **options):
        form = labkit.form(practical, **options)
        page = Page(form._panel)
        page.form = form
        return page

    def show(self, widget):
        return Page(widget)

    def restart(self):
        for widget in list(base._shown.values()):
            widget.close()
        session._open.clear()


@pytest.fixture
def kernel(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield (kernel := Kernel())
    kernel.restart()
