"""Charts across the openings of one hill, and a close look at one of them."""

import numpy as np

from labkit.analysis.frame import Frame
from labkit.analysis.plot import Plot
from labkit.charts.model import INK, MUTED
from labkit.fitting.curves import fit
from labkit.quantities.glossary import EFFICIENCY
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.rigs.turbine import columns as c
from labkit.rigs.turbine.hill_charts import HillCharts
from labkit.rigs.turbine.results import PEAK_EFFICIENCY, PEAK_SPEED, RUNAWAY
from labkit.text import say


def chosen_sweep(charts: HillCharts, rig: Rig) -> int | None:
    """The sweep nearest to the opening asked for, or else the one with the highest peak."""
    survey, setting = charts.survey, charts.setting
    if rig.knows("shown_opening"):
        wanted = rig["shown_opening"] * survey.opening.column.scale
        return min(setting.sweeps, key=lambda sweep: abs(survey.openings[sweep] - wanted), default=None)
    return setting.summit.section if setting.summit else next(iter(setting.sweeps), None)


def one_opening(charts: HillCharts, rig: Rig) -> Plot:
    """One section of the hill with its error bars, its equation and the contour levels."""
    survey, sweep = charts.survey, chosen_sweep(charts, rig)
    if sweep is None:
        return charts.plot("one_opening", say("Efficiency at one opening"), EFFICIENCY)
    plot = charts.plot("one_opening", survey.sweep_name(charts.setting, sweep), EFFICIENCY)
    rows = survey.frame.where(survey.rows[(survey.sweep == sweep) & survey.fitted])
    degree = int(survey.sections.degree[sweep])
    curve = fit(rows[c.SPEED_CORRECTED], rows[EFFICIENCY], degree) if degree else None
    plot.fit("efficiency", curve, rows, colour=2)
    plot.readings(survey.rows_of(range(sweep, sweep + 1)), say("Measured"), colour=2)
    if curve:
        for level in charts.levels.contours:
            ends = [curve.low, curve.high]
            plot.line(ends, [level, level], say("Contour levels"), colour=MUTED, dash="dotted", thin=True)
        label = say("Peak (on the edge)") if survey.peaks.on_edge[sweep] else say("Peak, from the nearest points")
        speed, efficiency = survey.peaks.values[sweep, :2]
        plot.points(speed, efficiency, label, colour=INK, marker="diamond", hollow=True, large=True)
    return plot


def ridge(charts: HillCharts, openings: Frame) -> Plot:
    """How the summit is found: the peak of each curve against its opening."""
    opening = charts.survey.opening.column
    plot = charts.plot("ridge", say("Peak efficiency of each opening"), EFFICIENCY, opening)
    _peaks(plot, charts, openings, PEAK_EFFICIENCY, say("Peak of the curve"))
    plot.points(openings[opening], openings[c.MEASURED_EFFICIENCY], say("Best row"), colour=1, marker="cross")
    if top := charts.setting.summit:
        plot.points(top.y.value, top.height.value, say("Summit"), colour=INK, marker="diamond", hollow=True, large=True)
    return plot


def speeds(charts: HillCharts, openings: Frame) -> Plot:
    opening = charts.survey.opening.column
    plot = charts.plot("speeds", say("Best and runaway speeds"), c.SPEED_CORRECTED, opening)
    _peaks(plot, charts, openings, PEAK_SPEED, say("Best speed"))
    plot.line(openings[opening], openings[RUNAWAY], colour=1, thin=True)
    plot.points(openings[opening], openings[RUNAWAY], say("Runaway"), colour=1, marker="square")
    if len(openings) and not openings.has(RUNAWAY):
        plot.note(say("Runaway needs a reading with no torque."))
    return plot


def flow_against_opening(charts: HillCharts, openings: Frame, degree: int) -> Plot:
    opening = charts.survey.opening.column
    plot = charts.plot("flow_by_opening", say("Flow against opening"), c.FLOW_CORRECTED, opening)
    curve = fit(openings[opening], openings[c.MEAN_FLOW], degree)
    plot.fit("flow_by_opening", curve, openings, y=c.MEAN_FLOW, of_table=False)
    plot.readings(openings, say("Mean of each series"), y=c.MEAN_FLOW, bars=False, of_table=False)
    return plot


def _peaks(plot: Plot, charts: HillCharts, openings: Frame, quantity: Quantity, label: str) -> None:
    """A peak on the edge of its sweep is only a bound, and is drawn hollow and apart."""
    x, y, edge = charts.survey.openings, openings[quantity], charts.survey.peaks.on_edge
    plot.line(x, np.where(edge, np.nan, y), thin=True)
    plot.points(x[~edge], y[~edge], label)
    plot.points(x[edge], y[edge], say("On the edge"), hollow=True)
