import numpy as np
import pandas as pd
import pytest

import labkit
from labkit.shipped import DATA

READINGS = pd.read_csv(DATA / "pump-affinity" / "affinity.readings.csv")


def similar_pump():
    """H = 20 r² − 0.002 Q² and η = 0.6 (1 − (Q/40r − 1)²), where r is the speed over 1480 rpm."""
    speed = np.repeat([1480.0, 990.0], 9)
    share = np.tile(np.linspace(0.3, 1.3, 9), 2)
    flow = 40 * share * speed / 1480
    head = 20 * (speed / 1480) ** 2 - 0.002 * flow**2
    power = 9800 * flow / 3600 * head / (0.6 * (1 - (share - 1) ** 2))
    return pd.DataFrame({"speed [rpm]": speed, "flow [m3/h]": flow, "head [m]": head, "shaft_power [W]": power})


def test_the_print_is_reproduced_but_for_the_swapped_digits():
    cells = labkit.printed("pump-affinity")
    assert cells.status.value_counts().to_dict() == {"reproduced": 206, "errata": 4}
    assert set(cells[cells.status == "errata"].row) == {6}


def test_a_level_has_two_crossings_or_one_or_none():
    settings = {"efficiency_levels": "57.6, 45, 70 %"}
    analysis = labkit.analyse("pump-affinity", similar_pump(), method="published", settings=settings)
    points = analysis.tables["iso_efficiency"]
    fast = points[points["reference_speed [rpm]"].round() == 1480]
    assert list(zip(fast["side"], fast["efficiency [%]"].round(1), fast["flow [m3/h]"].round(3), strict=True)) == [
        ("peak", 60.0, 40.0),
        ("left", 57.6, 32.0),
        ("right", 57.6, 48.0),
        ("left", 45.0, 20.0),
    ]
    assert fast["k_fitted [m/(m3/h)2]"].tolist() == pytest.approx([20 / flow**2 - 0.002 for flow in (40, 32, 48, 20)])
    assert points["k [m/(m3/h)2]"].tolist() == pytest.approx(points["k_fitted [m/(m3/h)2]"].tolist())
    assert sum("70 %" in note for note in analysis.charts[0].notes) == 2
    assert analysis.results["best_k_ratio [-]"].value == pytest.approx(1)
    assert analysis.results["power_prediction_error [%]"].value == pytest.approx(0, abs=1e-6)


def test_the_teachers_best_rows():
    best = labkit.analyse("pump-affinity", method="published").tables["best_points"]
    assert best["best_measured_efficiency [%]"].tolist() == pytest.approx([66.40, 62.237], abs=0.005)
    assert best["best_measured_flow [m3/h]"].tolist() == pytest.approx([52.50, 32.09], abs=0.01)


@pytest.mark.parametrize("order", [1, -1])
def test_two_files_join_even_if_only_one_names_its_speed(order):
    fast = READINGS.iloc[:14].drop(columns="synchronous_speed [rpm]")
    table = labkit.analyse("pump-affinity", [fast, READINGS.iloc[14:]][::order], method="published").table
    assert table["reference_speed [rpm]"].round().tolist() == ([1480] * 14 + [990] * 14)[::order]
    assert table["head_predicted [m]"].dropna().iloc[0] == pytest.approx(6.480, abs=0.002)


def test_one_speed_gives_its_curves_and_asks_for_a_second():
    analysis = labkit.analyse("pump-affinity", READINGS.iloc[:14])
    assert analysis.results["best_k_ratio [-]"].value is None
    assert ("synchronous_speed", "few_points") in {(finding.column, finding.kind) for finding in analysis.findings}


def test_each_quartic_has_a_line_of_the_caption_to_itself():
    analysis = labkit.analyse("pump-affinity")
    (chart,) = (chart for chart in analysis.charts if chart.key == "efficiency")
    lines = chart.notes
    assert [line.split(",")[0] for line in lines[::2]] == ["1480 rpm", "990 rpm"]
    assert lines[1::2] == [analysis.fits[f"efficiency {speed} rpm"].equation for speed in (1480, 990)]
