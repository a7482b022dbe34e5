"""A setting, such as an opening, that may be written in several ways, each of which is a quantity of its own."""

from collections.abc import Mapping

from labkit.quantities import numbers, units
from labkit.quantities.quantity import LABEL, Quantity
from labkit.readings.files.headers import is_unit, names_of
from labkit.readings.layout import Layout


def forms_of(named: tuple[Quantity, ...], layout: Layout) -> list[Quantity]:
    """The series columns that share a name with these, if there are several; these come first."""
    own = [q for q in layout.series if any(q.name == other.name for other in named)]
    if len(own) < len(named):
        return []
    forms = own + [q for q in layout.series if q not in own and any(names_of(q) & names_of(other) for other in own)]
    return forms if len({q.dimension for q in forms}) > 1 else []


def choose(
    forms: list[Quantity], unit: str, cells: list[str], settings: Mapping[str, str]
) -> tuple[Quantity, str] | None:
    """The form that the unit suits, or else that the cells do, with its unit."""
    by_dimension = {quantity.dimension: quantity for quantity in reversed(forms)}
    if is_unit(unit) and unit != "-":
        return next(((q, unit) for q in forms if units.find(unit, q.dimension)), None)
    filled = [cell for cell in cells if not numbers.is_blank(cell)]
    values = [written.value for written in map(numbers.scan, filled) if written]
    if 2 * len(values) <= len(filled):
        return (by_dimension[LABEL], "") if LABEL in by_dimension else None
    for quantity in forms if not unit else ():
        if stated := settings.get(f"instruments.{quantity.name}.unit"):
            return quantity, stated
    if unit == "-" and "fraction" in by_dimension and max(values) <= 1:
        return by_dimension["fraction"], "-"
    return (by_dimension["number"], "-") if "number" in by_dimension else None
