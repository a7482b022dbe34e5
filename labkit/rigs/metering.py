"""The ways in which laboratories measure flow and shaft power, for pumps and turbines alike."""

from dataclasses import replace

import numpy as np

from labkit.analysis.formulas import RIG, Formula
from labkit.analysis.table import Meter
from labkit.arrays import Array, Values
from labkit.physics import constants, metering, power
from labkit.quantities.glossary import (
    ELECTRIC_POWER,
    FLOW,
    FORCE,
    JOCKEY_POSITION,
    MASS,
    METER_PRESSURE,
    MOTOR_EFFICIENCY,
    NOTCH_LEVEL,
    SHAFT_POWER,
    SPEED,
    TIME,
    TORQUE,
    VOLUME,
)
from labkit.quantities.parameters import Parameter, constant, option
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.rigs.meter_readings import (
    CURRENT,
    FURTHER_TIMES,
    POWER_FACTOR,
    SLACK_FORCE,
    TIGHT_FORCE,
    VOLTAGE,
    WATTMETER_1,
    WATTMETER_2,
)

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
    "two_wattmeters": {WATTMETER_1: "W", WATTMETER_2: "W"},
    "volts_amperes": {VOLTAGE: "V", CURRENT: "A"},
    "jockey_weight": {JOCKEY_POSITION: "mm"},
    "masses": {MASS: "kg"},
}
ELECTRICAL = ("electric", "two_wattmeters", "volts_amperes")
_PHASES = {"single_phase": 1, "three_phase": 3}

FLOW_PARAMETERS = (
    option(
        "flow_meter",
        "Flow is measured by",
        "flowmeter " + " ".join(_FLOW_COLUMNS),
        "Chooses the form's columns.",
        group="metering",
    ).worded(
        flowmeter="A flowmeter",
        volume_time="A tank and a stopwatch",
        venturi="A Venturi meter",
        orifice="An orifice plate",
        v_notch="A V-notch weir",
    ),
    constant(
        "timings",
        "Timings of each volume",
        "1",
        "-",
        (1, 1 + len(FURTHER_TIMES)),
        "Each has a column in the form. The flow is the volume over their mean.",
        group="metering",
    )
    .as_whole_number()
    .as_no_dimension()
    .shown_with("flow_meter", "volume_time"),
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
    .worded(gauge="A gauge", mercury_under_water="A mercury U-tube full of water")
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
    ).worded(
        torque="A torque meter",
        force_arm="A force on an arm",
        band_brake="A band or rope brake",
        shaft_power="A display of shaft power",
        electric="One wattmeter",
        two_wattmeters="Two wattmeters",
        volts_amperes="A voltmeter and an ammeter",
        jockey_weight="A jockey weight on an arm",
        masses="Masses hung on an arm",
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
    ).shown_with("power_meter", "force_arm", "masses"),
    Parameter(
        Quantity("jockey_mass", "Mass of the jockey weight", "kg", accuracy="0.3 %", dimension="mass"),
        "",
        "Its position is measured from where it balances the idle arm.",
        (0.001, 1000),
        "metering",
    ).shown_with("power_meter", "jockey_weight"),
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
    ).shown_with("power_meter", *ELECTRICAL),
    replace(
        option(
            "motor_supply",
            "Motor supply",
            "dc " + " ".join(_PHASES),
            "Sets how U and I give power. For three phases, U is between two lines and I is in one line.",
            group="metering",
        ).worded(
            dc="Direct current",
            single_phase="Single-phase",
            three_phase="Three-phase",
        ),
        default="",
    )
    .as_dimension()
    .shown_with("power_meter", "volts_amperes"),
    constant(
        "power_factor", "Power factor", "", "-", (0.05, 1), "cos φ of the motor or generator.", group="metering"
    ).shown_with("motor_supply", *_PHASES),
)


def _timed_flow(volume: Array, *timings: Array) -> Array:
    """With the valve shut nothing is collected, and nobody times it."""
    times = np.array(np.broadcast_arrays(*timings))
    mean = np.nansum(times, axis=0) / np.isfinite(times).sum(axis=0)
    return np.where(volume == 0, 0.0, volume / mean)


def _constriction_flow(reading: Array, pipe: float, throat: float, coefficient: float, rig: Rig) -> Values:
    if rig.choice("flow_meter") == "v_notch":
        return np.nan
    if rig.choice("meter_manometer") == "mercury_under_water":
        reading = reading * (1 - rig["density"] / constants.MERCURY_DENSITY)
    return metering.constriction_flow(reading, pipe, throat, coefficient, rig["density"])


def _notch_flow(level: Array, angle: float, coefficient: float, rig: Rig) -> Values:
    """A rig has one discharge coefficient, and that of a Venturi or an orifice says nothing of a notch."""
    if rig.choice("flow_meter") in _CONSTRICTION:
        return np.nan
    return metering.v_notch_flow(level, angle, coefficient, rig["gravity"])


def _is_alternating(rig: Rig) -> bool:
    return rig.choice("motor_supply") in _PHASES


def _alternating_power(voltage: Array, current: Array, power_factor: Values, supply: str) -> Values:
    return metering.electric_power(voltage, current, power_factor, _PHASES[supply])


