"""The eight charts of the similarity test."""

import math
from collections.abc import Iterator

import numpy as np

from labkit.analysis.frame import ReducedTest
from labkit.analysis.plot import Plot
from labkit.analysis.practical import Solution
from labkit.charts.model import INK, MUTED, series_style
from labkit.practicals.pump_affinity.comparison import (
    Comparison,
    Sweep,
    prediction_errors,
)
from labkit.practicals.pump_affinity.table import (
    FLOW_PREDICTED,
    HEAD_PREDICTED,
    POWER_PREDICTED,
)
from labkit.quantities.glossary import (
    EFFICIENCY,
    FLOW,
    FLOW_CORRECTED,
    HEAD,
    HEAD_CORRECTED,
    POWER_CORRECTED,
    SHAFT_POWER,
)
from labkit.quantities.quantity import Quantity
from labkit.rigs.pump import fits as pump_fits
from labkit.text import say


def _prediction_chart(sweeps: list[Sweep], quantity: Quantity, corrected: Quantity, predicted: Quantity) -> Plot:
    plot = Plot(predicted.name, say("{quantity}, predicted and measured", quantity=quantity.label), FLOW, quantity)
    if len(sweeps) < 2:
        plot.note(say("This chart needs a sweep at a second speed."))
        return plot
    fast, slow, colour = sweeps[0], sweeps[-1], (len(sweeps) - 1) % 6
    plot.curve(slow.curves.head if quantity is HEAD else slow.curves.power, colour=colour)
    plot.readings(
        slow.frame,
        say("Corrected, {speed}", speed=slow.name),
        FLOW_CORRECTED,
        corrected,
        colour=colour,
        marker="triangle-up",
    )
    plot.readings(
        fast.frame,
        say("Predicted from {speed}", speed=fast.name),
        FLOW_PREDICTED,
        predicted,
        colour=0,
        marker="diamond",
    )
    if len(errors := 100 * prediction_errors(fast, slow, predicted, corrected)):
        template = "The prediction is off by {low:+.1f} to {high:+.1f} %, and by {mean:+.1f} % on average."
        plot.note(say(template, low=errors.min(), high=errors.max(), mean=errors.mean()))
    return plot


def _iso_efficiency_chart(comparison: Comparison) -> Plot:
    plot = Plot("iso_efficiency", say("Iso-efficiency parabolas"), FLOW, HEAD, from_zero="xy")
    for index, sweep in enumerate(comparison.sweeps):
        plot.shows(sweep.frame)
        plot.curve(sweep.curves.head, sweep.name, colour=index % 6)
        if not sweep.curves.head:
            plot.readings(sweep.frame, sweep.name, FLOW_CORRECTED, HEAD_CORRECTED, colour=index % 6)
    top = max((head.value for parabola in comparison.parabolas for *_, head in parabola.points), default=0.0)
    for parabola in (parabola for parabola in comparison.parabolas if parabola.k > 0):
        peak = parabola.side == "peak"
        colour, marker = (INK, "diamond") if peak else series_style(2 + comparison.levels.index(parabola.level))
        name = say("Peaks") if peak else EFFICIENCY.format(parabola.level)
        flows, heads = [q.value for _, q, _ in parabola.points], [h.value for *_, h in parabola.points]
        end = math.sqrt(max(max(heads) + 0.08 * top, 0) / parabola.k)
        along = np.linspace(0, end, 25)
        plot.line(along, parabola.k * along**2, colour=colour, dash="dashed", thin=True)
        plot.points(flows, heads, name, colour=colour, marker=marker, hollow=peak, large=peak)
        plot.text(
            end,
            parabola.k * end**2 + 0.04 * top,
            say("peak") if peak else EFFICIENCY.format(parabola.level).removesuffix(" %"),
        )
    plot.note(say("Dashed: H = kQ² fitted to the points of one efficiency. Each k is under Results."))
    for level in comparison.levels:
        for sweep in (sweep for sweep in comparison.sweeps if sweep.curves.peak):
            count = sum(own is sweep for p in comparison.parabolas if p.level == level for own, *_ in p.points)
            if count < 2:
                template = "{level} is crossed only once at {speed}." if count else "{level} is not crossed at {speed}."
                plot.note(say(template, level=EFFICIENCY.format(level), speed=sweep.name))
    return plot


def plots(test: ReducedTest, solution: Solution[Comparison]) -> Iterator[Plot]:
    sweeps = solution.detail.sweeps
    yield _iso_efficiency_chart(solution.detail)
    plot = Plot("efficiency", say("Efficiency at each speed"), FLOW, EFFICIENCY)
    for index, sweep in enumerate(sweeps):
        colour, marker = series_style(index)
        plot.fit(
            f"efficiency {sweep.name}",
            sweep.curves.efficiency,
            sweep.frame,
            FLOW_CORRECTED,
            colour=colour,
            prefix=f"{sweep.name}: ",
        )
        if fitted := plot.fits.get(f"efficiency {sweep.name}"):
            # A quartic needs a whole line of the caption to itself.
            quality = say("{speed}, with R² = {quality:.4f}:", speed=sweep.name, quality=fitted.r_squared)
            plot.chart.notes[-1:] = quality, fitted.equation
        plot.readings(sweep.frame, sweep.name, FLOW_CORRECTED, colour=colour, marker=marker)
        plot.best(sweep.curves.peak)
    reach = [sweep.curves.efficiency.high for sweep in sweeps if sweep.curves.efficiency]
    for level in solution.detail.levels if reach else ():
        plot.line([0, max(reach)], [level, level], say("Chosen levels"), colour=MUTED, dash="dotted", thin=True)
    yield plot
    for quantity, corrected, predicted in (
        (HEAD, HEAD_CORRECTED, HEAD_PREDICTED),
        (SHAFT_POWER, POWER_CORRECTED, POWER_PREDICTED),
    ):
        for index, sweep in enumerate(sweeps[:6]):
            plot = Plot(
                f"{quantity.name}-{index + 1}",
                say("{quantity} at {speed}", quantity=quantity.label, speed=sweep.name),
                FLOW,
                quantity,
            )
            curve = sweep.curves.head if quantity is HEAD else sweep.curves.power
            plot.fit(f"{quantity.name} {sweep.name}", curve, sweep.frame, FLOW_CORRECTED, corrected, colour=index)
            plot.readings(sweep.frame, say("Measured"), bars=False, colour=INK, hollow=True)
            plot.readings(sweep.frame, say("Corrected"), FLOW_CORRECTED, corrected, colour=index, marker="triangle-up")
            pump_fits.overlay_maker(plot, test, quantity, sweep.speed)
            yield plot
        yield _prediction_chart(sweeps, quantity, corrected, predicted)
