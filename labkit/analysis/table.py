"""One table of readings, as a practical declares it."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace

from labkit.analysis.findings import Finding
from labkit.analysis.formulas import Formula, remedies
from labkit.analysis.frame import Frame
from labkit.arrays import Array
from labkit.quantities.glossary import FLOW
from labkit.quantities.parameters import Parameter, measure
from labkit.quantities.quantity import LABEL, Quantity
from labkit.quantities.rig import Rig
from labkit.readings.layout import Layout, StandIns
from labkit.text import translated

Columns = Mapping[Quantity, str]
_ALL = (Quantity("all", "", ""),)


@dataclass(frozen=True)
class LiveComment:
    """What the live panel says of the machine's present state. An ``urgent`` one stands among the faults."""

    text: str = ""
    urgent: bool = False


@dataclass(frozen=True, eq=False)
class Meter:
    """The ways to measure one quantity, among which a rig file chooses. It brings their columns and constants.

    ``complete`` adds to the rig what the columns' units show, and ``findings`` tells what they leave in doubt.
    """

    columns: Callable[[Rig], Columns]
    accepted: Sequence[Quantity]
    formulas: Sequence[Formula]
    parameters: Sequence[Parameter]
    complete: Callable[[Frame, Rig], Rig] = lambda frame, rig: rig
    findings: Callable[[Frame, Rig], Iterable[Finding]] = lambda frame, rig: ()

    def usually(self, **defaults: str) -> "Meter":
        """The meter with other defaults for its settings, written as in a rig file."""
        parameters = [replace(each, default=defaults.get(each.name, each.default)) for each in self.parameters]
        return replace(self, parameters=parameters)


