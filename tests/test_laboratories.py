"""A slice of the made-up laboratories, and the judge's own strictness."""

import ast
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from benchmarks import laboratories
from benchmarks.laboratories import command, files, physics, summary
from benchmarks.laboratories.families import PRACTICALS, make
from benchmarks.laboratories.judge import assess


@pytest.mark.parametrize("practical", PRACTICALS)
def test_no_laboratory_is_silently_wrong(practical):
    outcomes = [laboratories.run(*case) for case in laboratories.cases(6, family=practical)]
    failed = [each for each in outcomes if each.verdict in ("silently wrong", "traceback")]
    assert [line for each in failed for line in summary.lines(each)] == []
    assert any(each.verdict == "right" for each in outcomes)


def test_the_truth_takes_nothing_from_labkit():
    used = set()
    for path in Path(laboratories.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            assert not (isinstance(node, ast.ImportFrom) and node.module.startswith("labkit")), path
            if isinstance(node, ast.Attribute) and getattr(node.value, "id", "") == "labkit":
                used.add(node.attr)
    assert used == {"analyse", "Refusal"}


def test_the_closed_forms_give_handbook_values():
    assert physics.density(20) == pytest.approx(998.21, abs=0.05)
    assert physics.vapour_pressure(20) == pytest.approx(2339, rel=0.002)
    assert physics.kinematic_viscosity(20) == pytest.approx(1.004e-6, rel=0.005)
    assert physics.friction_factor(np.array([1e5]), 0) == pytest.approx(0.018, rel=0.002)


def test_a_seed_always_gives_the_same_files(tmp_path, capsys):
    for folder in ("a", "b"):
        command.main(["--family", "pump-curves", "--seed", "13", "--write", str(tmp_path / folder)])
    assert "labkit analyse pump-curves" in capsys.readouterr().out
    first, second = ({path.name: path.read_bytes() for path in (tmp_path / each).iterdir()} for each in "ab")
    assert first == second


@pytest.fixture
def verdict(tmp_path):
    """The verdict on a perfect analysis of an elbow, once it has been spoilt."""
    lab = make("elbow-loss", 0)
    written = replace(files.write(lab, tmp_path), omitted=set())

    def judged(*findings, rows=1.0, result=1.0):
        table = {each.key: list(each.truth * rows) for each in lab.rows}
        results = {each.key: {"value": each.truth * result} for each in lab.results}
        found = [
            {"table": "readings", "row": row, "column": None, "message": "", "kind": kind} for kind, row in findings
        ]
        return assess(lab, written, {"table": table, "results": results, "findings": found}).verdict

    return judged


def test_an_error_of_one_per_cent_in_the_rows_is_wrong(verdict):
    assert (verdict(), verdict(rows=1.01), verdict(rows=np.nan)) == ("right", "silently wrong", "silently wrong")


def test_a_wrong_or_absent_result_is_wrong(verdict):
    assert (verdict(result=1.2), verdict(result=np.nan)) == ("silently wrong", "silently wrong")


def test_only_a_finding_that_can_be_the_cause_excuses_an_error(verdict):
    assert verdict(("unit", None), rows=2) == "told"
    for unrelated in (("gap", None), ("remark", None), ("example_rig", None), ("unit", 3)):
        assert verdict(unrelated, rows=2) == "silently wrong"


def test_a_summit_with_no_reading_near_it_is_told():
    """That laboratory's best sweep has no speed within 28 % of the summit's."""
    assert laboratories.run("kaplan-turbine", 101551).verdict == "told"
