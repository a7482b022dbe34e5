"""Practical 12: a Pelton wheel beside its momentum theory. The defaults are those of the simulated bench."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from labkit.analysis.frame import as_estimate
from labkit.arrays import Values
from labkit.authoring import Estimate, Finding, Formula, Plot, Quantity, ReducedTest, Rig, Solution, constant, say
from labkit.charts.model import INK
from labkit.physics import turbines
from labkit.quantities.glossary import EFFICIENCY, FLOW, SPEED, TORQUE
from labkit.quantities.quantity import number
from labkit.rigs.turbine import charts as turbine_charts, columns as c, hints, practical as turbine, turbine_rig
from labkit.rigs.turbine.fits import Hills
from labkit.rigs.turbine.hill_charts import HillCharts
from labkit.rigs.turbine.openings import ways
from labkit.rigs.turbine.results import times
from labkit.text import N_

OPENINGS = ways(("opening", "Opening", "%"), ("opening_travel", "Needle travel", "mm"), micrometer=True)
JET_VELOCITY = Quantity("jet_velocity", "Jet velocity", "m/s", "c")
SPEED_RATIO = number("speed_ratio", "Speed ratio u/c", "u/c")
THEORY_TORQUE = TORQUE.called("torque_theory", "Torque by momentum theory")
THEORY_EFFICIENCY = EFFICIENCY.called("efficiency_theory", "Efficiency by momentum theory")
TARGET_JET = JET_VELOCITY.called("jet_velocity", "Jet velocity at the target head")
BEST_RATIO = number("best_speed_ratio", "Speed ratio u/c at the summit")
RUNAWAY_RATIO = number("runaway_speed_ratio", "Speed ratio u/c at runaway")
THEORY_BEST = EFFICIENCY.called("theory_best_efficiency", "Best efficiency by momentum theory")
_BUCKETS = ("bucket_angle", "bucket_coefficient")
_NEEDS_DIAMETER = N_("The theory needs the wheel's diameter: give it under Rig.")

READINGS = turbine.readings(
    hints.instructions(N_("Take five speeds or more at each opening, from a slow wheel to runaway.")),
    OPENINGS,
    reaction=False,
    formulas=(
        Formula(JET_VELOCITY, (c.NET_HEAD, "gravity", "nozzle_coefficient"), turbines.jet_velocity),
        Formula(SPEED_RATIO, (c.SPEED_COEFFICIENT, "nozzle_coefficient"), np.divide),
        Formula(
            THEORY_TORQUE, (FLOW, JET_VELOCITY, SPEED, "runner_diameter", "density", *_BUCKETS), turbines.pelton_torque
        ),
        Formula(THEORY_EFFICIENCY, (SPEED_RATIO, "nozzle_coefficient", *_BUCKETS), turbines.pelton_efficiency),
    ),
    derived=(JET_VELOCITY, SPEED_RATIO, THEORY_EFFICIENCY),
)


class PeltonTurbine(turbine.TurbinePractical):
    name = "pelton-turbine"
    title = "Pelton wheel and its momentum theory"
    number = 12
    openings = OPENINGS
    tables = (READINGS,)
    parameters = (
        *turbine_rig.parameters(
            inlet_diameter="50 mm", gauge_height="0 m", scales="percent millimetres", channels="load_cell transducer"
        ),
        constant(
            "nozzle_coefficient", "Velocity coefficient of the nozzle", "0.97", "-", (0.5, 1),
            "The jet's speed over √(2gH). The default is a typical value.", accuracy="1 %",
        ).as_no_dimension(),
        constant(
            "bucket_angle", "Angle through which a bucket turns the jet", "165 deg", "deg", (90, 180),
            "For the theory only. The default is a typical value.",
        ).as_no_dimension(),
        constant(
            "bucket_coefficient", "Share of the relative speed kept in a bucket", "0.85", "-", (0.1, 1),
            "For the theory only. The default is a typical value.",
        ).as_no_dimension(),
        turbine_rig.SHOWN_OPENING,
    )  # fmt: skip
    results = turbine.results(OPENINGS, TARGET_JET, BEST_RATIO, RUNAWAY_RATIO, THEORY_BEST)
    check = replace(
        turbine.check(JET_VELOCITY, turbine.IMPULSE_MISTAKES),
        results=(c.BEST_EFFICIENCY, c.BEST_SPEED, BEST_RATIO, c.SPECIFIC_SPEED_CV),
    )

    def solve(self, test: ReducedTest) -> Solution[Hills]:
        solution, rig = super().solve(test), test.rig
        solution.results[TARGET_JET] = _jet(rig)
        solution.results[THEORY_BEST] = Estimate(float(_theory(0.5, rig)), math.nan)
        for ratio, coefficient in ((BEST_RATIO, c.BEST_COEFFICIENT), (RUNAWAY_RATIO, c.RUNAWAY_COEFFICIENT)):
            found = as_estimate(solution.results.get(coefficient))
            solution.results[ratio] = times(found, 1 / rig["nozzle_coefficient"])
        without_head = solution.detail.in_unit_quantities and not rig.knows("target_head")
        return replace(solution, omitted=(*solution.omitted, TARGET_JET)) if without_head else solution

    def charts(self, test: ReducedTest, solution: Solution[Hills]) -> Iterator[Plot]:
        charts = HillCharts.of(solution, test.rig)
        yield charts.hill()
        yield charts.efficiency()
        yield _efficiency_beside_theory(charts)
        yield _torque_beside_theory(charts)
        yield charts.plane(c.FLOW_CORRECTED)
        yield charts.plane(c.POWER_CORRECTED)
        yield turbine_charts.one_opening(charts)
        yield turbine_charts.flow_against_opening(charts, 2)
        yield turbine_charts.speeds(charts)

    def findings(self, test: ReducedTest, solution: Solution[Hills]) -> Iterator[Finding]:
        yield from super().findings(test, solution)
        rows = test["readings"].used(SPEED_RATIO, TORQUE)
        if np.sum((rows[SPEED_RATIO] > 1.03) & (rows[TORQUE] >= 0)) > 1:
            message = say(
                "The buckets seem to outrun the jet, with u/c up to {ratio:.2f}. That cannot be: check the wheel's "
                "diameter, and the units of the speed and the pressure.",
                ratio=rows[SPEED_RATIO].max(),
            )
            yield Finding("readings", None, SPEED_RATIO.name, message, "impossible")


def _jet(rig: Rig) -> float:
    return float(turbines.jet_velocity(rig["target_head"], rig["gravity"], rig["nozzle_coefficient"]))


def _theory(speed_ratio: Values, rig: Rig) -> Values:
    return turbines.pelton_efficiency(speed_ratio, rig["nozzle_coefficient"], *(rig[name] for name in _BUCKETS))


def _efficiency_beside_theory(charts: HillCharts) -> Plot:
    hills, rig, ratio = charts.hills, charts.rig, np.linspace(0, 1, 41)
    plot = Plot("theory", say("Efficiency beside the theory"), SPEED_RATIO, EFFICIENCY)
    for sweep, (colour, marker) in charts.styles.items():
        plot.readings(hills.rows_of(sweep), hills.opening_name(sweep), bars=False, colour=colour, marker=marker)
    plot.line(ratio, _theory(ratio, rig), say("Theory"), colour=INK, dash="dashed")
    plot.note(say("The theory leaves out bearings and windage." if rig.knows("runner_diameter") else _NEEDS_DIAMETER))
    return plot


def _torque_beside_theory(charts: HillCharts) -> Plot:
    hills, rig, diameter = charts.hills, charts.rig, charts.rig["runner_diameter"]
    plot = charts.sweeps("torque", say("Torque beside the theory"), c.TORQUE_CORRECTED)
    if not rig.knows("runner_diameter"):
        plot.note(say(_NEEDS_DIAMETER))
        return plot
    speeds, buckets = np.array([0, 2 * _jet(rig) / diameter]), [rig[name] for name in _BUCKETS]
    for sweep, (colour, _) in charts.styles.items():
        flow = hills.frame[c.MEAN_FLOW][hills.best_rows[sweep]]
        torques = turbines.pelton_torque(flow, _jet(rig), speeds, diameter, rig["density"], *buckets)
        plot.line(speeds, torques, colour=colour, dash="dashed", thin=True)
    plot.note(say("Dashed: the theory, at each opening's mean flow."))
    return plot


PRACTICAL = PeltonTurbine()
