"""Bringing a catalogue up to date with its template, and finding what a translator has still to do."""

import re
from datetime import UTC, datetime
from pathlib import Path

from babel.messages import Catalog, Message, pofile

_HEADER = """\
# Keep each {placeholder} as it is. Write decimals with a point: labkit gives them the course's decimal mark.
# docs/languages.md says how this file is kept up to date."""
_PLACEHOLDER = re.compile(r"\{[^{}]*\}")


def read(path: Path) -> Catalog:
    with path.open("rb") as file:
        return pofile.read_po(file)


def update(path: Path, template: Catalog, code: str, *, prune: bool = False) -> Catalog:
    """Messages go in the order of their first file and then of their text, so that moving code changes nothing.

    A translation whose message is gone is kept as obsolete, unless it is pruned.
    """
    now = datetime.now(UTC)
    old = read(path) if path.exists() else Catalog(code, creation_date=now, revision_date=now)
    known = {_key(each): each for each in (*old.obsolete.values(), *old) if each.id and any(forms_of(each.string))}
    new = Catalog(
        code,
        header_comment=_HEADER,
        project="labkit",
        version=old.version,
        msgid_bugs_address=" ",
        creation_date=old.creation_date,
        revision_date=old.revision_date,
        last_translator=old.last_translator.replace("FULL NAME <EMAIL@ADDRESS>", "labkit"),
        language_team=code,
        charset="utf-8",
        fuzzy=False,
    )
    new.mime_headers = [("Plural-Forms", old.plural_forms)]
    for message in sorted(filter(lambda each: each.id, template), key=lambda each: (each.locations[:1], _key(each))):
        earlier = known.pop(_key(message), None) or Message(message.id)
        added = new.add(
            message.id,
            earlier.string or ([""] * new.num_plurals if message.pluralizable else ""),
            [(place, None) for place, _ in message.locations],  # type: ignore[misc]
            auto_comments=message.auto_comments,
            user_comments=earlier.user_comments,
            context=message.context,
        )
        added.flags = earlier.flags & {"fuzzy"}
    for message in () if prune else known.values():
        message.locations, message.flags = [], set()
        new.obsolete[forms_of(message.id)[0]] = message
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        pofile.write_po(file, new, width=0, include_lineno=False)
    return new


def problems(catalogue: Catalog, template: Catalog) -> list[str]:
    """One line for each message that is untranslated or obsolete, or whose placeholders differ."""
    held = {_key(each): each for each in (*catalogue.obsolete.values(), *catalogue) if each.id}
    found = []
    for message in (each for each in template if each.id):
        own, english = held.pop(_key(message), None), forms_of(message.id)
        if not own or own.fuzzy or not all(forms_of(own.string)) or catalogue.get(own.id, own.context) is None:
            found.append(f"untranslated: {message.locations[0][0]}: {' | '.join(english)}")
        elif not all(_fits(form, english) for form in forms_of(own.string)):
            found.append(f"placeholders differ: {' | '.join(english)} -> {' | '.join(forms_of(own.string))}")
    return found + [f"obsolete: {forms_of(each.id)[0]} -> {forms_of(each.string)[0]}" for each in held.values()]


def _fits(translation: str, english: tuple[str, ...]) -> bool:
    return any(set(_PLACEHOLDER.findall(translation)) == set(_PLACEHOLDER.findall(form)) for form in english)


def forms_of(text: object) -> tuple[str, ...]:
    return tuple(text) if isinstance(text, tuple | list) else (str(text or ""),)


def _key(message: Message) -> tuple[str, ...]:
    return (message.context or "", *forms_of(message.id))
