"""Changing keys of a rig file, so that each of its comments stays beside what it is about."""

import re
import uuid
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, TypeAlias

import tomlkit
from tomlkit.items import Array, InlineTable, Table, Whitespace

from labkit.errors import Refusal
from labkit.quantities import rig_file

Value: TypeAlias = str | int | list[str]


def edited(data: bytes, changes: Mapping[str, Value | None]) -> bytes:
    """The file with these dotted keys set, or removed if None. New sections go at its end."""
    given = {key: value for key, value in changes.items() if value is not None}
    wanted = {key: text for key, text in rig_file.read(data).items() if key not in changes}
    wanted |= rig_file.flattened(given)
    with suppress(ValueError, TypeError, tomlkit.exceptions.TOMLKitError):
        text = _with(_without(rig_file.text_of(data), changes), given)
        new = text.replace("\n", "\r\n" if b"\r\n" in data.replace(b"\0", b"") else "\n").encode()
        if rig_file.read(new) == wanted:
            return new
    raise Refusal(
        "labkit cannot edit this rig file safely, and has left it as it is. Write these keys into it by hand: {keys}",
        keys=", ".join(rig_file.assignment(key, text) for key, text in rig_file.flattened(given)),
    )


def _tables(document: Any, key: str) -> list[Any]:
    """The tables on the way to a key, from the document down, as far as they exist."""
    tables = [document]
    for section in key.split(".")[:-1]:
        if section not in tables[-1]:
            break
        tables.append(tables[-1][section])
    return tables


def _without(text: str, changes: Mapping[str, Value | None]) -> str:
    """A line with a comment is not deleted but commented out. So is a list with comments that is to be replaced."""
    document, retired = tomlkit.parse(text), {}
    for key, value in changes.items():
        *sections, name = key.split(".")
        tables = _tables(document, key)
        if len(tables) <= len(sections) or name not in (table := tables[-1]):
            continue
        old = tomlkit.item(table[name]) if not hasattr(table, "item") else table.item(name)
        if (isinstance(old, Array) and "#" in old.as_string()) or (value is None and old.trivia.comment):
            table[name] = mark = uuid.uuid4().hex
            retired[mark] = old.as_string()
        elif value is None:
            del table[name]
            if isinstance(table, Table) and not table.as_string().strip() and not table.trivia.comment:
                del tables[-2][sections[-1]]
    lines = tomlkit.dumps(document).split("\n")
    for mark, old_text in retired.items():
        lines = [re.sub("(?m)^", "# ", line.replace(f'"{mark}"', old_text)) if mark in line else line for line in lines]
    return "\n".join(lines)


def _with(text: str, given: Mapping[str, Value]) -> str:
    document, added = tomlkit.parse(text if text.endswith("\n") or not text else text + "\n"), tomlkit.document()
    for key, value in given.items():
        *sections, name = key.split(".")
        tables = _tables(document, key)
        table, missing = tables[-1], sections[len(tables) - 1 :]
        is_inline = isinstance(table, InlineTable)
        if missing and not is_inline:
            table, missing = added, sections
        for section in missing:
            table = table.setdefault(section, tomlkit.inline_table() if is_inline else {})
        lines = isinstance(value, str) and "\n" in value and not is_inline
        _set(table, name, tomlkit.string(str(value), multiline=True) if lines else value)
    kept, new = tomlkit.dumps(document), tomlkit.dumps(added)
    return "\n\n".join(filter(None, (kept.rstrip("\n"), new))) if new else kept


def _set(table: Any, name: str, value: object) -> None:
    """A new key goes above the blank line that ends its section, as the comments below that head the next one."""
    body = table.value.body if isinstance(table, Table) and name not in table else []
    after_keys = max((place + 1 for place, (key, _) in enumerate(body) if key), default=0)
    end = next((place for place in range(after_keys, len(body)) if isinstance(body[place][1], Whitespace)), len(body))
    tail, body[end:] = body[end:], []
    table[name] = value
    body += tail
