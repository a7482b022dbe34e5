"""Practical 3: the similarity laws, and iso-efficiency parabolas, from tests at two or more speeds."""

import math
from collections.abc import Iterator

from labkit.analysis import findings
from labkit.analysis.check import Check
from labkit.analysis.findings import Finding
from labkit.analysis.frame import Frame, ReducedTest
from labkit.analysis.plot import Plot
from labkit.analysis.practical import Practical, Solution
from labkit.fitting.uncertainty import Estimate
from labkit.practicals.pump_affinity.charts import plots
from labkit.practicals.pump_affinity.comparison import (
    Comparison,
    Sweep,
    best_point,
    compared,
    levels_below_peak,
    own_k,
    parabolas_of,
    shared_scatter,
)
from labkit.practicals.pump_affinity.table import (
    BEST_MEASURED_FLOW,
    EQUAL_FLOW,
    HEAD_ERROR,
    K_RATIO,
    K_SHARED,
    POWER_ERROR,
    READINGS,
    REFERENCE_SPEED,
    SIDE,
    SLOW,
    SYNCHRONOUS_SPEED,
    K,
)
from labkit.quantities.glossary import (
    BEST_EFFICIENCY,
    BEST_FLOW,
    BEST_HEAD,
    BEST_MEASURED,
    EFFICIENCY,
    FLOW,
    FLOW_CORRECTED,
    HEAD,
    HEAD_CORRECTED,
    POWER_CORRECTED,
)
from labkit.quantities.parameters import constant
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.rigs.pump import findings as pump_findings, fits as pump_fits, pump_rig
from labkit.text import say


class Affinity(Practical[Comparison]):
    name = "pump-affinity"
    title = "Similarity laws in a centrifugal pump"
    number = 3
    family = "pump"
    tables = (READINGS, pump_rig.MAKER)
    parameters = (
        *pump_rig.PARAMETERS,
        constant(
            "reference_speeds",
            "Reference speeds",
            "1480, 990 rpm",
            "rpm",
            (50, 50_000),
            "A series far from all of them is corrected to its own median speed.",
        ).as_list(),
        constant(
            "efficiency_levels",
            "Efficiency levels",
            "",
            "%",
            (1, 99),
            "Such as 65, 60, 55. Left out, the three multiples of 5 below the peak.",
            group="analysis",
        ).as_list(),
        *pump_fits.EFFICIENCY_FIT,
    )
    published = pump_rig.PUBLISHED
    results = (
        BEST_EFFICIENCY,
        BEST_FLOW,
        BEST_HEAD,
        *SLOW.values(),
        K_RATIO,
        HEAD_ERROR,
        POWER_ERROR,
        EQUAL_FLOW,
        BEST_MEASURED,
        BEST_MEASURED_FLOW,
    )
    check = Check(
        (HEAD, EFFICIENCY, FLOW_CORRECTED, HEAD_CORRECTED, POWER_CORRECTED),
        (BEST_FLOW, SLOW[BEST_FLOW], K_RATIO),
        pump_rig.MISTAKES,
    )
    table_titles = {"best_points": "Best point at each speed", "iso_efficiency": "Iso-efficiency points"}

    def complete_rig(self, test: ReducedTest) -> Rig:
        return pump_rig.complete(test)

    def solve(self, test: ReducedTest) -> Solution[Comparison]:
        frame, speeds = test["readings"], test["readings"][REFERENCE_SPEED]
        sweeps = []
        for speed in sorted(set(frame.used(REFERENCE_SPEED)[REFERENCE_SPEED].tolist()), reverse=True):
            rows = frame.where(speeds == speed)
            sweeps.append(
                Sweep(
                    speed, rows, pump_fits.fit_curves(rows, test.rig, FLOW_CORRECTED, HEAD_CORRECTED, POWER_CORRECTED)
                )
            )
        levels = test.rig.several("efficiency_levels") or levels_below_peak(sweeps)
        parabolas = list(parabolas_of(sweeps, levels))
        best = [best_point(sweep) for sweep in sweeps]
        results: dict[Quantity, Estimate | float] = dict(best[0]) if best else {}
        if len(sweeps) > 1:
            results |= {slow: best[-1][fast] for fast, slow in SLOW.items() if fast in best[-1]}
            results |= compared(sweeps[0], sweeps[-1], best[0].get(K), best[-1].get(K))
        iso: list[dict[Quantity, object]] = [
            {
                SIDE: p.side,
                EFFICIENCY: p.level if math.isfinite(p.level) else sweep.curves.peak and sweep.curves.peak.y,
                REFERENCE_SPEED: sweep.speed,
                FLOW: flow,
                HEAD: head,
                K: own_k(sweep, flow),
                K_SHARED: Estimate(p.k, shared_scatter(p)),
            }
            for p in parabolas
            for sweep, flow, head in p.points
        ]
        best_columns = (REFERENCE_SPEED, BEST_EFFICIENCY, BEST_FLOW, BEST_HEAD, K, BEST_MEASURED, BEST_MEASURED_FLOW)
        tables = (
            Frame.of("best_points", best_columns, [{**point} for point in best]),
            Frame.of("iso_efficiency", (SIDE, EFFICIENCY, REFERENCE_SPEED, FLOW, HEAD, K, K_SHARED), iso),
        )
        return Solution(Comparison(sweeps, levels, parabolas), results, tables)

    def charts(self, test: ReducedTest, solution: Solution[Comparison]) -> Iterator[Plot]:
        return plots(test, solution)

    def findings(self, test: ReducedTest, solution: Solution[Comparison]) -> Iterator[Finding]:
        for sweep in solution.detail.sweeps:
            what = say("Series at {speed}", speed=sweep.name)
            yield from pump_findings.series_findings(sweep.frame, sweep.curves.head, what)
            yield from findings.edge("readings", sweep.curves.peak, FLOW, what)
        if len(solution.detail.sweeps) == 1:
            message = say("There is one speed so far. The comparison needs a sweep at a second speed.")
            yield Finding("readings", None, SYNCHRONOUS_SPEED.name, message, "few_points")


PRACTICAL = Affinity()
