"""The form asks once whose rig it is, and works the same without an answer."""

import json
import tomllib
from pathlib import Path

import pytest

ROWS = "\n".join(f"{n}\t{1.9 - 0.01 * n * n:.2f}\t-0.1{n}\t{n}\t2900\t{0.7 + 0.14 * n:.2f}" for n in range(1, 8))
FILE = "point\tdischarge_pressure [bar]\tsuction_pressure [bar]\tflow [m3/h]\tspeed [rpm]\ttorque [N*m]\n" + ROWS


def rests_on(page):
    return [name for finding in page.form.analysis.findings for name in finding.constants]


def settings(page):
    return {each["key"]: each for group in page.do("tab", name="rig")["rig"]["groups"] for each in group["settings"]}


@pytest.fixture
def page(kernel):
    page = kernel.form()
    assert not page.view["asksForRig"]
    assert page.do("own")["asksForRig"]
    assert page.do("paste", table="readings", row=0, column=0, text=FILE)["asksForRig"]
    assert len(page.cells()) == 7
    return page


@pytest.mark.parametrize("own", [False, True])
def test_either_answer_is_kept_in_the_work_file(page, kernel, own):
    view = page.do("whose_rig", own=own)
    assert (view["asksForRig"], view["tab"]) == (False, "rig" if own else "readings")
    page.do("setting", key="water_temperature", text="15")
    assert json.loads(page.form.path.read_text())["version"] == 1
    kernel.restart()
    page = kernel.form()
    page.do("example")
    assert not page.do("own")["asksForRig"]
    assert bool(rests_on(page)) == own
    assert len(page.cells()) == 7


def test_the_rig_tab_changes_the_answer_and_confirms_a_dimension(page):
    page.do("whose_rig", own=False)
    assert not settings(page)["inlet_diameter"]["unconfirmed"]
    assert not page.do("setting", key="based_on", text="")["asksForRig"]
    shown = settings(page)["gauge_height_difference"]
    assert shown["unconfirmed"]
    page.do("setting", key=shown["key"], text=shown["text"])
    assert "inlet_diameter" in rests_on(page)
    assert "gauge_height_difference" not in rests_on(page)


def test_a_downloaded_rig_does_not_state_the_examples_dimensions(page):
    page.do("setting", key="inlet_diameter", text="40")
    before = rests_on(page)
    page.do("download_rig")
    rig = page.downloads["pump-curves.toml"]
    assert tomllib.loads(rig.decode())["inlet_diameter"] == "40 mm"
    page.do("upload", rig, name="rig.toml")
    assert rests_on(page) == before


def test_an_upload_is_taken_before_the_question(kernel):
    page = kernel.form()
    assert page.do("upload", FILE.encode(), name="mine.tsv")["asksForRig"]
    assert "inlet_diameter" in rests_on(page)


def test_nobody_is_asked_if_the_course_gives_the_rig_or_the_work_is_a_design(kernel):
    assert not kernel.form("pump-loss-model").do("own")["asksForRig"]
    Path("rig.toml").write_text('based_on = "example"')
    assert not kernel.form().do("own")["asksForRig"]


def test_a_rig_that_the_course_gives_later_overrules_the_answer(page, kernel):
    page.do("whose_rig", own=False)
    kernel.restart()
    Path("rig.toml").write_text('inlet_diameter = "40 mm"')
    assert "outlet_diameter" in rests_on(kernel.form())


def test_the_edited_example_is_still_the_example(kernel):
    page = kernel.form()
    page.do("cell", table="readings", row=0, column=3, text="60")
    assert rests_on(page) == []


def test_a_course_rig_that_is_changed_overrules_the_answer(page, kernel):
    Path("rig.toml").write_text('water_temperature = "12 degC"')
    kernel.restart()
    page = kernel.form()
    page.do("setting", key="based_on", text="example")
    kernel.restart()
    assert rests_on(kernel.form()) == []
    kernel.restart()
    Path("rig.toml").write_text('inlet_diameter = "40 mm"')
    assert "outlet_diameter" in rests_on(kernel.form())


@pytest.mark.parametrize("beside_the_example", [False, True])
def test_a_rig_file_that_is_loaded_overrules_the_answer(page, beside_the_example):
    page.do("whose_rig", own=False)
    if beside_the_example:
        page.do("example")
    page.do("upload", b'inlet_diameter = "40 mm"', name="rig.toml")
    page.do("own")
    assert "outlet_diameter" in rests_on(page)
