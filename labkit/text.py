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
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, TypeVar

from labkit.language import present

_STRING = r'"(?:[^"\\\n]|\\.)*"'
_LITERAL = rf"{_STRING}(?:\s*\+\s*{_STRING})*"
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
C = TypeVar("C", bound=type)

declared: dict[str, None] = {}


class Translated(str):
    """Text in the user's language, which is never looked up again. One without placeholders knows its ``message``."""

    message = ""
    english = ""
    keyed = ""


class Message(str):
    """labkit's own English, where it stands as data beside users' text. ``shown`` gives it in the user's language."""

    translation = ""


def say(message: str, /, **values: object) -> str:
    """Translate a whole sentence, or a label that stands alone, and fill its named placeholders."""
    if getattr(message, "keyed", "") and not values:
        return message
    text = message if isinstance(message, Translated) or not message else present().catalogue.gettext(message)
    said = _filled(text, getattr(message, "english", message), values)
    if not values:
        said.message = getattr(message, "message", message)
    return said


def say_count(one: str, many: str, count: int, /, **values: object) -> str:
    """Like ``say``, for a sentence whose form depends on its ``{count}``."""
    text = present().catalogue.ngettext(one, many, count)
    return _filled(text, one if count == 1 else many, values | {"count": count})


def _filled(template: str, english: str, values: dict[str, object]) -> Translated:
    said = Translated(template.format(**values) if values else template)
    originals = {name: getattr(value, "english", "") or value for name, value in values.items()}
    said.english = english.format(**originals) if values else english
    if any(getattr(value, "keyed", "") for value in values.values()):
        said.keyed = template.format(**{name: getattr(value, "keyed", "") or value for name, value in values.items()})
    return said


def twofold(plain: str, with_keys: str) -> str:
    """Text that is put one way in a form or a report, and another way at the command line and in JSON."""
    said = Translated(plain)
    said.english, said.keyed = getattr(plain, "english", ""), keyed(with_keys)
    return said


def with_aside(text: str, aside: str) -> str:
    """The text, followed by a sentence that is only for whoever writes rig files and commands."""
    return twofold(text, sentences(text, aside))


def keyed(text: str) -> str:
    """The wording for whoever writes rig files and commands."""
    return getattr(text, "keyed", "") or text


def joined(separator: str, parts: Iterable[str]) -> str:
    """Like ``str.join``, but it keeps both wordings."""
    listed = list(parts)
    plain, with_keys = separator.join(listed), separator.join(map(keyed, listed))
    return plain if plain == with_keys else twofold(plain, with_keys)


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
    data = Message(getattr(text, "english", "") or keyed(text))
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
    return say(message, items=joined(", ", rest), last=last) if rest else last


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


def shortened(text: str, longest: int) -> str:
    return text if len(text) <= longest else f"{text[: longest - 1]}…"


def quoted(text: object, longest: int = 60) -> str:
    """Users' text as it goes into a message: on one line, short, and free of control characters."""
    plain = "".join(c if c.isprintable() else " " for c in str(text)[: longest + 1])
    return f"“{plain[:longest]}…”" if len(plain) > longest else f"“{plain}”"


def nearest(word: str, valid: Iterable[str]) -> str:
    """The valid name that a misspelt one most resembles."""
    return difflib.get_close_matches(word.lower()[:100], sorted(valid), n=1, cutoff=0)[0]
