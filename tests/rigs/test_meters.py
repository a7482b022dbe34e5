"""The meters that laboratories have, against closed forms: in files, and typed into the form."""

import math
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import labkit
from benchmarks import laboratories

CASES = Path(__file__).parents[1] / "cases"
GRAVITY = 9.80665
ROWS = np.arange(6.0)
SHAFT = 400 + 90 * ROWS
OMEGA = 2900 * math.pi / 30
TORQUE = SHAFT / OMEGA
PUMP = {"flow [m3/h]": 2 * ROWS, "head [m]": 24 - 0.3 * ROWS**2, "speed [rpm]": 2900 + 0 * ROWS}
MOTOR = {"motor_efficiency": "80 %"}
EXAMPLE = {"based_on": "example"}


def case(folder, practical, file="readings.csv"):
    rig = CASES / folder / "rig.toml"
    return labkit.analyse(practical, CASES / folder / file, rig=rig if rig.exists() else None)


def analyse(practical, columns, rig):
    return labkit.analyse(practical, pd.DataFrame(columns).round(6), rig=EXAMPLE | rig)


def places(analysis, kind):
    return [(finding.row, finding.column) for finding in analysis.findings if finding.kind == kind]


def electrical(power):
    """Rigs, each with the columns that stand for this electric power."""
    supply = {"power_meter": "volts_amperes", "power_factor": "0.7"}
    return [
        ({"power_meter": "two_wattmeters"}, {"W1 (W)": power / 2 + 300, "W2 (W)": power / 2 - 300}),
        ({}, {"Vatímetro 1 (kW)": power / 2e3 + 0.3, "Vatímetro 2 (kW)": power / 2e3 - 0.3}),
        (supply | {"motor_supply": "dc"}, {"Tensión (V)": 200, "Intensidad (A)": power / 200}),
        (supply | {"motor_supply": "single_phase"}, {"U (V)": 230, "I (A)": power / 230 / 0.7}),
        ({"motor_supply": "three_phase"}, {"V [V]": 400, "I [A]": power / 400 / 3**0.5 / 0.6, "cos φ": 0.6}),
    ]


MASSES = TORQUE / GRAVITY / 0.2
JOCKEY = {"power_meter": "jockey_weight", "jockey_mass": "500 g"}
HUNG = {"power_meter": "masses", "torque_arm": "200 mm"}
BAND = {"power_meter": "band_brake", "brake_radius": "0.2 m"}
MECHANICAL = [
    (JOCKEY, {"Pesa (mm)": 1000 * TORQUE / GRAVITY / 0.5}),
    (JOCKEY | {"jockey_mass": "4 N"}, {"Jockey position (cm)": 100 * TORQUE / 4}),
    (HUNG, {"Masa (g)": 1000 * MASSES}),
    (HUNG, {"m (kg)": MASSES}),
    (HUNG, {"P [kg]": MASSES}),
    (JOCKEY, {"Distancia de la pesa móvil (m)": TORQUE / GRAVITY / 0.5}),
    (HUNG, {"Weights (N)": TORQUE / 0.2}),
    (HUNG | {"power_meter": "force_arm"}, {"Mass (kg)": MASSES}),
    (BAND, {"Pesas (kg)": 1.25 * MASSES, "Dinamómetro (N)": 0.25 * MASSES * GRAVITY}),
    (BAND, {"Load (g)": 1250 * MASSES, "Spring balance (g)": 250 * MASSES}),
]


@pytest.mark.parametrize("practical", ["pump-curves", "pump-bench-single", "acceptance-test"])
@pytest.mark.parametrize(("rig", "columns"), [*electrical(SHAFT / 0.8), *MECHANICAL])
def test_a_pumps_shaft_power(practical, rig, columns):
    analysis = analyse(practical, PUMP | columns, MOTOR | rig)
    assert list(analysis.table["shaft_power [W]"]) == pytest.approx(SHAFT, rel=1e-4)
    assert not {"sign", "impossible", "unit", "missing", "stuck"} & {finding.kind for finding in analysis.findings}


