"""The guides' catalogues, and the guides as they are laid out and published in another language."""

import ast
import json
import re
from xml.etree import ElementTree

import nbformat
import pytest

from labkit import locales
from labkit.language import Language, speaking
from labkit.shipped import NOTEBOOKS
from labkit.teaching import layout, new_practical
from labkit.teaching.marking.grading import questions
from labkit.teaching.opening import guides
from labkit.teaching.publishing import sources
from labkit.teaching.tailoring.passages import Passages
from labkit.teaching.translation import Translator, catalogues, extraction, numbers
from labkit.teaching.translation.message import CODE, Message, faults
from tests.tailoring.published import LABORATORIES, publish

SPANISH, ELBOW = Language("es"), "05-elbow-loss.ipynb"
GUIDES = sorted(path.stem for path in NOTEBOOKS.glob("*.ipynb"))
LABS = sorted((path.parent.parent.name, path.parent.name) for path in LABORATORIES.glob("*/*/rig.toml"))
ENGLISH = re.compile(r"\b(?:[Tt]he|and|of|is|are|with|[Yy]our?|from|that|which|its|[Ee]ach)\b")
NOT_PROSE = re.compile(r"`[^`]*`|\]\([^)]*\)")


@pytest.fixture(scope="module")
def uses():
    return extraction.uses()


def english_in(notebook, drawings):
    texts = [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
    code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    texts += re.findall(r"  # .*|^# .*", code, re.MULTILINE)
    texts += [node.value for node in ast.walk(ast.parse(code)) if isinstance(getattr(node, "value", 0), str)]
    texts += ["\n".join(ElementTree.fromstring(svg).itertext()) for svg in drawings]
    lines = NOT_PROSE.sub("", "\n".join(texts)).split("\n")
    return [line for line in lines if " " in line and ENGLISH.search(line)]


def without_words(source):
    tree = ast.parse(source)
    for node in ast.walk(tree):
        if isinstance(node, ast.JoinedStr):
            node.values = sorted((part for part in node.values if isinstance(part, ast.FormattedValue)), key=ast.dump)
        elif isinstance(node, ast.Constant) and isinstance(node.value, str) and re.search(" |^[A-Z]", node.value):
            node.value = ""
    return ast.dump(tree)


def keys_and_names(notebook):
    """The strings of its code, without the words of f-strings."""
    nodes = [node for cell in notebook.cells if cell.cell_type == "code" for node in ast.walk(ast.parse(cell.source))]
    words = {part for node in nodes if isinstance(node, ast.JoinedStr) for part in node.values}
    return [n.value for n in nodes if isinstance(n, ast.Constant) and isinstance(n.value, str) and n not in words]


@pytest.mark.parametrize("name", [catalogues.SHARED, catalogues.TEMPLATE, *GUIDES])
@pytest.mark.parametrize("code", locales.codes())
def test_a_catalogue_is_whole_and_up_to_date(code, name, uses):
    problems = list(extraction.problems(code, name, uses, extraction.divided(uses)[name]))
    assert problems == [], f"Run python -m labkit.teaching.translation {code}"


@pytest.mark.parametrize("name", GUIDES)
def test_a_guide_is_laid_out_with_spanish_words_and_the_same_code_and_answers(name):
    english = sources.original(f"{name}.ipynb", NOTEBOOKS)
    with speaking(SPANISH):
        spanish = sources.original(f"{name}.ipynb", NOTEBOOKS)
        shown = re.findall(r"\]\((figures/[^)]+\.svg)\)", "".join(cell.source for cell in spanish.cells))
        assert english_in(spanish, map(layout.shipped_file, shown)) == []
    for before, after in zip(english.cells, spanish.cells, strict=True):
        assert before.cell_type != "code" or without_words(after.source) == without_words(before.source)
    pairs = set(zip(*(keys_and_names(guide) for guide in (english, spanish)), strict=True))
    assert len(pairs) == len(dict(pairs)), "A text that is translated in one place must be so wherever it is a key."
    was, now = (
        [(each.key, each.model.count("\n")) for each in questions.of_guide(guide, {})] for guide in (english, spanish)
    )
    assert now == was


@pytest.mark.parametrize(("name", "laboratory"), LABS)
def test_a_guide_for_another_rig_has_no_english(name, laboratory, tmp_path):
    with speaking(SPANISH):
        guide = publish(tmp_path, name, laboratory)
        shown = "".join(guide.run()["printed"].values())
    assert guide.students.startswith("# Práctica 1: ")
    assert english_in(guide.notebook, guide.drawings.values()) == []
    code = "\n".join(cell.source for cell in guide.notebook.cells if cell.cell_type == "code")
    assert re.findall(r".*\d,\d.*", re.sub(r'# .*|"[^"\n]*"', "", code)) == [], "A decimal comma would make a tuple."
    assert re.findall(r"\{\?|\?\}|\{%|\{\{|[‹›\ue002\U000f0000-\U000ffffd]", guide.students + guide.teachers) == []
    assert [
        line for line in shown.split("\n") if ENGLISH.search(line) or re.search(r"(?<!\^)\d\.\d|\w \[-]", line)
    ] == []


def test_a_spanish_model_answer_gives_a_smooth_pipes_limit_of_roughness(tmp_path):
    with speaking(SPANISH):
        guide = publish(tmp_path, "pipe-friction", "two-manometers")
    assert re.search(r"^\*\*4\. .* como máximo de 0,00\d+\smm", guide.teachers, re.MULTILINE)


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("Son 0.5 m y $K = 0.65$.", "Son 0,5 m y $K = 0{,}65$."),
        ("En bar: 0.07, 0.06 y 0.05.", "En bar: 0,07; 0,06 y 0,05."),
        ("1. Use `x = 0.5` y [2.5](a/2.5.md).", "1. Use `x = 0.5` y [2,5](a/2.5.md)."),
        (r"$$Q_{1,2} = 9.8h\hspace{0.5em}$$ apartado 4\.2", r"$$Q_{1,2} = 9{,}8h\hspace{0.5em}$$ apartado 4\.2"),
    ],
)
def test_decimals_take_a_comma_outside_code_and_links(written, read):
    with speaking(SPANISH):
        assert numbers.in_markdown(written) == read
    with speaking(Language("es", "point")):
        assert numbers.in_markdown(written) == written


