"""Practical 14: one pump at several speeds, in its system, beside a similar pump, and on two sets of instruments."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from labkit.analysis.check import Check
from labkit.analysis.findings import Finding
from labkit.analysis.frame import Frame, ReducedTest, as_estimate
from labkit.analysis.plot import Plot
from labkit.analysis.practical import Practical, Solution
from labkit.fitting.uncertainty import Estimate
from labkit.physics import similarity, water
from labkit.practicals.pump_bench_single import charts, comparisons, sweeps
from labkit.practicals.pump_bench_single.findings import findings_of
from labkit.practicals.pump_bench_single.tables import MISTAKES, ONSETS, PARAMETERS, READINGS
from labkit.quantities.glossary import (
    BEST_EFFICIENCY,
    BEST_FLOW,
    BEST_HEAD,
    BEST_MEASURED,
    BEST_MEASURED_FLOW,
    EFFICIENCY,
    ELECTRIC_POWER,
    FLOW,
    FLOW_SPECIFIC_SPEED,
    HEAD,
    HYDRAULIC_POWER,
    SHAFT_POWER,
    SPEED,
)
from labkit.quantities.quantity import Quantity, label
from labkit.quantities.rig import Rig
from labkit.rigs.pump import fits as pump_fits
from labkit.rigs.twin_pump import speed_family, twin_rig
from labkit.rigs.twin_pump.speed_family import OPERATING_FLOW, RESISTANCE, SHUT_OFF_HEAD, SUMMARY, Sweep
from labkit.text import say

NAME = label("series", "Series")
BASIS = label("operating_point", "The operating point is")
TOP_SPEED = SPEED.called("sweep_speed", "Fastest series, for which these results hold")
BEST_SPEED = SPEED.called("most_efficient_speed", "Series with the highest fitted efficiency")
_BEST = (BEST_EFFICIENCY, BEST_FLOW, BEST_HEAD, FLOW_SPECIFIC_SPEED, BEST_MEASURED, BEST_MEASURED_FLOW)
OPERATING_EFFICIENCY = EFFICIENCY.called("operating_efficiency", "Efficiency at the operating point, from the fit")
_FITTED = (*(quantity for quantity in SUMMARY if quantity not in _BEST), OPERATING_EFFICIENCY)


@dataclass(frozen=True)
class Detail:
    sweeps: sweeps.Sweeps
    prediction: comparisons.Prediction
    scores: Frame


def _summary(sweep: Sweep, rig: Rig) -> dict[Quantity, Estimate | float]:
    found = speed_family.summary(sweep, rig)
    if len(rows := sweep.frame.used(EFFICIENCY)):
        best = int(np.argmax(rows[EFFICIENCY]))
        found |= {BEST_MEASURED: rows.estimate(EFFICIENCY, best), BEST_MEASURED_FLOW: rows.estimate(FLOW, best)}
    if running := sweeps.operating_efficiency(sweep, rig):
        found[OPERATING_EFFICIENCY] = running[1]
    flow, head = as_estimate(found.get(BEST_FLOW)), as_estimate(found.get(BEST_HEAD))
    if flow.value > 0 and head.value > 0:
        value = float(similarity.flow_specific_speed(sweep.speed, flow.value, head.value))
        # A best point further along the curve has more flow and less head, so the two shares add.
        share = 0.5 * flow.scatter / flow.value + 0.75 * head.scatter / head.value
        found[FLOW_SPECIFIC_SPEED] = Estimate(value, value * share, flow.freedom)
    return found


def _basis(sweep: Sweep, rig: Rig) -> str:
    if not (curve := sweep.curves.head) or not (point := speed_family.operating_point(curve, rig)):
        return ""
    return say("within the readings") if curve.covers(point[0].value) else say("extrapolated")


class SinglePump(Practical[Detail]):
    name = "pump-bench-single"
    title = "One pump at several speeds, and its operating point"
    number = 14
    family = twin_rig.FAMILY
    tables = (READINGS, ONSETS)
    parameters = (
        *twin_rig.PARAMETERS,
        *twin_rig.SYSTEM_PARAMETERS,
        *twin_rig.impeller_parameters("140 mm"),
        *PARAMETERS,
        speed_family.LEVELS,
        *(replace(each, default="yes") if each.choices else each for each in pump_fits.EFFICIENCY_FIT),
    )
    published = twin_rig.PUBLISHED | {
        "head_between": "gauges_plus_system",
        "static_head": "0.68 m",
        "motor_supply": "three_phase",
        "overall_efficiency_on": "volt_amperes",
        "atmospheric_pressure": "101200 Pa",
        "vapour_pressure": "3228 Pa",
    }
    results = (TOP_SPEED, *_BEST, *_FITTED, RESISTANCE, BEST_SPEED, *comparisons.ERRORS.values())
    check = Check(
        (HEAD, HYDRAULIC_POWER, SHAFT_POWER, ELECTRIC_POWER, EFFICIENCY),
        (SHUT_OFF_HEAD, speed_family.EULER_HEAD, OPERATING_FLOW),
        (*twin_rig.MISTAKES, *MISTAKES),
    )
    table_titles = {
        "best_points": "Best point of each series",
        "operating_points": "Fit and operating point of each series",
        "dial_scores": "Dials against sensors",
        "homologous": "Pump A, predicted from pump B",
    }

    def complete_rig(self, test: ReducedTest) -> Rig:
        vapour = float(water.vapour_pressure(test.rig["water_temperature"]))
        return test.rig.following("vapour_pressure", vapour, say("water at its temperature"))

    def solve(self, test: ReducedTest) -> Solution[Detail]:
        rig = test.rig
        found = sweeps.sort(test["readings"], rig)
        detail = Detail(found, comparisons.predict(found, rig), comparisons.scores(found.repeats))
        summaries = {id(sweep): _summary(sweep, found.rig_of(sweep, rig)) for sweep in found.every}
        results: dict[Quantity, Estimate | float] = {RESISTANCE: twin_rig.resistance(rig)}
        if top := found.top:
            results |= summaries[id(top)] | {TOP_SPEED: top.speed}
        if len(peaks := [(sweep.curves.peak.y.value, sweep.speed) for sweep in found.shown if sweep.curves.peak]) > 1:
            results[BEST_SPEED] = max(peaks)[1]
        results |= detail.prediction.errors()
        records: list[dict[Quantity, object]] = [
            {NAME: sweep.name, BASIS: _basis(sweep, rig), **summaries[id(sweep)]} for sweep in found.every
        ]
        further = (
            Frame.of("best_points", (NAME, *_BEST), records),
            Frame.of("operating_points", (NAME, BASIS, *_FITTED), records),
            detail.scores,
            detail.prediction.table,
        )
        return Solution(detail, results, further, () if found.model else tuple(comparisons.ERRORS.values()))

    def confirmed(self, solution: Solution[Detail]) -> set[tuple[str, int]]:
        return {
            ("readings", row) for repeat in solution.detail.sweeps.repeats for row in comparisons.confirmed_rows(*repeat)
        }

    def charts(self, test: ReducedTest, solution: Solution[Detail]) -> Iterator[Plot]:
        detail, found = solution.detail, solution.detail.sweeps
        yield from charts.families(test["readings"], found.shown, found.rig_of(found.top, test.rig))
        yield from charts.head_with_efficiency(found.shown)
        yield from charts.npsh(test)
        yield from charts.dials_against_sensors(found, detail.scores)
        yield from charts.homologous(detail.prediction)
        yield from charts.face_pressures(found, test.rig)

    def findings(self, test: ReducedTest, solution: Solution[Detail]) -> Iterator[Finding]:
        return findings_of(test["readings"], solution.detail.sweeps, test.rig, self.vocabulary.parameters)


PRACTICAL = SinglePump()
