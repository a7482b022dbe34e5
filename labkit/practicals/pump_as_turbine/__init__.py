"""Practical 16: a centrifugal pump driven backwards by water, with its motor as a dynamo."""

from collections.abc import Iterator
from types import MappingProxyType

from labkit.analysis.check import Check, Mistake
from labkit.analysis.findings import Finding
from labkit.analysis.frame import ReducedTest
from labkit.analysis.plot import Plot
from labkit.analysis.practical import Practical, Solution
from labkit.physics import constants, water
from labkit.practicals.pump_as_turbine import charts, findings, results, rig
from labkit.practicals.pump_as_turbine.survey import Survey, with_target_head
from labkit.practicals.pump_as_turbine.tables import DYNAMO_EFFICIENCY, EYE_PRESSURE, HELD, PRESSURE_DROP, READINGS
from labkit.quantities.glossary import EFFICIENCY, FLOW, HYDRAULIC_POWER, SHAFT_POWER
from labkit.quantities.rig import Rig
from labkit.rigs.turbine import columns as c
from labkit.rigs.twin_pump import twin_rig

_MISTAKES = (
    Mistake(
        "The pressure in psi seems to have gone in as a head in metres. Convert it to pascals, and divide by ρg.",
        {PRESSURE_DROP: float(water.density(20.0)) * constants.GRAVITY / constants.PSI},
    ),
    Mistake("The flow seems to have gone in as L/s. The formulas need m³/s.", {FLOW: 1e3}),
    Mistake(
        "The diameter seems to have gone in as millimetres. The unit quantities need metres.",
        rig={"runner_diameter": lambda own: 1e3 * own["runner_diameter"]},
    ),
    Mistake(
        "The impeller's radius seems to have gone in for its diameter.",
        rig={"runner_diameter": lambda own: own["runner_diameter"] / 2},
    ),
    Mistake("That is the power of a three-phase machine. A dynamo gives U I.", rig={"motor_supply": "three_phase"}),
)


class PumpAsTurbine(Practical[Survey]):
    name = "pump-as-turbine"
    title = "A centrifugal pump as a turbine"
    number = 16
    family = twin_rig.FAMILY
    tables = (READINGS, HELD)
    parameters = rig.PARAMETERS
    published = MappingProxyType({"density": "1000 kg/m3", "gravity": "9.8 m/s2", "head_terms": "pressure_only"})
    results = results.EVERY
    check = Check(
        (c.NET_HEAD, HYDRAULIC_POWER, SHAFT_POWER, EFFICIENCY, DYNAMO_EFFICIENCY, c.N11, c.Q11),
        (c.BEST_EFFICIENCY, c.BEST_SPEED, c.SPECIFIC_SPEED_CV),
        _MISTAKES,
        table=READINGS.name,
    )

    def complete_rig(self, test: ReducedTest) -> Rig:
        return rig.complete(test, outlet_gauge=any(EYE_PRESSURE in f.units for f in test.frames.values() if len(f)))

    def settle_rig(self, test: ReducedTest) -> Rig:
        return with_target_head(test)

    def solve(self, test: ReducedTest) -> Solution[Survey]:
        survey = Survey.of(test)
        return Solution(survey, results.of(survey, test.rig))

    def charts(self, test: ReducedTest, solution: Solution[Survey]) -> Iterator[Plot]:
        return charts.every(test, solution.detail)

    def findings(self, test: ReducedTest, solution: Solution[Survey]) -> Iterator[Finding]:
        return findings.every(test, solution.detail)


PRACTICAL = PumpAsTurbine()
