"""What is amiss with an acceptance test. A pump that fails is a result, and not a finding."""

from collections.abc import Iterator

import numpy as np

from labkit.arrays import Array
from labkit.authoring import Finding, ReducedTest, say
from labkit.physics.acceptance import GRADES, TOUCH
from labkit.practicals.acceptance_test import npsh, sizing, tables
from labkit.practicals.acceptance_test.conditions import NOT_MET, Review
from labkit.practicals.acceptance_test.points import TWINS
from labkit.practicals.acceptance_test.results import Performance
from labkit.practicals.acceptance_test.rig import missing_from_guarantee
from labkit.practicals.acceptance_test.tables import RATED_FLOW, RATED_HEAD, RATED_NPSH
from labkit.practicals.acceptance_test.uncertainty import fluctuation_limits, format_fluctuation
from labkit.practicals.acceptance_test.verdicts import DROP_MARGIN
from labkit.quantities.glossary import EFFICIENCY, FLOW, HYDRAULIC_POWER, POINT, SHAFT_POWER, SUCTION_PRESSURE
from labkit.rigs import vacuum
from labkit.rigs.pump import findings as pump_findings
from labkit.rigs.suction import baseline, findings as run_findings
from labkit.text import N_, all_of, quoted, say_count, with_aside

_MOST = 20
# A power and an efficiency that were both copied from a sheet may disagree by this share, for their rounding.
_AGREE = 0.02


def of_test(test: ReducedTest, pump: Performance, review: Review) -> Iterator[Finding]:
    rig, rows = test.rig, test["readings"]
    if len(rows) and (missing := missing_from_guarantee(rig)):
        names = all_of(map(rig.named, missing))
        message = say("There is no verdict without a guarantee. Give {names} under Rig.", names=names)
        yield Finding(rows.name, None, missing[0], message, "no_guarantee")
    if not len(rows) and len(test[tables.NPSH_POINTS.name]):
        message = say(
            "These readings were taken for NPSH points, since they have a temperature and no power. If they are "
            "the performance test, load them in that tab."
        )
        message = with_aside(message, say("In a command, give them as --table readings=FILE."))
        yield Finding(tables.NPSH_POINTS.name, None, None, message, "no_performance")
    accuracy = GRADES[rig.choice("grade")].accuracy
    for each in review.conditions:
        if each.states[accuracy - 1] == NOT_MET and each.kind != "fluctuation":
            template = N_("{condition}: this does not meet grade {grade}. {evidence}")
            message = say(template, condition=each.name, grade=accuracy, evidence=each.evidence)
            yield Finding(rows.name, None, None, message, each.kind)
    yield from _unsteady(pump, review, accuracy)
    yield from _repeated_points(pump)
    yield from _contradictions(test)
    yield from pump_findings.suction_sign(rows, tables.READINGS.title)
    yield from _unusable_npsh(test) or _npsh(test, pump)
    yield from _bench(test, pump)


def _unsteady(pump: Performance, review: Review, accuracy: int) -> Iterator[Finding]:
    """One finding for a point, on the reading that strays furthest."""
    for point, sizes in review.fluctuations.items():
        shares = {quantity: size / fluctuation_limits(quantity)[accuracy - 1] for quantity, size in sizes.items()}
        if shares and shares[quantity := max(shares, key=shares.__getitem__)] > 1 + TOUCH:
            rows = pump.points.readings_of(point).used(quantity)
            row = int(rows.rows[np.argmax(np.abs(rows[quantity] - rows[quantity].mean()))]) + 1
            message = say(
                "{quantity}: the fluctuation at point {point} is ±{size}, and grade {grade} allows ±{limit}. Let the "
                "rig settle and read the point again. If these rows are different points, give them different names.",
                quantity=quantity.label,
                size=format_fluctuation(quantity, sizes[quantity]),
                point=quoted(pump.points.names[point]),
                grade=accuracy,
                limit=format_fluctuation(quantity, fluctuation_limits(quantity)[accuracy - 1]),
            )
            yield Finding("readings", row, quantity.name, message, "fluctuation")


def _repeated_points(pump: Performance) -> Iterator[Finding]:
    order = np.argsort(pump.points.means[FLOW])
    flows = pump.points.means[FLOW][order]
    for index in np.flatnonzero(np.diff(flows) <= TWINS * np.abs(flows[1:]))[:1]:
        first, second = (quoted(pump.points.names[point]) for point in order[index : index + 2])
        message = say(
            "Points {first} and {second} have nearly the same flow, and the curve is drawn through both. "
            "If they are repeats of one point, give them one name.",
            first=first,
            second=second,
        )
        yield Finding("readings", None, POINT.name, message, "twins")


def _contradictions(test: ReducedTest) -> Iterator[Finding]:
    rows = test["readings"].used(EFFICIENCY, HYDRAULIC_POWER, SHAFT_POWER)
    worked = rows[HYDRAULIC_POWER] / rows[SHAFT_POWER]
    for index in np.flatnonzero(np.abs(worked - rows[EFFICIENCY]) > _AGREE * np.abs(worked))[:_MOST]:
        message = say(
            "The efficiency is given as {given}, but this row's flow, head and power give {worked}. "
            "One of them is wrong, or the power is for another liquid.",
            given=EFFICIENCY.format(rows[EFFICIENCY][index], 3),
            worked=EFFICIENCY.format(worked[index], 3),
        )
        yield Finding("readings", int(rows.rows[index]) + 1, EFFICIENCY.name, message, "disagrees")


