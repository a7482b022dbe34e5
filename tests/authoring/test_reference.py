"""The reference and the public names agree."""

import inspect
import re
from pathlib import Path

import pytest

from labkit import authoring
from labkit.analysis.kinds import KINDS

DOCS = Path(__file__).resolve().parents[2] / "docs"
SECTION = (DOCS / "reference.md").read_text("utf-8").partition("## `labkit.authoring`")[2].partition("\n## ")[0]
ROWS = re.findall(r"^\| `(\w+)(?:\((.*?)\))?` \|(.*?)\|", SECTION, re.MULTILINE)


def test_the_reference_has_a_row_for_each_name():
    assert sorted(name for name, _, _ in ROWS) == sorted(authoring.__all__)


@pytest.mark.parametrize(("name", "arguments", "members"), ROWS, ids=[row[0] for row in ROWS])
def test_each_listed_argument_and_member_exists(name, arguments, members):
    named = getattr(authoring, name)
    if arguments:
        listed = arguments.split(", ")
        required = [each for each in listed if each.isidentifier()]
        inspect.signature(named).bind(*required, **{each[:-1]: None for each in listed if each.endswith("=")})
        assert list(inspect.signature(named).parameters)[: len(required)] == required
    declared = {key for base in getattr(named, "__mro__", ()) for key in inspect.get_annotations(base)}
    assert set(re.findall(r"`(\w+)`", members)) <= declared | set(dir(named))


def test_the_manual_explains_exactly_the_kinds_of_finding():
    kinds = (DOCS / "findings.md").read_text("utf-8").partition("## Kinds")[2].partition("\n## ")[0]
    first_cells = re.findall(r"^\|(.*?)\|", kinds, re.MULTILINE)
    assert set(re.findall(r"`(\w+)`", " ".join(first_cells))) == set(KINDS)
