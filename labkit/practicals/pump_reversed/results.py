"""The two directions side by side, a row for each sweep, and the mode of each forced point."""

import math

from labkit.analysis.frame import Frame, as_estimate
from labkit.fitting.uncertainty import Estimate
from labkit.practicals.pump_reversed import signs
from labkit.practicals.pump_reversed.survey import NAMES, NORMAL, REVERSE, Survey
from labkit.practicals.pump_reversed.tables import (
    DISSIPATED,
    SHAFT_INPUT,
    SIGNED_FLOW,
    SIGNED_SPEED,
    TURBINE_EFFICIENCY,
)
from labkit.quantities.glossary import BEST_EFFICIENCY, BEST_FLOW, BEST_HEAD, EFFICIENCY, HEAD, HYDRAULIC_POWER
from labkit.quantities.quantity import Quantity, label, number
from labkit.rigs.twin_pump import speed_family
from labkit.rigs.twin_pump.speed_family import CURVATURE, OPERATING_FLOW, OPERATING_HEAD, SHUT_OFF_HEAD
from labkit.rigs.twin_pump.twin_rig import NOMINAL_SPEED
from labkit.text import say

Results = dict[Quantity, Estimate | float]

_TITLES = {
    NOMINAL_SPEED: "speed of the series compared",
    BEST_EFFICIENCY: "best efficiency",
    BEST_FLOW: "flow at the best point",
    BEST_HEAD: "head at the best point",
    SHUT_OFF_HEAD: "shut-off head c",
    CURVATURE: "coefficient a",
    OPERATING_FLOW: "operating flow",
    OPERATING_HEAD: "operating head",
}
HEADLINE = {
    way: {q: q.called(f"{prefix}{q.name}", f"{NAMES[way]}: {title}") for q, title in _TITLES.items()}
    for way, prefix in ((NORMAL, ""), (REVERSE, "reverse_"))
}
# Each ratio, and the power of the speed with which its two parts grow.
_RATIOS = {
    number("shut_off_head_ratio", "Reverse over normal: shut-off head"): (SHUT_OFF_HEAD, 2),
    number("operating_flow_ratio", "Reverse over normal: operating flow"): (OPERATING_FLOW, 1),
    number("best_efficiency_ratio", "Reverse over normal: best efficiency"): (BEST_EFFICIENCY, 0),
}
HEAD_RATIO, _, EFFICIENCY_RATIO = _RATIOS
EVERY = (*HEADLINE[NORMAL].values(), *HEADLINE[REVERSE].values(), *_RATIOS)
_MODE, _BEHAVIOUR = label("mode", "Mode"), label("behaviour", "Behaviour")
_STATE = (SIGNED_SPEED, SIGNED_FLOW, HEAD, SHAFT_INPUT, HYDRAULIC_POWER, DISSIPATED, EFFICIENCY, TURBINE_EFFICIENCY)


def of_sweeps(survey: Survey) -> tuple[Results, Frame]:
    """The headline results, and the table of all the series."""
    summaries = {
        id(sweep): {NOMINAL_SPEED: sweep.speed} | speed_family.summary(sweep, survey.rig) for sweep in survey.every
    }
    sides = {way: summaries[id(sweep)] for way, sweep in survey.compared.items()}
    results = {HEADLINE[way][q]: own[q] for way, own in sides.items() for q in _TITLES if q in own}
    if len(sides) == 2:
        normal, reverse = (survey.measured_speed(way) for way in (NORMAL, REVERSE))
        results |= _ratios(sides[REVERSE], sides[NORMAL], normal / reverse)
    records: list[dict[Quantity, object]] = [
        {signs.DIRECTION: say(NAMES[way]), **summaries[id(sweep)]}
        for way, own in survey.sweeps.items()
        for sweep in own
    ]
    return results, Frame.of("series", (signs.DIRECTION, NOMINAL_SPEED, *speed_family.SUMMARY), records)


def _ratios(reverse: Results, normal: Results, speeds: float) -> Results:
    """Sweeps at unlike speeds are first brought to one by similarity."""
    found: Results = {}
    for ratio, (quantity, exponent) in _RATIOS.items():
        top, bottom = as_estimate(reverse.get(quantity)), as_estimate(normal.get(quantity))
        if top.value > 0 and bottom.value > 0:
            value = top.value / bottom.value * speeds**exponent
            share = math.hypot(top.scatter / top.value, bottom.scatter / bottom.value)
            found[ratio] = Estimate(value, value * share, min(top.freedom, bottom.freedom))
    return found


def states(forced: Frame) -> Frame:
    """Row for row with the readings, so an excluded row is left empty."""
    records: list[dict[Quantity, object]] = [
        {_MODE: mode, _BEHAVIOUR: signs.behaviour(mode), **{q: forced.estimate(q, row) for q in _STATE}}
        if forced.included[row]
        else {}
        for row, mode in enumerate(signs.letters(forced))
    ]
    return Frame.of("modes", (_MODE, _BEHAVIOUR, *_STATE), records)
