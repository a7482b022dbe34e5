"""What publishing tells the instructor."""

import nbformat
import pytest

from tests.tailoring.published import LABORATORIES, publish

BENCH = LABORATORIES / "pump-curves" / "timed-tank"
RIG, READINGS = ((BENCH / name).read_text("utf-8") for name in ("rig.toml", "readings.csv"))


def remarks(guide):
    return [(remark.kind, remark.place, remark.names) for remark in guide.remarks]


@pytest.mark.parametrize("reference", [True, False])
def test_each_dimension_that_is_still_the_examples_is_named_and_not_passed_off(reference, tmp_path):
    rig = RIG.replace('outlet_diameter = "32 mm"', "").replace('outlet_tap_distance = "0 m"', "")
    guide = publish(tmp_path, "pump-curves", "timed-tank", rig=rig, reference=reference)
    assert remarks(guide) == [
        ("example_rig", "pump-curves", ("outlet_diameter", "outlet_tap_distance", "friction_factor"))
    ]
    assert ("53.6" in guide.students, "0.0536" in guide.students, "| 53.6 mm |" in guide.students) == (
        reference,
        reference,
        False,
    )


def test_a_course_without_a_rig_keeps_the_example_and_says_whose_dimensions_it_has(tmp_path):
    guide = publish(tmp_path, "pump-curves")
    assert [remark.kind for remark in guide.remarks] == ["example_rig"]
    assert ("67.8 mm" in guide.students, "Errata" in guide.teachers) == (True, True)
    assert remarks(publish(tmp_path, "pump-curves", rig='based_on = "example"')) == []


def test_a_constant_that_a_meter_needs(tmp_path):
    guide = publish(tmp_path, "pump-curves", rig=RIG.replace('motor_efficiency = "78 %"', ""))
    assert remarks(guide) == [("unknown_constant", "pump-curves", ("motor_efficiency",))]
    assert 0.4 < guide.run()["eta"] < 0.7


def test_a_slip_in_the_reference_readings(tmp_path):
    (tmp_path / "mine.csv").write_text(READINGS.replace(",1.26,", ",12.6,"))
    guide = publish(tmp_path, "pump-curves", rig=RIG, reference=["mine.csv"])
    assert [(remark.place, remark.names) for remark in guide.remarks] == [("pump-curves", ("readings", "4"))]
    assert "row 4 " not in guide.cell("worked-text")


@pytest.mark.parametrize(("choice", "wanted"), [("", [("pressure_meter",)]), ('pressure_meter = "two_gauges"', [])])
def test_a_gauge_that_is_described_but_not_chosen(choice, wanted, tmp_path):
    guide = publish(tmp_path, "pump-as-turbine", rig=f'{choice}\ninstruments.discharge_pressure.unit = "bar"')
    assert [remark.names for remark in guide.remarks if remark.kind == "unchosen_meter"] == wanted


def test_reference_readings_from_other_meters_than_the_forms(tmp_path):
    guide = publish(tmp_path, "pump-curves", "timed-tank", rig=RIG.replace('flow_meter = "volume_time"', ""))
    assert remarks(guide) == [("other_meters", "pump-curves", ("flow",))]


def test_a_notebook_that_the_course_does_not_list(tmp_path):
    nbformat.write(nbformat.v4.new_notebook(), tmp_path / "visit.ipynb")
    assert remarks(publish(tmp_path, "pump-curves", "timed-tank")) == [("left_out", "visit.ipynb", ("visit.ipynb",))]


@pytest.mark.parametrize(("tags", "status"), [([], 2), (["teacher"], 0)])
def test_a_cell_that_fails_is_reported_and_a_students_stops_the_site(tags, status, cli, tmp_path):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("1 / 0", metadata={"tags": tags})])
    nbformat.write(notebook, tmp_path / "visit.ipynb")
    course = tmp_path / "course.toml"
    course.write_text('repository = "https://github.com/a/b"\n[practicals.visit]\nnotebook = "visit.ipynb"')
    outcome, output, _ = cli("publish", course)
    assert (outcome, "visit.ipynb" in output, "ZeroDivisionError" in output) == (status, True, True)
    assert (tmp_path / "site").exists() == (status == 0)


def test_a_rig_that_shows_the_head_needs_no_bores(tmp_path):
    assert remarks(publish(tmp_path, "pump-curves", rig='pressure_meter = "head"')) == []


@pytest.mark.parametrize(("speed", "wanted"), [("", [("maker_speed",)]), ('maker_speed = "2900 rpm"', [])])
def test_a_makers_curve_without_its_speed(speed, wanted, tmp_path):
    (tmp_path / "maker.csv").write_text("flow [m3/h],head [m]\n0,21\n4,19\n8,13\n")
    guide = publish(tmp_path, "pump-curves", rig=f'pressure_meter = "head"\nmaker_curve = "maker.csv"\n{speed}')
    assert [remark.names for remark in guide.remarks] == wanted


@pytest.mark.parametrize("name", ["francis-turbine", "kaplan-turbine"])
@pytest.mark.parametrize(("bore", "wanted"), [("", True), ('outlet_diameter = "90 mm"', False)])
def test_a_draft_tubes_exit_that_the_guide_asks_for(name, bore, wanted, tmp_path):
    guide = publish(tmp_path, name, rig=f'inlet_diameter = "38 mm"\ngauge_height = "0.4 m"\n{bore}')
    assert any("outlet_diameter" in remark.names for remark in guide.remarks) == wanted


@pytest.mark.parametrize(("heading", "wanted"), [("time [s]", []), ("remarks", ["unsuited_example"])])
def test_an_own_example_that_lacks_a_column(heading, wanted, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cli("new", "weir")
    example = tmp_path / "practicals" / "data" / "weir" / "example.csv"
    example.write_text(example.read_text("utf-8").replace("time [s]", heading), "utf-8")
    assert [remark.kind for remark in publish(tmp_path, "weir", rig='based_on = "example"').remarks] == wanted
