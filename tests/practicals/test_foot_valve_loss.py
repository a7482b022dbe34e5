"""Expected values are the printed table and closed forms."""

import numpy as np
import pandas as pd
import pytest

import labkit
from labkit import api
from labkit.physics import pipes
from labkit.readings.work import Attempt
from labkit.session import checking
from labkit.shipped import DATA
from tests.teacher import printed

NAME, READING, K = "foot-valve-loss", "differential_pressure [bar]", "loss_coefficient [-]"
PRINTED = pd.DataFrame(printed(NAME, "foot_valve")).astype(float)
READINGS = pd.read_csv(DATA / NAME / "foot_valve.readings.csv")


def kinds(frame, **options):
    return [
        finding.kind for finding in labkit.analyse(NAME, frame, **options).findings if finding.kind != "example_rig"
    ]


def test_only_the_lowest_point_has_errata():
    counts = {"cells": 96, "reproduced": 94, "errata": 2, "uncheckable": 0, "unexplained": 0}
    assert labkit.verify(NAME)[0].items() >= counts.items()


def test_the_source_counts_one_velocity_head_too_many():
    velocity = PRINTED["velocity [m/s]"]
    guide = 2 * (100 * PRINTED["pressure_drop [bar]"] - 9.803 * 0.08) / velocity**2
    guide -= PRINTED["friction_factor"] * 420 / 67.8
    source = labkit.analyse(NAME, method="published")
    mended = labkit.analyse(NAME, method="published", settings={"surface_velocity": "zero"})
    assert source.tables["points"][K].tolist()[:15] == pytest.approx(guide.tolist()[:15], rel=3e-3)
    assert (source.table[K] - mended.table[K]).tolist() == pytest.approx([1] * 64)
    assert [finding.kind for finding in source.findings] == ["spread", "velocity_head"]
    assert labkit.analyse(NAME).results["top_loss_coefficient [-]"].value == pytest.approx(guide[0] - 1, abs=0.01)


def test_the_loss_falls_with_the_flow_while_the_coefficient_grows():
    analysis = labkit.analyse(NAME)
    assert analysis.tables["points"]["head_loss [m]"].is_monotonic_decreasing
    assert analysis.results["lowest_flow_head_loss [m]"].value == pytest.approx(3500 / 9789 - 0.08, abs=0.002)
    assert analysis.uncertainties["points"].loc[16, K] > 0.4 * 229


def test_a_constant_coefficient_is_recovered_with_a_typed_friction_factor():
    velocity = np.arange(1, 5.1, 0.5)
    vacuum = 998.207 * (9.80665 * 0.5 + velocity**2 / 2 * (4 + 1 + 0.03 * 10))
    frame = pd.DataFrame({"Q [m3/s]": velocity * np.pi / 400, "Vacío [Pa vac]": vacuum, "Factor de fricción": 0.03})
    settings = {"pipe_diameter": "0.1 m", "suction_length": "1 m", "level_difference": "-0.5 m"}
    assert labkit.analyse(NAME, frame, settings=settings).results[K].value == pytest.approx(4, abs=1e-4)


def test_cranes_coefficients_are_those_of_the_table():
    results = labkit.analyse(NAME, method="published").results
    found = [results[f"crane_{disc}_coefficient [-]"].value for disc in ("poppet", "hinged")]
    assert found == pytest.approx(0.02 * pd.read_csv(DATA / NAME / "crane.table.csv")["k_over_ft"])


def test_the_friction_factor_solves_colebrooks_equation():
    reynolds, roughness = np.geomspace(2300, 1e8, 9)[:, None], np.array([0, 1e-4, 0.05])
    root = pipes.friction_factor(reynolds, roughness) ** -0.5
    assert root == pytest.approx(-2 * np.log10(roughness / 3.7 + 2.51 * root / reynolds), rel=1e-10)
    assert np.isnan(pipes.friction_factor(0, 0))


def test_faults_are_named():
    assert kinds(READINGS.assign(**{READING: -READINGS[READING]})) == ["sign"]
    assert "not_open" in kinds(READINGS[READINGS["point"] > 6])


@pytest.mark.parametrize("size", [0, 1, 2, 17])
def test_logarithmic_charts_hold_nothing_at_or_below_zero(size):
    frame = READINGS.replace({-0.355: -0.005}).head(size) if size else READINGS.head(1).assign(**{READING: None})
    for chart in (chart for chart in labkit.analyse(NAME, frame).charts if chart.y.log):
        for layer in chart.layers:
            assert (layer.x > 0).all()
            assert (layer.y - (0 if layer.y_error is None else layer.y_error) > 0).all()


@pytest.mark.parametrize(("answer", "words"), [("2.32", "Right"), ("3.32", "at rest"), ("2.42", "friction")])
def test_the_check_knows_the_classic_mistakes(answer, words):
    case = api.case_of(NAME, [], None, None, None, "")
    item = next(item for item in checking.items(case) if item.quantity.name == "loss_coefficient")
    assert words in checking.judge(case, item, Attempt(answer, 1)).message
