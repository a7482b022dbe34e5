"""What each column is taken for, and when that becomes a question."""

import tomllib

import pandas as pd
import pytest

import labkit
from labkit.analysis import registry
from labkit.quantities import units
from labkit.quantities.quantity import LABEL
from labkit.readings.files import headers, questions
from labkit.text import keyed
from tests.readings import corpus
from tests.readings.samples import EXPECTED, HEADER, ROWS, assert_read, found, layouts, numbers, text, unclear_headings


def with_heading(column, heading, settings=None):
    header = [heading if index == column else name for index, name in enumerate(HEADER)]
    return found(text([header, *ROWS], ";"), settings)


@pytest.mark.parametrize(
    "header",
    [
        "No.;Q [m3/h];P1 [bar];P2 [bar];N [rpm];T [Nm]",
        "PUNTO;CAUDAL (M3/H);PRESIÓN ASPIRACIÓN (BAR);PRESIÓN IMPULSIÓN (BAR);VELOCIDAD (RPM);PAR (NM)",
        "Medida;Q (m³/h);Pe (bar);Ps (bar);n (r.p.m.);M (N.m)",
        "Run;Q (m³ h⁻¹);Ps (bar);Pd (bar);ω (rpm);τ (N·m)",
        "Test;Q (m^3/h);Pi (bar);Po (bar);RPM;Torque (N-m)",
        "t [s];dV/dt (±0.1 m3/h);$p_1$ (bar) ±0.01;p2 [bar] (±0.02);n [1/min];$M$ [Nm]",
        "id;flow_m3h;p_in_bar;p_out_bar;speed_rpm;torque_nm",
        "id;flowRate_m3_h;inletPressure_bar;outletPressure_bar;shaftSpeed_rpm;shaftTorque_Nm",
        "#;Q / m3/h;p₁ / bar;p₂ / bar;n / min⁻¹;M / N m",
        "Nr;V̇ in m³/h;p1 in bar;p2 in bar;n in 1/min;Md in Nm",
        "Nº;Caudal en m3/h;P. asp. (bar);P. imp. (bar);Vel. de giro (rev/min);Par en el eje (Nm)",
        "Pto;Gasto, m3/h;Presión de succión, bar;Presión de descarga, bar;Velocidad de la bomba, rpm;Torque, Nm",
        "Pto;Caudal Q [m3/h];Presión a la entrada [bar];Presión a la salida [bar];Régimen [rpm];Par motor [Nm]",
        "n;Discharge (m3/h);Suction gauge reading (bar);Delivery gauge reading (bar);Speed, N (rpm);Torque, T (Nm)",
        "n;Flow (Q) (m3/h);Inlet pressure (P1) (bar);Outlet pressure (P2) (bar);Speed (N) (rev.min-1);Torque (T) (Nm)",
        "n;Q (orifice plate) [m3/h];Suction (gauge A) [bar];Delivery (gauge B) [bar];n (hand tacho) [rpm];M [Nm]",
        "n;1. Flow (m3/h);2. Inlet pressure (bar);3. Outlet pressure (bar);4. Speed (rpm);5. Torque (Nm)",
        "n;Measured flow [m3/h];Pump inlet pressure [bar];Pump outlet pressure [bar];Pump speed [rpm];Pump torque [Nm]",
    ],
)
def test_usual_names(header):
    assert_read(found(header + "\n" + text(ROWS, ";")))


@pytest.mark.parametrize(
    ("unit", "litres_per_hour"),
    [
        *((unit, 4.54609 * 60) for unit in ("Imp gpm", "imp. GPM", "gpm imp", "Imperial gallons per minute", "UK gpm")),
        ("Imp gph", 4.54609),
        ("gph", 3.785412),
        ("m³/day", 1000 / 24),
        ("lit/sec", 3600),
    ],
)
def test_flow_units_of_other_laboratories(unit, litres_per_hour):
    column = with_heading(1, f"Flow ({unit})").tables[0].sheet.columns[1]
    assert units.get(column.unit, "flow").factor * 3.6e6 == pytest.approx(litres_per_hour)


@pytest.mark.parametrize(("unit", "pascals"), [("N/cm2", 1e4), ("mCE", 9806.65), ("m Hg", 133322.4)])
def test_pressure_units_of_other_laboratories(unit, pascals):
    column = with_heading(3, f"Outlet pressure ({unit})").tables[0].sheet.columns[3]
    assert units.get(column.unit, "pressure").factor == pytest.approx(pascals, rel=1e-3)