@pytest.mark.parametrize(
    "wrong",
    [
        "Lea <1‹a›‹b›> a 0.5 m.<2> Fin.",
        "Lea <1‹a›> con $Q$ a 0.5 m.<2> Fin.",
        "Lea <1‹a›‹b›> con $Q$ a 0,5 m.<2> Fin.",
        "Lea <1‹a›‹b›> con $Q$ a 0.5 m.<2> Fin.<2>",
        "Lea <1‹a›‹b›> con $Q$ a 0.5 m.<2> {{ fin }}",
    ],
)
def test_a_translation_keeps_formulas_slots_numbers_and_tags(wrong):
    message = Message("Read <1‹one›‹two›> with $Q$ at 0.5 m.<2> End.", hidden=("{{ x }}", "{% endif %}"))
    assert list(faults(message, "Con $Q$, lea <1‹la›‹el›> <1‹a›‹b›> a 0.5 m.<2> Fin.")) == []
    assert len(list(faults(message, wrong))) == 1
    assert list(faults(Message("Head", CODE), 'La "altura"'))


def test_a_passage_agrees_in_gender_and_its_keys_stay_english(tmp_path, monkeypatch):
    spanish = {
        "<1‹pump›‹brake›>": "<1‹bomba›‹freno›>",
        "<1‹The big›‹The small›> <2> is on.": "<1‹La›‹El›> <2> está <1‹encendida›‹encendido›>.",
        "First. Second.": "Primero. Segundo.",
        "<1‹ Second›>": "<1‹ Segundo›>",
    }
    monkeypatch.setattr(Translator, "_look_up", lambda _, message: spanish.get(message.text, ""))
    (path := tmp_path / "own.md").write_text(
        '{% set it = "pump" if big else "brake" %}\n=== a ===\n'
        '{{ "The big" if it == "pump" else "The small" }} {{ it }} is on.\n{{ powers[it ~ "_power"] }}\n'
        '{{ line("First").partition(" Second")[0] }}\nNobody translated this.',
        "utf-8",
    )
    with speaking(SPANISH):
        written = Passages(path, [], {"big": True, "powers": {"pump_power": 7}}).write(
            "a", "First. Second.", "markdown"
        )
    assert written.split("\n") == ["La bomba está encendida.", "7", "Primero.", "Nobody translated this."]


@pytest.mark.parametrize("laid_out_in", [Language(), SPANISH], ids=["english", "spanish"])
def test_an_instructors_edits_are_kept_whatever_language_they_were_made_in(laid_out_in, tmp_path):
    with speaking(laid_out_in):
        layout.Folder(tmp_path, layout.LAID_OUT).lay_out({n: layout.shipped_file(n) for n in (layout.START, ELBOW)})
    for name, cell, line in ((ELBOW, "aims", 2), (layout.START, "running", 4)):
        notebook = nbformat.read(tmp_path / name, 4)
        edited = next(each for each in notebook.cells if each.id == cell)
        lines = edited.source.split("\n")
        edited.source = "\n".join([*lines[:line], "Aula 2.14.", *lines[line + 1 :]])
        nbformat.write(notebook, tmp_path / name)
    with speaking(SPANISH):
        guide = publish(tmp_path, "elbow-loss", "piezometer-board")
    start = nbformat.reads(guide.files[layout.START].decode(), 4)
    assert "Aula 2.14." in guide.cell("aims") and "Cada curva" not in guide.cell("aims")
    assert "Aula 2.14." in json.dumps(start) and "El formulario se abre con el ejemplo" in str(start)
    assert english_in(guide.notebook, []) == english_in(start, []) == []


def test_a_spanish_guide_runs_on_opening_on_a_hub(tmp_path, monkeypatch):
    monkeypatch.setenv("JUPYTERHUB_USER", "student")
    monkeypatch.setenv(guides.COURSE_VARIABLE, str(tmp_path))
    with speaking(SPANISH):
        (tmp_path / ELBOW).write_bytes(layout.shipped_file(ELBOW))
    code = [cell.source for cell in nbformat.read(tmp_path / ELBOW, 4).cells if cell.cell_type == "code"]
    assert "Predicción" in "".join(code)
    assert set(map(guides.digest, code)) <= guides.laid_out_cells(tmp_path / ELBOW)


def test_a_new_practical_starts_in_spanish_and_is_published_as_its_author_left_it(tmp_path):
    with speaking(SPANISH):
        list(new_practical.create("orificio", tmp_path))
        notebook = nbformat.read(tmp_path / "orificio.ipynb", 4)
        assert english_in(notebook, []) == []
        notebook.cells.append(nbformat.v4.new_markdown_cell("The form opens empty.\n\nAula 2.14."))
        nbformat.write(notebook, tmp_path / "orificio.ipynb")
        assert "The form opens empty.\n\nAula 2.14." in publish(tmp_path, "orificio").students
