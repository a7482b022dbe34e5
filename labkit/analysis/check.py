"""What a student works out by hand, and the classic mistakes to try when the answer is wrong."""

import math
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field

from labkit.physics import constants
from labkit.quantities.glossary import FLOW, SPEED
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.text import translated


@translated("hint")
@dataclass(frozen=True, eq=False)
class Mistake:
    """A wrong calculation, made by redoing the right one with something changed.

    ``readings`` multiplies raw columns and ``rig`` replaces constants, in SI or by a function of the right rig.
    ``answer`` multiplies the outcome, if it is of this ``dimension``. A hint points at the cause and never gives a
    number away.
    """

    hint: str
    readings: Mapping[Quantity, float] = field(default_factory=dict)
    rig: Mapping[str, float | str | Callable[[Rig], float]] = field(default_factory=dict)
    answer: float = 1.0
    dimension: str = ""


@dataclass(frozen=True)
class Check:
    """``columns`` are worked for one row of ``table``, and ``results`` for the whole test."""

    columns: tuple[Quantity, ...]
    results: tuple[Quantity, ...]
    mistakes: tuple[Mistake, ...] = ()
    _: KW_ONLY
    table: str = "readings"


def without_velocity_head(*diameters: str) -> Mistake:
    hint = "The velocity head seems to be left out. The water carries kinetic energy, v²/2g, as well as pressure."
    return Mistake(hint, rig=dict.fromkeys(diameters, 1e3))


def wrong_sign(pressure: Quantity) -> Mistake:
    hint = (
        "Check the sign of the vacuum. A pressure below the atmosphere's is negative, and keeps its sign in the "
        "formula."
    )
    return Mistake(hint, readings={pressure: -1.0})


EVERYWHERE = (
    Mistake("The speed seems to have gone in as rpm. Power needs the angular speed, in rad/s.", {SPEED: 30 / math.pi}),
    Mistake("The speed seems to be in turns per second. One turn is 2π radians.", {SPEED: 1 / (2 * math.pi)}),
    Mistake(
        "A kgf/cm² seems to have been taken for a bar. They are close, but not equal.",
        rig={"kgf_per_cm2": constants.BAR},
    ),
    Mistake("The flow seems to have gone in as m³/h. The formulas need m³/s.", {FLOW: 3600.0}),
    Mistake(
        "That looks like metric horsepower (CV), and watts are asked for.", answer=1 / constants.CV, dimension="power"
    ),
    Mistake("That looks like kilowatts, and watts are asked for.", answer=1e-3, dimension="power"),
    Mistake("The power seems to have gone in as watts, where this formula takes CV.", rig={"metric_horsepower": 1.0}),
    Mistake(
        "The power seems to have gone in as kilowatts, where this formula takes CV.", rig={"metric_horsepower": 1e3}
    ),
    Mistake("That looks like a fraction, and a percentage is asked for.", answer=0.01, dimension="fraction"),
)
