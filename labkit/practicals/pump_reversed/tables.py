"""The two tables: the pump alone in both directions, and the pump forced by another into its other modes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from labkit.analysis.formulas import RIG, Formula
from labkit.analysis.table import Table
from labkit.arrays import Array
from labkit.physics import modes, power, similarity
from labkit.practicals.pump_reversed import signs
from labkit.practicals.pump_reversed.signs import (
    DIRECTION,
    FLOW_DIRECTION,
    FLOW_SIGN,
    FLOW_WAY,
    HEAD_SIGN,
    ROTATION,
    SPEED_SIGN,
    TORQUE_DIRECTION,
    TORQUE_WAY,
)
from labkit.quantities.glossary import (
    EFFICIENCY,
    ELECTRIC_POWER,
    FLOW,
    HEAD,
    HYDRAULIC_POWER,
    PRESSURE_RISE,
    SHAFT_POWER,
    SPEED,
)
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.rigs.twin_pump import backflow, twin_rig
from labkit.rigs.twin_pump.twin_rig import CURRENT, NOMINAL_SPEED, OPENING, OVERALL_EFFICIENCY, VOLTAGE

SIGNED_SPEED = replace(SPEED.called("signed_speed", "Signed speed"), nonnegative=False)
SIGNED_FLOW = replace(FLOW.called("signed_flow", "Signed flow"), nonnegative=False)
SHAFT_INPUT = SHAFT_POWER.called("shaft_power_in", "Power from the shaft, Mω")
DISSIPATED = SHAFT_POWER.called("dissipated_power", "Dissipated power")
TURBINE_EFFICIENCY = EFFICIENCY.called("turbine_efficiency", "Efficiency as a turbine")
MAP_FLOW = SIGNED_FLOW.called("map_flow", "Signed flow on the map")
MAP_HEAD = HEAD.called("map_head", "Signed head on the map")


def _forward_unless_stated(cells: Sequence[str]) -> Array:
    return signs.of_words([cell or "+" for cell in cells])


def _head(pressure_rise: Array, flow: Array, way: Array, rig: Rig) -> Array:
    return np.where(way < 0, backflow.head(pressure_rise, flow, rig), twin_rig.head(pressure_rise, flow, rig))


def _pumping(hydraulic: Array, drawn: Array, flow_sign: Array, head_sign: Array) -> Array:
    """Efficiency has a meaning only while the machine takes power and gives it to the water."""
    return np.where((flow_sign >= 0) & (head_sign >= 0) & (drawn > 0), np.maximum(hydraulic, 0) / drawn, np.nan)


def _pumping_if_possible(hydraulic: Array, drawn: Array, flow_sign: Array, head_sign: Array) -> Array:
    """A gain of power comes from a wrong sign, and is reported as that."""
    return np.where(hydraulic < drawn, _pumping(hydraulic, drawn, flow_sign, head_sign), np.nan)


def _generating(hydraulic: Array, shaft: Array) -> Array:
    return np.where((hydraulic < shaft) & (shaft < 0), shaft / hydraulic, np.nan)


def _turning(speed: Array, sign: Array) -> Array:
    """Similarity cannot move a shaft at rest to another speed."""
    return np.where(np.abs(sign) > 0, speed, np.nan)


def _formulas(flow_way: Formula, torque_way: Formula) -> tuple[Formula, ...]:
    own = (HEAD, HYDRAULIC_POWER, EFFICIENCY, OVERALL_EFFICIENCY)
    return (
        *(formula for formula in twin_rig.FORMULAS if formula.target not in own),
        # A balance that is moved to the other side may be written with either sign.
        Formula(SHAFT_POWER, (SHAFT_POWER,), np.abs, preferred=True),
        Formula(ROTATION, (DIRECTION, RIG), signs.of_turning),
        flow_way,
        torque_way,
        Formula(HEAD, (PRESSURE_RISE, FLOW, FLOW_WAY, RIG), _head, preferred=True),
        Formula(SIGNED_SPEED, (SPEED, ROTATION, "speed_dead_band"), signs.signed),
        Formula(SIGNED_FLOW, (FLOW, FLOW_WAY, "flow_dead_band"), signs.signed),
        Formula(SPEED_SIGN, (SIGNED_SPEED, "speed_dead_band"), modes.sign_beyond),
        Formula(FLOW_SIGN, (SIGNED_FLOW, "flow_dead_band"), modes.sign_beyond),
        Formula(HEAD_SIGN, (HEAD, "head_dead_band"), modes.sign_beyond),
        Formula(HYDRAULIC_POWER, (SIGNED_FLOW, HEAD, "density", "gravity"), power.hydraulic_power),
        Formula(SHAFT_INPUT, (SHAFT_POWER, ROTATION, TORQUE_WAY), lambda size, turn, push: size * turn * push),
        Formula(DISSIPATED, (SHAFT_INPUT, HYDRAULIC_POWER), np.subtract),
        Formula(
            MAP_FLOW,
            (SIGNED_FLOW, SPEED, SPEED_SIGN, "map_speed"),
            lambda flow, speed, sign, new: similarity.flow_at(flow, _turning(speed, sign), new),
        ),
        Formula(
            MAP_HEAD,
            (HEAD, SPEED, SPEED_SIGN, "map_speed"),
            lambda head, speed, sign, new: similarity.head_at(head, _turning(speed, sign), new),
        ),
    )


def _forced_columns(rig: Rig) -> dict[Quantity, str]:
    read = {quantity: unit for quantity, unit in twin_rig.columns(rig).items() if quantity not in (VOLTAGE, CURRENT)}
    return {DIRECTION: "", FLOW_DIRECTION: "", TORQUE_DIRECTION: ""} | read


_SIZES = (HEAD, SPEED)
READINGS = Table(
    "readings",
    "Pump alone",
    "Write the rotation, normal or reverse, and the nominal speed on the first row of each series. "
    "Enter speed, flow and force without signs. A vacuum is a negative pressure.",
    lambda rig: {DIRECTION: "", NOMINAL_SPEED: "rpm", OPENING: "%"} | twin_rig.columns(rig),
    accepted=(*twin_rig.INPUTS, FLOW_DIRECTION),
    formulas=(
        twin_rig.NOMINAL_FORMULA,
        *_formulas(
            Formula(FLOW_WAY, (FLOW_DIRECTION,), _forward_unless_stated), Formula(TORQUE_WAY, (ROTATION,), np.positive)
        ),
        Formula(EFFICIENCY, (HYDRAULIC_POWER, SHAFT_POWER, FLOW_SIGN, HEAD_SIGN), _pumping),
        Formula(OVERALL_EFFICIENCY, (HYDRAULIC_POWER, ELECTRIC_POWER, FLOW_SIGN, HEAD_SIGN), _pumping),
    ),
    derived=(FLOW, HEAD, HYDRAULIC_POWER, SHAFT_POWER, EFFICIENCY, OVERALL_EFFICIENCY),
    essential=(FLOW, HEAD, SHAFT_POWER, EFFICIENCY),
    series=(DIRECTION, NOMINAL_SPEED),
    driver=FLOW,
    plausible=twin_rig.PLAUSIBLE,
    live_comment=signs.notice,
)
FORCED = Table(
    "forced",
    "With the other pump",
    "The meters give no sign, so state three: rotation (normal or reverse), flow (forward or backward) and torque "
    "(normal or reverse). An empty cell takes the word above it. Only the pressures are entered with signs.",
    _forced_columns,
    accepted=twin_rig.INPUTS,
    formulas=(
        *_formulas(
            Formula(FLOW_WAY, (FLOW_DIRECTION,), signs.of_words),
            Formula(TORQUE_WAY, (TORQUE_DIRECTION, RIG), signs.of_turning),
        ),
        Formula(EFFICIENCY, (HYDRAULIC_POWER, SHAFT_INPUT, FLOW_SIGN, HEAD_SIGN), _pumping_if_possible),
        Formula(TURBINE_EFFICIENCY, (HYDRAULIC_POWER, SHAFT_INPUT), _generating),
    ),
    derived=(SIGNED_FLOW, HEAD, HYDRAULIC_POWER, SHAFT_INPUT, DISSIPATED),
    essential=(FLOW, HEAD, SHAFT_POWER),
    series=(DIRECTION, FLOW_DIRECTION, TORQUE_DIRECTION),
    identifying=(FLOW_DIRECTION, TORQUE_DIRECTION),
    plausible={quantity: twin_rig.PLAUSIBLE[quantity] for quantity in _SIZES},
    live_comment=signs.notice,
)
