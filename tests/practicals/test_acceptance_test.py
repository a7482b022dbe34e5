"""The acceptance test, against the sample sheets of ISO 9906, the workbook of Correa (2016) and closed forms."""

import json
import math
import statistics

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, strategies as st

import labkit
from labkit.analysis import registry
from labkit.errors import Refusal
from labkit.fitting.uncertainty import coverage_factor
from labkit.physics import acceptance
from labkit.physics.acceptance import GRADES
from labkit.practicals.acceptance_test import charts
from labkit.readings.files.writer import sheet_as_csv
from labkit.readings.work import Attempt
from labkit.session import checking, examples
from labkit.session.case import Case
from labkit.shipped import DATA
from labkit.simulation.benches import bench_for

NAME = "acceptance-test"
FOLDER = DATA / NAME
SAMPLE = {
    "guarantee_flow": "16.8 m3/h", "guarantee_head": "52.5 m", "rated_speed": "3500 rpm", "rated_density": "890 kg/m3",
    "guarantee_efficiency": "51.4 %", "guarantee_power": "4.16 kW",
}  # fmt: skip
# Another pump, whose head is 60 − Q/2 and whose power is 3000 + 50 Q, with Q in m³/h.
PLAIN = {"guarantee_flow": "20 m3/h", "guarantee_head": "50 m", "rated_speed": "1450 rpm", "density": "1000 kg/m3"}
BARE = {"inlet_diameter": "5 m", "outlet_diameter": "5 m", "gravity": "10 m/s2"}


def table(file):
    return pd.read_csv(FOLDER / f"{file}.csv")


def plain(flows=(0, 10, 19.5, 20.5, 30), speed=1450, **columns):
    """The plain pump as it would be tested at this speed."""
    q, r = np.array(flows, dtype=float), speed / 1450
    tested = {"flow [m3/h]": q * r, "head [m]": (60 - q / 2) * r**2, "shaft_power [W]": (3000 + 50 * q) * r**3}
    return pd.DataFrame({"speed [rpm]": speed, **tested, **columns}).round(6)


def verdicts(analysis):
    return analysis.tables["verdicts"].set_index("grade")


def values(analysis, *names):
    found = {key.split(" [")[0]: result.value for key, result in analysis.results.items()}
    return [found[name] for name in names]


@pytest.fixture(scope="module")
def sample():
    return labkit.analyse(NAME)


@pytest.fixture(scope="module")
def repeated():
    return labkit.analyse(NAME, example="repeated")


def rated_columns(printed):
    sheet = table(f"{printed}.printed")
    names = {"rated_flow_m3h [m3/h]": "flow [m3/h]", "rated_head [m]": "head [m]", "efficiency [%]": "efficiency [%]"}
    in_water = (sheet["rated_power_at_density [kW]"] / 0.89).round(6)
    return sheet[list(names)].rename(columns=names).assign(**{"shaft_power [kW]": in_water, "speed [rpm]": 3500})


@pytest.mark.parametrize(
    ("readings", "expected", "efficiency", "power"),
    [
        (lambda: rated_columns("performance"), (51.50, 16.48, 46.4, 4.44), "fail", "pass"),
        (lambda: table("performance.readings"), (51.31, 16.42, 45.6, 4.49), "fail", "fail"),
        (lambda: table("performance.readings").head(6), (51.34, 16.46, 49.8, 4.12), "pass", "pass"),
        (lambda: rated_columns("iso_performance"), (51.27, 16.41, 50.6, 4.51), "pass", "fail"),
    ],
    ids=["workbook as printed", "right tap losses", "without point 7", "the standard's printed columns"],
)
def test_the_four_versions_of_the_sample_test(readings, expected, efficiency, power):
    analysis = labkit.analyse(NAME, readings(), rig=SAMPLE, method="published")
    head, flow, share, watts = values(analysis, "head_at_guarantee", "duty_flow", "duty_efficiency", "duty_power")
    assert (head, flow, share / 10, watts / 1000) == pytest.approx(np.array(expected) / (1, 1, 10, 1), abs=0.0051)
    found = verdicts(analysis)
    assert found["flow_and_head"].tolist()[:6] == ["fail", "pass", "pass", "pass", "fail", "pass"]
    assert found.loc["2B", ["efficiency", "power"]].tolist() == [efficiency, power]
    assert ("by less than 0.1 %" in found.loc["2B", "reasons"]) == (expected[3] == 4.49), "on the limit of 4.4928 kW"
    assert found.loc["2B", "verdict"] == ("pass" if efficiency == power == "pass" else "fail")


