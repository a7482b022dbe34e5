"""The practical's reference tables."""

import csv
import unicodedata

from labkit.shipped import DATA
from labkit.text import translated

_TEXT_COLUMNS = ("name", "title", "text", "where", "hint")


@translated("_texts")
class Row:
    """A cell of text reads in the user's language. All other cells are keys, which no language changes."""

    def __init__(self, cells: dict[str, str]) -> None:
        self._cells = cells
        self._texts = {column: cells[column] for column in _TEXT_COLUMNS if column in cells}

    def __getitem__(self, column: str) -> str:
        return self._texts[column] if column in _TEXT_COLUMNS else self._cells[column]


def rows(table: str) -> list[Row]:
    """A table must be read on import, for its texts to be found for the catalogue."""
    lines = (DATA / "pump-teardown" / f"{table}.csv").read_text(encoding="utf-8").splitlines()
    return list(map(Row, csv.DictReader(lines)))


def alphabetical(options: dict[str, str]) -> dict[str, str]:
    """Options in an order that says nothing of the answer. A letter with an accent goes with the plain one."""
    return dict(sorted(options.items(), key=lambda option: unicodedata.normalize("NFD", option[1])))
