"""What is read from the predicted pairs: their limits, operating points, best points and useful ranges."""

import math
from dataclasses import replace

import numpy as np

from labkit.analysis.frame import as_estimate
from labkit.authoring import Estimate, Frame, Quantity, ReducedTest, Rig, Solution, glossary as g
from labkit.physics.constants import M3_PER_H
from labkit.practicals.pumps_series_parallel.fits import TITLES, Arrangement, Fits, Single, combine, fit_all
from labkit.practicals.pumps_series_parallel.model import Pair
from labkit.practicals.pumps_series_parallel.tables import ARRANGEMENT, PARALLEL, SERIES, A, B
from labkit.quantities.quantity import label
from labkit.rigs.twin_pump import fits as twin_fits, twin_rig
from labkit.rigs.twin_pump.fits import CURVATURE, EULER_HEAD
from labkit.text import N_

LIMIT_FLOW = g.FLOW.called("limit_flow", "Flow at the limit or knee")
LIMIT_HEAD = g.HEAD.called("limit_head", "Head there")
BACKFLOW = g.FLOW.called("backflow", "Back-flow at shut-off")
OPERATING_FLOW = g.FLOW.called("operating_flow", "Operating flow")
OPERATING_HEAD = g.HEAD.called("operating_head", "Operating head")
GAIN = g.EFFICIENCY.called("flow_gain", "Gain in flow over the better pump alone")
MEAN_ERROR = g.HEAD.called("mean_error", "Predicted less measured head, mean")
RMS_ERROR = g.HEAD.called("rms_error", "Its root mean square")
LOW_FLOW, HIGH_FLOW = g.FLOW.called("lowest_flow", "Use from"), g.FLOW.called("highest_flow", "Use up to")
HIGH_HEAD, LOW_HEAD = g.HEAD.called("highest_head", "Head from"), g.HEAD.called("lowest_head", "Head down to")
LOW_EFFICIENCY = g.EFFICIENCY.called("lowest_efficiency", "Efficiency at least")
# A pair is worth running where it keeps this share of the best efficiency that it has while both pumps help.
USEFUL = 0.9
_NUDGE = 1e-3
SLOPE = Quantity("head_slope", "Coefficient b of the fit", "m/(m3/h)", "b", factor=1 / M3_PER_H, dimension="slope")
RUN_OUT = g.FLOW.called("zero_head_flow", "Flow at zero head (extrapolated)")
BASIS = label("extrapolated", "Extrapolated")
BEST_ROW = {
    g.EFFICIENCY: g.BEST_MEASURED,
    g.FLOW: g.BEST_MEASURED_FLOW,
    g.HEAD: g.HEAD.called("best_measured_head", "Head in that row"),
}
HEADLINES = {
    SERIES: {
        LIMIT_FLOW: g.FLOW.called("series_limit_flow", "Series: the weaker pump hinders beyond (extrapolated)"),
        MEAN_ERROR: g.HEAD.called("series_head_error", "Series: predicted less measured head, mean"),
        g.BEST_EFFICIENCY: g.EFFICIENCY.called("series_best_efficiency", "Series: predicted best efficiency"),
        g.BEST_FLOW: g.FLOW.called("series_best_flow", "Series: flow at that point"),
        g.BEST_HEAD: g.HEAD.called("series_best_head", "Series: head at that point"),
        OPERATING_FLOW: g.FLOW.called("series_operating_flow", "Series: predicted operating flow"),
    },
    PARALLEL: {
        LIMIT_FLOW: g.FLOW.called("knee_flow", "Parallel: flow at the knee"),
        LIMIT_HEAD: g.HEAD.called("knee_head", "Parallel: head at the knee"),
        BACKFLOW: g.FLOW.called("shut_off_backflow", "Parallel: back-flow at shut-off, for the assumed ratio"),
        MEAN_ERROR: g.HEAD.called("parallel_head_error", "Parallel: predicted less measured head, mean"),
        g.BEST_EFFICIENCY: g.EFFICIENCY.called("parallel_best_efficiency", "Parallel: predicted best efficiency"),
        g.BEST_FLOW: g.FLOW.called("parallel_best_flow", "Parallel: flow at that point"),
        g.BEST_HEAD: g.HEAD.called("parallel_best_head", "Parallel: head at that point"),
        OPERATING_FLOW: g.FLOW.called("parallel_operating_flow", "Parallel: predicted operating flow"),
    },
}
_COLUMNS = {
    "pairs": (EULER_HEAD, g.SHUT_OFF_HEAD, LIMIT_FLOW, LIMIT_HEAD, BACKFLOW, MEAN_ERROR, RMS_ERROR),
    "operating_points": (BASIS, OPERATING_FLOW, OPERATING_HEAD, GAIN),
    "best_points": (g.BEST_EFFICIENCY, g.BEST_FLOW, g.BEST_HEAD, *BEST_ROW.values()),
    "ranges": (LOW_FLOW, HIGH_FLOW, HIGH_HEAD, LOW_HEAD, LOW_EFFICIENCY),
}
_PUMP_COLUMNS = (ARRANGEMENT, g.SPEED, twin_fits.SHUT_OFF_HEAD, SLOPE, CURVATURE, RUN_OUT, OPERATING_FLOW)
EVERY = tuple(quantity for named in HEADLINES.values() for quantity in named.values())