LOGGER = [
    ("Sample", "Number", "", "", 0),
    ("Notes", "", "", "", ""),
    ("Pump", "Setting", "S", "(%)", 70),
    ("Pump", "Speed", "n", "(rpm)", 4),
    ("Water", "Temperature", "T", "(°C)", 21.5),
    ("Inlet", "Pressure", "Pin", "(bar)", 2),
    ("Outlet", "Pressure", "Pout", "(bar)", 3),
    ("Motor", "Torque", "t", "(Nm)", 5),
    ("Flow", "Rate", "Q", "(m³/h)", 1),
    ("Density", "of Water", "", "(kg/m³)", 998.0),
    ("Inlet", "Velocity", "Vin", "(m/s)", 1.1),
    ("Static", "Head", "Hs", "(m)", 3.3),
    ("Velocity", "Head", "Hv", "(m)", 0.2),
    ("Elevation", "Head", "He", "(m)", 0.075),
    ("Total", "Head", "Ht", "(m)", 3.6),
    ("Hydraulic", "Power", "Ph", "(W)", 20.1),
    ("Mechanical", "Power", "Pm", "(W)", 50.5),
    ("Pump", "Efficiency", "E", "(%)", 40.1),
    ("Predicted", "Flow Rate", "", "(l/s)", 0.9),
    ("Predicted", "Total Head", "", "(m)", 2.5),
]


@pytest.mark.parametrize("stacked", [False, True])
def test_a_logger_with_computed_channels(stacked):
    header = list(zip(*LOGGER, strict=True))[:4] if stacked else [[" ".join(c[:4]) for c in LOGGER]]
    rows = [[row[c[4]] if c[4] in range(6) else c[4] for c in LOGGER] for row in ROWS]
    result = found(text([*header, *rows], "\t"))
    worked = {("head", "m"): [3.6] * 4, ("shaft_power", "W"): [50.5] * 4, ("water_temperature", "degC"): [21.5] * 4}
    assert numbers(result) == EXPECTED | worked


def test_a_logger_with_groups_of_channels():
    header = [
        ["Time", "Flow measurement", "Pressures", "", "", "Motor drive", "", "", "Calculated", ""],
        ["Time", "Flow Rate", "Inlet Pressure", "Outlet Pressure", "Spare", "Speed", "Torque", "Power", "Head", "Eff"],
        ["(s)", "(m3.h-1)", "(bar)", "(bar)", "(bar)", "(rev.min-1)", "(Nm)", "(W)", "(kPa)", "(%)"],
    ]
    rows = [[0.5 * r[0], *r[1:4], "--", *r[4:], 3000, 150, 55] for r in ROWS]
    result = found(text([["Centrifugal pump"], *header, ["Data Series 1"], *rows], "\t"), {"columns.Power": "text"})
    assert_read(result)


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        ("Suction pressure [kg/cm²]", "kgf/cm2"),
        ("P asp (m.c.a.)", "mca"),
        ("Suction head (m)", "m"),
        ("Inlet pressure (in Hg)", "inHg"),
        ("Inlet pressure (ft of water)", "ftH2O"),
        ("Inlet pressure (psig)", "psi gauge"),
        ("Inlet pressure (psia)", "psi abs"),
        ("Inlet pressure, bar(a)", "bar abs"),
        ("Inlet pressure (abs) [kPa]", "kPa abs"),
        ("Inlet pressure [kPa] (abs.)", "kPa abs"),
        ("Absolute inlet pressure [kPa]", "kPa abs"),
        ("Presión absoluta de entrada (bar)", "bar abs"),
        ("p1_abs_kPa", "kPa abs"),
        ("P1abs [kPa]", "kPa abs"),
        ("Suction [mmHg vac]", "mmHg vac"),
        ("Vacuómetro (cmHg)", "cmHg gauge"),
        ("Depresión (cmHg)", "cmHg gauge"),
        ("Suction vacuum (cmHg)", "cmHg gauge"),
    ],
)
def test_pressure_units_and_datums(heading, unit):
    assert ("suction_pressure", unit) in numbers(with_heading(2, heading))


@pytest.mark.parametrize("name", ["Vacuum", "Suction vacuum gauge", "Pvac", "Lectura del vacuómetro de entrada"])
def test_a_vacuum_column_of_positive_numbers_is_below_the_atmosphere(name):
    content = text([HEADER, *ROWS]).replace("suction_pressure", name).replace("-", "")
    assert ("suction_pressure", "bar vac") in numbers(found(content))


