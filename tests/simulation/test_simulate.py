"""``labkit simulate``, and what the analysis makes of its files."""

import itertools
import json

import pytest

import labkit
from labkit import api
from labkit.cli import main
from labkit.readings.files.writer import sheet_as_csv
from labkit.shipped import DATA
from labkit.simulation.benches import bench_for
from labkit.teaching.marking.matches import SHARE
from labkit.teaching.marking.scoring.fingerprints import fingerprints

# From the measured tests, and for the Pelton wheel from momentum theory with its assumed coefficients.
BEST = {
    "pump-curves": {"best_efficiency [%]": 64.6, "best_flow [m3/h]": 43.9},
    "pump-affinity": {"best_efficiency [%]": 66.35, "best_flow [m3/h]": 48.3, "slow_best_efficiency [%]": 62.1},
    "cavitation-npsh": {"npsh_required [m]": 1.711, "thoma [-]": 0.0863},
    "francis-turbine": {"best_efficiency [%]": 60.0, "best_speed [rpm]": 2400, "runaway_speed [rpm]": 3848},
    "crossflow-turbine": {"best_efficiency [%]": 58.4, "best_speed [rpm]": 680, "runaway_speed [rpm]": 1260},
    "kaplan-turbine": {"best_efficiency [%]": 42.9, "best_flow [m3/h]": 53.6},
    "pelton-turbine": {"best_efficiency [%]": 83, "best_speed [rpm]": 1000},
}


def simulated(folder, name, seed=0):
    path = folder / f"{name}-{seed}.csv"
    assert main(["simulate", name, "--seed", str(seed), "-o", str(path)]) == 0
    return path


@pytest.mark.parametrize("name", BEST)
def test_simulated_tests_give_the_measured_best_point_and_do_not_look_copied(tmp_path, name):
    cases = [api.case_of(name, [simulated(tmp_path, name, seed)], None, None, None, "") for seed in range(5)]
    for case in cases:
        assert {key: case.analysis.results[key].value for key in BEST[name]} == pytest.approx(BEST[name], rel=0.09)
        assert all(sheet.simulated for sheet in case.test.tables.values())
        assert {chart.stamp for chart in case.analysis.charts if chart.key != "theory"} == {"Simulated"}
    assert sum(not case.analysis.findings for case in cases) >= 3
    for one, other in itertools.combinations(map(fingerprints, cases), 2):
        theirs = set().union(*other)
        assert sum(bool(row & theirs) for row in one) < SHARE * len(one)


def test_one_file_holds_all_the_cavitation_tables_and_names_its_seed(tmp_path, capsys):
    path = simulated(tmp_path, "cavitation-npsh", 12)
    assert path.read_text(encoding="utf-8").count("seed 12") == 4
    tables = labkit.analyse("cavitation-npsh", path).tables
    sizes = {"ambient": 1, "baseline": 13, "fixed_valve": 40, "constant_flow": 30, "limit_points": 4}
    assert {name: len(tables[name]) for name in sizes} == sizes
    capsys.readouterr()
    assert main(["analyse", "cavitation-npsh", str(path), "--json"]) == 0
    assert "simulated" in json.dumps(json.loads(capsys.readouterr().out)).lower()
    assert main(["report", "cavitation-npsh", str(path), "-o", str(tmp_path / "report.xlsx")]) == 0


def test_the_shipped_method_2_is_what_the_bench_gives():
    shipped = (DATA / "cavitation-npsh" / "constant_flow.simulated.csv").read_text(encoding="utf-8")
    assert shipped == sheet_as_csv(bench_for("cavitation-npsh").full_test()["constant_flow"])


def test_a_simulated_file_brings_its_rig_which_gives_way_to_ones_own(tmp_path):
    path, rig = simulated(tmp_path, "acceptance-test"), tmp_path / "rig.toml"
    rig.write_text('guarantee_head = "60 m"')

    def verdict(**options):
        return labkit.analyse("acceptance-test", path, **options).tables["verdicts"]["flow_and_head"].iloc[3]

    assert (verdict(), verdict(rig=rig), verdict(settings={"guarantee_head": "60 m"})) == ("pass", "fail", "fail")
    text = path.read_text(encoding="utf-8")
    path.write_text(text.replace("52.5 m", "52.5 rpm"), encoding="utf-8")
    with pytest.raises(labkit.Refusal, match=r"rig:.*guarantee_head"):
        verdict()
    path.write_text(text.replace("# Simulated", "# Measured"), encoding="utf-8")
    assert verdict() == "no verdict"


def test_only_a_simulated_file_is_overwritten(tmp_path, capsys):
    path = simulated(tmp_path, "pump-curves")
    assert main(["simulate", "pump-affinity", "-o", str(path)]) == 0
    path.write_text("flow [m3/h],note\n12,not simulated\n")
    assert main(["simulate", "pump-curves", "-o", str(path)]) == 2
    assert "is kept" in capsys.readouterr().err
    assert path.read_text().startswith("flow")


@pytest.mark.parametrize(
    ("name", "seed", "file", "words"),
    [
        ("pump-curve", "0", "a.csv", "Did you mean pump-curves"),
        ("pump-curves", "-1", "a.csv", "whole number"),
        ("pump-curves", "1.5", "a.csv", "whole number"),
        ("pump-curves", "9" * 5000, "a.csv", "whole number"),
        ("pump-curves", "0", "a.xlsx", "ending in .csv"),
        ("pump-curves", "0", "missing/a.csv", "cannot be written"),
        ("pump-curves", "0", "a" * 300 + ".csv", "cannot be written"),
    ],
    ids=range(7),
)
def test_bad_input_is_refused_and_writes_nothing(tmp_path, capsys, name, seed, file, words):
    assert main(["simulate", name, "--seed", seed, "-o", str(tmp_path / file)]) == 2
    assert words in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
