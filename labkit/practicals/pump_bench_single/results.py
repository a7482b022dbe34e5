"""The results of the fastest sweep, a row for each sweep, and the tables of the two comparisons."""

import numpy as np

from labkit.analysis.frame import as_estimate
from labkit.authoring import Estimate, Frame, Quantity, ReducedTest, Solution, glossary as g
from labkit.physics import similarity
from labkit.practicals.pump_bench_single import comparisons
from labkit.practicals.pump_bench_single.fits import Sweeps, fit_sweeps, operating_efficiency
from labkit.quantities.quantity import label, number
from labkit.rigs.twin_pump import fits as twin_fits, twin_rig
from labkit.rigs.twin_pump.fits import RESISTANCE, SUMMARY, Results, Sweep
from labkit.text import N_, as_data

NAME = label("series", "Series")
BASIS = label("operating_point", "The operating point is")
TOP_SPEED = g.SPEED.called("sweep_speed", "Fastest series, for which these results hold")
BEST_SPEED = g.SPEED.called("most_efficient_speed", "Series with the highest fitted efficiency")
_BEST_ROW = {g.EFFICIENCY: g.BEST_MEASURED, g.FLOW: g.BEST_MEASURED_FLOW}
_BEST = (g.BEST_EFFICIENCY, g.BEST_FLOW, g.BEST_HEAD, g.FLOW_SPECIFIC_SPEED, *_BEST_ROW.values())
OPERATING_EFFICIENCY = g.EFFICIENCY.called("operating_efficiency", "Efficiency at the operating point, from the fit")
_FITTED = (*(quantity for quantity in SUMMARY if quantity not in _BEST), OPERATING_EFFICIENCY)
# Among the headline results, a "best" must not pass for the best of all the series.
_OF_THE_TOP = {
    g.BEST_EFFICIENCY: g.EFFICIENCY.called(
        g.BEST_EFFICIENCY.name, "Best efficiency of the fastest series, from the fit"
    ),
    g.BEST_MEASURED: g.EFFICIENCY.called(g.BEST_MEASURED.name, "Best measured efficiency of the fastest series"),
}
EVERY = (
    TOP_SPEED,
    *(_OF_THE_TOP.get(quantity, quantity) for quantity in _BEST),
    *_FITTED,
    RESISTANCE,
    BEST_SPEED,
    *comparisons.ERRORS.values(),
)
_SCORES = (
    label("reading", "Reading"),
    number("pairs", "Pairs of rows"),
    g.EFFICIENCY.called("mean_discrepancy", "Mean discrepancy"),
    g.EFFICIENCY.called("score", "Score, the size of that mean"),
    g.EFFICIENCY.called("mean_magnitude", "Mean of the sizes"),
)


def solve(test: ReducedTest) -> Solution[Sweeps]:
    sweeps = fit_sweeps(test["readings"], test.rig)
    prediction = comparisons.predict(sweeps, test.rig)
    results: Results = {RESISTANCE: twin_rig.resistance(test.rig)}
    if top := sweeps.top:
        results |= {_OF_THE_TOP.get(quantity, quantity): value for quantity, value in _summary(top).items()}
        results[TOP_SPEED] = top.speed
    if len(peaks := [(sweep.curves.peak.y.value, sweep.speed) for sweep in sweeps.shown if sweep.curves.peak]) > 1:
        results[BEST_SPEED] = max(peaks)[1]
    results |= prediction.errors()
    records: list[dict[Quantity, object]] = [
        {NAME: as_data(sweep.key, sweep.name), BASIS: _basis(sweep), **_summary(sweep)} for sweep in sweeps.every
    ]
    tables = (
        Frame.of("best_points", (NAME, *_BEST), records),
        Frame.of("operating_points", (NAME, BASIS, *_FITTED), records),
        _scores(sweeps),
        prediction.table,
    )
    return Solution(sweeps, results, tables, () if sweeps.model else tuple(comparisons.ERRORS.values()))


def _summary(sweep: Sweep) -> Results:
    found = sweep.summary | twin_fits.best_row(sweep.frame, _BEST_ROW)
    if running := operating_efficiency(sweep):
        found[OPERATING_EFFICIENCY] = running[1]
    flow, head = as_estimate(found.get(g.BEST_FLOW)), as_estimate(found.get(g.BEST_HEAD))
    if flow.value > 0 and head.value > 0:
        value = float(similarity.flow_specific_speed(sweep.speed, flow.value, head.value))
        # A best point further along the curve has more flow and less head, so the two shares add.
        share = 0.5 * flow.scatter / flow.value + 0.75 * head.scatter / head.value
        found[g.FLOW_SPECIFIC_SPEED] = Estimate(value, value * share, flow.freedom)
    return found


def _basis(sweep: Sweep) -> str:
    if not sweep.curves.head or not sweep.operating_point:
        return ""
    return N_("within the readings") if sweep.curves.head.covers(sweep.operating_point[0].value) else N_("extrapolated")


def _scores(sweeps: Sweeps) -> Frame:
    rows = [
        (quantity.label, shares.size, shares.mean(), abs(shares.mean()), np.abs(shares).mean())
        for quantity, shares in comparisons.discrepancies(sweeps).items()
    ]
    return Frame.of("dial_scores", _SCORES, [dict(zip(_SCORES, row, strict=True)) for row in rows])