def _direct_power(voltage: Array, current: Array, supply: str) -> Values:
    return metering.electric_power(voltage, current)


FLOW_INPUTS = (FLOW, VOLUME, TIME, *FURTHER_TIMES, METER_PRESSURE, NOTCH_LEVEL)
POWER_INPUTS = (
    TORQUE, FORCE, TIGHT_FORCE, SLACK_FORCE, JOCKEY_POSITION, MASS, SHAFT_POWER,
    ELECTRIC_POWER, WATTMETER_1, WATTMETER_2, VOLTAGE, CURRENT, POWER_FACTOR, MOTOR_EFFICIENCY,
)  # fmt: skip
TIMED_FLOW = Formula(FLOW, (VOLUME, TIME), _timed_flow, optional=FURTHER_TIMES)
FLOW_FORMULAS = (
    TIMED_FLOW,
    Formula(
        FLOW,
        (METER_PRESSURE, "meter_pipe_diameter", "meter_throat_diameter", "discharge_coefficient", RIG),
        _constriction_flow,
    ),
    Formula(FLOW, (NOTCH_LEVEL, "notch_angle", "discharge_coefficient", RIG), _notch_flow),
)
SHAFT_FORMULAS = (
    Formula(TORQUE, (FORCE, "torque_arm"), metering.arm_torque),
    Formula(TORQUE, (TIGHT_FORCE, SLACK_FORCE, "brake_radius"), metering.band_brake_torque),
    Formula(TORQUE, ("jockey_mass", JOCKEY_POSITION, "gravity"), metering.weight_torque),
    Formula(TORQUE, (MASS, "torque_arm", "gravity"), metering.weight_torque),
    Formula(SHAFT_POWER, (TORQUE, SPEED), power.shaft_power, preferred=True),
)
ELECTRIC_FORMULAS = (
    Formula(ELECTRIC_POWER, (WATTMETER_1, WATTMETER_2), metering.two_wattmeter_power, preferred=True),
    Formula(
        ELECTRIC_POWER, (VOLTAGE, CURRENT, "motor_supply"), _direct_power, only_if=lambda rig: not _is_alternating(rig)
    ),
    *(
        Formula(ELECTRIC_POWER, (VOLTAGE, CURRENT, factor, "motor_supply"), _alternating_power, only_if=_is_alternating)
        for factor in (POWER_FACTOR, "power_factor")
    ),
)
MOTOR_FORMULAS = (
    *SHAFT_FORMULAS,
    *ELECTRIC_FORMULAS,
    Formula(SHAFT_POWER, (ELECTRIC_POWER, MOTOR_EFFICIENCY), metering.motor_shaft_power),
    Formula(SHAFT_POWER, (ELECTRIC_POWER, "motor_efficiency"), metering.motor_shaft_power),
)
GENERATOR_FORMULAS = (
    *SHAFT_FORMULAS,
    *ELECTRIC_FORMULAS,
    Formula(SHAFT_POWER, (ELECTRIC_POWER, MOTOR_EFFICIENCY), metering.generator_shaft_power),
    Formula(SHAFT_POWER, (ELECTRIC_POWER, "motor_efficiency"), metering.generator_shaft_power),
)


def timing_columns(rig: Rig) -> dict[Quantity, str]:
    return _FLOW_COLUMNS["volume_time"] | dict.fromkeys(FURTHER_TIMES[: round(rig["timings"]) - 1], "s")


def flow_columns(rig: Rig, unit: str = "m3/h") -> dict[Quantity, str]:
    """``unit`` is that of a flowmeter."""
    if rig.choice("flow_meter") == "volume_time":
        return timing_columns(rig)
    return _FLOW_COLUMNS.get(rig.choice("flow_meter"), {FLOW: unit})


def is_electrical(rig: Rig) -> bool:
    """Whether the shaft power is had from the electric power alone."""
    return rig.choice("power_meter") in ELECTRICAL


def power_columns(rig: Rig) -> dict[Quantity, str]:
    return _POWER_COLUMNS[rig.choice("power_meter")]


FLOW_METER = Meter(flow_columns, FLOW_INPUTS, FLOW_FORMULAS, FLOW_PARAMETERS)


def reference_meter(under_test: Quantity) -> Meter:
    """Any of the rig's flow meters but the one that reads ``under_test``. In its place, a volume is timed."""
    tested = [choice for choice, columns in _FLOW_COLUMNS.items() if under_test in columns]

    def columns(rig: Rig) -> dict[Quantity, str]:
        return timing_columns(rig) if rig.choice("flow_meter") in tested else flow_columns(rig)

    def as_reference(parameter: Parameter) -> Parameter:
        choices = [choice for choice in parameter.only_with if choice not in tested]
        return replace(parameter, only_with=(*choices, *(tested if "volume_time" in choices else ())))

    parameters = [each for each in map(as_reference, FLOW_PARAMETERS) if len(each.only_with) != 1]
    inputs = [quantity for quantity in FLOW_INPUTS if quantity is not under_test]
    formulas = [formula for formula in FLOW_FORMULAS if under_test not in formula.needs]
    return Meter(columns, inputs, formulas, parameters).usually(flow_meter="volume_time")
