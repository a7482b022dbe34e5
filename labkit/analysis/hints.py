"""What the form says above a table: the practical's instructions, and how this rig's readings are to be written."""

from collections.abc import Iterator, Sequence

from labkit.analysis.table import Table
from labkit.quantities import units
from labkit.quantities.parameters import tidy
from labkit.quantities.rig import Rig
from labkit.readings.layout import Layout
from labkit.readings.sheet import Column
from labkit.text import N_, all_of, say

_SIGNED = N_("{names}: gauge pressure, with a minus sign for a vacuum.")
_BESIDE_A_VACUUM = N_("{names}: gauge pressure, positive above the atmosphere.")
_EXPECTED = {
    "vacuum": N_("{names}: write a vacuum as a positive number, as the gauge shows it."),
    "absolute": N_("{names}: absolute pressure."),
}


def above(spec: Table, rig: Rig, columns: Sequence[Column]) -> str:
    """``columns`` are those of the sheet in use, whose own units may differ from the rig's."""
    layout = spec.layout(rig)
    read = (layout.quantities[column.quantity] for column in columns if column.quantity in layout.quantities)
    advice = dict.fromkeys(quantity.advice for quantity in read)
    sentences = [spec.instructions_for(rig), *_of_gauges(layout, columns), *advice, *_of_fixed(layout, rig)]
    return " ".join(filter(None, sentences))


def _of_gauges(layout: Layout, columns: Sequence[Column]) -> Iterator[str]:
    by_datum: dict[str, list[str]] = {}
    for column in columns:
        quantity = layout.quantities.get(column.quantity)
        if quantity and quantity.gauge and (unit := units.find(column.unit, quantity.dimension)):
            datum = unit.datum or layout.datums.get(quantity.name, "gauge")
            by_datum.setdefault(datum, []).append(quantity.label)
    signed = _BESIDE_A_VACUUM if "vacuum" in by_datum else _SIGNED
    for datum, labels in by_datum.items():
        yield say(_EXPECTED.get(datum, signed), names=all_of(labels))


def _of_fixed(layout: Layout, rig: Rig) -> Iterator[str]:
    for quantity in layout.fixed:
        value = tidy(rig.texts[f"fixed.{quantity.name}"])
        yield say("{name} is held at {value}.", name=quantity.label, value=value)
