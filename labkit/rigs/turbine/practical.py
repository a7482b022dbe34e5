"""What the turbine practicals have in common: their table of readings, their solution and their first charts."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from labkit.analysis.check import Check, Mistake, without_velocity_head, wrong_sign
from labkit.analysis.findings import Finding
from labkit.analysis.formulas import Formula
from labkit.analysis.frame import ReducedTest
from labkit.analysis.practical import Practical, Solution
from labkit.analysis.table import Table
from labkit.quantities.glossary import EFFICIENCY, SHAFT_POWER, SPEED, TORQUE
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.rigs import metering
from labkit.rigs.turbine import columns as c, findings, reduction, turbine_rig, unit_quantities
from labkit.rigs.turbine.fits import Hills, fit_hills
from labkit.rigs.turbine.openings import BY_MICROMETER, Opening
from labkit.rigs.turbine.results import at_runaway, at_summit, by_opening, from_unit_size, in_best_row
from labkit.text import say

_MISTAKES = (
    Mistake(
        "The gauge's height seems to be left out. The water goes on falling after it has passed the gauge.",
        rig={"gauge_height": 0.0},
    ),
    Mistake(
        "The series' mean flow seems to have been used. Each row's power comes from that row's own flow.",
        rig={"efficiency_flow": "series_mean"},
    ),
)
IMPULSE_MISTAKES = (
    without_velocity_head("inlet_diameter"),
    *_MISTAKES,
)
REACTION_MISTAKES = (
    without_velocity_head("inlet_diameter", "outlet_diameter", "draft_tube_diameter"),
    *_MISTAKES,
    wrong_sign(c.DRAFT_PRESSURE),
)
_BLADE_COLUMNS = {"plates": (c.PLATE,), "percent": (c.RUNNER_OPENING,), "degrees": (c.RUNNER_ANGLE,), "none": ()}
_NEED_DIAMETER = (c.BEST_N11, c.BEST_Q11, c.BEST_COEFFICIENT, c.MEASURED_COEFFICIENT, c.RUNAWAY_COEFFICIENT)


def readings(
    instructions: str | Callable[[Rig], str],
    openings: tuple[Opening, ...],
    *,
    reaction: bool,
    adjustable_blades: bool = False,
    two_channels: bool = False,
    formulas: tuple[Formula, ...] = (),
    derived: tuple[Quantity, ...] = (),
) -> Table:
    """The main table. A ``reaction`` turbine has a draft tube, and a micrometer that stands for its opening."""
    scales = {way.scale: way.entered for way in openings}
    blades = c.BLADES if adjustable_blades else ()

    def entered(rig: Rig) -> dict[Quantity, str]:
        opening, power = scales.get(rig.choice("opening_scale"), c.MICROMETER), metering.power_columns(rig)
        if unit_quantities.are_entered(rig):
            return _in_unit_quantities(rig, scales, blades)
        pressures = (c.INLET_PRESSURE, c.DRAFT_PRESSURE) if reaction else (c.INLET_PRESSURE,)
        return {
            **{key: key.unit for key in (*_blade_column(rig, blades), opening)},
            SPEED: "rpm",
            **metering.flow_columns(rig),
            **dict.fromkeys(pressures, "bar"),
            **({c.LOAD_CELL: "N*m", c.TRANSDUCER: "N*m"} if two_channels and TORQUE in power else power),
        }

    def instructed(rig: Rig) -> str:
        if unit_quantities.are_entered(rig):
            return say(unit_quantities.INSTRUCTIONS)
        return usual.instructions_for(rig)

    usual = Table(
        "readings",
        "Readings",
        instructions,
        entered,
        accepted=(*reduction.INPUTS, *([c.OUTLET_PRESSURE] if reaction else [])),
        formulas=(
            *(reduction.PLATE_FORMULAS if adjustable_blades else ()),
            *(reduction.micrometer_formulas(scales["percent"]) if reaction else ()),
            *reduction.FORMULAS,
            *formulas,
            *(reduction.DRAFT_FORMULAS if reaction else ()),
        ),
        derived=(*reduction.DERIVED, *derived, *([c.DRAFT_LOSS] if reaction else [])),
        essential=reduction.ESSENTIAL,
        aids=(c.TARGET_PRESSURE,),
        setpoint=(c.NET_HEAD, "target_head"),
        series=(*blades, *scales.values(), *([c.MICROMETER] if reaction else [])),
        driver=SPEED,
        plausible=reduction.PLAUSIBLE,
        instead=unit_quantities.COLUMNS,
    )
    return replace(usual, instructions=instructed)


def _blade_column(rig: Rig, blades: tuple[Quantity, ...], usual: Quantity = c.PLATE) -> tuple[Quantity, ...]:
    """Blades that are never turned need no column."""
    if not blades or any(quantity.name in rig.section("fixed") for quantity in blades):
        return ()
    return _BLADE_COLUMNS[rig.choice("blade_scale")] if rig.confirmed("blade_scale") else (usual,)


def _in_unit_quantities(rig: Rig, scales: dict[str, Quantity], blades: tuple[Quantity, ...]) -> dict[Quantity, str]:
    """The example's stop plates and micrometer are no part of such a test, unless the rig file asks for them."""
    opening = (
        scales.get(rig.choice("opening_scale"), c.MICROMETER) if rig.confirmed("opening_scale") else scales["percent"]
    )
    runner = _blade_column(rig, blades, usual=c.PLATE if blades and rig.confirmed("plate_openings") else c.RUNNER_ANGLE)
    return {quantity: quantity.unit for quantity in (*runner, opening, *unit_quantities.COLUMNS)}


