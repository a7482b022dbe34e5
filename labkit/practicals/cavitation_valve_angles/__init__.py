"""Practical 11: NPSH required at set angles of a butterfly valve, with the head from a differential gauge."""

from collections.abc import Iterator
from dataclasses import replace

from labkit.analysis.check import Check, Mistake
from labkit.analysis.findings import Finding
from labkit.analysis.frame import ReducedTest, as_estimate
from labkit.analysis.plot import Plot
from labkit.analysis.practical import Practical, Solution
from labkit.fitting.curves import fit
from labkit.practicals.cavitation_valve_angles import findings, gauge
from labkit.practicals.cavitation_valve_angles.charts import plots
from labkit.practicals.cavitation_valve_angles.limits import Construction, construct
from labkit.practicals.cavitation_valve_angles.tables import COMPARED_NPSH, COMPARED_THOMA, COMPARISON, OPEN, THROTTLED
from labkit.quantities.glossary import FLOW, HEAD, SPEED
from labkit.quantities.parameters import constant, option
from labkit.quantities.rig import Rig
from labkit.rigs.pump import findings as pump_findings, pump_rig
from labkit.rigs.pump.pump_rig import NPSH_REQUIRED
from labkit.rigs.suction import design_point, limit_points, suction_rig
from labkit.rigs.suction.design_point import DESIGN_NPSH, SPECIFIC_SPEED, THOMA
from labkit.rigs.suction.onset import NPSH_AVAILABLE
from labkit.text import say

_COMPARED = {COMPARED_NPSH: DESIGN_NPSH, COMPARED_THOMA: THOMA}
_SWAPPED_BORES = Mistake(
    "The two bores seem to be swapped. The narrower pipe is the delivery, so the water gains velocity head.",
    rig={"inlet_diameter": 0.0536, "outlet_diameter": 0.0678},
)


class CavitationValveAngles(Practical[Construction]):
    name = "cavitation-valve-angles"
    title = "Cavitation of a pump at six angles of its suction valve"
    number = 11
    family = "pump"
    tables = (THROTTLED, OPEN, suction_rig.AMBIENT, pump_rig.MAKER, COMPARISON)
    parameters = (
        *(gauge.METER if each.name == gauge.METER.name else each for each in pump_rig.PARAMETERS),
        *suction_rig.PARAMETERS,
        constant(
            "npsh_constant",
            "NPSH at zero flow and gauge, if assumed",
            "",
            "m",
            (4, 14),
            "(p_atm − p_v)/ρg + h. Only for old readings that came without a barometer.",
            accuracy="0.1 m",
            group="ambient",
        ),
        limit_points.REFERENCE_SPEED,
        *design_point.duty_parameters("38.8 m3/h"),
        constant("design_head", "Head at best efficiency", "", "m", (0.1, 5000), "Left out, it is the baseline's."),
        constant(
            "design_speed", "Speed at best efficiency", "", "rpm", (50, 50_000), "Left out, it is the baseline's."
        ),
        limit_points.HEAD_DROP,
        option(
            "baseline_curve",
            "Between its points the baseline is",
            "interpolated parabola",
            "A parabola smooths scatter, but its misfit can be a good part of the loss of head.",
        ),
        *design_point.PARAMETERS,
    )
    published = {
        "density": "1000 kg/m3",
        "gravity": "9.8 m/s2",
        "vapour_pressure_from": "guide_table",
        "metric_horsepower": "736 W",
        "design_head": "20.5 m",
        "design_speed": "1480 rpm",
    }
    results = (*design_point.RESULTS, *_COMPARED)
    check = Check(
        (HEAD, NPSH_AVAILABLE),
        (DESIGN_NPSH, THOMA, SPECIFIC_SPEED),
        (gauge.MISTAKE, _SWAPPED_BORES, *pump_rig.MISTAKES, *suction_rig.MISTAKES),
        table=THROTTLED.name,
    )
    table_titles = {"limit_points": "Limit points"}

    def complete_rig(self, test: ReducedTest) -> Rig:
        measured = {name: frame for name, frame in test.frames.items() if name != COMPARISON.name}
        rig = limit_points.complete(ReducedTest(measured, test.rig))
        if len(test[OPEN.name]) and not test[OPEN.name].has(SPEED):
            rig = rig.following("design_speed", rig["reference_speed"], say("the baseline has no speeds"))
        return rig

    def settle_rig(self, test: ReducedTest) -> Rig:
        rig = test.rig
        pressure = (rig["npsh_constant"] - rig["inlet_gauge_height"]) * rig["density"] * rig["gravity"]
        rig = rig.following("atmospheric_pressure", pressure + rig["vapour_pressure"], say(findings.ASSUMED))
        return gauge.settle(replace(test, rig=rig))

    def solve(self, test: ReducedTest) -> Solution[Construction]:
        found, rows = construct(test), test[OPEN.name].used()
        results = design_point.solve(rows, found.limits.used(NPSH_REQUIRED), test.rig)
        given = test[COMPARISON.name].used(FLOW, SPEED, NPSH_REQUIRED)
        if not len(given):
            return Solution(found, results, (found.limits,), tuple(_COMPARED))
        theirs = design_point.solve(rows, given, test.rig)
        # Nothing is known of the uncertainty of another test's values.
        results |= {own: replace(as_estimate(theirs.get(q)), scatter=float("nan")) for own, q in _COMPARED.items()}
        return Solution(found, results, (found.limits,))

    def charts(self, test: ReducedTest, solution: Solution[Construction]) -> Iterator[Plot]:
        return plots(test, solution)

    def findings(self, test: ReducedTest, solution: Solution[Construction]) -> Iterator[Finding]:
        found, frame = solution.detail, test[OPEN.name]
        yield from gauge.findings(test)
        yield from findings.of_the_atmosphere(test)
        yield from pump_findings.series_findings(frame, fit(frame.used()[FLOW], frame.used()[HEAD], 2), OPEN.title)
        yield from findings.of_the_runs(found, test.rig)
        yield from design_point.findings(frame, found.limits, solution.results, test.rig)


PRACTICAL = CavitationValveAngles()
