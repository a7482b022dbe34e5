"""The ways in which laboratories measure flow and shaft power, for pumps and turbines alike."""

import numpy as np

from labkit.analysis.formulas import RIG, Formula
from labkit.analysis.table import Meter
from labkit.arrays import Array, Values
from labkit.physics import constants, metering, power
from labkit.quantities.glossary import (
    ELECTRIC_POWER,
    FLOW,
    FORCE,
    METER_PRESSURE,
    MOTOR_EFFICIENCY,
    NOTCH_LEVEL,
    SHAFT_POWER,
    SPEED,
    TIME,
    TORQUE,
    VOLUME,
)
from labkit.quantities.parameters import constant, option
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig

TIGHT_FORCE = Quantity(
    "tight_force",
    "Tight-side force",
    "N",
    "F₁",
    "f1, force 1, fuerza 1, tight side",
    "t1, w1, tight",
    accuracy="1 % of largest",
)
SLACK_FORCE = Quantity(
    "slack_force",
    "Slack-side force",
    "N",
    "F₂",
    "f2, force 2, fuerza 2, slack side",
    "t2, w2, slack",
    accuracy="1 % of largest",
)

_MERCURY_DENSITY = 1000 * constants.MMHG / constants.GRAVITY
_CONSTRICTION = ("flow_meter", "venturi", "orifice")
_FLOW_COLUMNS = {
    "volume_time": {VOLUME: "L", TIME: "s"},
    "venturi": {METER_PRESSURE: "kPa"},
    "orifice": {METER_PRESSURE: "kPa"},
    "v_notch": {NOTCH_LEVEL: "mm"},
}
_POWER_COLUMNS = {
    "torque": {TORQUE: "N*m"},
    "force_arm": {FORCE: "N"},
    "band_brake": {TIGHT_FORCE: "N", SLACK_FORCE: "N"},
    "shaft_power": {SHAFT_POWER: "W"},
    "electric": {ELECTRIC_POWER: "W"},
}

FLOW_PARAMETERS = (
    option(
        "flow_meter",
        "Flow is measured by",
        "flowmeter " + " ".join(_FLOW_COLUMNS),
        "Chooses the form's columns.",
        group="metering",
    ),
    constant(
        "meter_pipe_diameter",
        "Pipe bore at the meter",
        "",
        "m",
        (0.002, 5),
        "Upstream of the constriction.",
        accuracy="0.3 %",
        group="metering",
    ).shown_with(*_CONSTRICTION),
    constant(
        "meter_throat_diameter",
        "Throat or orifice bore",
        "",
        "m",
        (0.001, 5),
        "Smaller than the pipe.",
        accuracy="0.3 %",
        group="metering",
    ).shown_with(*_CONSTRICTION),
    option(
        "meter_manometer",
        "Its pressure drop is read on",
        "gauge mercury_under_water",
        "In a mercury U-tube full of water, the water offsets 7 % of the mercury column.",
        group="metering",
    )
    .shown_with(*_CONSTRICTION)
    .as_dimension_if_read_in(METER_PRESSURE, "mmHg", "cmHg", "inHg"),
    constant(
        "notch_angle",
        "Angle of the V-notch",
        "",
        "deg",
        (5, 150),
        "The full opening.",
        accuracy="0.3 deg",
        group="metering",
    ).shown_with("flow_meter", "v_notch"),
    constant(
        "discharge_coefficient",
        "Discharge coefficient",
        "",
        "-",
        (0.3, 1.1),
        "Of the Venturi, orifice or notch.",
        accuracy="1.5 %",
        group="metering",
    ).shown_with(*_CONSTRICTION, "v_notch"),
)
POWER_PARAMETERS = (
    option(
        "power_meter",
        "Shaft power is measured by",
        " ".join(_POWER_COLUMNS),
        "Chooses the form's columns.",
        group="metering",
    ),
    constant(
        "torque_arm",
        "Torque arm",
        "",
        "m",
        (0.002, 5),
        "From the shaft's axis to the line of the force.",
        accuracy="0.3 %",
        group="metering",
    ).shown_with("power_meter", "force_arm"),
    constant(
        "brake_radius",
        "Brake radius",
        "",
        "m",
        (0.002, 5),
        "To the middle of the band.",
        accuracy="0.5 %",
        group="metering",
    ).shown_with("power_meter", "band_brake"),
    constant(
        "motor_efficiency",
        "Motor or generator efficiency",
        "",
        "%",
        (5, 100),
        "Used only where there is no torque.",
        accuracy="3 %",
        group="metering",
    ).shown_with("power_meter", "electric"),
)


def _timed_flow(volume: Array, time: Array) -> Array:
    """With the valve shut nothing is collected, and nobody times it."""
    return np.where(volume == 0, 0.0, volume / time)


def _constriction_flow(reading: Array, pipe: float, throat: float, coefficient: float, rig: Rig) -> Values:
    if rig.choice("flow_meter") == "v_notch":
        return np.nan
    if rig.choice("meter_manometer") == "mercury_under_water":
        reading = reading * (1 - rig["density"] / _MERCURY_DENSITY)
    return metering.constriction_flow(reading, pipe, throat, coefficient, rig["density"])


def _notch_flow(level: Array, angle: float, coefficient: float, rig: Rig) -> Values:
    """A rig has one discharge coefficient, and that of a Venturi or an orifice says nothing of a notch."""
    if rig.choice("flow_meter") in _CONSTRICTION:
        return np.nan
    return metering.v_notch_flow(level, angle, coefficient, rig["gravity"])


FLOW_INPUTS = (FLOW, VOLUME, TIME, METER_PRESSURE, NOTCH_LEVEL)
POWER_INPUTS = (TORQUE, FORCE, TIGHT_FORCE, SLACK_FORCE, SHAFT_POWER, ELECTRIC_POWER, MOTOR_EFFICIENCY)
FLOW_FORMULAS = (
    Formula(FLOW, (VOLUME, TIME), _timed_flow),
    Formula(
        FLOW,
        (METER_PRESSURE, "meter_pipe_diameter", "meter_throat_diameter", "discharge_coefficient", RIG),
        _constriction_flow,
    ),
    Formula(FLOW, (NOTCH_LEVEL, "notch_angle", "discharge_coefficient", RIG), _notch_flow),
)
SHAFT_FORMULAS = (
    Formula(TORQUE, (FORCE, "torque_arm"), np.multiply),
    Formula(TORQUE, (TIGHT_FORCE, SLACK_FORCE, "brake_radius"), metering.band_brake_torque),
    Formula(SHAFT_POWER, (TORQUE, SPEED), power.shaft_power, preferred=True),
)


def flow_columns(rig: Rig) -> dict[Quantity, str]:
    return _FLOW_COLUMNS.get(rig.choice("flow_meter"), {FLOW: "m3/h"})


def power_columns(rig: Rig) -> dict[Quantity, str]:
    return _POWER_COLUMNS[rig.choice("power_meter")]


FLOW_METER = Meter(flow_columns, FLOW_INPUTS, FLOW_FORMULAS, FLOW_PARAMETERS)
