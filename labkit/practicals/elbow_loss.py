"""Practical 5: the loss coefficient of an elbow, point by point and from a line that allows for the gauge's offset."""

import json
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Self

import numpy as np

from labkit.authoring import (
    Bench,
    Check,
    Curve,
    Estimate,
    Finding,
    FittingPractical,
    Frame,
    Mistake,
    Plot,
    Quantity,
    ReducedTest,
    Rig,
    SeededRandom,
    Solution,
    constant,
    fit,
    glossary as g,
    option,
    say,
)
from labkit.physics import pipes, water
from labkit.physics.constants import M3_PER_H

FITTED = g.LOSS_COEFFICIENT.called("loss_coefficient", "K from the slope of the line")
OFFSET = g.DIFFERENTIAL_PRESSURE.called("gauge_offset", "Gauge's offset, from the line at zero flow")
CORRECTED = g.LOSS_COEFFICIENT.called("loss_coefficient_corrected", "K without the offset")
CRANE = g.LOSS_COEFFICIENT.called("crane_loss_coefficient", "Crane's K")
HANDBOOK = g.LOSS_COEFFICIENT.called("handbook_loss_coefficient", "Handbook's K")

PARAMETERS = (
    constant(
        "tap_height", "Upstream tap above downstream tap", "85 mm", "m", (-10, 10),
        "It cancels while the gauge's lines are full of water.",
    ).needless_beside("upstream_level"),
    constant(
        "tap_distance", "Straight pipe between the taps", "0 m", "m", (0, 30),
        "Its friction is taken off the loss. At 0, it counts as the fitting's.",
    ),
    option(
        "gauge_lines", "The gauge's lines are", "full empty",
        "Empty lines, or a gauge at each tap, leave the height between the taps in the reading.", group="rig",
    ).worded(full="Full of water", empty="Empty, or a gauge at each tap").needless_beside("upstream_level"),
    option(
        "elbow_type", "Crane's elbow to compare with", "standard_90 standard_45", "The number is its angle."
    ).worded(standard_90="Standard, 90°", standard_45="Standard, 45°"),
    constant(
        "handbook_coefficient", "Handbook's K", "", "-", (0.001, 1e4),
        "The loss coefficient that a handbook or the maker gives for this fitting, to compare with.", group="method",
    ).not_inherited(),
)  # fmt: skip
_OF_AN_ELBOW = ("elbow_type", "crane_friction_factor")
MISTAKES = (
    *FittingPractical.mistakes,
    Mistake(
        "The height between the taps seems to have been added. Lines full of water have already allowed for it.",
        rig={"gauge_lines": "empty"},
    ),
    Mistake(
        "The height between the taps seems to be left out. This reading does not allow for it.",
        rig={"gauge_lines": "full"},
        lenient=True,
    ),
    Mistake("The friction of the pipe between the taps seems to be left in.", rig={"tap_distance": 0.0}, lenient=True),
)
# Equivalent lengths in bores, from Crane's Technical Paper 410.
_LENGTHS = {"standard_90": 30, "standard_45": 16}
_TUBES_DIVISION = 1e-3
_BENCH_BORE, _BENCH_TARGETS = 0.0678, (8000, 7000, 6000, 5000, 4000, 3000, 2500, 2000, 1500, 1000, 500, 0)
# The bench's fitting is not the laboratory's, and must not be judged by that one's handbook value.
_BENCH_HANDBOOK = "0.6"


