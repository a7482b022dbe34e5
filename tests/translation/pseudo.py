"""A pseudo-language in which every letter of every message has an accent, so that any English left over shows."""

import re
import string
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

from babel.messages import mofile, pofile

from labkit.quantities import units

ROOT = Path(__file__).resolve().parents[2]
_ACCENTED = str.maketrans(string.ascii_letters, "áƀçďéƒĝĥíĵķĺɱñóƥɋŕšţúṽŵẋýžÁƁÇĎÉƑĜĤÍĴĶĹṀÑÓƤɊŔŠŢÚṼŴẊÝŽ")
# Symbols and formulas that no language changes.
_SYMBOLS = {"NPSH", "NPSHa", "NPSHr", "exp", "abs", "vac", "labkit", "CSV", "PDF", "HTML", "xlsx", "ISO", "PLC"}


@cache
def template():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "labkit.pot")
        subprocess.run([sys.executable, "-m", "labkit.messages", path], check=True, cwd=ROOT)
        with path.open("rb") as file:
            return pofile.read_po(file, locale="de")


def accented(message):
    parts = re.split(r"(\{[^{}]*\})", message)
    return "".join(part if part.startswith("{") else part.translate(_ACCENTED) for part in parts)


def write_catalogue(path):
    """A file for ``LABKIT_CATALOGUE``."""
    for message in (message for message in template() if message.id):
        message.string = tuple(map(accented, message.id)) if message.pluralizable else accented(message.id)
    with path.open("wb") as file:
        mofile.write_mo(file, template())
    return path


def words(text):
    """The words in plain letters, without names from the code, which are joined by dots, hyphens or underscores."""
    return re.findall(r"(?<![\w./-])[A-Za-z]{3,}(?![\w/]|[.-]\w)", text)


def english_in(text, allowed=()):
    return [
        word for word in words(text) if word not in _SYMBOLS and word not in allowed and not units.dimensions_of(word)
    ]