@translated("title", "instructions")
@dataclass(frozen=True, eq=False)
class Table:
    """``entered`` is a blank form's columns with their units, or a function that gives them for a rig.
    ``instructions`` may be a function of the rig too.

    ``accepted`` is all else that a file may bring. ``derived`` columns stand beside the readings, and one that is
    ``essential`` and cannot be had is a finding; left out, both are whatever the formulas give. ``series`` columns
    tell one run from another. Slips are sought in each raw column's trend against ``driver``, and ``knee`` allows that
    trend a sharp bend. ``regimes`` gives each row a number where parts of a series follow different laws: each part has
    its own trend, and a row with NaN has none. ``plausible`` bounds the typical size of columns, in their fixed units,
    so that a wrong unit is noticed.

    A file is taken for this table only if it has one of the ``identifying`` columns, when there are any. A ``single``
    table has one row, and a ``reference`` one is not a measurement. ``aids`` are derived columns that help at the
    bench, and so are never hidden. ``live_comment`` is given a frame of the one row that is streaming in. ``gauges``
    names the instrument of a column that this table may read on another one than the other tables do. ``held``
    columns may be kept at one value on purpose, and are never taken for a stuck gauge. ``answers`` gives, for a
    gauge that the driver does not show to be stuck, a column whose changes it has to follow over the whole table.

    A table that has the columns listed in ``instead``, which are as in a ``Layout``, needs no essential ones.
    ``setpoint`` is a column that the student trims by hand, with the constant that is its target. The live panel shows
    the two side by side.
    """

    name: str
    title: str
    instructions: str | Callable[[Rig], str]
    entered: Columns | Callable[[Rig], Columns]
    _: KW_ONLY
    meters: Sequence[Meter] = ()
    accepted: Sequence[Quantity] = ()
    formulas: Sequence[Formula] = ()
    derived: Sequence[Quantity] = _ALL
    essential: Sequence[Quantity] = _ALL
    series: tuple[Quantity, ...] = ()
    driver: Quantity | None = None
    plausible: Mapping[Quantity, tuple[float, float]] = field(default_factory=dict)
    knee: bool = False
    regimes: Callable[[Frame], Array] | None = None
    identifying: tuple[Quantity, ...] = ()
    single: bool = False
    reference: bool = False
    aids: tuple[Quantity, ...] = ()
    borrows_from: str = ""
    live_comment: Callable[[Frame], LiveComment] | None = None
    gauges: Mapping[Quantity, Quantity] = field(default_factory=dict)
    held: tuple[Quantity, ...] = ()
    answers: Mapping[Quantity, Quantity] = field(default_factory=dict)
    instead: StandIns = field(default_factory=dict)
    setpoint: tuple[Quantity, str] | None = None

    def __post_init__(self) -> None:
        metered = (formula for meter in self.meters for formula in meter.formulas if formula not in self.formulas)
        # Another meter's zero is read where the flow is nothing, so the flow comes first.
        formulas = (*sorted(metered, key=lambda formula: formula.target is not FLOW), *self.formulas)
        targets = tuple(dict.fromkeys(formula.target for formula in formulas))
        accepted = (*self.accepted, *(quantity for meter in self.meters for quantity in meter.accepted))
        derived = targets if self.derived is _ALL else self.derived
        essential = derived if self.essential is _ALL else self.essential
        vars(self).update(formulas=formulas, accepted=accepted, derived=derived, essential=essential)

    def instructions_for(self, rig: Rig) -> str:
        return self.instructions(rig) if callable(self.instructions) else self.instructions

    def instrument_of(self, column: Quantity) -> Quantity:
        return self.gauges.get(column, column.repeats or column)

    def columns(self, rig: Rig) -> dict[Quantity, str]:
        """A blank form's own columns, and then its meters'."""
        own = self.entered(rig) if callable(self.entered) else self.entered
        return {**own, **{quantity: unit for meter in self.meters for quantity, unit in meter.columns(rig).items()}}

    def layout(self, rig: Rig) -> Layout:
        instruments = rig.section("instruments")
        columns, held = self.columns(rig), rig.section("fixed")
        fixed = {q: measure(held[q.name], q) for q in self.logged(columns) if q.name in held} if held else {}
        unlogged = tuple(q for q in columns if self._is_spared(q, fixed)) if fixed else ()
        entered = {q: instruments.get(f"{q.name}.unit", unit) for q, unit in columns.items() if q not in unlogged}
        datums = {
            key.removesuffix(".reads"): text.lower() for key, text in instruments.items() if key.endswith(".reads")
        }

        def lacking(present: set[str]) -> list[Quantity]:
            needs: set[Quantity | str] = set()
            present = present | {quantity.name for quantity in fixed}
            if self.rests_on_stand_ins(present, rig):
                return [quantity for quantity in self.instead if quantity.name not in present]
            for target in self.essential:
                ways = remedies(target, self.formulas, present, rig, list(entered))
                needs |= next(
                    (way for way in ways if not any(isinstance(need, str) for need in way)), ways[0] if ways else set()
                )
            return [quantity for quantity in entered if quantity in needs]

        return Layout(
            self.name,
            self.title,
            entered,
            tuple(self.accepted),
            self.series,
            self.identifying,
            datums,
            lacking,
            fixed,
            unlogged,
            self.instead,
            self.single,
        )

    def rests_on_stand_ins(self, present: set[str], rig: Rig) -> bool:
        """Whether a table with these columns has, or is meant to have, those of ``instead`` for want of readings."""
        if not any(q.name in present or q in self.columns(rig) for q in self.instead if q not in self.essential):
            return False
        return not all(frozenset() in remedies(q, self.formulas, present, rig, ()) for q in self.essential)

    def logged(self, columns: Columns) -> list[Quantity]:
        """The numbers that may be read in each row, of a blank form with these columns or of a file."""
        every = () if self.reference else (*columns, *self.series, *self.accepted)
        return [quantity for quantity in every if quantity.dimension != LABEL]

    def _is_spared(self, column: Quantity, fixed: Collection[Quantity]) -> bool:
        """A form has no column for a fixed reading, unless that is what the table is about, nor for its sources."""
        if column in fixed:
            return self.identifying != (column,)
        return self._only_gives(column, fixed, ())

    def _only_gives(self, column: Quantity, fixed: Collection[Quantity], seen: tuple[Quantity, ...]) -> bool:
        targets = {formula.target for formula in self.formulas if column in (*formula.needs, *formula.optional)}
        if not targets or column in (*seen, *self.series, *self.derived, *self.essential):
            return False
        return all(target in fixed or self._only_gives(target, fixed, (*seen, column)) for target in targets)
