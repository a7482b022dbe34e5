"""Whether the pump meets its guarantee, grade by grade. What cannot be told is never a pass."""

import math
from dataclasses import dataclass

import numpy as np

from labkit.arrays import Array
from labkit.authoring import Frame, Quantity, Rig, say
from labkit.physics.acceptance import GRADES, TOUCH, Grade, meets_cross
from labkit.practicals.acceptance_test import tables
from labkit.practicals.acceptance_test.npsh import DROP, HEAD_DROP
from labkit.practicals.acceptance_test.points import LEAST_POINTS, distinct
from labkit.practicals.acceptance_test.results import DUTY_EFFICIENCY, DUTY_POWER, NPSH_AT_GUARANTEE, Performance
from labkit.practicals.acceptance_test.rig import missing_from_guarantee
from labkit.practicals.acceptance_test.tables import RATED_FLOW, RATED_HEAD, RATED_POWER
from labkit.quantities.glossary import EFFICIENCY, FLOW, HEAD, SHAFT_POWER, SPEED
from labkit.quantities.quantity import label
from labkit.text import N_, all_of, sentences

PASS, FAIL, NO_VERDICT, NOT_GUARANTEED = N_("pass"), N_("fail"), N_("no verdict"), N_("not guaranteed")
SMALL_PUMP, SMALL_POWER = "small_pump", 10e3
# Shares of the rated speed within which a test may be converted: for flow, head and power; for efficiency and NPSH.
WIDE_SPEEDS, NARROW_SPEEDS = (0.5, 1.2), (0.8, 1.2)
# How far from 3 % the head may have fallen at a point of NPSH required. This margin is the course's own.
DROP_MARGIN = 0.01
# Bores that nobody stated give no verdict once they add this share of the head, the tightest tolerance.
_BORES_DECIDE = 0.03
GRADE = label("grade", "Grade")
LEAST_FLOW, MOST_FLOW = FLOW.called("least_flow", "Flow from"), FLOW.called("most_flow", "Flow to")
LEAST_HEAD, MOST_HEAD = HEAD.called("least_head", "Head from"), HEAD.called("most_head", "Head to")
MOST_POWER = SHAFT_POWER.called("most_power", "Power at most")
LEAST_EFFICIENCY = EFFICIENCY.called("least_efficiency", "Efficiency at least")
_LIMITS = (LEAST_FLOW, MOST_FLOW, LEAST_HEAD, MOST_HEAD, MOST_POWER, LEAST_EFFICIENCY)


@dataclass(frozen=True)
class Outcome:
    state: str
    reason: str = ""


@dataclass(frozen=True)
class Verdict:
    flow_and_head: Outcome
    efficiency: Outcome
    power: Outcome
    npsh: Outcome

    @property
    def state(self) -> str:
        states = {outcome.state for outcome in vars(self).values()}
        return next(state for state in (FAIL, NO_VERDICT, PASS) if state in states)

    @property
    def reasons(self) -> str:
        return sentences(*dict.fromkeys(outcome.reason for outcome in vars(self).values()))


def grade_label(name: str) -> str:
    return say("Small-pump band") if name == SMALL_PUMP else say("Grade {grade}", grade=name)


def grade_cell(name: str) -> str:
    return N_("Small pumps") if name == SMALL_PUMP else name


def band(name: str, rig: Rig) -> dict[Quantity, float]:
    """A grade's limits about the guarantee. What is not guaranteed is NaN."""
    grade = GRADES[name]
    power, efficiency = grade.power, grade.efficiency
    if name == SMALL_PUMP:
        power, efficiency = rig["small_pump_power_tolerance"], -rig["small_pump_efficiency_tolerance"]
    flows = (rig["guarantee_flow"] * (1 + share) for share in grade.flow)
    heads = (rig["guarantee_head"] * (1 + share) for share in grade.head)
    others = rig["guarantee_power"] * (1 + power), rig["guarantee_efficiency"] * (1 + efficiency)
    return dict(zip(_LIMITS, (*flows, *heads, *others), strict=True))


def bands(rig: Rig) -> Frame:
    names = () if missing_from_guarantee(rig) else GRADES
    return Frame.of("tolerances", (GRADE, *_LIMITS), [{GRADE: grade_cell(name), **band(name, rig)} for name in names])


def speeds_within(speeds: Array, shares: tuple[float, float], rig: Rig) -> bool:
    ratios = speeds / rig["rated_speed"]
    return bool(((ratios >= shares[0] - TOUCH) & (ratios <= shares[1] + TOUCH)).all())


def _share_from_assumed_bores(pump: Performance, rig: Rig) -> float:
    """The share of the head near the guarantee that rests on the sample's bores; NaN if none of it does."""
    rows = pump.points.rows.used(tables.HEAD_RISE, tables.VELOCITY_HEAD_CHANGE)
    if (
        (rig.confirmed("inlet_diameter") and rig.confirmed("outlet_diameter"))
        or not len(rows)
        or missing_from_guarantee(rig)
    ):
        return math.nan
    row = np.argmin(np.abs(rows[RATED_FLOW] - rig["guarantee_flow"]))
    return float(
        abs(sum(rows[part][row] for part in (tables.VELOCITY_HEAD_CHANGE, *tables.TAP_LOSSES)) / rows[HEAD][row])
    )


