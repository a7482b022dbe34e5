"""What can be wrong with one sweep of a pump's flow."""

from collections.abc import Iterator

import numpy as np

from labkit.analysis import findings
from labkit.analysis.findings import Finding
from labkit.analysis.frame import Frame
from labkit.fitting.curves import Curve, Peak
from labkit.physics.constants import ATMOSPHERE
from labkit.quantities.glossary import DISCHARGE_PRESSURE, EFFICIENCY, FLOW, HEAD, SPEED, SUCTION_PRESSURE
from labkit.quantities.quantity import Quantity
from labkit.rigs import vacuum
from labkit.rigs.trends import correlation
from labkit.text import say

# A parabola that sags by less than this share of its head is a straight line with some scatter.
_SAG = 0.005
# An inlet pressure that moves by less than this share of the outlet's may only have drifted.
_DRIFT = 0.02
# What an absolute gauge shows at the inlet of a pump on an open tank, at little flow.
_ATMOSPHERES = (0.7, 1.15)


def series_findings(frame: Frame, head_curve: Curve | None, what: str) -> Iterator[Finding]:
    """``what`` names the sweep, and heads each message."""
    yield from findings.coverage(frame, FLOW, 4, what)
    if head_curve and _sags(head_curve):
        message = say(
            "{what}: the head parabola opens upwards, which a centrifugal pump's does not. Look for a wrong "
            "sign or unit in the pressures, a wrong bore, or one bad point at an end of the range.",
            what=what,
        )
        yield Finding(frame.name, None, HEAD.name, message, "parabola")
    yield from suction_sign(frame, what)
    yield from unmarked_absolute(frame, what)
    yield from _mixed_speeds(frame, what)


def _sags(head: Curve) -> bool:
    ends = head(np.array([head.low, head.high]))
    return bool(ends.mean() - head((head.low + head.high) / 2) > _SAG * np.abs(ends).max())


def suction_sign(
    frame: Frame, what: str, suction: Quantity = SUCTION_PRESSURE, discharge: Quantity = DISCHARGE_PRESSURE
) -> Iterator[Finding]:
    """The inlet pressure falls as the flow grows, unless it is the suction valve that sets the flow."""
    if correlation(frame, FLOW, suction) <= 0.8:
        return
    rows = frame.used(FLOW, suction)
    span = np.ptp(rows[suction])
    by_delivery = correlation(rows, FLOW, discharge) < -0.8 and span > _DRIFT * np.ptp(rows.used(discharge)[discharge])
    if (rows[suction] >= 0).all() or by_delivery:
        symptom = say("{what}: the suction pressure rises with the flow, where it should fall.", what=what)
        yield vacuum.wrong_sign(rows, suction, symptom)


def unmarked_absolute(frame: Frame, what: str, suction: Quantity = SUCTION_PRESSURE) -> Iterator[Finding]:
    """Few teaching laboratories feed a pump from ten metres up."""
    unit, suctions = frame.units.get(suction), frame.used(suction)[suction]
    if not unit or unit.datum or len(suctions) < 3 or correlation(frame, FLOW, suction) > 0.8:
        return
    if suctions.min() > 0 and _ATMOSPHERES[0] < suctions.max() / ATMOSPHERE < _ATMOSPHERES[1]:
        message = say(
            "{what}: the suction pressure starts near one atmosphere, as an absolute gauge's does, but it was taken "
            "as a gauge pressure. Say which it is, by adding “abs” or “gauge” to its unit.",
            what=what,
        )
        yield Finding(frame.name, None, suction.name, message, "datum")


def best_on_edge(frame: Frame, peak: Peak | None, what: str, *, wide_open: bool = False) -> Iterator[Finding]:
    """A sweep cannot be extended beyond a valve that is ``wide_open``, so that is nobody's fault."""
    if not peak or not peak.on_edge:
        return
    symptom = say(
        "{what}: the efficiency is highest at {place}, on the edge of the readings, so the true best point may lie "
        "beyond them.",
        what=what,
        place=FLOW.format(peak.x.value),
    )
    flows = frame.used(FLOW, EFFICIENCY)[FLOW]
    if peak.x.value < (flows.min() + flows.max()) / 2:
        advice, wide_open = say("Throttle further, and take readings at lower flows."), False
    elif wide_open:
        advice = say("The valve was fully open, so this rig's pipes allow no more flow at this speed.")
    else:
        advice = say("Take readings at higher flows, unless every valve was already fully open.")
    yield Finding(frame.name, None, EFFICIENCY.name, f"{symptom} {advice}", "remark" if wide_open else "edge")


def reaches_shut_off(head: Curve) -> bool:
    """Whether zero flow is nearer to the readings than they are wide, so that the curve says something there."""
    return head.low <= head.high / 2


def far_from_shut_off(table: str, head: Curve | None, what: str) -> Iterator[Finding]:
    if head and not reaches_shut_off(head):
        message = say(
            "{what}: the readings run only from {low} to {high}, which is too far from zero flow to tell the "
            "shut-off head. Throttle further, and take readings at lower flows.",
            what=what,
            low=FLOW.format(head.low, 3),
            high=FLOW.format(head.high, 3),
        )
        yield Finding(table, None, HEAD.name, message, "extrapolated")


def _mixed_speeds(frame: Frame, what: str) -> Iterator[Finding]:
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
