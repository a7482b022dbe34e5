"""Calibration lines against least squares on the teacher's tables, and their way into the rig file."""

import re
import tomllib
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings, strategies as st

import labkit
from labkit.analysis import registry
from labkit.cli import main
from labkit.instruments.wiring.devices import read_wiring
from labkit.readings.origins import COUNTS, Origin
from labkit.readings.sheet import Column, Row, Sheet
from labkit.readings.work import Attempt, Test as Readings
from labkit.session import checking, rig_loading
from labkit.session.attempts import at_row
from labkit.session.case import Case
from labkit.session.session import session_for
from labkit.shipped import DATA
from labkit.teaching.marking.scoring.scores import scores
from tests.rigs.twin_pump.support import values

NAME, PSI, GRAM = "sensor-calibration", 6.894757, 9.80665e-3
FOLDER = DATA / NAME
RIG = """\
# Bench 2, by the window
[devices.plc]
driver = "modbus_tcp"
address = "127.0.0.1:5020"

[sensors.pressure]  # the shared transducer
device = "plc"
register = 0
register_type = "holding"
format = "uint16"
multiplier = 0.01

[sensors.flow_a]
device = "plc"
register = 1
register_type = "holding"
format = "uint16"

[sensors.flow_b]
device = "plc"
register = 2
register_type = "holding"
format = "uint16"

[instruments.discharge_pressure]
sensor = "pressure"
unit = "kPa"

[instruments.flow]
sensor = "flow_a"
unit = "L/s"
"""


def kinds(counts, references, heading="reference_flow [L/s]"):
    table = pd.DataFrame({heading: references, "raw [count]": counts})
    return [(f.row, f.kind) for f in labkit.analyse(NAME, table).findings if f.kind != "range"]


@pytest.mark.parametrize(
    ("sensor", "unit", "slope", "intercept", "r_squared", "worst", "span"),
    [
        ("current", 1, 0.00155414, -0.00635, 0.99943, 0.031, (1.07, 3.8)),
        ("pressure", PSI, 0.0106538, -3.3332, 0.99761, 0.87, (2.5, 32)),
        ("flow", 3.6, 0.00324011, -0.07919, 0.99963, 0.056, (0, 5)),
        ("force", GRAM, 5.90907, -21.439, 0.99521, 21.4, (0, 500)),
    ],
)
def test_the_teachers_lines(sensor, unit, slope, intercept, r_squared, worst, span):
    analysis = labkit.analyse(NAME)
    own = {key.removeprefix(f"{sensor}_"): value / unit for key, value in values(analysis).items() if value is not None}
    assert own["slope"] == pytest.approx(slope, rel=5e-6)
    assert own["intercept"] == pytest.approx(intercept, rel=5e-4)
    assert own["worst_residual"] == pytest.approx(worst, rel=0.01)
    assert (own["calibrated_from"], own["calibrated_to"]) == pytest.approx(span)
    assert analysis.fits[sensor].r_squared == pytest.approx(r_squared, abs=5e-6)


def test_the_data_sheets_scales():
    analysis = labkit.analyse(NAME)
    assert values(analysis)["pressure_zero_count"] == pytest.approx(313, abs=0.5)
    assert analysis.table["pressure_by_data_sheet [kPa]"][3] == pytest.approx(100 * (-1 + 11 * 1545 / 16383))
    assert list(analysis.tables["speed"]["speed_by_data_sheet [rpm]"]) == pytest.approx([640, 3060])


def test_the_examples_findings_are_the_assumed_zero_the_short_ranges_and_the_data_sheet():
    assert {(f.table, f.row, f.kind) for f in labkit.analyse(NAME).findings} == {
        ("force", 1, "outlier"),
        ("readings", None, "remark"),
        ("speed", None, "few_points"),
        *((table, None, "range") for table in ("readings", "current", "force")),
    }


def test_a_value_on_the_line_has_the_lines_own_uncertainty():
    """Residuals of ±0.1 N about the line give s = 0.1√2 N, with two degrees of freedom."""
    table = pd.DataFrame({"force [N]": [1.1, 1.9, 2.9, 4.1], "raw [count]": [100, 200, 300, 400]})
    errors = labkit.analyse(NAME, table).uncertainties["force"]
    expected = 4.303 * 0.1 * np.sqrt(2 * np.array([0.7, 0.3, 0.3, 0.7]))
    assert list(errors["force_on_line [N]"]) == pytest.approx(expected, rel=0.01)
    assert "force_residual [N]" not in errors