def judge(name: str, pump: Performance, rig: Rig) -> Verdict:
    limits, unfit = band(name, rig), _unfit(name, pump, rig)
    curve_unfit = unfit or _curve_unfit(pump, RATED_HEAD, WIDE_SPEEDS, rig)
    if not curve_unfit and _share_from_assumed_bores(pump, rig) > _BORES_DECIDE:
        curve_unfit = say("The head depends on bores that the rig does not state.")

    def optional(guarantee: str, reason: str, room: float, failure: str) -> Outcome:
        if not rig.knows(guarantee):
            return Outcome(NOT_GUARANTEED)
        if reason:
            return Outcome(NO_VERDICT, reason)
        if math.isnan(room):
            return Outcome(NO_VERDICT, say("The small-pump tolerances on power and efficiency are to be agreed."))
        if room >= -TOUCH * rig[guarantee]:
            return Outcome(PASS)
        if room > -0.001 * rig[guarantee]:
            failure += " " + say("It misses its limit by less than 0.1 %.")
        return Outcome(FAIL, failure)

    return Verdict(
        Outcome(NO_VERDICT, curve_unfit) if curve_unfit else _cross(GRADES[name], pump, rig),
        optional(
            "guarantee_efficiency",
            curve_unfit or _duty_unfit(pump, EFFICIENCY, DUTY_EFFICIENCY, NARROW_SPEEDS, rig),
            pump.value(DUTY_EFFICIENCY) - limits[LEAST_EFFICIENCY],
            say("The efficiency is too low."),
        ),
        optional(
            "guarantee_power",
            curve_unfit or _duty_unfit(pump, RATED_POWER, DUTY_POWER, WIDE_SPEEDS, rig),
            limits[MOST_POWER] - pump.value(DUTY_POWER),
            say("The power is too high."),
        ),
        optional(
            "guarantee_npshr",
            unfit or _npsh_unfit(pump, rig),
            rig["guarantee_npshr"] - pump.value(NPSH_AT_GUARANTEE),
            say("The NPSH required is too high."),
        ),
    )


def _cross(grade: Grade, pump: Performance, rig: Rig) -> Outcome:
    curve, flow = pump.curves[RATED_HEAD], rig["guarantee_flow"]
    assert curve
    # Between its points the curve is monotone, so these flows decide the matter exactly.
    flows = np.union1d(curve.x, np.clip(flow * (1 + np.array([0.0, *grade.flow])), curve.low, curve.high))
    met = meets_cross(flows, curve(flows), flow, rig["guarantee_head"], grade)
    if met is None:
        return Outcome(NO_VERDICT, say("The measured curve does not reach across the tolerance cross."))
    if met:
        return Outcome(PASS)
    above = curve(flow) > rig["guarantee_head"]
    return Outcome(FAIL, say("The curve passes above the cross." if above else "The curve passes below the cross."))


def _unfit(name: str, pump: Performance, rig: Rig) -> str:
    if missing := missing_from_guarantee(rig):
        return say("The guarantee lacks {names}.", names=all_of(map(rig.named, missing)))
    power = rig["guarantee_power"] if rig.knows("guarantee_power") else pump.value(DUTY_POWER)
    if name == SMALL_PUMP and not power <= SMALL_POWER:
        return say("This band is only for a pump that is known to take 10 kW or less.")
    return ""


def _curve_unfit(pump: Performance, quantity: Quantity, speeds: tuple[float, float], rig: Rig) -> str:
    curve = pump.curves[quantity]
    if not curve or distinct(curve.x) < LEAST_POINTS:
        if quantity is RATED_HEAD:
            return say("There are too few points: {least} are needed.", least=LEAST_POINTS)
        return say("Too few points have a power: {least} are needed.", least=LEAST_POINTS)
    return _speed_unfit(pump.points.rows[SPEED], speeds, rig)


def _speed_unfit(speeds: Array, shares: tuple[float, float], rig: Rig) -> str:
    if speeds_within(speeds, shares, rig):
        return ""
    return say("A test speed is outside {low:g} to {high:g} % of the rated.", low=100 * shares[0], high=100 * shares[1])


def _duty_unfit(pump: Performance, quantity: Quantity, result: Quantity, speeds: tuple[float, float], rig: Rig) -> str:
    if reason := _curve_unfit(pump, quantity, speeds, rig):
        return reason
    if math.isnan(pump.value(result)):
        return say("The measured curve does not reach the line from the origin through the guarantee point.")
    about = _about(pump.points.means.used(EFFICIENCY), rig["guarantee_flow"])[EFFICIENCY]
    if not 0 < pump.value(DUTY_EFFICIENCY) < 1 or (about >= 1).any():
        return say("The efficiency is impossible, so a reading or its unit is wrong.")
    return ""


def _npsh_unfit(pump: Performance, rig: Rig) -> str:
    value = pump.value(NPSH_AT_GUARANTEE)
    if math.isnan(value):
        return say("NPSH required was not measured at the guaranteed flow, or on both sides of it.")
    about = _about(pump.npsh_points, rig["guarantee_flow"])
    if value <= 0 or (about[HEAD_DROP] > DROP + DROP_MARGIN).any():
        return say("NPSH was read well past the 3 % fall in head, or is impossible, and so is too low to judge by.")
    return _speed_unfit(about[SPEED], NARROW_SPEEDS, rig)


def _about(points: Frame, flow: float) -> Frame:
    """The nearest point on either side of a flow."""
    points = points.where(np.argsort(points[RATED_FLOW]))
    after = int(np.searchsorted(points[RATED_FLOW], flow))
    return points.where(np.arange(max(after - 1, 0), min(after + 1, len(points))))