def solve(test: ReducedTest) -> Solution[Fits]:
    frame, rig = test["readings"], test.rig
    fits = fit_all(frame, rig)
    # Only the first solution's scatter is used, and only its frame has any.
    found = {each.name: _predicted(each, rig, scatter=bool(frame.scatters)) for each in fits.every}
    results: twin_fits.Results = {
        result: found[each.name][quantity]
        for each, named in zip(fits.headline, HEADLINES.values(), strict=True)
        for quantity, result in named.items()
        if quantity in found[each.name]
    }
    shown = [each for each in fits.every if each.pair or len(each.frame)]
    records = [_pair_record(each, found[each.name], rig) for each in shown]
    tables = (
        Frame.of("pumps", _PUMP_COLUMNS, [_pump_record(each, rig) for each in fits.singles if len(each.frame)]),
        *(Frame.of(name, (ARRANGEMENT, *columns), _filled(records, columns)) for name, columns in _COLUMNS.items()),
    )
    return Solution(fits, results, tables)


def _pump_record(single: Single, rig: Rig) -> dict[Quantity, object]:
    record: dict[Quantity, object] = {ARRANGEMENT: TITLES[single.pump.letter], g.SPEED: single.speed}
    if pump := single.at(single.speed, rig):
        for quantity, power in ((twin_fits.SHUT_OFF_HEAD, 0), (SLOPE, 1), (CURVATURE, 2)):
            if power in pump.head_fit.powers:
                record[quantity] = pump.head_fit.coefficient(power)
        record |= {RUN_OUT: pump.run_out, OPERATING_FLOW: pump.operating_flow(rig)}
    return record


def _pair_record(each: Arrangement, found: dict[Quantity, Estimate], rig: Rig) -> dict[Quantity, object]:
    starts = [float(twin_rig.euler_head(0.0, n, rig, pump.suffix)) for pump, n in zip((A, B), each.speeds, strict=True)]
    record: dict[Quantity, object] = {ARRANGEMENT: TITLES[each.name], **found, **_useful_range(each, rig)}
    record[EULER_HEAD] = np.sum(starts) if each.kind == SERIES else np.max(starts)
    if (pair := each.pair) and (flow := found[OPERATING_FLOW].value) > 0:
        record[BASIS] = N_("no") if np.interp(flow, pair.flows, pair.tested) == 1 else N_("yes")
    return record | twin_fits.best_row(each.frame, BEST_ROW)


