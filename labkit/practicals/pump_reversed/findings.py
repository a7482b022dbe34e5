"""Signs that are missing, not understood, or contradicted by the readings."""

from collections.abc import Iterator

import numpy as np

from labkit.analysis.findings import Finding
from labkit.analysis.frame import Frame, ReducedTest, as_estimate
from labkit.arrays import Mask
from labkit.physics import similarity
from labkit.practicals.pump_reversed import results, signs
from labkit.practicals.pump_reversed.signs import DIRECTION, FLOW_DIRECTION, FLOW_SIGN, HEAD_SIGN, TORQUE_DIRECTION
from labkit.practicals.pump_reversed.survey import NORMAL, Survey
from labkit.practicals.pump_reversed.tables import DISSIPATED, FORCED, READINGS
from labkit.quantities.glossary import FLOW, HEAD, SPEED
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.rigs.pump import pump_rig
from labkit.rigs.twin_pump import speed_family, twin_rig
from labkit.rigs.twin_pump.findings import PIPES
from labkit.rigs.twin_pump.twin_rig import NOMINAL_SPEED
from labkit.text import quoted, say

_MOST_ROWS = 30
# A real curve may hump a little, so a head must be this share from the shut-off head to tell the way of the flow.
_HUMP = 0.15
# A radial pump's shut-off head lies well within these shares of u₂²/g.
_SHUT_OFF_SHARE = (0.3, 0.8)
_STATED = {
    DIRECTION: (signs.ROTATION, "“normal” or “reverse”"),
    FLOW_DIRECTION: (signs.FLOW_WAY, "“forward” or “backward”"),
    TORQUE_DIRECTION: (signs.TORQUE_WAY, "“normal” or “reverse”"),
}


def every(test: ReducedTest, survey: Survey, headline: results.Results) -> Iterator[Finding]:
    alone, forced = test[READINGS.name].used(), test[FORCED.name].used()
    for frame, columns in ((alone, (DIRECTION, FLOW_DIRECTION)), (forced, tuple(_STATED))):
        for column in columns:
            yield from _words(frame, column)
        yield from _minus_signs(frame, test.rig)
    yield from _not_pumping(alone)
    yield from _contradictions(forced, survey)
    for sweep in survey.every:
        yield from speed_family.sweep_findings(sweep)
    yield from _off_speed(alone)
    yield from _another_rig(survey, test.rig)
    if as_estimate(headline.get(results.EFFICIENCY_RATIO)).value > 1:
        message = say(
            "The pump is more efficient in reverse than in its normal direction. The two names are probably "
            "exchanged: the normal rotation follows the volute towards its outlet."
        )
        yield Finding(READINGS.name, None, DIRECTION.name, message, "exchanged")


def _words(frame: Frame, column: Quantity) -> Iterator[Finding]:
    """One finding for each word, on its first row."""
    sign, choices = _STATED[column]
    cells = frame.texts.get(column.name)
    unknown = {cells[row] if cells else "": int(row) + 1 for row in frame.rows[np.isnan(frame[sign])][::-1]}
    for word, row in list(unknown.items())[-_MOST_ROWS:]:
        if not word:
            template = "{name} is not stated, and no meter shows it. Write {choices} in the column {column}."
        elif signs.by_the_clock(word) and column is not FLOW_DIRECTION:
            template = "{word} could be either direction. Set normal_rotation under Rig, or write {choices}."
        else:
            template = "{name} is written as {word}, which is not understood. Write {choices}."
        message = say(template, name=column.label, word=quoted(word), choices=say(choices), column=column.name)
        yield Finding(frame.name, row if cells else None, column.name, message, "direction")


def _minus_signs(frame: Frame, rig: Rig) -> Iterator[Finding]:
    for quantity, column in ((SPEED, DIRECTION), (FLOW, FLOW_DIRECTION)):
        if (negative := frame.rows[frame[quantity] < -rig[f"{quantity.name}_dead_band"]]).size:
            message = say(
                "{name} has a minus sign, first in row {row}, so those rows have no mode. Enter it as the meter shows "
                "it, without a sign, and state its direction in the column {column}.",
                name=quantity.label,
                row=negative[0] + 1,
                column=column.name,
            )
            yield Finding(frame.name, None, quantity.name, message, "sign")


def _each(frame: Frame, chosen: Mask, column: Quantity, template: str) -> Iterator[Finding]:
    rows = frame.where(np.flatnonzero(chosen)[:_MOST_ROWS])
    for row, mode, head in zip(rows.rows, signs.letters(rows), rows[HEAD], strict=True):
        yield Finding(
            frame.name, int(row) + 1, column.name, say(template, mode=mode, head=HEAD.format(head, 3)), "mode"
        )


