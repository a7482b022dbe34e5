"""Practical 20: the curves of a centrifugal pump, predicted from its drawing one loss at a time."""

import math
from collections.abc import Callable, Iterator

from labkit.analysis.practical import Record
from labkit.authoring import Check, Finding, Mistake, Plot, Practical, ReducedTest, Rig, Solution, glossary as g
from labkit.practicals.pump_loss_model import charts, findings, geometry, model, results, tables
from labkit.practicals.pump_loss_model.geometry import DIFFUSER_ANGLE, INLET_ANGLE, OUTLET_ANGLE
from labkit.practicals.pump_loss_model.prediction import Prediction
from labkit.practicals.pump_loss_model.results import MATCHED_FLOW, SLIP_FACTOR


def _from_radius(name: str) -> Callable[[Rig], float]:
    return lambda rig: math.pi / 2 - rig[name]


MISTAKES = (
    Mistake(
        "The angles seem to have been taken from the radius. This guide's formulas need them from the tangent.",
        rig={name: _from_radius(name) for name in (INLET_ANGLE, OUTLET_ANGLE, DIFFUSER_ANGLE)},
    ),
    Mistake(
        "The slip seems to be left out. A few blades cannot give the water all the whirl that their angle promises.",
        rig={"blade_count": 1e12},
    ),
    Mistake("The shaft seems to be left out. It takes up part of the eye.", rig={"shaft_diameter": 0.0}),
    Mistake(
        "The leakage seems to be left out. The impeller works on that water too, though it is never delivered.",
        rig={"seal_clearance": 0.0},
    ),
    Mistake(
        "Disc friction seems to be left out. It costs no head, but it does cost shaft power.",
        rig={"disk_coefficient": 0.0},
    ),
    Mistake("The friction in the blade passages seems to be left out.", rig={"friction_coefficient": 0.0}),
    Mistake("The diffuser's loss seems to be left out.", rig={"diffuser_coefficient": 0.0}),
)


class LossModel(Practical[Prediction]):
    name = "pump-loss-model"
    title = "Predicting a pump's curves from its geometry"
    number = 20
    family = "pump"
    caveat = (
        "The curves are calculated. The model is not validated, and each ± covers only the tolerances of its inputs."
    )
    parameters = (*geometry.PARAMETERS, *tables.PARAMETERS)
    tables = (tables.FLOWS, tables.MEASURED)
    published = geometry.PUBLISHED
    results = (*results.RESULTS, *results.MISFITS)
    check = Check(
        (model.EULER_HEAD, model.INCIDENCE, model.FRICTION, model.DIFFUSER, g.HEAD, g.EFFICIENCY),
        (SLIP_FACTOR, g.SHUT_OFF_HEAD, MATCHED_FLOW),
        MISTAKES,
    )
    table_titles = {
        "points": "The losses at four flows",
        "sweep": "The predicted curves",
        "listing": "Every step at the largest flow",
    }
    exported_only = ("sweep", "listing")
    slider_sets = geometry.SLIDERS

    def complete_rig(self, test: ReducedTest) -> Rig:
        return tables.complete(test)

    def solve(self, test: ReducedTest) -> Solution[Prediction]:
        predicted, real = Prediction.of(test.rig), test[tables.MEASURED.name]
        omitted = () if len(real) else results.MISFITS
        if not predicted.lifts:
            return Solution(predicted, omitted=omitted)
        found = results.headline(predicted, test.rig) | results.misfits(real)
        return Solution(predicted, found, (results.notable_points(predicted),), omitted)

    def record(self, test: ReducedTest, solution: Solution[Prediction]) -> Record:
        return Record(trailing=(solution.detail.sweep, results.listing(solution.detail, test.rig)))

    def charts(self, test: ReducedTest, solution: Solution[Prediction]) -> Iterator[Plot]:
        return charts.plots(test, solution)

    def findings(self, test: ReducedTest, solution: Solution[Prediction]) -> Iterator[Finding]:
        return findings.of_test(test, solution)


PRACTICAL = LossModel()
