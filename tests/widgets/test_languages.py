"""Work that was begun in one language, or with the first release, behaves the same in another."""

import gettext
import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest

import labkit
from labkit.instruments.recording import Mean, Point
from labkit.language import present
from labkit.session import examples
from labkit.simulation import simulated_file
from tests.teacher import block
from tests.translation import pseudo

FORMATS = Path(__file__).parents[1] / "readings" / "formats"
NAME = "pump-curves"


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    with pseudo.write_catalogue(tmp_path_factory.mktemp("language") / "pseudo.mo").open("rb") as file:
        return gettext.GNUTranslations(file)


@pytest.fixture
def abroad(kernel, catalogue, monkeypatch):
    """Within it runs a kernel that speaks the pseudo-language."""

    def restart():
        kernel.restart()
        examples._load.cache_clear()

    @contextmanager
    def speaking():
        restart()
        with monkeypatch.context() as patch:
            patch.setattr(present(), "catalogue", catalogue)
            try:
                yield
            finally:
                restart()

    return speaking


def live(kernel):
    return kernel.show(labkit.live(NAME)._panel)


def test_the_seed_outlives_a_change_of_language(kernel, abroad):
    with abroad():
        page = live(kernel)
        controls = page.do("connect", source="bench", seed="42")["controls"]
        assert pseudo.english_in(controls[0]["label"]) == []
        assert page.do("keep", table="readings", outcome=Point({"flow": Mean(30.0, 0.1, 9)}))["refused"] == ""
    assert live(kernel).view["seed"] == "42"
    assert kernel.form().do("tab", name="files")["files"][0]["source"] == "virtual bench, seed 42"


def test_a_work_file_of_the_first_release_gives_its_last_seed_and_its_unedited_example(kernel, abroad):
    """It was streamed from seeds 7 and 20481, after a constant had been set on the example."""
    shutil.copy(FORMATS / "streamed-by-0.1.0.work.json", f"{NAME}.work.json")
    with abroad():
        assert live(kernel).view["seed"] == "20481"
        form = kernel.form()
        assert pseudo.english_in(form.do("tab", name="files")["files"][0]["source"]) == []
        assert pseudo.english_in(form.do("example")["example"]) == []
        assert form.form.analysis.charts[0].stamp == pseudo.accented("Example")


def test_a_simulated_file_of_the_first_release_gives_its_seed_and_may_be_written_over(kernel, abroad):
    path = Path(shutil.copy(FORMATS / "simulated-by-0.1.0.csv", "a.csv"))
    with abroad():
        kernel.form().do("upload", path.read_bytes(), name="a.csv")
        assert live(kernel).view["seed"] == "31"
        simulated_file.write(NAME, 5, path)
    kernel.form().do("upload", path.read_bytes(), name="a.csv")
    kernel.restart()
    assert live(kernel).view["seed"] == "5"


def test_readings_are_borrowed_once_whatever_the_language(kernel, abroad):
    with abroad():
        form = kernel.form()
        form.do("own")
        form.do("paste", table="readings", row=0, column=0, text=block())
        assert kernel.form("pump-affinity").do("borrow")["grid"]["size"] == 21
    view = kernel.form("pump-affinity").do("borrow")
    assert view["refused"]
    assert view["grid"]["size"] == 21


def test_the_column_of_notes_is_shown_translated_and_keeps_its_key(kernel, abroad):
    with abroad():
        form = kernel.form()
        assert form.do("own")["grid"]["columns"][-1]["label"] == pseudo.accented("Note")
        form.do("cell", table="readings", row=0, column=len(form.view["grid"]["columns"]) - 1, text="noisy")
        assert form.form.analysis.table["Note"].tolist() == ["noisy"]
