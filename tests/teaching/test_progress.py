"""What the start page says of the work on each guide."""

import subprocess
import sys
from pathlib import Path

import pytest

import labkit
from labkit.analysis import registry
from labkit.shipped import NOTEBOOKS
from labkit.teaching.opening import progress
from tests.browser.lab import write_notebook
from tests.teacher import block

# Row 5 as the source prints it.
BY_HAND = {"head": "18,05", "shaft_power": "4034", "efficiency": "62.2", "head_corrected": "17.15"}


@pytest.fixture(params=[None, "group-b"])
def work(request, kernel):
    named = f", work={request.param!r}" if request.param else ""
    calls = [
        'form("pump-curves"',
        'check("pump-curves"',
        *(f'question("pump-curves", "{key}", "Why?"' for key in "abc"),
    ]
    write_notebook("guide.ipynb", "!ls", *(f"labkit.{call}{named})" for call in calls))
    return request.param


def told(guide="guide.ipynb"):
    return progress.of_folder(Path())[guide].text


def test_every_guide_has_a_line_and_the_start_page_none():
    assert progress.of_folder(NOTEBOOKS).keys() == {practical.notebook for practical in registry.every()}


def test_it_follows_the_rows_the_check_and_the_answers(kernel, work):
    form, check = kernel.form(work=work), kernel.show(labkit.check("pump-curves", work=work))
    form.do("own")
    form.do("paste", table="readings", row=0, column=0, text=block())
    assert told() == "21 rows · 0 of 3 answers"
    for key in ("b", "no-longer-asked"):
        kernel.show(labkit.question("pump-curves", key, "Why?", work=work)).do("answer", text="Friction.")
    check.do("row", row=5)
    for name, text in BY_HAND.items():
        check.do("type", key=f"columns.{name}", text=text)
    assert told() == "21 rows · Check not yet passed · 1 of 3 answers"
    check.do("check")
    assert told() == "21 rows · Row checked · 1 of 3 answers"


def test_neither_the_example_nor_the_courses_curve_is_a_start(kernel, work):
    Path("rig.toml").write_text('inlet_diameter = "70 mm"\nmaker_curve = "maker.csv"\n')
    Path("maker.csv").write_text("flow [m3/h],head [m]\n0,21\n30,19\n60,13\n")
    form = kernel.form(work=work)
    form.do("cell", table="readings", row=0, column=0, text="1")
    kernel.show(labkit.check("pump-curves", work=work)).do("type", key="example.columns.head", text="18")
    assert '"19"' in form.form.path.read_text("utf-8")
    assert not progress.of_folder(Path())["guide.ipynb"].started


def test_simulated_rows_are_called_so(kernel, work, cli):
    cli("simulate", "pump-curves", "-o", "bench.csv")
    kernel.form(work=work).do("upload", Path("bench.csv").read_bytes(), name="bench.csv")
    assert "simulated rows" in told()


@pytest.mark.parametrize("content", [b"", b'{"format": "labkit-work", "version": 99}', b"\xff\x00"])
def test_a_file_that_cannot_be_read_is_named_and_left_alone(kernel, content):
    write_notebook("guide.ipynb", 'labkit.form("pump-curves")')
    Path("torn.ipynb").write_bytes(content)
    Path("pump-curves.work.json").write_bytes(content)
    assert (told(), Path("pump-curves.work.json").read_bytes()) == ("The work file cannot be read", content)


def test_the_server_loads_no_practical_for_it():
    code = "import sys, labkit.teaching.opening.plan, labkit.teaching.opening.progress; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"labkit.analysis", "scipy", "pandas"} & set(loaded)
