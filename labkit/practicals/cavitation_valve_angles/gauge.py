"""What the gauge on the delivery side reads: the outlet's own pressure, or the rise across the pump."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from labkit.analysis.formulas import RIG
from labkit.analysis.kinds import Kind
from labkit.arrays import Array, Values
from labkit.authoring import Finding, Formula, Frame, Mistake, Quantity, ReducedTest, Rig, glossary as g, option, say
from labkit.rigs.pump import pump_rig
from labkit.text import N_, sentences

THROTTLED, OPEN = "throttled_suction", "open_suction"
DIFFERENTIAL, TWO_GAUGES = "differential", "two_gauges"
# No rig can be set to this: it exists so that the mistake can be redone and recognised.
_VACUUM_TWICE = "vacuum_twice"
_EVIDENCE = {
    DIFFERENTIAL: N_("At equal flow it stays level as the suction falls, as a differential gauge does."),
    TWO_GAUGES: N_("At equal flow it falls with the suction, as an ordinary gauge does."),
    "": N_("The readings are too few, or too alike, to confirm that."),
}

METER = option(
    "pressure_meter",
    "Pressure is measured by",
    f"by_readings {DIFFERENTIAL} {TWO_GAUGES} head",
    "Chooses the form's columns. Left out, the readings decide whether a discharge pressure is really the "
    "rise across the pump.",
    group="metering",
).worded(
    by_readings="Whichever the readings suggest",
    two_gauges="A gauge on each side",
    differential="One differential gauge",
    head="A display of total head",
)
MISTAKE = Mistake(
    "The vacuum seems to be counted twice. A differential gauge already reads from inlet to outlet.",
    rig={METER.name: _VACUUM_TWICE},
)


def _as_rise(reading: Array, rig: Rig) -> Array:
    return reading if rig.choice(METER.name) in (DIFFERENTIAL, _VACUUM_TWICE) else reading * np.nan


def _difference(outlet: Array, inlet: Array, rig: Rig) -> Array:
    return outlet - inlet if rig.choice(METER.name) in (TWO_GAUGES, "head") else outlet * np.nan


def _mistaken_head(rise: Array, inlet: Array, flow: Array, rig: Rig) -> Values:
    return pump_rig.head(rise - inlet, flow, rig) if rig.choice(METER.name) == _VACUUM_TWICE else rise * np.nan


FORMULAS = (
    Formula(g.PRESSURE_RISE, (g.DISCHARGE_PRESSURE, RIG), _as_rise),
    Formula(g.PRESSURE_RISE, (g.DISCHARGE_PRESSURE, g.SUCTION_PRESSURE, RIG), _difference, preferred=True),
    *(formula for formula in pump_rig.FORMULAS if formula.target is not g.PRESSURE_RISE),
    Formula(g.HEAD, (g.PRESSURE_RISE, g.SUCTION_PRESSURE, g.FLOW, RIG), _mistaken_head, preferred=True),
)


def _expected(rig: Rig) -> str:
    """The meter before any reading decides. A course's rig file may describe its outlet gauge and choose nothing."""
    outlet, rise = (rig.section(f"instruments.{each.name}") for each in (g.DISCHARGE_PRESSURE, g.PRESSURE_RISE))
    return TWO_GAUGES if outlet and not rise else DIFFERENTIAL


def columns(rig: Rig) -> dict[Quantity, str]:
    """The inlet gauge is read whatever gives the head, since NPSH needs it."""
    meter = rig.choice(METER.name)
    own = pump_rig.columns(rig.holding(METER.name, _expected(rig) if meter == METER.default else meter))
    first = next(iter(own))
    pressures = {first: "m" if first is g.HEAD else "bar", g.SUCTION_PRESSURE: "bar"}
    return pressures | {quantity: unit for quantity, unit in own.items() if quantity not in pressures}


