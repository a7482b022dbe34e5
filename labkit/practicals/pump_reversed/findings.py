"""Signs that are missing, not understood, or contradicted by the readings."""

from collections.abc import Iterator

import numpy as np

from labkit.analysis.frame import as_estimate
from labkit.arrays import Mask
from labkit.authoring import Finding, Frame, Quantity, ReducedTest, Rig, glossary as g, say
from labkit.physics import similarity
from labkit.practicals.pump_reversed import results, signs
from labkit.practicals.pump_reversed.fits import NORMAL, Sweeps
from labkit.practicals.pump_reversed.signs import DIRECTION, FLOW_DIRECTION, FLOW_SIGN, HEAD_SIGN, TORQUE_DIRECTION
from labkit.practicals.pump_reversed.tables import DISSIPATED, FORCED, READINGS
from labkit.rigs.pump import pump_rig
from labkit.rigs.twin_pump import fits as twin_fits
from labkit.rigs.twin_pump.findings import against_euler, first_rows, flagged, sweep_findings
from labkit.rigs.twin_pump.twin_rig import NOMINAL_SPEED
from labkit.text import N_, any_of, in_quotes, quoted, say_count

_MOST_WORDS = 30
# A real curve may hump a little, so a head must be this share from the shut-off head to tell the way of the flow.
_HUMP = 0.15
_STATED = {DIRECTION: signs.ROTATION, FLOW_DIRECTION: signs.FLOW_WAY, TORQUE_DIRECTION: signs.TORQUE_WAY}


def every(test: ReducedTest, sweeps: Sweeps, headline: twin_fits.Results) -> Iterator[Finding]:
    alone, forced = test[READINGS.name].used(), test[FORCED.name].used()
    for frame, columns in ((alone, (DIRECTION, FLOW_DIRECTION)), (forced, tuple(_STATED))):
        for column in columns:
            yield from _words(frame, column, test.rig)
        yield from _minus_signs(frame, test.rig)
    yield from _not_pumping(alone)
    yield from _contradictions(forced, sweeps)
    for sweep in sweeps.every:
        yield from sweep_findings(sweep)
    yield from _off_speed(alone)
    if (normal := sweeps.compared.get(NORMAL)) and (curve := normal.curves.head):
        what, speed = say("Series {name}", name=normal.name), sweeps.measured_speed(NORMAL)
        yield from against_euler(normal.frame, what, float(curve(0.0)), speed, sweeps.rig)
    if as_estimate(headline.get(results.EFFICIENCY_RATIO)).value > 1:
        message = say(
            "The pump is more efficient in reverse than in its normal direction. The two names are probably "
            "exchanged: the normal rotation follows the volute towards its outlet."
        )
        yield Finding(READINGS.name, None, DIRECTION.name, message, "exchanged")


def _words(frame: Frame, column: Quantity, rig: Rig) -> Iterator[Finding]:
    """One finding for each word, on its first row."""
    sign, setting = _STATED[column], rig.named("normal_rotation")
    unknown = first_rows(frame.where(np.isnan(frame[sign])), column)
    words = any_of(in_quotes(say(word)) for word in column.words)
    for word, row in list(unknown.items())[:_MOST_WORDS]:
        if not word:
            template = N_("{name}: it is not stated, and no meter shows it. Write {choices} in the column {column}.")
        elif signs.by_the_clock(word) and column is not FLOW_DIRECTION:
            template = N_("{word} could be either direction. Set {setting} under Rig, or write {choices}.")
        else:
            template = N_("{name}: {word} is not understood. Write {choices}.")
        message = say(
            template, name=column.label, word=quoted(word), choices=words, column=column.named, setting=setting
        )
        yield Finding(frame.name, row if column.name in frame.texts else None, column.name, message, "direction")


def _minus_signs(frame: Frame, rig: Rig) -> Iterator[Finding]:
    for quantity, column in ((g.SPEED, DIRECTION), (g.FLOW, FLOW_DIRECTION)):
        if (negative := frame.rows[frame[quantity] < -rig[f"{quantity.name}_dead_band"]]).size:
            message = say(
                "{name}: there is a minus sign, first in row {row}, so those rows have no mode. Enter the reading as "
                "the meter shows it, without a sign, and state its direction in the column {column}.",
                name=quantity.label,
                row=negative[0] + 1,
                column=column.named,
            )
            yield Finding(frame.name, None, quantity.name, message, "sign")


