"""Expected values are the printed table, fits of it made with numpy's polyfit, and closed forms."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import labkit
from labkit import api
from labkit.readings.work import Attempt
from labkit.session import checking
from labkit.shipped import DATA
from tests.teacher import printed

NAME, FLOW, READING = "elbow-loss", "flow [m3/h]", "differential_pressure [bar]"
PRINTED = pd.DataFrame(printed(NAME, "elbow")).astype(float)
READINGS = pd.read_csv(DATA / NAME / "elbow.readings.csv")
AREA = np.pi / 4 * 0.0678**2


def ideal(coefficient, offset=0.0, flows=(20, 30, 40, 50, 60)):
    drops = [offset + coefficient * 998.207 / 2 * (flow / 3600 / AREA) ** 2 for flow in flows]
    return pd.DataFrame({FLOW: flows, "differential_pressure [Pa]": np.round(drops, 1)})


def kinds(frame, **options):
    return [
        finding.kind for finding in labkit.analyse(NAME, frame, **options).findings if finding.kind != "example_rig"
    ]


def test_every_printed_cell_is_reproduced():
    counts = {"cells": 48, "reproduced": 48, "errata": 0, "uncheckable": 0, "unexplained": 0}
    assert labkit.verify(NAME)[0].items() >= counts.items()


def test_the_line_shows_a_constant_coefficient_and_an_offset():
    slope, offset = np.polyfit(500 * PRINTED["velocity [m/s]"] ** 2, 1e5 * PRINTED[READING], 1)
    analysis = labkit.analyse(NAME, method="published")
    assert analysis.results["loss_coefficient [-]"].value == pytest.approx(slope, abs=5e-4)
    assert analysis.results["gauge_offset [Pa]"].value == pytest.approx(offset, abs=3)
    assert analysis.results["top_loss_coefficient [-]"].value == pytest.approx(0.6035, abs=4e-4)
    assert [(finding.kind, finding.row) for finding in analysis.findings] == [("offset", None), ("no_loss", 12)]
    assert "833 Pa" in analysis.findings[0].message, "the 85 mm between the taps"


def test_the_gauges_zero_weighs_on_each_point_but_not_on_the_slope():
    analysis = labkit.analyse(NAME, method="published")
    dynamic = 500 * PRINTED["velocity [m/s]"] ** 2
    errors = analysis.uncertainties["points"]["loss_coefficient [-]"].to_numpy()
    assert errors == pytest.approx(1.96 * 500 / np.sqrt(3) / dynamic.to_numpy(), rel=0.07)
    assert "Gauge's zero (rig)" not in analysis.results["loss_coefficient [-]"].budget


def test_a_row_at_zero_flow_corrects_every_point():
    assert kinds(ideal(0.9, -700)) == ["offset"]
    analysis = labkit.analyse(NAME, ideal(0.9, -700, (0, 20, 30, 40, 50, 60)), rig={"based_on": "example"})
    assert analysis.tables["points"]["loss_coefficient [-]"].tolist() == pytest.approx([0.9] * 5, abs=2e-4)
    assert analysis.results["gauge_offset [Pa]"].value == pytest.approx(-700, abs=0.5)
    assert analysis.findings == []
    assert analysis.uncertainties["readings"].loc[6, "loss_coefficient [-]"] == pytest.approx(0.06, abs=0.01)
    assert kinds(ideal(0.9, -700, (0.04, 20, 30, 40, 50, 60))) == []


@pytest.mark.parametrize(("unit", "pascals"), [("mm", 9.789), ("m", 9789.0), ("mmH2O", 9.80665), ("kPa", 1000.0)])
def test_the_zero_row_counts_in_whatever_unit_the_drop_is_read(unit, pascals):
    flows = np.array([0, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4])
    drops = 40 + 0.9 * 998.2 * (flows / 1000 / (np.pi * 0.0183**2 / 4)) ** 2 / 2
    readings = pd.DataFrame({"Q [L/s]": flows, f"dp [{unit}]": drops / pascals})
    analysis = labkit.analyse(NAME, readings, rig={"pipe_diameter": "18.3 mm", "tap_distance": "0 m"})
    assert analysis.tables["points"]["loss_coefficient [-]"].tolist() == pytest.approx([0.9] * 6, abs=2e-4)
    assert "offset" not in [finding.kind for finding in analysis.findings]


def test_empty_lines_and_straight_pipe_are_allowed_for():
    settings = {"gauge_lines": "empty", "tap_distance": "0.678 m", "friction_source": "moody_chart"}
    frame = ideal(0.9 + 0.02 * 10, -998.207 * 9.80665 * 0.085).assign(**{"f [-]": 0.02})
    table = labkit.analyse(NAME, frame, settings=settings).table
    assert table["loss_coefficient [-]"].tolist() == pytest.approx([0.9] * 5, abs=2e-4)


def test_cranes_coefficients_are_those_of_the_table():
    for row, kind in enumerate(("standard_90", "standard_45")):
        results = labkit.analyse(NAME, method="published", settings={"elbow_type": kind}).results
        multiple = pd.read_csv(DATA / NAME / "crane.table.csv")["k_over_ft"][row]
        assert results["crane_loss_coefficient [-]"].value == pytest.approx(0.02 * multiple)
    # Crane tabulates 0.018 for pipes of 65 and 80 mm.
    assert labkit.analyse(NAME).results["crane_loss_coefficient [-]"].value == pytest.approx(30 * 0.018, abs=0.015)


def test_sweeps_are_matched_by_their_targets_in_any_order_and_when_streamed():
    frame = READINGS.drop(columns="point").sample(frac=1, random_state=1)
    frame[READING] += 0.0003 * (frame["series"] - 2.5)
    analysis = labkit.analyse(NAME, frame)
    assert (analysis.tables["points"][FLOW] / 3600).tolist() == pytest.approx(PRINTED["mean_flow [m3/s]"], abs=5e-6)
    analysis = labkit.analyse(NAME, READINGS.drop(columns="point").sample(frac=1, random_state=1))
    assert analysis.results["largest_spread [m3/h]"].value == pytest.approx(30.1 - 29.4)
    means = READINGS.groupby("direction")[FLOW].mean()
    assert analysis.results["hysteresis [m3/h]"].value == pytest.approx(means["decreasing"] - means["increasing"])


def test_flows_set_by_eye_are_not_taken_for_scatter_or_hysteresis():
    falling, rising = np.array([60, 52, 44, 36, 28, 20]), np.array([22, 30, 38, 46, 54])
    frame = pd.concat([
        ideal(0.6, flows=falling).assign(series=1, direction="falling"),
        ideal(0.6, flows=rising).assign(series=2, direction="rising"),
    ])  # fmt: skip
    assert labkit.analyse(NAME, frame).results["largest_spread [m3/h]"].value < 0.01
    assert kinds(frame) == []


def test_a_handbook_value_takes_the_place_of_cranes():
    settings = {"handbook_coefficient": "5"}
    results = labkit.analyse(NAME, ideal(5.5), settings=settings).results
    assert (results["handbook_loss_coefficient [-]"].value, "crane_loss_coefficient [-]" in results) == (5, False)
    assert (kinds(ideal(5.5), settings=settings), len(kinds(ideal(0.5), settings=settings))) == ([], 1)


def test_spanish_headings_and_directions_are_understood():
    frame = READINGS.replace({"decreasing": "bajando", "increasing": "subiendo"})
    frame.columns = ["Serie", "Sentido", "Punto", "Caudal (m3/h)", "Diferencia de presión (bar)"]
    assert labkit.analyse(NAME, frame).to_dict()["results"] == labkit.analyse(NAME).to_dict()["results"]


def test_other_instruments_give_the_same_coefficient():
    frame = ideal(0.9)
    drops = frame.pop("differential_pressure [Pa]")
    timed = pd.DataFrame({"volume [L]": frame[FLOW] / 0.36, "time [s]": 10, "dh [mm]": drops / 9.78907})
    for other in (timed, frame.assign(**{"p1 [Pa]": 3 * drops + 5e4, "p2 [Pa]": 2 * drops + 5e4})):
        assert labkit.analyse(NAME, other).results["loss_coefficient [-]"].value == pytest.approx(0.9, abs=2e-4)


def test_faults_are_named():
    assert kinds(READINGS.assign(**{READING: -READINGS[READING]})) == ["sign"]
    assert "hysteresis" in kinds(READINGS.assign(**{FLOW: READINGS[FLOW] + READINGS["series"] % 2}))
    assert "direction" in kinds(READINGS.replace({"increasing": "sideways"}))
    assert "laminar" in kinds(ideal(0.9), settings={"kinematic_viscosity": "100 cSt"})
    assert kinds(ideal(0.9, flows=(30, 60))) == ["few_points"]
    slipped = labkit.analyse(NAME, READINGS.replace({44.3: 443})).findings
    assert [finding.kind for finding in slipped if finding.row == 42] == ["decimal"]


@pytest.mark.parametrize(
    ("answer", "words"), [(0.6032, "Right"), (0.6032 * (75 / 67.8) ** 4, "outside"), (0.6032 * 8832 / 8000, "height")]
)
def test_the_check_knows_the_classic_mistakes(answer, words):
    case = api.case_of(NAME, [], None, None, None, "")
    item = next(item for item in checking.items(case) if item.quantity.name == "loss_coefficient")
    assert words in checking.judge(case, item, Attempt(f"{answer:.4f}", 1)).message


def test_fluids_is_not_imported_before_there_is_a_reading():
    code = "import sys; from labkit.analysis import registry; registry.every(); assert 'fluids' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)