def _filled(records: list[dict[Quantity, object]], columns: tuple[Quantity, ...]) -> list[dict[Quantity, object]]:
    return [record for record in records if any(math.isfinite(as_estimate(record.get(q)).value) for q in columns)]


def _predicted(arrangement: Arrangement, rig: Rig, *, scatter: bool) -> dict[Quantity, Estimate]:
    """What the prediction gives. ``scatter`` carries the errors of the pumps' fits into each number."""
    if not (pair := arrangement.pair):
        return {}
    values = _read_off(arrangement, pair, rig)
    variances = dict.fromkeys(values, 0.0)
    pumps = (pair.strong, pair.weak)
    for own, other in (pumps, pumps[::-1]) if scatter else ():
        for moved in own.moved(_NUDGE):
            shifted = _read_off(arrangement, combine(arrangement.kind, moved, other), rig)
            for quantity, value in values.items():
                variances[quantity] += np.nan_to_num((shifted.get(quantity, value) - value) / _NUDGE) ** 2
    freedom = min(pump.head_fit.freedom for pump in pumps)
    found = {quantity: Estimate(value, math.sqrt(variances[quantity]), freedom) for quantity, value in values.items()}
    if arrangement.kind != SERIES and pair.matched:
        # These go as the root of a difference that is lost in the scatter, so any figure would be noise.
        found |= dict.fromkeys((LIMIT_FLOW, BACKFLOW), Estimate(math.nan))
    if len(errors := arrangement.errors()) > 1:
        own_scatter = float(errors.std(ddof=1)) / math.sqrt(len(errors))
        found[MEAN_ERROR] = replace(found[MEAN_ERROR], scatter=math.hypot(found[MEAN_ERROR].scatter, own_scatter))
        found[RMS_ERROR] = Estimate(float(np.sqrt(np.mean(errors**2))), math.nan)
    return found


def _read_off(arrangement: Arrangement, pair: Pair, rig: Rig) -> dict[Quantity, float]:
    weight = rig["density"] * rig["gravity"]
    flow, (best_flow, best) = pair.operating_flow(rig), pair.best(weight)
    values = {
        g.SHUT_OFF_HEAD: float(pair.heads[0]),
        LIMIT_FLOW: pair.limit,
        LIMIT_HEAD: float(pair.strong.head(pair.limit)),
        OPERATING_FLOW: flow,
        OPERATING_HEAD: float(pair.head(flow)),
        GAIN: flow / np.fmax(pair.strong.operating_flow(rig), pair.weak.operating_flow(rig)) - 1,
        g.BEST_EFFICIENCY: best,
        g.BEST_FLOW: best_flow,
        g.BEST_HEAD: float(pair.head(best_flow)),
    }
    if arrangement.kind != SERIES:
        values[BACKFLOW] = abs(float(pair.weak_flows[0]))
    if len(errors := arrangement.errors(pair)) > 1:
        values[MEAN_ERROR] = float(errors.mean())
    return values


def _useful_range(arrangement: Arrangement, rig: Rig) -> dict[Quantity, float]:
    """Where both pumps help, within their own tests, and the efficiency, if known, is near its best there."""
    if not (pair := arrangement.pair):
        return {}
    chosen = pair.flows <= pair.limit if arrangement.kind == SERIES else pair.flows >= pair.limit
    chosen &= pair.tested
    efficiencies, found = pair.efficiencies(rig["density"] * rig["gravity"]), {}
    if np.isfinite(efficiencies[chosen]).any():
        found[LOW_EFFICIENCY] = USEFUL * float(np.nanmax(efficiencies[chosen]))
        chosen &= efficiencies >= found[LOW_EFFICIENCY]
    if not chosen.any():
        return {}
    flows, heads = pair.flows[chosen], pair.heads[chosen]
    return found | {LOW_FLOW: flows[0], HIGH_FLOW: flows[-1], HIGH_HEAD: heads[0], LOW_HEAD: max(heads[-1], 0.0)}
