"""The language that labkit speaks, and the decimal mark with which it writes numbers.

A process starts with those of its folder, or else of ``LABKIT_LANGUAGE``, or else in English.
"""

import gettext
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from labkit import locales

ENGLISH = "en"
LANGUAGE_VARIABLE, CATALOGUE_VARIABLE = "LABKIT_LANGUAGE", "LABKIT_CATALOGUE"
DECIMAL_MARKS = {"point": ".", "comma": ","}
# Quotations, code and assignments of TOML stay as they are. So do versions, addresses and the names of files.
_VERBATIM = r"“[^”\n]*”|«[^»\n]*»|\"[^\"\n]*\"|`[^`\n]*`|\b[a-z]\w*[_.][\w.]+ ?= ?[-+\d.e]+|\w+://\S+"
_DECIMAL = r"(?<![\w.])\d+\.\d+(?![\w-]*\.[^\W_])"
_RANGE = r"(?<![\w.])\d+\.\d+(?:e[-+]?\d+)?-\d+\.\d+(?!\d*\.\w)"
_NUMBERS = re.compile(rf"({_VERBATIM})|{_RANGE}|{_DECIMAL}")
_ITEM = r"[-−+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?(?: ?[^\s\d,;.()]{1,6})?"
_LISTS = re.compile(rf"({_VERBATIM})|(?<![\w.]){_ITEM}(?:, {_ITEM})+")
_POINT = re.compile(r"\d\.\d")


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
        return locales.load(self.code)

    @cached_property
    def mark(self) -> str:
        """The character between a number's units and its tenths."""
        return DECIMAL_MARKS.get(self.decimal_mark) or locales.decimal_mark(self.catalogue)


def available() -> list[str]:
    return [ENGLISH, *locales.codes()]


_present = Language()


def present() -> Language:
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
    if present().mark == "." or not _POINT.search(text):
        return text
    parted = _LISTS.sub(lambda m: m[0] if m[1] or not _POINT.search(m[0]) else m[0].replace(", ", "; "), text)
    return _NUMBERS.sub(lambda m: m[1] or m[0].replace(".", ","), parted)
