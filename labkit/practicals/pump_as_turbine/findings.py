"""Overspeed, a broken chain of powers, and tests that cannot show what they are meant to."""

from collections.abc import Iterator

import numpy as np

from labkit.analysis import findings, stuck
from labkit.authoring import Finding, Frame, ReducedTest, Rig, glossary as g, say
from labkit.physics import pipes
from labkit.practicals.pump_as_turbine import tables
from labkit.practicals.pump_as_turbine.fits import HELD_WITHIN, Sweep, Sweeps
from labkit.practicals.pump_as_turbine.rig import AS_PUMP, BORES, TO_TAILWATER, bores
from labkit.practicals.pump_as_turbine.tables import DYNAMO_EFFICIENCY, EYE_PRESSURE, READINGS, VOLUTE_PRESSURE
from labkit.rigs.turbine.columns import NET_HEAD, SPEED_CORRECTED
from labkit.rigs.twin_pump.findings import flagged
from labkit.text import N_, sentences

# A bore that was copied from the other is mentioned once its velocity head is this share of the net head.
_BORE_MATTERS = 0.02


def every(test: ReducedTest, sweeps: Sweeps) -> Iterator[Finding]:
    if filled := next((frame.used() for frame in test.frames.values() if len(frame.used())), None):
        yield from _gauges(filled, test.rig)
        yield from _bores(filled, test.rig)
    yield from _stuck_across_supplies(test[READINGS.name].used())
    for frame in (frame.used() for frame in test.frames.values()):
        yield from _overspeed(frame, test.rig)
        yield from _no_head(frame)
        yield from _no_flow(frame)
        yield from _no_outlet_reading(frame, test.rig)
        yield from _dynamo(frame)
    for sweep in (sweep for sweep in sweeps.at_supply if sweep.key not in sweeps.held):
        yield from findings.coverage(sweep.frame, g.SPEED, 4, sweep.name)
    if main := sweeps.main:
        yield from _edge(main, test.rig)
        if abs(main.head / test.rig["target_head"] - 1) > 0.25:
            message = say(
                "The best point was measured under about {head}, far from the target of {target}. The correction "
                "assumes equal efficiency at both heads, which is doubtful so far apart.",
                head=NET_HEAD.format(main.head, 2),
                target=NET_HEAD.format(test.rig["target_head"]),
            )
            yield Finding(READINGS.name, None, NET_HEAD.name, message, "far")
    for series in sweeps.held.values():
        yield from findings.coverage(series.frame, g.FLOW, 4, series.name)
    yield from _drifted(test[tables.HELD.name].used())


def _gauges(frame: Frame, rig: Rig) -> Iterator[Finding]:
    lone_gauge = frame.has(VOLUTE_PRESSURE) and EYE_PRESSURE not in frame.units
    if lone_gauge and not frame.has(NET_HEAD) and not rig.knows("gauge_height"):
        message = say(
            "There is a pressure at the inlet and none at the outlet. If the machine discharges into open water, "
            "give the gauge's height above that water as {setting} under Rig.",
            setting=rig.named("gauge_height"),
        )
        yield Finding(frame.name, None, "gauge_height", message, "rig")
    if rig.knows("gauge_height") and rig["gauge_height_difference"] not in (0, rig["gauge_height"]):
        message = say(
            "{first} and {second} are one height, and they differ. The first was used.",
            first=rig.named("gauge_height"),
            second=rig.named("gauge_height_difference"),
        )
        yield Finding(frame.name, None, "gauge_height", message, "rig")


def _stuck_across_supplies(frame: Frame) -> Iterator[Finding]:
    """One sweep may hold its head or its flow. The machine has no opening, so another supply changes both."""
    if len(np.unique(frame.used(tables.SUPPLY_SPEED)[tables.SUPPLY_SPEED])) > 1:
        for gauge in (each for each in (g.FLOW, tables.PRESSURE_DROP, VOLUTE_PRESSURE) if each in frame.units):
            yield from stuck.unmoved(frame, gauge, frame[g.SPEED])


def _bores(frame: Frame, rig: Rig) -> Iterator[Finding]:
    between = frame.has(tables.PRESSURE_DROP)
    if rig.choice("head_terms") == "pressure_only" or not (between or rig.knows(TO_TAILWATER)):
        return
    volute, eye = bores(rig)
    sizes = {"volute": f"{1000 * volute:.4g} mm", "eye": f"{1000 * eye:.4g} mm"}
    if rig.choice("bores_named") == AS_PUMP and not rig.stated("bores_named"):
        template = N_(
            "The inlet bore is the wider, so the two were taken to be named as on the pump: the water enters by "
            "{volute} and leaves by {eye}."
        )
        advice = rig.vocabulary.parameters["bores_named"].asking(AS_PUMP, "along_the_flow")
        yield Finding(frame.name, None, "bores_named", sentences(say(template, **sizes), advice), "rig")
    unstated = [name for name in BORES if not rig.confirmed(name)]
    if between and len(unstated) == 1 and len(rows := frame.where(frame[NET_HEAD] > 0)):
        share = float(np.median(pipes.velocity_head(rows[g.FLOW], volute, rig["gravity"]) / rows[NET_HEAD]))
        if share > _BORE_MATTERS:
            template = N_(
                "Both bores were taken as {bore}, whose velocity head is {share:.0f} % of the net head. "
                "Give your rig's {name}."
            )
            message = say(template, bore=sizes["volute"], share=100 * share, name=rig.named(unstated[0]))
            yield Finding(frame.name, None, unstated[0], message, "rig")