def test_the_sample_test_and_its_bad_point(sample):
    assert sample.table["head [m]"].tolist() == pytest.approx(
        [53.80, 54.93, 49.98, 42.45, 55.22, 54.51, 53.84], abs=0.005
    )
    assert values(sample, "shut_off_head", "best_measured_flow") == pytest.approx([51.67, 26.07], abs=0.005)
    assert [(f.table, f.row, f.column) for f in sample.findings] == [
        ("readings", 7, "electric_power"),
        ("npsh", None, None),
    ]
    assert sample.findings[1].kind == "head_drop"
    assert {"0.5", "1.9"} <= set(sample.findings[1].message.split())
    assert set(verdicts(sample)["test_conditions"]) == {"not shown"}
    assert set(verdicts(sample)["NPSH"]) == {"pass"}


def test_the_workbooks_two_mistakes_account_for_its_wrong_heads():
    """Re = 890 v D, and the inlet's root in the outlet's equation, worked here without labkit."""
    printed = table("performance.printed").query("point != 6")
    for index, row in table("performance.readings").query("point != 6").iterrows():
        v1, v2 = (row["flow [L/s]"] / 1000 / (math.pi * bore**2 / 4) for bore in (0.06605, 0.0403))
        root = 2.0
        for _ in range(60):
            root = -2 * math.log10(2.51 * root / (890 * v1 * 0.06605) + 0.05 / 66.05 / 3.7)
        other = -2 * math.log10(2.51 * root / (890 * v2 * 0.0403) + 0.05 / 40.3 / 3.7)
        losses = 2 * (v1 / root) ** 2 + 2 * (v2 / other) ** 2
        head = row["outlet_head [m]"] - row["inlet_head [m]"] + 0.012 + (v2**2 - v1**2 + losses) / 19.6
        assert head == pytest.approx(printed.loc[index, "head [m]"], abs=0.005)


def test_the_grades_and_students_t_are_the_sources():
    for row in table("tolerance_grades.table").itertuples():
        printed = [share / 100 for share in row[3:5] if not math.isnan(share)]
        assert np.ravel(getattr(GRADES[row.grade], row.quantity)).tolist() == pytest.approx(printed)
    assert all(round(coverage_factor(row.n - 1), 2) == row.t_95 for row in table("student_t.table").itertuples())


@pytest.mark.parametrize(
    ("flows", "heads", "met"),
    [
        ([0, 40], [47.5, 47.5], True),  # touches the foot of the vertical bar
        ([0, 40], [47.49, 47.49], False),
        ([0, 40], [52.51, 52.51], False),  # too good
        ([17.4, 22], [53, 39.2], True),  # steep: only the horizontal bar, at its very end
        ([17.3, 21.9], [53, 39.2], False),
        ([18, 19], [51, 49], True),  # stops short, but has met a bar already
        ([0, 20], [45, 45], None),
        ([22, 30], [50, 50], None),
        ([0, 40], [50, math.nan], None),
    ],
)
def test_the_cross_of_grade_2b(flows, heads, met):
    assert acceptance.meets_cross(flows, heads, 20, 50, GRADES["2B"]) is met


@given(st.floats(40, 60), st.floats(-4, 0.5))
def test_a_curve_that_meets_a_cross_meets_every_wider_one(head, slope):
    heads = [head - 10 * slope, head + 10 * slope]
    met = [acceptance.meets_cross([10, 30], heads, 20, 50, GRADES[name]) for name in ("1B", "2B", "3B", "small_pump")]
    assert met == sorted(met)
    assert met[1] == (abs(head - 50) <= max(2.5, 1.6 * abs(slope))) or math.isclose(
        abs(head - 50), max(2.5, 1.6 * abs(slope)), abs_tol=1e-6
    )


def test_a_test_at_another_speed_and_in_another_liquid_is_converted():
    rig = PLAIN | {"rated_density": "800 kg/m3", "guarantee_power": "3 kW", "guarantee_efficiency": "68 %"}
    analysis = labkit.analyse(NAME, plain(speed=1000), rig=rig | {"small_pump_power_tolerance": "7 %"})
    assert values(analysis, "head_at_guarantee", "duty_flow", "duty_power") == pytest.approx([50, 20, 3200])
    found = verdicts(analysis)
    assert set(found["flow_and_head"]) == {"pass"}
    assert found["power"].tolist() == ["pass", "fail", "fail", "pass", "pass", "pass", "pass"]
    assert set(found["efficiency"]) == {"no verdict"}, "69 % of the rated speed is too slow for it"
    assert "pass" not in set(found["verdict"])


