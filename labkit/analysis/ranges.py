"""The values that a result can possibly have."""

import math
import re
from dataclasses import dataclass, fields

from labkit.quantities.quantity import Quantity

_SIZES = ("flow", "head", "power", "rotation", "volume")
_ENDINGS = ("loss_coefficient", "wave_speed", "discharge_coefficient", "friction_factor", "reynolds", "thoma")
# A word in a quantity's name that makes it a difference, or a level above some datum, and so of either sign.
_SIGNED = re.compile(
    "calibrated|change|correction|deviation|difference|discrepancy|drop|error|excess|gain|gauge|hysteresis|intercept"
    "|level|margin|misfit|offset|residual|shift|signed|slope|static"
)


@dataclass(frozen=True, eq=False, kw_only=True)
class _Bounded(Quantity):
    low: float
    high: float


def bounded(quantity: Quantity, low: float = -math.inf, high: float = math.inf) -> Quantity:
    """A quantity like this one that is possible only between two values, in its fixed unit.

    With neither value it may be anything, as a difference of two heads may.
    """
    own = {field.name: vars(quantity)[field.name] for field in fields(Quantity)}
    return _Bounded(**own, low=low, high=high)


@dataclass(frozen=True, eq=False, kw_only=True)
class UpperLimit(Quantity):
    of: Quantity


def upper_limit(quantity: Quantity, name: str, label: str) -> Quantity:
    """A result that takes the place of another which cannot be told from zero: the top of its 95 % interval."""
    own = {field.name: vars(quantity)[field.name] for field in fields(Quantity)}
    own.update(name=name, label=label)
    return UpperLimit(**own, of=quantity)


def possible(quantity: Quantity) -> tuple[float, float]:
    """The lowest and highest value that a result can have, in SI. Unless ``bounded``, its dimension and name tell.

    >>> from labkit.quantities import glossary as g
    >>> possible(g.BEST_EFFICIENCY), possible(g.SHUT_OFF_HEAD), possible(g.SUCTION_PRESSURE)
    ((0.0, 1.0), (0.0, inf), (-inf, inf))
    """
    if isinstance(quantity, _Bounded):
        return quantity.low * quantity.scale, quantity.high * quantity.scale
    words = set(quantity.name.split("_"))
    if any(map(_SIGNED.fullmatch, words)):
        return -math.inf, math.inf
    if quantity.dimension == "fraction" and "efficiency" in words and "ratio" not in words:
        return 0.0, 1.0
    if quantity.nonnegative or quantity.dimension in _SIZES or quantity.name.endswith(_ENDINGS):
        return 0.0, math.inf
    return -math.inf, math.inf


def is_efficiency(quantity: Quantity) -> bool:
    return "efficiency" in quantity.name and possible(quantity) == (0, 1)
