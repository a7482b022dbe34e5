"""Tests that are given only as n₁₁, Q₁₁ and efficiency: those of a runner of 1 m under a head of 1 m."""

import math
from dataclasses import replace

import numpy as np

from labkit.analysis.formulas import Formula
from labkit.analysis.frame import Frame
from labkit.arrays import Array, Values
from labkit.fitting.hill_sections import FEWEST_POINTS
from labkit.physics import power, turbines
from labkit.quantities.glossary import EFFICIENCY
from labkit.quantities.parameters import option
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.rigs.turbine import columns as c
from labkit.text import N_

CHOICE = "unit_quantities"
OPTION = option(
    "readings_are",
    "The readings are",
    f"raw {CHOICE}",
    "Chooses the form's columns. With n₁₁, Q₁₁ and efficiency alone, no gauge or dimension is needed.",
    group="metering",
).worded(raw="Speed, flow, pressure and load", unit_quantities="Only n₁₁, Q₁₁ and efficiency")
# Each column, with the units that it is written in when its heading gives none, and the sizes that show them.
COLUMNS = {
    c.N11: {c.N11.unit: (5.0, math.inf)},
    c.Q11: {c.Q11.unit: (0.0, 4.0)},
    EFFICIENCY: {"%": (1.5, math.inf), "-": (0.0, 1.5)},
}
INSTRUCTIONS = N_(
    "Write the opening on the first row of a series; it carries down. Give at least four unit speeds at each opening."
)
# What the corrected columns of a machine of unit size are.
ALIKE = {c.SPEED_CORRECTED: c.N11, c.FLOW_CORRECTED: c.Q11, c.POWER_CORRECTED: c.P11, c.TORQUE_CORRECTED: c.M11}
# The same for the speeds and flows in the tables of results, by their names.
_IN_TABLES = {
    "peak_speed": c.N11.called("peak_n11", "n₁₁ at the peak"),
    "peak_flow": c.Q11.called("peak_q11", "Q₁₁ at the peak"),
    "runaway_speed": c.N11.called("runaway_n11", "n₁₁ at runaway"),
    "common_speed": c.N11.called("common_n11", "n₁₁ of the envelope"),
    "flow_at_common_speed": c.Q11.called("q11_at_common_speed", "Q₁₁ there"),
    c.MEAN_FLOW.name: c.Q11.called("mean_q11", "Mean Q₁₁ of the series"),
    c.BEST_SPEED.name: c.BEST_N11,
    c.BEST_FLOW.name: c.BEST_Q11,
    c.MEASURED_SPEED.name: c.MEASURED_N11,
    c.MEASURED_FLOW.name: c.MEASURED_Q11,
}


def are_entered(rig: Rig) -> bool:
    return rig.choice(OPTION.name) == CHOICE


def are_given(frame: Frame, rig: Rig) -> bool:
    """Whether the table rests on them, having no raw readings that give an efficiency."""
    given = any(quantity in frame.units for quantity in (c.N11, c.Q11)) or are_entered(rig)
    return given and not frame.has(c.OWN_EFFICIENCY)


def _speed_coefficient(speed: Array, gravity: float) -> Values:
    return turbines.speed_coefficient(speed, 1.0, 1.0, gravity)


SPEED_COEFFICIENT = Formula(c.SPEED_COEFFICIENT, (c.N11, "gravity"), _speed_coefficient)


def of_unit_size(rig: Rig) -> Rig:
    return rig.holding("target_head", 1.0).holding("runner_diameter", 1.0)


def as_corrected(frame: Frame, rig: Rig) -> Frame:
    """The table with the columns that the fits take. Nothing is known of the errors behind them."""
    shaft = frame[EFFICIENCY] * power.hydraulic_power(frame[c.Q11], 1.0, rig["density"], rig["gravity"])
    # At a standstill the efficiency is zero too, but the torque is not.
    columns = frame.columns | {c.P11: shaft, c.M11: shaft / np.where(frame[c.N11] > 0, frame[c.N11], np.nan)}
    nothing = np.full(len(frame), np.nan)
    columns |= {corrected: columns.get(unit, nothing) for corrected, unit in ALIKE.items()}
    unknown = dict.fromkeys((*ALIKE, c.N11, c.Q11, EFFICIENCY, c.SPEED_COEFFICIENT), nothing)
    return replace(frame, columns=columns, scatters=frame.scatters | unknown)


def sweeps_in(frame: Frame) -> Array | None:
    """For rows that state no opening, the rank of each one's sweep by flow; None if they show no such sweeps.

    They do if the unit speed runs through its range again and again, or if each speed has equally many rows.
    """
    rows = frame.used(c.N11, c.Q11)
    speed, flow = rows[c.N11], rows[c.Q11]
    distinct, counts = np.unique(speed, return_counts=True)
    if len(distinct) < FEWEST_POINTS:
        return None
    steps = np.diff(speed) * (1 if np.median(np.diff(speed)) > 0 else -1)
    sweep = np.concatenate([[0], np.cumsum(steps < 0)])
    if not sweep.any() or np.bincount(sweep).min() < FEWEST_POINTS or not steps.all():
        if counts.min() != counts.max():
            return None
        sweep[np.lexsort((flow, speed))] = np.arange(len(rows)) % counts[0]
    means = np.bincount(sweep, flow) / np.bincount(sweep)
    # Sweeps that pass the same flow are repeats of one opening.
    ordered = np.sort(means)
    ranks = np.full(len(frame), np.nan)
    ranks[rows.rows] = 1 + np.searchsorted(ordered[1:][np.diff(ordered) > 0.02 * ordered[1:]], means, "right")[sweep]
    return ranks if np.nanmax(ranks) > 1 else None


def scales(rig: Rig) -> dict[str, float]:
    """By dimension, what turns the unit machine's values into the rig's; NaN without its diameter and a target head."""
    head, diameter = rig["target_head"], rig["runner_diameter"]
    return {
        "rotation": math.sqrt(head) / diameter,
        "flow": diameter**2 * math.sqrt(head),
        "power": diameter**2 * head**1.5,
        c.UNIT_SPEED.dimension: 1 / diameter,
        c.UNIT_FLOW.dimension: diameter**2,
    }


def counterpart(quantity: Quantity) -> Quantity:
    return ALIKE.get(quantity) or _IN_TABLES.get(quantity.name, quantity)


def renamed(table: Frame) -> Frame:
    """A table of the unit machine's results, with its speeds and flows as unit quantities, and without its powers."""

    def new(by_quantity: dict[Quantity, Array]) -> dict[Quantity, Array]:
        return {counterpart(q): values for q, values in by_quantity.items() if q.dimension != "power"}

    return replace(table, columns=new(table.columns), scatters=new(table.scatters), freedoms=new(table.freedoms))
