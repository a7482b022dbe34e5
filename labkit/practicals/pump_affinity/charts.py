"""The eight charts of the similarity test."""

import math
from collections.abc import Iterator

import numpy as np

from labkit.authoring import Plot, Quantity, ReducedTest, glossary as g, say
from labkit.charts.model import INK, MUTED
from labkit.charts.palette import Style, ordered_styles, series_style
from labkit.practicals.pump_affinity.results import PEAK, Comparison, Sweep, prediction_errors
from labkit.practicals.pump_affinity.tables import FLOW_PREDICTED, HEAD_PREDICTED, POWER_PREDICTED
from labkit.rigs.pump.fits import plot_maker
from labkit.text import N_, english, numeric

_CORRECTED = {g.HEAD: g.HEAD_CORRECTED, g.SHAFT_POWER: g.POWER_CORRECTED}
_PREDICTED = {g.HEAD: HEAD_PREDICTED, g.SHAFT_POWER: POWER_PREDICTED}
_MOST_SWEEP_CHARTS = 6


def plots(test: ReducedTest, comparison: Comparison) -> Iterator[Plot]:
    styles = ordered_styles(sweep.speed for sweep in comparison.sweeps)
    yield _iso_efficiency(comparison, styles)
    yield _efficiency(comparison, styles)
    for quantity in _CORRECTED:
        for index, sweep in enumerate(comparison.sweeps[:_MOST_SWEEP_CHARTS]):
            yield _sweep(test, index, sweep, quantity, styles[index][0])
        yield _prediction(comparison.sweeps, quantity, styles)


def _iso_efficiency(comparison: Comparison, styles: list[Style]) -> Plot:
    plot = Plot("iso_efficiency", say("Iso-efficiency parabolas"), g.FLOW, g.HEAD, from_zero="xy")
    for sweep, (colour, _) in zip(comparison.sweeps, styles, strict=True):
        plot.shows(sweep.frame)
        plot.curve(sweep.curves.head, sweep.name, colour=colour)
        if not sweep.curves.head:
            plot.readings(sweep.frame, sweep.name, g.FLOW_CORRECTED, g.HEAD_CORRECTED, colour=colour)
    top = max((head.value for parabola in comparison.parabolas for *_, head in parabola.points), default=0.0)
    for parabola in (parabola for parabola in comparison.parabolas if parabola.k > 0):
        peak = parabola.side == PEAK
        # The speeds have the colours. A parabola is told by the number at its end.
        colour, marker = (INK, "diamond") if peak else (MUTED, series_style(comparison.levels.index(parabola.level))[1])
        name = say("Peaks") if peak else g.EFFICIENCY.format(parabola.level)
        flows, heads = [q.value for _, q, _ in parabola.points], [h.value for *_, h in parabola.points]
        end = math.sqrt(max(max(heads) + 0.08 * top, 0) / parabola.k)
        along = np.linspace(0, end, 25)
        plot.line(along, parabola.k * along**2, colour=colour, dash="dashed", thin=True)
        plot.points(flows, heads, name, colour=colour, marker=marker, hollow=peak, large=peak)
        plot.text(
            end, parabola.k * end**2 + 0.04 * top, say("peak") if peak else numeric(f"{100 * parabola.level:.4g}")
        )
    plot.note(say("Dashed: H = kQ² fitted to the points of one efficiency. Each k is under Results."))
    for level in comparison.levels:
        for sweep in (sweep for sweep in comparison.sweeps if sweep.curves.peak):
            count = sum(own is sweep for p in comparison.parabolas if p.level == level for own, *_ in p.points)
            if count < 2:
                once, never = N_("{level} is crossed only once at {speed}."), N_("{level} is not crossed at {speed}.")
                plot.note(say(once if count else never, level=g.EFFICIENCY.format(level), speed=sweep.name))
    return plot


def _efficiency(comparison: Comparison, styles: list[Style]) -> Plot:
    plot = Plot("efficiency", say("Efficiency at each speed"), g.FLOW, g.EFFICIENCY)
    for sweep, (colour, marker) in zip(comparison.sweeps, styles, strict=True):
        name = f"efficiency {english(sweep.name)}"
        plot.fit(name, sweep.curves.efficiency, sweep.frame, g.FLOW_CORRECTED, colour=colour, prefix=f"{sweep.name}: ")
        if fitted := plot.fits.get(name):
            # A quartic needs a whole line of the caption to itself.
            quality = say("{speed}, with R² = {quality:.4f}:", speed=sweep.name, quality=fitted.r_squared)
            plot.chart.notes[-1:] = quality, numeric(fitted.equation)
        plot.readings(sweep.frame, sweep.name, g.FLOW_CORRECTED, colour=colour, marker=marker)
        plot.best(sweep.curves.peak)
    reach = [sweep.curves.efficiency.high for sweep in comparison.sweeps if sweep.curves.efficiency]
    for level in comparison.levels if reach else ():
        plot.line([0, max(reach)], [level, level], say("Chosen levels"), colour=MUTED, dash="dotted", thin=True)
    return plot


def _sweep(test: ReducedTest, index: int, sweep: Sweep, quantity: Quantity, colour: int) -> Plot:
    title = say("Head at {speed}" if quantity is g.HEAD else "Shaft power at {speed}", speed=sweep.name)
    plot, axes = Plot(f"{quantity.name}-{index + 1}", title, g.FLOW, quantity), (g.FLOW_CORRECTED, _CORRECTED[quantity])
    curve = sweep.curves.head if quantity is g.HEAD else sweep.curves.power
    plot.fit(f"{quantity.name} {english(sweep.name)}", curve, sweep.frame, *axes, colour=colour)
    plot.readings(sweep.frame, say("Measured"), bars=False, colour=INK, hollow=True)
    plot.readings(sweep.frame, say("Corrected"), *axes, colour=colour, marker="triangle-up")
    plot_maker(plot, test, quantity, sweep.speed)
    return plot


def _prediction(sweeps: list[Sweep], quantity: Quantity, styles: list[Style]) -> Plot:
    corrected, predicted = _CORRECTED[quantity], _PREDICTED[quantity]
    title = say("Head, predicted and measured" if quantity is g.HEAD else "Shaft power, predicted and measured")
    plot = Plot(predicted.name, title, g.FLOW, quantity)
    if len(sweeps) < 2:
        plot.note(say("This chart needs a sweep at a second speed."))
        return plot
    fast, slow, colour = sweeps[0], sweeps[-1], styles[-1][0]
    plot.curve(slow.curves.head if quantity is g.HEAD else slow.curves.power, colour=colour)
    name = say("Corrected, {speed}", speed=slow.name)
    plot.readings(slow.frame, name, g.FLOW_CORRECTED, corrected, colour=colour, marker="triangle-up")
    name = say("Predicted from {speed}", speed=fast.name)
    plot.readings(fast.frame, name, FLOW_PREDICTED, predicted, colour=styles[0][0], marker="diamond")
    if len(errors := 100 * prediction_errors(fast, slow, predicted, corrected)):
        template = N_("The prediction is off by {low:+.1f} to {high:+.1f} %, and by {mean:+.1f} % on average.")
        plot.note(say(template, low=errors.min(), high=errors.max(), mean=errors.mean()))
    return plot
