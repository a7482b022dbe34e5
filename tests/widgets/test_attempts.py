"""An answer is judged on the row that it was worked for, whatever becomes of the table."""

import json
import random
from dataclasses import replace
from pathlib import Path

import pytest

import labkit
from labkit.analysis import registry
from labkit.readings.work import Attempt, loads
from labkit.reports.content import calculation_rows
from labkit.session.attempts import Place, at_row, place
from labkit.session.case import Case, handed_in
from labkit.session.examples import example
from labkit.teaching.marking.scoring.scores import scores
from tests.widgets.test_check import RIGHT, started

FILE = Path("pump-curves.work.json")


@pytest.fixture
def passed(kernel):
    form, check = started(kernel)
    for name, value in RIGHT.items():
        check.do("type", key=f"columns.{name}", text=f"{value:.4g}")
    check.do("check")
    return form, check


def handed():
    """The rows that the report names, and the share of the mark, from the file alone."""
    case = handed_in(registry.get("pump-curves"), loads(FILE.read_bytes()))
    return {row[1] for row in calculation_rows(case)[1:]}, scores(case)["calculation"].share


def states(view):
    return [item["state"] for item in view["items"] if item["part"] == "columns"]


def test_rows_may_come_and_go_above_it(passed):
    form, check = passed
    for op, arguments, row in (
        ("delete", {"table": "readings", "row": 1}, 4),
        ("undo", {}, 5),
        ("redo", {}, 4),
        ("insert", {"table": "readings", "row": 0}, 5),
    ):
        form.do(op, **arguments)
        assert (check.view["row"], handed()) == (row, ({str(row)}, 1))
    assert states(check.do("check")) == ["right"] * 4


def test_an_answer_whose_row_is_deleted_is_judged_on_no_other(passed):
    form, check = passed
    form.do("delete", table="readings", row=4)
    assert all(item["message"] for item in check.view["items"] if item["part"] == "columns")
    assert (states(check.do("check")), handed()) == (["open"] * 4, ({"—"}, 0))
    form.do("undo")
    assert (states(check.do("check")), handed()) == (["right"] * 4, ({"5"}, 1))
    form.do("delete", table="readings", row=4)
    check.do("row", row=2)
    assert states(check.do("check")) == ["wrong"] * 4


def test_a_corrected_reading_costs_only_the_answers_that_rest_on_it(passed):
    form, check = passed
    columns = [column.quantity for column in form.widget.session.sheet("readings").columns]
    form.do("cell", table="readings", row=4, column=columns.index("torque"), text="28")
    assert all(item["message"] for item in check.view["items"] if item["part"] == "columns")
    assert handed() == ({"5"}, 0.5)


def test_a_file_with_row_numbers_alone_marks_the_same_and_then_follows(kernel, passed):
    content = json.loads(FILE.read_text("utf-8"))
    for attempt in content["attempts"].values():
        del attempt["anchor"]
    kernel.restart()
    FILE.write_text(json.dumps(content), "utf-8")
    assert (content["version"], handed()) == (1, ({"5"}, 1))
    kernel.form().do("delete", table="readings", row=0)
    assert (kernel.show(labkit.check("pump-curves")).view["row"], handed()) == (4, ({"4"}, 1))


@pytest.mark.parametrize("name", ["pump-curves", "kaplan-turbine", "elbow-loss", "pump-loss-model"])
def test_a_row_is_found_in_any_order_of_any_part_of_its_table(name):
    practical, chance = registry.get(name), random.Random(1)
    test = example(practical).test
    sheet = test.tables["readings"]

    def case_with(order):
        rows = tuple(sheet.rows[index] for index in order)
        return Case(practical, replace(test, tables=test.tables | {"readings": replace(sheet, rows=rows)}), "standard")

    def readings(case, index):
        return [
            str(channel.values[index]) for channel in case.given.logged("readings") if channel.quantity not in series
        ]

    whole, series = case_with(range(len(sheet.rows))), practical.tables[0].series
    for _ in range(25):
        own = chance.randrange(len(sheet.rows))
        order = chance.sample(range(len(sheet.rows)), chance.randint(1, len(sheet.rows)))
        found = place(case := case_with(order), at_row(whole, Attempt("1"), own + 1))
        if found != Place(0) or own in order:
            assert (readings(case, found.row - 1), found.changed) == (readings(whole, own), False)
