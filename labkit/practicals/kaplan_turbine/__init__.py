"""Practical 10: double regulation of a Kaplan turbine. The defaults are the bench of Santesteban (2017)."""

import math
from collections.abc import Iterator
from dataclasses import replace

from labkit.authoring import Estimate, Finding, Plot, ReducedTest, Rig, Solution, constant, glossary as g, option, say
from labkit.fitting.uncertainty import coverage_factor
from labkit.practicals.kaplan_turbine.charts import envelope_chart, on_cam_chart
from labkit.practicals.kaplan_turbine.results import on_cam_table
from labkit.rigs.turbine import columns as c, hints, practical as turbine, turbine_rig, unit_quantities
from labkit.rigs.turbine.fits import BladeSetting, Hills
from labkit.rigs.turbine.hill_charts import HillCharts
from labkit.rigs.turbine.openings import ways
from labkit.rigs.turbine.results import best_row
from labkit.text import N_

OPENINGS = ways(
    ("guide_vane_opening", "Guide-vane opening", "%"),
    ("guide_vane_travel", "Guide-vane travel", "mm"),
    fixed_blades=False,
)
AT_SUMMIT = {
    c.PLATE: c.PLATE.called("best_plate", "Plate of the summit"),
    c.RUNNER_OPENING: c.RUNNER_OPENING.called("best_runner_opening", "Runner opening at the summit"),
    c.RUNNER_ANGLE: c.RUNNER_ANGLE.called("best_runner_angle", "Blade angle at the summit"),
}
IN_BEST_ROW = {
    c.PLATE: c.PLATE.called("best_measured_plate", "Plate in that row"),
    c.RUNNER_OPENING: c.RUNNER_OPENING.called("best_measured_runner_opening", "Runner opening in that row"),
    c.RUNNER_ANGLE: c.RUNNER_ANGLE.called("best_measured_runner_angle", "Blade angle in that row"),
}
_MOST_HILLS = 6

READINGS = turbine.readings(
    hints.instructions(N_("Take five speeds or more at each setting, on both sides of the best one.")),
    OPENINGS,
    reaction=True,
    adjustable_blades=True,
    derived=(c.MICROMETER,),
)


class KaplanTurbine(turbine.TurbinePractical):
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
        option(
            "blade_scale", "Blade setting is read as", "plates percent degrees none", "Chooses the form's column.",
            group="metering",
        ).worded(
            plates="Numbered plates or positions",
            percent="Per cent of full opening",
            degrees="An angle",
            none="The blades stay at one setting",
        ),
        constant(
            "plate_openings", "Runner opening of each plate", "0, 16.7, 33.3, 50, 66.7, 83.3 %", "%", (0, 100),
            "From plate 1 onwards.",
        ).as_list(),
        constant(
            "shown_plate", "Blade setting to show", "", "-", (-1000, 1000),
            "A plate, runner opening or blade angle. Left out, the one with the highest summit.",
            group="analysis",
        ),
        constant(
            "cam_speed", "On-cam speed", "", "rpm", (1, 50_000),
            "Left out, each blade setting runs at its own best speed, and the envelope at a speed near those.",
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
    table_titles = {**turbine.TurbinePractical.table_titles, "on_cam": "Each blade setting, at the target head"}

    def solve(self, test: ReducedTest) -> Solution[Hills]:
        solution = super().solve(test)
        hills, frame = solution.detail, test["readings"]
        if hills.best and (top := hills.best.summit):
            row = hills.best_rows[top.section]
            solution.results.update({result: Estimate(frame[key][row], math.nan) for key, result in AT_SUMMIT.items()})
            if hills.opening.column in AT_SUMMIT:
                solution.results[AT_SUMMIT[hills.opening.column]] = top.y
        if (best := best_row(hills)) is not None:
            solution.results.update({result: frame[key][best] for key, result in IN_BEST_ROW.items()})
        angles = () if frame.has(c.RUNNER_ANGLE) else (AT_SUMMIT[c.RUNNER_ANGLE], IN_BEST_ROW[c.RUNNER_ANGLE])
        omitted, cam = (*solution.omitted, *angles), on_cam_table(hills, test.rig)
        if hills.in_unit_quantities:
            cam = unit_quantities.renamed(cam)
            omitted += tuple(each[key] for each in (AT_SUMMIT, IN_BEST_ROW) for key in c.BLADES if not frame.has(key))
        return replace(solution, tables=(*solution.tables, cam), omitted=omitted)

    def charts(self, test: ReducedTest, solution: Solution[Hills]) -> Iterator[Plot]:
        hills, (_, cam) = solution.detail, solution.tables
        charts = HillCharts.of(solution, test.rig, _shown(hills, test.rig))
        yield charts.hill()
        yield charts.efficiency()
        if hills.blades or not hills.in_unit_quantities:
            yield on_cam_chart(hills, cam, test.rig)
        yield envelope_chart(hills, test.rig)
        yield charts.plane(c.FLOW_CORRECTED)
        yield charts.plane(c.POWER_CORRECTED)
        others = [setting for setting in hills.settings if setting is not charts.setting and len(setting.curves) > 1]
        for place, setting in enumerate(others[: _MOST_HILLS - 1], 2):
            yield replace(charts, setting=setting).hill(f"hill-{place}", show_cut=False)

    def findings(self, test: ReducedTest, solution: Solution[Hills]) -> Iterator[Finding]:
        yield from super().findings(test, solution)
        yield from _level_summits(solution.detail)


def _shown(hills: Hills, rig: Rig) -> BladeSetting | None:
    if not hills.blades or not rig.knows("shown_plate"):
        return None
    wanted = rig["shown_plate"] * hills.blades.scale
    return min(hills.settings, key=lambda setting: abs(setting.value - wanted), default=None)


def _level_summits(hills: Hills) -> Iterator[Finding]:
    """Other blade settings whose summits the readings' scatter cannot tell from the highest."""
    if not hills.best or not hills.best.summit:
        return
    best = hills.best.summit.height
    close = [
        hills.setting_name(setting)
        for setting in hills.settings
        if setting is not hills.best and setting.summit and (own := setting.summit.height)
        if best.value - own.value < coverage_factor(best.freedom + own.freedom) * math.hypot(best.scatter, own.scatter)
    ]
    if close:
        message = say(
            "{best} has the highest summit, but the scatter of the readings cannot tell it from these: {others}. "
            "The best blade setting is poorly defined.",
            best=hills.setting_name(hills.best),
            others=", ".join(close),
        )
        yield Finding("readings", None, g.EFFICIENCY.name, message, "flat")


PRACTICAL = KaplanTurbine()
