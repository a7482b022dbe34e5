"""Own readings never rest silently on the example's rig."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pypdf
import pytest

import labkit
from labkit.analysis import example_rig, registry
from labkit.readings.work import Test as Readings
from labkit.session import examples
from labkit.session.case import Case
from labkit.session.gathering import gather
from labkit.shipped import DATA
from labkit.teaching.marking.scoring.scores import scores

CASES = Path(__file__).parents[1] / "cases"
TURBINE = CASES / "turbine-default-gauge-height"
FLOWS = np.arange(0.0, 9)
PUMP = pd.DataFrame(
    {
        "flow [m3/h]": FLOWS,
        "suction_pressure [bar]": -0.1 - 0.002 * FLOWS**2,
        "discharge_pressure [bar]": 1.9 - 0.012 * FLOWS**2,
        "speed [rpm]": 2900 - FLOWS,
        "torque [N*m]": 0.7 + 0.14 * FLOWS,
    }
)
GEOMETRY = ["inlet_diameter", "outlet_diameter", "gauge_height_difference", "outlet_tap_distance", "friction_factor"]
BORES = {"inlet_diameter": "40 mm", "outlet_diameter": "32 mm"}
MEASURED = [practical for practical in registry.every() if practical.tables]


def listed(analysis):
    found = [finding.constants for finding in analysis.findings if finding.kind == "example_rig"]
    assert len(found) <= 1
    return found[0] if found else []


def test_a_turbine_is_told_of_its_gauge_height_in_the_json(cli):
    command = ("analyse", "francis-turbine", TURBINE / "readings.csv", "--rig", TURBINE / "rig.toml", "--json")
    (finding,) = json.loads(cli(*command)[1])["findings"]
    assert (finding["kind"], finding["constants"]) == ("example_rig", ["gauge_height"])
    stated = json.loads(cli(*command, "--set", "gauge_height=0 m")[1])
    assert stated["results"]["best_efficiency [%]"]["value"] == pytest.approx(70, abs=0.7)
    assert stated["findings"] == []


def test_other_findings_keep_their_five_keys():
    few, _ = labkit.analyse("pump-curves", PUMP[:3]).to_dict()["findings"]
    assert list(few) == ["table", "row", "column", "message", "kind"]


def test_a_cavitation_test_is_told_of_its_inlet_gauge():
    folder = CASES / "npsh-default-gauge-height"
    files = [folder / name for name in ("base.csv", "amb.csv", "m1.csv")]
    assert listed(labkit.analyse("cavitation-npsh", files, rig=folder / "rig.toml")) == ["inlet_gauge_height"]


@pytest.mark.parametrize(
    ("rig", "expected"),
    [
        ({}, GEOMETRY),
        (BORES, GEOMETRY[2:]),
        (BORES | {"outlet_tap_distance": "0 m"}, ["gauge_height_difference"]),
        (BORES | {"outlet_tap_distance": "0 m", "gauge_height_difference": " "}, ["gauge_height_difference"]),
        (BORES | {"outlet_tap_distance": "0 m", "gauge_height_difference": "0 m"}, []),
        ({"based_on": "Example"}, []),
        ({"based_on": ""}, GEOMETRY),
    ],
)
@pytest.mark.parametrize("method", ["standard", "published"])
def test_the_list_is_what_enters_the_head_and_was_not_stated(rig, expected, method):
    assert listed(labkit.analyse("pump-curves", PUMP, rig=rig, method=method)) == expected


def test_a_head_that_was_read_rests_on_no_dimension():
    heads = PUMP.drop(columns=PUMP.columns[1:3]).assign(**{"head [m]": 20 - 0.14 * FLOWS**2})
    assert listed(labkit.analyse("pump-curves", heads)) == []


def test_an_option_counts_and_can_bring_in_a_height():
    rows = pd.DataFrame({"flow [L/min]": [15, 25, 35, 45], "dp [kPa]": [0.284, 0.79, 1.549, 2.56]})
    rig = {"pipe_diameter": "20 mm", "roughness": "0 mm", "tap_distance": "0 m"}
    assert listed(labkit.analyse("elbow-loss", rows, rig=rig)) == ["gauge_lines"]
    assert listed(labkit.analyse("elbow-loss", rows, rig=rig | {"gauge_lines": "empty"})) == ["tap_height"]


def test_a_dimension_that_the_published_method_supplies_is_the_examples():
    rig = BORES | {"roughness": "0.05 mm", "inlet_gauge_height": "0 m"}
    assert listed(labkit.analyse("acceptance-test", PUMP, rig=rig, method="published")) == ["gauge_height_difference"]


@pytest.mark.parametrize("practical", MEASURED, ids=lambda practical: practical.name)
def test_stating_what_is_listed_clears_the_finding_and_lists_nothing_of_another_sort(practical):
    example = examples.example(practical).test
    rig = {key: text for key, text in example.rig_file.items() if key == "atmospheric_pressure"}
    case = Case(practical, replace(example, rig_file=rig), "standard")
    (finding,) = example_rig.with_finding(case.given, "readings", [])
    assert not {"water_temperature", "maker_speed", "bulk_modulus", "head_drop", "duty_head"} & set(finding.constants)
    rig |= {name: case.given.rig.texts[name] for name in finding.constants}
    stated = Case(practical, Readings(example.tables, rig, traces=example.traces), "standard")
    assert example_rig.with_finding(stated.given, "readings", []) == []


@pytest.mark.parametrize("text", ['based_on = "example"', '[pump-curves]\nbased_on = "example"'])
def test_a_rig_file_can_say_that_the_rest_is_the_examples(tmp_path, text):
    (rig := tmp_path / "rig.toml").write_text(text)
    assert listed(labkit.analyse("pump-curves", PUMP, rig=rig)) == []
    assert bool(listed(labkit.analyse("pump-affinity", PUMP, rig=rig))) == text.startswith("[")


@pytest.mark.parametrize("text", ['based_on = "mine"', "based_on = true", 'base_on = "example"'])
def test_anything_else_is_refused_by_its_key(tmp_path, text):
    (rig := tmp_path / "rig.toml").write_text(text)
    with pytest.raises(labkit.Refusal, match="based_on"):
        labkit.analyse("pump-curves", PUMP, rig=rig)


@pytest.mark.parametrize(
    ("practical", "file"),
    [
        ("pump-curves", "pump-curves/curves"),
        ("francis-turbine", "francis-turbine/head15"),
        ("impeller-comparison", "impeller-comparison/impellers"),
        ("cavitation-npsh", "pump-curves/curves"),
    ],
)
def test_the_examples_own_files_do_not_draw_it(practical, file):
    assert listed(labkit.analyse(practical, DATA / f"{file}.readings.csv")) == []


def test_a_virtual_bench_does_not_draw_it(cli, tmp_path):
    cli("simulate", "pump-curves", "--seed", "3", "-o", tmp_path / "test.csv")
    assert listed(labkit.analyse("pump-curves", tmp_path / "test.csv")) == []


def test_a_design_without_readings_does_not_draw_it():
    assert listed(labkit.analyse("pump-loss-model", settings={"impeller_diameter": "150 mm"})) == []


def test_it_is_named_as_a_cause_only_of_what_it_can_cause():
    def naming(rows):
        found = labkit.analyse("pump-curves", rows).findings
        assert len(found) > 1
        return [f.kind for f in found if f.kind != "example_rig" and "inlet_diameter" in f.message]

    assert naming(PUMP.assign(**{"flow [m3/h]": 40 * FLOWS, "torque [N*m]": 40 * PUMP["torque [N*m]"]}))
    assert not naming(PUMP.assign(**{"speed [rpm]": 48.3, "torque [N*m]": 60 * PUMP["torque [N*m]"]}))
    assert not naming(PUMP.assign(**{"torque [N*m]": np.where(FLOWS == 4, 0.126, PUMP["torque [N*m]"])}))


def test_the_reports_first_page_says_it(tmp_path):
    labkit.report("francis-turbine", TURBINE / "readings.csv", rig=TURBINE / "rig.toml", output=tmp_path / "r.pdf")
    cover = " ".join(pypdf.PdfReader(tmp_path / "r.pdf").pages[0].extract_text().split())
    assert registry.get("francis-turbine").vocabulary.label("gauge_height") in cover


def test_it_costs_no_marks():
    case = gather(registry.get("pump-curves"), [("", PUMP)], None, {}, None)
    assert listed(case.analysis)
    assert scores(case)["findings"].share == 1


@pytest.mark.parametrize(("unit", "expected"), [("mmHg", ["meter_manometer"]), ("kPa", [])])
def test_a_meters_manometer_is_in_doubt_only_if_it_is_read_in_mercury(unit, expected):
    rows = PUMP.drop(columns="flow [m3/h]").assign(**{f"meter_pressure [{unit}]": 0.4 * FLOWS**2})
    meter = {"meter_pipe_diameter": "32 mm", "meter_throat_diameter": "20 mm", "discharge_coefficient": "0.98"}
    rig = BORES | meter | {"flow_meter": "venturi", "gauge_height_difference": "0 m", "outlet_tap_distance": "0 m"}
    assert listed(labkit.analyse("pump-curves", rows, rig=rig)) == expected