def _not_pumping(frame: Frame) -> Iterator[Finding]:
    template = (
        "The head is {head}, but a pump on its own cannot make a negative head, so this row is left off the curves. "
        "Check the two pressures. If the other pump was running, the row belongs in the second table."
    )
    yield from _each(frame, frame[HEAD_SIGN] < 0, HEAD, template)
    template = "Water runs backwards in this row, so it is left off the curves. It belongs in the second table."
    yield from _each(frame, (frame[FLOW_SIGN] < 0) & (frame[HEAD_SIGN] >= 0), FLOW_DIRECTION, template)


def _contradictions(frame: Frame, survey: Survey) -> Iterator[Finding]:
    """At most one for a row. The shut-off head, where the first table gives it, shows which way the water ran."""
    shut_off = np.full(len(frame), np.nan)
    for way, sweep in survey.compared.items():
        if sweep.curves.head:
            own = similarity.head_at(float(sweep.curves.head(0.0)), sweep.speed, frame[SPEED])
            shut_off = np.where(frame[signs.ROTATION] == way, own, shut_off)
    margin = _HUMP * shut_off + survey.rig["head_dead_band"]
    flow, above = frame[FLOW_SIGN], frame[HEAD] - shut_off
    rules = (
        (
            (flow < 0) & (frame[HEAD_SIGN] < 0),
            FLOW_DIRECTION,
            "These signs give mode {mode}, which is impossible: a pump cannot drive water from its delivery to its "
            "suction. Either the flow is forward, or the two pressure taps are exchanged.",
        ),
        (
            (flow > 0) & (above > margin),
            FLOW_DIRECTION,
            "The head of {head} is above this pump's shut-off head, so the water must be running backwards. The "
            "flowmeter cannot show that: write “backward”.",
        ),
        (
            (flow < 0) & (above < -2 * margin),
            FLOW_DIRECTION,
            "The head of {head} is well below this pump's shut-off head, so the water can hardly be running "
            "backwards. Check the flow direction and the rotation.",
        ),
        (
            -frame[DISSIPATED] > frame.error(DISSIPATED),
            TORQUE_DIRECTION,
            "With these signs the machine gives out more power than it takes in. Check the torque direction first, "
            "then the flow direction and the force.",
        ),
    )
    free = np.ones(len(frame), dtype=bool)
    for broken, column, template in rules:
        yield from _each(frame, broken & free, column, template)
        free &= ~broken


def _another_rig(survey: Survey, rig: Rig) -> Iterator[Finding]:
    """Readings that the source's loop or impeller could not have given, while those are still the ones in use."""
    if not (sweep := survey.compared.get(NORMAL)) or not (curve := sweep.curves.head):
        return
    flow, speed = curve.high, survey.measured_speed(NORMAL)
    asked, given = twin_rig.resistance(rig, throttled=False) * flow**2, float(curve(flow))
    if not any(map(rig.stated, PIPES)) and asked > 1.5 * given + 0.05 * float(curve(0.0)):
        message = say(
            "The operating points are those of the source's loop, which would ask {asked} for the {flow} that this "
            "pump gave at {given}. Describe your own: {names}, and the two bores.",
            asked=HEAD.format(asked, 3),
            flow=FLOW.format(flow, 3),
            given=HEAD.format(given, 3),
            names=", ".join(PIPES),
        )
        yield Finding(READINGS.name, None, PIPES[0], message, "rig")
    share = float(curve(0.0) / twin_rig.euler_head(0.0, speed, survey.rig))
    if not rig.stated("impeller_diameter_b") and not _SHUT_OFF_SHARE[0] <= share <= _SHUT_OFF_SHARE[1]:
        message = say(
            "Euler's line is that of the source's impeller of {diameter}, and the shut-off head is {share:.0f} % of "
            "it, which is unlikely. Give your own pump's impeller_diameter_b.",
            diameter=rig.texts["impeller_diameter_b"],
            share=100 * share,
        )
        yield Finding(READINGS.name, None, "impeller_diameter_b", message, "rig")


def _off_speed(frame: Frame) -> Iterator[Finding]:
    """A series that was not named anew takes over the nominal speed above it."""
    apart = (np.abs(frame[SPEED] / frame[NOMINAL_SPEED] - 1) > pump_rig.SLIP) & (frame[SPEED] > 0)
    for index in np.flatnonzero(apart)[:1] if apart.sum() > 1 else ():
        message = say(
            "In {count} rows, starting here, the speed is far from the nominal speed: {speed} against {nominal}. "
            "Write the nominal speed on the first row of each series.",
            count=int(apart.sum()),
            speed=SPEED.format(frame[SPEED][index]),
            nominal=SPEED.format(frame[NOMINAL_SPEED][index]),
        )
        yield Finding(frame.name, int(frame.rows[index]) + 1, NOMINAL_SPEED.name, message, "speed")
