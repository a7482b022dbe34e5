"""Practical 10: double regulation of a Kaplan turbine. The defaults are the bench of Santesteban (2017)."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from labkit.analysis.findings import Finding
from labkit.analysis.formulas import Formula
from labkit.analysis.frame import ReducedTest
from labkit.analysis.plot import Plot
from labkit.analysis.practical import Solution
from labkit.arrays import Array
from labkit.fitting.uncertainty import Estimate
from labkit.practicals.kaplan_turbine import cam as turbine_cam
from labkit.quantities.parameters import constant
from labkit.quantities.rig import Rig
from labkit.rigs.turbine import columns as c, practical as turbine, results as turbine_results, turbine_rig
from labkit.rigs.turbine.survey import Setting, Survey

OPENINGS = (
    c.opening("guide_vane_opening", "Guide-vane opening", "%"),
    c.opening("guide_vane_travel", "Guide-vane travel", "mm"),
)
AT_SUMMIT = {
    c.PLATE: c.PLATE.called("best_plate", "Plate of the summit"),
    c.RUNNER_OPENING: c.RUNNER_OPENING.called("best_runner_opening", "Runner opening at the summit"),
}
IN_BEST_ROW = {
    c.PLATE: c.PLATE.called("best_measured_plate", "Plate in that row"),
    c.RUNNER_OPENING: c.RUNNER_OPENING.called("best_measured_runner_opening", "Runner opening in that row"),
}
_MOST_HILLS = 6


def _runner_opening(plate: Array, openings: tuple[float, ...]) -> Array:
    listed = (plate == np.round(plate)) & (plate >= 1) & (plate <= len(openings))
    return np.array([np.nan, *openings])[np.where(listed, plate, 0).astype(np.intp)]


READINGS = turbine.readings(
    "Write the plate and the guide vanes' opening on the first row of a series; they carry down. Type the flow and "
    "trim the valves until the inlet gauge shows the pressure given for the target head, then take five speeds. "
    "A vacuum is a negative pressure.",
    OPENINGS,
    reaction=True,
    blades=(c.PLATE, c.RUNNER_OPENING),
    derived=(c.MICROMETER,),
)
READINGS = replace(
    READINGS, formulas=(Formula(c.RUNNER_OPENING, (c.PLATE, "plate_openings"), _runner_opening), *READINGS.formulas)
)


class Kaplan(turbine.Turbine):
    name = "kaplan-turbine"
    title = "Double regulation of a Kaplan turbine"
    number = 10
    openings = OPENINGS
    tables = (READINGS,)
    parameters = (
        *turbine_rig.parameters(
            inlet_diameter="73.75 mm",
            gauge_height="0.76 m",
            scales="percent micrometer millimetres",
            channels="transducer load_cell",
        ),
        *turbine_rig.reaction_parameters(
            outlet_diameter="158.2 mm",
            draft_tube_diameter="65.24 mm",
            draft_gauge_height="0.76 m",
            micrometer=("6 mm", "17.8 mm"),
        ),
        constant(
            "plate_openings", "Runner opening of each plate", "0, 16.7, 33.3, 50, 66.7, 83.3 %", "%", (0, 100),
            "From plate 1 onwards.",
        ).as_list(),
        constant(
            "shown_plate", "Plate to show", "", "-", (-1000, 1000),
            "Or the runner opening, where there are no plates. Left out, the one with the highest summit.",
            group="analysis",
        ),
        constant(
            "cam_speed", "On-cam speed", "", "rpm", (1, 50_000),
            "Left out, each plate runs at its own best speed, and the envelope at a speed near those.",
            group="analysis",
        ),
    )  # fmt: skip
    published = {
        "density": "1000 kg/m3",
        "gravity": "9.8 m/s2",
        "metric_horsepower": "735.5 W",
        "efficiency_flow": "series_mean",
        "series_mean": "geometric",
        "mean_flow_step": "0.01 m3/h",
        "draft_loss_flow": "corrected",
    }
    results = (*turbine.results(OPENINGS, *AT_SUMMIT.values(), micrometer=True), *IN_BEST_ROW.values())
    check = turbine.check(c.DRAFT_LOSS, turbine.REACTION_MISTAKES)

    def solve(self, test: ReducedTest) -> Solution[Survey]:
        solution = super().solve(test)
        survey, frame = solution.detail, test["readings"]
        if survey.best:
            row = survey.best_rows[survey.best.sweeps[0]]
            solution.results.update({result: Estimate(frame[key][row], math.nan) for key, result in AT_SUMMIT.items()})
        if (best := turbine_results.best_row(survey)) is not None:
            solution.results.update({result: frame[key][best] for key, result in IN_BEST_ROW.items()})
        return replace(solution, tables=(*solution.tables, turbine_cam.table(survey, test.rig)))

    def charts(self, test: ReducedTest, solution: Solution[Survey]) -> Iterator[Plot]:
        survey, (_, cam) = solution.detail, solution.tables
        charts = turbine.hill_charts(survey, test.rig, _shown(survey, test.rig))
        yield charts.hill()
        yield charts.efficiency()
        yield turbine_cam.on_cam_chart(survey, cam, test.rig)
        yield turbine_cam.envelope_chart(survey, test.rig)
        yield charts.plane(c.FLOW_CORRECTED)
        yield charts.plane(c.POWER_CORRECTED)
        others = [setting for setting in survey.settings if setting is not charts.setting and len(setting.curves) > 1]
        for place, setting in enumerate(others[: _MOST_HILLS - 1], 2):
            yield replace(charts, setting=setting).hill(f"hill-{place}", show_cut=False)

    def findings(self, test: ReducedTest, solution: Solution[Survey]) -> Iterator[Finding]:
        yield from super().findings(test, solution)
        yield from turbine_cam.rivals(solution.detail)


def _shown(survey: Survey, rig: Rig) -> Setting | None:
    if not survey.blades or not rig.knows("shown_plate"):
        return None
    wanted = rig["shown_plate"] * survey.blades.scale
    return min(survey.settings, key=lambda setting: abs(setting.value - wanted), default=None)


PRACTICAL = Kaplan()
