"""Practical 14: one pump at several speeds, in its system, beside a similar pump, and on two sets of instruments."""

from collections.abc import Iterator
from dataclasses import replace

from labkit.authoring import Check, Finding, Plot, Practical, ReducedTest, Rig, Solution, glossary as g, say
from labkit.physics import water
from labkit.practicals.pump_bench_single import charts, comparisons, findings, results
from labkit.practicals.pump_bench_single.fits import Sweeps
from labkit.practicals.pump_bench_single.tables import MISTAKES, ONSETS, PARAMETERS, READINGS
from labkit.rigs.pump import fits as pump_fits, pump_rig
from labkit.rigs.twin_pump import fits as twin_fits, twin_rig
from labkit.rigs.twin_pump.fits import OPERATING_FLOW, SHUT_OFF_HEAD


class SinglePump(Practical[Sweeps]):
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
        twin_fits.LEVELS,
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
    results = results.EVERY
    headline = ("best_measured_efficiency", "best_measured_flow", "operating_flow")
    check = Check(
        (g.HEAD, g.HYDRAULIC_POWER, g.SHAFT_POWER, g.ELECTRIC_POWER, g.EFFICIENCY),
        (SHUT_OFF_HEAD, twin_fits.EULER_HEAD, OPERATING_FLOW),
        (*pump_rig.MISTAKES, *MISTAKES),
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

    def solve(self, test: ReducedTest) -> Solution[Sweeps]:
        return results.solve(test)

    def confirmed(self, solution: Solution[Sweeps]) -> set[tuple[str, int]]:
        return {("readings", row) for repeat in solution.detail.repeats for row in comparisons.confirmed_rows(*repeat)}

    def degrees_fitted(self, solution: Solution[Sweeps]) -> dict[str, list[int]]:
        return pump_fits.degrees_of(sweep.curves.efficiency for sweep in solution.detail.shown)

    def charts(self, test: ReducedTest, solution: Solution[Sweeps]) -> Iterator[Plot]:
        return charts.every(test, solution.detail)

    def findings(self, test: ReducedTest, solution: Solution[Sweeps]) -> Iterator[Finding]:
        yield from findings.every(test["readings"], solution.detail, test.rig)
        yield from findings.of_onsets(test[ONSETS.name])


PRACTICAL = SinglePump()
