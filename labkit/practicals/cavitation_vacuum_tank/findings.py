"""What can be wrong with a vacuum-tank test, beyond the slips and gaps that are found for every practical."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from labkit.analysis.frame import as_estimate
from labkit.authoring import Finding, Frame, ReducedTest, Solution, glossary as g, say
from labkit.practicals.cavitation_vacuum_tank import strays
from labkit.practicals.cavitation_vacuum_tank.maker import friction_fits, maker_curve
from labkit.practicals.cavitation_vacuum_tank.means import groups, near
from labkit.practicals.cavitation_vacuum_tank.results import MEAN_METER_ERROR, SIMILARITY_RATIO, Curves, reaches
from labkit.practicals.cavitation_vacuum_tank.rig import THRESHOLD_LIMITS
from labkit.practicals.cavitation_vacuum_tank.tables import HEAD_DROP, LITRES, METER_ERROR, ONSET_TABLES
from labkit.quantities.rig import DEFAULT, METHOD
from labkit.rigs import vacuum
from labkit.rigs.pump.pump_rig import NPSH_REQUIRED
from labkit.rigs.suction import findings as run_findings
from labkit.rigs.suction.limit_points import constant_flow_runs
from labkit.rigs.suction.suction_rig import ATMOSPHERIC_PRESSURE, BAROMETER
from labkit.text import N_, say_count, sentences

_MOST_ROWS = 20
_METER_LIMIT, _FILL_LIMIT, _SIMILARITY_LIMIT = 0.05, 0.3, 0.2


def of_test(test: ReducedTest, solution: Solution[Curves]) -> Iterator[Finding]:
    yield from _ambient(test)
    for spec in ONSET_TABLES:
        yield from _thresholds(test[spec.name])
        yield from _onset_rows(test[spec.name])
    yield from _curve(test, solution.detail)
    yield from _similarity(solution)
    yield from _meter(test["flowmeter_check"], solution)
    runs = constant_flow_runs(test["evacuation"], test.rig)
    odd = [finding for run in runs for finding in strays.of_evacuation(run.frame)]
    yield from (
        run_findings.unusable(run.frame for run in runs) or odd or run_findings.of_constant_flow(runs, test.rig)
    )
    yield from strays.of_panel(test["display_check"])
    yield from _speed(test)
    maker = maker_curve(test, NPSH_REQUIRED)
    if maker.flow.size and not friction_fits(maker, test.rig):
        message = say_count(
            "Give one {setting}, for the maker's {count} point.",
            "Give one {setting}, or one for each of the maker's {count} points.",
            len(maker.flow),
            setting=test.rig.named("suction_friction_factor"),
        )
        yield Finding("maker", None, None, message, "missing")


def _ambient(test: ReducedTest) -> Iterator[Finding]:
    rig = test.rig
    frames = [frame for spec in ONSET_TABLES if len(frame := test[spec.name].used(g.SUCTION_PRESSURE))]
    if frames and not rig.knows("atmospheric_pressure"):
        message = say(
            "The barometer has not been given, and is never assumed: 10 hPa is 0.1 m of NPSH. Enter it under "
            "Barometer, or give {setting} under Rig.",
            setting=rig.named("atmospheric_pressure"),
        )
        yield Finding("ambient", None, BAROMETER.name, message, "missing")
    elif frames and rig.sources["atmospheric_pressure"] == METHOD:
        message = say(
            "The published method takes the atmosphere as {pressure}, which the source's results imply. For any other "
            "readings, enter the barometer.",
            pressure=ATMOSPHERIC_PRESSURE.format(rig["atmospheric_pressure"], 5),
        )
        yield Finding("ambient", None, BAROMETER.name, message, "assumed")
    for frame in frames if not (rig.stated("water_temperature") or rig.stated("vapour_pressure")) else ():
        if g.WATER_TEMPERATURE not in frame.units or rig.sources["water_temperature"] == DEFAULT:
            message = say(
                "These rows give no water temperature, so {temperature} is taken. Near 20 °C, each kelvin is 0.015 m "
                "of NPSH.",
                temperature=g.WATER_TEMPERATURE.format(rig["water_temperature"], 3),
            )
            yield Finding(frame.name, None, g.WATER_TEMPERATURE.name, message, "assumed")


def _speed(test: ReducedTest) -> Iterator[Finding]:
    frame = test["head_drop"]
    is_default = test.rig.sources["maker_speed"] == DEFAULT and not test.rig.confirmed("maker_speed")
    if len(frame.used(NPSH_REQUIRED)) and is_default and g.SPEED not in frame.units and not frame.stamp:
        message = say(
            "These rows give no speed, so the example's {speed} is taken, and the suction specific speed rests on it. "
            "Add a column of speeds, or set {setting} under Rig.",
            setting=test.rig.named("maker_speed"),
            speed=g.SPEED.format(test.rig["maker_speed"]),
        )
        yield Finding(frame.name, None, g.SPEED.name, message, "assumed")


def _thresholds(frame: Frame) -> Iterator[Finding]:
    low, high = THRESHOLD_LIMITS
    for rows in groups(frame.used(HEAD_DROP), HEAD_DROP):
        if not low <= round(rows[HEAD_DROP][0] / HEAD_DROP.scale, 6) <= high:
            template = N_("A head drop of {drop} marks no onset. Write it in per cent, between {low:g} and {high:g}.")
            message = say(template, drop=HEAD_DROP.format(rows[HEAD_DROP][0]), low=low, high=high)
            yield Finding(frame.name, int(rows.rows.min()) + 1, HEAD_DROP.name, message, "impossible")


def _onset_rows(frame: Frame) -> Iterator[Finding]:
    rows, column = frame.used(g.SUCTION_PRESSURE), g.SUCTION_PRESSURE.name
    if len(rows) and (rows[g.SUCTION_PRESSURE] > 0).all():
        yield _no_vacuum(rows)
        return
    for row in rows.rows[rows[NPSH_REQUIRED] <= 0][:_MOST_ROWS]:
        message = say(
            "NPSH is not positive here, so the water would have boiled in the pipe. Check this pressure, the "
            "temperature and the barometer."
        )
        yield Finding(frame.name, int(row) + 1, column, message, "impossible")
    yield from strays.of_onsets(rows.where(~(rows[NPSH_REQUIRED] <= 0)))


def _no_vacuum(rows: Frame) -> Finding:
    symptom = say("The inlet pressure is above the atmosphere's, but the onset comes under a vacuum.")
    found = vacuum.wrong_sign(rows, g.SUCTION_PRESSURE, symptom)
    if rows.units[g.SUCTION_PRESSURE].datum:
        return found
    other = say("If the gauge reads absolute pressure, mark the column as absolute (unit “abs”).")
    return replace(found, message=sentences(found.message, other))


def _curve(test: ReducedTest, curves: Curves) -> Iterator[Finding]:
    rig = test.rig
    names = {"drop": HEAD_DROP.format(rig["head_drop"]), "speed": g.SPEED.format(rig["maker_speed"])}
    if len(curves.onsets) and not near(curves.onsets[HEAD_DROP], rig["head_drop"], HEAD_DROP).any():
        template = N_("No run was taken at a loss of {drop}. Set {setting} to a threshold that you used.")
        message = say(template, setting=rig.named("head_drop"), **names)
        yield Finding("head_drop", None, HEAD_DROP.name, message, "missing")
    elif len(curves.onsets) and not curves.required:
        message = say_count(
            "The curve needs at least 4 flows at {speed} and a loss of {drop}, and has {count} flow. Take more runs.",
            "The curve needs at least 4 flows at {speed} and a loss of {drop}, and has {count} flows. Take more runs.",
            len(curves.nominal),
            **names,
        )
        yield Finding("head_drop", None, g.FLOW.name, message, "few_points")
    elif curves.required and not reaches(curves.required, rig["duty_flow"]):
        message = say(
            "The duty flow, {flow}, lies outside the flows tested, so nothing is quoted there. Take runs at that flow, "
            "or change {setting} to one between {low} and {high}.",
            setting=rig.named("duty_flow"),
            low=LITRES.format(curves.required.low, 3),
            high=LITRES.format(curves.required.high, 3),
            flow=LITRES.format(rig["duty_flow"]),
        )
        yield Finding("head_drop", None, g.FLOW.name, message, "extrapolated")


def _similarity(solution: Solution[Curves]) -> Iterator[Finding]:
    ratio = as_estimate(solution.results[SIMILARITY_RATIO])
    if abs(ratio.value - 1) > max(_SIMILARITY_LIMIT, 3 * ratio.scatter):
        message = say(
            "At the other speeds NPSH is {ratio:.2f} times what similarity predicts. Check the speeds, and that the "
            "barometer, the threshold and the water's air content were the same.",
            ratio=ratio.value,
        )
        yield Finding("other_speed", None, NPSH_REQUIRED.name, message, "similarity")


def _meter(frame: Frame, solution: Solution[Curves]) -> Iterator[Finding]:
    rows, error = frame.used(METER_ERROR), as_estimate(solution.results[MEAN_METER_ERROR])
    if math.isnan(error.value):
        return
    odd = rows.rows[np.abs(rows[METER_ERROR] - np.median(rows[METER_ERROR])) > _FILL_LIMIT]
    for row in odd[:_MOST_ROWS]:
        message = say("This fill disagrees with the meter far more than the others do. Check its volume and time.")
        yield Finding(frame.name, int(row) + 1, "time", message, "repeat")
    if not odd.size and abs(error.value) > _METER_LIMIT + 2 * error.scatter:
        message = say(
            "The flowmeter differs from the timed fills by {error}, and NPSH is worked from the meter. Check the "
            "units and the vessel, or have the meter calibrated.",
            error=METER_ERROR.format(error.value, 2),
        )
        yield Finding(frame.name, None, g.FLOW.name, message, "disagrees")
