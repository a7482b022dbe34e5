"""The language that labkit speaks, and the decimal mark with which it writes numbers.

A process starts with those of its folder, or else of ``LABKIT_LANGUAGE``, or else in English.
"""

import gettext
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from labkit import locales

ENGLISH = "en"
LANGUAGE_VARIABLE, CATALOGUE_VARIABLE = "LABKIT_LANGUAGE", "LABKIT_CATALOGUE"
DECIMAL_MARKS = {"point": ".", "comma": ","}
OPTIONS, COURSE_FILE = "labkit.toml", "course.toml"
LANGUAGE_KEY, MARK_KEY = "language", "decimal_mark"
_LARGEST_FILE = 1_000_000
# The long patterns are compiled on first use, which English never comes to.
# Quotations, code and assignments of TOML stay as they are. So do versions, addresses and the names of files.
_VERBATIM = (
    r"“[^”\n]*”|«[^»\n]*»|\"[^\"\n]*\"|`[^`\n]*`|\b[a-z]{3,}(?:\w*=|[_.][\w.]+ = )(?:\[[^]\n]*\]|[-+\d.e]+)|\w+://\S+"
)
_DECIMAL = r"(?<![\w.])\d+\.\d+(?![\w-]*\.[^\W_])"
_RANGE = r"(?<![\w.])\d+\.\d+(?:e[-+]?\d+)?-\d+\.\d+(?!\d*\.\w)"
_NUMBERS = rf"({_VERBATIM})|{_RANGE}|{_DECIMAL}"
_ITEM = r"[-−+]?\d+(?:[.,]\d+)?(?:e[-+]?\d+)?(?: ?[^\s\d,;.()]{1,6})?"
_LISTS = rf"({_VERBATIM})|(?<![\w.]){_ITEM}(?:, {_ITEM})+"
_FRACTION = re.compile(r"\d[.,]\d")


@dataclass(unsafe_hash=True)
class Language:
    """``decimal_mark`` is a key of ``DECIMAL_MARKS``, or empty for the language's usual one."""

    code: str = ENGLISH
    decimal_mark: str = ""

    @cached_property
    def catalogue(self) -> gettext.NullTranslations:
        if path := os.environ.get(CATALOGUE_VARIABLE):
            with Path(path).open("rb") as file:
                return gettext.GNUTranslations(file)
        return _catalogue_of(self.code)

    @cached_property
    def mark(self) -> str:
        """The character between a number's units and its tenths."""
        return DECIMAL_MARKS.get(self.decimal_mark) or locales.decimal_mark(self.catalogue)

    def changed(self, code: str = "", decimal_mark: str = "") -> "Language":
        """With whichever of the two is given. One that stays the same keeps its loaded catalogue."""
        other = Language(code or self.code, decimal_mark or self.decimal_mark)
        return self if other == self else other


_catalogue_of = cache(locales.load)


def available() -> list[str]:
    return [ENGLISH, *locales.codes()]


def code_of(text: object) -> str:
    """The language that es, ES or es-MX names. It is empty if labkit has none such."""
    code = str(text).strip().replace("-", "_").lower()
    known = {each.lower(): each for each in available()}
    return known.get(code) or known.get(code.partition("_")[0], "")


def stated_in(folder: Path) -> dict[str, str]:
    """The fields of a ``Language`` that a folder's own files give. Whoever reads them whole tells of their faults."""
    found: dict[str, str] = {}
    for path in (folder / COURSE_FILE, folder / OPTIONS):
        with suppress(OSError, ValueError, RecursionError):
            if path.is_file() and path.stat().st_size < _LARGEST_FILE:
                import tomllib  # Most folders have neither file.

                data = path.read_bytes()
                encoding = "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
                content = tomllib.loads(data.decode(encoding, errors="replace"))
                if LANGUAGE_KEY in content and (code := code_of(content[LANGUAGE_KEY])):
                    found["code"] = code
                if content.get(MARK_KEY) in list(DECIMAL_MARKS):
                    found["decimal_mark"] = content[MARK_KEY]
    return found


def of_folder(folder: Path, otherwise: Language | None = None) -> Language:
    """That of the nearest folder, from this one upwards, which states one."""
    otherwise = otherwise or Language(code_of(os.environ.get(LANGUAGE_VARIABLE, ENGLISH)) or ENGLISH)
    with suppress(OSError):  # The present folder may have been deleted.
        folder = folder.resolve()
    stated = next(filter(None, map(stated_in, (folder, *folder.parents))), None)
    if stated is None:
        return otherwise
    found = Language(**{"code": otherwise.code} | stated)
    return otherwise if found == otherwise else found


_present: Language | None = None


def present() -> Language:
    global _present
    _present = _present or of_folder(Path())
    return _present


def use(language: Language) -> None:
    global _present
    _present = language


@contextmanager
def speaking(language: Language) -> Iterator[None]:
    before = present()
    use(language)
    try:
        yield
    finally:
        use(before)


def localized(text: object) -> str:
    """A number, or labkit's text about numbers, with the present decimal mark. It is not for users' own text.

    Where the mark is a comma, semicolons part a list of decimals.
    """
    text = text if isinstance(text, str) else str(text)
    if present().mark == "." or not _FRACTION.search(text):
        return text
    parted = re.sub(_LISTS, lambda m: m[0] if m[1] or not _FRACTION.search(m[0]) else m[0].replace(", ", "; "), text)
    return re.sub(_NUMBERS, lambda m: m[1] or m[0].replace(".", ","), parted)
