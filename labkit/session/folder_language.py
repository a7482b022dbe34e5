"""The language of a course, as its course file states it and as its folder remembers it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from labkit import language
from labkit.decode import decode, read_bytes
from labkit.errors import Refusal, within
from labkit.language import DECIMAL_MARKS, LANGUAGE_KEY, MARK_KEY, Language
from labkit.quantities.rig_file import load_toml
from labkit.readings.store import write_atomically
from labkit.text import any_of, quoted


def code_of(text: object) -> str:
    if code := language.code_of(text):
        return code
    raise Refusal(
        "labkit does not have the language {text}. Choose {choices}.",
        text=quoted(text),
        choices=any_of(language.available()),
    )


def stated(content: Mapping[str, Any], otherwise: Language) -> Language:
    """What the top of a TOML file says."""
    mark = content.get(MARK_KEY, otherwise.decimal_mark)
    if MARK_KEY in content and mark not in list(DECIMAL_MARKS):
        raise Refusal('decimal_mark takes "point" or "comma", not {text}.', text=quoted(mark))
    return otherwise.changed(code_of(content.get(LANGUAGE_KEY, otherwise.code)), mark)


def as_keys(chosen: Language) -> dict[str, str]:
    return {LANGUAGE_KEY: chosen.code} | ({MARK_KEY: chosen.decimal_mark} if chosen.decimal_mark else {})


def remember(folder: Path) -> None:
    """Make the present language the folder's, leaving the rest of its options as they are written."""
    chosen, path = language.present(), folder / language.OPTIONS
    if chosen == Language(**language.stated_in(folder)) == language.of_folder(folder):
        return
    import tomlkit

    with within(path):
        data = read_bytes(path) if path.exists() else b""
        load_toml(data)
        document = tomlkit.parse(decode(data)[0] if data else "")
        document.update(as_keys(chosen))
        try:
            folder.mkdir(parents=True, exist_ok=True)
            write_atomically(path, tomlkit.dumps(document).encode())
        except OSError as error:
            raise Refusal(
                "{folder} cannot be written: {cause}. Choose another folder.", folder=folder, cause=error.strerror
            ) from None
