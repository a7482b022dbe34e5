"""What can be wrong with a test of one pump at several speeds."""

from collections.abc import Iterator, Mapping

import numpy as np

from labkit.analysis.findings import Finding
from labkit.analysis.frame import Frame
from labkit.practicals.pump_bench_single import comparisons
from labkit.practicals.pump_bench_single.sweeps import Sweeps
from labkit.practicals.pump_bench_single.tables import PUMP
from labkit.quantities.glossary import FLOW, FORCE, HEAD, SPEED
from labkit.quantities.parameters import Parameter
from labkit.quantities.rig import Rig
from labkit.rigs.suction.onset import NPSH_AVAILABLE
from labkit.rigs.twin_pump import findings as twin_findings, speed_family, twin_rig
from labkit.rigs.twin_pump.speed_family import OPERATING_FLOW, Sweep
from labkit.text import quoted, say

# A drift of this share in speed moves the head by twice as much, and the power by three times.
_DRIFT = 0.02


def findings_of(frame: Frame, found: Sweeps, rig: Rig, declared: Mapping[str, Parameter]) -> Iterator[Finding]:
    in_use = {
        "torque_arm": frame.has(FORCE),
        "motor_supply": frame.has(twin_rig.CURRENT),
        "impeller_diameter": True,
        "model_diameter": bool(found.model),
        "suction_lift": frame.has(NPSH_AVAILABLE),
    }
    yield from twin_findings.inherited([frame], rig, declared, in_use)
    yield from _unknown_pumps(frame)
    for sweep in found.every:
        yield from speed_family.sweep_findings(sweep)
        yield from _drift(sweep)
    if (top := found.top) and (curve := top.curves.head):
        what, shut_off = say("Series {name}", name=top.name), float(curve(0.0))
        yield from twin_findings.against_euler(frame, what, shut_off, top.speed, found.rig_of(top, rig))
        yield from twin_findings.stalled(frame, what, shut_off, rig)
        yield from _beyond(top, rig)
    for dials, sensors in found.repeats:
        if not len(comparisons.paired(dials, sensors)[0]):
            message = say(
                "The rows of {dials} cannot be paired with those of {sensors}. Give both the same openings.",
                dials=dials.name,
                sensors=sensors.name,
            )
            yield Finding(frame.name, None, twin_rig.OPENING.name, message, "unpaired")
    if len(frame.used(FLOW, HEAD)) and not found.every:
        message = say("No row has a speed, so there is no series to draw. Give the speed or the nominal speed.")
        yield Finding(frame.name, None, SPEED.name, message, "missing")


def _unknown_pumps(frame: Frame) -> Iterator[Finding]:
    labels = frame.texts.get(PUMP.name)
    names = list(dict.fromkeys(labels[row] for row in frame.used().rows if labels[row])) if labels else []
    if len(names) > 1 and (unknown := [name for name in names if not twin_rig.pump_named(name)]):
        message = say(
            "These are all taken for pump A, and share its charts and results: {names}. Write A or B for each pump.",
            names=", ".join(map(quoted, unknown[:6])),
        )
        yield Finding(frame.name, None, PUMP.name, message, "label")


def _drift(sweep: Sweep) -> Iterator[Finding]:
    rows = sweep.frame.used(SPEED)
    # Further off than this, it is a slip or a mixed series, and is reported as one.
    drifted = np.abs(rows[SPEED] / sweep.speed - 1)
    if ((drifted > _DRIFT) & (drifted <= 0.1)).any() or (len(rows) and np.median(drifted) > 0.1):
        worst = int(np.argmax(drifted))
        message = say(
            "The speed is {speed} in the series {name}, and the row is plotted as read. Reset the speed after every "
            "step of the valve, or correct the nominal speed.",
            speed=SPEED.format(rows[SPEED][worst]),
            name=sweep.name,
        )
        yield Finding("readings", int(rows.rows[worst]) + 1, SPEED.name, message, "drift")


def _beyond(sweep: Sweep, rig: Rig) -> Iterator[Finding]:
    curve = sweep.curves.head
    if (
        curve
        and (point := speed_family.operating_point(curve, rig))
        and point[0].value > (1 + speed_family.REACH) * curve.high
    ):
        message = say(
            "Series {name}: the operating point, at {flow}, is extrapolated far beyond the readings. Open the valve "
            "fully, or describe your own system under Rig.",
            name=sweep.name,
            flow=FLOW.format(point[0].value, 3),
        )
        yield Finding("readings", None, OPERATING_FLOW.name, message, "far")
