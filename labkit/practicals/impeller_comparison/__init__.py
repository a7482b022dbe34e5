"""Practical 19: designing a radial impeller, and comparing impellers on the bench."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from labkit.analysis.practical import Record
from labkit.authoring import (
    Check,
    Estimate,
    Finding,
    Mistake,
    Plot,
    Practical,
    Quantity,
    ReducedTest,
    Rig,
    Solution,
    glossary as g,
    say,
)
from labkit.practicals.impeller_comparison import (
    blade,
    charts,
    choices,
    design_charts,
    feasibility,
    findings,
    loop,
    results,
    sizing,
)
from labkit.practicals.impeller_comparison.results import CHANGE, LAST_MEANS
from labkit.practicals.impeller_comparison.tables import READINGS
from labkit.rigs.pump import pump_rig
from labkit.rigs.twin_pump import twin_rig

_DESIGN = (
    sizing.DESIGN_HEAD, sizing.DESIGN_FLOW, sizing.SPECIFIC_SPEED, sizing.DESIGN_POWER, sizing.TIP_SPEED, sizing.SLIP,
    sizing.HIGHEST_HEAD, sizing.LEAST_EFFICIENCY, sizing.INLET_WIDTH, sizing.OUTLET_WIDTH, sizing.DIFFUSION,
    blade.WRAP, blade.SOLIDITY,
)  # fmt: skip
_BY_HAND = (loop.LOOP_LOSS, sizing.TIP_SPEED, sizing.SLIP, sizing.HIGHEST_HEAD, sizing.OUTLET_WIDTH)
_REFERENCE_BEST = g.EFFICIENCY.called("best_measured_efficiency", "Best measured efficiency of the reference")
_MISTAKES = (
    *pump_rig.MISTAKES,
    Mistake("The slip seems to be left out. The water does not leave along the blade.", rig={"slip_model": "none"}),
    Mistake("The hydraulic efficiency seems to be left out.", rig={"hydraulic_efficiency": 1.0}),
    Mistake(
        "The calculator seems to be in radians, and the blade angle is in degrees.",
        rig={"design_outlet_angle": lambda rig: math.degrees(rig["design_outlet_angle"])},
    ),
    Mistake("The blades' thickness seems to be left out. They block part of the rim.", rig={"blade_thickness": 0.0}),
    Mistake("Only one of each fitting seems to be counted.", rig={"bends": 1.0, "tees": 1.0}),
    Mistake(
        "The difference seems to be divided by the new value. A change is a share of the reference's.",
        rig={"changes_over": "tested"},
    ),
)


@dataclass(frozen=True)
class Study:
    sizes: sizing.Sizes
    compared: results.Comparison


class ImpellerComparison(Practical[Study]):
    name = "impeller-comparison"
    title = "Designing and comparing impellers"
    number = 19
    family = twin_rig.FAMILY
    tables = (READINGS,)
    parameters = (*choices.PARAMETERS, *loop.PARAMETERS, *twin_rig.PARAMETERS, *results.PARAMETERS)
    published = twin_rig.PUBLISHED | choices.PUBLISHED | {"changes_over": "both"}
    results = (loop.LOOP_LOSS, *_DESIGN, _REFERENCE_BEST, *LAST_MEANS.values())
    headline = ("mean_head_change", "mean_efficiency_change", "mean_flow_change", "design_head", "design_flow")
    check = Check(
        (g.HEAD, g.HYDRAULIC_POWER, g.EFFICIENCY, g.HEAD_CORRECTED),
        (*_BY_HAND, LAST_MEANS[g.HEAD]),
        _MISTAKES,
    )
    slider_sets = choices.SLIDERS
    exported_only = ("changes",)
    table_titles = {
        "checks": "Checks of the design",
        "impellers": "The tested impellers, with their mean changes",
        "changes": "Changes from the reference, row by row",
        "pipes": "Flow in the loop",
        "newton": "Colebrook's equation by Newton's method",
        "bend": "A bend of the loop",
        "losses": "Losses in the open loop",
        "duty": "Design: the duty",
        "type": "Design: specific speed and diameter",
        "shaft": "Design: the shaft",
        "eye": "Design: the eye",
        "inlet": "Design: the blades' inlet",
        "reach": "Design: what the blades can give",
        "outlet": "Design: the outlet",
        "camber": "Design: the camber line of the chosen angles",
        "blade": "Design: a blade of the chosen angles",
    }

    def complete_rig(self, test: ReducedTest) -> Rig:
        return loop.complete(pump_rig.without_barometer(test))

    def settle_rig(self, test: ReducedTest) -> Rig:
        speeds = test["readings"].used(twin_rig.NOMINAL_SPEED)[twin_rig.NOMINAL_SPEED]
        rig = test.rig.following("sizing_gravity", test.rig["gravity"], say("the rig's"))
        # A speed that only one row has is as likely to be a slip.
        tested, counts = np.unique(speeds[speeds > 0], return_counts=True)
        highest = max(tested[counts > 1], default=max(tested, default=math.nan))
        return rig.following("comparison_speed", highest, say("the highest tested"))

    def solve(self, test: ReducedTest) -> Solution[Study]:
        rig = test.rig
        sizes, compared = sizing.size(rig) | blade.summary(rig), results.compare(test["readings"], rig)
        # The design rests on assumptions that have no stated uncertainty, so it is given none.
        found: dict[Quantity, Estimate | float] = {q: Estimate(sizes[q], math.nan) for q in _DESIGN}
        found[loop.LOOP_LOSS] = loop.loss(rig, rig["loop_flow"])
        if compared.reference:
            found[_REFERENCE_BEST] = compared.reference.best_efficiency()
        for changes in map(compared.changes_of, compared.others[-1:]):
            found |= {LAST_MEANS[q]: results.mean(changes, column) for q, column in CHANGE.items()}
        return Solution(Study(sizes, compared), found, results.tables(compared))

    def record(self, test: ReducedTest, solution: Solution[Study]) -> Record:
        rig, sizes = test.rig, solution.detail.sizes
        checks = feasibility.checks(rig, sizes)
        steps = (*loop.tables(rig), *sizing.tables(sizes), *blade.tables(rig, sizes))
        # Only Newton's method needs all its figures. The rest is no surer than the assumptions behind it.
        for frame in (each for each in steps if each.name != "newton"):
            frame.scatters = {quantity: np.full(len(frame), np.nan) for quantity in frame.columns}
        verdict = feasibility.verdict(checks)
        if choices.untouched(rig):
            origin = say("None has been made. This report shows the design that the sliders start from.")
            cover = {say("Design"): f"{origin} {verdict}"}
        else:
            caveat = say("It rests on assumed efficiencies, and predicts none of the tested impellers.")
            cover = {say("Design"): f"{verdict} {caveat}"}
        if (compared := solution.detail.compared).reference and compared.others:
            cover[say("Reference impeller")] = compared.reference.title
            cover[say("Last impeller")] = compared.others[-1].title
        return Record((feasibility.table(checks),), steps, cover)

    def charts(self, test: ReducedTest, solution: Solution[Study]) -> Iterator[Plot]:
        rig, sizes = test.rig, solution.detail.sizes
        yield from charts.plots(solution.detail.compared, test["readings"], rig)
        yield from design_charts.plots(rig, sizes)

    def findings(self, test: ReducedTest, solution: Solution[Study]) -> Iterator[Finding]:
        yield from feasibility.findings(test.rig, feasibility.checks(test.rig, solution.detail.sizes))
        yield from findings.of_comparison(solution.detail.compared, test.rig)

    def confirmed(self, solution: Solution[Study]) -> set[tuple[str, int]]:
        return {("readings", row) for each in solution.detail.compared.every for row in findings.confirmed_rows(each)}


PRACTICAL = ImpellerComparison()