def test_residuals_and_the_data_sheet_are_shown_to_the_lines_decimals(kernel):
    assert kernel.form(NAME).view["grid"]["rows"][2]["derived"] == ["13.1", "0.9", "0.5"]


def test_a_finding_says_when_it_rests_on_the_examples_bench():
    def names(**settings):
        findings = labkit.analyse(NAME, FOLDER / "pressure.readings.csv", settings=settings).findings
        return {finding.kind: re.findall(r"\w+_\w+", finding.message) for finding in findings}

    assert names() == {
        "range": ["pressure_in_use"],
        "remark": ["transducer_low", "transducer_high", "full_scale_count"],
    }
    assert names(transducer_low="-2.5 bar", pressure_in_use="0, 5 bar") == {"range": [], "remark": []}


def test_excluding_the_load_cells_zero_gives_the_line_of_the_weights(kernel):
    page = kernel.form(NAME)
    page.do("exclude", table="force", row=0, excluded=True)
    analysis = page.form.analysis
    line = [values(analysis)[f"force_{name}"] / GRAM for name in ("slope", "intercept", "calibrated_from")]
    assert line == pytest.approx([6.15749, -35.216, 50], rel=2e-5)
    assert analysis.tables["force"]["force_residual [N]"][1] / GRAM == pytest.approx(35.216, rel=1e-4)


def test_saturation_a_bend_a_slip_and_a_dead_channel_are_named():
    counts = np.arange(1, 9) * 2000
    assert kinds([*counts[:-1], 16383], [*counts[:-1] / 3000, 16383 / 3000]) == [(8, "saturated")]
    assert kinds(counts, np.round(counts / 3000 + (counts / 16000) ** 2, 3)) == [(None, "bent")]
    assert kinds(counts, np.where(counts == 6000, 20, np.round(counts / 3000, 2))) == [(3, "outlier")]
    assert kinds([12, 14, 11, 13, 12, 14], [0, 1, 2, 3, 4, 5]) == [(None, "no_line")]


@settings(max_examples=15)
@given(st.floats(1e-4, 1e-2), st.floats(-5, 5), st.lists(st.integers(1, 160), min_size=3, max_size=9, unique=True))
def test_points_on_a_line_give_that_line_and_no_bad_point(slope, intercept, hundreds):
    counts = np.array(hundreds) * 100
    table = pd.DataFrame({"Corriente patrón (A)": slope * counts + intercept, "Valor digital": counts})
    analysis = labkit.analyse(NAME, table)
    assert values(analysis)["current_slope"] == pytest.approx(slope)
    assert values(analysis)["current_intercept"] == pytest.approx(intercept, abs=1e-6)
    assert {finding.kind for finding in analysis.findings} <= {"range"}


def test_the_virtual_bench_gives_back_the_lines_that_it_was_built_on(tmp_path):
    assert main(["simulate", NAME, "-o", str(tmp_path / "test.csv")]) == 0
    analysis = labkit.analyse(NAME, tmp_path / "test.csv")
    slopes = [values(analysis)[f"{sensor}_slope"] for sensor in ("pressure", "flow", "current", "force", "speed")]
    assert slopes == pytest.approx([0.0106538 * PSI, 0.00324011 * 3.6, 0.00155414, 6.15749 * GRAM, 10], rel=0.04)
    assert [finding.kind for finding in analysis.findings] == ["remark"]


@pytest.fixture
def lines(kernel, tmp_path):
    """The panel of lines, with the teacher's pressure and flow loaded as the student's own."""

    def show(rig=RIG):
        if rig:
            (tmp_path / "rig.toml").write_bytes(rig if isinstance(rig, bytes) else rig.encode())
        form = kernel.form(NAME)
        for name in ("pressure", "flow"):
            form.do("upload", (FOLDER / f"{name}.readings.csv").read_bytes(), name=f"{name}.csv")
        return kernel.show(labkit.calibration())

    return show