@pytest.mark.parametrize("practical", ["pelton-turbine", "pump-as-turbine"])
@pytest.mark.parametrize(("rig", "columns"), [*electrical(SHAFT * 0.8), *MECHANICAL[::2]])
def test_a_generators_efficiency_divides(practical, rig, columns):
    water = {"flow [L/s]": 5 + ROWS, "net head [m]": 20.0, "speed [rpm]": 2900}
    analysis = analyse(practical, water | columns, MOTOR | rig)
    assert list(analysis.table["shaft_power [W]"]) == pytest.approx(SHAFT, rel=1e-4)


def test_two_wattmeters_keep_their_signs():
    analysis = case("two-wattmeters", "pump-curves", "lecturas.csv")
    assert analysis.results["best_efficiency [%]"].value == pytest.approx(54.1, abs=0.1)
    assert analysis.findings == []


@pytest.mark.parametrize(("rig", "lacking"), [({}, "motor_supply"), ({"motor_supply": "three_phase"}, "power_factor")])
def test_the_supply_is_never_assumed(rig, lacking):
    columns = PUMP | {"voltage [V]": 400, "current [A]": 1 + ROWS / 5}
    analysis = analyse("pump-curves", columns, MOTOR | rig | {"power_meter": "volts_amperes"})
    assert places(analysis, "missing") == [(None, lacking)]


def test_timings_are_averaged():
    assert case("repeated-timings", "pump-curves").table["flow [m3/h]"].iloc[0] == pytest.approx(1.8)


def test_a_timing_may_be_left_out_and_one_far_from_the_others_is_told():
    times = 100 / (1 + ROWS)
    columns = {"V (L)": 20, "t1 (s)": times - 0.1, "t2 (s)": times + 0.1, "Tiempo 3": times.copy(), "H (m)": 20 - ROWS}
    columns["Tiempo 3"][[1, 3]] = np.nan, 35
    analysis = analyse("pump-curves", columns, {"instruments": {"time": {"unit": "s"}}})
    assert list(analysis.table["flow [m3/h]"])[:3] == pytest.approx([0.72, 1.44, 2.16])
    assert [(finding.row, finding.column, finding.kind) for finding in analysis.findings if finding.row] == [
        (4, "time_3", "spread")
    ]


@pytest.mark.parametrize("settings", [{}, {"pressure_meter": "piezometers", "gauge_lines": "empty"}])
def test_piezometers_have_their_own_accuracy(settings):
    folder = CASES / "piezometer-uncertainty"
    analysis = labkit.analyse("elbow-loss", folder / "codo.csv", rig=folder / "rig.toml", settings=settings)
    top = analysis.results["top_loss_coefficient [-]"]
    assert top.value == pytest.approx(0.90, abs=0.01)
    assert top.uncertainty < 0.15


def test_levels_include_the_height_of_a_foot_valves_tap():
    velocity = 0.5 + 0.3 * ROWS
    columns = {
        "Q (L/s)": velocity * math.pi * 0.1,
        "Tank level (mm)": 900,
        "h2 (mm)": 900 - 3500 * velocity**2 / 2 / GRAVITY,
    }
    rig = {"pressure_meter": "piezometers", "pipe_diameter": "20 mm", "suction_length": "0 m"}
    assert list(analyse("foot-valve-loss", columns, rig).table["loss_coefficient [-]"]) == pytest.approx(
        [2.5] * 6, 1e-4
    )


def test_the_vacuum_tank_and_water_hammer_take_any_flow_meter():
    timed, rig = {"volume [L]": 10, "time [s]": 36 / (1 + ROWS)}, {"flow_meter": "volume_time"}
    curve = analyse(
        "cavitation-vacuum-tank", timed | {"Δp [bar]": 2 - ROWS / 9}, rig | {"pressure_meter": "differential"}
    )
    assert list(curve.tables["head_curve"]["flow [m3/h]"]) == pytest.approx(1 + ROWS, rel=1e-5)
    assert list(analyse("water-hammer", timed, rig).table["flow [m3/h]"]) == pytest.approx(1 + ROWS, rel=1e-5)


