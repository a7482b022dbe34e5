"""The edits that the page makes without a kernel are those that the kernel would have made."""

import json
import random

import pytest

from labkit.readings.origins import BENCH, Origin, Provenance
from labkit.readings.work import dumps, loads
from labkit.widgets.base import script

APPLY = """const [work, steps] = given;
return steps.map(([op, details, frame]) => {
    try {
        EDITS[op](work, details, frame);
    } catch (error) {
        if (!error.refusal) throw error;
    }
    return JSON.stringify(work);
});"""
TEXTS = ["", " ", "50", "50,0", "75", "3.2", "1e3", "-0,5", "wide open", "é😀"]


def random_edit(chance, grid):
    rows = [row["index"] for row in grid["rows"]] + [grid["size"]] * 3
    row, column = chance.choice(rows), chance.choice([0, 0, chance.randrange(len(grid["columns"]))])
    op = chance.choice(["cell"] * 8 + ["paste", "paste", "insert", "delete", "exclude"])
    block = "".join("\t".join(["7", *chance.choices(TEXTS[2:8], k=2)]) + "\n" for _ in range(chance.randint(1, 3)))
    details = {
        "cell": {"column": column, "text": chance.choice(TEXTS)},
        "paste": {"column": column, "text": block},
        "exclude": {"excluded": chance.random() < 0.7},
    }
    return op, {"table": grid["table"], "row": row, **details.get(op, {})}


@pytest.mark.parametrize("practical", ["pump-curves", "francis-turbine"])
def test_the_page_edits_a_table_as_the_kernel_does(browser, kernel, practical):
    chance, form, steps, expected = random.Random(practical), kernel.form(practical), [], []
    form.do("own")
    session = form.widget.session
    start = json.loads(dumps(session.work))
    for count in range(60):
        windows = form.view["grid"]["windows"]
        if count % 10 == 9 and windows["series"]:
            form.do("window", table="readings", series=chance.choice(windows["series"][:-1])[0], page=0)
        grid = form.view["grid"]
        op, details = random_edit(chance, grid)
        like = {"like": grid["rows"][-1]["index"]} if grid["windows"]["chosen"] else {}
        steps.append((op, details | like, grid["frame"]))
        form.do(op, **details)
        expected.append(session.sheet("readings"))
    with browser.new_context() as context:
        files = context.new_page().evaluate(f"(given) => {{ {script()}\n{APPLY} }}", [start, steps])
    assert len(expected[-1].rows) > 5
    for step, file, sheet in zip(steps, files, expected, strict=True):
        assert loads(file.encode()).own.tables["readings"] == sheet, step


@pytest.mark.parametrize("last", [("delete", {"row": 1}), ("cell", {"row": 1, "column": 0, "text": ""})])
def test_the_page_moves_and_drops_a_rows_provenance_as_the_kernel_does(browser, kernel, last):
    form, steps, expected = kernel.form(), [], []
    form.do("own")
    session = form.widget.session
    sheet = session.sheet("readings").with_cells({(0, 0): "1", (1, 0): "2", (2, 0): "3"})
    for row in (0, 1):
        sheet = sheet.with_provenance(row, Provenance((Origin(BENCH, "7"),), simulated=True))
    session.change_sheet("readings", sheet)
    start = json.loads(dumps(session.work))
    for op, details in (("insert", {"row": 1}), ("delete", {"row": 0}), last):
        steps.append((op, details | {"table": "readings"}, form.view["grid"]["frame"]))
        form.do(op, table="readings", **details)
        expected.append(session.sheet("readings"))
    with browser.new_context() as context:
        files = context.new_page().evaluate(f"(given) => {{ {script()}\n{APPLY} }}", [start, steps])
    assert [sheet.simulated for sheet in expected] == [True, True, False]
    assert [loads(file.encode()).own.tables["readings"] for file in files] == expected
