"""Practical 2: head, power and efficiency of a centrifugal pump against flow."""

from collections.abc import Iterator

import numpy as np

from labkit.authoring import (
    Bench,
    Check,
    Estimate,
    Finding,
    Formula,
    Plot,
    PumpPractical,
    Quantity,
    ReducedTest,
    Solution,
    fit,
    glossary as g,
    say,
)
from labkit.physics import similarity

AT_BEST = (g.BEST_EFFICIENCY, g.BEST_FLOW, g.BEST_HEAD, g.BEST_POWER)
BEST_ROW = {
    g.EFFICIENCY: g.BEST_MEASURED,
    g.FLOW: g.BEST_MEASURED_FLOW,
    g.HEAD: g.HEAD.called("best_measured_head", "Head in that row"),
    g.SHAFT_POWER: g.SHAFT_POWER.called("best_measured_shaft_power", "Shaft power in that row"),
    g.SPEED: g.SPEED.called("best_measured_speed", "Speed in that row"),
}

READINGS = PumpPractical.table(
    "Start with every valve open, then throttle the delivery step by step.",
    {g.ELECTRIC_POWER: "W"},
    formulas=(
        Formula(g.ANGULAR_SPEED, (g.SPEED,), np.positive),
        Formula(g.FLOW_CORRECTED, (g.FLOW, g.SPEED, "maker_speed"), similarity.flow_at),
        Formula(g.HEAD_CORRECTED, (g.HEAD, g.SPEED, "maker_speed"), similarity.head_at),
        Formula(g.POWER_CORRECTED, (g.SHAFT_POWER, g.SPEED, "maker_speed"), similarity.power_at),
        Formula(g.MOTOR_EFFICIENCY, (g.SHAFT_POWER, g.ELECTRIC_POWER), np.divide),
        Formula(g.OVERALL_EFFICIENCY, (g.HYDRAULIC_POWER, g.ELECTRIC_POWER), np.divide),
    ),
    derived=(g.FLOW_CORRECTED, g.HEAD_CORRECTED, g.POWER_CORRECTED, g.MOTOR_EFFICIENCY, g.OVERALL_EFFICIENCY),
    essential=(g.HEAD_CORRECTED,),
)


def _specific_speed(test: ReducedTest, curves: PumpPractical.Curves, flow: Estimate) -> Estimate | float:
    """At the best point, with the speed of the row nearest to it. Its scatter is that of the point along the curve."""
    rows = test["readings"].used(g.FLOW, g.SPEED)
    if not len(rows) or not curves.head:
        return np.nan
    speed, flows = rows[g.SPEED][np.argmin(np.abs(rows[g.FLOW] - flow.value))], flow.value + np.array([0, flow.scatter])
    value, moved = np.asarray(similarity.flow_specific_speed(speed, flows, curves.head(flows)))
    return Estimate(float(value), float(abs(moved - value)), flow.freedom)


