"""The course's reference readings as a passage sees them: in SI, and NaN wherever they give no number."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from labkit.analysis.kinds import SLIPS
from labkit.analysis.result import AnalysedTable, Analysis
from labkit.arrays import Array, Mask
from labkit.session.case import Case
from labkit.teaching.start_page import as_markdown
from labkit.teaching.tailoring import values
from labkit.teaching.tailoring.values import MISSING, Measured
from labkit.teaching.translation.tags import Word
from labkit.text import shown


class Names:
    """Lets a passage write ``result.best_flow``."""

    def __init__(self, look_up: Callable[[str], Any]) -> None:
        self._look_up = look_up

    def __getitem__(self, name: str) -> Any:
        return self._look_up(name)


@dataclass(frozen=True)
class Row:
    """``row.flow`` is a number and ``row.number`` its place in the form, from 1. A row that was not found is false."""

    cells: Mapping[str, Any]

    def __getitem__(self, name: str) -> Any:
        return self.cells.get(name, np.float64(math.nan))

    def __bool__(self) -> bool:
        return bool(self.cells)


@dataclass(frozen=True)
class Rows:
    """Rows that are in use. ``rows.flow`` is an array, and a column of names is an array of text."""

    columns: Mapping[str, Any]

    @classmethod
    def of(cls, table: AnalysedTable | None) -> "Rows":
        if not table:
            return cls({"number": np.zeros(0, dtype=int)})
        columns: dict[str, Any] = {"number": np.arange(1, table.size + 1)}
        columns |= {name: np.array([*map(_word, cells)], dtype=object) for name, cells in table.texts.items()}
        columns |= {each.quantity.name: each.values * each.quantity.scale for each in table.numbers}
        rows = cls(columns)
        return rows.where(~np.array(table.excluded, dtype=bool)) if table.excluded else rows

    def __len__(self) -> int:
        return len(self.columns["number"])

    def __getitem__(self, name: str) -> Any:
        return self.columns.get(name, np.full(len(self), math.nan))

    def __iter__(self) -> Any:
        return map(self._row, range(len(self)))

    def where(self, chosen: Mask) -> "Rows":
        return Rows({name: column[chosen] for name, column in self.columns.items()})

    def adding(self, **columns: Array) -> "Rows":
        return Rows({**self.columns, **columns})

    def series(self, name: str) -> list["Rows"]:
        """The rows of each value of a column, in the order in which the values appear."""
        keys = dict.fromkeys(key for key in self[name].tolist() if values.is_known(key))
        return [self.where(self[name] == key) for key in keys]

    def like(self, row: Row, names: list[str]) -> "Rows":
        """The rows that have this row's value in each of these columns in which it has one."""
        same = [self[name] == row[name] for name in names if name in self.columns and values.is_known(row[name])]
        return self.where(np.all(same, axis=0)) if same else self

    def highest(self, name: str) -> Row:
        return self._least(-self[name])

    def lowest(self, name: str) -> Row:
        return self._least(self[name])

    def nearest(self, name: str, value: float) -> Row:
        return self._least(np.abs(self[name] - value))

    def max(self, name: str) -> float:
        return self._summary(name, np.max)

    def min(self, name: str) -> float:
        return self._summary(name, np.min)

    def median(self, name: str) -> float:
        return self._summary(name, np.median)

    def mean(self, name: str) -> float:
        return self._summary(name, np.mean)

    def _summary(self, name: str, function: Callable[[Array], Any]) -> float:
        known = self[name][np.isfinite(self[name])]
        return np.float64(function(known) if known.size else math.nan)

    def _least(self, measure: Array) -> Row:
        return self._row(int(np.nanargmin(measure))) if np.isfinite(measure).any() else Row({})

    def _row(self, index: int) -> Row:
        return Row({name: column[index] for name, column in self.columns.items()})


def _word(cell: str) -> str:
    """A passage compares labkit's own words as their English, whatever the language in which it writes them."""
    return Word(as_markdown(cell), as_markdown(shown(cell)))


class Reference:
    """It is false if the course has no reference readings for the practical."""

    def __init__(self, case: Case | None) -> None:
        self.case = case
        self.result = Names(self._result)
        self._varied: dict[tuple[tuple[str, str], ...], Reference] = {}

    def __bool__(self) -> bool:
        return self.case is not None

    @cached_property
    def analysis(self) -> Analysis | None:
        return self.case.analysis if self.case else None

    def rows(self, table: str = "readings") -> Rows:
        """A table of readings with its derived columns, or a table of results. A row with a slip is left out."""
        if not self.analysis:
            return Rows.of(None)
        rows = Rows.of(self.analysis.analysed_tables.get(table))
        doubted = [each.row for each in self.analysis.findings if each.table == table and each.kind in SLIPS]
        return rows.where(~np.isin(rows["number"], [row for row in doubted if row]))

    def results(self, without: Collection[str] = ()) -> list[tuple[str, Measured]]:
        """The label and value of each headline result that the readings give, except those that are named."""
        if not self.case or not self.analysis:
            return []
        unwanted = {quantity.key for quantity in self.case.practical.results if quantity.name in without}
        wanted = (result for key, result in self.analysis.results.items() if key not in unwanted)
        return [(result.label, Measured.of(result)) for result in wanted if result.value is not None]

    def fit(self, name: str) -> Row:
        """One of the JSON's ``fits``: its ``equation``, ``r_squared`` and ``coefficients``, in its chart's units."""
        found = self.analysis.fits.get(name) if self.analysis else None
        return Row(vars(found) if found else {"equation": MISSING, "coefficients": ()})

    def varied(self, **settings: object) -> "Reference":
        """The same readings with other settings, written as in a rig file."""
        changes = {key: str(value) for key, value in settings.items()}
        if self.case and (key := tuple(changes.items())) not in self._varied:
            test = replace(self.case.test, settings=self.case.test.settings | changes)
            self._varied[key] = Reference(replace(self.case, test=test))
        return self._varied[key] if self.case else self

    def only_if(self, condition: bool) -> "Reference":
        """Otherwise it gives no numbers, as if the course had no readings."""
        return self if condition else Reference(None)

    def _result(self, name: str) -> Measured:
        if not self.case or not self.analysis:
            return Measured.of(None)
        named = [each for each in self.case.practical.results if each.name == name]
        if not named:
            raise ValueError(f"there is no result {name}")
        # One name may stand for a result in several units, as a turbine's best opening does.
        quantity = next((each for each in named if each.key in self.analysis.results), named[0])
        return Measured.of(self.analysis.results.get(quantity.key), quantity.scale)
