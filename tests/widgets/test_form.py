import io
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import labkit
from labkit.shipped import DATA
from tests.teacher import CURVES, ROWS, block

READINGS = {"table": "readings"}


@pytest.fixture
def page(kernel):
    page = kernel.form()
    page.do("own")
    page.do("method", method="published")
    page.do("paste", **READINGS, row=0, column=0, text=block(mark=","))
    return page


def test_it_opens_on_the_labelled_example_and_own_readings_start_empty(kernel):
    page = kernel.form()
    assert "Urdiain" in page.view["example"]
    assert len(page.cells()) == 21
    assert not page.form.path.exists()
    assert page.do("own")["example"] is False
    assert page.cells() == []


def test_an_edit_of_the_example_is_kept_apart_and_labelled(kernel):
    page = kernel.form()
    page.do("cell", **READINGS, row=0, column=3, text="60")
    assert page.form.analysis.charts[0].stamp == "Example, edited"
    page.do("own")
    assert page.cells() == []
    assert page.do("example")["grid"]["rows"][0]["cells"][3] == "60"
    assert page.do("example", reset=True)["grid"]["rows"][0]["cells"][3] == "63.30"


def test_a_pasted_block_gives_the_printed_values(page):
    assert page.derived("head")[7] == "20.07"
    assert page.form.analysis.table.loc[8, "efficiency [%]"] == pytest.approx(64.87, abs=0.005)


def test_a_bad_cell_keeps_its_text_and_stops_nothing_else(page, kernel):
    view = page.do("cell", **READINGS, row=7, column=4, text=" 23,o9")
    assert view["grid"]["marks"]["7,4"][0] == "bad"
    assert "not a number" in view["grid"]["marks"]["7,4"][1]
    assert (page.derived("head")[7], page.derived("efficiency")[7:9]) == ("20.07", ["", "64.9"])
    typed = page.cells()
    kernel.restart()
    assert kernel.form().cells() == typed
    with pytest.raises(labkit.Refusal, match="row 8"):
        labkit.analyse("pump-curves", page.form.path)


def test_rows_are_inserted_deleted_excluded_and_undone(page):
    page.do("exclude", **READINGS, row=7, excluded=True)
    assert page.form.analysis.results["best_measured_flow [m3/h]"].value == pytest.approx(39.0)
    assert page.derived("head")[7] == "20.07"
    page.do("delete", **READINGS, row=0)
    page.do("insert", **READINGS, row=1)
    assert [cells[2] for cells in page.cells()[:3]] == ["60,30", "", "57,20"]
    for _ in range(3):
        page.do("undo")
    assert page.form.analysis.results["best_measured_flow [m3/h]"].value == pytest.approx(42.2)
    assert page.do("redo")["grid"]["rows"][7]["excluded"]


def test_each_column_has_its_own_unit(page):
    page.do("derived_unit", **READINGS, name="shaft_power", unit="kW")
    assert page.derived("shaft_power")[7] == "3.554"
    page.do("column", **READINGS, index=2, name="flow", unit="L/s")
    assert page.cells()[7][2] == "42,20"
    assert page.form.analysis.table.loc[8, "flow [m3/h]"] == pytest.approx(42.2 * 3.6)


def test_a_constant_is_set_refused_and_reset(page):
    page.do("setting", key="gauge_height_difference", text="0,5")
    assert page.derived("head")[7] == "20.57"
    assert "still in use" in page.do("setting", key="gauge_height_difference", text="5 bar")["refused"]
    assert page.derived("head")[7] == "20.57"
    page.do("setting", key="gauge_height_difference", text="")
    assert page.derived("head")[7] == "20.07"


def test_a_rig_file_shapes_the_blank_table_but_not_the_example(kernel):
    Path("rig.toml").write_text('flow_meter = "volume_time"\ninlet_diameter = "25 mm"\n')
    page = kernel.form()
    assert page.form.analysis.rig["inlet_diameter [m]"] == pytest.approx(0.0678)
    assert "Volume" in [column["label"] for column in page.do("own")["grid"]["columns"]]
    assert page.form.analysis.rig["inlet_diameter [m]"] == pytest.approx(0.025)
    assert "inlet_diameter" in page.do("upload", b'inlet_diametre = "1 m"', name="other.toml")["refused"]


def test_a_makers_curve_is_overlaid(page):
    page.do("tab", name="maker")
    page.do("upload", b"Q [m3/h];H [m]\n0;21\n30;19,5\n60;13\n", name="maker.csv")
    chart = next(chart for chart in page.form.analysis.charts if chart.key == "head_corrected")
    (line,) = (layer for layer in chart.layers if layer.label == "Maker's curve")
    assert line.y.tolist() == pytest.approx([21, 19.5, 13])