class CharacteristicCurves(PumpPractical[PumpPractical.Curves]):
    name = "pump-curves"
    title = "Characteristic curves of a centrifugal pump"
    number = 2
    tables = (READINGS, PumpPractical.maker_table)
    results = (*AT_BEST, g.FLOW_SPECIFIC_SPEED, g.SHUT_OFF_HEAD, *BEST_ROW.values())
    check = Check(
        (g.HEAD, g.SHAFT_POWER, g.EFFICIENCY, g.HEAD_CORRECTED),
        (g.BEST_EFFICIENCY, g.BEST_FLOW, g.BEST_HEAD),
        PumpPractical.mistakes,
    )

    def solve(self, test: ReducedTest) -> Solution[PumpPractical.Curves]:
        curves = self.fit_curves(test["readings"], test.rig)
        results: dict[Quantity, Estimate | float] = {}
        if curves.shut_off_head:
            results[g.SHUT_OFF_HEAD] = curves.shut_off_head
        if peak := curves.peak:
            results |= {g.BEST_EFFICIENCY: peak.y, g.BEST_FLOW: peak.x}
            for quantity, curve in ((g.BEST_HEAD, curves.head), (g.BEST_POWER, curves.power)):
                if curve and curve.covers(peak.x.value):
                    results[quantity] = curve.at(peak.x.value, peak.x.scatter)
            if curves.head and curves.head.covers(peak.x.value):
                results[g.FLOW_SPECIFIC_SPEED] = _specific_speed(test, curves, peak.x)
        if len(rows := test["readings"].used(g.EFFICIENCY)):
            best = int(np.argmax(rows[g.EFFICIENCY]))
            results |= {result: rows.estimate(column, best) for column, result in BEST_ROW.items()}
        return Solution(curves, results)

    def charts(self, test: ReducedTest, solution: Solution[PumpPractical.Curves]) -> Iterator[Plot]:
        frame, curves = test["readings"], solution.detail
        for quantity, curve, title, colour in (
            (g.HEAD, curves.head, say("Head against flow"), 0),
            (g.EFFICIENCY, curves.efficiency, say("Efficiency against flow"), 2),
            (g.SHAFT_POWER, curves.power, say("Shaft power against flow"), 1),
        ):
            plot = Plot(quantity.name, title, g.FLOW, quantity)
            plot.fit(quantity.name, curve, frame, colour=colour)
            plot.readings(frame, say("Measured"), colour=colour)
            if curve and curves.peak and curve.covers(curves.peak.x.value):
                plot.best(curves.peak, float(curve(curves.peak.x.value)))
            if quantity is g.HEAD and curve and curve.low > 0 and curves.shut_off_head:
                stretch = np.linspace(0, curve.low, 8)
                plot.line(stretch, curve(stretch), say("Extrapolated"), colour=colour, dash="dotted", frame=False)
            yield plot
        yield from self._maker_charts(test)
        yield self._efficiencies_chart(test)

    def findings(self, test: ReducedTest, solution: Solution[PumpPractical.Curves]) -> Iterator[Finding]:
        return self.sweep_findings(test["readings"], solution.detail)

    def bench(self, seed: int) -> Bench:
        return self.pump_bench(seed)

    def _maker_charts(self, test: ReducedTest) -> Iterator[Plot]:
        frame = test["readings"]
        speed, used = g.SPEED.format(test.rig["maker_speed"]), frame.used()
        for quantity, column, degree, title, colour in (
            (g.HEAD, g.HEAD_CORRECTED, 2, say("Head at {speed}", speed=speed), 0),
            (g.SHAFT_POWER, g.POWER_CORRECTED, 1, say("Shaft power at {speed}", speed=speed), 1),
        ):
            beside = say("{title}, beside the maker's", title=title)
            plot = Plot(column.name, beside if test["maker"].has(quantity) else title, g.FLOW, quantity)
            corrected = fit(used[g.FLOW_CORRECTED], used[column], degree)
            plot.fit(column.name, corrected, frame, g.FLOW_CORRECTED, column, colour=colour)
            plot.readings(frame, say("Corrected"), g.FLOW_CORRECTED, column, colour=colour, marker="triangle-up")
            self.plot_maker(plot, test, quantity)
            yield plot

    def _efficiencies_chart(self, test: ReducedTest) -> Plot:
        frame = test["readings"]
        plot = Plot("losses", say("Motor, pump and both together"), g.FLOW, g.EFFICIENCY, from_zero="xy")
        plot.readings(frame, say("Motor"), y=g.MOTOR_EFFICIENCY, bars=False, colour=1, marker="square")
        plot.readings(frame, say("Pump"), bars=False, colour=2)
        plot.readings(frame, say("Wire to water"), y=g.OVERALL_EFFICIENCY, bars=False, colour=0, marker="triangle-down")
        if test["maker"].has(g.EFFICIENCY):
            self.plot_maker(plot, test, g.EFFICIENCY)
        if not frame.has(g.ELECTRIC_POWER):
            plot.note(say("The motor's efficiency needs the wattmeter's readings."))
        return plot


PRACTICAL = CharacteristicCurves()
