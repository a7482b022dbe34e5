"""The two tables: the pump alone in both directions, and the pump forced by another into its other modes."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from labkit.analysis.formulas import RIG
from labkit.arrays import Array, Values
from labkit.authoring import Formula, Quantity, Rig, Table, glossary as g
from labkit.physics import modes, power, similarity
from labkit.practicals.pump_reversed import signs
from labkit.practicals.pump_reversed.signs import DIRECTION, FLOW_DIRECTION, FLOW_SIGN, HEAD_SIGN, TORQUE_DIRECTION
from labkit.rigs import metering
from labkit.rigs.twin_pump import twin_rig
from labkit.rigs.twin_pump.twin_rig import CURRENT, NOMINAL_SPEED, OPENING, OVERALL_EFFICIENCY, VOLTAGE

SIGNED_SPEED = replace(g.SPEED.called("signed_speed", "Signed speed"), nonnegative=False)
SIGNED_FLOW = replace(g.FLOW.called("signed_flow", "Signed flow"), nonnegative=False)
SHAFT_INPUT = g.SHAFT_POWER.called("shaft_power_in", "Power from the shaft, Mω")
DISSIPATED = g.SHAFT_POWER.called("dissipated_power", "Dissipated power")
TURBINE_EFFICIENCY = g.EFFICIENCY.called("turbine_efficiency", "Efficiency as a turbine")
MAP_FLOW = SIGNED_FLOW.called("map_flow", "Signed flow on the map")
MAP_HEAD = g.HEAD.called("map_head", "Signed head on the map")


def _forward_unless_stated(cells: Sequence[str]) -> Array:
    return signs.of_words([cell or "+" for cell in cells])


def _head(pressure_rise: Array, flow: Array, way: Array, rig: Rig) -> Array:
    return np.where(way < 0, twin_rig.backflow_head(pressure_rise, flow, rig), twin_rig.head(pressure_rise, flow, rig))


def _pumping(hydraulic: Array, drawn: Array, flow_sign: Array, head_sign: Array) -> Array:
    """Efficiency has a meaning only while the machine takes power and gives it to the water."""
    return np.where((flow_sign >= 0) & (head_sign >= 0) & (drawn > 0), np.maximum(hydraulic, 0) / drawn, np.nan)


def _pumping_if_possible(hydraulic: Array, drawn: Array, flow_sign: Array, head_sign: Array) -> Array:
    """A gain of power comes from a wrong sign, and is reported as that."""
    return np.where(hydraulic < drawn, _pumping(hydraulic, drawn, flow_sign, head_sign), np.nan)


def _generating(hydraulic: Array, shaft: Array) -> Array:
    return np.where((hydraulic < shaft) & (shaft < 0), shaft / hydraulic, np.nan)


def _on_map(target: Quantity, source: Quantity, law: Callable[..., Values]) -> Formula:
    def moved(values: Array, speed: Array, sign: Array, new: float) -> Values:
        """Similarity cannot move a shaft at rest to another speed."""
        return law(values, np.where(np.abs(sign) > 0, speed, np.nan), new)

    return Formula(target, (source, g.SPEED, signs.SPEED_SIGN, "map_speed"), moved)


def _formulas(flow_way: Formula, torque_way: Formula) -> tuple[Formula, ...]:
    own = (g.HEAD, g.HYDRAULIC_POWER, g.EFFICIENCY, OVERALL_EFFICIENCY)
    return (
        *(formula for formula in twin_rig.FORMULAS if formula.target not in own),
        # A balance that is moved to the other side may be written with either sign.
        Formula(g.SHAFT_POWER, (g.SHAFT_POWER,), np.abs, preferred=True),
        Formula(signs.ROTATION, (DIRECTION, RIG), signs.of_turning),
        flow_way,
        torque_way,
        Formula(g.HEAD, (g.PRESSURE_RISE, g.FLOW, signs.FLOW_WAY, RIG), _head, preferred=True),
        Formula(SIGNED_SPEED, (g.SPEED, signs.ROTATION, "speed_dead_band"), signs.signed),
        Formula(SIGNED_FLOW, (g.FLOW, signs.FLOW_WAY, "flow_dead_band"), signs.signed),
        Formula(signs.SPEED_SIGN, (SIGNED_SPEED, "speed_dead_band"), modes.sign_beyond),
        Formula(FLOW_SIGN, (SIGNED_FLOW, "flow_dead_band"), modes.sign_beyond),
        Formula(HEAD_SIGN, (g.HEAD, "head_dead_band"), modes.sign_beyond),
        Formula(g.HYDRAULIC_POWER, (SIGNED_FLOW, g.HEAD, "density", "gravity"), power.hydraulic_power),
        Formula(
            SHAFT_INPUT, (g.SHAFT_POWER, signs.ROTATION, signs.TORQUE_WAY), lambda size, turn, push: size * turn * push
        ),
        Formula(DISSIPATED, (SHAFT_INPUT, g.HYDRAULIC_POWER), np.subtract),
        _on_map(MAP_FLOW, SIGNED_FLOW, similarity.flow_at),
        _on_map(MAP_HEAD, g.HEAD, similarity.head_at),
    )


def _forced_columns(rig: Rig) -> dict[Quantity, str]:
    needless = () if metering.is_electrical(rig) else (VOLTAGE, CURRENT)
    read = {quantity: unit for quantity, unit in twin_rig.columns(rig).items() if quantity not in needless}
    return {DIRECTION: "", FLOW_DIRECTION: "", TORQUE_DIRECTION: ""} | read


READINGS = Table(
    "readings",
    "Pump alone",
    "Write the rotation, normal or reverse, and the nominal speed on the first row of each series. "
    "Enter speed, flow and load without signs.",
    lambda rig: {DIRECTION: "", NOMINAL_SPEED: "rpm", OPENING: "%"} | twin_rig.columns(rig),
    accepted=(*twin_rig.INPUTS, FLOW_DIRECTION),
    formulas=(
        twin_rig.NOMINAL_FORMULA,
        *_formulas(
            Formula(signs.FLOW_WAY, (FLOW_DIRECTION,), _forward_unless_stated),
            Formula(signs.TORQUE_WAY, (signs.ROTATION,), np.positive),
        ),
        Formula(g.EFFICIENCY, (g.HYDRAULIC_POWER, g.SHAFT_POWER, FLOW_SIGN, HEAD_SIGN), _pumping),
        Formula(OVERALL_EFFICIENCY, (g.HYDRAULIC_POWER, g.ELECTRIC_POWER, FLOW_SIGN, HEAD_SIGN), _pumping),
    ),
    derived=(g.FLOW, g.HEAD, g.HYDRAULIC_POWER, g.SHAFT_POWER, g.EFFICIENCY, OVERALL_EFFICIENCY),
    essential=(g.FLOW, g.HEAD, g.SHAFT_POWER, g.EFFICIENCY),
    series=(DIRECTION, NOMINAL_SPEED),
    driver=g.FLOW,
    plausible=twin_rig.PLAUSIBLE,
    live_comment=signs.live_comment,
)
FORCED = Table(
    "forced",
    "With the other pump",
    "The meters give no sign, so state three: rotation (normal or reverse), flow (forward or backward) and torque "
    "(normal or reverse). An empty cell takes the word above it. Enter speed, flow and load without signs.",
    _forced_columns,
    accepted=twin_rig.INPUTS,
    formulas=(
        *_formulas(
            Formula(signs.FLOW_WAY, (FLOW_DIRECTION,), signs.of_words),
            Formula(signs.TORQUE_WAY, (TORQUE_DIRECTION, RIG), signs.of_turning),
        ),
        Formula(g.EFFICIENCY, (g.HYDRAULIC_POWER, SHAFT_INPUT, FLOW_SIGN, HEAD_SIGN), _pumping_if_possible),
        Formula(TURBINE_EFFICIENCY, (g.HYDRAULIC_POWER, SHAFT_INPUT), _generating),
    ),
    derived=(SIGNED_FLOW, g.HEAD, g.HYDRAULIC_POWER, SHAFT_INPUT, DISSIPATED),
    essential=(g.FLOW, g.HEAD, g.SHAFT_POWER),
    series=(DIRECTION, FLOW_DIRECTION, TORQUE_DIRECTION),
    identifying=(FLOW_DIRECTION, TORQUE_DIRECTION),
    answers={g.FLOW: g.HEAD, g.SUCTION_PRESSURE: g.FLOW, g.DISCHARGE_PRESSURE: g.FLOW, g.FORCE: g.FLOW},
    plausible={quantity: twin_rig.PLAUSIBLE[quantity] for quantity in (g.HEAD, g.SPEED)},
    live_comment=signs.live_comment,
)
