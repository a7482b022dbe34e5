"""The two directions side by side, a row for each sweep, and the mode of each forced point."""

import math

from labkit.analysis.frame import as_estimate
from labkit.authoring import Estimate, Frame, Quantity, ReducedTest, Solution, glossary as g
from labkit.practicals.pump_reversed import signs, tables
from labkit.practicals.pump_reversed.fits import NAMES, NORMAL, REVERSE, Sweeps
from labkit.quantities.quantity import label, number
from labkit.rigs.twin_pump import fits as twin_fits
from labkit.rigs.twin_pump.fits import CURVATURE, OPERATING_FLOW, OPERATING_HEAD, SHUT_OFF_HEAD, Results
from labkit.rigs.twin_pump.twin_rig import NOMINAL_SPEED

_TITLES = {
    NOMINAL_SPEED: "speed of the series compared",
    g.BEST_EFFICIENCY: "best efficiency at that speed",
    g.BEST_FLOW: "flow at the best point",
    g.BEST_HEAD: "head at the best point",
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
    number("best_efficiency_ratio", "Reverse over normal: best efficiency"): (g.BEST_EFFICIENCY, 0),
}
HEAD_RATIO, _, EFFICIENCY_RATIO = _RATIOS
EVERY = (*HEADLINE[NORMAL].values(), *HEADLINE[REVERSE].values(), *_RATIOS)
_MODE, _BEHAVIOUR = label("mode", "Mode"), label("behaviour", "Behaviour")
_POWERS = (tables.SHAFT_INPUT, g.HYDRAULIC_POWER, tables.DISSIPATED)
_STATE = (tables.SIGNED_SPEED, tables.SIGNED_FLOW, g.HEAD, *_POWERS, g.EFFICIENCY, tables.TURBINE_EFFICIENCY)


def solve(test: ReducedTest) -> Solution[Sweeps]:
    sweeps = Sweeps.of(test)
    sides = {way: {NOMINAL_SPEED: sweep.speed} | sweep.summary for way, sweep in sweeps.compared.items()}
    results = {HEADLINE[way][q]: own[q] for way, own in sides.items() for q in _TITLES if q in own}
    if len(sides) == 2:
        speeds = sweeps.measured_speed(NORMAL) / sweeps.measured_speed(REVERSE)
        results |= _ratios(sides[REVERSE], sides[NORMAL], speeds)
    records: list[dict[Quantity, object]] = [
        {signs.DIRECTION: NAMES[way], NOMINAL_SPEED: sweep.speed, **sweep.summary}
        for way, own in sweeps.by_direction.items()
        for sweep in own
    ]
    series = Frame.of("series", (signs.DIRECTION, NOMINAL_SPEED, *twin_fits.SUMMARY), records)
    return Solution(sweeps, results, (series, _modes(test[tables.FORCED.name])))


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


def _modes(forced: Frame) -> Frame:
    """Row for row with the readings, so an excluded row is left empty."""
    records: list[dict[Quantity, object]] = [
        {_MODE: mode, _BEHAVIOUR: signs.behaviour(mode), **{q: forced.estimate(q, row) for q in _STATE}}
        if forced.included[row]
        else {}
        for row, mode in enumerate(signs.letters(forced))
    ]
    return Frame.of("modes", (_MODE, _BEHAVIOUR, *_STATE), records)