class ElbowLoss(FittingPractical):
    name = "elbow-loss"
    title = "Head loss in an elbow"
    number = 5
    instructions = (
        "Go through the flows in steps, with one row for each. Number each sweep, and call it falling or rising."
    )
    example_targets = (
        "Bring the gauge to 0.08, 0.07, 0.06, 0.05, 0.04, 0.03, 0.025, 0.02, 0.015, 0.01, 0.005 and 0 bar."
    )
    parameters = (*FittingPractical.parameters, *PARAMETERS)
    results = (FITTED, OFFSET, CRANE, HANDBOOK, *FittingPractical.results)
    headline = ("loss_coefficient", "crane_loss_coefficient", "top_loss_coefficient")
    check = Check((g.VELOCITY, g.REYNOLDS, g.HEAD_LOSS, g.LOSS_COEFFICIENT), (FITTED,), MISTAKES)

    def in_course(self, name: str, title: str, number: int) -> Self:
        """Under another name it tests another fitting, to which nothing of Crane's elbow applies."""
        listed = super().in_course(name, title, number)
        if listed.based_on:
            listed.parameters = tuple(each for each in self.parameters if each.name not in _OF_AN_ELBOW)
            listed.results = tuple(each for each in self.results if each is not CRANE)
            vars(listed).pop("vocabulary", None)
        return listed

    def height_difference(self, rig: Rig) -> float:
        return rig["tap_height"] if rig.choice("gauge_lines") == "empty" else 0

    def pipe_length(self, rig: Rig) -> float:
        return rig["tap_distance"]

    def solve(self, test: ReducedTest) -> Solution[FittingPractical.Sweeps]:
        solution = super().solve(test)
        points, results = solution.detail.points, solution.results
        points.add(CORRECTED, np.full(len(points), np.nan))
        if line := _line(points):
            intercept, dynamic = line.at(0.0), points[g.DYNAMIC_PRESSURE]
            results[FITTED] = line.coefficient(1)
            results[OFFSET] = replace(intercept, value=intercept.value + test.rig["gauge_zero"])
            scatter = np.hypot(points.scatter(g.LOSS_COEFFICIENT), intercept.scatter / dynamic)
            points.add(CORRECTED, (points[g.PRESSURE_LOSS] - intercept.value) / dynamic, scatter)
        compared = self._compared_with(test.rig)
        if len(points):
            results |= {result: Estimate(value, np.nan) for result, value in compared.items()}
        return replace(solution, omitted=tuple(result for result in (CRANE, HANDBOOK) if result not in compared))

    def charts(self, test: ReducedTest, solution: Solution[FittingPractical.Sweeps]) -> Iterator[Plot]:
        yield self._coefficient_chart(g.FLOW, test, solution.detail)
        yield self._line_chart(test, solution.detail.points)
        yield self._coefficient_chart(g.REYNOLDS, test, solution.detail)
        yield from super().charts(test, solution)

    def findings(self, test: ReducedTest, solution: Solution[FittingPractical.Sweeps]) -> Iterator[Finding]:
        if (line := _line(solution.detail.points)) and not (
            solution.detail.has_wrong_sign or self.coefficient_findings(test, solution)
        ):
            yield from self._offset(line, test)
        yield from super().findings(test, solution)

    def loss_coefficient(self, solution: Solution[FittingPractical.Sweeps]) -> Estimate:
        line = _line(solution.detail.points)
        return line.coefficient(1) if line else super().loss_coefficient(solution)

    def handbook(self, test: ReducedTest, solution: Solution[FittingPractical.Sweeps]) -> tuple[float, float] | None:
        return next(((value, value) for value in self._compared_with(test.rig).values()), None)

    def bench(self, seed: int) -> Bench:
        """A constant loss coefficient, seen through a gauge with an offset."""
        rng, fitted = SeededRandom(seed), json.loads((self.data / "fitted.json").read_bytes())["elbow"]
        coefficient = fitted["coefficient"] * rng.factor("coefficient", 0.08)
        offset = fitted["offset"] * rng.factor("offset", 0.4)
        reading = partial(gauge_reading, coefficient=coefficient, offset=offset)
        rig = {"pipe_diameter": f"{_BENCH_BORE * 1000:g} mm"}
        if self.based_on:
            rig["handbook_coefficient"] = _BENCH_HANDBOOK
        return self.fitting_bench(seed, reading, top_flow=72 * M3_PER_H, targets=_BENCH_TARGETS, rig=rig)

    def _compared_with(self, rig: Rig) -> dict[Quantity, float]:
        """The rig's own handbook value, or else Crane's for an elbow. Another fitting may have neither."""
        if rig.knows("handbook_coefficient"):
            return {HANDBOOK: rig["handbook_coefficient"]}
        if self.based_on:
            return {}
        return {CRANE: self.crane_friction_factor(rig) * _LENGTHS[rig.choice("elbow_type")]}

    def _coefficient_chart(self, x: Quantity, test: ReducedTest, sweeps: FittingPractical.Sweeps) -> Plot:
        points, references = sweeps.points, {}
        for result, value in self._compared_with(test.rig).items() if len(points) else ():
            crane, own = say("Crane, {value:.2f}", value=value), say("Handbook, {value:g}", value=value)
            references[crane if result is CRANE else own] = value
        plot = self.coefficient_chart(x, test, sweeps, references)
        plot.points(points[x], points[CORRECTED], say("Without the offset"), colour=2, marker="square")
        return plot

    def _line_chart(self, test: ReducedTest, points: Frame) -> Plot:
        plot = Plot("line", say("Pressure lost against dynamic pressure"), g.DYNAMIC_PRESSURE, g.PRESSURE_LOSS)
        plot.fit(g.PRESSURE_LOSS.name, line := _line(points), points, colour=2, of_table=False)
        self.plot_readings(plot, test["readings"])
        if line:
            stretch = np.array([0, line.low])
            plot.line(stretch, line(stretch), say("Extrapolated"), colour=2, dash="dotted")
        return plot

    def _offset(self, line: Curve, test: ReducedTest) -> Iterator[Finding]:
        """A line that misses the origin, unless a zero reading has already taken off most of the miss."""
        rig, miss, slope = test.rig, line.at(0.0), line.coefficient(1)
        offset, has_tubes = miss.value + rig["gauge_zero"], rig.choice("pressure_meter") == "piezometers"
        division = rig["density"] * rig["gravity"] * _TUBES_DIVISION if has_tubes else 0.0
        if abs(miss.value) <= max(miss.half_width, 0.02 * abs(float(line(line.high))), abs(offset) / 2, division):
            return
        message = say(
            "At zero flow the line gives {miss}, where there can be no loss. The gauge probably has an offset, which "
            "makes the point-by-point K drift with the flow. Check the gauge's zero.",
            miss=OFFSET.format(miss.value, 3),
        )
        if has_tubes:
            message = say(
                "At zero flow the line gives {miss}, where there can be no loss. Such an offset makes the "
                "point-by-point K drift with the flow. Look for air in the lines, and check that both tubes stand "
                "level when nothing flows.",
                miss=OFFSET.format(miss.value, 3),
            )
        if slope.half_width < slope.value / 4:
            message += " " + say("An offset does not change the slope, {slope}.", slope=FITTED.format(slope.value, 3))
        column = rig["density"] * rig["gravity"] * (rig["tap_height"] - self.height_difference(rig))
        is_known = (rig.confirmed("tap_height") or test["readings"].stamp) and not has_tubes
        if is_known and abs(offset + column) < 0.3 * abs(column):
            message += " " + say(
                "The height between the taps is worth {column}, so air in the gauge's lines could be the cause.",
                column=OFFSET.format(abs(column), 3),
            )
        yield Finding("readings", None, g.DIFFERENTIAL_PRESSURE.name, message, "offset")


def gauge_reading(flow: float, coefficient: float, offset: float) -> float:
    """What the virtual bench's gauge shows."""
    return offset + coefficient * float(water.density(20)) * float(pipes.velocity(flow, _BENCH_BORE)) ** 2 / 2


def _line(points: Frame) -> Curve | None:
    return fit(points[g.DYNAMIC_PRESSURE], points[g.PRESSURE_LOSS], 1)


PRACTICAL = ElbowLoss()