def results(openings: tuple[Opening, ...], *own: Quantity, micrometer: bool = False) -> tuple[Quantity, ...]:
    """The summit and what follows from it, with a practical's ``own`` results, and then the best row."""
    return (
        c.BEST_EFFICIENCY, c.BEST_SPEED, *(way.best for way in openings), *([c.BEST_MICROMETER] if micrometer else []),
        *own, c.BEST_FLOW, c.BEST_POWER, c.SPECIFIC_SPEED_CV, c.SPECIFIC_SPEED_KW, c.DIMENSIONLESS_SPEED,
        c.BEST_UNIT_SPEED, c.BEST_UNIT_FLOW, c.BEST_N11, c.BEST_Q11, c.BEST_COEFFICIENT,
        c.RUNAWAY_SPEED, c.RUNAWAY_COEFFICIENT,
        *c.BEST_ROW.values(), c.MEASURED_N11, c.MEASURED_Q11, *(way.best_measured for way in openings),
        *([c.MEASURED_MICROMETER] if micrometer else []),
        c.MEASURED_COEFFICIENT, c.MEASURED_SPECIFIC_SPEED, c.MEASURED_DIMENSIONLESS,
    )  # fmt: skip


def check(column: Quantity, mistakes: tuple[Mistake, ...]) -> Check:
    """The same row and results for every turbine, with one ``column`` of the machine's own."""
    return Check(
        (c.NET_HEAD, SHAFT_POWER, EFFICIENCY, c.SPEED_CORRECTED, column),
        (c.BEST_EFFICIENCY, c.BEST_SPEED, c.SPECIFIC_SPEED_CV, c.DIMENSIONLESS_SPEED),
        mistakes,
    )


class TurbinePractical(Practical[Hills]):
    """``openings`` are the ways in which a file may state the opening, the bench's own first."""

    family = "turbine"
    openings: tuple[Opening, ...]
    table_titles: Mapping[str, str] = {"openings": "Each opening, at the target head"}

    def complete_rig(self, test: ReducedTest) -> Rig:
        return turbine_rig.complete(test, self.vocabulary.parameters)

    def settle_rig(self, test: ReducedTest) -> Rig:
        return turbine_rig.with_target_head(test)

    def solve(self, test: ReducedTest) -> Solution[Hills]:
        hills = fit_hills(test["readings"], self.openings, test.rig)
        rig = hills.rig_for(test.rig)
        values = at_summit(hills, rig) | in_best_row(hills, rig) | at_runaway(hills, rig)
        omitted = [
            q for way in self.openings if way.best is not hills.opening.best for q in (way.best, way.best_measured)
        ]
        omitted += () if rig.knows("runner_diameter") else _NEED_DIAMETER
        if hills.opening is not BY_MICROMETER and not rig.knows("micrometer_open"):
            omitted += (c.BEST_MICROMETER, c.MEASURED_MICROMETER)
        if not hills.in_unit_quantities:
            return Solution(hills, values, (by_opening(hills, rig),), (*omitted, c.MEASURED_N11, c.MEASURED_Q11))
        values = {q: value for q, value in from_unit_size(values, test.rig).items() if q in self.results}
        omitted += [q for q in self.results if math.isnan(unit_quantities.scales(test.rig).get(q.dimension, 1.0))]
        return Solution(hills, values, (unit_quantities.renamed(by_opening(hills, rig)),), tuple(omitted))

    def degrees_fitted(self, solution: Solution[Hills]) -> dict[str, list[int]]:
        return {"efficiency_degree": [degree for degree in solution.detail.sections.degree.tolist() if degree]}

    def findings(self, test: ReducedTest, solution: Solution[Hills]) -> Iterator[Finding]:
        return findings.of_test(solution.detail, test.rig)
