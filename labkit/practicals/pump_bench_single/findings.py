"""What can be wrong with a test of one pump at several speeds."""

from collections.abc import Iterator

import numpy as np

from labkit.authoring import Finding, Frame, Rig, glossary as g, say
from labkit.practicals.pump_bench_single import comparisons
from labkit.practicals.pump_bench_single.fits import Sweeps
from labkit.practicals.pump_bench_single.tables import PUMP
from labkit.rigs import vacuum
from labkit.rigs.twin_pump import findings as twin_findings, fits as twin_fits, twin_rig
from labkit.rigs.twin_pump.fits import OPERATING_FLOW, Sweep
from labkit.text import quoted, say_count

# A drift of this share in speed moves the head by twice as much, and the power by three times.
_DRIFT = 0.02


def every(frame: Frame, sweeps: Sweeps, rig: Rig) -> Iterator[Finding]:
    yield from _unknown_pumps(frame)
    for sweep in sweeps.every:
        yield from twin_findings.sweep_findings(sweep)
        yield from _drift(sweep)
    if (top := sweeps.top) and (curve := top.curves.head):
        what, shut_off = say("Series {name}", name=top.name), float(curve(0.0))
        yield from twin_findings.against_euler(frame, what, shut_off, top.speed, top.rig)
        yield from twin_findings.no_operating_point(frame, what, shut_off, rig)
        if top.operating_point and (flow := top.operating_point[0].value) > (1 + twin_fits.REACH) * curve.high:
            message = say(
                "{what}: the operating point, at {flow}, is extrapolated far beyond the readings.",
                what=what,
                flow=g.FLOW.format(flow, 3),
            )
            advice = twin_findings.beyond_the_readings([top.frame])
            yield Finding(frame.name, None, OPERATING_FLOW.name, f"{message} {advice}", "far")
    for dials, sensors in sweeps.repeats:
        if not len(comparisons.paired(dials, sensors)[0]):
            message = say(
                "The rows of {dials} cannot be paired with those of {sensors}. Give both the same openings.",
                dials=dials.name,
                sensors=sensors.name,
            )
            yield Finding(frame.name, None, twin_rig.OPENING.name, message, "unpaired")
    if len(frame.used(g.FLOW, g.HEAD)) and not sweeps.every:
        message = say("No row has a speed, so there is no series to draw. Give the speed or the nominal speed.")
        yield Finding(frame.name, None, g.SPEED.name, message, "missing")


def of_onsets(frame: Frame) -> Iterator[Finding]:
    if vacuum.is_never_a_vacuum(frame, g.SUCTION_PRESSURE):
        symptom = say("The inlet pressure is above the atmosphere's, but cavitation begins under a vacuum.")
        yield vacuum.wrong_sign(frame, g.SUCTION_PRESSURE, symptom)


def _unknown_pumps(frame: Frame) -> Iterator[Finding]:
    names = list(filter(None, twin_findings.first_rows(frame.used(), PUMP)))
    if len(names) > 1 and (unknown := [name for name in names if not twin_rig.pump_named(name)]):
        message = say_count(
            "This is taken for pump A, and shares its charts and results: {names}. Write A or B for each pump.",
            "These are all taken for pump A, and share its charts and results: {names}. Write A or B for each pump.",
            len(unknown),
            names=", ".join(map(quoted, unknown[:6])),
        )
        yield Finding(frame.name, None, PUMP.name, message, "label")


def _drift(sweep: Sweep) -> Iterator[Finding]:
    rows = sweep.frame.used(g.SPEED)
    # Further off than this, it is a slip or a mixed series, and is reported as one.
    drifted = np.abs(rows[g.SPEED] / sweep.speed - 1)
    if ((drifted > _DRIFT) & (drifted <= 0.1)).any() or (len(rows) and np.median(drifted) > 0.1):
        worst = int(np.argmax(drifted))
        message = say(
            "The speed is {speed} in the series {name}, and the row is plotted as read. Reset the speed after every "
            "step of the valve, or correct the nominal speed.",
            speed=g.SPEED.format(rows[g.SPEED][worst]),
            name=sweep.name,
        )
        yield Finding("readings", int(rows.rows[worst]) + 1, g.SPEED.name, message, "drift")