def settle(test: ReducedTest) -> Rig:
    """Unless the rig names its meter: as the readings behave, or else as their columns are headed."""
    rig, ambiguous = test.rig, _ambiguous(test)
    if rig.choice(METER.name) != METER.default:
        return rig
    rig = replace(rig, sources={name: source for name, source in rig.sources.items() if name != METER.name})
    if _expected(rig) == TWO_GAUGES and not len(test[THROTTLED]) and not len(test[OPEN]):
        return rig.following(METER.name, TWO_GAUGES, say("as the columns are headed"))
    if not ambiguous:
        both = any(test[name].has(g.DISCHARGE_PRESSURE) for name in (THROTTLED, OPEN))
        return rig.following(METER.name, TWO_GAUGES if both else DIFFERENTIAL, say("as the columns are headed"))
    if behaves := _behaviour(test):
        return rig.following(METER.name, behaves, say("as the readings behave"))
    alone = any(not frame.has(g.SUCTION_PRESSURE) for frame in ambiguous)
    return rig.following(METER.name, DIFFERENTIAL if alone else TWO_GAUGES, say("assumed"))


def _ambiguous(test: ReducedTest) -> list[Frame]:
    """The tables whose head hangs on what their discharge pressure is."""
    frames = (test[THROTTLED], test[OPEN])
    return [frame for frame in frames if frame.has(g.DISCHARGE_PRESSURE) and g.PRESSURE_RISE not in frame.units]


def _behaviour(test: ReducedTest) -> str:
    """The meter that the readings point to, or nothing if they cannot tell.

    At a given flow, and short of cavitation, an outlet gauge falls one for one with the inlet gauge and a
    differential gauge does not move. So the column is fitted with a parabola in the flow plus a share of the suction.
    """
    blocks = [np.empty((0, 3))]
    for frame in _ambiguous(test):
        for rows in frame.used(g.FLOW, g.SUCTION_PRESSURE, g.DISCHARGE_PRESSURE).series().values():
            clear = rows if frame.name == OPEN else rows.where(rows[g.FLOW] < 0.93 * rows[g.FLOW].max())
            blocks.append(np.column_stack([clear[g.FLOW], clear[g.SUCTION_PRESSURE], clear[g.DISCHARGE_PRESSURE]]))
    flow, suction, reading = np.concatenate(blocks).T
    if len(flow) < 6 or not flow.any():
        return ""
    basis, pair = np.vander(flow / np.abs(flow).max(), 3), np.column_stack([suction, reading])
    suction, reading = (pair - basis @ np.linalg.lstsq(basis, pair, rcond=None)[0]).T
    if (spread := float(np.linalg.norm(suction))) < 5000:
        return ""
    share = float(suction @ reading) / spread**2
    error = float(np.linalg.norm(reading - share * suction)) / spread / np.sqrt(len(flow) - 4)
    if abs(share - 0.5) < 2 * error:
        return ""
    return DIFFERENTIAL if share < 0.5 else TWO_GAUGES


def findings(test: ReducedTest) -> Iterator[Finding]:
    """Only a rig that has or describes two gauges, with readings that agree, goes without a word."""
    rig = test.rig
    differential, stated = rig.choice(METER.name) == DIFFERENTIAL, bool(rig.texts[METER.name])
    if ambiguous := _ambiguous(test):
        behaves = _behaviour(test)
        contradicted = bool(behaves) and (behaves == DIFFERENTIAL) != differential
        taken = say(
            "The discharge pressure is taken as the rise across the pump, read on a differential gauge, so the "
            "vacuum is not added to it."
            if differential
            else "The discharge pressure is taken as an ordinary gauge's at the outlet, so the vacuum is added to it."
        )
        if contradicted:
            advice = say(
                "So {setting} under Rig is probably wrong, and every head with it.", setting=METER.quantity.named
            )
        elif stated:
            advice = say("The rig says so too.")
        else:
            advice = METER.asking(DIFFERENTIAL, TWO_GAUGES)
        if differential or contradicted or not (stated or _expected(rig) == TWO_GAUGES):
            message = sentences(taken, say(_EVIDENCE[behaves]), advice)
            kind: Kind = "disagrees" if contradicted else "assumed"
            yield Finding(ambiguous[0].name, None, g.DISCHARGE_PRESSURE.name, message, kind)
    if differential and rig["gauge_height_difference"] and (len(test[THROTTLED]) or len(test[OPEN])):
        message = say(
            "The rig's {setting}, {height}, is added to every head. A differential gauge with both "
            "lines full of water already allows for the height between its taps, and needs 0 m.",
            setting=rig.named("gauge_height_difference"),
            height=g.HEAD.format(rig["gauge_height_difference"]),
        )
        yield Finding(THROTTLED, None, g.HEAD.name, message, "assumed")
