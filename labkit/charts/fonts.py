"""Fonts of this computer for the scripts that matplotlib's own DejaVu Sans lacks, such as Chinese, Hindi and Thai."""

import logging
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import matplotlib as mpl
from matplotlib import font_manager, ft2font

from labkit.text import say

MAIN = "DejaVu Sans"
BUNDLED = Path(mpl.get_data_path(), "fonts", "ttf")
# Such a font seldom has a bold face, and matplotlib would say so for every title.
logging.getLogger(font_manager.__name__).addFilter(lambda record: "font weight" not in record.getMessage())


@dataclass(frozen=True)
class Fonts:
    """The ``families`` to try in turn, the ``files`` of all but the first, and the letters that none of them has."""

    families: tuple[str, ...]
    files: tuple[Path, ...]
    missing: frozenset[str]

    @property
    def warning(self) -> str:
        """Empty if every letter can be drawn."""
        if not self.missing:
            return ""
        return say(
            "Some letters are not shown, because this computer has no font for them. The first is {name}. "
            "Install a font that has them, such as Noto.",
            name=unicodedata.name(first := min(self.missing), f"U+{ord(first):04X}"),
        )


def for_text(text: str) -> Fonts:
    return _covering(frozenset(letter for letter in set(text) if letter.isprintable() and not letter.isascii()))


@lru_cache(maxsize=64)
def _covering(letters: frozenset[str]) -> Fonts:
    """The system's fonts are slow to scan, and so are looked at only when one is needed."""
    missing, found = letters - _held_by(font_manager.get_font(BUNDLED / "DejaVuSans.ttf"), letters), {}
    # Short names first, since those of bold and slanted faces are longer.
    for path in sorted(
        font_manager.findSystemFonts() if missing else (), key=lambda path: (len(Path(path).name), path)
    ):
        with suppress(OSError, RuntimeError):  # A damaged font, or one of bitmaps.
            if held := _held_by(font := ft2font.FT2Font(path), missing):
                font_manager.fontManager.addfont(path)
                missing, found[Path(path)] = missing - held, font.family_name
        if not missing:
            break
    return Fonts((MAIN, *found.values()), tuple(found), missing)


def _held_by(font: ft2font.FT2Font, letters: frozenset[str]) -> frozenset[str]:
    return frozenset(letter for letter in letters if font.get_char_index(ord(letter)))
