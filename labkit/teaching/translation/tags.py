"""The tags of a Jinja template, and which of their strings are words for the reader."""

import itertools
import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import jinja2
from jinja2 import nodes

from labkit.teaching.translation.message import has_words

_STRING = re.compile(r""""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'""", re.DOTALL)
_INSIDE = rf"""(?:{_STRING.pattern}|[^"'])*?"""
TAG = re.compile(rf"\{{#.*?#\}}|\{{\{{{_INSIDE}\}}\}}|\{{%{_INSIDE}%\}}", re.DOTALL)
_NAME = re.compile(r"[A-Za-z]+(?:[ '-][A-Za-z]+){0,3}")
_KEY, _SHOWN, _SOUGHT = "key", "shown", "sought"
_SEEKING = ("replace", "partition", "rpartition", "split", "removeprefix", "removesuffix")
_SHOWING = ("join", "default", "format", "append", "update")
_TAKING_KEYS = ("line", "lines", "worked_row", "in_course")
# Those of the reference, its rows, a worked row and a string.
_PYTHON_METHOD = re.compile(
    "rows|fit|varied|results|series|like|highest|lowest|nearest|max|min|median|mean|has|reading|section|.*swith"
)


class Word(str):
    """A name that may be a key too. It compares and looks up as its English, and is written as its translation."""

    translation: str

    def __new__(cls, english: str, translation: str) -> "Word":
        word = super().__new__(cls, english)
        word.translation = translation
        return word

    def __getnewargs__(self) -> tuple[str, str]:  # type: ignore[override]
        return english(self), self.translation

    def __str__(self) -> str:
        return self.translation

    def __format__(self, spec: str) -> str:
        return format(english(self), spec)

    def lower(self) -> "Word":
        return Word(super().lower(), self.translation.lower())

    def capitalize(self) -> "Word":
        return Word(super().capitalize(), self.translation.capitalize())


def english(value: object) -> str:
    return "".join(value) if isinstance(value, str) else str(value)


def concatenated(*parts: object) -> str:
    """Jinja's ``~``. What has no space in it may be a key, so it keeps its English."""
    original, translation = "".join(map(english, parts)), "".join(map(str, parts))
    return translation if original == translation or " " in original else Word(original, translation)


@dataclass(frozen=True)
class Slot:
    start: int
    end: int
    words: str
    is_sought: bool

    def literal(self, translation: str) -> str:
        quoted = json.dumps(translation, ensure_ascii=False)
        return f'Word("{self.words}", {quoted})' if _NAME.fullmatch(self.words) and not self.is_sought else quoted


@dataclass(frozen=True)
class Tag:
    source: str
    slots: tuple[Slot, ...] = ()

    def filled(self, translations: Sequence[str]) -> str:
        text = self.source
        for slot, translation in reversed(list(zip(self.slots, translations, strict=True))):
            if translation != slot.words:
                text = text[: slot.start] + slot.literal(translation) + text[slot.end :]
        return text


def tags_of(template: str) -> Iterator[Tag]:
    """One for each match of ``TAG``. A string's part is told by numbering them all, and parsing the template so."""
    count = itertools.count()
    numbered = TAG.sub(lambda tag: _STRING.sub(lambda _: f'"{next(count)}"', _code(tag[0])), template)
    try:
        roles = dict(_roles(jinja2.Environment().parse(numbered), _SHOWN))
    except jinja2.TemplateSyntaxError:  # It is reported when the passage is written.
        roles = {}
    count = itertools.count()
    for source in TAG.findall(template):
        strings = [(found, roles.get(str(next(count)), _KEY)) for found in _STRING.finditer(_code(source))]
        slots = (Slot(*found.span(), _value(found[0]), role == _SOUGHT) for found, role in strings if role != _KEY)
        yield Tag(source, tuple(slot for slot in slots if has_words(slot.words) and not _is_markup(slot.words)))


def _code(tag: str) -> str:
    return "" if tag.startswith("{#") else tag


def _value(literal: str) -> str:
    return literal[1:-1].encode("ascii", "backslashreplace").decode("unicode-escape", "replace")


def _is_markup(text: str) -> bool:
    """A piece of SVG, or a line of Python without a comment."""
    return bool(re.fullmatch(r'.*=".*|start|middle|end|#\w+|\w+ = [^#$]*\)', text))


def _roles(node: nodes.Node, role: str) -> Iterator[tuple[str, str]]:
    if isinstance(node, nodes.Const) and isinstance(node.value, str):
        yield node.value, role
    keys: list[object] = [getattr(node, field, None) for field in ("test", "key", "arg", "template")]
    sought: list[object] = []
    if isinstance(node, nodes.Compare | nodes.Test):
        role = _KEY
    elif isinstance(node, nodes.Call | nodes.Filter):
        name, is_method = _called(node)
        if name in _SEEKING:
            sought += node.args[:1]
        elif name == "get":
            keys += node.args[:1]
        elif name in _TAKING_KEYS or name.endswith("code") or (is_method and name not in _SHOWING):
            keys += [*node.args, *node.kwargs]
    for child in node.iter_child_nodes():
        own = _KEY if any(child is key for key in keys) else _SOUGHT if any(child is it for it in sought) else role
        yield from _roles(child, _KEY if role == _KEY else own)


def _called(node: nodes.Call | nodes.Filter) -> tuple[str, bool]:
    """Its name, and whether it is Python's and so takes keys. A macro takes words."""
    if isinstance(node, nodes.Filter):
        return node.name, True
    if isinstance(node.node, nodes.Getattr):
        name = node.node.attr
        return name, bool(_PYTHON_METHOD.fullmatch(name)) or getattr(node.node.node, "name", "") == "rig"
    return getattr(node.node, "name", ""), False
