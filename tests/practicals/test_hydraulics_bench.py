"""The five practicals of the hydraulics bench, on made-up files written as students write them."""

import math

import fluids
import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

import labkit
from labkit.analysis import registry
from labkit.physics import fittings, jets, metering, pipes
from labkit.readings.work import Attempt
from labkit.session import checking, examples
from labkit.session.case import Case
from tests.tailoring.published import LABORATORIES

G, RHO, NU = 9.80665, 998.2, 1.0034e-6


@pytest.fixture
def analyse(tmp_path):
    """Rows become a file with semicolons and decimal commas."""

    def run(name, heading, rows, **rig):
        cells = ([cell if isinstance(cell, str) else f"{cell:.5f}".replace(".", ",") for cell in row] for row in rows)
        (path := tmp_path / "datos.csv").write_text("\n".join([heading, *map(";".join, cells)]), "utf-8")
        return labkit.analyse(name, path, settings=rig)

    return run


def of_laboratory(name, laboratory):
    folder = LABORATORIES / name / laboratory
    return labkit.analyse(name, folder / "readings.csv", rig=folder / "rig.toml")


def value(analysis, key):
    return analysis.results[key].value


def kinds(analysis):
    return [finding.kind for finding in analysis.findings]


def area(bore):
    return math.pi * bore**2 / 4


def drawn(analysis, label):
    return [layer for chart in analysis.charts for layer in chart.layers if layer.label == label]


TUBE = {"pipe_diameter": "3 mm", "pipe_length": "500 mm"}
BOTH_REGIMES = (600, 1000, 1400, 1800, 3000, 4800, 6400, 8500, 11000)


def tube_rows(numbers, bore=0.003, length=0.5, roughness=0.0):
    """Millilitres in a minute, and the loss in mm, by Hagen and Poiseuille or by Colebrook."""
    for number in numbers:
        speed = number * NU / bore
        factor = 64 / number if number < 2300 else fluids.Colebrook(number, roughness / bore)
        yield speed * area(bore) * 60e6, 60, factor * length / bore * speed**2 / 2 / G * 1000


def test_a_laminar_test_gives_poiseuilles_exponent_and_the_viscosity_despite_a_zero(analyse):
    rows = [(0, "-", 303, 300), *((v, t, 303 + h / 2, 300 - h / 2) for v, t, h in tube_rows(range(600, 1900, 300)))]
    analysis = analyse("pipe-friction", "V (ml);t (s);h1 (mm);h2 (mm)", rows, **TUBE)
    assert value(analysis, "laminar_exponent [-]") == pytest.approx(1, abs=1e-4)
    assert value(analysis, "kinematic_viscosity [mm2/s]") == pytest.approx(1.0034, rel=1e-3)
    assert "turbulent_exponent [-]" not in analysis.results
    assert kinds(analysis) == []


def test_a_rough_pipe_gives_its_roughness_and_a_smooth_one_a_limit(analyse):
    rig, numbers = {"pipe_diameter": "25 mm", "pipe_length": "3 m"}, (2e4, 3e4, 4e4, 5.5e4, 7e4)
    rough, smooth = (
        analyse("pipe-friction", "V (ml);t (s);Δh (mm)", tube_rows(numbers, 0.025, 3, size), **rig)
        for size in (1.5e-4, 0)
    )
    assert value(rough, "roughness [mm]") == pytest.approx(0.15, rel=0.002)
    assert "roughness_limit [mm]" not in rough.results
    assert value(smooth, "roughness [mm]") is None
    assert 0 < value(smooth, "roughness_limit [mm]") < 0.02


@pytest.mark.parametrize(
    "columns",
    ["Δh agua (mm);Δh mercurio (mm)", "h (mm.c.a.);h (mm Hg)", "Water manometer [mm];Mercury manometer [mm]"],
)
def test_two_manometers_have_a_zero_each_and_mercury_counts_for_12_6(analyse, columns):
    rows = [(v, t, h + 4, "-") if h < 500 else (v, t, "—", h / 12.6196 - 1) for v, t, h in tube_rows(BOTH_REGIMES)]
    analysis = analyse("pipe-friction", f"Volumen (ml);Tiempo (s);{columns}", [(0, 0, 4, -1), *rows], **TUBE)
    expected = [64 / number if number < 2300 else fluids.Colebrook(number, 0) for number in BOTH_REGIMES]
    assert analysis.table["friction_factor [-]"].tolist()[1:] == pytest.approx(
        expected, rel=2e-3
    )  # 1 mm.c.a. is at 4 °C
    assert kinds(analysis) == ["assumed"]


