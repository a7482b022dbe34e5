"""What can be wrong with the sweeps of any fitting."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from labkit.analysis import findings
from labkit.analysis.findings import Finding
from labkit.quantities.glossary import FLOW, LOSS_COEFFICIENT, REYNOLDS
from labkit.quantities.quantity import Quantity
from labkit.rigs import vacuum
from labkit.rigs.pipe.reduction import DIRECTION, LEVELS, Fitting
from labkit.rigs.pipe.sweeps import SPREAD, UNSTATED, Sweeps, allowed_spread, directions, hysteresis
from labkit.text import quoted, say

_TURBULENT = 4000


def of_sweeps(sweeps: Sweeps, fitting: Fitting, overall: list[Finding]) -> Iterator[Finding]:
    """``overall`` are the findings on the coefficient as a whole, which account for any point without loss."""
    if sweeps.has_wrong_sign:
        yield _wrong_sign(sweeps, fitting.reading)
    elif len(sweeps.points):
        yield from (replace(f, table="readings") for f in findings.coverage(sweeps.points, FLOW, 3, say("Readings")))
        yield from overall or _no_loss(sweeps, fitting.reading)
        yield from _wide_spreads(sweeps)
        yield from _directions(sweeps)
        if not any(each.kind == "unit" for each in overall):
            yield from _not_turbulent(sweeps)


def _wrong_sign(sweeps: Sweeps, reading: Quantity) -> Finding:
    if all(map(sweeps.rows.has, LEVELS)):
        message = say("The level rises through the fitting. The two tubes are probably swapped: exchange the columns.")
        return Finding("readings", None, LEVELS[0].name, message, "sign")
    if reading.gauge:
        return vacuum.wrong_sign(
            sweeps.rows, reading, say("The pressure rises through the fitting, where it should fall.")
        )
    message = say("The pressure rises through the fitting. The gauge's lines are probably swapped: change the signs.")
    return Finding("readings", None, reading.name, message, "sign")


def _no_loss(sweeps: Sweeps, reading: Quantity) -> Iterator[Finding]:
    for place in np.flatnonzero(sweeps.points[LOSS_COEFFICIENT] <= 0)[:5]:
        message = say(
            "At {flow} the loss coefficient comes to {value}, but no fitting passes water without loss. "
            "The loss there is too small for the gauge, or the gauge's zero is off.",
            flow=FLOW.format(sweeps.points[FLOW][place], 3),
            value=LOSS_COEFFICIENT.format(sweeps.points[LOSS_COEFFICIENT][place], 2),
        )
        row = int(sweeps.rows.rows[sweeps.members[place]].min()) + 1
        yield Finding("readings", row, reading.name, message, "no_loss")


def _wide_spreads(sweeps: Sweeps) -> Iterator[Finding]:
    """At a small flow, a fifth of the flow itself is already wide."""
    points = sweeps.points
    allowed = np.minimum(points[FLOW] / 5, allowed_spread(points)) + 2 * sweeps.blur
    for place in np.flatnonzero(points[SPREAD] > allowed)[:5]:
        own = sweeps.rows.where(sweeps.members[place])
        message = say(
            "The flows at this gauge reading run from {low} to {high}. K goes as 1/Q², so this point is weak. "
            "Measure it again, or give it little weight.",
            low=FLOW.format(own[FLOW].min()),
            high=FLOW.format(own[FLOW].max()),
        )
        furthest = np.argmax(np.abs(own[FLOW] - np.median(own[FLOW])).round(12))
        yield Finding("readings", int(own.rows[furthest]) + 1, FLOW.name, message, "spread")


def _directions(sweeps: Sweeps) -> Iterator[Finding]:
    cells = sweeps.rows.texts.get(DIRECTION.name)
    unknown = (row for row in sweeps.rows.rows[directions(sweeps.rows) == UNSTATED] if cells and cells[row])
    if cells and (row := next(unknown, None)) is not None:
        message = say("The direction {word} is not understood. Write “falling” or “rising”.", word=quoted(cells[row]))
        yield Finding("readings", int(row) + 1, DIRECTION.name, message, "direction")
    apart = hysteresis(sweeps.points)
    if abs(apart.value) > max(apart.half_width, sweeps.points[FLOW].max() / 100, float(np.median(sweeps.blur))):
        message = say(
            "The falling and the rising sweeps differ by {apart} on average, which is more than their scatter. "
            "Something sticks or lags: let each reading settle, and look for air in the gauge's lines.",
            apart=FLOW.format(abs(apart.value), 2),
        )
        yield Finding("readings", None, FLOW.name, message, "hysteresis")


def _not_turbulent(sweeps: Sweeps) -> Iterator[Finding]:
    if (lowest := float(sweeps.points[REYNOLDS].min())) < _TURBULENT:
        message = say(
            "The Reynolds number falls to {lowest}. Below {limit} the flow may not be turbulent, so the friction "
            "factor is uncertain and a handbook's coefficients do not apply.",
            lowest=REYNOLDS.format(lowest, 2),
            limit=_TURBULENT,
        )
        yield Finding("readings", None, REYNOLDS.name, message, "laminar")
