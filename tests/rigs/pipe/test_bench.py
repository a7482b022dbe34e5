"""The benches of the pipe panel, against the teacher's measurements."""

import itertools

import pytest

from labkit import api
from labkit.simulation import simulated_file
from labkit.simulation.benches import bench_for
from labkit.teaching.marking.matches import SHARE
from labkit.teaching.marking.scoring.fingerprints import fingerprints

MEASURED = {
    "elbow-loss": {"loss_coefficient [-]": 0.646, "gauge_offset [Pa]": -692},
    "foot-valve-loss": {"loss_coefficient [-]": 2.32, "lowest_flow_head_loss [m]": 0.28},
}


@pytest.mark.parametrize("name", MEASURED)
def test_a_simulated_test_gives_the_measured_results_and_does_not_look_copied(tmp_path, name):
    cases = []
    for seed in range(4):
        simulated_file.write(name, seed, tmp_path / f"{seed}.csv")
        cases.append(api.case_of(name, [tmp_path / f"{seed}.csv"], None, None, None, ""))
    results = cases[0].analysis.results
    assert {key: results[key].value for key in MEASURED[name]} == pytest.approx(MEASURED[name], rel=0.04)
    assert {chart.stamp for chart in cases[0].analysis.charts} == {"Simulated"}
    assert {finding.kind for case in cases for finding in case.analysis.findings} <= {"spread"}
    for one, other in itertools.combinations(map(fingerprints, cases), 2):
        theirs = set().union(*other)
        assert sum(bool(row & theirs) for row in one) < SHARE * len(one)


def test_the_sweep_control_names_the_series_and_its_direction():
    bench = bench_for("elbow-loss")
    bench.turn("sweep", 2)
    assert bench.series("readings") == {"series": ("2", ""), "direction": ("rising", "")}
