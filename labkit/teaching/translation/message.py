"""One message of a guide's catalogue, and what its translation must keep.

``<1>`` stands for something that is not translated: a formula, code, a link's target or a Jinja tag. A tag that holds
words has them in slots, as ``<2‹levels›‹gauge›>``. It may be used twice with other words, to make a sentence agree.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from labkit.quantities import units

PLACEHOLDER = re.compile(r"<(\d+)((?:‹[^‹›]*›)*)>")
SLOT = re.compile(r"‹([^‹›]*)›")
VERBATIM = re.compile(r"`[^`\n]+`|(?<!\\)\$\$[^$\n]+\$\$|(?<!\\)\$[^$\n]+\$")
# A drawing's label that begins so is set smaller.
SCALE = re.compile(r"^\[(\d+)%\] ?")
PROSE, HEADING, CELL, LABEL, CODE = "prose", "heading", "cell", "label", "code"

_NOT_WORDS = re.compile(r"\\[a-zA-Z]+(\{[^{}]*\})*|&\w+;|<[^<>]*>|[\w.]*[_\d]\w*|\w+\.\w+|\w+[(=]|%[.\d]*\w")
_WORD = re.compile(r"\b(?:[A-Za-z][a-z]{2,}|[Aa][nst]|[Ii][fnst]|[Oo][fnr]|[Tt]o|[Bb][ey]|[NnSs]o|[Uu]p)\b")
_SYMBOLS = frozenset({"rho", "rad", "rev", "sin", "cos", "tan", "atm", "abs", "max", "min", "nan", "kgf", "mca", "in"})
# Other code finds a guide's title, its questions and their model answers by these.
_OPENINGS = (
    r"\w+ \d+: ",
    r"\*\*\w+ \d+\. ",
    r"\*\*\d+\. ",
)
_UNNUMBERED = re.compile(r"\*\*(Prediction|Conclusions)\.\*\*")
_SYNTAX = {CODE: '"{\\', LABEL: "&"}


@dataclass(frozen=True)
class Message:
    """``hidden`` is the source of each placeholder. ``sought`` are the slots, by placeholder and place, whose words the
    template looks for in other text, to cut it there or to replace them.
    """

    text: str
    kind: str = PROSE
    hidden: tuple[str, ...] = ()
    sought: tuple[tuple[int, int], ...] = ()


def has_words(text: str) -> bool:
    """Whether there is anything to translate, besides symbols, units, numbers and code."""
    words = _WORD.findall(_NOT_WORDS.sub(" ", VERBATIM.sub(" ", text)))
    return any(word not in _SYMBOLS and not _is_unit(word) for word in words)


def _is_unit(word: str) -> bool:
    return any(word in units.symbols(dimension) for dimension in units.dimensions_of(word))


def slots(text: str) -> dict[int, list[str]]:
    return {int(found[1]): SLOT.findall(found[2]) for found in PLACEHOLDER.finditer(text)}


def faults(message: Message, translation: str) -> Iterator[str]:
    """For whoever translates, so they are in English."""
    english, wanted = message.text, slots(message.text)
    used = [(int(found[1]), len(SLOT.findall(found[2]))) for found in PLACEHOLDER.finditer(translation)]
    if set(used) != {(number, len(words)) for number, words in wanted.items()}:
        yield "the placeholders, or their numbers of slots, differ"
    statements = [number for number, source in enumerate(message.hidden, 1) if source.startswith("{%")]
    if [number for number, _ in used if number in statements] != statements:
        yield f"the placeholders {statements} are Jinja statements: use each once, in that order"
    if (ours := set(VERBATIM.findall(english))) != (theirs := set(VERBATIM.findall(translation))):
        yield f"formulas or code differ: {' '.join(sorted(ours ^ theirs))}"
    if (ours := _decimals(english)) != (theirs := _decimals(translation)):
        yield f"numbers differ, and keep their points: {' '.join(sorted(ours ^ theirs))}"
    marks = ("{?", "?}", "{{", "{%", "{#", "](", "\n", "|", *_SYNTAX.get(message.kind, ""))
    for mark in (mark for mark in marks if english.count(mark) != translation.count(mark)):
        yield f"{mark!r} must stand {english.count(mark)} times"
    if english.count("**") % 2 != translation.count("**") % 2:
        yield "** is not closed"
    if re.search("[‹›]", PLACEHOLDER.sub("", translation)):
        yield "‹ and › are only for slots"
    if any(re.match(opening, english) and not re.match(opening, translation) for opening in _OPENINGS):
        yield "it must open as the English does, with one word or the same number"
    if _UNNUMBERED.match(english) and not re.match(r"\*\*\w+\.\*\*", translation):
        yield "it must open with one word in bold, the first of its question's title"
    if any(f"](<{number}>)" not in translation for number in wanted if f"](<{number}>)" in english):
        yield "a link is broken"


def _decimals(text: str) -> set[str]:
    return set(re.findall(r"\d+[.,]\d+", text))
