"""What a practical declares, and the few things it has to work out for itself."""

import copy
import sys
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Generic, Self, TypeVar

from labkit.analysis.check import Check
from labkit.analysis.findings import Finding
from labkit.analysis.frame import Frame, ReducedTest
from labkit.analysis.table import Table
from labkit.fitting.uncertainty import Estimate
from labkit.quantities.parameters import Parameter, constant
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig, Vocabulary
from labkit.readings.traces.model import Sensors
from labkit.shipped import DATA
from labkit.text import TextField, Translated, say

if TYPE_CHECKING:
    from labkit.analysis.plot import Plot

Detail = TypeVar("Detail")

EVERY_RIG = (
    constant(
        "water_temperature", "Water temperature", "20 degC", "degC", (0, 100),
        "Sets the density and the vapour pressure.", accuracy="2 degC", group="ambient",
    ).measured_by_students("20 degC"),
    constant(
        "atmospheric_pressure", "Atmospheric pressure", "", "Pa", (40_000, 120_000),
        "Absolute, at the rig, and not reduced to sea level.", accuracy="200 Pa", group="ambient",
    ).measured_by_students("5 kPa"),
    constant(
        "density", "Density", "", "kg/m3", (400, 3000),
        "Left out, it is that of water at its temperature.", group="ambient",
    ),
    constant("gravity", "Gravity", "", "m/s2", (9.7, 10), "Left out, it is standard gravity.", group="ambient"),
    constant(
        "kgf_per_cm2", "Size of 1 kgf/cm²", "98066.5 Pa", "Pa", (9e4, 1.1e5),
        "Some guides round it.", group="method",
    ),
    constant("mm_hg", "Size of 1 mmHg", "133.322387415 Pa", "Pa", (130, 137), "Some guides round it.", group="method"),
    constant(
        "metric_horsepower", "Size of 1 CV", "735.49875 W", "W", (730, 750), "Some guides round it.", group="method"
    ),
)  # fmt: skip
VISCOSITY = constant(
    "kinematic_viscosity", "Kinematic viscosity", "", "m2/s", (1e-7, 1e-2),
    "Left out, it is that of water at its temperature.", group="ambient",
)  # fmt: skip
EVERY_FAMILY = "*"  # The family of a practical that can share any rig file.
UNIT_CONSTANTS = {"kgf/cm2": "kgf_per_cm2", "mmHg": "mm_hg", "CV": "metric_horsepower", "ftH2O": "ft_h2o"}


@dataclass(frozen=True)
class Solution(Generic[Detail]):
    """Headline results and further tables in SI, and whatever else the charts and findings need.

    ``omitted`` results do not apply to this test, and are left out where a missing one would be null.
    """

    detail: Detail
    results: dict[Quantity, Estimate | float] = field(default_factory=dict)
    tables: tuple[Frame, ...] = ()
    omitted: tuple[Quantity, ...] = ()


@dataclass(frozen=True)
class Record:
    """What is stated once and has no uncertainty, such as a verdict or a limit.

    ``leading`` tables come before those of the solution, and ``trailing`` ones after them. ``cover`` is further
    lines for a report's cover, and ``headers`` are the particulars that head a table of results there.
    ``verdicts`` gives, for each line of the cover that is a verdict, the tables of readings that it rests on.
    """

    leading: tuple[Frame, ...] = ()
    trailing: tuple[Frame, ...] = ()
    cover: Mapping[str, str] = field(default_factory=dict)
    headers: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    verdicts: Mapping[str, tuple[str, ...]] = field(default_factory=dict)


@dataclass(frozen=True)
class Calibration:
    """A result that is a constant of the rig, under the same name, for other practicals.

    ``of`` has the settings that describe what was calibrated, as choices or in SI. The first is a choice, and the
    result is saved only where a rig file makes that choice and contradicts none of the others. A result that stands in
    a table of results has that table's name and its row, counted from 0, as its ``place``.
    """

    result: Quantity
    of: Mapping[str, str | float]
    place: tuple[str, int] | None = None


