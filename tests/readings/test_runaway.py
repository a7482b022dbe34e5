"""Small files that would take gigabytes are refused, and all that labkit writes still opens."""

import tomllib

import pytest
from hypothesis import given, strategies as st

from labkit import limits
from labkit.errors import Refusal
from labkit.quantities import rig_file
from labkit.readings.work import Answer, dumps, loads
from tests import teacher


@pytest.mark.parametrize(
    "text",
    [
        "a" + ".a" * 20_000 + ' = "1"',
        "[a" + ".a" * 20_000 + "]",
        '"a"' + ' . "a,"' * 20_000 + " = 1",
        "a = { a" + ".a" * 20_000 + " = 1 }",
        "b = “1”\n“a=”" + ".“a=”" * 15_000 + " = 1",
    ],
    ids=["key", "section", "quoted", "inline", "curled"],
)
def test_a_key_of_many_dots_never_reaches_the_parser(text, monkeypatch):
    def parse(source, real=tomllib.loads):
        assert "“" in source
        return real(source)

    monkeypatch.setattr(tomllib, "loads", parse)
    with pytest.raises(Refusal):
        rig_file.read(text.encode())


@given(st.text(".,\"'\\#=[a \n", max_size=30), st.sampled_from(["", "." * 50]))
def test_dots_in_values_headings_and_comments_are_no_nesting(text, dots):
    settings = {"remarks": dots + text + dots, f"columns.x{dots[:15]}{text[:4]}": "text"}
    written = f"# {dots}\nlist = [{', '.join(['1.5'] * 40)}]\nlong = '''{dots}\n{dots}'''\n"
    assert rig_file.read((written + rig_file.write(settings, "pump-curves")).encode()).items() >= settings.items()


@pytest.mark.parametrize("fields", [{"notes": ["x" * 2_000_000]}, {"names": "x" * 2_000_000}], ids=["cell", "names"])
def test_a_work_file_with_a_huge_text_is_refused(fields):
    with pytest.raises(Refusal, match="characters"):
        loads(dumps(teacher.work(**fields)).encode())


def test_the_longest_texts_that_the_form_stores_still_open():
    answers = {"why": Answer("Why?", "é" * limits.ANSWER_CHARACTERS)}
    work = teacher.work(notes=["x" * limits.LINE_CHARACTERS], names="n" * limits.CELL_CHARACTERS, answers=answers)
    opened = loads(dumps(work).encode())
    assert (opened.own.tables["readings"].rows, opened.answers) == (work.own.tables["readings"].rows, answers)
