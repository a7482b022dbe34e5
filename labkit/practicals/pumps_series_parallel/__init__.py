"""Practical 17: two unequal pumps in series and in parallel, predicted from their own curves and then measured."""

import math
from collections.abc import Iterator

import numpy as np

from labkit.analysis.check import Check, Mistake, wrong_sign
from labkit.analysis.findings import Finding
from labkit.analysis.frame import Frame, ReducedTest, as_estimate
from labkit.analysis.plot import Plot
from labkit.analysis.practical import Practical, Solution
from labkit.fitting.uncertainty import Estimate
from labkit.physics.constants import M3_PER_H
from labkit.practicals.pumps_series_parallel.charts import plots
from labkit.practicals.pumps_series_parallel.findings import findings_of
from labkit.practicals.pumps_series_parallel.study import (
    BACKFLOW,
    GAIN,
    HIGH_FLOW,
    HIGH_HEAD,
    LIMIT_FLOW,
    LIMIT_HEAD,
    LOW_EFFICIENCY,
    LOW_FLOW,
    LOW_HEAD,
    MEAN_ERROR,
    OPERATING_FLOW,
    OPERATING_HEAD,
    RMS_ERROR,
    TITLES,
    Arrangement,
    Single,
    Study,
    alone,
    confirmed_rows,
    examine,
    predicted,
    useful_range,
)
from labkit.practicals.pumps_series_parallel.table import ARRANGEMENT, PARALLEL, READINGS, SERIES, A, B
from labkit.quantities.glossary import (
    BEST_EFFICIENCY,
    BEST_FLOW,
    BEST_HEAD,
    EFFICIENCY,
    FLOW,
    FORCE,
    HEAD,
    SHAFT_POWER,
    SHUT_OFF_HEAD,
    SPEED,
    SUCTION_PRESSURE,
)
from labkit.quantities.parameters import constant, option
from labkit.quantities.quantity import Quantity, label
from labkit.quantities.rig import Rig
from labkit.rigs.twin_pump import speed_family, twin_rig
from labkit.rigs.twin_pump.speed_family import CURVATURE, EULER_HEAD
from labkit.text import say

SLOPE = Quantity("head_slope", "Coefficient b of the fit", "m/(m3/h)", "b", factor=1 / M3_PER_H, dimension="slope")
RUN_OUT = FLOW.called("zero_head_flow", "Flow at zero head (extrapolated)")
BASIS = label("extrapolated", "Extrapolated")
BEST_ROW = {
    EFFICIENCY: EFFICIENCY.called("best_measured_efficiency", "Best measured efficiency"),
    FLOW: FLOW.called("best_measured_flow", "Flow in that row"),
    HEAD: HEAD.called("best_measured_head", "Head in that row"),
}
HEADLINES = {
    SERIES: {
        LIMIT_FLOW: FLOW.called("series_limit_flow", "Series: the weaker pump hinders beyond (extrapolated)"),
        MEAN_ERROR: HEAD.called("series_head_error", "Series: predicted less measured head, mean"),
        BEST_EFFICIENCY: EFFICIENCY.called("series_best_efficiency", "Series: predicted best efficiency"),
        BEST_FLOW: FLOW.called("series_best_flow", "Series: flow at that point"),
        BEST_HEAD: HEAD.called("series_best_head", "Series: head at that point"),
        OPERATING_FLOW: FLOW.called("series_operating_flow", "Series: predicted operating flow"),
    },
    PARALLEL: {
        LIMIT_FLOW: FLOW.called("knee_flow", "Parallel: flow at the knee"),
        LIMIT_HEAD: HEAD.called("knee_head", "Parallel: head at the knee"),
        BACKFLOW: FLOW.called("shut_off_backflow", "Parallel: back-flow at shut-off, for the assumed ratio"),
        MEAN_ERROR: HEAD.called("parallel_head_error", "Parallel: predicted less measured head, mean"),
        BEST_EFFICIENCY: EFFICIENCY.called("parallel_best_efficiency", "Parallel: predicted best efficiency"),
        BEST_FLOW: FLOW.called("parallel_best_flow", "Parallel: flow at that point"),
        BEST_HEAD: HEAD.called("parallel_best_head", "Parallel: head at that point"),
        OPERATING_FLOW: FLOW.called("parallel_operating_flow", "Parallel: predicted operating flow"),
    },
}
_COLUMNS = {
    "pairs": (EULER_HEAD, SHUT_OFF_HEAD, LIMIT_FLOW, LIMIT_HEAD, BACKFLOW, MEAN_ERROR, RMS_ERROR),
    "operating_points": (BASIS, OPERATING_FLOW, OPERATING_HEAD, GAIN),
    "best_points": (BEST_EFFICIENCY, BEST_FLOW, BEST_HEAD, *BEST_ROW.values()),
    "ranges": (LOW_FLOW, HIGH_FLOW, HIGH_HEAD, LOW_HEAD, LOW_EFFICIENCY),
}
_PUMP_COLUMNS = (ARRANGEMENT, SPEED, speed_family.SHUT_OFF_HEAD, SLOPE, CURVATURE, RUN_OUT, OPERATING_FLOW)
_ONE_MOTOR = "Only one pump's power seems to be counted. Both shafts draw power, whether or not both pumps help."


