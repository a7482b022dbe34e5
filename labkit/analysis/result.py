"""The outcome of a practical, as plain data. The form, the report and the command line all show this."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from labkit.analysis.findings import Finding
from labkit.analysis.plot import Fit
from labkit.analysis.propagation import Instrument
from labkit.arrays import Array
from labkit.charts.model import Chart
from labkit.fitting.uncertainty import written
from labkit.quantities.quantity import Quantity
from labkit.quantities.units import with_unit
from labkit.text import keyed, say, shown

if TYPE_CHECKING:
    import pandas as pd

# The entry of a DataFrame's ``attrs`` that says how ``show`` words its keys and cells.
WORDING = "labkit_wording"


@dataclass(frozen=True)
class Result:
    """A headline value in its fixed unit. ``budget`` gives each source's share of the variance."""

    label: str
    unit: str
    value: float | None
    uncertainty: float | None
    budget: dict[str, float] = field(default_factory=dict)

    def __str__(self) -> str:
        if self.value is None:
            return "—"
        return with_unit(written(self.value, self.uncertainty), self.unit)


@dataclass(frozen=True)
class RigValue:
    """A rig value in its fixed unit, with its text as displayed and where it came from.

    A degree that is ``lowered`` has the degrees fitted as its text, and the one asked for as its value.
    """

    name: str
    key: str
    label: str
    value: float | str | list[float] | None
    text: str
    source: str
    lowered: bool = False


@dataclass(frozen=True, eq=False)
class Numbers:
    """One column in its fixed unit, with 95 % half-widths and the instrument that weighs most in them.

    One that has none may be rounded by the ``borrowed`` half-widths of another column.
    """

    quantity: Quantity
    values: Array
    errors: Array | None
    dominant: str
    borrowed: Array | None = None

    @property
    def rounding(self) -> Array | None:
        return self.borrowed if self.errors is None else self.errors


@dataclass(frozen=True, eq=False)
class AnalysedTable:
    """``excluded`` is None for a table of results. ``origin`` says where its readings came from."""

    name: str
    title: str
    size: int
    texts: dict[str, list[str]]
    numbers: list[Numbers]
    excluded: list[bool] | None = None
    origin: str = ""
    exported_only: bool = False
    header: Mapping[str, str] = field(default_factory=dict)
    labels: tuple[Quantity, ...] = ()

    def heading(self, name: str) -> str:
        """What users call one of the columns of ``texts``. A file's own heading stays as it is."""
        return next((quantity.label for quantity in self.labels if quantity.name == name), name)

    def words(self) -> dict[str, list[str]]:
        """The columns of ``texts`` as they are displayed."""
        worded = {quantity.name: quantity.worded for quantity in self.labels}
        return {
            name: [shown(worded[name](cell) if name in worded else cell) for cell in cells]
            for name, cells in self.texts.items()
        }

    def wording(self) -> dict[str, str]:
        """How each key, and each of labkit's own words in the cells, is displayed."""
        cells = (pair for name, words in self.words().items() for pair in zip(self.texts[name], words, strict=True))
        keys = {name: self.heading(name) for name in self.texts} | {"excluded": say("Excluded")}
        keys |= {column.quantity.key: column.quantity.caption for column in self.numbers}
        return {str(stored): str(word) for stored, word in (*keys.items(), *cells) if stored != word}

    def columns(self) -> dict[str, Any]:
        columns: dict[str, Any] = {**self.texts, **{column.quantity.key: column.values for column in self.numbers}}
        return columns | {"excluded": self.excluded} if self.excluded and any(self.excluded) else columns

    def errors(self) -> dict[str, Array]:
        return {column.quantity.key: column.errors for column in self.numbers if column.errors is not None}


@dataclass(frozen=True)
class ColumnRead:
    """How one column of the input was understood; ``quantity`` is None if it was kept as text."""

    table: str
    heading: str
    quantity: str | None
    unit: str


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """Keys are ``name [unit]`` in fixed units, exactly as in ``labkit analyse --json``."""

    practical: str
    title: str
    method: str
    results: dict[str, Result]
    findings: list[Finding]
    fits: dict[str, Fit]
    notes: list[str]
    constants: list[RigValue]
    instruments: list[Instrument]
    analysed_tables: dict[str, AnalysedTable]
    columns_read: list[ColumnRead]
    charts: list[Chart]
    cover: Mapping[str, str] = field(default_factory=dict)

    @property
    def rig(self) -> dict[str, Any]:
        return {constant.key: constant.value for constant in self.constants}

    @property
    def table(self) -> "pd.DataFrame":
        """The main table: one row per reading, numbered from 1."""
        return _data_frame(self.main_table, self.main_table.columns())

    @property
    def tables(self) -> "dict[str, pd.DataFrame]":
        return {name: _data_frame(table, table.columns()) for name, table in self.analysed_tables.items()}

    @property
    def uncertainties(self) -> "dict[str, pd.DataFrame]":
        """The 95 % half-width of each value in ``tables``."""
        return {name: _data_frame(table, table.errors()) for name, table in self.analysed_tables.items()}

    def to_dict(self) -> dict[str, Any]:
        """What ``labkit analyse --json`` prints."""
        further = {name: table.columns() for name, table in self.analysed_tables.items() if name != "readings"}
        content = {
            "practical": self.practical,
            "method": self.method,
            "rig": self.rig,
            "table": self.main_table.columns(),
            **further,
            "results": {key: {"value": r.value, "uncertainty": r.uncertainty} for key, r in self.results.items()},
            "findings": [_as_record(finding) for finding in self.findings],
            "fits": {name: asdict(fit) for name, fit in self.fits.items()},
            "uncertainties": {name: table.errors() for name, table in self.analysed_tables.items()},
            "budget": {key: result.budget for key, result in self.results.items() if result.budget},
            "instruments": [asdict(instrument) for instrument in self.instruments],
            "columns": [asdict(column) for column in self.columns_read],
            "origin": {name: table.origin for name, table in self.analysed_tables.items() if table.origin},
            "notes": list(map(keyed, self.notes)),
        }
        return {key: _plain(value) for key, value in content.items()}

    @property
    def result_tables(self) -> list[AnalysedTable]:
        """The tables of results that are there to be read."""
        return [t for t in self.analysed_tables.values() if t.excluded is None and t.size and not t.exported_only]

    @property
    def main_table(self) -> AnalysedTable:
        return next(iter(self.analysed_tables.values()))

    def __repr__(self) -> str:
        lines = [f"{result.label}: {result}" for result in self.results.values()]
        return "\n  ".join([f"{self.title} ({self.method})", *lines])


def _as_record(finding: Finding) -> dict[str, Any]:
    return {key: value for key, value in asdict(finding.with_keys()).items() if key != "constants" or value}


def _data_frame(table: AnalysedTable, columns: dict[str, Any]) -> "pd.DataFrame":
    import pandas as pd

    frame = pd.DataFrame(columns, index=pd.RangeIndex(1, table.size + 1))
    frame.attrs[WORDING] = table.wording()
    return frame


def _plain(value: Any) -> Any:
    """JSON's own types, with null for a missing number and without the dust of unit conversions."""
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return float(f"{value:.13g}") + 0.0 if math.isfinite(value) else None
    return str(value) if isinstance(value, str) else value
