"""Practical 11: NPSH required at set angles of a butterfly valve, with the head from a differential gauge."""

from collections.abc import Iterator
from dataclasses import replace

from labkit.authoring import (
    Check,
    Finding,
    Plot,
    Practical,
    ReducedTest,
    Rig,
    Solution,
    constant,
    glossary as g,
    option,
    say,
)
from labkit.practicals.cavitation_valve_angles import findings, gauge
from labkit.practicals.cavitation_valve_angles.charts import plots
from labkit.practicals.cavitation_valve_angles.results import COMPARED, Limits, assumed_atmosphere, solve
from labkit.practicals.cavitation_valve_angles.tables import COMPARISON, OPEN, THROTTLED
from labkit.rigs.pump import pump_rig
from labkit.rigs.suction import design_point, limit_points, sound_rows, suction_rig
from labkit.rigs.suction.design_point import DESIGN_NPSH, SPECIFIC_SPEED, THOMA
from labkit.rigs.suction.onset import NPSH_AVAILABLE


class CavitationValveAngles(Practical[Limits]):
    name = "cavitation-valve-angles"
    title = "Cavitation of a pump at set angles of its suction valve"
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
    results = (*design_point.RESULTS, *COMPARED)
    check = Check(
        (g.HEAD, NPSH_AVAILABLE),
        (DESIGN_NPSH, THOMA, SPECIFIC_SPEED),
        (gauge.MISTAKE, *pump_rig.MISTAKES, *suction_rig.MISTAKES),
        table=THROTTLED.name,
    )
    table_titles = {"limit_points": "Limit points"}

    def complete_rig(self, test: ReducedTest) -> Rig:
        measured = {name: frame for name, frame in test.frames.items() if name != COMPARISON.name}
        rig = limit_points.complete(ReducedTest(measured, test.rig))
        if len(test[OPEN.name]) and not test[OPEN.name].has(g.SPEED):
            rig = rig.following("design_speed", rig["reference_speed"], say("the baseline has no speeds"))
        return rig

    def settle_rig(self, test: ReducedTest) -> Rig:
        source = say("assumed, from {constant}", constant=test.rig.named("npsh_constant"))
        rig = test.rig.following("atmospheric_pressure", assumed_atmosphere(test.rig), source)
        return gauge.settle(replace(test, rig=rig))

    def solve(self, test: ReducedTest) -> Solution[Limits]:
        return solve(test)

    def confirmed(self, solution: Solution[Limits]) -> set[tuple[str, int]]:
        return sound_rows.confirmed(solution.detail.runs, solution.detail.baseline)

    def charts(self, test: ReducedTest, solution: Solution[Limits]) -> Iterator[Plot]:
        return plots(test, solution)

    def findings(self, test: ReducedTest, solution: Solution[Limits]) -> Iterator[Finding]:
        found, frame = solution.detail, test[OPEN.name]
        yield from gauge.findings(test)
        yield from findings.of_the_atmosphere(test.rig)
        yield from findings.of_the_baseline(frame)
        yield from findings.of_the_runs(found, test.rig)
        yield from design_point.findings(frame, found.points, solution.results, test.rig)


PRACTICAL = CavitationValveAngles()