def test_a_gauge_in_two_units_is_one_reading_and_its_mercury_is_queried(analyse):
    rows = [
        (v, t, h * RHO * G / 1000, "") if h < 500 else (v, t, "", h * RHO / 13595.1)
        for v, t, h in tube_rows(BOTH_REGIMES)
    ]
    heading = "volume [mL];time [s];differential_pressure [Pa];differential_pressure [mmHg]"
    analysis = analyse("pipe-friction", heading, [(0, 60, 0, 0), *rows], **TUBE)
    assert analysis.table["friction_factor [-]"].iloc[-1] == pytest.approx(fluids.Colebrook(11000, 0), rel=1e-3)
    assert [(f.kind, f.column) for f in analysis.findings] == [("assumed", "differential_pressure")]


def test_the_transition_is_in_no_fit_and_no_slip_but_a_slip_beside_it_is_found(analyse):
    assert kinds(of_laboratory("pipe-friction", "two-manometers")) == []
    rows = [[v, t, h] for v, t, h in tube_rows((*BOTH_REGIMES, 13000))]
    rows[4][2] *= 0.7
    rows[7][2] /= 10
    analysis = analyse("pipe-friction", "V (ml);t (s);Δh (mm)", rows, **TUBE)
    assert [(f.kind, f.row) for f in analysis.findings] == [("decimal", 8)]
    assert value(analysis, "laminar_exponent [-]") == pytest.approx(1, abs=1e-4)


def test_a_radius_given_for_the_bore_is_told(analyse):
    rig = TUBE | {"pipe_diameter": "1.5 mm"}
    assert {"unit", "unlikely"} & set(
        kinds(analyse("pipe-friction", "V (ml);t (s);Δh (mm)", tube_rows(BOTH_REGIMES), **rig))
    )


DOUBLING = {"inlet_diameter": "20 mm", "outlet_diameter": "40 mm", "tap_distance": "0 m"}


def expansion_rows(sign):
    """The pressure rises by ρv₂(v₁ − v₂), from the balance of momentum."""
    speeds = [flow / 6e4 / area(0.02) for flow in range(10, 31, 5)]
    return [(0, 0), *((v * area(0.02) * 6e4, sign * RHO * v / 4 * (v - v / 4)) for v in speeds)]


def test_an_expansion_that_doubles_its_bore_has_borda_carnots_coefficient(analyse):
    analysis = analyse("fittings-loss", "Q (L/min);Δp (Pa)", expansion_rows(-1), **DOUBLING)
    assert value(analysis, "loss_coefficient [-]") == pytest.approx(0.5625, rel=1e-4)
    assert value(analysis, "kv [m3/h]") == pytest.approx(fluids.K_to_Kv(0.5625, 0.02), rel=1e-3)
    assert analysis.tables["fittings"]["handbook_coefficient [-]"].tolist() == [0.5625]
    assert "Inlet bore (rig)" in analysis.results["loss_coefficient [-]"].budget
    assert kinds(analysis) == []


def test_a_pressure_rise_without_its_sign_is_told(analyse):
    (finding,) = analyse("fittings-loss", "Q (L/min);Δp (Pa)", expansion_rows(1), **DOUBLING).findings
    assert (finding.kind, finding.column) == ("unlikely", "differential_pressure")


def test_the_straight_pipes_friction_is_taken_off(analyse):
    rows = [
        (v / 1000, h + 0.8 * (v / 60e6 / area(0.02)) ** 2 / 2 / G * 1000)
        for v, _, h in tube_rows((2e4, 3e4, 4e4), 0.02)
    ]
    rig = {"inlet_diameter": "20 mm", "tap_distance": "0.5 m", "roughness": "0 mm"}
    analysis = analyse("fittings-loss", "Q (L/min);Δh (mm)", rows, **rig)
    assert value(analysis, "loss_coefficient [-]") == pytest.approx(0.8, rel=1e-3)
    assert value(analysis, "equivalent_length [m]") == pytest.approx(0.8 * 0.02 / fluids.Colebrook(4e4, 0), rel=1e-3)


def test_each_fitting_of_a_board_has_its_own_bores():
    table = of_laboratory("fittings-loss", "listed-board").tables["fittings"]
    assert table["loss_coefficient [-]"].tolist() == pytest.approx([0.9, 0.5625, 0.47, 0.12, 5.5, 55], rel=0.03)
    assert table["handbook_coefficient [-]"].isna().tolist() == [False] * 4 + [True] * 2