def test_what_the_rig_says_of_a_vacuum_gauge_beats_its_numbers():
    result = with_heading(2, "Vacuum [bar]", {"instruments.suction_pressure.reads": "absolute"})
    assert ("suction_pressure", "bar") in numbers(result)


@pytest.mark.parametrize(
    ("heading", "settings"),
    [
        ("Inlet pressure abs", {"instruments.suction_pressure.unit": "bar"}),
        ("PT-101 abs [bar]", {"columns.PT-101 abs": "suction_pressure"}),
    ],
)
def test_absolute_in_a_heading_is_never_lost(heading, settings):
    assert ("suction_pressure", "bar abs") in numbers(with_heading(2, heading, settings))


@pytest.mark.parametrize(
    ("column", "heading", "answer"),
    [
        (1, "Flow", "flow [m3/h]"),
        (1, "Flow [kg/s]", "flow [m3/h]"),
        (1, "Flow x 10^-3 [m3/s]", "flow [m3/h]"),
        (1, "Q [m3/s] x1000", "flow [m3/h]"),
        (1, "Q (10^-3 m3/s)", "flow [m3/h]"),
        (1, "Corrected flow [m3/h]", "flow"),
        (2, "PT-101 [bar]", "suction_pressure"),
        (2, "-p1 [bar]", "suction_pressure"),
        (4, "Speed [Hz]", "speed [rpm]"),
        (5, "T", "torque [Nm]"),
    ],
)
def test_an_unclear_column_is_asked_about_and_the_answer_works(column, heading, answer):
    assert unclear_headings(with_heading(column, heading)) == [heading]
    assert_read(with_heading(column, heading, {f"columns.{heading}": answer}))


def test_power_alone_may_be_the_shafts_or_the_motors():
    assert unclear_headings(with_heading(5, "Potencia (W)")) == ["Potencia (W)"]


def test_columns_with_one_heading_can_be_told_apart():
    content = text([["n", "Q [m3/h]", "P [bar]", "P [bar]", "n [rpm]", "M [Nm]"], *ROWS])
    first, second = unclear_headings(found(content))
    assert_read(found(content, {f"columns.{first}": "suction_pressure", f"columns.{second}": "discharge_pressure"}))


def test_a_mapping_tells_capitals_from_small_letters():
    content = text([["N", "Q [m3/h]", "p1 [bar]", "p2 [bar]", "n", "M [Nm]"], *ROWS])
    assert_read(found(content, {"columns.n": "speed [rpm]"}))


def test_a_mapping_by_name_alone_passes_over_a_column_in_another_kind_of_unit():
    content = text([[*HEADER[:3], "P [bar]", *HEADER[4:], "P [W]"], *([*row, 900] for row in ROWS)])
    result = found(content, {"columns.P": "discharge_pressure [bar]"})
    assert unclear_headings(result) == ["P [W]"]
    assert "electric_power" in keyed(result.tables[0].sheet.columns[-1].doubt)


def test_only_a_mapping_of_the_whole_heading_overrules_its_unit():
    assert unclear_headings(with_heading(1, "FT [L/s]", {"columns.FT": "flow [m3/h]"})) == ["FT [L/s]"]
    assert_read(with_heading(1, "FT [L/s]", {"columns.FT [L/s]": "flow [m3/h]"}))


def test_a_table_without_headings_is_read_by_its_columns_numbers():
    assert unclear_headings(found(text(ROWS))) == [f"Column {number}" for number in range(1, 7)]
    assert_read(found(text(ROWS), {f"columns.Column {i}": name for i, name in enumerate(HEADER, 1)}))


def test_two_columns_of_one_quantity():
    agreeing = [[*HEADER, "Q [L/s]"], *([*row, round(row[1] / 3.6, 2)] for row in ROWS)]
    assert numbers(found(text(agreeing))) == EXPECTED
    assert unclear_headings(found(text([[*HEADER, "Q [L/s]"], *([*row, row[1]] for row in ROWS)]))) == ["Q [L/s]"]


def test_a_pressure_given_as_gauge_and_as_absolute_is_one_reading():
    rows = [[*HEADER, "p1 [bar abs]"], *([*row, round(row[2] + 0.98, 2)] for row in ROWS)]
    assert numbers(found(text(rows))) == EXPECTED


