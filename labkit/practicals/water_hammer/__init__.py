"""Practical 8: the surge after a pump trip or a valve closure, column separation and the air vessel."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from labkit.analysis.frame import as_estimate
from labkit.authoring import (
    Check,
    Estimate,
    Finding,
    Mistake,
    Plot,
    Practical,
    Quantity,
    ReducedTest,
    Rig,
    Solution,
    say,
)
from labkit.physics import constants, water
from labkit.practicals.water_hammer import cavity, charts, findings, table as t, traces

SHARE = Quantity("wave_speed_ratio", "Measured over Korteweg's", "%")
ROUND_TRIP = t.PERIOD.called("round_trip", "Longest rapid closure, 2L/c")
GREATEST = t.OVERPRESSURE.called("greatest_overpressure", "Greatest overpressure")
OF_ONE_TRACE = tuple(quantity for quantity in traces.MEASURES if quantity is not t.WAVE_SPEED)


def _highest_itself(highest: Quantity) -> Mistake:
    return Mistake(
        "That is the highest pressure itself. Take the steady pressure from it.",
        of=(t.OVERPRESSURE_HEAD,),
        instead=lambda known: known(highest) / (known("density") * known("gravity")),
    )


MISTAKES = (
    Mistake("That is the speed of sound in open water. The wall stretches too.", rig={"wall_modulus": 1e30}),
    Mistake("That uses Korteweg's wave speed. Use the one that you measured.", rig={"surge_speed": "korteweg"}),
    *(_highest_itself(highest) for highest in (t.HIGHEST, t.HIGHEST_ABS)),
)


@dataclass(frozen=True, eq=False)
class Detail:
    """``source`` is the table that gave the wave speed."""

    worked: cavity.Worked
    readings: list[traces.Reading]
    source: str


class WaterHammer(Practical[Detail]):
    name = "water-hammer"
    title = "Water hammer"
    number = 8
    family = "water-hammer"
    tables = (t.READINGS,)
    sensors = traces.SENSORS
    parameters = t.PARAMETERS
    published = t.PUBLISHED
    results = (t.WAVE_SPEED, t.THEORY, SHARE, ROUND_TRIP, GREATEST, *OF_ONE_TRACE, *cavity.RESULTS)
    headline = ("wave_speed", "theoretical_wave_speed", "greatest_overpressure")
    table_titles = {"cavity_steps": "The cavity, passage by passage", "traces": "Traces"}
    check = Check((t.VELOCITY, t.OVERPRESSURE_HEAD, t.APPARENT, t.JOUKOWSKY), (t.WAVE_SPEED, t.THEORY), MISTAKES)

    def complete_rig(self, test: ReducedTest) -> Rig:
        rig = test.rig.following("atmospheric_pressure", constants.ATMOSPHERE, say("standard atmosphere"))
        vapour = float(water.vapour_pressure(rig["water_temperature"]))
        return rig.following("vapour_pressure", vapour, say("water at its temperature"))

    def settle_rig(self, test: ReducedTest) -> Rig:
        speeds = [speed.value for speed in _speeds(test)[1]]
        if speeds:
            return test.rig.following("pipe_wave_speed", float(np.mean(speeds)), say("mean of those measured"))
        return test.rig.following("pipe_wave_speed", t.korteweg(test.rig), say("Korteweg's formula"))

    def solve(self, test: ReducedTest) -> Solution[Detail]:
        frame, rig = test["readings"], test.rig
        readings, worked = [traces.read(trace, rig) for trace in test.traces], cavity.work(frame, rig)
        source, speeds = _speeds(test)
        speed, theory = _mean(speeds), t.korteweg(rig)
        results: dict[Quantity, Estimate | float] = {t.WAVE_SPEED: speed, t.THEORY: theory, **worked.results}
        for quantity, value in ((SHARE, speed.value / theory), (ROUND_TRIP, 2 * rig["pipe_length"] / speed.value)):
            results[quantity] = Estimate(value, value * speed.scatter / speed.value, speed.freedom)
        if len(rows := frame.used(t.OVERPRESSURE)):
            results[GREATEST] = rows.estimate(t.OVERPRESSURE, int(np.argmax(rows[t.OVERPRESSURE])))
        alone = len(readings) == 1 and not len(frame)
        if alone:
            results |= {quantity: as_estimate(readings[0].measures[quantity]) for quantity in OF_ONE_TRACE}
        omitted = (*((GREATEST,) if alone else OF_ONE_TRACE), *(() if worked.results else cavity.RESULTS))
        return Solution(Detail(worked, readings, source), results, (worked.steps, traces.summary(readings)), omitted)

    def charts(self, test: ReducedTest, solution: Solution[Detail]) -> Iterator[Plot]:
        if len(test["readings"]) or not test.traces:
            yield from charts.of_table(test["readings"], test.rig, solution.detail.worked)
        for number, reading in enumerate(solution.detail.readings, 1):
            plot = charts.of_trace(f"trace-{number}", reading)
            plot.live = number == len(test.traces)
            yield plot

    def findings(self, test: ReducedTest, solution: Solution[Detail]) -> Iterator[Finding]:
        detail = solution.detail
        yield from findings.of_table(test["readings"], test.rig, detail.worked)
        for number, reading in enumerate(detail.readings, 1):
            yield from findings.of_trace(number, reading, test)
        yield from findings.of_speed(detail.source, as_estimate(solution.results[t.WAVE_SPEED]).value, test.rig)


def _speeds(test: ReducedTest) -> tuple[str, list[Estimate]]:
    """Those of the table if it has any, since its rows may have come from the traces; else those of the traces."""
    rows = test["readings"].used(t.WAVE_SPEED)
    if len(rows) or not test.traces:
        return "readings", [rows.estimate(t.WAVE_SPEED, index) for index in range(len(rows))]
    # A simulated trace never joins an average with measured ones.
    chosen = [trace for trace in test.traces if not trace.simulated] or test.traces
    speeds = (traces.read(trace, test.rig).wave_speed for trace in chosen)
    return "traces", [speed for speed in speeds if math.isfinite(speed.value)]


def _mean(speeds: list[Estimate]) -> Estimate:
    if len(speeds) < 2:
        return speeds[0] if speeds else Estimate(math.nan)
    values, count = [speed.value for speed in speeds], len(speeds)
    spread = float(np.std(values, ddof=1)) / math.sqrt(count)
    stated = math.hypot(*(speed.scatter for speed in speeds)) / count
    return Estimate(float(np.mean(values)), max(spread, stated), count - 1 if spread > stated else math.inf)


PRACTICAL = WaterHammer()
