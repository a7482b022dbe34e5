"""Whether a fitting's loss coefficient can be true, and what would account for one that cannot."""

import math
from collections.abc import Iterator

import numpy as np

from labkit.analysis.findings import Finding
from labkit.quantities import units
from labkit.quantities.glossary import DYNAMIC_PRESSURE, FLOW, FRICTION_FACTOR, LOSS_COEFFICIENT, PRESSURE_DROP
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.rigs.pipe.reduction import LEVELS, Fitting
from labkit.rigs.pipe.sweeps import Sweeps
from labkit.text import joined, say

# Real fittings reach these multiples of a handbook's coefficient, and usually lie within the narrower pair.
_POSSIBLE, _USUAL = (1 / 6, 4.0), (0.5, 2.5)
_FLOW_UNITS = ("L/s", "m3/h", "L/min", "L/h")
_PRESSURE_UNITS = ("bar", "kPa", "mbar", "Pa", "psi")


def not_positive(sweeps: Sweeps, value: float, fitting: Fitting, rig: Rig) -> Finding:
    """``value`` is a coefficient of zero or less. The finding names what was taken off the gauge's reading."""
    points, top = sweeps.points, int(np.argmax(sweeps.points[FLOW]))
    sentences = [
        say("K comes to {value}, but no fitting passes water without loss.", value=LOSS_COEFFICIENT.format(value, 3))
    ]
    if (length := fitting.length(rig)) > 0:
        lost = points[FRICTION_FACTOR][top] * length / rig["pipe_diameter"] * points[DYNAMIC_PRESSURE][top]
        sentences.append(
            say(
                "At the top flow, {friction} is subtracted for the friction of {length:g} m of straight pipe, and "
                "the gauge shows {drop} in all. Check that length, the bore, the roughness and the units.",
                friction=PRESSURE_DROP.format(lost, 3),
                length=length,
                drop=PRESSURE_DROP.format(points[PRESSURE_DROP][top], 3),
            )
        )
    else:
        sentences.append(say("Check that the gauge answers to the flow, and check its zero, the bore and the units."))
    if height := fitting.height(rig):
        sentences.append(say("Check also the difference in height, which is taken as {height:g} m.", height=height))
    return Finding("readings", None, LOSS_COEFFICIENT.name, " ".join(sentences), "impossible")


def against_handbook(
    sweeps: Sweeps, value: float, handbook: tuple[float, float], fitting: Fitting, rig: Rig
) -> Iterator[Finding]:
    """A positive coefficient far outside the ``handbook``'s lowest and highest for such a fitting."""
    low, high = handbook
    if _POSSIBLE[0] * low <= value <= _POSSIBLE[1] * high:
        return
    symptom = say(
        "K comes to {value}, far from the handbook's {handbook}.",
        value=LOSS_COEFFICIENT.format(value, 3),
        handbook=LOSS_COEFFICIENT.format(high if value > high else low, 2),
    )
    advice = say(
        "K goes as the fourth power of the bore, which is taken as {bore:g} mm. Check that, and the length of "
        "straight pipe whose friction the gauge also feels.",
        bore=1000 * rig["pipe_diameter"],
    )
    for column, symbol, cured in _other_units(sweeps, value, fitting, rig):
        if _USUAL[0] * low <= cured <= _USUAL[1] * high:
            cause = say(
                "If the column {name} is in {likely}, not {stated}, it is about {cured}.",
                name=column.named,
                likely=units.pretty(symbol),
                stated=units.pretty(sweeps.rows.units[column].symbol),
                cured=LOSS_COEFFICIENT.format(cured, 2),
            )
            yield Finding("readings", None, column.name, joined(" ", (symptom, cause, advice)), "unit")
            return
    yield Finding("readings", None, LOSS_COEFFICIENT.name, f"{symptom} {advice}", "unlikely")


def _other_units(sweeps: Sweeps, value: float, fitting: Fitting, rig: Rig) -> Iterator[tuple[Quantity, str, float]]:
    """Each column with a unit that it might be in, and the coefficient that would follow. The likeliest come first."""
    friction = float(sweeps.points[FRICTION_FACTOR][np.argmax(sweeps.points[FLOW])])
    subtracted = fitting.from_rest(rig) + friction * fitting.length(rig) / rig["pipe_diameter"]
    suspects = ((FLOW, _FLOW_UNITS, -2), (fitting.reading, _PRESSURE_UNITS, 1), (LEVELS[0], ("mm", "cm", "m"), 1))
    for column, symbols, power in suspects:
        stated = sweeps.rows.units.get(column)
        for symbol in symbols if stated and not stated.liquid else ():
            assert stated
            factor = units.get(symbol, column.dimension).factor / stated.factor
            if not math.isclose(factor, 1):
                yield column, symbol, (value + subtracted) * factor**power - subtracted
