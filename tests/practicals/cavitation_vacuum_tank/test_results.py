import math

import pandas as pd
import pytest

import labkit
from labkit.shipped import DATA
from labkit.simulation import simulated_file

NAME = "cavitation-vacuum-tank"
DROPS, EAR = (DATA / NAME / f"{table}.readings.csv" for table in ("head_drop", "by_ear"))
BAROMETER = pd.DataFrame({"barometer [hPa]": [949.0]})
AT_FOUR = [0.68, 0.86, 1.26, 1.66, 2.21, 2.53]
NPSH = "npsh_required [m]"
SAME_RIG = {"based_on": "example"}


def kinds(analysis):
    return [finding.kind for finding in analysis.findings]


def test_the_print_is_reproduced_but_for_seven_cells():
    assert labkit.printed(NAME).status.value_counts().to_dict() == {"reproduced": 314, "errata": 7}


@pytest.mark.parametrize("path", sorted((DATA / NAME).glob("*.readings.csv")), ids=lambda path: path.name)
def test_each_file_lands_in_its_own_table(path):
    table = path.name.split(".")[0].replace("guide_results", "other_speed")
    assert len(labkit.analyse(NAME, path).tables[table]) == len(pd.read_csv(path))


def test_the_threshold_follows_the_runs_unless_it_is_stated():
    runs = pd.read_csv(DROPS)
    at_three = runs[:7]
    followed, stated = (
        labkit.analyse(NAME, at_three, BAROMETER, settings=SAME_RIG | more).results[NPSH]
        for more in ({}, {"head_drop": "3 %"})
    )
    assert followed == stated
    assert followed.value == pytest.approx(1.79, abs=0.1)
    held = labkit.analyse(NAME, at_three, BAROMETER, settings=SAME_RIG | {"head_drop": "4 %"})
    assert held.results[NPSH].value is None


@pytest.mark.parametrize("drop", [0, 150])
def test_an_impossible_threshold_in_the_table_is_a_finding(drop):
    runs = pd.read_csv(DROPS)
    runs.loc[12:, "head_drop [%]"] = drop
    findings = labkit.analyse(NAME, runs, BAROMETER, settings=SAME_RIG).findings
    assert ("impossible", 13, "head_drop") in [(each.kind, each.row, each.column) for each in findings]


def test_the_barometer_is_never_assumed():
    bare = labkit.analyse(NAME, DROPS)
    assert bare.table[NPSH].isna().all()
    assert bare.results[NPSH].value is None
    assert any(finding.column == "barometer" for finding in bare.findings)
    assert labkit.analyse(NAME, DROPS, BAROMETER).table[NPSH][6:12].tolist() == pytest.approx(AT_FOUR, abs=0.01)


def test_published_says_what_it_takes_and_gives_way_to_a_barometer():
    taken = labkit.analyse(NAME, DROPS, method="published")
    assert (taken.findings[0].column, taken.findings[0].kind) == ("barometer", "assumed")
    assert taken.rig["atmospheric_pressure [Pa]"] == pytest.approx(94900)
    read = labkit.analyse(NAME, DROPS, pd.DataFrame({"barometer [Pa]": [101325]}), rig=SAME_RIG, method="published")
    assert (read.table[NPSH] - taken.table[NPSH]).tolist() == pytest.approx([6425 / 9800] * 18)
    assert not read.findings


@pytest.mark.parametrize(("drop", "printed"), [("3 %", 1.79), ("4 %", 1.66), ("5 %", 1.54)])
def test_the_threshold_chooses_the_runs(drop, printed):
    results = labkit.analyse(NAME, DROPS, BAROMETER, rig={"head_drop": drop}).results
    assert results[NPSH].value == pytest.approx(printed, abs=0.08)


def test_a_threshold_or_a_duty_that_was_not_tested_gives_no_result():
    for rig, kind in (({"head_drop": "2 %"}, "missing"), ({"duty_flow": "95 L/min"}, "extrapolated")):
        analysis = labkit.analyse(NAME, DROPS, BAROMETER, rig=SAME_RIG | rig)
        assert (analysis.results[NPSH].value, kinds(analysis)) == (None, [kind])


def test_a_pump_that_obeys_similarity_gives_a_ratio_of_one():
    def onsets(speed):
        flows = [flow * speed / 2760 for flow in (30, 40, 50, 60, 70)]
        npsh = [0.5 * (speed / 2760) ** 2 + 3e-4 * flow**2 for flow in flows]
        kinetic = [8 * (flow / 6e4) ** 2 / (math.pi**2 * 10 * 0.02**4) for flow in flows]
        pressures = [1e4 * (whole - part) - 1e5 for whole, part in zip(npsh, kinetic, strict=True)]
        return pd.DataFrame({"speed [rpm]": speed, "flow [L/min]": flows, "inlet_pressure [Pa]": pressures})

    rig = {"density": "1000 kg/m3", "gravity": "10 m/s2", "atmospheric_pressure": "1 bar", "vapour_pressure": "0 Pa"}
    results = labkit.analyse(NAME, pd.concat([onsets(2760), onsets(3200)]), rig=rig).results
    assert results["similarity_ratio [-]"].value == pytest.approx(1)
    assert results[NPSH].value == pytest.approx(1.58)
    assert results["suction_specific_speed [-]"].value == pytest.approx(2760 * 0.001**0.5 / 1.58**0.75)


def test_a_vacuum_without_its_sign_and_a_stray_repeat_are_noticed():
    rows, column = pd.read_csv(EAR), "inlet_pressure [bar]"
    assert kinds(labkit.analyse(NAME, BAROMETER, rows.assign(**{column: -rows[column]}), rig=SAME_RIG)) == ["sign"]
    rows.loc[22, column] = -0.48
    assert [(f.table, f.row) for f in labkit.analyse(NAME, BAROMETER, rows, rig=SAME_RIG).findings] == [("by_ear", 23)]


def test_the_head_curve_follows_the_sources_equation_and_not_its_annex():
    heads = labkit.analyse(NAME).tables["head_curve"]["head [m]"]
    assert heads[[5, 11, 17]].tolist() == pytest.approx([20.6, 18.05, 14.48], abs=0.08)


def test_a_simulated_test_resembles_the_measured_one(tmp_path):
    simulated_file.write(NAME, 0, tmp_path / "test.csv")
    analysis = labkit.analyse(NAME, tmp_path / "test.csv")
    assert not analysis.findings
    assert analysis.tables["onsets"][NPSH][6:12].tolist() == pytest.approx(AT_FOUR, abs=0.25)
    assert analysis.results["npsh_by_ear [m]"].value == pytest.approx(1.87, abs=0.15)
    assert {chart.stamp for chart in analysis.charts if chart.key != "panel"} == {"Simulated"}
