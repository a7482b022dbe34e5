"""Expected values are the printed tables, and fits of them made with numpy's polyfit."""

import numpy as np
import pandas as pd
import pytest

import labkit
from labkit.authoring import Practical, PumpPractical
from tests.teacher import CURVES, printed

PRINTED = pd.DataFrame(printed("pump-curves", "curves")).astype(float)
FLOWS = pd.read_csv(CURVES)["flow [m3/h]"]


def test_every_printed_cell_is_reproduced():
    counts = {"cells": 210, "reproduced": 210, "errata": 0, "uncheckable": 0, "unexplained": 0}
    assert labkit.verify("pump-curves")[0].items() >= counts.items()


def test_the_fits_are_those_of_the_printed_table():
    analysis = labkit.analyse("pump-curves", method="published")
    parabola = np.polyval(analysis.fits["head"].coefficients[::-1], FLOWS)
    assert parabola == pytest.approx(np.polyval(np.polyfit(FLOWS, PRINTED["head [m]"], 2), FLOWS), abs=0.005)
    assert analysis.fits["head"].r_squared == pytest.approx(0.9959, abs=1e-4)
    flows = np.linspace(30, 55, 2501)
    efficiency = np.polyval(np.polyfit(FLOWS, PRINTED["efficiency [%]"], 4), flows)
    assert analysis.results["best_efficiency [%]"].value == pytest.approx(efficiency.max(), abs=0.01)
    assert analysis.results["best_flow [m3/h]"].value == pytest.approx(flows[efficiency.argmax()], abs=0.05)
    assert analysis.results["best_measured_efficiency [%]"].value == pytest.approx(64.87, abs=0.005)
    assert analysis.results["best_measured_flow [m3/h]"].value == pytest.approx(42.2)


def test_the_standard_method_takes_exact_units_and_water_at_its_temperature():
    velocities = (42.2 / 3600 / (np.pi / 4 * bore**2) for bore in (0.0678, 0.0536))
    inlet, outlet = (velocity**2 / (2 * 9.80665) for velocity in velocities)
    for temperature, density in (("20 degC", 998.207), ("60 degC", 983.196)):
        head = (1.46 + 0.455) * 1e4 / density + outlet * (1 + 0.02 * 0.16 / 0.0536) - inlet
        table = labkit.analyse("pump-curves", settings={"water_temperature": temperature}).table
        assert table.loc[8, "head [m]"] == pytest.approx(head, rel=2e-5)


def test_a_parabola_through_the_origin_can_be_chosen():
    settings = {"efficiency_degree": 2, "efficiency_through_origin": "yes"}
    fit = labkit.analyse("pump-curves", method="published", settings=settings).fits["efficiency"]
    expected = np.linalg.lstsq(np.c_[FLOWS, FLOWS**2], PRINTED["efficiency [%]"])[0]
    assert np.array(fit.coefficients) == pytest.approx(expected, rel=1e-3)


def test_three_points_give_points_and_no_curve():
    analysis = labkit.analyse("pump-curves", pd.read_csv(CURVES).iloc[[2, 8, 15]])
    assert analysis.to_dict()["results"]["best_efficiency [%]"] == {"value": None, "uncertainty": None}
    assert [layer.kind for layer in analysis.charts[0].layers] == ["points"]
    assert "few_points" in [finding.kind for finding in analysis.findings]


def test_labelled_groups_fitted_as_one_are_pointed_out():
    frame = pd.read_csv(CURVES)
    both = pd.concat([frame.assign(machine="old"), frame.assign(machine="new")])
    assert "machine" in [finding.column for finding in labkit.analyse("pump-curves", both).findings]


def test_the_public_base_class_has_no_members_but_those_that_are_promised():
    added = {name for name in set(dir(PumpPractical)) - set(dir(Practical)) if not name.startswith("_")}
    assert added == {
        "Curves",
        "table",
        "maker_table",
        "mistakes",
        "fit_curves",
        "plot_maker",
        "sweep_findings",
        "pump_bench",
    }
