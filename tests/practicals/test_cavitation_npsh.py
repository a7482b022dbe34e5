import numpy as np
import pandas as pd
import pytest

import labkit
from labkit.shipped import DATA
from tests.teacher import CURVES

AMBIENT, BASELINE, RUNS = (
    DATA / "cavitation-npsh" / f"{name}.readings.csv" for name in ("ambient", "baseline", "fixed_valve")
)
PRINTED_NPSH = np.array([1.7426, 1.6563, 1.4669, 1.4655])


def test_the_print_is_reproduced_but_for_one_limit_speed():
    assert labkit.printed("cavitation-npsh").status.value_counts().to_dict() == {"reproduced": 118, "errata": 5}


def test_the_true_size_of_a_millimetre_of_mercury_raises_every_npsh():
    analysis = labkit.analyse("cavitation-npsh", RUNS, AMBIENT, BASELINE)
    assert analysis.rig["atmospheric_pressure [Pa]"] == pytest.approx(728.01 * 101325 / 760, abs=1)
    expected = PRINTED_NPSH + (97060 - 95791) / 9800
    assert analysis.tables["limit_points"]["npsh_required [m]"].tolist() == pytest.approx(expected, abs=0.015)


def test_a_missing_table_is_never_filled_from_the_example():
    analysis = labkit.analyse("cavitation-npsh", BASELINE, RUNS)
    assert analysis.table["npsh_available [m]"].isna().all()
    assert len(analysis.tables["constant_flow"]) == 0
    assert ("baseline", "missing") in {(finding.table, finding.kind) for finding in analysis.findings}


def test_a_barometer_that_is_not_mercury_is_not_corrected():
    ambient = pd.DataFrame({"barometer [hPa]": [970.0], "ambient_temperature [degC]": [21.5]})
    assert labkit.analyse("cavitation-npsh", BASELINE, ambient).rig["atmospheric_pressure [Pa]"] == pytest.approx(97000)


@pytest.mark.parametrize(("temperature", "pressure"), [(21.5, 0.274 * 9800), (30, 0.44 * 9800), (40, 7385)])
def test_the_guides_vapour_table_is_used_as_far_as_it_goes(temperature, pressure):
    """Beyond it, the value is that of the IAPWS steam tables."""
    analysis = labkit.analyse(
        "cavitation-npsh", method="published", settings={"water_temperature": f"{temperature} degC"}
    )
    assert analysis.rig["vapour_pressure [Pa]"] == pytest.approx(pressure, abs=2)


def test_a_run_whose_speeds_are_zero_keeps_its_limit_and_is_not_moved_to_another_speed():
    runs = pd.read_csv(RUNS).assign(**{"speed [rpm]": 0})
    limits = labkit.analyse("cavitation-npsh", AMBIENT, BASELINE, runs, method="published").tables["limit_points"]
    assert limits["npsh_required [m]"].tolist() == pytest.approx(PRINTED_NPSH, abs=0.001)
    assert not np.isfinite(limits["npsh_required_corrected [m]"]).any()


def test_the_order_of_a_runs_rows_does_not_matter():
    shuffled = pd.read_csv(RUNS).sample(frac=1, random_state=1)
    limits = labkit.analyse("cavitation-npsh", AMBIENT, BASELINE, shuffled, method="published").tables["limit_points"]
    assert limits.sort_values("valve_position")["npsh_required [m]"].tolist() == pytest.approx(PRINTED_NPSH, abs=0.001)


def test_method_2_finds_the_three_per_cent_point_and_ignores_the_sag():
    npsh, head = np.array([6.0, 4.0, 3.0, 2.0, 1.5]), [20.0, 19.9, 19.7, 19.1, 15.0]
    run = pd.DataFrame({"suction_pressure [Pa]": (npsh - 10) * 1e4, "head [m]": head})
    run = run.assign(**{"target_flow [m3/h]": 30, "flow [m3/h]": 30, "speed [rpm]": 740})
    rig = {"density": "1000 kg/m3", "gravity": "10 m/s2", "atmospheric_pressure": "1 bar", "vapour_pressure": "0 Pa"}
    rig |= {"inlet_diameter": "4 m", "inlet_gauge_height": "0 m", "reference_speed": "1480 rpm"}
    limit = labkit.analyse("cavitation-npsh", run, rig=rig).tables["constant_flow_limits"].loc[1]
    assert (limit["npsh_required [m]"], limit["npsh_required_corrected [m]"]) == pytest.approx((2.5, 10))


def test_a_run_that_never_cavitates_gives_a_finding_and_no_limit():
    analysis = labkit.analyse("cavitation-npsh", AMBIENT, BASELINE, pd.read_csv(RUNS).iloc[:6])
    assert len(analysis.tables["limit_points"]) == 0
    assert "no_onset" in [finding.kind for finding in analysis.findings]


def test_the_simulated_method_is_stamped_and_gives_no_headline_result():
    example = labkit.analyse("cavitation-npsh", method="published")
    assert {chart.key: chart.stamp for chart in example.charts}["constant_flow"] == "Simulated"
    assert example.results["thoma [-]"].value == pytest.approx(0.0797, abs=5e-5)
    simulated = DATA / "cavitation-npsh" / "constant_flow.simulated.csv"
    assert labkit.analyse("cavitation-npsh", AMBIENT, BASELINE, simulated).results["thoma [-]"].value is None


def test_a_baseline_with_torque_gives_its_own_design_point():
    results = labkit.analyse("cavitation-npsh", AMBIENT, CURVES, RUNS).results
    assert results["design_flow [m3/h]"].value == pytest.approx(43.9, abs=0.1)
    assert 3554.43 < results["design_shaft_power [W]"].value < 3705.84