@pytest.mark.parametrize("above", ["Group:;B2", "Grupo:;A;Banco:;B"])
def test_a_label_and_its_value_just_above_the_headings_name_no_pump(tmp_path, above):
    rows = "".join(f"{flow};{rise};A;2400\n" for flow, rise in ((0, 30), (20, 29), (40, 26), (60, 21)))
    (path := tmp_path / "a.csv").write_text(f"{above}\nQ [m3/h];Pump dP [mca];Arrangement;n [rpm]\n{rows}")
    bores = dict.fromkeys(("inlet_diameter", "outlet_diameter"), "100 mm")
    level = dict.fromkeys(("gauge_height_difference", "outlet_tap_distance"), "0 m")
    analysis = labkit.analyse("pumps-series-parallel", path, rig={"pressure_meter": "differential", **bores, **level})
    assert list(analysis.table["head [m]"]) == pytest.approx([30, 29, 26, 21], rel=0.005)


def test_other_columns_are_kept_as_text():
    sheet = found(text([[*HEADER, "Obs", "Frequency [Hz]"], *([*row, "ruido", 230] for row in ROWS)])).tables[0].sheet
    assert [(column.quantity, column.heading) for column in sheet.columns[-2:]] == [("", "Obs"), ("", "Frequency [Hz]")]
    assert sheet.rows[0].cells[-2:] == ("ruido", "230")


NOTCH = {"flow_meter": "v_notch", "notch_angle": "90 deg", "discharge_coefficient": "0.58"}
VENTURI = {
    "flow_meter": "venturi",
    "meter_pipe_diameter": "50 mm",
    "meter_throat_diameter": "25 mm",
    "discharge_coefficient": "0.98",
}


@pytest.mark.parametrize(
    ("heading", "rig", "read"),
    [("h [mm]", NOTCH, ("notch_level", "mm")), ("Δp [kPa]", VENTURI, ("meter_pressure", "kPa"))],
)
def test_a_symbol_means_the_meter_that_the_rig_has(heading, rig, read):
    assert read in numbers(with_heading(1, heading, rig))


@pytest.mark.parametrize(("heading", "read"), [("H [m]", ("head", "m")), ("Δp [bar]", ("pressure_rise", "bar"))])
def test_a_symbol_never_means_a_meter_that_the_rig_lacks(heading, read):
    assert read in numbers(found(f"Q [L/s],{heading},n [rpm]\n1,2.5,1450\n2,2.1,1450\n"))


def test_a_unit_given_twice_is_not_run_together():
    header = ["Q [m3/h]", "p1 [m]", "p2 [m]", "n [rpm]"]
    read = found(text([header, ["-", "m", "m", "-"], ["10", "-2", "18", "1450"], ["20", "-3", "16", "1450"]], ";"))
    assert [column.unit for column in read.tables[0].sheet.columns] == ["m3/h", "m", "m", "rpm"]
    assert with_heading(2, "p1 [m] [bar]").tables[0].sheet.columns[2].unit != "mbar"


@pytest.mark.parametrize(
    ("heading", "below", "unit"),
    [
        ("Suction pressure [kPa]", "bar", ""),
        ("Suction pressure (m)", "[bar]", ""),
        ("Suction pressure [bar g]", "bar abs", ""),
        ("Suction pressure [bar]", "bar abs", "bar abs"),
        ("Suction pressure [mbar]", "hPa", "mbar"),
    ],
)
def test_a_row_of_units_that_contradicts_a_heading_is_a_question(heading, below, unit):
    header, rows = ["Q [m3/h]", heading, "p2 [m]", "n [rpm]"], [["10", "2", "18", "1450"], ["20", "3", "16", "1450"]]
    column = found(text([header, ["m3/h", below, "m", "rpm"], *rows], ";")).tables[0].sheet.columns[1]
    assert (column.unit, "row of units" in column.doubt) == (unit, not unit)


def test_plain_headings_are_read_and_qualified_ones_never_pass():
    assert [(heading, outcome) for heading, outcome in corpus.outcomes() if outcome != "right"] == []


@pytest.mark.parametrize("practical", registry.names())
def test_words_round_any_name(practical):
    for layout in layouts(practical):
        quantities = tuple(layout.quantities.values())
        for quantity in (q for q in layout.entered if q.dimension != LABEL and q.accuracy):
            name, unit = quantity.name.replace("_", " "), layout.entered[quantity]
            assert quantity in headers.read(f"Average {name} sensor reading / {unit}", quantities).named
            for qualified in (f"Predicted {name}", f"{name} (teórico)", f"{name} uncertainty", f"Zorbed {name}"):
                heading = headers.read(f"{qualified} [{unit}]", quantities)
                assert quantity not in heading.named + heading.hinted + heading.possible, qualified


