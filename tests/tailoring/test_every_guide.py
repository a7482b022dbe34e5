"""What holds for every guide, in its notebook and as it is published for other laboratories."""

import ast
import re
from xml.etree import ElementTree

import nbformat
import pytest

from labkit.analysis import registry
from labkit.quantities import units
from labkit.shipped import NOTEBOOKS
from labkit.teaching.opening.cells import read as read_cell
from labkit.teaching.start_page import tags
from tests.tailoring.published import LABORATORIES, publish

EVERY = [registry.get(name) for name in registry.built_in()]
WITH_RIG = [practical for practical in EVERY if practical.tables]
LABS = sorted((path.parent.parent.name, path.parent.name) for path in LABORATORIES.glob("*/*/rig.toml"))
OF_THE_SOURCES = re.compile(
    r"Navarra|Urdiain|Santesteban|Valladolid|Avilés|Burneo|Correa|Coruña|ESPE\b|Gilkes|MIGHTY|[Ee]rrat|thesis"
    r"|\b[Tt]he (source|example)\b|teacher's (example|readings|test)|`published`"
)
LINK = re.compile(r"\[[^\[\]]*\]\([\w-]+\.ipynb\)")
MENTION = re.compile(r"\b(?:[Pp]racticals?|[Gg]uides?) \d+")


def each(practicals):
    return pytest.mark.parametrize("practical", practicals, ids=lambda practical: practical.name)


@each(WITH_RIG)
def test_the_cells_tagged_rig_are_those_with_a_passage(practical):
    passages = (NOTEBOOKS / "passages" / practical.notebook).with_suffix(".md").read_text("utf-8")
    cells = nbformat.read(NOTEBOOKS / practical.notebook, 4).cells
    tagged = [cell.id for cell in cells if "rig" in tags(cell)]
    assert sorted(re.findall(r"^=== ([\w-]+) ===", passages, re.MULTILINE)) == sorted(tagged)
    assert not [cell.id for cell in cells if {"rig", "example"} <= set(tags(cell))]
    assert practical.name in dict(LABS)


@each(EVERY)
def test_alone_in_a_course_a_guide_is_the_first_and_names_no_other(practical, tmp_path):
    guide = publish(tmp_path, practical.name)
    assert guide.students.startswith("# Practical 1: ")
    assert MENTION.findall(guide.students.partition("\n")[2]) == []
    assert LINK.findall(guide.students + guide.teachers) == []


@each(EVERY)
def test_what_a_guides_code_works_out_is_shown_through_labkit(practical):
    """``print`` and a bare DataFrame would keep the decimal point and the English keys."""
    cells = nbformat.read(NOTEBOOKS / practical.notebook, 4).cells
    nodes = [node for cell in cells if cell.cell_type == "code" for node in ast.walk(ast.parse(cell.source))]
    shown = [ast.unparse(node) for node in nodes if isinstance(node, ast.Expr)]
    assert [
        each for each in shown if not re.match(r"labkit\.(?!verify|printed)|form$|\w+\.(insert|append)", each)
    ] == []


@each(EVERY)
def test_a_link_to_a_guide_bears_that_guides_number(practical):
    text = "\n".join(cell.source for cell in nbformat.read(NOTEBOOKS / practical.notebook, 4).cells)
    for label, name in re.findall(r"\[([^\[\]]*)\]\(([\w-]+\.ipynb)\)", text):
        assert (NOTEBOOKS / name).exists()
        assert re.findall(r"\d+", label)[:1] in ([], [str(int(name[:2]))])


@pytest.mark.parametrize("reference", [True, False], ids=["reference", "none"])
@pytest.mark.parametrize(("name", "laboratory"), LABS)
def test_a_laboratorys_guide_runs_and_has_nothing_of_the_source(name, laboratory, reference, tmp_path):
    guide = publish(tmp_path, name, laboratory, reference=reference)
    assert [(remark.kind, remark.text) for remark in guide.remarks] == []
    assert guide.drawings or name == "pump-loss-model"
    drawn = [" ".join(ElementTree.fromstring(svg).itertext()) for svg in guide.drawings.values()]
    printed = guide.run()["printed"].values()
    code = [cell.source for cell in guide.notebook.cells if cell.cell_type == "code" and ast.parse(cell.source).body]
    assert [source for source in code if not read_cell(source).only_calculates] == [], "It would not run on opening."
    text = "\n".join([guide.students, guide.teachers, *drawn, *printed])
    assert [found[0] for found in OF_THE_SOURCES.finditer(text)] == []
    assert re.findall(r"\bnan\b|\binf\b|\{\?|\?\}|\{%|\ue002", text) == []
    assert MENTION.findall(text.partition("\n")[2]) == []
    stated = (LABORATORIES / name / laboratory / "rig.toml").read_text("utf-8")
    parameters = registry.get(name).vocabulary.parameters.values()
    lengths = [each.default for each in parameters if each.is_dimension and each.quantity.dimension == "length"]
    telling = [units.pretty(length) for length in lengths if re.search("[1-9].*[1-9]", length) and length not in stated]
    assert [length for length in telling if re.search(rf"(?<![\d.]){re.escape(length)}\b", guide.students)] == []
    assert ("made up" in guide.students) or reference


@each(WITH_RIG)
def test_a_rig_file_that_says_little_still_gives_a_guide_that_runs(practical, tmp_path):
    key, parameter = next((key, each) for key, each in practical.vocabulary.parameters.items() if each.is_dimension)
    guide = publish(tmp_path, practical.name, rig=f'{key} = "{parameter.default}"')
    text = "\n".join([guide.students, *guide.run()["printed"].values()])
    assert [found[0] for found in OF_THE_SOURCES.finditer(text)] == []
    assert not re.search(r"\bnan\b", text)
