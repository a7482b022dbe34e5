"""Practical 17: two unequal pumps in series and in parallel, predicted from their own curves and then measured."""

from collections.abc import Iterator

from labkit.analysis.check import wrong_sign
from labkit.authoring import (
    Check,
    Finding,
    Mistake,
    Plot,
    Practical,
    ReducedTest,
    Solution,
    constant,
    glossary as g,
    option,
)
from labkit.practicals.pumps_series_parallel import charts, findings, results
from labkit.practicals.pumps_series_parallel.fits import Fits, confirmed_rows
from labkit.practicals.pumps_series_parallel.results import HEADLINES, LIMIT_FLOW, OPERATING_FLOW
from labkit.practicals.pumps_series_parallel.tables import PARALLEL, READINGS, SERIES, A, B
from labkit.rigs import meter_readings as meters
from labkit.rigs.pump import pump_rig
from labkit.rigs.twin_pump import twin_rig

_OF_POWER = (
    g.FORCE, g.TORQUE, g.SHAFT_POWER, g.ELECTRIC_POWER, g.MASS, g.JOCKEY_POSITION, meters.TIGHT_FORCE,
    meters.SLACK_FORCE, meters.WATTMETER_1, meters.WATTMETER_2, meters.CURRENT,
)  # fmt: skip
_ONE_MOTOR = "Only one pump's power seems to be counted. Both shafts draw power, whether or not both pumps help."


class SeriesParallel(Practical[Fits]):
    name = "pumps-series-parallel"
    title = "Two pumps in series and in parallel"
    number = 17
    family = twin_rig.FAMILY
    tables = (READINGS,)
    parameters = (
        *twin_rig.PARAMETERS,
        option(
            "check_valves",
            "The pumps have check valves",
            "no yes",
            "If so, no water runs back in parallel.",
            group="rig",
        ),
        constant(
            "backflow_ratio",
            "Back-flow ratio",
            "1.5",
            "-",
            (0.05, 1000),
            "Assumed: the head that a flow needs to pass backwards, over the head that it costs going forwards.",
        )
        .as_no_dimension()
        .with_slider(0.5, 6, 0.1),
        *(parameter for parameter in twin_rig.SYSTEM_PARAMETERS if parameter.name != "head_between"),
        *twin_rig.impeller_parameters("140 mm", A.suffix, " of A"),
        *twin_rig.impeller_parameters("101.8 mm", B.suffix, " of B"),
        option(
            "head_terms",
            "Terms of each pump's head curve",
            "automatic two three",
            "Two are c + aQ². A third, bQ, is kept only if b < 0; automatic also wants it clear of the scatter.",
        ),
    )
    published = twin_rig.PUBLISHED | {"head_terms": "two"}
    results = results.EVERY
    headline = ("series_operating_flow", "parallel_operating_flow", "knee_flow")
    check = Check(
        (g.HEAD, g.SHAFT_POWER, g.EFFICIENCY),
        (HEADLINES[SERIES][LIMIT_FLOW], HEADLINES[PARALLEL][LIMIT_FLOW], HEADLINES[SERIES][OPERATING_FLOW]),
        (
            *pump_rig.MISTAKES,
            *(wrong_sign(pump[g.SUCTION_PRESSURE]) for pump in (A, B)),
            *(Mistake(_ONE_MOTOR, {pump[reading]: 0.0 for reading in _OF_POWER}) for pump in (A, B)),
            Mistake(
                "The two heads seem to be added. That holds in series; in parallel both pumps have the same head.",
                of=(g.HEAD,),
                instead=lambda known: known(A[g.HEAD]) + known(B[g.HEAD]),
            ),
            Mistake(
                "That is the mean of the two heads. That suits pumps in parallel; in series the heads add up.",
                of=(g.HEAD,),
                instead=lambda known: (known(A[g.HEAD]) + known(B[g.HEAD])) / 2,
            ),
        ),
    )
    table_titles = {
        "pumps": "Each pump alone",
        "pairs": "The predicted pairs",
        "operating_points": "Predicted operating points",
        "best_points": "Best points, predicted and measured",
        "ranges": "Where each arrangement is worth using",
    }

    def solve(self, test: ReducedTest) -> Solution[Fits]:
        return results.solve(test)

    def confirmed(self, solution: Solution[Fits]) -> set[tuple[str, int]]:
        return {("readings", row) for each in solution.detail.every for row in confirmed_rows(each)}

    def charts(self, test: ReducedTest, solution: Solution[Fits]) -> Iterator[Plot]:
        return charts.every(test, solution.detail)

    def findings(self, test: ReducedTest, solution: Solution[Fits]) -> Iterator[Finding]:
        return findings.every(test["readings"], solution.detail, test.rig)


PRACTICAL = SeriesParallel()