def _each(frame: Frame, chosen: Mask, column: Quantity, template: str) -> Iterator[Finding]:
    for index, row in flagged(frame, chosen):
        message = say(template, mode=signs.letters(frame)[index], head=g.HEAD.format(frame[g.HEAD][index], 3))
        yield Finding(frame.name, row, column.name, message, "mode")


def _not_pumping(frame: Frame) -> Iterator[Finding]:
    template = N_(
        "The head is {head}, but a pump on its own cannot make a negative head, so this row is left off the curves. "
        "Check the two pressures. If the other pump was running, the row belongs in the second table."
    )
    yield from _each(frame, frame[HEAD_SIGN] < 0, g.HEAD, template)
    template = N_("Water runs backwards in this row, so it is left off the curves. It belongs in the second table.")
    yield from _each(frame, (frame[FLOW_SIGN] < 0) & (frame[HEAD_SIGN] >= 0), FLOW_DIRECTION, template)


def _contradictions(frame: Frame, sweeps: Sweeps) -> Iterator[Finding]:
    """At most one for a row. The shut-off head, where the first table gives it, shows which way the water ran."""
    shut_off = np.full(len(frame), np.nan)
    for way, sweep in sweeps.compared.items():
        if sweep.curves.head:
            own = similarity.head_at(float(sweep.curves.head(0.0)), sweep.speed, frame[g.SPEED])
            shut_off = np.where(frame[signs.ROTATION] == way, own, shut_off)
    margin = _HUMP * shut_off + sweeps.rig["head_dead_band"]
    flow, above = frame[FLOW_SIGN], frame[g.HEAD] - shut_off
    impossible = (flow < 0) & (frame[HEAD_SIGN] < 0)
    template = N_(
        "These signs give mode {mode}, which is impossible: a pump cannot drive water from its delivery to its "
        "suction. Either the flow is forward, or the two pressure taps are exchanged."
    )
    yield from _each(frame, impossible, FLOW_DIRECTION, template)
    too_high = (flow > 0) & (above > margin)
    template = N_(
        "The head of {head} is above this pump's shut-off head, so the water must be running backwards. The "
        "flowmeter cannot show that: write “backward”."
    )
    yield from _each(frame, too_high, FLOW_DIRECTION, template)
    too_low = (flow < 0) & (above < -2 * margin) & ~impossible
    template = N_(
        "The head of {head} is well below this pump's shut-off head, so the water can hardly be running "
        "backwards. Check the flow direction and the rotation."
    )
    yield from _each(frame, too_low, FLOW_DIRECTION, template)
    gaining = (-frame[DISSIPATED] > frame.error(DISSIPATED)) & ~(impossible | too_high | too_low)
    template = N_(
        "With these signs the machine gives out more power than it takes in. Check the torque direction first, "
        "then the flow direction and the reading of torque or power."
    )
    yield from _each(frame, gaining, TORQUE_DIRECTION, template)


def _off_speed(frame: Frame) -> Iterator[Finding]:
    """A series that was not named anew takes over the nominal speed above it."""
    apart = (np.abs(frame[g.SPEED] / frame[NOMINAL_SPEED] - 1) > pump_rig.SLIP) & (frame[g.SPEED] > 0)
    for index in np.flatnonzero(apart)[:1] if apart.sum() > 1 else ():
        message = say_count(
            "In {count} row, starting here, the speed is far from the nominal speed: {speed} against {nominal}. "
            "Write the nominal speed on the first row of each series.",
            "In {count} rows, starting here, the speed is far from the nominal speed: {speed} against {nominal}. "
            "Write the nominal speed on the first row of each series.",
            int(apart.sum()),
            speed=g.SPEED.format(frame[g.SPEED][index]),
            nominal=g.SPEED.format(frame[NOMINAL_SPEED][index]),
        )
        yield Finding(frame.name, int(frame.rows[index]) + 1, NOMINAL_SPEED.name, message, "speed")