def _edge(sweep: Sweep, rig: Rig) -> Iterator[Finding]:
    """Nobody is asked to run past the speed limit."""
    if not sweep.peak or not sweep.efficiency or not sweep.peak.y.value > 0:
        return
    at_limit = (sweep.frame.used()[tables.SHARE_OF_LIMIT] > tables.NEAR_THE_LIMIT).any()
    if at_limit and sweep.peak.on_edge and sweep.peak.x.value == sweep.efficiency.high:
        message = say(
            "{what}: the efficiency is still rising at the speed limit of {limit}, so the true best point lies "
            "beyond the readings. Under a lower supply pressure it comes at a lower speed.",
            what=sweep.name,
            limit=g.SPEED.format(rig["speed_limit"]),
        )
        yield Finding(READINGS.name, None, g.EFFICIENCY.name, message, "edge")
    else:
        yield from findings.edge(READINGS.name, sweep.peak, SPEED_CORRECTED, sweep.name)


def _overspeed(frame: Frame, rig: Rig) -> Iterator[Finding]:
    for index, row in flagged(frame, frame[tables.SHARE_OF_LIMIT] > tables.OVERSPEED):
        message = say(
            "Overspeed: {speed} is above the limit of {limit}. Add load, or slow the supply pump, before you go on. "
            "If your machine may run faster, change {setting} under Rig.",
            setting=rig.named("speed_limit"),
            speed=g.SPEED.format(frame[g.SPEED][index]),
            limit=g.SPEED.format(rig["speed_limit"]),
        )
        yield Finding(frame.name, row, g.SPEED.name, message, "overspeed")


def _no_head(frame: Frame) -> Iterator[Finding]:
    if (rows := frame.rows[frame[NET_HEAD] <= 0]).size:
        message = say(
            "The head is not positive, first in row {row}, so there is no efficiency. A turbine's "
            "inlet is the pump's delivery branch: check that the two gauges are not exchanged, and the signs.",
            row=rows[0] + 1,
        )
        yield Finding(frame.name, None if rows.size > 1 else int(rows[0]) + 1, NET_HEAD.name, message, "impossible")


def _no_flow(frame: Frame) -> Iterator[Finding]:
    """A row at rest is sound, but no shaft is driven without water."""
    if (rows := frame.rows[(frame[g.FLOW] == 0) & (frame[g.SHAFT_POWER] > 0)]).size:
        message = say(
            "The shaft gives power with no flow, first in row {row}, so there is no efficiency. Check the flow.",
            row=rows[0] + 1,
        )
        yield Finding(frame.name, None if rows.size > 1 else int(rows[0]) + 1, g.FLOW.name, message, "impossible")


def _no_outlet_reading(frame: Frame, rig: Rig) -> Iterator[Finding]:
    """With a gauge_height the inlet gauge alone could give a head, so the general check does not ask for this cell."""
    lacking = np.isfinite(frame[VOLUTE_PRESSURE]) & np.isnan(frame[EYE_PRESSURE]) & np.isnan(frame[NET_HEAD])
    for _, row in flagged(frame, lacking) if rig.knows("gauge_height") and not rig.knows(TO_TAILWATER) else ():
        message = say("This row has no pressure at the outlet, so some of its results are empty.")
        yield Finding(frame.name, row, EYE_PRESSURE.name, message, "empty")


def _dynamo(frame: Frame) -> Iterator[Finding]:
    """Near runaway both powers are small, so an excess must also be large beside the readings' uncertainty."""
    excess = frame[g.ELECTRIC_POWER] - frame[g.SHAFT_POWER]
    uncertainty = np.hypot(frame.error(g.ELECTRIC_POWER), frame.error(g.SHAFT_POWER))
    for index, row in flagged(frame, (excess > uncertainty) & (frame[DYNAMO_EFFICIENCY] > 1)):
        message = say(
            "The dynamo gives {electric} from {shaft} on its shaft, which is impossible. Check the voltage, the "
            "current, and the zero of the torque.",
            electric=g.ELECTRIC_POWER.format(frame[g.ELECTRIC_POWER][index], 3),
            shaft=g.SHAFT_POWER.format(frame[g.SHAFT_POWER][index], 3),
        )
        yield Finding(frame.name, row, DYNAMO_EFFICIENCY.name, message, "impossible")


def _drifted(frame: Frame) -> Iterator[Finding]:
    for index, row in flagged(frame, np.abs(frame[g.SPEED] / frame[tables.HELD_SPEED] - 1) > HELD_WITHIN):
        message = say(
            "The speed is {speed}, but it was to be held at {held}. Trim the load, and take the row again.",
            speed=g.SPEED.format(frame[g.SPEED][index]),
            held=g.SPEED.format(frame[tables.HELD_SPEED][index]),
        )
        yield Finding(frame.name, row, g.SPEED.name, message, "drift")