class Practical(ABC, Generic[Detail]):
    """The first of ``tables`` is the main one, and is named ``readings``. ``number`` is its place in labkit's course.

    An instructor's course sets ``course_number``, and ``based_on`` where it uses a practical under another name.

    ``published`` holds the source's constants and shortcuts, and ``table_titles`` name the tables of results.
    Practicals of one ``family`` can share a rig file. One that has ``sensors`` also takes traces. A ``caveat`` heads
    every report. Tables of results that are ``exported_only`` are too long to read, and go to JSON, Python and
    workbooks. ``slider_sets`` name the constants that a guide moves together.

    ``headline`` names the results that matter most. The first three of them that have a value stay in view above the
    charts. Left out, it is all the results in their order.

    A method ``bench(seed)``, or ``build(seed)`` in its package's ``bench.py``, gives it a virtual bench.
    """

    name: str
    title: str
    tables: tuple[Table, ...]
    results: tuple[Quantity, ...]
    check: Check
    headline: tuple[str, ...] = ()
    number: int = 0
    course_number: int = 0
    based_on: str = ""
    family: str = ""
    parameters: tuple[Parameter, ...] = ()
    published: Mapping[str, str] = MappingProxyType({})
    table_titles: Mapping[str, str] = MappingProxyType({})
    sensors: Sensors | None = None
    caveat: str = ""
    exported_only: tuple[str, ...] = ()
    slider_sets: Mapping[str, tuple[str, ...]] = MappingProxyType({})
    _texts: tuple[str, ...] = ("title", "caveat", "table_titles")

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        for name in vars(cls).keys() & set(cls._texts):
            setattr(cls, name, TextField(name, vars(cls)[name]))

    def complete_rig(self, test: ReducedTest) -> Rig:
        """Fill in constants that follow from the readings. The frames hold raw columns only."""
        return test.rig

    def settle_rig(self, test: ReducedTest) -> Rig:
        """Fill in constants that follow from derived columns. The formulas that need them are then worked."""
        return test.rig

    @abstractmethod
    def solve(self, test: ReducedTest) -> Solution[Detail]:
        """Fit and conclude. It is run again for each instrument, to see how far that moves the results."""

    @abstractmethod
    def charts(self, test: ReducedTest, solution: Solution[Detail]) -> Iterable["Plot"]: ...

    def findings(self, test: ReducedTest, solution: Solution[Detail]) -> Iterable[Finding]:
        """What only this practical can notice; slips, wrong units and missing columns are found for it."""
        return ()

    def calibration(self, test: ReducedTest, solution: Solution[Detail]) -> Calibration | None:
        """What ``labkit.meter_calibration`` offers to save."""
        return None

    def record(self, test: ReducedTest, solution: Solution[Detail]) -> Record:
        """Unlike ``solve``, it is run once for each edit."""
        return Record()

    def confirmed(self, solution: Solution[Detail]) -> set[tuple[str, int]]:
        """The table and number of each row that a repeat confirms, and that is no slip however far off the trend."""
        return set()

    def check_for(self, filled: Collection[str], rig: Rig) -> Check:
        """The exercise, given which tables have rows in use. It is another where a laboratory may lack the main one."""
        return self.check

    def degrees_fitted(self, solution: Solution[Detail]) -> Mapping[str, Iterable[int]]:
        """For each setting that asks for a polynomial's degree, the degrees of the curves that were fitted."""
        return {}

    def in_course(self, name: str, title: str, number: int) -> Self:
        """The same practical as a course lists it. Under another name it has a notebook and work files of its own."""
        listed = copy.copy(self)
        listed.course_number = number
        if title:
            listed.title = Translated(title)
        if name != self.name:
            listed.name, listed.based_on, listed.number = name, self.name, 0
        return listed

    @property
    def numbered_title(self) -> str:
        if not self.course_number:
            return self.title
        return say("{number}. {title}", number=self.course_number, title=self.title)

    @cached_property
    def vocabulary(self) -> Vocabulary:
        metered = [parameter for spec in self.tables for meter in spec.meters for parameter in meter.parameters]
        parameters = {parameter.name: parameter for parameter in (*self.parameters, *metered, *EVERY_RIG)}
        parameters |= {own.name: own for own in self.parameters if own.name in {each.name for each in metered}}
        bare = Rig({name: parameter.read(parameter.default) for name, parameter in parameters.items()}, {}, {})
        quantities = {name: q for spec in self.tables for name, q in spec.layout(bare).quantities.items()}
        gauges = {q.name: q for spec in self.tables for q in spec.gauges.values()}
        logged = frozenset(q.name for spec in self.tables for q in spec.logged(spec.columns(bare)))
        return Vocabulary(parameters, quantities, gauges, logged)

    @property
    def notebook(self) -> str:
        return f"{self.number:02d}-{self.name}.ipynb" if self.number else f"{self.name}.ipynb"

    @property
    def file(self) -> Path | None:
        """Where it is written, unless that is a notebook's cell or labkit's own package."""
        path = None if self.is_built_in else getattr(sys.modules.get(type(self).__module__), "__file__", None)
        return Path(path) if path else None

    @property
    def is_built_in(self) -> bool:
        return type(self).__module__.startswith("labkit.practicals.")

    @property
    def data(self) -> Path:
        """The folder of its examples: ``data/<name>``, in labkit or beside its own file."""
        folder = DATA if self.is_built_in else (self.file.parent if self.file else Path.cwd()) / "data"
        return folder / (self.based_on or self.name)
