"""The one door through which text reaches users: a gettext catalogue whose messages are the English sentences.

Text that is made when it is needed goes through ``say``. Text that is declared on import is kept in English and
translated when it is read: the fields named in ``@translated`` by themselves, and anything marked ``N_`` by ``say``.
``python -m labkit.messages`` collects all three.

Students know a constant or a column by its label, and whoever writes a rig file or a command knows it by its key. A
sentence that names one is made in both wordings: it reads as the first, and ``keyed`` gives the second.
"""

import difflib
import json
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import PurePath
from typing import Any, TypeVar

from labkit.language import localized, present

_STRING = r'"(?:[^"\\\n]|\\.)*"'
_LITERAL = rf"{_STRING}(?:\s*\+\s*{_STRING})*"
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_NUMERIC = re.compile(r"[-−+±<>≤≥≈~(×\s]*\d")
# Placeholders whose values may look like numbers and are not.
_VERBATIM = {
    "address", "base", "branch", "code", "file", "files", "folder", "group", "identifier", "key", "keys", "link", "log",
    "path", "port", "python", "quotation", "student", "students", "title", "version",
}  # fmt: skip
_CITATION = re.compile(r"\b(?:sections?|tables?|figures?|annex(?:es)?|clauses?|Python) \d+\.\d", re.IGNORECASE)
# Two characters that Unicode keeps for a program's own use stand in for the marks that have to stay.
_HIDE, _REVEAL = str.maketrans(".,", "\ufdd0\ufdd1"), str.maketrans("\ufdd0\ufdd1", ".,")
# A conjunction that changes before a word that starts with its own sound: «Ana e Inés», «siete u ocho».
_CONJUNCTIONS = {("es", "y"): (r"\W*h?[ií](?![aeoáéó])[^\W\d_]", "e"), ("es", "o"): (r"\W*h?[oó]", "u")}
C = TypeVar("C", bound=type)

declared: dict[str, None] = {}


class Translated(str):
    """Text in the user's language, which is never looked up again. One without placeholders knows its ``message``."""

    message = ""
    english = ""
    keyed = ""
    english_keyed = ""


class Message(str):
    """labkit's own English, where it stands as data beside users' text. ``shown`` gives it in the user's language."""

    translation = ""


def say(message: str, /, **values: object) -> str:
    """Translate a whole sentence, or a label that stands alone, and fill its named placeholders."""
    if getattr(message, "keyed", "") and not values:
        return message
    text = message if isinstance(message, Translated) or not message else present().catalogue.gettext(message)
    if isinstance(message, Translated) and not values:
        said = Translated(text)
        said.english = message.english
    else:
        said = _filled(text, getattr(message, "english", message), values)
    if not values:
        said.message = getattr(message, "message", message)
    return said


def say_count(one: str, many: str, count: int, /, **values: object) -> str:
    """Like ``say``, for a sentence whose form depends on its ``{count}``."""
    text = present().catalogue.ngettext(one, many, count)
    return _filled(text, one if count == 1 else many, values | {"count": count})


def _filled(template: str, message: str, values: dict[str, object]) -> Translated:
    said = Translated(_with_marks(template, message, values))
    originals = {name: getattr(value, "english", "") or value for name, value in values.items()}
    said.english = message.format(**originals) if values else message
    if any(getattr(value, "keyed", "") for value in values.values()):
        with_keys = {name: getattr(value, "keyed", "") or value for name, value in values.items()}
        said.keyed = _with_marks(template, message, with_keys)
        originals |= {name: _for_programs(value) for name, value in values.items() if isinstance(value, str)}
        said.english_keyed = message.format(**originals)
    return said


def _with_marks(template: str, message: str, values: dict[str, object]) -> str:
    """The decimal mark goes into the sentence's own numbers, and into values that are or begin with a number."""
    if present().mark == "." or _CITATION.search(message):
        return template.format(**values) if values else template
    if not values:
        return localized(template)
    guarded = {name: _guarded(name, value) for name, value in values.items()}
    return localized(template.format(**guarded)).translate(_REVEAL)


def _guarded(name: str, value: object) -> object:
    if hasattr(value, "__float__"):
        return value
    is_numeric = name not in _VERBATIM and not isinstance(value, Translated | PurePath) and _NUMERIC.match(str(value))
    return value if is_numeric else str(value).translate(_HIDE)


def numeric(text: str) -> str:
    """Numbers with their units or symbols, as they are shown. Like a sentence, the result knows its English."""
    if isinstance(text, Translated) or (own := localized(text)) == text:
        return text
    said = Translated(own)
    said.english = text
    return said


def twofold(plain: str, with_keys: str) -> str:
    """Text that is put one way in a form or a report, and another way at the command line and in JSON."""
    said = Translated(plain)
    said.english, said.keyed = getattr(plain, "english", ""), keyed(with_keys)
    said.english_keyed = _for_programs(with_keys)
    return said


def with_aside(text: str, aside: str) -> str:
    """The text, followed by a sentence that is only for whoever writes rig files and commands."""
    return twofold(text, sentences(text, aside))


def keyed(text: str) -> str:
    """The wording for whoever writes rig files and commands."""
    return getattr(text, "keyed", "") or text


