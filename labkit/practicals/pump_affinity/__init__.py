"""Practical 3: the similarity laws, and iso-efficiency parabolas, from tests at two or more speeds."""

from collections.abc import Iterator

from labkit.analysis.frame import as_estimate
from labkit.authoring import (
    Check,
    Finding,
    Mistake,
    Plot,
    PumpPractical,
    ReducedTest,
    Solution,
    constant,
    glossary as g,
    say,
)
from labkit.practicals.pump_affinity.charts import plots
from labkit.practicals.pump_affinity.results import FAST, HEAD_ERROR, K_RATIO, RESULTS, SLOW, Comparison, solve
from labkit.practicals.pump_affinity.tables import CORRECTED, READINGS, SYNCHRONOUS_SPEED
from labkit.rigs.pump import fits, pump_rig
from labkit.rigs.pump.findings import best_on_edge, series_findings

# A mean error of the predicted head beyond this share has a cause.
_DISSIMILAR = 0.2
_MISTAKES = (
    *pump_rig.MISTAKES,
    Mistake(
        "The flow seems not to be squared. A parabola's k is H/Q².",
        of=(K_RATIO,),
        instead=lambda known: known(K_RATIO) * known(FAST[g.BEST_FLOW]) / known(SLOW[g.BEST_FLOW]),
    ),
)


class PumpAffinity(PumpPractical[Comparison]):
    name = "pump-affinity"
    title = "Similarity laws in a centrifugal pump"
    number = 3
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
        )
        .as_no_dimension()
        .as_list(),
        constant(
            "efficiency_levels",
            "Efficiency levels",
            "",
            "%",
            (1, 99),
            "Such as 65, 60, 55. Left out, the three multiples of 5 below the peak.",
            group="analysis",
        ).as_list(),
        *fits.EFFICIENCY_FIT,
    )
    results = RESULTS
    headline = ("best_efficiency", "slow_best_efficiency", "head_prediction_error", "best_flow", "best_head")
    check = Check((g.HEAD, g.EFFICIENCY, *CORRECTED), (FAST[g.BEST_FLOW], SLOW[g.BEST_FLOW], K_RATIO), _MISTAKES)
    table_titles = {"best_points": "Best point at each speed", "iso_efficiency": "Iso-efficiency points"}

    def solve(self, test: ReducedTest) -> Solution[Comparison]:
        return solve(test)

    def degrees_fitted(self, solution: Solution[Comparison]) -> dict[str, list[int]]:
        return fits.degrees_of(sweep.curves.efficiency for sweep in solution.detail.sweeps)

    def charts(self, test: ReducedTest, solution: Solution[Comparison]) -> Iterator[Plot]:
        return plots(test, solution.detail)

    def findings(self, test: ReducedTest, solution: Solution[Comparison]) -> Iterator[Finding]:
        for sweep in solution.detail.sweeps:
            what = say("Series at {speed}", speed=sweep.name)
            yield from series_findings(sweep.frame, sweep.curves.head, what)
            yield from best_on_edge(sweep.frame, sweep.curves.peak, what)
        if len(solution.detail.sweeps) == 1:
            message = say("There is one speed so far. The comparison needs a sweep at a second speed.")
            yield Finding("readings", None, SYNCHRONOUS_SPEED.name, message, "few_points")
        if abs((error := as_estimate(solution.results.get(HEAD_ERROR))).value) > _DISSIMILAR + 2 * error.scatter:
            message = say(
                "The heads predicted from the fastest series miss those of the slowest by {error} on average, where "
                "the similarity laws hold to a few per cent. Check both speeds, and the gauges' zeros.",
                error=HEAD_ERROR.format(abs(error.value), 2),
            )
            yield Finding("readings", None, g.HEAD.name, message, "similarity")


PRACTICAL = PumpAffinity()
