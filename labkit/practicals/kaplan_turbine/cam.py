"""Double regulation: the best pairing of runner blades and guide vanes, and the envelope of the fixed-blade curves."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from labkit.analysis.findings import Finding
from labkit.analysis.frame import Frame
from labkit.analysis.plot import Plot
from labkit.arrays import Array
from labkit.charts.model import INK, series_style
from labkit.fitting.uncertainty import coverage_factor
from labkit.physics.constants import RPM
from labkit.quantities.glossary import EFFICIENCY, SPEED
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.rigs.turbine import columns as c
from labkit.rigs.turbine.survey import FITTED, Survey
from labkit.text import say

COMMON_SPEED = SPEED.called("common_speed", "Speed of the envelope")
COMMON_EFFICIENCY = EFFICIENCY.called("efficiency_at_common_speed", "Best efficiency at that speed")
COMMON_FLOW = c.BEST_FLOW.called("flow_at_common_speed", "Flow there")
COMMON_OPENING = {
    unit: Quantity("opening_at_common_speed", "Best opening at that speed", unit, "x", dimension=dimension)
    for unit, dimension in (("%", "fraction"), ("mm", "length"))
}


@dataclass(frozen=True)
class AtOneSpeed:
    """Every sweep's efficiency and flow at one speed, NaN where the sweep does not reach it."""

    speed: float
    efficiency: Array
    flow: Array


