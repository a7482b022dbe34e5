"""Whose each setting is: the course's, or the student's to measure or to choose."""

from enum import Enum, auto
from typing import Any

from labkit.analysis.practical import Practical
from labkit.analysis.registry import overridable
from labkit.quantities.accuracy import read_step
from labkit.quantities.parameters import Parameter
from labkit.quantities.rig import BASED_ON, Rig

_OF_THE_APPARATUS = ("rig", "loop", "metering", "guarantee")
_TOLERANCES = ("resolution", "accuracy", "scatter")
# The least and the most that a barometer reads in an inhabited place, in Pa.
_BAROMETER = (55e3, 108e3)


class Owner(Enum):
    # The guide asks students to measure it or to choose it, whatever the course's rig says.
    STUDENT = auto()
    # An option that the form offers. It is the student's unless the course's rig states it.
    OPTION = auto()
    # It says how the readings were written, as the table itself could. A course's rig may state it.
    READINGS = auto()
    # It describes the apparatus. A student may have to supply it if the course's rig leaves it out.
    APPARATUS = auto()
    # The liquid, the method and the instruments' tolerances, which no student has to supply.
    COURSE = auto()
    # It serves to read files or instruments, and enters no result.
    NOBODY = auto()


@overridable("marking")
def fixed_constants(practical: Practical[Any]) -> list[str]:
    """Those constants of the group ``rig`` that describe the laboratory's rig. The others are the student's design."""
    return [name for name, parameter in practical.vocabulary.parameters.items() if parameter.group == "rig"]


def owner_of(practical: Practical[Any], key: str) -> Owner:
    """A value that students measure is theirs only if it ``is_reasonable``."""
    if parameter := practical.vocabulary.parameters.get(key):
        is_designed = parameter.group == "rig" and key not in fixed_constants(practical)
        if is_designed or parameter.slider or parameter.leeway or parameter.group == "design":
            return Owner.STUDENT
        return _of_constant(parameter)
    section, _, name = key.partition(".")
    field = name.rpartition(".")[2]
    if key == BASED_ON:
        return Owner.OPTION
    if section == "fixed":
        is_derived = any(quantity.name == name for spec in practical.tables for quantity in spec.derived)
        return Owner.APPARATUS if is_derived else Owner.READINGS
    if section == "instruments" and field in _TOLERANCES:
        return Owner.COURSE
    return Owner.READINGS if (section, field) == ("instruments", "reads") else Owner.NOBODY


def _of_constant(parameter: Parameter) -> Owner:
    if parameter.optional_choice:
        return Owner.OPTION
    if parameter.is_dimension:
        return Owner.APPARATUS
    if parameter.group in ("ambient", "method") or parameter.quantity.dimension in ("density", "viscosity"):
        return Owner.OPTION if parameter.group == "guarantee" else Owner.COURSE
    is_the_examples = parameter.group in _OF_THE_APPARATUS and parameter.default
    return Owner.APPARATUS if is_the_examples else Owner.OPTION


def is_reasonable(parameter: Parameter, value: float, course: Rig) -> bool:
    """Whether a value that students measure lies within its leeway of the course's."""
    if not course.knows(parameter.name):
        return parameter.name != "atmospheric_pressure" or _BAROMETER[0] <= value <= _BAROMETER[1]
    if parameter.name == "atmospheric_pressure" and not course.stated(parameter.name):
        return _BAROMETER[0] <= value <= _BAROMETER[1]  # The example's says nothing of this laboratory's altitude.
    return abs(value - course[parameter.name]) <= read_step(parameter.leeway, parameter.quantity) * (1 + 1e-9)