def english(text: str) -> str:
    """What labkit has said, as it is in English and with decimal points."""
    return getattr(text, "english", "") or text


def _for_programs(text: str) -> str:
    return getattr(text, "english_keyed", "") or english(text)


def joined(separator: str, parts: Iterable[str]) -> str:
    """Like ``str.join``, but it keeps both wordings, and the English."""
    listed = list(parts)
    plain, with_keys = separator.join(listed), separator.join(map(keyed, listed))
    in_english = separator.join(map(english, listed))
    if plain == with_keys == in_english:
        return plain
    said = Translated(plain)
    said.english = in_english
    if plain != with_keys:
        said.keyed, said.english_keyed = with_keys, separator.join(map(_for_programs, listed))
    return said


def sentences(*parts: str) -> str:
    """One after another, without those that are empty."""
    return joined(" ", filter(None, parts))


def N_(message: str) -> str:
    """Mark a message for the catalogue, where it is declared long before it is said."""
    return Message(message)


def as_data(text: str, display: str = "") -> str:
    """A key or a cell that programs read. What labkit says there is held in English, and ``shown`` as it was said."""
    if not display and not isinstance(text, Translated):
        return text
    data = Message(_for_programs(text))
    data.translation = display or text
    return data


def shown(text: str) -> str:
    """A key or a cell as it is displayed. Users' own text stays as it is."""
    return (text.translation or say(text)) if isinstance(text, Message) else text


def script_messages(source: str) -> Iterator[tuple[str, ...]]:
    """The message of each ``say`` and ``N_`` in JavaScript, and the two forms of each ``sayCount``."""
    for call in re.finditer(rf"\b(?:say|N_)\(\s*({_LITERAL})|\bsayCount\(\s*({_LITERAL}),\s*({_LITERAL})", source):
        yield tuple("".join(map(json.loads, re.findall(_STRING, form))) for form in call.groups() if form)


def all_of(items: Iterable[object]) -> str:
    """A list within a sentence: a, b and c."""
    return _listed(N_("{items} and {last}"), items)


def any_of(items: Iterable[object]) -> str:
    """A list of alternatives within a sentence: a, b or c."""
    return _listed(N_("{items} or {last}"), items)


def _listed(message: str, items: Iterable[object]) -> str:
    *rest, last = [item if isinstance(item, str) else str(item) for item in items] or [""]
    if not rest:
        return last
    has_commas = present().mark == "," and any(re.match(r"[-−]?\d+[.,]\d", item) for item in (*rest, last))
    values: dict[str, object] = {"items": joined("; " if has_commas else ", ", rest), "last": last}
    template = present().catalogue.gettext(message)
    for (code, usual), (before, instead) in _CONJUNCTIONS.items():
        if code == present().code and re.match(before, last, re.IGNORECASE):
            template = template.replace(f" {usual} ", f" {instead} ")
    return _filled(template, message, values)


class TextField:
    """An attribute that holds English and reads as the user's language. It may be a tuple or a mapping of texts."""

    def __init__(self, name: str, default: object = None) -> None:
        self._name, self._default = name, _each(default, _declare)

    def __set__(self, instance: object, value: object) -> None:
        vars(instance)[self._name] = _each(value, _declare)

    def __get__(self, instance: object, owner: type) -> Any:
        return _each(self._default if instance is None else vars(instance).get(self._name, self._default), say)


def translated(*names: str) -> Callable[[C], C]:
    """Make these attributes of a class ``TextField``s. It goes above ``@dataclass``; ``vars`` gives the English."""

    def decorate(cls: C) -> C:
        for name in names:
            setattr(cls, name, TextField(name, getattr(cls, name, None)))
        return cls

    return decorate


def _declare(text: str) -> str:
    message = getattr(text, "message", "") or text
    if message and not isinstance(message, Translated):
        declared[message] = None
    return message


def _each(value: Any, change: Callable[[str], str]) -> Any:
    if isinstance(value, str):
        return change(value)
    if isinstance(value, tuple):
        return tuple(_each(item, change) for item in value)
    return {key: _each(item, change) for key, item in value.items()} if isinstance(value, Mapping) else value


def printable(text: str) -> str:
    """Text for a document or a picture, with a mark for each character that XML and fonts have no place for."""
    return _UNPRINTABLE.sub("\ufffd", text.replace("\r\n", "\n").replace("\r", "\n"))


def without_accents(text: str) -> str:
    """Signs that stand for plain letters or digits become those too: ³ is 3."""
    return "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))


def shortened(text: str, longest: int) -> str:
    return text if len(text) <= longest else f"{text[: longest - 1]}…"


def quoted(text: object, longest: int = 60) -> str:
    """Users' text as it goes into a message: on one line, short, and free of control characters."""
    plain = "".join(c if c.isprintable() else " " for c in str(text)[: longest + 1])
    return in_quotes(f"{plain[:longest]}…" if len(plain) > longest else plain)


def in_quotes(text: str) -> str:
    """Between the language's quotation marks."""
    return say("“{quotation}”", quotation=text)


def nearest(word: str, valid: Iterable[str]) -> str:
    """The valid name that a misspelt one most resembles."""
    return difflib.get_close_matches(word.lower()[:100], sorted(valid), n=1, cutoff=0)[0]