@pytest.mark.parametrize(
    ("readings", "changes", "reason"),
    [
        (plain(), {"guarantee_head": ""}, "lacks guarantee_head"),
        (plain(), {"rated_speed": ""}, "lacks rated_speed"),
        (plain((10, 19.5, 20.5, 30)), {}, "too few points"),
        (plain((10, 10, 19.5, 19.5, 20.5, 20.5)), {}, "too few points"),
        (plain((19.5, 19.52, 19.54, 20.5, 20.52), point=range(5)), {}, "too few points"),
        (plain((0, 4, 8, 12, 16)), {"curve_end": "40 m3/h"}, "does not reach"),
        (plain(speed=1800), {}, "outside 50 to 120 %"),
        (plain(**{"shaft_power [W]": 4.0}), {"guarantee_power": "4 kW"}, "impossible"),
        (plain().drop(columns="shaft_power [W]"), {"guarantee_efficiency": "60 %"}, "Too few points have a power"),
        (plain(), {"guarantee_npshr": "3 m"}, "NPSH required was not measured"),
    ],
    ids=range(10),
)
def test_a_verdict_that_cannot_be_had_is_said_to_be_so(readings, changes, reason):
    analysis = labkit.analyse(NAME, readings, rig=PLAIN | changes)
    assert set(verdicts(analysis)["verdict"]) == {"no verdict"}
    assert reason in verdicts(analysis).loc["2B", "reasons"]
    assert analysis.charts[0].notes[0].startswith("Grade 2B: no verdict.")


def test_the_small_pump_band_is_wider_and_only_for_small_pumps():
    low = PLAIN | {"guarantee_head": "54 m"}
    assert verdicts(labkit.analyse(NAME, plain(), rig=low))["verdict"].tolist() == [*["fail"] * 6, "pass"]
    large = labkit.analyse(NAME, plain(**{"shaft_power [W]": 10_100.0}), rig=low)
    assert verdicts(large).loc["Small pumps", "verdict"] == "no verdict"


def test_points_must_stand_on_both_sides_of_the_guarantee():
    analysis = labkit.analyse(NAME, plain((0, 10, 18.9, 20, 30)), rig=PLAIN)
    assert [finding.kind for finding in analysis.findings] == ["placement"]
    assert all(f"{flow} m³/h" in analysis.findings[0].message for flow in (19, 20, 21))
    assert verdicts(analysis).loc["2B", ["verdict", "test_conditions"]].tolist() == ["pass", "not met"]


def test_repeats_give_fluctuation_and_uncertainty_and_each_grade_its_own_limit():
    flows = [19.0, 19.5, 20.0]
    readings = plain([0, 0, 0, 10, 10, 10, *flows, *[20.8] * 3, 30, 30, 30], point=np.repeat(list("ABCDE"), 3))
    accuracies = {"flow": "1 %", "head": "1 % of 60 m", "speed": "0.1 %", "shaft_power": "1 %"}
    rig = PLAIN | {f"instruments.{name}.accuracy": text for name, text in accuracies.items()}
    analysis = labkit.analyse(NAME, readings, rig=rig | {"grade": "1b"})
    assert analysis.tables["as_tested"]["readings [-]"].tolist() == [3] * 5
    assert analysis.tables["fluctuation"].loc[3, "flow_fluctuation [%]"] == 2.56
    budget = analysis.tables["uncertainty"].set_index("quantity")
    random = 100 * 4.30 * statistics.stdev(flows) / 19.5 / math.sqrt(3)
    assert budget.loc["Flow"].tolist()[-3:] == pytest.approx([random, 1, math.hypot(random, 1)], abs=0.01)
    assert budget.loc["Head", "systematic_uncertainty [%]"] == pytest.approx(60 / 50.25, abs=0.005)
    overall = budget["overall_uncertainty [%]"]
    assert overall["Efficiency"] == pytest.approx(math.hypot(*overall[["Flow", "Head", "Shaft power"]]), abs=0.01)
    states = analysis.tables["conditions"].set_index("condition")[["grade_1", "grade_2", "grade_3"]]
    assert (
        states.loc["Fluctuation"].tolist() == states.loc["Systematic uncertainty"].tolist() == ["not met", "met", "met"]
    )
    assert set(states.loc["Overall uncertainty"]) == {"not met"}
    assert [(f.row, f.column) for f in analysis.findings if f.kind == "fluctuation"] in ([(7, "flow")], [(9, "flow")])