def test_a_fitting_whose_bores_cannot_be_told_is_left_empty_and_named(analyse):
    rows = [("Codo", 20, 500), ("Te", 20, 700)]
    analysis = analyse("fittings-loss", "Accesorio;Q (L/min);Δp (Pa)", rows, **DOUBLING)
    assert analysis.table["loss_coefficient [-]"].isna().tolist() == [False, True]
    assert [(f.kind, f.column) for f in analysis.findings] == [("missing", "fitting")]


VENTURI = {"meter_kind": "venturi", "meter_pipe_diameter": "26 mm", "meter_throat_diameter": "16 mm"}
BORES = np.array([26, 20, 16, 18, 22, 26]) / 1000


def venturi_rows():
    """Bernoulli's levels, less 5 % of the drop to the throat and 20 % at the last tube."""
    for time in (11, 13, 15, 18, 24):
        heads = (0.005 / time / area(BORES)) ** 2 / 2 / G * 1000
        yield 5, time, *(400 - heads - np.array([0, 0.01, 0.05, 0.1, 0.15, 0.21]) * (heads[2] - heads[0]))


@pytest.mark.parametrize(("bores", "told"), [("26, 20, 16, 18, 22, 26 mm", []), ("", ["assumed"])])
def test_the_second_of_six_tubes_is_not_taken_for_the_throat(analyse, bores, told):
    heading = "V (L);t (s);" + ";".join(f"h{number} (mm)" for number in range(1, 7))
    analysis = analyse("flow-meters", heading, [(0, "", *[250] * 6), *venturi_rows()], tap_diameters=bores, **VENTURI)
    assert value(analysis, "discharge_coefficient [-]") == pytest.approx(1.05**-0.5, rel=1e-4)
    assert kinds(analysis) == told
    if bores:
        assert value(analysis, "loss_share [%]") == pytest.approx(20, rel=1e-4)
        assert drawn(analysis, "Total head")[0].y[0] == pytest.approx(400)
    assert drawn(analysis, "ISO 5167") == []


def test_an_orifice_on_mercury_is_calibrated_by_a_tank_and_set_beside_the_standard():
    analysis = of_laboratory("flow-meters", "orifice")
    assert value(analysis, "discharge_coefficient [-]") == pytest.approx(0.615, rel=0.005)
    (line,) = drawn(analysis, "ISO 5167")
    mass_flow = line.x[0] * math.pi * 0.0525 * 1e-3 / 4
    assert line.y[0] == pytest.approx(fluids.C_Reader_Harris_Gallagher(0.0525, 0.03, RHO, 1e-3, mass_flow))


def notch_rows(crest):
    return [(crest + h, 10, 0.01 / (0.6 * 8 / 15 * math.sqrt(2 * G) * (h / 1000) ** 2.5)) for h in (25, 31, 38, 44, 50)]


def test_a_row_at_rest_gives_the_crest_and_its_error_reaches_the_coefficient(analyse):
    rig = {"notch_angle": "90 deg", "instruments.notch_level.resolution": "1 mm"}
    zeroed = analyse("weirs", "Altura (mm);V (L);t (s)", [(80, 0, "-"), *notch_rows(80)], **rig)
    assert [result.value for result in zeroed.results.values()] == pytest.approx([0.6, 2.5, 0], abs=1e-4)
    # Half a millimetre either way, in heads of about 45 mm, and to the power 2.5.
    assert zeroed.results["discharge_coefficient [-]"].uncertainty > 0.6 * 2.5 * 0.5 / 45
    assert kinds(zeroed) == []


def test_levels_from_the_floor_are_told_with_the_crests_height(analyse):
    analysis = analyse("weirs", "h (mm);V (L);t (s)", notch_rows(80), notch_angle="90 deg")
    assert value(analysis, "zero_offset [mm]") == pytest.approx(80, abs=0.01)
    assert kinds(analysis) == ["datum"]


def test_a_handbooks_weir_is_drawn_only_inside_its_range():
    flume = of_laboratory("weirs", "flume")
    assert value(flume, "discharge_coefficient [-]") == pytest.approx(0.592, rel=0.005)
    assert np.isfinite(drawn(flume, "Kindsvater and Carter")[0].y).all()
    assert drawn(labkit.analyse("weirs"), "Shen") == []


@pytest.mark.parametrize("feet", [0.3, 0.6, 1.0])
def test_shens_notch_agrees_with_cones_formula(feet):
    """Cone's Q = 2.49 h^2.48, in feet and seconds."""
    head = 0.3048 * feet
    flow = metering.v_notch_flow(head, math.pi / 2, metering.v_notch_coefficient(head, math.pi / 2, 1, 2), G)
    assert flow == pytest.approx(2.49 * feet**2.48 * 0.3048**3, rel=0.01)


