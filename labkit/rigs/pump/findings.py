"""What can be wrong with one sweep of a pump's flow."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from labkit.analysis import findings
from labkit.analysis.findings import Finding
from labkit.analysis.frame import Frame
from labkit.fitting.curves import Curve
from labkit.quantities.glossary import FLOW, HEAD, SPEED, SUCTION_PRESSURE
from labkit.text import quoted, say, say_count


def series_findings(frame: Frame, head_curve: Curve | None, what: str) -> Iterator[Finding]:
    """``what`` names the sweep, and heads each message."""
    yield from findings.coverage(frame, FLOW, 4, what)
    if head_curve and head_curve.scaled[2] > 0:
        message = say(
            "{what}: the head parabola opens upwards, which a centrifugal pump's does not. Look for a wrong "
            "sign or unit in the pressures, a wrong bore, or one bad point at an end of the range.",
            what=what,
        )
        yield Finding(frame.name, None, HEAD.name, message, "parabola")
    yield from unsigned_vacuum(frame, what)
    yield from _mixed_tests(frame, what)


def unsigned_vacuum(frame: Frame, what: str) -> Iterator[Finding]:
    used = frame.used(FLOW, SUCTION_PRESSURE)
    suction, flow = used[SUCTION_PRESSURE], used[FLOW]
    if (
        len(used) > 3
        and (suction >= 0).all()
        and np.ptp(suction)
        and np.ptp(flow)
        and np.corrcoef(flow, suction)[0, 1] > 0.8
    ):
        message = say(
            "{what}: the suction pressure is positive and rises with flow, as a vacuum written without its minus "
            'sign does. If so, mark the column as a vacuum (unit “vac”, or reads = "vacuum" in the rig file).',
            what=what,
        )
        yield Finding(frame.name, None, SUCTION_PRESSURE.name, message, "sign")


def _mixed_tests(frame: Frame, what: str) -> Iterator[Finding]:
    for heading, cells in frame.texts.items():
        labels = [cells[row] for row in frame.used().rows]
        blocks = [len(list(rows)) for _, rows in groupby(labels)]
        if len(blocks) > 1 and min(blocks) > 3 and all(labels):
            message = say_count(
                "{what}: the column {heading} parts the rows into {count} group, and one curve is fitted to it. "
                "If it holds different tests, keep one and exclude the others.",
                "{what}: the column {heading} parts the rows into {count} groups, and one curve is fitted to them all. "
                "If they are different tests, keep one and exclude the others.",
                len(blocks),
                what=what,
                heading=quoted(heading),
            )
            yield Finding(frame.name, None, heading, message, "mixed")
            return
    speeds = frame.used(SPEED)[SPEED]
    if len(speeds) > 3 and np.sum(np.abs(speeds / np.median(speeds) - 1) > 0.1) > 1:
        message = say(
            "{what}: the speed runs from {low} to {high}, but a curve holds for one speed. "
            "Two tests may be mixed; part them, or exclude one.",
            what=what,
            low=SPEED.format(speeds.min()),
            high=SPEED.format(speeds.max()),
        )
        yield Finding(frame.name, None, SPEED.name, message, "mixed")