def test_a_gauges_class_is_of_its_span():
    classes = {"instruments.discharge_pressure.accuracy": "2.5 % of 10 bar"}
    analysis = labkit.analyse(NAME, settings=classes)
    budget = analysis.tables["uncertainty"].set_index("quantity")["systematic_uncertainty [%]"]
    assert budget["Outlet head"] == pytest.approx(25 / (61.61 * 0.0979), abs=0.01)
    assert set(verdicts(analysis)["test_conditions"]) == {"not met"}


@pytest.mark.parametrize(("size", "verdict"), [(1, "pass"), (5, "no verdict")])
def test_the_samples_bores_never_judge_another_pump_in_silence(size, verdict):
    readings = plain()
    gauges = {"inlet_head [m]": 0, "outlet_head [m]": readings.pop("head [m]")}
    readings = readings.assign(**gauges, **{"flow [m3/h]": size * readings["flow [m3/h]"]})
    rig = PLAIN | {"guarantee_flow": f"{20 * size} m3/h"}
    for own, expected in (({}, verdict), (BARE, "pass")):
        analysis = labkit.analyse(NAME, readings.drop(columns="shaft_power [W]"), rig=rig | own)
        assert verdicts(analysis).loc["2B", "flow_and_head"] == expected
        assert any("inlet_diameter" in f.constants for f in analysis.findings) == (not own)


def test_the_npsh_test_may_have_an_inlet_gauge_of_its_own():
    def errors(settings):
        analysis = labkit.analyse(NAME, settings=settings)
        budget = analysis.tables["uncertainty"].set_index("quantity")["systematic_uncertainty [%]"]
        npsh = analysis.results["npsh_at_guarantee [m]"].uncertainty
        return budget["Inlet head, absolute"], budget["Inlet head, NPSH test"], npsh

    dial = {"instruments.suction_pressure.accuracy": "2.5 % of 4 bar"}
    one, two = errors(dial), errors(dial | {"instruments.npsh_gauge.accuracy": "1 % of 1 bar"})
    assert two[:2] == pytest.approx((one[0], one[1] / 10), abs=0.01)
    # A limit of 0.1 bar is 1.025 m, or 1.96/√3 times that at 95 %, and 0.953 of it at the rated speed.
    assert one[2] == pytest.approx(1.105, rel=0.02)
    assert two[2] < 0.13


def suction_rows(flows, margins, kept, **columns):
    """The plain pump under 10 m of atmosphere, with no vapour head."""
    q, inlet = np.array(flows, dtype=float), np.array(margins) - 10.0
    heads = {"inlet_head [m]": inlet, "outlet_head [m]": inlet + (60 - q / 2) * np.array(kept), "vapour_head [m]": 0}
    return pd.DataFrame({**columns, "speed [rpm]": 1450, "flow [m3/h]": q, **heads}).round(6)


@pytest.mark.parametrize(
    ("rows", "required", "verdict"),
    [
        (suction_rows([20] * 4, [2, 6, 3, 4], [0.94, 1, 0.98, 1], run="a"), 2.75, "pass"),
        (suction_rows([12, 16, 19, 23], [3.1] * 4, [1, 1, 0.98, 0.94], run="a"), 3.1, "fail"),
        (suction_rows([20] * 3, [6, 4, 2], [1, 1, 0.98], run="a"), None, "no verdict"),
        (suction_rows([10, 30], [2, 3], [0.97, 0.97]), 2.5, "pass"),
        (suction_rows([10, 15], [2, 2.2], [0.97, 0.97]), None, "no verdict"),
        (suction_rows([20], [2], [0.9]), 2, "no verdict"),
    ],
    ids=["pressure lowered", "flow raised", "stopped early", "points", "points short", "past the fall"],
)
def test_the_npsh_test(rows, required, verdict):
    rig = PLAIN | BARE | {"guarantee_npshr": "3 m", "atmospheric_pressure": "1 bar"}
    analysis = labkit.analyse(NAME, plain(), rows, rig=rig)
    assert values(analysis, "npsh_at_guarantee") == [required and pytest.approx(required, abs=1e-4)]
    assert verdicts(analysis).loc["2B", "NPSH"] == verdict


