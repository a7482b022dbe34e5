"""Charts across the openings of one hill, and a close look at one of them."""

import numpy as np

from labkit.analysis.plot import Plot
from labkit.charts.model import MUTED
from labkit.fitting.curves import fit
from labkit.quantities.glossary import EFFICIENCY
from labkit.quantities.quantity import Quantity
from labkit.rigs.turbine import columns as c
from labkit.rigs.turbine.hill_charts import HillCharts, mark
from labkit.rigs.turbine.results import PEAK_EFFICIENCY, PEAK_SPEED, RUNAWAY
from labkit.text import say


def _chosen_sweep(charts: HillCharts) -> int | None:
    """The sweep nearest to the opening asked for, or else the one with the highest peak."""
    hills, setting, rig = charts.hills, charts.setting, charts.rig
    if rig.knows("shown_opening"):
        wanted = rig["shown_opening"] * hills.opening.column.scale
        return min(setting.sweeps, key=lambda sweep: abs(hills.openings[sweep] - wanted), default=None)
    return setting.summit.section if setting.summit else next(iter(setting.sweeps), None)


def one_opening(charts: HillCharts) -> Plot:
    """One section of the hill with its error bars, its equation and the contour levels."""
    hills, sweep = charts.hills, _chosen_sweep(charts)
    if sweep is None:
        return charts.plot("one_opening", say("Efficiency at one opening"), EFFICIENCY)
    plot = charts.plot("one_opening", hills.sweep_name(charts.setting, sweep), EFFICIENCY)
    rows = hills.frame.where(hills.rows[(hills.sweep == sweep) & hills.fitted])
    degree = int(hills.sections.degree[sweep])
    curve = fit(rows[c.SPEED_CORRECTED], rows[EFFICIENCY], degree) if degree else None
    plot.fit("efficiency", curve, rows, colour=2)
    plot.readings(hills.rows_of(sweep), say("Measured"), colour=2)
    if curve:
        for level in charts.levels:
            ends = [curve.low, curve.high]
            plot.line(ends, [level, level], say("Contour levels"), colour=MUTED, dash="dotted", thin=True)
        label = say("Peak (on the edge)") if hills.peaks.on_edge[sweep] else say("Peak, from the nearest points")
        speed, efficiency = hills.peaks.values[sweep, :2]
        mark(plot, speed, efficiency, label)
    return plot


def ridge(charts: HillCharts) -> Plot:
    """How the summit is found: the peak of each curve against its opening."""
    opening, openings = charts.hills.opening.column, charts.openings
    plot = charts.plot("ridge", say("Peak efficiency of each opening"), EFFICIENCY, opening)
    _peaks(plot, charts, PEAK_EFFICIENCY, say("Peak of the curve"))
    plot.points(openings[opening], openings[c.MEASURED_EFFICIENCY], say("Best row"), colour=1, marker="cross")
    if top := charts.setting.summit:
        mark(plot, top.y.value, top.height.value, say("Summit"))
    return plot


def speeds(charts: HillCharts) -> Plot:
    opening, openings = charts.hills.opening.column, charts.openings
    plot = charts.plot("speeds", say("Best and runaway speeds"), c.SPEED_CORRECTED, opening)
    _peaks(plot, charts, PEAK_SPEED, say("Best speed"))
    plot.line(openings[opening], openings[RUNAWAY], colour=1, thin=True)
    plot.points(openings[opening], openings[RUNAWAY], say("Runaway"), colour=1, marker="square")
    if len(openings) and not openings.has(RUNAWAY):
        plot.note(say("Runaway needs a reading with no torque."))
    return plot


def flow_against_opening(charts: HillCharts, degree: int) -> Plot:
    opening, openings = charts.hills.opening.column, charts.openings
    plot = charts.plot("flow_by_opening", say("Flow against opening"), c.FLOW_CORRECTED, opening)
    mean = charts.hills.shown(c.MEAN_FLOW)
    curve = fit(openings[opening], openings[mean], degree)
    plot.fit("flow_by_opening", curve, openings, y=mean, of_table=False)
    plot.readings(openings, say("Mean of each series"), y=mean, bars=False, of_table=False)
    return plot


def _peaks(plot: Plot, charts: HillCharts, quantity: Quantity, label: str) -> None:
    """A peak on the edge of its sweep is only a bound, and is drawn hollow and apart."""
    x, y, edge = charts.hills.openings, charts.openings[quantity], charts.hills.peaks.on_edge
    plot.line(x, np.where(edge, np.nan, y), thin=True)
    plot.points(x[~edge], y[~edge], label)
    plot.points(x[edge], y[edge], say("On the edge"), hollow=True)
