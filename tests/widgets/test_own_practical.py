"""A practical from outside the package, with no example and no bench, in every widget."""

import zipfile
from io import BytesIO
from pathlib import Path

import pytest

import labkit
from labkit.analysis import registry
from labkit.authoring import register

SOURCE = """
import numpy as np
from labkit.authoring import Check, Formula, Plot, Practical, Quantity, Solution, Table, glossary as g

VOLUME, TIME = Quantity("tank_volume", "Volume", "L"), Quantity("filling_time", "Time", "s")
MEAN = g.FLOW.called("mean_flow", "Mean flow")
FORMULAS = [Formula(g.FLOW, (VOLUME, TIME), np.divide)]


class Tank(Practical):
    name, title = "tank", "Filling a tank"
    tables = (Table("readings", "Readings", "Time each filling.", {VOLUME: "L", TIME: "s"}, formulas=FORMULAS),)
    results = (MEAN,)
    check = Check((g.FLOW,), (MEAN,))

    def solve(self, test):
        flows = test["readings"].used(g.FLOW)[g.FLOW]
        return Solution(None, {MEAN: float(flows.mean())} if len(flows) else {})

    def charts(self, test, solution):
        plot = Plot("flow", "Flow against time", TIME, g.FLOW)
        plot.readings(test["readings"], "Measured")
        yield plot


PRACTICAL = Tank()
"""


@pytest.fixture
def tank(kernel, monkeypatch):
    monkeypatch.setattr(registry, "registered", {})

    def registered(source=SOURCE):
        Path("tank.py").write_text(source)
        return register("tank.py")

    return registered


def test_every_widget_opens_before_there_are_readings(kernel, tank):
    form = kernel.form(name := tank())
    assert (form.view["example"], form.view["hasExample"]) == (False, False)
    assert [form.do("tab", name=tab)["refused"] for tab in ("rig", "results", "findings", "files")] == [""] * 4
    check, live = kernel.show(labkit.check(name)), kernel.show(labkit.live(name)._panel)
    assert (check.do("check")["refused"], check.view["size"]) == ("", 0)
    assert (live.view["refused"], live.view["sources"]) == ("", [])
    assert len(kernel.show(labkit.hand_in(name)).view["reminders"]) == 2


def test_readings_are_typed_checked_and_handed_in(kernel, tank):
    form = kernel.form(name := tank())
    form.do("paste", table="readings", row=0, column=0, text="10\t10\n20\t10\n30\t10\n")
    assert list(map(float, form.derived("flow"))) == pytest.approx([3.6, 7.2, 10.8])
    check = kernel.show(labkit.check(name))
    check.do("row", row=1)
    check.do("type", key="columns.flow", text="3.6")
    check.do("type", key="results.mean_flow", text="9")
    assert [item["state"] for item in check.do("check")["items"]] == ["right", "wrong"]
    hand_in = kernel.show(labkit.hand_in(name))
    assert len(hand_in.view["reminders"]) == 1
    hand_in.do("names", text="Student A")
    assert (hand_in.do("hand_in")["refused"], hand_in.view["reminders"]) == ("", [])
    files = zipfile.ZipFile(BytesIO(hand_in.downloads["tank-hand-in.zip"])).namelist()
    assert sorted(Path(file).suffix for file in files) == [".json", ".pdf"]


def test_an_authors_error_is_shown_with_its_line_and_the_table_stays_usable(kernel, tank):
    form = kernel.form(tank(SOURCE.replace("flows.mean()", "flows.average()")))
    view = form.do("paste", table="readings", row=0, column=0, text="10\t10\n")
    assert view["refused"].startswith("tank.py, line 18")
    assert form.do("undo")["refused"] == ""