def test_heights_of_hot_water_come_back_as_they_were_read():
    hot = suction_rows([20], [2], [0.97], **{"temperature [degC]": 80})
    cold = plain(**{"temperature [degC]": 10})
    analysis = labkit.analyse(NAME, cold, hot, rig=PLAIN | BARE | {"density": "", "atmospheric_pressure": "1 bar"})
    row = analysis.tables["npsh"].loc[1]
    assert [row["head [m]"], row["npsh_required [m]"]] == pytest.approx([48.5, 1e4 / 971.8 - 8], abs=1e-3)


def test_the_bench_is_sized(sample):
    curve = sample.tables["system_curve"].set_index("flow [m3/h]").iloc[2::2]
    assert curve["pipe_loss [m]"].tolist() == pytest.approx([1.17, 4.11, 8.61], abs=0.007)
    assert curve["loss_per_k [m]"].tolist() == pytest.approx([0.30, 1.21, 2.72], abs=0.005)
    assert values(sample, "heating_time")[0] == pytest.approx(23, abs=0.5)
    changes = {"heater_start": "20 degC", "bench_tank": "1000 L", "suction_span": "700 mm", "bench_bore": "80 mm"}
    other = labkit.analyse(NAME, settings=changes)
    assert values(other, "npsh_removed_by_heating", "bench_reached_flow") == [pytest.approx(1.0, abs=0.05), None]
    assert [(f.row, f.column) for f in other.findings if f.kind == "sizing"] == [
        (None, "bench_tank"),
        (4, "suction_spool"),
    ]


def test_the_simulated_example_is_the_benchs_and_recovers_its_pump(repeated):
    bench, example = bench_for(NAME), examples.about(registry.get(NAME))["examples"]["repeated"]
    assert example["rig"] == bench.settings
    for name, sheet in bench.full_test().items():
        assert (FOLDER / example["tables"][name]).read_text(encoding="utf-8") == sheet_as_csv(sheet)
    at = 16.8 / 3600, 3500 * math.pi / 30
    true = bench.pump.head(*at), bench.pump.npsh_required(*at)
    assert values(repeated, "head_at_guarantee", "npsh_at_guarantee") == pytest.approx(true, abs=0.05)
    assert verdicts(repeated)["test_conditions"].tolist() == [*["not met"] * 3, *["met"] * 4]
    assert repeated.findings == []
    assert repeated.table["efficiency [%]"].max() < 62
    assert {chart.stamp for chart in repeated.charts} == {"Simulated"}


@pytest.mark.parametrize(
    ("name", "answer", "words"),
    [
        ("rated_power", 5020 * (3500 / 3584) ** 3, "test liquid"),
        ("efficiency", 50.6 * 0.8423, "motor's input"),
        ("efficiency", 50.6 * 890 / 998, "rated liquid's density"),
        ("head", 53.13, "velocity head"),
    ],
)
def test_the_classic_mistakes_are_recognised(name, answer, words):
    practical = registry.get(NAME)
    case = Case(practical, examples.example(practical).test, "standard")
    item = next(item for item in checking.items(case) if item.quantity.name == name)
    assert words in checking.judge(case, item, Attempt(f"{answer:.4g}", 1)).message


def test_the_report_has_its_header_its_sheets_and_its_caveat(tmp_path, sample, monkeypatch):
    monkeypatch.setattr(charts, "plots", lambda *_: ())  # Drawing them is slow, and is tested elsewhere.
    particulars = {"test_number": "=T-17 <b>", "facility": "Hall {2}"}
    for kind in ("html", "xlsx"):
        labkit.report(NAME, output=tmp_path / f"report.{kind}", settings=particulars)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    wanted = ("certifies nothing", "Grade 2B: fail.", "Hall {2}", "962.59 hPa", "66.05 mm and 40.3 mm", "163 mm")
    assert all(text in page for text in wanted)
    assert page.count("Test number: =T-17 &lt;b&gt;") == 4
    book = openpyxl.load_workbook(tmp_path / "report.xlsx")
    assert ("Test number", "=T-17 <b>") in [row[:2] for row in book["As rated"].values]
    assert "certifies nothing" in json.dumps(list(book["About"].values))
    assert "certifies nothing" in sample.to_dict()["notes"][0]
    with pytest.raises(Refusal, match="limit of 500"):
        labkit.analyse(NAME, settings={"remarks": "x" * 501})


def test_the_form_says_that_it_certifies_nothing_and_starts_without_a_guarantee(kernel):
    page = kernel.form(NAME)
    assert "certifies nothing" in page.view["caveat"]
    page.do("own")
    assert page.form.analysis.rig["guarantee_head [m]"] is None
    assert set(verdicts(page.form.analysis)["verdict"]) == {"no verdict"}
