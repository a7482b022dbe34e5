"""Practical 6: the loss coefficient of a foot valve, between the tank's surface and a tap on the suction pipe."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from labkit.analysis.check import wrong_sign
from labkit.analysis.frame import as_estimate
from labkit.authoring import (
    Check,
    Curve,
    Estimate,
    Finding,
    FittingPractical,
    Frame,
    Mistake,
    Plot,
    ReducedTest,
    Rig,
    Solution,
    constant,
    fit,
    glossary as g,
    option,
    say,
)
from labkit.physics import pipes
from labkit.rigs.pipe.sweeps import TOP_COEFFICIENT, Sweeps

READING = replace(
    g.DIFFERENTIAL_PRESSURE,
    aliases=f"{g.DIFFERENTIAL_PRESSURE.aliases}, {g.SUCTION_PRESSURE.aliases}, p2, tap pressure",
    hints=f"{g.DIFFERENTIAL_PRESSURE.hints}, {g.SUCTION_PRESSURE.hints}",
    gauge=True,
)
OPEN = g.LOSS_COEFFICIENT.called("loss_coefficient", "K fully open, from the fit")
LEAST = g.LOSS_COEFFICIENT.called("least_loss_coefficient", "Least K")
LOW_FLOW_LOSS = g.HEAD_LOSS.called("lowest_flow_head_loss", "Head loss at the lowest flow")
CRANE = {
    "poppet": g.LOSS_COEFFICIENT.called("crane_poppet_coefficient", "Crane's K, poppet disc"),
    "hinged": g.LOSS_COEFFICIENT.called("crane_hinged_coefficient", "Crane's K, hinged disc"),
}

PARAMETERS = (
    constant(
        "level_difference", "Tank surface above the tap", "-80 mm", "m", (-10, 30),
        "Negative if the tap is the higher. Measure it at every test.", accuracy="5 mm",
    ).measured_by_students("300 mm"),
    constant(
        "suction_length", "Pipe from the valve to the tap", "420 mm", "m", (0, 30),
        "Its friction is taken off the loss.", accuracy="5 mm",
    ),
    constant(
        "open_above", "Fully open above", "65 %", "%", (0, 100),
        "The share of the top flow from which one K is fitted.", group="analysis",
    ),
    option("coefficient_axes", "Axes of the charts of K", "logarithmic linear", "K spans a hundredfold range."),
    option(
        "surface_velocity", "Velocity at the tank's surface", "zero as_in_pipe",
        "The source takes that of the pipe, which makes every K too high by 1.", group="method",
    ),
)  # fmt: skip
MISTAKES = (
    *FittingPractical.mistakes,
    wrong_sign(READING),
    Mistake(
        "The velocity heads seem to have been cancelled. The water in the tank is at rest, so part of the pressure "
        "drop has gone into setting it moving.",
        rig={"surface_velocity": "as_in_pipe"},
    ),
    Mistake("The height between the tank's surface and the tap seems to be left out.", rig={"level_difference": 0.0}),
    Mistake("The friction of the pipe between the valve and the tap seems to be left in.", rig={"suction_length": 0.0}),
)


class FootValveLoss(FittingPractical):
    name = "foot-valve-loss"
    title = "Head loss in a foot valve"
    number = 6
    instructions = (
        "Go through the flows in steps, more closely at the low ones, and read the flow and the pressure at each. "
        "Number each sweep, and call it falling or rising."
    )
    example_targets = (
        "Bring the gauge from −0.395 to −0.275 bar in steps of 0.04, on to −0.185 in steps of 0.03, to −0.065 in steps "
        "of 0.02, and to −0.035 in steps of 0.01."
    )
    parameters = (*FittingPractical.parameters, *PARAMETERS)
    published = {**FittingPractical.published, "surface_velocity": "as_in_pipe"}
    results = (OPEN, LEAST, LOW_FLOW_LOSS, *CRANE.values(), *FittingPractical.results)
    headline = ("loss_coefficient", "crane_poppet_coefficient", "crane_hinged_coefficient")
    check = Check((g.VELOCITY, g.REYNOLDS, g.HEAD_LOSS, g.LOSS_COEFFICIENT), (TOP_COEFFICIENT,), MISTAKES)
    _reading = READING
    # With no flow the valve is shut, so the tap is cut off from the tank.
    _reads_zero_at_rest = False

    def height_difference(self, rig: Rig) -> float:
        return rig["level_difference"]

    def pipe_length(self, rig: Rig) -> float:
        return rig["suction_length"]

    def _from_rest(self, rig: Rig) -> bool:
        return rig.choice("surface_velocity") == "zero"

    def solve(self, test: ReducedTest) -> Solution[Sweeps]:
        rig, solution = test.rig, super().solve(test)
        points, results = solution.detail.points, solution.results
        if law := _square_law(_fully_open(points, rig)):
            loss, head = law.at(law.high), float(pipes.velocity_head(law.high, rig["pipe_diameter"], rig["gravity"]))
            results[OPEN] = Estimate(loss.value / head, loss.scatter / head, loss.freedom)
        if len(points):
            results[LEAST] = points.estimate(g.LOSS_COEFFICIENT, int(np.argmin(points[g.LOSS_COEFFICIENT])))
            results[LOW_FLOW_LOSS] = points.estimate(g.HEAD_LOSS, int(np.argmin(points[g.FLOW])))
            results |= {result: Estimate(self._crane(rig, disc), np.nan) for disc, result in CRANE.items()}
        return solution

    def charts(self, test: ReducedTest, solution: Solution[Sweeps]) -> Iterator[Plot]:
        sweeps, references = solution.detail, {}
        if len(sweeps.points):
            poppet, hinged = (self._crane(test.rig, disc) for disc in CRANE)
            references[say("Crane, poppet: {value:.1f}", value=poppet)] = poppet
            references[say("Crane, hinged: {value:.1f}", value=hinged)] = hinged
        log = test.rig.choice("coefficient_axes") == "logarithmic"
        yield self.coefficient_chart(g.REYNOLDS, test, sweeps, references, log=log)
        yield self._loss_chart(test, _fully_open(sweeps.points, test.rig))
        yield self.coefficient_chart(g.FLOW, test, sweeps, references, log=log)
        yield from super().charts(test, solution)

    def findings(self, test: ReducedTest, solution: Solution[Sweeps]) -> Iterator[Finding]:
        yield from super().findings(test, solution)
        if len(solution.detail.points) and not self._from_rest(test.rig):
            message = say(
                "The tank's surface is taken to move as fast as the water in the pipe, as in the source. It is at "
                "rest, so every K here includes one velocity head that the valve does not lose: take off 1."
            )
            yield Finding("readings", None, g.LOSS_COEFFICIENT.name, message, "velocity_head")
        is_sound = not (solution.detail.has_wrong_sign or self.coefficient_findings(test, solution))
        if is_sound and (falling := _still_falling(solution.detail.points, test.rig)):
            message = say(
                "K still falls from {slowest} to {fastest} over the flows taken as fully open, so the disc has not "
                "reached its stop. Go on to higher flows if the rig gives them, or raise the setting “Fully open "
                "above”.",
                slowest=g.LOSS_COEFFICIENT.format(falling[0], 3),
                fastest=g.LOSS_COEFFICIENT.format(falling[1], 3),
            )
            yield Finding("readings", None, g.LOSS_COEFFICIENT.name, message, "not_open")

    def loss_coefficient(self, solution: Solution[Sweeps]) -> Estimate:
        return as_estimate(solution.results[OPEN]) if OPEN in solution.results else super().loss_coefficient(solution)

    def handbook(self, test: ReducedTest, solution: Solution[Sweeps]) -> tuple[float, float] | None:
        """Crane's values are those of a valve that is fully open."""
        if OPEN not in solution.results or _still_falling(solution.detail.points, test.rig):
            return None
        return self._crane(test.rig, "hinged"), self._crane(test.rig, "poppet")

    def _crane(self, rig: Rig, disc: str) -> float:
        """With its strainer, and fully open."""
        from fluids.fittings import K_foot_valve_Crane  # Slow to import.

        return K_foot_valve_Crane(fd=self.crane_friction_factor(rig), style=list(CRANE).index(disc))

    def _loss_chart(self, test: ReducedTest, high: Frame) -> Plot:
        plot = Plot(g.HEAD_LOSS.name, say("Head loss against flow"), g.FLOW, g.HEAD_LOSS, from_zero="xy")
        plot.fit(g.HEAD_LOSS.name, law := _square_law(high), high, colour=2, of_table=False)
        self.plot_readings(plot, test["readings"])
        if law:
            stretch = np.linspace(0, law.low, 16)
            plot.line(stretch, law(stretch), say("Fully open, extrapolated"), colour=2, dash="dotted")
        return plot


def _fully_open(points: Frame, rig: Rig) -> Frame:
    return points.where(points[g.FLOW] >= (rig["open_above"] - 1e-6) * points[g.FLOW].max(initial=0))


def _still_falling(points: Frame, rig: Rig) -> tuple[float, float] | None:
    """K at the lowest and the highest of the flows taken as fully open, if it falls much between them."""
    if len(high := _fully_open(points, rig)) < 3:
        return None
    slowest, fastest = high[g.LOSS_COEFFICIENT][np.argsort(high[g.FLOW])[[0, -1]]]
    return (slowest, fastest) if 0 < 1.25 * fastest < slowest else None


def _square_law(points: Frame) -> Curve | None:
    return fit(points[g.FLOW], points[g.HEAD_LOSS], (2,))


PRACTICAL = FootValveLoss()
