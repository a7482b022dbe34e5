"""Tables of SI numbers, as a practical's own code sees them."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from labkit.arrays import Array, Indices, Mask
from labkit.errors import Refusal
from labkit.fitting.uncertainty import Estimate
from labkit.quantities.quantity import LABEL, Quantity
from labkit.quantities.rig import Rig
from labkit.quantities.units import Unit
from labkit.readings.traces.model import Trace


class Errors:
    """A frame's 95 % half-widths by column. While ``pending`` is set, it is called to fill them in on first use."""

    def __init__(self) -> None:
        self.pending: Callable[[], object] | None = None
        self._known: dict[Quantity, Array] = {}

    def __contains__(self, quantity: Quantity) -> bool:
        return self.get(quantity) is not None

    def __setitem__(self, quantity: Quantity, half_widths: Array) -> None:
        self._known[quantity] = half_widths

    def get(self, quantity: Quantity) -> Array | None:
        if self.pending:
            self.pending()
        return self._known.get(quantity)


@dataclass(eq=False)
class Frame:
    """``frame[FLOW]`` is an array, all NaN if the quantity was neither read nor derived.

    ``scatter`` is each value's standard uncertainty from effects that differ from row to row, and ``error``
    its whole 95 % half-width. ``freedoms`` gives the degrees of freedom of scatters that come from fits.
    ``labels`` are the quantities of its columns of ``texts``, where they have one.
    A frame cut from another shares those and its columns, seen through ``rows``.
    """

    name: str
    included_rows: Mask
    columns: dict[Quantity, Array] = field(default_factory=dict)
    texts: dict[str, list[str]] = field(default_factory=dict)
    series_keys: tuple[Quantity, ...] = ()
    units: dict[Quantity, Unit] = field(default_factory=dict)
    scatters: dict[Quantity, Array] = field(default_factory=dict)
    errors: Errors = field(default_factory=Errors)
    stamp: str = ""
    simulated: bool = False
    selection: Indices | None = None
    freedoms: dict[Quantity, Array] = field(default_factory=dict)
    labels: tuple[Quantity, ...] = ()

    @classmethod
    def of(cls, name: str, quantities: Sequence[Quantity], records: Sequence[Mapping[Quantity, object]]) -> "Frame":
        """A table of results, from one record per row. A value is a number, an Estimate or a label."""
        frame = cls(
            name, np.ones(len(records), dtype=bool), labels=tuple(q for q in quantities if q.dimension == LABEL)
        )
        for quantity in quantities:
            cells = [record.get(quantity) for record in records]
            if quantity.dimension == LABEL:
                frame.texts[quantity.name] = [_text(cell) for cell in cells]
                continue
            if all(isinstance(cell, float) for cell in cells):
                frame.columns[quantity], frame.scatters[quantity] = np.array(cells, dtype=float), np.zeros(len(cells))
                continue
            estimates = [as_estimate(cell) for cell in cells]
            frame.columns[quantity] = np.array([estimate.value for estimate in estimates], dtype=float)
            frame.scatters[quantity] = np.array([estimate.scatter for estimate in estimates], dtype=float)
            if any(math.isfinite(estimate.freedom) for estimate in estimates):
                frame.freedoms[quantity] = np.array([estimate.freedom for estimate in estimates], dtype=float)
        return frame

    def __len__(self) -> int:
        return len(self.included_rows if self.selection is None else self.selection)

    def __getitem__(self, quantity: Quantity) -> Array:
        if isinstance(quantity, str):
            raise Refusal("Ask for the column {name} by its Quantity, without quotes.", name=quantity)
        return self._seen(self.columns.get(quantity), math.nan)

    @property
    def rows(self) -> Indices:
        """Each row's place in the whole table, counted from 0."""
        return np.arange(len(self)) if self.selection is None else self.selection

    @property
    def included(self) -> Mask:
        return self.included_rows.copy() if self.selection is None else self.included_rows[self.selection]

    def has(self, quantity: Quantity) -> bool:
        return bool(np.isfinite(self[quantity]).any())

    def scatter(self, quantity: Quantity) -> Array:
        return self._seen(self.scatters.get(quantity), 0.0)

    def error(self, quantity: Quantity) -> Array:
        return self._seen(self.errors.get(quantity), 0.0)

    def estimate(self, quantity: Quantity, index: int) -> Estimate:
        return Estimate(float(self[quantity][index]), float(self.scatter(quantity)[index]))

    def add(self, quantity: Quantity, values: Array, scatter: Array | None = None) -> None:
        """Give a table of results another column."""
        self.columns[quantity] = values
        if scatter is not None:
            self.scatters[quantity] = scatter

    def where(self, chosen: Mask | Indices) -> "Frame":
        part = object.__new__(Frame)
        part.__dict__ = vars(self) | {"selection": self.rows[chosen]}
        return part

    def used(self, *quantities: Quantity) -> "Frame":
        """The rows that count in fits: not excluded, and with a value for each of these quantities."""
        chosen = self.included
        for quantity in quantities:
            chosen = chosen & np.isfinite(self[quantity])
        return self.where(chosen)

    def keys(self) -> list[tuple[float | str | None, ...]]:
        """Each row's series: a label or an SI number per series column, None where it has none."""
        parts: list[list[float | str | None]] = []
        for quantity in self.series_keys:
            if quantity.dimension == LABEL:
                labels = self.texts.get(quantity.name)
                parts.append([labels[row] or None if labels else None for row in self.rows])
            elif quantity not in self.columns:
                parts.append([None] * len(self))
            else:
                parts.append([value if value == value else None for value in self[quantity].tolist()])
        return list(zip(*parts, strict=True)) if parts else [()] * len(self)

    def series(self) -> dict[tuple[float | str | None, ...], "Frame"]:
        """The rows of each series, in the order in which the series first appear."""
        members: dict[tuple[float | str | None, ...], list[int]] = {}
        for index, key in enumerate(self.keys()):
            members.setdefault(key, []).append(index)
        return {key: self.where(np.array(indices)) for key, indices in members.items()}

    def _seen(self, values: Array | None, absent: float) -> Array:
        if values is None:
            return np.full(len(self), absent)
        return values if self.selection is None else values[self.selection]


@dataclass(frozen=True, eq=False)
class ReducedTest:
    """A whole test: every table of the practical, empty if it was not given, and the rig."""

    frames: dict[str, Frame]
    rig: Rig
    traces: tuple[Trace, ...] = ()

    def __getitem__(self, table: str) -> Frame:
        return self.frames[table]


def _text(cell: object) -> str:
    return cell if isinstance(cell, str) else "" if cell is None else str(cell)


def as_estimate(value: object) -> Estimate:
    if isinstance(value, Estimate):
        return value
    return Estimate(float(value) if isinstance(value, (int, float, np.number)) else math.nan)
