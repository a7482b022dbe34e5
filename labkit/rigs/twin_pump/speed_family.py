"""Sweeps of one pump at several speeds: H = c + aQ², the operating point, and the cuts of equal efficiency."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from labkit.analysis import findings
from labkit.analysis.findings import Finding
from labkit.analysis.frame import Frame
from labkit.arrays import Array
from labkit.fitting.curves import Curve, fit, interpolate
from labkit.fitting.uncertainty import Estimate
from labkit.physics import systems
from labkit.physics.constants import M3_PER_H
from labkit.quantities.glossary import (
    BEST_EFFICIENCY,
    BEST_FLOW,
    BEST_HEAD,
    EFFICIENCY,
    ELECTRIC_POWER,
    FLOW,
    HEAD,
    PRESSURE_RISE,
    SHAFT_POWER,
)
from labkit.quantities.parameters import constant
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.rigs.pump import findings as pump_findings, fits as pump_fits
from labkit.rigs.pump.fits import PumpCurves
from labkit.rigs.twin_pump import twin_rig
from labkit.text import say

SHUT_OFF_HEAD = HEAD.called("shut_off_head", "Shut-off head c of the fit", "c")
CURVATURE = Quantity(
    "head_curvature", "Coefficient a of the fit", "m/(m3/h)2", "a", factor=M3_PER_H**-2, dimension="parabola"
)
RESISTANCE = CURVATURE.called("system_resistance", "Coefficient k of the system curve", "k")
OPERATING_FLOW = FLOW.called("operating_flow", "Operating flow, from the equations")
OPERATING_HEAD = HEAD.called("operating_head", "Operating head, from the equations")
GRAPHICAL_FLOW = FLOW.called("graphical_flow", "Operating flow, from the graph")
GRAPHICAL_HEAD = HEAD.called("graphical_head", "Operating head, from the graph")
EULER_HEAD = HEAD.called("euler_shut_off_head", "Euler's head at zero flow, u₂²/g")
SUMMARY = (
    BEST_EFFICIENCY,
    BEST_FLOW,
    BEST_HEAD,
    SHUT_OFF_HEAD,
    CURVATURE,
    EULER_HEAD,
    OPERATING_FLOW,
    OPERATING_HEAD,
    GRAPHICAL_FLOW,
    GRAPHICAL_HEAD,
)
LEVELS = constant(
    "efficiency_levels",
    "Efficiency levels",
    "",
    "%",
    (1, 99),
    "Such as 60, 55, 50. Left out, four round ones below the highest reading.",
    group="analysis",
).as_list()
# An operating point is trusted up to this share beyond the largest flow that was read.
REACH = 0.15


@dataclass(frozen=True)
class Sweep:
    """One series. ``speed`` is a magnitude in rad/s, and ``curves.head`` is H = c + aQ²."""

    name: str
    speed: float
    frame: Frame
    curves: PumpCurves
    reverse: bool = False

    @classmethod
    def of(cls, name: str, speed: float, frame: Frame, rig: Rig, *, reverse: bool = False) -> "Sweep":
        head, curves = fit_head(frame), pump_fits.fit_curves(frame, rig)
        curves = replace(curves, head=head) if head else PumpCurves(None, curves.power, None, None)
        return cls(name, speed, frame, curves, reverse)


def fit_head(frame: Frame) -> Curve | None:
    """H = c + aQ². Gauges that show no rise of pressure give no curve."""
    used = frame.used(FLOW, HEAD)
    return fit(used[FLOW], used[HEAD], (0, 2)) if (used[PRESSURE_RISE] != 0).any() and used[HEAD].any() else None


def joined(frame: Frame, quantity: Quantity = HEAD) -> tuple[Array, Array]:
    """The corners of the line that joins the readings in order of flow; repeats are averaged."""
    used = frame.used(FLOW, quantity)
    flows, places = np.unique(used[FLOW], return_inverse=True)
    return flows, np.bincount(places, used[quantity]) / np.bincount(places)


def operating_point(head: Curve | None, rig: Rig) -> tuple[Estimate, Estimate] | None:
    """Where H = c + aQ² meets the system curve. It may lie beyond the readings: see ``Curve.covers``."""
    if not head:
        return None
    k = twin_rig.resistance(rig)
    shut_off, curvature = head.coefficients
    flow = float(systems.operating_flow(shut_off, curvature, rig["static_head"], k))
    if not flow > 0:
        return None
    scatter = head.at(flow).scatter / (2 * (k - curvature) * flow)
    return Estimate(flow, scatter, head.freedom), Estimate(float(head(flow)), 2 * k * flow * scatter, head.freedom)


def graphical_point(sweep: Sweep, rig: Rig) -> tuple[Estimate, Estimate] | None:
    """Where the system curve cuts the straight lines between the readings, the last of them carried on a little.

    The two readings that fix it scatter as all do about the fit, and the line between them cuts the curve's corner.
    """
    read, heads = joined(sweep.frame)
    if not (curve := sweep.curves.head) or len(read) < 2:
        return None
    end = read[-1] * (1 + REACH)
    flows, heads = np.append(read, end), np.append(heads, interpolate(end, read, heads))
    spare = heads - twin_rig.system_head(flows, rig)
    falling = np.flatnonzero((spare[:-1] > 0) & (spare[1:] <= 0))
    if not falling.size:
        return None
    first = falling[0]
    slope = (heads[first + 1] - heads[first]) / (flows[first + 1] - flows[first])
    lift, k = heads[first] - slope * flows[first] - rig["static_head"], twin_rig.resistance(rig)
    root = math.sqrt(max(slope**2 + 4 * k * lift, 0))
    flow = float(2 * lift / (root - slope) if slope < 0 else (root + slope) / (2 * k))
    low, high = read[min(first, len(read) - 2) :][:2]
    rows, share = sweep.frame.used(FLOW, HEAD), (flow - low) / (high - low)
    spread = math.sqrt(np.sum((rows[HEAD] - curve(rows[FLOW])) ** 2) / curve.freedom)
    corner = curve.coefficients[1] * (flow - low) * (high - flow)
    scatter = math.hypot(spread * share, spread * (1 - share), corner / math.sqrt(3)) / (root or math.nan)
    head = float(twin_rig.system_head(flow, rig))
    return Estimate(flow, scatter, curve.freedom), Estimate(head, 2 * k * flow * scatter, curve.freedom)


def summary(sweep: Sweep, rig: Rig) -> dict[Quantity, Estimate | float]:
    """Whichever of ``SUMMARY`` the sweep gives."""
    found: dict[Quantity, Estimate | float] = {EULER_HEAD: float(twin_rig.euler_head(0.0, sweep.speed, rig))}
    head, peak = sweep.curves.head, sweep.curves.peak
    if peak:
        found |= {BEST_EFFICIENCY: peak.y, BEST_FLOW: peak.x}
    if head:
        curvature = Estimate(head.coefficients[1], math.sqrt(head.covariance[1, 1]) / head.scale**2, head.freedom)
        found |= {SHUT_OFF_HEAD: head.at(0.0), CURVATURE: curvature}
        if peak and head.covers(peak.x.value):
            found[BEST_HEAD] = head.at(peak.x.value, peak.x.scatter)
    if solved := operating_point(head, rig):
        found |= zip((OPERATING_FLOW, OPERATING_HEAD), solved, strict=True)
    if drawn := graphical_point(sweep, rig):
        found |= zip((GRAPHICAL_FLOW, GRAPHICAL_HEAD), drawn, strict=True)
    return found


@dataclass(frozen=True)
class Cut:
    """Where a sweep has a chosen efficiency, on the ``left`` or ``right`` of its best reading."""

    level: float
    side: str
    sweep: Sweep
    flow: float
    head: float


def levels(sweeps: list[Sweep], rig: Rig) -> tuple[float, ...]:
    if chosen := rig.several("efficiency_levels"):
        return tuple(dict.fromkeys(chosen))
    readings = np.concatenate([[0.0], *(sweep.frame.used(EFFICIENCY)[EFFICIENCY] for sweep in sweeps)])
    top = float(readings[readings <= 1].max())
    step = 0.1 if top > 0.45 else 0.05
    first = math.ceil(top / step - 0.1) - 1
    return tuple(count * step for count in range(first, max(first - 4, 0), -1))


def cuts(sweeps: list[Sweep], wanted: tuple[float, ...]) -> Iterator[Cut]:
    """The construction on paper: cut the joined efficiencies at each level, and carry the flow to the joined heads."""
    for sweep in sweeps:
        (flows, efficiencies), heads = joined(sweep.frame, EFFICIENCY), joined(sweep.frame)
        if len(flows) < 2 or len(heads[0]) < 2:
            continue
        best = int(np.argmax(efficiencies))
        for level in (level for level in wanted if level < efficiencies[best]):
            below = np.flatnonzero(efficiencies <= level)
            for side, nearest, inward in (
                ("left", below[below < best][-1:], 1),
                ("right", below[below > best][:1], -1),
            ):
                for outer in nearest:
                    pair = [outer, outer + inward]
                    flow = float(np.interp(level, efficiencies[pair], flows[pair]))
                    yield Cut(level, side, sweep, flow, float(np.interp(flow, *heads)))


def sweep_findings(sweep: Sweep) -> Iterator[Finding]:
    """What can be wrong with one sweep, and with the parabola through it."""
    frame, head, what = sweep.frame, sweep.curves.head, say("Series {name}", name=sweep.name)
    yield from pump_findings.series_findings(frame, None, what)
    yield from head_findings(frame, head, what)
    yield from findings.edge(frame.name, sweep.curves.peak, FLOW, what)
    rows = frame.used(SHAFT_POWER, ELECTRIC_POWER)
    if len(over := rows.rows[rows[SHAFT_POWER] > rows[ELECTRIC_POWER]]):
        message = say(
            "{what}: the shaft gives more power than the motor takes, which is impossible (rows: {rows}). "
            "A meter or the balance is too coarse at this speed or was misread, or motor_supply under Rig is wrong.",
            what=what,
            rows=", ".join(str(row + 1) for row in over[:8]),
        )
        yield Finding(frame.name, None, ELECTRIC_POWER.name, message, "impossible")


def head_findings(frame: Frame, head: Curve | None, what: str) -> Iterator[Finding]:
    rises = frame.used(PRESSURE_RISE)[PRESSURE_RISE]
    if len(rises) > 2 and not rises.any():
        template = (
            "{what}: the gauges show no rise of pressure, so there is no head curve. Run faster, or use finer gauges."
        )
        yield Finding(frame.name, None, HEAD.name, say(template, what=what), "no_head")
    elif head and head.scaled[-1] >= 0:
        template = (
            "{what}: the head does not fall as the flow grows, as a centrifugal pump's does. "
            "Look for swapped gauges, a wrong sign, or one bad point at an end of the range."
        )
        yield Finding(frame.name, None, HEAD.name, say(template, what=what), "parabola")