def _pump_record(single: Single, rig: Rig) -> dict[Quantity, object]:
    record: dict[Quantity, object] = {ARRANGEMENT: TITLES[single.pump.letter], SPEED: single.speed}
    if pump := single.at(single.speed, rig):
        for quantity, power in ((speed_family.SHUT_OFF_HEAD, 0), (SLOPE, 1), (CURVATURE, 2)):
            if power in (curve := pump.head_fit).powers:
                place = curve.powers.index(power)
                scatter = math.sqrt(curve.covariance[place, place]) / curve.scale**power
                record[quantity] = Estimate(pump.terms[power], scatter, curve.freedom)
        record |= {RUN_OUT: pump.run_out, OPERATING_FLOW: alone(pump, rig)}
    return record


def _pair_record(each: Arrangement, found: dict[Quantity, Estimate], rig: Rig) -> dict[Quantity, object]:
    starts = [float(twin_rig.euler_head(0.0, n, rig, pump.suffix)) for pump, n in zip((A, B), each.speeds, strict=True)]
    record: dict[Quantity, object] = {ARRANGEMENT: each.title, **found, **useful_range(each, rig)}
    record[EULER_HEAD] = np.sum(starts) if each.kind == SERIES else np.max(starts)
    if (pair := each.pair) and (flow := found[OPERATING_FLOW].value) > 0:
        record[BASIS] = say("no") if np.interp(flow, pair.flows, pair.tested) == 1 else say("yes")
    if len(rows := each.frame.used(EFFICIENCY)):
        best = int(np.argmax(rows[EFFICIENCY]))
        record |= {result: rows.estimate(column, best) for column, result in BEST_ROW.items()}
    return record


def _filled(records: list[dict[Quantity, object]], columns: tuple[Quantity, ...]) -> list[dict[Quantity, object]]:
    return [record for record in records if any(math.isfinite(as_estimate(record.get(q)).value) for q in columns)]


class SeriesParallel(Practical[Study]):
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
        ).with_slider(0.5, 6, 0.1),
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
    results = tuple(quantity for named in HEADLINES.values() for quantity in named.values())
    check = Check(
        (HEAD, SHAFT_POWER, EFFICIENCY),
        (HEADLINES[SERIES][LIMIT_FLOW], HEADLINES[PARALLEL][LIMIT_FLOW], HEADLINES[SERIES][OPERATING_FLOW]),
        (
            *twin_rig.MISTAKES,
            *(wrong_sign(pump[SUCTION_PRESSURE]) for pump in (A, B)),
            *(Mistake(_ONE_MOTOR, {pump[FORCE]: 0.0}) for pump in (A, B)),
            Mistake(
                "The speeds seem to have gone in as rpm. Power needs the angular speed, in rad/s.",
                {pump[SPEED]: 30 / math.pi for pump in (A, B)},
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

    def solve(self, test: ReducedTest) -> Solution[Study]:
        frame, rig = test["readings"], test.rig
        study = examine(frame, rig)
        # Only the first solution's scatter is used, and only its frame has any.
        found = {kind: predicted(each, rig, scatter=bool(frame.scatters)) for kind, each in study.arrangements.items()}
        results: dict[Quantity, Estimate | float] = {
            result: found[kind][quantity]
            for kind, named in ((SERIES, HEADLINES[SERIES]), (study.parallel, HEADLINES[PARALLEL]))
            for quantity, result in named.items()
            if quantity in found[kind]
        }
        shown = [each for each in study.arrangements.values() if each.pair or len(each.frame)]
        records = [_pair_record(each, found[each.kind], rig) for each in shown]
        tables = (
            Frame.of("pumps", _PUMP_COLUMNS, [_pump_record(each, rig) for each in study.singles if len(each.frame)]),
            *(Frame.of(name, (ARRANGEMENT, *columns), _filled(records, columns)) for name, columns in _COLUMNS.items()),
        )
        return Solution(study, results, tables)

    def confirmed(self, solution: Solution[Study]) -> set[tuple[str, int]]:
        return {("readings", row) for each in solution.detail.arrangements.values() for row in confirmed_rows(each)}

    def charts(self, test: ReducedTest, solution: Solution[Study]) -> Iterator[Plot]:
        for plot in plots(solution.detail, test.rig):
            plot.shows(test["readings"])
            yield plot

    def findings(self, test: ReducedTest, solution: Solution[Study]) -> Iterator[Finding]:
        return findings_of(test["readings"], solution.detail, test.rig, self.vocabulary.parameters)


PRACTICAL = SeriesParallel()