@pytest.mark.parametrize("download", [{"op": "download_work"}, {"op": "download_table", **READINGS}])
def test_what_is_downloaded_can_be_uploaded_elsewhere(page, kernel, download):
    page.do("cell", **READINGS, row=1, column=6, text="=noisy; really")
    page.do("exclude", **READINGS, row=2, excluded=True)
    page.do(**download)
    ((name, content),) = page.downloads.items()
    fresh = kernel.form(work="elsewhere")
    assert fresh.do("upload", content, name=name)["refused"] == ""
    assert fresh.cells() == page.cells()
    assert fresh.view["grid"]["rows"][2]["excluded"]


def test_an_unclear_column_is_asked_about_and_the_answer_goes_in_the_rig_file(kernel):
    page = kernel.form()
    content = CURVES.read_bytes().replace(b"suction_pressure", b"Sensor 7")
    (table,) = page.do("upload", content, name="a.csv")["questions"]
    page.do("column", **READINGS, index=table["columns"][0]["index"], name="suction_pressure", unit="kgf/cm2")
    assert page.view["questions"] == []
    page.do("download_rig")
    Path("saved.toml").write_bytes(page.downloads["pump-curves.toml"])
    Path("a.csv").write_bytes(content)
    table = labkit.analyse("pump-curves", "a.csv", rig="saved.toml", method="published").table
    assert table.loc[8, "head [m]"] == pytest.approx(20.07, abs=0.005)


def test_a_two_way_number_and_a_choice_of_sheets_are_asked_about(kernel):
    page = kernel.form()
    page.do("own")
    assert page.do("cell", **READINGS, row=0, column=3, text="1,450")["twoWay"] == "1,450"
    page.do("decimal_mark", mark=".")
    assert page.cells()[0][3] == "1450"
    with pd.ExcelWriter(book := io.BytesIO()) as writer:
        for name, count in (("Monday", 5), ("Tuesday", 7)):
            pd.read_csv(CURVES).head(count).to_excel(writer, sheet_name=name, index=False)
    assert page.do("upload", book.getvalue(), name="a.xlsx")["sheets"] == ["Monday", "Tuesday"]
    assert page.do("sheet", sheet="Tuesday")["grid"]["size"] == 7


@pytest.mark.parametrize("practical", ["pump-affinity", "cavitation-npsh"])
def test_later_practicals_offer_the_students_own_readings_with_their_rig(page, kernel, practical):
    page.do("setting", key="gauge_height_difference", text="1 m")
    later = kernel.form(practical)
    later.do("method", method="published")
    assert later.do("borrow")["example"] is False
    assert later.derived("head")[7] == "21.07"
    assert "already" in later.do("borrow")["refused"]


def test_the_example_is_never_borrowed(kernel):
    kernel.form().do("cell", **READINGS, row=0, column=3, text="60")
    assert "no readings of your own" in kernel.form("pump-affinity").do("borrow")["refused"]


def test_a_long_table_is_entered_one_series_at_a_time(kernel):
    page = kernel.form("kaplan-turbine")
    page.do("upload", (DATA / "kaplan-turbine" / "speed_sweeps.readings.csv").read_bytes(), name="k.csv")
    assert len(page.cells()) == 5
    names = [column.get("name") for column in page.view["grid"]["columns"]]
    page.do("cell", **READINGS, row=125, column=names.index("speed"), text="3000")
    assert [row["index"] for row in page.view["grid"]["rows"]] == [0, 1, 2, 3, 4, 125]
    assert page.cells()[-1][names.index("plate")] == "2"
    assert [row["index"] for row in page.do("pick", **READINGS, row=12)["grid"]["rows"]] == [10, 11, 12, 13, 14]


def test_deleting_the_row_that_names_a_series_keeps_the_name(kernel):
    page = kernel.form("pump-affinity")
    page.do("own")
    page.do("paste", **READINGS, row=0, column=0, text=block([["1500", *ROWS[0]], ["", *ROWS[1]]]))
    page.do("delete", **READINGS, row=0)
    assert page.cells()[0][:2] == ["1500", "0.64"]


@pytest.mark.parametrize(("variable", "expected"), [("", "False False"), ("1", "True True")])
def test_matplotlib_is_loaded_for_exports_only(tmp_path, monkeypatch, variable, expected):
    monkeypatch.setenv("LABKIT_STATIC", variable)
    code = "import labkit, sys; shown = labkit.form('pump-curves')._repr_mimebundle_()\n"
    code += "print('matplotlib' in sys.modules, 'image/png' in shown)"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True).strip() == expected


def test_an_open_question_follows_borrowed_readings_and_is_mentioned_at_the_hand_in(kernel):
    kernel.form().do("upload", CURVES.read_bytes().replace(b"flow [m3/h]", b"flow"), name="a.csv")
    assert "still asking" in " ".join(kernel.show(labkit.hand_in("pump-curves")).view["reminders"])
    assert kernel.form("pump-affinity").do("borrow")["questions"][0]["columns"][0]["heading"] == "flow"
