"""What is impossible or suspect in a pump as drawn, in the flows asked for, and in a comparison."""

import math
from collections.abc import Iterator

import numpy as np

from labkit.analysis.frame import as_estimate
from labkit.analysis.kinds import Kind
from labkit.arrays import Array, Mask
from labkit.authoring import Finding, Frame, ReducedTest, Rig, Solution, glossary as g, say
from labkit.practicals.pump_loss_model import geometry, tables
from labkit.practicals.pump_loss_model.geometry import INLET_ANGLE, OUTLET_ANGLE, written
from labkit.practicals.pump_loss_model.model import DIFFUSION, EULER_HEAD, FLOW, LEAKAGE
from labkit.practicals.pump_loss_model.prediction import BEST, Prediction
from labkit.practicals.pump_loss_model.results import MATCHED_ANGLE
from labkit.quantities import numbers
from labkit.quantities.rig import RIG_FILE, SET, STARTING_VALUE
from labkit.rigs.pump import findings as pump_findings
from labkit.text import N_, all_of, quoted

# The factor between the matched and the design flow, and the outlet angle, beyond which few real pumps go.
_MISMATCH = 1.8
_STEEP = math.radians(55)


def _of_pump(column: str, kind: Kind, template: str, **values: object) -> Finding:
    return Finding("readings", None, column, say(template, **values), kind)


def obstacles(predicted: Prediction, rig: Rig) -> list[Finding]:
    """Why there are no curves, if there are none."""
    template = N_("This pump cannot be built, so nothing is drawn. {reason}")
    found = [_of_pump(name, "geometry", template, reason=reason) for name, reason in geometry.faults(rig)]
    if found or predicted.lifts:
        return found
    template = N_(
        "Nothing is drawn, because the losses exceed Euler's head at every flow, or never overtake it. Check the "
        "units of the dimensions, and that the coefficients are not far too large or all zero."
    )
    return [_of_pump(g.HEAD.name, "geometry", template)]


def of_test(test: ReducedTest, solution: Solution[Prediction]) -> Iterator[Finding]:
    predicted, rig = solution.detail, test.rig
    if blocked := obstacles(predicted, rig):
        yield from blocked
    else:
        yield from _angles(predicted, as_estimate(solution.results[MATCHED_ANGLE]).value, rig)
        yield from _curves(predicted, rig)
        yield from _chosen_flows(test["readings"], predicted)
        yield from _comparison(test[tables.MEASURED.name], rig)
        # With rows of one's own, the finding on the example's rig says the same.
        if not any(len(frame) and not frame.stamp for frame in test.frames.values()):
            yield from _left_at_defaults(rig)
    yield from _unused_input(test)
    yield from pump_findings.suction_sign(test[tables.MEASURED.name], tables.MEASURED.title)


def _angles(predicted: Prediction, needed: float, rig: Rig) -> Iterator[Finding]:
    inlet, outlet = rig[INLET_ANGLE], rig[OUTLET_ANGLE]
    other_way = N_("If {angle} was measured from the radius, the angle from the tangent is {complement}.")
    if not 1 / _MISMATCH < predicted.matched_flow / rig["design_flow"] < _MISMATCH:
        message = say(
            "The blades meet the water without incidence at {matched}, far from the design flow, which needs an inlet "
            "angle of {needed} from the tangent.",
            matched=FLOW.format(predicted.matched_flow, 3),
            needed=degrees(needed),
        )
        if abs(math.pi / 2 - inlet - needed) < abs(inlet - needed):
            message += " " + say(other_way, angle=degrees(inlet), complement=degrees(math.pi / 2 - inlet))
        yield Finding("readings", None, INLET_ANGLE, message, "angle")
    if outlet > math.pi / 2 + 1e-9:
        template = N_("Blades at {angle} from the tangent curve forwards. This method was made for backward blades.")
        yield _of_pump(OUTLET_ANGLE, "angle", template, angle=degrees(outlet))
    elif _STEEP < outlet < math.radians(85):
        message = say("An outlet angle of {angle} from the tangent is steep for a pump.", angle=degrees(outlet))
        message += " " + say(other_way, angle=degrees(outlet), complement=degrees(math.pi / 2 - outlet))
        yield Finding("readings", None, OUTLET_ANGLE, message, "angle")


def degrees(angle: float) -> str:
    return f"{round(math.degrees(angle), 1):g}°"