@pytest.mark.parametrize(
    ("spelling", "dimension", "size"),
    [
        ("Ls-1", "flow", 1e-3),
        ("l min-1", "flow", 1e-3 / 60),
        ("litros por minuto", "flow", 1e-3 / 60),
        ("cubic metres per hour", "flow", 1 / 3600),
        ("kN m⁻²", "pressure", 1e3),
        ("N mm-2", "pressure", 1e6),
        ("kgf cm-2", "pressure", 98066.5),
        ("metros de columna de agua", "pressure", 9806.65),
        ("pies H2O", "pressure", 2989.067),
        ("inches of mercury", "pressure", 3386.39),
        ("newton metres", "torque", 1),
    ],
)
def test_units_in_words_and_with_powers(spelling, dimension, size):
    assert units.get(spelling, dimension).factor == pytest.approx(size, rel=1e-5)


def test_a_unit_alone_and_a_gauge_opposite_a_vacuum_gauge():
    content = "GPM,P_vacuum_kPa,P_pressure_kPa,Speed of rotation (rpm),Nm\n0,-3,180,2850,0.8\n5,-3.5,178,2850,0.95\n"
    assert [name for name, _ in numbers(found(content))] == [name for name, _ in EXPECTED]


def test_two_columns_that_only_their_units_tell_are_a_question():
    rows = [[*HEADER[:1], "FT-1 [m3/h]", *HEADER[2:], "FT-2 [m3/h]"], *([*row, 2] for row in ROWS)]
    assert unclear_headings(found(text(rows))) == ["FT-1 [m3/h]", "FT-2 [m3/h]"]


def test_a_power_that_is_torque_times_speed_is_the_shafts():
    def with_power(share):
        return found(text([[*HEADER, "Power (W)"], *([*row, round(row[4] * row[5] / 9.549 / share)] for row in ROWS)]))

    assert ("shaft_power", "W") in numbers(with_power(1))
    assert unclear_headings(with_power(0.8)) == ["Power (W)"]


def test_questions_come_in_order_and_each_of_their_lines_works():
    header = ["Power (W)", "Flow", "P [bar]", 'P "b" [bar]', *HEADER[4:], "Vapour pressure [kPa]"]
    content = text([header, *([*row, 2.3] for row in ROWS)], "\t")
    table = found(content).tables[0]
    asked = questions.of(table.sheet, table.layout)
    assert [question.index for question in asked] == [1, 2, 3, 0]
    for question in asked:
        for line in question.lines:
            stated = {f"columns.{heading}": answer for heading, answer in tomllib.loads(line).items()}
            assert question.heading not in unclear_headings(found(content, stated))
    printed = keyed(questions.as_text(table.sheet, table.layout))
    stated = tomllib.loads(printed[printed.index("[columns]") :])["columns"]
    assert_read(found(content, {f"columns.{heading}": answer for heading, answer in stated.items()}))


def test_a_bare_pressure_that_never_moves_is_a_question():
    assert unclear_headings(found("Q (L/s),p2 (kPa),Pressure (hPa)\n1,200,1013\n2,180,1012\n")) == ["Pressure (hPa)"]


@pytest.mark.parametrize(("second", "asked"), [(20.6, []), (35, ["Outlet temperature (°C)"])])
def test_two_thermometers(second, asked):
    header = [*HEADER, "Inlet temperature (°C)", "Outlet temperature (°C)"]
    assert unclear_headings(found(text([header, *([*row, 20, second] for row in ROWS)]))) == asked


def test_a_turbines_input_power_does_not_pass_for_its_shafts():
    content = "% opening,N (rpm),Q (L/s),H (m),Output power (W),Input power (W)\n50,1000,10,10,600,981\n"
    result = found(content, {"power_meter": "shaft_power"}, "francis-turbine")
    assert unclear_headings(result) == ["Output power (W)", "Input power (W)"]


@pytest.mark.parametrize("heading", ["Flow (Imp) (gpm)", "Flow, UK [gpm]", "Flow (imperial) (gal/min)"])
def test_a_word_beside_the_unit_can_make_the_gallon_imperial(heading):
    table = labkit.analyse("pump-curves", pd.DataFrame({heading: [100], "head [m]": [10]})).table
    assert table["flow [m3/h]"].tolist() == pytest.approx([100 * 4.54609 * 60 / 1000])
