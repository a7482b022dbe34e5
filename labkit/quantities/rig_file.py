"""Rig files: TOML in, flat settings out, and back."""

import json
import re
import tomllib
from collections.abc import Iterator
from typing import Any

from labkit import limits
from labkit.decode import decode
from labkit.errors import Refusal
from labkit.quantities import numbers
from labkit.quantities.rig import Settings
from labkit.text import quoted, say

_DEEPEST = 20
# An unclosed string runs to its end, so that no text is scanned twice.
_STRINGS_AND_COMMENTS = re.compile(r"""("{3}|'{3})(?s:.*?)(?:\1|\Z)|"(?:[^"\\\n]|\\.)*"?|'[^'\n]*'?|#.*""")


def load_toml(data: bytes) -> dict[str, Any]:
    return _mended(data)[1]


def text_of(data: bytes) -> str:
    return _mended(data)[0]


def _mended(data: bytes) -> tuple[str, dict[str, Any]]:
    """TOML as editors save it: in any usual encoding, with curled quotes and unbreakable spaces."""
    if len(data) > limits.RIG_BYTES:
        raise Refusal("The file is larger than the limit of {limit} kB.", limit=limits.RIG_BYTES // 1000)
    text = decode(data)[0]
    try:
        return text, _parsed(text)
    except Refusal:
        raise
    except (ValueError, RecursionError):
        text = re.sub("[‘’]", "'", re.sub("[“”„«»]", '"', re.sub("[\u00a0\u202f]", " ", text)))
    try:
        return text, _parsed(text)
    except Refusal:
        raise
    except (ValueError, RecursionError) as error:
        place = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1] if place else text.strip().split("\n")[-1]
        raise Refusal(
            "{line} is not valid TOML: {error}. Write each key once, with its value in quotes, as in "
            'inlet_diameter = "67.8 mm".',
            line=quoted(line),
            error=str(error)[:120],
        ) from None


def _parsed(text: str) -> dict[str, Any]:
    """tomllib's memory grows with the square of the dots in a key, so they are counted first."""
    for piece in re.split(r"[,=\[\]{}\n]", _STRINGS_AND_COMMENTS.sub("", text)):
        if piece.count(".") > _DEEPEST:
            raise Refusal("{key} is nested too deeply to be a setting.", key=quoted(piece.strip()))
    return tomllib.loads(text)


def read(data: bytes) -> dict[str, str]:
    return dict(flattened(load_toml(data)))


def flattened(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    """Nested values as dotted keys and text."""
    if prefix.count(".") > _DEEPEST:
        raise Refusal("{key} is nested too deeply to be a setting.", key=quoted(prefix))
    for key, value in table.items():
        if isinstance(value, dict):
            yield from flattened(value, f"{prefix}{key}.")
        elif isinstance(value, list | tuple):
            yield f"{prefix}{key}", "; ".join(map(_text, value))
        else:
            yield f"{prefix}{key}", _text(value)


def write(settings: Settings, practical: str) -> str:
    """A rig file that gives these settings back."""
    sections: dict[str, list[str]] = {"": []}
    for key, text in settings.items():
        section, _, name = key.partition(".") if key.startswith("columns.") else key.rpartition(".")
        sections.setdefault(section, []).append(assignment(name, text))
    blocks = ["\n".join([f"[{name}]", *lines] if name else lines) for name, lines in sections.items()]
    return "\n\n".join(["# " + say("Rig for {practical}", practical=practical), *filter(None, blocks)]) + "\n"


def assignment(name: str, text: str) -> str:
    return f"{bare(name)} = {_value(text)}"


def bare(name: str) -> str:
    """A key as TOML wants it: in quotes only if it needs them."""
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _string(name)


def _text(value: object) -> str:
    return numbers.unambiguous(value) if isinstance(value, float) else "" if value is None else str(value)


def _value(text: str) -> str:
    """Text of several lines stays so in the file."""
    if "\n" not in text:
        return _string(text)
    return '"""\n' + "\n".join(_string(line)[1:-1] for line in text.split("\n")) + '"""'


def _string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