def _curves(predicted: Prediction, rig: Rig) -> Iterator[Finding]:
    sweep, end = predicted.sweep.used(g.HEAD), predicted.zero_head_flow
    if rig["design_flow"] > end:
        template = N_("The head is gone at {end}, so this pump never reaches its design flow of {design}.")
        yield _of_pump("design_flow", "range", template, end=FLOW.format(end, 3), design=written(rig, "design_flow"))
    if rig["largest_flow"] > 2 * end:
        template = N_("The head is gone at {end}, so most of the sweep is empty. Lower or clear the largest flow.")
        yield _of_pump("largest_flow", "range", template, end=FLOW.format(end, 3))
    if (best := predicted.points[FLOW][BEST]) > rig["largest_flow"]:
        template = N_("The best point, at {best}, lies beyond the curves as drawn. Raise or clear the largest flow.")
        yield _of_pump("largest_flow", "range", template, best=FLOW.format(best, 3))
    if (rows := np.isnan(sweep[LEAKAGE])).any():
        template = N_(
            "The head across the wear ring is negative at these flows: {flows}. The model does not allow for that, "
            "so leakage, power and efficiency are left empty there."
        )
        yield _of_pump(LEAKAGE.name, "remark", template, flows=_ranges(sweep[FLOW], rows))
    if (rows := sweep[DIFFUSION] > 0).any():
        template = N_(
            "The relative flow slows by more than 1.4 to 1, and separates, at these flows: {flows}. The model "
            "switches that loss on all at once; a real curve has no such step."
        )
        yield _of_pump(DIFFUSION.name, "remark", template, flows=_ranges(sweep[FLOW], rows))


def _ranges(flows: Array, rows: Mask) -> str:
    edges = np.flatnonzero(np.diff(rows, prepend=False, append=False)).reshape(-1, 2)
    return all_of(f"{FLOW.format(flows[first], 3)} – {FLOW.format(flows[after - 1], 3)}" for first, after in edges)


def _chosen_flows(frame: Frame, predicted: Prediction) -> Iterator[Finding]:
    rows = frame.used(EULER_HEAD)
    for place in rows.rows[rows[FLOW] == 0][:1]:
        message = say(
            "At zero flow, disc friction and recirculation cannot be given as heads: both divide by the flow."
        )
        yield Finding(frame.name, int(place) + 1, FLOW.name, message, "remark")
    if (dry := rows.rows[np.isnan(rows[g.HEAD])]).size:
        message = say(
            "The losses exceed Euler's head at this flow, so head, power and efficiency are left empty. The head is "
            "gone at {end}; check the flow's unit. Rows like this: {count}.",
            end=FLOW.format(predicted.zero_head_flow, 3),
            count=dry.size,
        )
        yield Finding(frame.name, int(dry[0]) + 1, FLOW.name, message, "range")


def _left_at_defaults(rig: Rig) -> Iterator[Finding]:
    """A slider varies the example's pump on purpose, but a rig file is meant to describe another, or its bench."""
    kept = [each.name for each in (*geometry.DIMENSIONS, *geometry.DUTY) if not rig.confirmed(each.name)]
    described = (*geometry.DIMENSIONS, *tables.PARAMETERS)
    if made_up := [name for name in kept if rig.sources[name] == STARTING_VALUE]:
        template = N_("These are still made up, so the curves are not yet your pump's: {names}. Give yours under Rig.")
        yield _of_pump(made_up[0], "remark", template, names=", ".join(made_up))
    elif kept and any(rig.sources[each.name] == RIG_FILE for each in described):
        template = N_(
            "The rig file leaves these out, so they are those of the example's pump: {names}. Give yours under Rig."
        )
        yield _of_pump(kept[0], "remark", template, names=", ".join(kept))


def _comparison(frame: Frame, rig: Rig) -> Iterator[Finding]:
    if not len(rows := frame.used(tables.MISFIT)):
        return
    if tables.speed_is_assumed(rig):
        message = say(
            "The measured curve gives no speed, so it was taken to be at the model's {speed}. Add a column of speeds, "
            "or set {setting} under Rig.",
            setting=rig.named("measured_speed"),
            speed=written(rig, "impeller_speed"),
        )
        yield Finding(frame.name, None, g.SPEED.name, message, "assumed")
    if beyond := int(np.sum(rows[tables.PREDICTED_HEAD] == 0)):
        message = say(
            "Measured rows at flows where the model gives no head: {count}. They count in the misfit with a predicted "
            "head of zero. Check the flow's unit, the speed and the widths.",
            count=beyond,
        )
        yield Finding(frame.name, None, g.FLOW.name, message, "range")


def _unused_input(test: ReducedTest) -> Iterator[Finding]:
    """Input that would otherwise be accepted and have no effect."""
    for heading, cells in test["readings"].texts.items():
        if heading not in (tables.RUN.name, g.POINT.name) and sum(bool(numbers.scan(c)) for c in cells) > 2:
            template = N_(
                "The column {heading} is not used: this table takes flows alone. A measured curve goes into the table "
                "{title}, with a column such as head [m]."
            )
            yield _of_pump(heading, "unused", template, heading=quoted(heading), title=quoted(tables.MEASURED.title))
            break
    for bore, meant in (("inlet_diameter", "eye_diameter"), ("outlet_diameter", "impeller_diameter")):
        if test.rig.sources[bore] == SET and not any(q.dimension == "pressure" for q in test["measured"].units):
            template = N_(
                "{bore} is the bore of the pipe at a gauge, and changes nothing here. The impeller has {meant}."
            )
            yield _of_pump(bore, "unused", template, bore=test.rig.named(bore), meant=test.rig.named(meant))