def at_one_speed(survey: Survey, rig: Rig) -> AtOneSpeed:
    """Left out, the speed is a round one near the hills' summits, within every sweep if that can be."""
    speed, sections = rig["cam_speed"], survey.sections
    summits = sorted(setting.summit.x.value for setting in survey.settings if setting.summit)
    if math.isnan(speed) and summits and (speed := summits[len(summits) // 2]) > 0:
        step = 10 ** math.floor(math.log10(speed / RPM) - 1) * RPM
        low, high = np.ceil(np.nanmax(sections.low) / step - 1e-4), np.floor(np.nanmin(sections.high) / step + 1e-4)
        count = math.floor(speed / step + 0.5001)
        speed = float(min(max(count, low), high) if low <= high else count) * step
    x = np.array([speed])
    return AtOneSpeed(speed, sections.at(x)[:, 0], sections.at(x, FITTED.index(c.FLOW_CORRECTED))[:, 0])


def table(survey: Survey, rig: Rig) -> Frame:
    """One row for each blade setting: its summit, its best row, and its best opening at the common speed."""
    frame, common, opening = survey.frame, at_one_speed(survey, rig), survey.opening
    keys = [key for key in (c.PLATE, c.RUNNER_OPENING) if key in frame.columns]
    measured = {**c.BEST_ROW, opening.column: opening.best_measured}
    fitted = (opening.best, c.BEST_SPEED, c.BEST_EFFICIENCY, c.BEST_FLOW, c.BEST_POWER)
    heights, at_common = frame[EFFICIENCY][survey.best_rows].tolist(), np.fmax(common.efficiency, -np.inf).tolist()
    rows = [survey.best_rows[max(setting.sweeps, key=heights.__getitem__)] for setting in survey.settings]
    sweeps = [max(setting.sweeps, key=at_common.__getitem__) for setting in survey.settings]
    summits = [setting.summit for setting in survey.settings]
    records = [dict(zip(fitted, (s.y, s.x, s.height, *s.others), strict=True)) if s else {} for s in summits]
    found = Frame.of("on_cam", fitted, [{**record} for record in records])
    found.texts["summit"] = [("on the edge" if s.edge else "inside") if s else "too few points" for s in summits]
    found.scatters |= {result: frame.scatter(column)[rows] for column, result in measured.items()}
    reached = np.isfinite(common.efficiency[sweeps])
    found.columns = {
        **{key: frame[key][rows] for key in keys},
        **found.columns,
        **{result: frame[column][rows] for column, result in measured.items()},
        COMMON_SPEED: np.full(len(rows), common.speed),
        COMMON_OPENING[opening.column.unit]: np.where(reached, survey.openings[sweeps], np.nan),
        COMMON_EFFICIENCY: common.efficiency[sweeps],
        COMMON_FLOW: common.flow[sweeps],
    }
    return found


def on_cam_chart(survey: Survey, cam: Frame, rig: Rig) -> Plot:
    """The best guide-vane opening for each blade setting: at its summit, or at the speed asked for."""
    known = len(cam) and np.isfinite(cam[c.RUNNER_OPENING]).all()
    blades, opening = c.RUNNER_OPENING if known else survey.blades or c.RUNNER_OPENING, survey.opening
    fixed = rig.knows("cam_speed")
    title = say("On-cam curve at {speed}", speed=SPEED.format(rig["cam_speed"])) if fixed else say("On-cam curve")
    plot = Plot("on_cam", title, blades, opening.column, from_zero="")
    plot.shows(survey.frame)
    x, y = cam[blades], cam[COMMON_OPENING[opening.column.unit] if fixed else opening.best]
    drawn = np.isfinite(x + y)
    if not drawn.any():
        plot.note(say("This chart needs curves at stated blade settings and openings."))
        return plot
    edge = np.array([bool(not fixed and s.summit and s.summit.edge) for s in survey.settings])
    order = np.argsort(x)
    plot.line(x[order], y[order], thin=True)
    plot.points(x[~edge], y[~edge], say("Best opening") if fixed else say("Summit"))
    plot.points(x[edge], y[edge], say("On the edge of the readings"), hollow=True)
    lift = 0.09 * (np.ptp(y[drawn]) or abs(y[drawn][0]))
    for index in np.flatnonzero(drawn):
        efficiency = cam[COMMON_EFFICIENCY if fixed else c.BEST_EFFICIENCY][index]
        plot.text(x[index], y[index] + lift, f"{100 * efficiency:.1f} %")
        if not fixed:
            plot.text(x[index], y[index] - lift, SPEED.format(cam[c.BEST_SPEED][index], 3))
    # A line that is all gaps widens the axis, to make room for the outermost labels.
    margin = 0.06 * np.ptp(x[drawn])
    plot.line([x[drawn].min() - margin, np.nan, x[drawn].max() + margin], np.full(3, y[drawn][0]), thin=True)
    return plot


def envelope_chart(survey: Survey, rig: Rig) -> Plot:
    common = at_one_speed(survey, rig)
    known = math.isfinite(common.speed)
    title = say("Envelope at {speed}", speed=SPEED.format(common.speed)) if known else say("Envelope")
    plot = Plot("envelope", title, c.FLOW_CORRECTED, EFFICIENCY, from_zero="")
    plot.shows(survey.frame)
    segments = []
    for index, setting in enumerate(survey.settings):
        sweeps = [sweep for sweep in setting.sweeps if math.isfinite(common.flow[sweep])]
        flow, efficiency, (colour, marker) = common.flow[sweeps], common.efficiency[sweeps], series_style(index)
        plot.line(flow, efficiency, colour=colour, thin=True)
        plot.points(flow, efficiency, survey.setting_name(setting), colour=colour, marker=marker)
        segments.append(np.array([flow[:-1], efficiency[:-1], flow[1:], efficiency[1:]]))
    if len(segments) > 1:
        plot.line(*upper_bound(*np.hstack(segments)), say("Envelope"), colour=INK, dash="dashed")
    if known and np.isnan(common.flow).all():
        plot.note(say("No curve reaches this speed."))
    return plot


def upper_bound(x0: Array, y0: Array, x1: Array, y1: Array) -> tuple[Array, Array]:
    """The highest of some straight segments at each x, NaN where there is none."""
    if not len(x0):
        return x0, y0
    ends = np.concatenate([x0, x1])
    x = np.unique(np.concatenate([ends, np.linspace(ends.min(), ends.max(), 80)]))
    share = (x[:, None] - x0) / (x1 - x0)
    return x, np.fmax.reduce(np.where((share >= 0) & (share <= 1), y0 + share * (y1 - y0), np.nan), axis=1)


def rivals(survey: Survey) -> Iterator[Finding]:
    """Other blade settings whose summits the readings' scatter cannot tell from the highest."""
    if not survey.best or not survey.best.summit:
        return
    best = survey.best.summit.height
    close = [
        survey.setting_name(setting)
        for setting in survey.settings
        if setting is not survey.best and setting.summit and (own := setting.summit.height)
        if best.value - own.value < coverage_factor(best.freedom + own.freedom) * math.hypot(best.scatter, own.scatter)
    ]
    if close:
        message = say(
            "{best} has the highest summit, but the scatter of the readings cannot tell it from these: {others}. "
            "The best blade setting is poorly defined.",
            best=survey.setting_name(survey.best),
            others=", ".join(close),
        )
        yield Finding("readings", None, EFFICIENCY.name, message, "flat")