@pytest.mark.parametrize("rig", [RIG.encode(), RIG.replace("\n", "\r\n").replace('"kPa"', "“kPa”").encode("utf-16")])
def test_a_saved_line_drives_the_live_channel_and_the_file_keeps_its_comments(lines, tmp_path, rig):
    view = lines(rig).do("save", kind="pressure")
    assert (view["refused"], (tmp_path / "rig.toml.1.old").read_bytes()) == ("", rig)
    text = (tmp_path / "rig.toml").read_text("utf-8")
    assert "# Bench 2, by the window" in text
    assert "# the shared transducer" in text
    pump = registry.get("pump-curves")
    (device,) = read_wiring(rig_loading.load(pump, tmp_path / "rig.toml").settings, pump.vocabulary.quantities)
    scaling = device.inputs[0].scaling
    assert 1545 * scaling.multiplier * scaling.slope + scaling.offset == pytest.approx(
        (0.0106538 * 1545 - 3.3332) * PSI, rel=1e-5
    )
    assert scaling.calibrated == pytest.approx((2.5 * PSI, 32 * PSI))


def test_a_line_goes_to_no_sensor_by_guess_nor_to_one_of_another_kind(lines, tmp_path):
    page = lines()
    assert "which sensor" in page.do("save", kind="flow")["refused"]
    page.do("name", kind="flow", name="pressure")
    assert "does not suit" in page.do("save", kind="flow")["refused"]
    page.do("name", kind="flow", name='x"\n[devices]')
    assert "cannot name" in page.do("save", kind="flow")["refused"]
    assert [path.name for path in tmp_path.glob("rig.toml*")] == ["rig.toml"]
    assert (tmp_path / "rig.toml").read_text() == RIG


@pytest.mark.parametrize(("sensors", "words"), [(["flow_a"], "came from flow_a"), (["flow_a", "flow_b"], "mixes")])
def test_streamed_counts_are_saved_for_their_own_sensor_alone(lines, tmp_path, sensors, words):
    page, session = lines(), session_for(NAME, None)
    test = session.case.test
    sheet = test.tables["flow"].with_origins(*(Origin(COUNTS, name) for name in sensors))
    session.change_test(replace(test, tables=test.tables | {"flow": sheet}))
    page.do("name", kind="flow", name="flow_b")
    assert words in page.do("save", kind="flow")["refused"]
    assert (tmp_path / "rig.toml").read_text() == RIG


def test_with_no_rig_file_the_line_goes_into_this_practicals_own(lines, tmp_path):
    assert "No live channel" in " ".join(lines(None).do("save", kind="flow")["told"])
    saved = tomllib.loads((tmp_path / "rigs" / f"{NAME}.toml").read_text())["sensors"]["flow"]
    assert (saved["slope"][:10], saved["calibrated_range"]) == ("0.00324011", "0 to 5 L/s")
    assert not (tmp_path / "rig.toml").exists()


def test_the_examples_lines_can_be_downloaded_but_not_saved(kernel, tmp_path):
    page = kernel.show(labkit.calibration())
    assert "another bench" in page.do("save", kind="pressure")["refused"]
    page.do("download")
    text = page.downloads["sensors.toml"].decode()
    assert "example" in text.splitlines()[0]
    assert list(tomllib.loads(text)["sensors"]) == ["pressure", "flow", "current", "force"]
    assert not list(tmp_path.rglob("*.toml"))


def test_a_bench_without_a_transducer_is_checked_and_marked_on_the_sensor_that_it_has():
    columns = (Column("reference_flow", "m3/h"), Column("raw_count", "-"))
    sheet = Sheet(columns, tuple(Row((str(flow), str(300 + 400 * flow))) for flow in range(7)))
    case = Case(registry.get(NAME), Readings({"flow": sheet}, {"flow_in_use": "0, 6 m3/h"}), "standard")
    on_line, *results = checking.items(case)
    for item, answer in zip(results, ("0.0025", "-0.75", "300"), strict=True):
        assert checking.judge(case, item, Attempt(answer)).state == checking.RIGHT
    assert checking.judge(case, on_line, at_row(case, Attempt("3"), 4)).state == checking.RIGHT
    assert checking.judge(case, on_line, at_row(case, Attempt("3.75"), 4)).explained
    assert [scores(case)[name].share for name in ("readings", "findings")] == [1, 1]


def test_before_any_reading_the_check_is_on_the_sensor_that_the_rig_describes():
    assert Case(registry.get(NAME), Readings({}, {"encoder_pulses": "60"}), "standard").given.check.table == "speed"
