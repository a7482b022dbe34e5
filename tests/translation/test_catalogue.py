"""Everything that a user reads goes through the catalogue, as whole sentences."""

import ast
import re
from dataclasses import replace

import pytest

from labkit import language, text
from labkit.analysis import registry
from labkit.quantities.glossary import FLOW
from tests.translation import crawl, pseudo

SAYING = ("say", "say_count", "Refusal")


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    return pseudo.write_catalogue(tmp_path_factory.mktemp("language") / "pseudo.mo")


def sources():
    return [(path, ast.parse(path.read_text("utf-8"))) for path in (pseudo.ROOT / "labkit").rglob("*.py")]


def calls(node):
    return [each for each in ast.walk(node) if isinstance(each, ast.Call) and getattr(each.func, "id", "") in SAYING]


@pytest.mark.parametrize("part", range(3))
def test_no_english_is_left_in_a_pseudo_language(catalogue, part):
    assert crawl.escapes(registry.built_in()[part::3], catalogue) == []


def test_a_declared_label_follows_the_language_even_when_copied(catalogue, monkeypatch):
    with monkeypatch.context() as patch, language.speaking(language.Language()):
        patch.setenv(language.CATALOGUE_VARIABLE, str(catalogue))
        copy = replace(FLOW, name="other")
        assert FLOW.label == copy.label == "Ƒĺóŵ"
        assert text.all_of("abc") == "a, b áñď c"
    assert copy.label == "Flow"


def test_no_message_is_a_loose_end_and_counts_have_plural_forms():
    singles = [message.id for message in pseudo.template() if message.id and not message.pluralizable]
    assert [each for each in singles if each != each.strip() or each[0] in ",;"] == []
    assert [each for each in singles if re.search(r"\{count[^}]*\} [a-z]", each)] == []


def test_no_sentence_is_put_together_from_pieces():
    found = []
    for path, tree in sources():
        for call in calls(tree):
            pieces = [inner.args[0] for keyword in call.keywords for inner in calls(keyword.value) if inner.args]
            found += [
                (path.name, each.value) for each in pieces if isinstance(each, ast.Constant) and each.value[0].islower()
            ]
            found += [(path.name, call.lineno) for each in call.args[:1] if isinstance(each, ast.JoinedStr | ast.BinOp)]
    assert found == []


def test_nothing_is_said_on_import():
    def on_import(node):
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in SAYING:
            yield node.lineno
        elif not isinstance(node, ast.FunctionDef | ast.Lambda):
            yield from (line for child in ast.iter_child_nodes(node) for line in on_import(child))

    assert [(path.name, line) for path, tree in sources() for line in on_import(tree)] == []
