"""Readings that the rig holds constant. They fill what a table leaves empty, and never overrule what it has."""

from collections.abc import Iterable, Iterator

import numpy as np

from labkit.analysis.findings import Finding
from labkit.analysis.frame import ReducedTest
from labkit.analysis.reduction import Input, in_si
from labkit.analysis.table import Table
from labkit.quantities.parameters import tidy
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.readings.layout import Layout
from labkit.readings.parse import FIXED, Channel
from labkit.text import any_of, say, twofold

# The share of a held value by which the readings may differ from it without a word, and the same in °C.
_AGREES, _DEGREES = 0.02, 2.0
# What a laboratory may hold: in any test, and in one that sweeps the speed.
_HELD, _HELD_BY_A_TURBINE = ("rotation", "voltage", "volume"), ("pressure", "head")


def value_of(given: Input, table: str, quantity: Quantity, rig: Rig) -> float:
    """In SI. A pressure is read as its gauge is, so it may be a vacuum."""
    value, unit = given.layouts[table].fixed[quantity]
    channel = Channel(FIXED, quantity, unit, np.array([value]))
    return float(in_si(channel, given.unit_of(table, channel), rig)[0])


def tolerance(quantity: Quantity, value: float) -> float:
    return _DEGREES if quantity.dimension == "temperature" else _AGREES * abs(value)


def findings(given: Input, test: ReducedTest, spec: Table) -> Iterator[Finding]:
    frame = test[spec.name]
    for quantity in given.layouts[spec.name].fixed:
        held = value_of(given, spec.name, quantity, test.rig)
        # Nothing is collected with the valve shut, whatever the tank's marks.
        shut = (frame[quantity] == 0) & (quantity.dimension == "volume")
        allowed = tolerance(quantity, held)
        apart = np.where(frame.included & ~shut, np.nan_to_num(np.abs(frame[quantity] - held)), 0)
        if apart.max() > allowed:
            row = int(np.argmax(apart))
            message = say(
                "The rig holds {name} fixed at {held}, but row {row} of the readings gives {read}. The readings were "
                "used. Correct them, or else correct {key} or take it out of the rig.",
                name=quantity.named,
                held=tidy(test.rig.texts[f"fixed.{quantity.name}"]),
                row=row + 1,
                read=quantity.format(frame[quantity][row]),
                key=test.rig.named(f"fixed.{quantity.name}"),
            )
            yield Finding(spec.name, None, quantity.name, message, "disagrees")
        elif test.rig.stated(quantity.name) and abs(test.rig[quantity.name] - held) > allowed:
            yield Finding(spec.name, None, quantity.name, _given_twice(quantity.name, test.rig), "disagrees")


def _given_twice(name: str, rig: Rig) -> str:
    """Some readings, such as the motor's efficiency, may also be given as a constant of the same name."""
    fixed, constant = (rig.vocabulary.stating(key, rig.texts[key]) for key in (f"fixed.{name}", name))
    return say("The rig has both {fixed} and {constant}. Remove the one that is wrong.", fixed=fixed, constant=constant)


def advice(spec: Table, layout: Layout, lacking: Iterable[Quantity]) -> str:
    """For those of some missing readings that may have been held; empty if there are none."""
    sweeps_speed = spec.driver is not None and spec.driver.dimension == "rotation"
    dimensions = (*_HELD, *_HELD_BY_A_TURBINE) if sweeps_speed else _HELD
    apt = [q for q in lacking if q.dimension in dimensions and q is not spec.driver and q.name in layout.quantities]
    held, holdable = sorted(set(apt), key=lambda quantity: quantity.name), spec.logged(layout.entered)
    if names := any_of(quantity.named for quantity in held if quantity not in holdable):
        return twofold(
            say("This test varies {names}, so a fixed value is not used here.", names=names),
            say("This test varies {names}, so a value under [fixed] is not used here.", names=names),
        )
    if spec.single or not held:
        return ""
    names = any_of(quantity.named for quantity in held)
    return twofold(
        say("If {names} was held constant, give its value under Rig, in “Describe my rig step by step”.", names=names),
        say("If {names} was held constant, give its value under [fixed] in the rig file.", names=names),
    )