def form(kernel, practical, **settings):
    page = kernel.form(practical)
    page.do("own")
    for key, text in settings.items():
        page.do("setting", key=key.replace("__", "."), text=text)
    return page, [column["name"] for column in page.view["grid"]["columns"] if column.get("name")]


def test_the_form_has_the_columns_of_the_meters_and_no_others(kernel):
    settings = {"power_meter": "two_wattmeters", "flow_meter": "volume_time", "timings": "3", "fixed__volume": "20 L"}
    assert set(form(kernel, "pump-curves", **settings)[1]) == {
        *("suction_pressure", "discharge_pressure", "speed", "time", "time_2", "time_3", "wattmeter_1", "wattmeter_2")
    }


def test_each_of_two_pumps_has_its_own_meters(kernel):
    columns = form(kernel, "pumps-series-parallel", power_meter="two_wattmeters")[1]
    assert {"wattmeter_1_a", "wattmeter_2_a", "wattmeter_1_b", "wattmeter_2_b"} <= set(columns)
    assert "voltage_a" not in columns


def test_the_hint_follows_the_gauge(kernel):
    page, _ = form(kernel, "pump-curves")
    assert "minus sign" in page.view["grid"]["instructions"]
    hint = page.do("setting", key="instruments.suction_pressure.reads", text="vacuum")["grid"]["instructions"]
    assert "minus sign" not in hint
    assert "positive number" in hint


def test_the_sources_targets_are_shown_only_on_its_rig(kernel):
    page = kernel.form("elbow-loss")
    assert "0.08" in page.view["grid"]["instructions"]
    assert "0.08" not in page.do("own")["grid"]["instructions"]
    assert "0.08" in page.do("setting", key="based_on", text="example")["grid"]["instructions"]
    assert "0.08" not in page.do("setting", key="pipe_diameter", text="20 mm")["grid"]["instructions"]


def test_one_fixed_voltage_serves_both_pumps():
    columns = {"arrangement": "series", "flow [L/s]": ROWS / 2, "head [m]": 40 - ROWS**2, "I A (A)": 2, "I B (A)": 3}
    analysis = analyse("pumps-series-parallel", columns, MOTOR | {"fixed": {"voltage": "200 V"}})
    assert list(analysis.table["shaft_power [W]"]) == pytest.approx([800] * 6)


def test_wattmeters_that_the_rig_does_not_name_are_offered_as_answers():
    with pytest.raises(labkit.Refusal, match="wattmeter_2"):
        analyse("pump-curves", PUMP | {"W1 (W)": SHAFT, "W2 (W)": SHAFT - 500}, MOTOR)


def test_a_loggers_spare_currents_are_no_question():
    columns = PUMP | {"torque [N*m]": TORQUE, "Current (mA)": 4 + ROWS, "Current (A)": 2 + ROWS}
    assert (
        analyse("pump-curves", columns, {}).findings == analyse("pump-curves", PUMP | {"M [N*m]": TORQUE}, {}).findings
    )


def test_one_division_of_a_wattmeter_is_no_slip():
    flow = np.arange(10.0)
    columns = {"Q (m3/h)": flow, "H (m)": 24 - 0.1 * flow**2, "n (rpm)": 2900, "W1 (W)": 900 + 40 * flow}
    columns["W2 (W)"] = [-15, -30, -45, -60, -70, -90, -105, -120, -135, -150]
    analysis = analyse("pump-curves", columns, MOTOR | {"power_meter": "two_wattmeters"})
    assert [finding for finding in analysis.findings if finding.row] == []


