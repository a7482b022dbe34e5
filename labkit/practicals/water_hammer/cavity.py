"""The cavity of one test, worked passage by passage."""

import math
from dataclasses import dataclass

import numpy as np

from labkit.authoring import Frame, Quantity, Rig
from labkit.physics import surge
from labkit.practicals.water_hammer import table as t
from labkit.quantities.quantity import number

MID_TIME = Quantity("mid_pipe_time", "Front at mid-pipe", "ms", "t")
END_TIME = Quantity("time", "Time", "ms", "t")
BEHIND = Quantity("velocity", "Velocity behind the front", "m/s", "v")
LENGTH = Quantity("cavity_length", "Cavity length", "m", "ℓ")
ROW = number("cavity_test", "Row whose cavity is worked")
PASSAGES = number("collapse_passages", "Its collapse, in units of L/c")
COLLAPSE = t.CAVITY_TIME.called("collapse_time", "Its collapse")
INITIAL = t.VELOCITY.called("cavity_velocity", "Its steady velocity")
LONGEST = t.CAVITY_LENGTH.called("longest_cavity", "Its greatest length")
RESULTS = (ROW, INITIAL, LONGEST, COLLAPSE, PASSAGES)
_MOST_PULSES = 100


@dataclass(frozen=True, eq=False)
class Worked:
    steps: Frame
    results: dict[Quantity, float]


def work(frame: Frame, rig: Rig) -> Worked:
    """Of the row that the rig names if it cavitated, and otherwise of the last that did."""
    rows = frame.used(t.PULSES)
    rows = rows.where(rows[t.PULSES] <= _MOST_PULSES)
    columns = (MID_TIME, END_TIME, BEHIND, LENGTH)
    if not len(rows):
        return Worked(Frame.of("cavity_steps", columns, []), {})
    index = int(next(iter(np.flatnonzero(rows.rows + 1 == rig["cavity_row"])), -1))
    velocity, outlet, tank, speed = (float(rows[q][index]) for q in (t.VELOCITY, t.OUTLET, t.TANK, t.WAVE_SPEED))
    speed = rig["pipe_wave_speed"] if math.isnan(speed) else speed
    found, passage = t.cavity(velocity, outlet, tank, speed, rig), rig["pipe_length"] / speed
    steps = zip(*surge.cavity_steps(found, rig["pipe_length"], speed), strict=True)
    records = [dict[Quantity, object](zip(columns, (step[0] - passage / 2, *step), strict=True)) for step in steps]
    values = rows.rows[index] + 1, velocity, found.longest, found.duration, found.duration / passage
    return Worked(Frame.of("cavity_steps", columns, records), dict(zip(RESULTS, map(float, values), strict=True)))
