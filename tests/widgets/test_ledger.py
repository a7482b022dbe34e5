"""The kernel's half of keeping a page's edits: each is done once, and the page can follow the work."""

import copy
import json
from pathlib import Path

import pytest
from hypothesis import given, settings, strategies as st

import labkit
from labkit.widgets.ledger import patch

PATH = Path("pump-curves.work.json")
KEYS = st.sampled_from("abc")
VALUES = st.recursive(st.integers(0, 2), lambda inner: st.lists(inner, max_size=4) | st.dictionaries(KEYS, inner))


def patched(value, steps):
    root = {"": copy.deepcopy(value)}
    for path, new, *splice in steps:
        parent, (*parents, key) = root, ("", *path)
        for name in parents:
            parent = parent[name]
        parent[key] = parent[key][: splice[0]] + new + parent[key][sum(splice) :] if splice else new
    return root[""]


def receive(page, op, **details):
    page.widget._received(None, {"op": op, "client": "page", **details}, [])


def ask(page, op, **details):
    replies = []
    page.widget.send = replies.append
    receive(page, op, **details)
    return replies[0]


@pytest.fixture
def page(kernel):
    page = kernel.form()
    page.do("own")
    return page


@settings(max_examples=100, derandomize=True, deadline=None)
@given(VALUES, VALUES)
def test_a_patch_leads_to_the_new_value_with_its_keys_in_order(old, new):
    steps = patch(old, new)
    assert patched(old, steps) == new
    assert bool(steps) == (old != new)


def test_a_command_is_done_once_and_in_its_turn(page):
    commands = {
        1: ("cell", {"row": 0, "column": 0, "text": "1"}),
        2: ("insert", {"row": 0}),
        3: ("cell", {"row": 0, "column": 0, "text": "3"}),
    }
    for number, done in [(1, 1), (3, 1), (1, 1), (2, 2), (2, 2), (3, 3), (1, 3), (2, 3)]:
        op, details = commands[number]
        receive(page, op, role="form", number=number, table="readings", **details)
        assert ask(page, "probe", round=0, sent=3)["receipt"]["done"] == done
    assert [row[0] for row in page.cells()] == ["3", "1"]


def test_an_edit_sends_its_row_and_leaves_the_other_widgets_alone(page, kernel):
    page.do("paste", table="readings", row=0, column=0, text="1\t2\n" * 50)
    question = kernel.show(labkit.question("pump-curves", "why", "Why?"))
    work, before = json.loads(ask(page, "send_work")["whole"])["work"], question.widget.view
    steps = page.do("cell", table="readings", row=20, column=0, text="7")["patch"]
    assert patched(work, steps) == json.loads(PATH.read_text("utf-8"))
    assert len(json.dumps(steps)) < 100
    assert question.widget.view == before


def test_the_spare_tabs_change_nothing(kernel):
    page = kernel.form()
    spare = json.loads(ask(page, "send_spare")["spare"])
    assert (len(spare["example"]["grids"]["readings"]["rows"]), spare["own"]["grids"]["readings"]["rows"]) == (21, [])
    assert page.widget.session.work.showing_example
    assert not PATH.exists()


def test_rig_values_typed_without_a_kernel_are_used_only_if_valid(page, kernel):
    page.do("cell", table="readings", row=0, column=0, text="1")
    content = json.loads(PATH.read_text("utf-8"))
    content["own"]["unchecked"] = {"inlet_diameter": "70", "outlet_diameter": "5 bar", "no_such_key": "1"}
    view = page.do("upload", json.dumps(content).encode(), name=PATH.name)
    assert page.widget.session.work.own.settings == {"inlet_diameter": "70 mm"}
    assert (view["badSetting"]["outlet_diameter"]["text"], len(view["unused"])) == ("5 bar", 2)
    assert len(labkit.analyse("pump-curves", PATH).notes) == 2
    assert list(page.do("setting", key="outlet_diameter", text="50")["badSetting"]) == ["no_such_key"]
