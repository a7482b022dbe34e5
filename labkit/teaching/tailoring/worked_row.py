"""The row that a guide works by hand: one of the reference readings, or else one that is made up to fit the rig."""

from collections.abc import Mapping

from labkit.quantities import numbers
from labkit.quantities.quantity import LABEL
from labkit.simulation.metered import as_read, fixed_readings
from labkit.teaching.tailoring import values
from labkit.teaching.tailoring.apparatus import Apparatus, FormColumn, si_unit, with_comment
from labkit.teaching.tailoring.reference import Row
from labkit.teaching.tailoring.values import MISSING
from labkit.text import say


class WorkedRow:
    """``row`` is worked if it has every value that ``made_up`` names; both are in SI. ``true`` is the one that is."""

    def __init__(self, rig: Apparatus, row: Row, made_up: Mapping[str, float | str], table: str = "") -> None:
        spec = rig.table(table)
        self._rig, self._table = rig, spec.name
        self.made_up = not row or not all(values.is_known(row[name]) for name in made_up)
        self.true = Row(made_up) if self.made_up else row
        self.number = MISSING if self.made_up else row["number"]
        targets = {formula.target.name: formula.target for formula in spec.formulas}
        quantities = targets | spec.layout(rig.rig).quantities
        known = {
            name: value for name, value in self.true.cells.items() if name in quantities and values.is_known(value)
        }
        read = as_read(spec, rig.rig, {quantities[name]: value for name, value in known.items()})
        self._dials = {q.name: numbers.read(text) for q, (text, _) in read.items() if q.dimension != LABEL}
        for name, column in rig.columns(spec.name).items():
            if not self.made_up and name in known and column.quantity.dimension != LABEL:
                self._dials[name] = values.significant(column.on_dial(row[name]), 6)
        for quantity, held in fixed_readings(spec, rig.rig, 1).items():
            self._dials[quantity.name] = values.significant(self._column(quantity.name).on_dial(held[0]), 6)

    def has(self, name: str) -> bool:
        return name in self._dials

    def reading(self, name: str) -> str:
        """As the student would write it down."""
        return self._column(name).with_unit(values.plain(self._dials[name])) if self.has(name) else MISSING

    def code(self, name: str, variable: str) -> str:
        """A line of Python that puts a reading in SI. A height of water needs ``rho`` and ``g``."""
        if not self.has(name):
            return MISSING
        column = self._column(name)
        value = f"{self._dials[name] + 0.0:.6g}"
        if column.reads == "vacuum":
            value = value.removeprefix("-") if value.startswith("-") else f"-{value}"
        source = _SOURCES[column.reads or "gauge"](self.reading(name))
        expression = value + _conversion(column)
        is_plain = expression == value and column.reads != "vacuum"
        return with_comment(f"{variable} = {expression}", si_unit(column.quantity), "" if is_plain else source)

    def _column(self, name: str) -> FormColumn:
        return self._rig.column(name, self._table)


_SOURCES = {
    "gauge": lambda reading: say("read as {reading}", reading=reading),
    "vacuum": lambda reading: say("read as {reading} of vacuum, so the sign changes", reading=reading),
    "absolute": lambda reading: say("read as {reading} absolute, so the atmosphere comes off", reading=reading),
}


def _conversion(column: FormColumn) -> str:
    if not (unit := column.read_in):
        return ""
    size = unit.factor if unit.liquid else column.factor
    if size == 1:
        steps = ""
    elif size < 1 and abs(1 / size - round(1 / size)) < 1e-6:
        steps = f" / {round(1 / size)}"
    else:
        steps = f" * {size:.7g}"
    steps += " * rho * g" if unit.liquid else ""
    shift = unit.offset - (column.rig["atmospheric_pressure"] if column.reads == "absolute" else 0.0)
    return steps + (f" {'-' if shift < 0 else '+'} {abs(shift):.7g}" if shift else "")
