"""What a student works out by hand, and the classic mistakes to try when the answer is wrong."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from types import SimpleNamespace
from typing import Any

from labkit.laws import Law
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.text import translated

# The arguments with which a law was called, by name.
Call = SimpleNamespace
# The right value of a column in the row that was worked, or else of a result, or of a constant by its name, in SI.
Known = Callable[[Quantity | str], float]


@translated("hint")
@dataclass(frozen=True, eq=False)
class Mistake:
    """A wrong calculation, made by redoing the right one with something changed.

    ``readings`` multiplies raw columns and ``rig`` replaces constants, in SI or by a function of the right rig.
    ``answer`` multiplies the outcome, if it is of this ``dimension``. A hint points at the cause and never gives a
    number away.

    A mistake in a ``law`` gives it other ``arguments``, or makes another ``outcome`` of its own, wherever it is used.
    One that is ``of`` some quantities is tried for those alone, and may work something else ``instead``. A ``rare``
    one is named only if no other gives the same number. A ``lenient`` one leaves a result right that is within its
    uncertainty.
    """

    hint: str
    readings: Mapping[Quantity, float] = field(default_factory=dict)
    rig: Mapping[str, float | str | Callable[[Rig], float]] = field(default_factory=dict)
    answer: float = 1.0
    dimension: str = ""
    _: KW_ONLY
    law: Law | None = None
    arguments: Mapping[str, float | Callable[[Call], Any] | None] = field(default_factory=dict)
    outcome: Callable[[Any, Call], Any] | None = None
    of: tuple[Quantity, ...] = ()
    instead: Callable[[Known], float] | None = None
    rare: bool = False
    lenient: bool = False

    @property
    def reworks(self) -> bool:
        """Whether the test has to be worked again, where other mistakes only change the answer."""
        return bool(self.readings or self.rig or self.law)

    def concerns(self, quantity: Quantity) -> bool:
        return self.dimension in ("", quantity.dimension) and (not self.of or quantity in self.of)


@dataclass(frozen=True)
class Check:
    """``columns`` are worked for one row of ``table``, and ``results`` for the whole test.

    ``mistakes`` are the practical's own. Those of the formulas and units that it uses are in ``analysis.mistakes``.
    """

    columns: tuple[Quantity, ...]
    results: tuple[Quantity, ...]
    mistakes: tuple[Mistake, ...] = ()
    _: KW_ONLY
    table: str = "readings"


def given(law: Law, hint: str, *, rare: bool = False, **arguments: float | Callable[[Call], Any] | None) -> Mistake:
    """A law worked with other arguments, each a value or a function of the right ones."""
    return Mistake(hint, law=law, arguments=arguments, rare=rare)


def times(law: Law, hint: str, factor: float | Callable[[Call], Any], *, rare: bool = False) -> Mistake:
    """A law that comes out too large by a factor, which may be a function of its arguments."""
    return Mistake(
        hint, law=law, outcome=lambda value, call: value * (factor(call) if callable(factor) else factor), rare=rare
    )


def without_velocity_head(*diameters: str) -> Mistake:
    hint = "The velocity head seems to be left out. The water carries kinetic energy, v²/2g, as well as pressure."
    return Mistake(hint, rig=dict.fromkeys(diameters, 1e3))


def wrong_sign(pressure: Quantity) -> Mistake:
    hint = (
        "Check the sign of the vacuum or the pressure. It is negative below the atmosphere's and positive above it, "
        "and it keeps its sign in the formula."
    )
    return Mistake(hint, readings={pressure: -1.0})
