"""The account of the sources' printed cells."""

from pathlib import Path

import pytest

import labkit
from labkit.analysis import registry
from labkit.session import examples


@pytest.mark.parametrize("name", registry.names())
def test_no_printed_cell_is_unexplained_and_every_tolerance_has_its_reason(name):
    _, cells, *counts = labkit.verify(name)[0].values()
    assert counts[-1] == 0
    row = " | ".join(map(str, [f"| `{name}`", cells, *counts]))
    assert not cells or row in (Path(__file__).parents[2] / "docs" / "validation.md").read_text("utf-8")
    for table in examples.about(registry.get(name)).get("printed", {}).values():
        assert all(rule.get("reason") for rule in table.get("columns", {}).values() if "tolerance" in rule)