@pytest.mark.parametrize(("heading", "values"), [("m_Kg", MASSES), ("M [N]", TORQUE / 0.2), ("m(kp)", MASSES)])
def test_a_mass_or_weight_called_m_is_no_torque(heading, values):
    analysis = analyse("pump-curves", PUMP | {heading: values}, HUNG)
    assert list(analysis.table["shaft_power [W]"]) == pytest.approx(SHAFT, rel=1e-4)


def test_a_row_that_a_worked_column_cannot_fill_is_told():
    """At shut-off an efficiency of 0 gives no power, and that rig lacks the motor's efficiency."""
    outcome = laboratories.run("pump-bench-single", 1029)
    assert outcome.verdict == "told"


TWO = MOTOR | {"power_meter": "two_wattmeters"}
THRICE = {"flow_meter": "volume_time", "timings": "3", "fixed": {"volume": "20 L"}}


def written(folder, headings, columns, rig):
    """A file whose headings may repeat or be blank, as a DataFrame's cannot."""
    path = folder / "readings.csv"
    path.write_text("\n".join([headings, *(",".join(map(str, row)) for row in np.round(columns, 4).T)]), "utf-8")
    return labkit.analyse("pump-curves", path, rig=EXAMPLE | rig)


def with_wattmeters(folder, headings, **rig):
    columns = [*PUMP.values(), 0.7 * SHAFT / 0.8, 0.3 * SHAFT / 0.8]
    return written(folder, f"{','.join(PUMP)},{headings}", columns, TWO | rig)


def with_timings(folder, headings, **rig):
    times = 20 + 8 * ROWS
    return written(folder, headings, [12 + ROWS, times, times + 0.1, times + 0.5], THRICE | rig)


@pytest.mark.parametrize(
    "headings", ["Wattmeter (W),Wattmeter 2 (W)", "Vatímetro (W),W2 (W)", "Wattmeter W1 (W),Wattmeter W2 (W)"]
)
def test_one_of_two_wattmeters_is_not_taken_for_their_sum(tmp_path, headings):
    assert list(with_wattmeters(tmp_path, headings).table["shaft_power [W]"]) == pytest.approx(SHAFT)


@pytest.mark.parametrize(
    ("headings", "second"), [("Wattmeter (W),", "Column 5"), ("Wattmeter (W),Wattmeter (W)", "Wattmeter (W) #2")]
)
def test_two_wattmeters_under_one_heading_are_asked_about(tmp_path, headings, second):
    with pytest.raises(labkit.Refusal, match=r"wattmeter_1 \[W\]"):
        with_wattmeters(tmp_path, headings)
    answers = {"Wattmeter (W)": "wattmeter_1 [W]", second: "wattmeter_2 [W]"}
    assert list(with_wattmeters(tmp_path, headings, columns=answers).table["shaft_power [W]"]) == pytest.approx(SHAFT)


@pytest.mark.parametrize("headings", ["H (m),Time t1 (s),Time t2 (s),Time t3 (s)", "H,Tiempo (s),,\n(m),t1,t2,t3"])
def test_timings_are_read_by_their_symbols(tmp_path, headings):
    assert list(with_timings(tmp_path, headings).table["flow [m3/h]"]) == pytest.approx(72 / (20.2 + 8 * ROWS))


@pytest.mark.parametrize(
    "headings",
    ["Time (s),,", "Time (s),Time (s),Time (s)", "Time (s),Repeat (s),Again (s)", "A (s),B (s),C (s)", "t1,t2,t3"],
)
def test_the_first_answers_about_unclear_timings_use_them_all(tmp_path, headings):
    with pytest.raises(labkit.Refusal) as raised:
        with_timings(tmp_path, f"H (m),{headings}")
    answers = tomllib.loads(str(raised.value).partition("[columns]\n")[2])
    flow = with_timings(tmp_path, f"H (m),{headings}", columns=answers).table["flow [m3/h]"]
    assert list(flow) == pytest.approx(72 / (20.2 + 8 * ROWS))
