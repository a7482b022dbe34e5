"""What a table of readings is expected to hold."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from labkit.quantities.quantity import Quantity
from labkit.quantities.units import Unit

StandIns = Mapping[Quantity, Mapping[str, tuple[float, float]]]


@dataclass(frozen=True, eq=False)
class Layout:
    """One table of a practical, as the file reader and the form need to know it.

    ``entered`` gives a blank form's columns with their units, and ``accepted`` whatever else a file may
    bring. ``series`` are the columns that tell one run from another. A file is taken for this table only
    if it has one of the ``identifying`` columns, when there are any. ``datums`` say which gauges read
    vacuum or absolute pressure. ``lacking`` gives the quantities still needed beside a set of names.

    ``fixed`` gives the number and unit of each reading that the rig holds constant. ``unlogged`` are the columns that
    a blank form does without for that reason. ``instead`` are columns that may stand in place of the readings, with
    the units that they can be in if a heading gives none, and the range of sizes for each. A ``single`` table has
    one row.
    """

    name: str
    title: str
    entered: dict[Quantity, str]
    accepted: tuple[Quantity, ...] = ()
    series: tuple[Quantity, ...] = ()
    identifying: tuple[Quantity, ...] = ()
    datums: dict[str, str] = field(default_factory=dict)
    lacking: Callable[[set[str]], list[Quantity]] = lambda present: []
    fixed: dict[Quantity, tuple[float, Unit]] = field(default_factory=dict)
    unlogged: tuple[Quantity, ...] = ()
    instead: StandIns = field(default_factory=dict)
    single: bool = False

    @property
    def is_held_whole(self) -> bool:
        """Whether the rig fixes what its one row is about, so that nobody need write that row."""
        return self.single and any(quantity in self.fixed for quantity in self.identifying)

    @cached_property
    def on_the_rig(self) -> tuple[Quantity, ...]:
        """What this rig has instruments for, whether or not they are read in each row."""
        return (*self.entered, *self.unlogged, *self.fixed)

    @cached_property
    def quantities(self) -> dict[str, Quantity]:
        return {q.name: q for q in (*self.entered, *self.unlogged, *self.series, *self.accepted, *self.instead)}
