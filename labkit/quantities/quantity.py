"""Something that is read or derived, with its names and its unit."""

from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property

from labkit.errors import Refusal
from labkit.quantities import units
from labkit.text import in_quotes, quoted, say, translated, twofold

LABEL = "label"


@translated("label", "advice")
@dataclass(frozen=True, eq=False)
class Quantity:
    """A column or a result. Its values are in SI in code, and in ``unit`` wherever they are shown.

    The unit of a pure number is ``-``, and a column of names has none. ``aliases`` are its other names in a file's
    headings, separated by commas. One of its ``hints`` is a name that other quantities share, so it settles a heading
    only if the unit leaves no other candidate. ``accuracy`` marks a measurement, and is assumed for its instrument when
    the rig file states none. ``factor`` is the size in SI of a unit that labkit does not know.

    A ``gauge`` pressure is measured from the atmosphere. A ``special`` quantity is read on few rigs, and a hint means
    it only on those. A title above some rows that has one of a label's ``titles`` among its words is those rows' label.

    ``local_names`` mean it only on a rig whose form has its column. If it is special too, so does its own name.
    A reading that ``repeats`` another is taken on the same instrument. The form shows its ``advice`` on writing it.
    One that is ``like`` another has an instrument of its own, of the same kind unless the rig file says otherwise.
    A label's ``words``, marked with ``N_``, are what benches and examples write in its cells. They are stored in
    English and shown in the user's language.
    A column of mercury takes the headings of the quantities that it is the ``mercury_of``, where they speak of mercury.
    """

    name: str
    label: str
    unit: str
    symbol: str = ""
    aliases: str = ""
    hints: str = ""
    accuracy: str = ""
    _: KW_ONLY
    nonnegative: bool = False
    factor: float | None = None
    dimension: str = ""
    gauge: bool = False
    special: bool = False
    titles: tuple[str, ...] = ()
    words: tuple[str, ...] = ()
    local_names: str = ""
    advice: str = ""
    repeats: "Quantity | None" = None
    like: "Quantity | None" = None
    mercury_of: "tuple[Quantity, ...]" = ()

    def __post_init__(self) -> None:
        if not self.dimension:
            object.__setattr__(self, "dimension", self._dimension_of_unit())

    def _dimension_of_unit(self) -> str:
        if not self.unit:
            return LABEL
        known = ["number"] if self.unit == "-" else units.dimensions_of(self.unit)
        if not known and self.factor is None:
            raise Refusal(
                "labkit does not know the unit {unit} of {name}. Use another, or give its size in SI as factor.",
                unit=quoted(self.unit),
                name=self.name,
            )
        return "length" if "length" in known else next(iter(known), self.unit)

    @property
    def key(self) -> str:
        """The name with its fixed unit, as in JSON and DataFrames."""
        return f"{self.name} [{self.unit}]" if self.unit else self.name

    @property
    def english_names(self) -> str:
        """Its name, label and aliases. The label is not translated, so that a file reads the same in every language."""
        return f"{self.name}, {vars(self)['label']}, {self.aliases}"

    @cached_property
    def scale(self) -> float:
        """The SI value of one fixed unit."""
        unit = units.find(self.unit, self.dimension)
        return unit.factor if unit else self.factor or 1.0

    @property
    def caption(self) -> str:
        """The label with its unit, as on an axis."""
        return self.label if self.unit in ("", "-") else f"{self.label} [{units.pretty(self.unit)}]"

    @property
    def named(self) -> str:
        """For a sentence about it: its label in quotes, or its name where keys are wanted."""
        return twofold(in_quotes(self.label), self.name)

    def format(self, value: float, figures: int = 4) -> str:
        """An SI value in the fixed unit, for a sentence or a label."""
        return units.with_unit(f"{float(f'{value / self.scale:.{figures}g}'):.10g}", self.unit)

    def worded(self, cell: str) -> str:
        """A cell of a label as it is shown."""
        return say(cell) if cell in self.words else cell

    def called(self, name: str, label: str, symbol: str = "") -> "Quantity":
        """Another quantity in the same unit, such as a corrected or a best value."""
        return replace(self, name=name, label=label, symbol=symbol or self.symbol, aliases="", hints="", local_names="")


def label(name: str, title: str, aliases: str = "", *, words: tuple[str, ...] = ()) -> Quantity:
    """A column of names rather than of measurements."""
    return Quantity(name, title, "", aliases=aliases, words=words)


def pressure(name: str, title: str, symbol: str, aliases: str, hints: str = "", *, gauge: bool = True) -> Quantity:
    """A pressure read on an instrument; ``gauge`` if it is measured from the atmosphere."""
    return Quantity(name, title, "Pa", symbol, aliases, hints, "1 % of largest", gauge=gauge)


def number(name: str, title: str, symbol: str = "") -> Quantity:
    return Quantity(name, title, "-", symbol)