def _unusable_npsh(test: ReducedTest) -> list[Finding]:
    """A test bench may well be under pressure, so a lone point is doubted only if its column says that it is not."""
    points = test[tables.NPSH_POINTS.name]
    found = run_findings.unusable(test[tables.NPSH_SWEEP.name].series().values())
    if vacuum.is_never_a_vacuum(points, SUCTION_PRESSURE) and points.units[SUCTION_PRESSURE].datum == "vacuum":
        symptom = say("The inlet pressure is above the atmosphere's at every NPSH point.")
        found.append(vacuum.wrong_sign(points, SUCTION_PRESSURE, symptom))
    return found


def _npsh(test: ReducedTest, pump: Performance) -> Iterator[Finding]:
    reference = pump.curves[RATED_HEAD]
    sweeps = list(npsh.sweeps(test, reference))
    offsets = {
        quoted(name): baseline.offset(1 - npsh.head_lost(run, reference), run[RATED_NPSH], npsh.DROP)
        for name, run, _ in sweeps
    }
    if any(offsets.values()):
        yield from baseline.findings("readings", offsets, npsh.DROP, quoted(tables.READINGS.title))
    else:
        yield from _head_drops(test, pump)
    rows = test[tables.NPSH_POINTS.name].used(RATED_FLOW, RATED_NPSH)
    for index in np.flatnonzero(rows[RATED_NPSH] <= 0)[:_MOST]:
        message = say("NPSH cannot be negative. Check this pressure, the barometer and the water's temperature.")
        yield Finding(rows.name, int(rows.rows[index]) + 1, SUCTION_PRESSURE.name, message, "impossible")
    for name, run, limit in sweeps:
        if not limit and not offsets[quoted(name)]:
            yield _no_onset(name, npsh.head_lost(run, reference))


def _no_onset(name: str, lost: Array) -> Finding:
    if np.isnan(lost[-1]):
        template = N_("Run {name} has no performance curve at its flow to be set against. Measure that first.")
    elif (lost < npsh.DROP).any():
        template = N_("Run {name} stops before the head has fallen by 3 %. Carry it further.")
    else:
        template = N_(
            "Run {name} begins with the head already 3 % down. Add points at a higher inlet pressure. If they are as "
            "far down, the performance curve is the trouble."
        )
    return Finding(tables.NPSH_SWEEP.name, None, None, say(template, name=quoted(name)), "no_onset")


def _head_drops(test: ReducedTest, pump: Performance) -> Iterator[Finding]:
    reference, rows = (
        pump.curves[RATED_HEAD],
        test[tables.NPSH_POINTS.name].used(RATED_FLOW, RATED_NPSH),
    )
    lost = npsh.head_lost(rows, reference)
    if (early := lost[lost < npsh.DROP - DROP_MARGIN]).size:
        message = say_count(
            "At {count} NPSH point the head is only {low:.1f} % below the performance curve, and not 3 %. "
            "It is taken as given, and overstates the NPSH required if anything.",
            "At {count} NPSH points the head is only {low:.1f} to {high:.1f} % below the performance curve, and "
            "not 3 %. They are taken as given, and overstate the NPSH required if anything.",
            early.size,
            low=100 * early.min(),
            high=100 * early.max(),
        )
        yield Finding(rows.name, None, None, message, "head_drop")
    for index in np.flatnonzero(lost > npsh.DROP + DROP_MARGIN)[:_MOST]:
        template = N_("The head has fallen by {lost}, well past 3 %, so this point understates the NPSH required.")
        message = say(template, lost=EFFICIENCY.format(lost[index], 2))
        yield Finding(rows.name, int(rows.rows[index]) + 1, None, message, "head_drop")


def _bench(test: ReducedTest, pump: Performance) -> Iterator[Finding]:
    rig, sized = test.rig, sizing.results(test, pump.curves[RATED_HEAD])
    if rig["bench_tank"] < sized.get(sizing.TANK_NEEDED, 0.0):
        needed = sizing.TANK_VOLUME.format(sized[sizing.TANK_NEEDED])
        message = say("The tank chosen is smaller than the {needed} that the survey asks for.", needed=needed)
        yield Finding(sizing.SURVEY.name, None, "bench_tank", message, "sizing")
    if rig["heater_end"] <= rig["heater_start"]:
        message = say("The water after heating is no warmer than before it, so the heater is not sized.")
        yield Finding(sizing.SURVEY.name, None, "heater_end", message, "sizing")
    pumps = test[sizing.SPOOLS.name].used()
    for spool, bore, bores in (
        (sizing.SUCTION_SPOOL, sizing.SUCTION_BORE, sizing.SUCTION_BORES),
        (sizing.DISCHARGE_SPOOL, sizing.DISCHARGE_BORE, sizing.DISCHARGE_BORES),
    ):
        for index in np.flatnonzero(pumps[spool] < bores * np.nan_to_num(pumps[bore]))[:_MOST]:
            template = N_("{spool}: {length} is too short for {bores} bores of straight pipe. Widen the span.")
            message = say(template, spool=spool.label, length=spool.format(pumps[spool][index]), bores=bores)
            yield Finding(pumps.name, int(pumps.rows[index]) + 1, spool.name, message, "sizing")