def jet_rows(name, coefficient, tare):
    for place, flow in enumerate((0.2e-3, 0.27e-3, 0.33e-3, 0.38e-3, 0.42e-3)):
        speed = math.sqrt((flow / area(0.008)) ** 2 - 2 * G * 0.05)
        yield name * (not place), tare + coefficient * RHO * flow * speed / G * 1000, flow * 1000


NOZZLE = {"nozzle_diameter": "8 mm", "vane_distance": "50 mm"}


def test_ideal_targets_take_the_force_of_the_momentum_balance(analyse):
    targets = {"Placa plana": 1, "Cono 120°": 1.5, "Semiesfera": 2, "Cono de 30°": 1 - 3**0.5 / 2}
    rows = [row for name, each in targets.items() for row in jet_rows(name, each, 0)]
    analysis = analyse("jet-impact", "Superficie;Masa (g);Q (L/s)", rows, **NOZZLE)
    for key in ("force_coefficient [-]", "theoretical_coefficient [-]"):
        assert analysis.tables["targets"][key].tolist() == pytest.approx(list(targets.values()), rel=1e-4)
    assert kinds(analysis) == []


def test_a_tare_is_told_and_leaves_the_slope(analyse):
    analysis = analyse("jet-impact", "Target;Mass (grams);Q (L/s)", jet_rows("Plate", 1, 50), **NOZZLE)
    assert [result.value for result in analysis.results.values()] == pytest.approx([1, 1, 0.05 * G], rel=1e-4)
    assert kinds(analysis) == ["offset"]


def test_a_jockey_weight_gives_the_force_by_its_moment():
    table = of_laboratory("jet-impact", "jockey-weight").tables["targets"]
    assert table["force_coefficient [-]"].tolist() == pytest.approx([0.96, 1.85], rel=0.015)


@settings(max_examples=20)
@given(st.floats(4000, 1e7), st.floats(0, 0.05))
def test_the_roughness_is_colebrooks_equation_backwards(number, roughness):
    assert pipes.relative_roughness(fluids.Colebrook(number, roughness), number) == pytest.approx(roughness, abs=1e-9)


def test_a_jet_that_cannot_arrive_and_a_handbook_out_of_range_give_no_number():
    assert np.isnan(jets.impact_velocity(1.0, 0.1, G))
    assert math.isnan(fittings.handbook_coefficient("butterfly_valve", 0.02, 0.02))
    assert np.isnan(metering.iso_5167_coefficient("orifice", np.array([4000.0, 1e5]), 0.1, 0.05)).tolist() == [1, 0]


@pytest.mark.parametrize(
    ("name", "row", "column", "wrong", "word"),
    [
        ("pipe-friction", 12, "friction_factor", lambda r: r["friction_factor [-]"] / 4, "Fanning"),
        ("pipe-friction", 12, "reynolds", lambda r: r["reynolds [-]"] / 2, "radius"),
        ("fittings-loss", 17, "head_loss", lambda r: r["head_loss [m]"] - r["velocity_head [m]"] * 0.8474, "heads"),
        ("fittings-loss", 17, "head_loss", lambda r: r["head_loss [m]"] - r["pressure_drop [Pa]"] / 4894.5, "sign"),
        ("fittings-loss", 17, "loss_coefficient", lambda r: r["loss_coefficient [-]"] / 0.625**4, "larger bore"),
        ("flow-meters", 4, "ideal_flow", lambda r: r["ideal_flow [m3/h]"] * (1 - (15 / 28) ** 4) ** 0.5, "approach"),
        ("flow-meters", 4, "ideal_flow", lambda r: r["ideal_flow [m3/h]"] ** 2 / 3600 / area(0.015), "square root"),
        ("weirs", 6, "ideal_flow", lambda r: 3600 * 8 / 15 * (2 * G) ** 0.5 * r["notch_level [m]"] ** 2.5, "zero"),
        ("jet-impact", 3, "jet_force", lambda r: r["jet_force [N]"] * 1000 / G, "grams"),
        ("jet-impact", 2, "impact_velocity", lambda r: r["nozzle_velocity [m/s]"], "nozzle"),
    ],
)  # fmt: skip
def test_a_classic_mistake_is_named(name, row, column, wrong, word):
    practical = registry.get(name)
    case = Case(practical, examples.example(practical).test, "standard")
    item = next(item for item in checking.items(case) if item.quantity.name == column)
    verdict = checking.judge(case, item, Attempt(f"{wrong(case.analysis.table.loc[row]):.4g}", row))
    assert (verdict.state, word in verdict.message) == (checking.WRONG, True), verdict.message
