"""Practical 16: a centrifugal pump driven backwards by water, with its motor as a dynamo."""

from collections.abc import Iterator
from dataclasses import replace

from labkit.analysis.check import without_velocity_head, wrong_sign
from labkit.authoring import Check, Finding, Mistake, Plot, Practical, ReducedTest, Rig, Solution, glossary as g
from labkit.practicals.pump_as_turbine import charts, findings, results, rig
from labkit.practicals.pump_as_turbine.fits import Sweeps, with_target_head
from labkit.practicals.pump_as_turbine.tables import DYNAMO_EFFICIENCY, EYE_PRESSURE, HELD, READINGS
from labkit.rigs.pump.fits import degrees_of
from labkit.rigs.turbine import columns as c
from labkit.rigs.twin_pump import twin_rig

_MISTAKES = (
    replace(without_velocity_head("inlet_diameter", "outlet_diameter"), lenient=True),
    replace(wrong_sign(EYE_PRESSURE), lenient=True),
    Mistake(
        "That is the dynamo's output over the water's power. The shaft power belongs in this efficiency.",
        of=(g.EFFICIENCY, DYNAMO_EFFICIENCY),
        instead=lambda known: known(g.ELECTRIC_POWER) / known(g.HYDRAULIC_POWER),
    ),
)


class PumpAsTurbine(Practical[Sweeps]):
    name = "pump-as-turbine"
    title = "A centrifugal pump as a turbine"
    number = 16
    family = twin_rig.FAMILY
    tables = (READINGS, HELD)
    parameters = rig.PARAMETERS
    published = {"density": "1000 kg/m3", "gravity": "9.8 m/s2", "head_terms": "pressure_only"}
    results = results.EVERY
    headline = ("best_efficiency", "best_speed", "runaway_speed", "best_shaft_power", "best_measured_efficiency")
    check = Check(
        (c.NET_HEAD, g.HYDRAULIC_POWER, g.SHAFT_POWER, g.EFFICIENCY, DYNAMO_EFFICIENCY, c.N11, c.Q11),
        (c.BEST_EFFICIENCY, c.BEST_SPEED, c.SPECIFIC_SPEED_CV),
        _MISTAKES,
    )

    def complete_rig(self, test: ReducedTest) -> Rig:
        # The form has a column for the outlet gauge on every rig, so one that is empty does not show that it is there.
        is_described = bool(test.rig.section(f"instruments.{EYE_PRESSURE.name}"))
        frames = [frame for frame in test.frames.values() if len(frame) and EYE_PRESSURE in frame.units]
        return rig.complete(test, outlet_gauge=any(is_described or frame.has(EYE_PRESSURE) for frame in frames))

    def settle_rig(self, test: ReducedTest) -> Rig:
        return with_target_head(test)

    def solve(self, test: ReducedTest) -> Solution[Sweeps]:
        return results.solve(test)

    def degrees_fitted(self, solution: Solution[Sweeps]) -> dict[str, list[int]]:
        return degrees_of(sweep.efficiency for sweep in solution.detail.at_supply)

    def charts(self, test: ReducedTest, solution: Solution[Sweeps]) -> Iterator[Plot]:
        return charts.every(test, solution.detail)

    def findings(self, test: ReducedTest, solution: Solution[Sweeps]) -> Iterator[Finding]:
        return findings.every(test, solution.detail)


PRACTICAL = PumpAsTurbine()
