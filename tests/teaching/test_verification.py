"""The account of the sources' printed cells."""

import json
import re
import shutil

import pytest

import labkit
from labkit.analysis import registry
from labkit.session import examples
from labkit.shipped import DATA
from tests.teaching import printed_cells


@pytest.mark.parametrize("name", registry.built_in())
def test_no_printed_cell_is_unexplained_and_every_tolerance_has_its_reason(name):
    assert labkit.verify(name)[0]["unexplained"] == 0
    for table in examples.about(registry.get(name)).get("printed", {}).values():
        assert all(rule.get("reason") for rule in table.get("columns", {}).values() if "tolerance" in rule)


def test_each_row_of_the_manuals_table_is_true():
    """A practical that has no row yet gets one when the page is next written."""
    page = printed_cells.PAGE.read_text("utf-8")
    entries = [labkit.verify(name)[0] for name in re.findall(r"^\| `(.+?)`", page, re.MULTILINE)]
    assert entries
    assert "\n".join(printed_cells.rows(entries)) in page


def test_a_cell_beyond_its_rounding_is_counted_as_needing_its_tolerance(cli, tmp_path, monkeypatch):
    """The printed 20.07 m is moved by 0.03 m, and given a tolerance that covers it."""
    (before,) = labkit.verify("pump-curves")
    folder = shutil.copytree(DATA / "pump-curves", tmp_path / "pump-curves")
    printed = folder / "curves.printed.csv"
    printed.write_text(printed.read_text().replace("20.07", "20.10", 1))
    (folder / "errata.csv").write_text("table,row,column,printed,right,cause,tolerance\ncurves,8,head [m],,,Why.,0.04")
    monkeypatch.setattr("labkit.analysis.practical.DATA", tmp_path)
    (after,) = json.loads(cli("verify", "pump-curves", "--json")[1])
    moved = {"within_rounding": before["within_rounding"] - 1, "need_tolerance": before["need_tolerance"] + 1}
    assert after == before | moved
    assert f"{after['need_tolerance']} reproduced cells (" in cli("verify", "pump-curves")[1]


def test_every_change_of_the_impellers_can_be_recomputed():
    """Row 75 sets an efficiency of 0.37495 against one that is printed as 0.22, and so may be 0.225."""
    changes = labkit.printed("impeller-comparison", "changes")
    cell = changes.set_index(["row", "column"]).loc[75, "efficiency_change [%]"]
    assert (cell.status, cell.recomputed) == ("reproduced", pytest.approx(100 * (1 - 0.37495 / 0.22)))
    assert cell.tolerance == pytest.approx(100 * 0.37495 * (1 / 0.22 - 1 / 0.225), abs=0.05)
    assert set(changes.status) == {"reproduced", "errata"}
