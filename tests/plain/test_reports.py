"""A report says what its numbers are, and leaves out what it does not have."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from labkit.analysis import registry, tabulate
from labkit.api import case_of
from labkit.readings import work
from labkit.readings.files.reader import read_file
from labkit.readings.work import METHODS
from labkit.reports import content, xlsx
from labkit.session import examples
from labkit.session.case import Case
from tests.plain import seen

DEGREE = "efficiency_degree"
GUARANTEE = {"guarantee_flow": "20 m3/h", "guarantee_head": "50 m", "rated_speed": "1450 rpm", "grade": "1B"}
FLOWS = np.array([0.0, 4, 8, 12, 16, 20, 24, 28, 32])


def pump(rows=9, inlet="suction_pressure [bar]", inlets=-0.1):
    flows = np.linspace(0, 12, rows)
    readings = {"flow [m3/h]": flows, inlet: inlets, "discharge_pressure [bar]": 2 - flows**2 / 100}
    return pd.DataFrame({"speed [rpm]": 2900, **readings, "torque [N*m]": 1 + flows / 8}).round(3)


def own(readings, name="pump-curves", **settings):
    return case_of(name, [readings], None, settings, None, "")


def example(name):
    return Case(registry.get(name), examples.example(registry.get(name)).test, METHODS[0])


def titles(case):
    return [block.label for block in content.blocks(case) if block.kind == "chart"]


@pytest.mark.parametrize(
    ("unit", "inlets", "reads", "word"),
    [
        ("bar", -0.1, "gauge", ""),
        ("bar", 0.1, "vacuum", "vacuum"),
        ("bar", 0.9, "absolute", "absolute"),
        ("bar abs", 0.9, "gauge", "absolute"),
        ("bar vacuum", 0.1, "gauge", "vacuum"),
    ],
)
def test_a_column_says_whether_it_is_a_vacuum_or_absolute(unit, inlets, reads, word):
    settings = {"instruments.suction_pressure.reads": reads, "atmospheric_pressure": "1 bar"}
    case = own(pump(inlet=f"suction_pressure [{unit}]", inlets=inlets), **settings)
    printed = next(block.rows[0] for block in content.blocks(case) if block.kind == "numbers")
    for headings in (printed, dict(xlsx.sheets(case))["Readings"][0]):
        (heading,) = (each for each in headings if re.match(r"Suction.*\[bar", each))
        assert "".join(re.findall("vacuum|absolute", heading)) == word


@pytest.mark.parametrize("name", ["pump-curves", "acceptance-test", "cavitation-npsh", "pump-as-turbine", "elbow-loss"])
def test_only_what_was_typed_keeps_a_decimal_comma(name):
    def commas(text):
        return re.sub(r"(?<=\d)\.(?=\d{1,2}\b)", ",", text) if ", " not in text else text

    case = example(name)
    parameters, rig = case.practical.vocabulary.parameters, case.given.rig
    numeric = (key for key in parameters if isinstance(rig.values[key], float))
    settings = {key: commas(rig.texts[key]) for key in numeric} | {"instruments.flow.accuracy": "0,5 %"}
    tables = {
        key: sheet.with_cells(
            {
                (row, column): cell.replace(".", ",") + "0" * bool(re.search(r"\.\d{3}$", cell))
                for row, each in enumerate(sheet.rows)
                for column, cell in enumerate(each.cells)
                if re.fullmatch(r"-?\d+\.\d+", cell)
            }
        )
        for key, sheet in case.test.tables.items()
    }
    known = {key: text for key, text in settings.items() if case.practical.vocabulary.knows(key)}
    test = replace(case.test, tables=tables, settings=known)
    case = Case(case.practical, test, METHODS[0])
    assert not [finding for finding in case.analysis.findings if finding.kind == "unreadable"]
    computed = seen.not_typed([*seen.in_reports(case), *seen.in_charts(case)], test)
    assert [text for text in computed if re.search(r"\d,\d", text)] == []


def test_a_wild_value_does_without_the_decimals_of_its_column():
    values, errors = np.array([0.51, 0.62, 735112369.014]), np.array([0.002, 0.002, 5e6])
    assert tabulate.figures(values, errors) == ["0.5100", "0.6200", "735112369"]


def test_a_chart_with_nothing_of_the_test_is_left_out():
    whole, part = example("cavitation-npsh"), Case(registry.get("cavitation-npsh"), work.Test(), METHODS[0])
    assert titles(whole) == [chart.title for chart in whole.analysis.charts]
    assert any(chart.layers for chart in part.analysis.charts)
    assert titles(part) == []
    assert "Charts" not in [block.text for block in content.blocks(part)]


def test_a_drawing_is_kept_without_readings():
    case = Case(registry.get("impeller-comparison"), work.Test(), METHODS[0])
    assert "impeller" in [chart.key for chart in content.charts(case)]


@pytest.mark.parametrize("name", ["pump-curves", "cavitation-npsh", "cavitation-valve-angles"])
def test_a_title_names_the_maker_only_beside_the_makers_curve(name):
    bare = example(name)
    points = b"flow [m3/h],head [m],npsh_required [m]\n5,20,2\n10,15,3\n"
    maker = read_file("maker.csv", points, [bare.given.layouts["maker"]], {}).sheets()
    beside = replace(bare, test=replace(bare.test, tables=bare.test.tables | maker))
    assert [sum("maker" in title for title in titles(case)) for case in (bare, beside)] == [0, 1]
    assert len(set(titles(bare))) == len(titles(bare))


@pytest.mark.parametrize(("rows", "asked", "fitted"), [(9, "", 4), (6, "", 3), (4, "", 2), (5, "6", 3), (6, "4", 4)])
def test_the_degree_shown_is_the_degree_fitted(kernel, rows, asked, fitted):
    """Left to itself it is half the number of points. Asked for, it leaves one point over."""
    page = kernel.form()
    page.do("upload", pump(rows).to_csv(index=False).encode(), name="pump.csv")
    (option,) = (each for each in page.do("setting", key=DEGREE, text=asked)["options"] if each["key"] == DEGREE)
    case = page.widget.session.case
    label = case.practical.vocabulary.label(DEGREE)
    assert max(case.analysis.fits["efficiency"].powers) == fitted
    assert option["text"] == (asked or str(fitted))
    assert str(fitted) in option["label"] + option["text"]
    for table in (tabulate.rig_rows(case.analysis), dict(xlsx.sheets(case))["Rig"]):
        assert [float(row[1]) for row in table if row[0] == label] == [fitted]


@pytest.mark.parametrize("name", [n for n in registry.built_in() if DEGREE in registry.get(n).vocabulary.parameters])
def test_every_practical_with_a_degree_says_when_it_is_lowered(name):
    case = example(name)
    sheet = case.test.tables["readings"]
    rows = {row for series in case.plotted.done.test["readings"].series().values() for row in series.rows[:5].tolist()}
    tables = case.test.tables | {"readings": replace(sheet, rows=tuple(sheet.rows[row] for row in sorted(rows)))}
    few = Case(case.practical, replace(case.test, tables=tables), METHODS[0])
    assert [constant.text for constant in few.analysis.constants if constant.name == DEGREE] == ["2"]


def verdict(slips, excluded=()):
    """Of a pump whose head is 60 − Q²/40, and which passes through its guarantee in row 6."""
    heads = 60 - FLOWS**2 / 40
    heads[[row - 1 for row in slips]] /= 10
    readings = pd.DataFrame({"speed [rpm]": 1450, "flow [m3/h]": FLOWS, "head [m]": heads.round(2)})
    case = own(readings, "acceptance-test", **GUARANTEE)
    sheet = case.test.tables["readings"]
    for row in excluded:
        sheet = sheet.with_exclusion(row - 1, True)
    return dict(content.cover(replace(case, test=replace(case.test, tables={"readings": sheet}))))["Verdict"]


def test_the_cover_says_when_a_verdict_rests_on_a_suspect_row():
    clean, decisive, harmless = verdict([]), verdict([6]), verdict([2])
    assert "suspect" not in clean + verdict([6], excluded=[6])
    assert "row 6" in decisive
    assert verdict([6], excluded=[6]) in decisive
    assert not decisive.startswith(verdict([6], excluded=[6]))
    assert "row 2" in harmless
    assert harmless.startswith(clean)
