"""Mistakes in turning a meter's reading into a flow, a torque or a power."""

import math

from labkit.analysis.check import given, times
from labkit.physics import metering, power, sensors
from labkit.physics.constants import MERCURY_DENSITY, RPM
from labkit.text import N_

_NO_COEFFICIENT = N_("The meter's discharge coefficient seems to be left out.")
_ARM_IN_MILLIMETRES = N_("The arm or the radius seems to have gone in as millimetres. A torque needs metres.")
_ONE_WATTMETER = N_("Only one wattmeter seems to be counted. The power is the sum of the two.")
_WATTMETER_SIGN = N_("A wattmeter's reading seems to have the wrong sign. Add the two, each with its sign.")

_FLOW = (
    given(metering.constriction_flow, _NO_COEFFICIENT, discharge_coefficient=1.0),
    given(
        metering.constriction_flow,
        "The velocity of approach seems to be left out. The meter's formula has 1 − (d/D)⁴ under its root.",
        pipe_diameter=math.inf,
    ),
    times(metering.constriction_flow, "The 2 under the root of the meter's formula seems to be missing.", 0.5**0.5),
    given(metering.v_notch_flow, _NO_COEFFICIENT, discharge_coefficient=1.0),
    given(
        metering.v_notch_flow,
        "The notch's whole angle seems to have gone into the tangent. The formula takes half of it.",
        angle=lambda call: 2 * call.angle,
    ),
    times(
        metering.v_notch_flow,
        "The level seems to have the exponent 3/2 of a rectangular weir. A V-notch has 5/2.",
        lambda call: 1 / call.level,
    ),
    times(
        metering.rectangular_weir_flow,
        "The level seems to have the exponent 5/2 of a V-notch. A rectangular weir has 3/2.",
        lambda call: call.level,
    ),
    times(metering.rectangular_weir_flow, "The 2/3 of the weir's formula seems to be missing.", 1.5),
    times(
        metering.constriction_flow,
        "The square root of the meter's formula seems to be left out.",
        lambda call: (
            (2 * call.pressure_drop / call.density / (1 - (call.throat_diameter / call.pipe_diameter) ** 4)) ** 0.5
        ),
        rare=True,
    ),
    given(metering.net_reading, "The zero seems not to be taken off. It is what is read at zero flow.", zero=0.0),
    given(
        metering.manometer_pressure,
        "The mercury seems to have been taken as 13.6 times water. Under water it counts for 12.6.",
        density=0.0,
    ),
    times(
        metering.manometer_pressure,
        "The mercury's reading seems to have been taken for a height of water. Under water it counts 12.6 times.",
        lambda call: call.density / (MERCURY_DENSITY - call.density),
    ),
)
_SHAFT = (
    times(
        power.shaft_power, "The speed seems to have gone in as rpm. Power needs the angular speed, in rad/s.", 1 / RPM
    ),
    times(power.shaft_power, "The speed seems to be in turns per second. One turn is 2π radians.", 1 / math.tau),
    times(power.shaft_power, "The speed seems not to be divided by 60. The angular speed is 2πn/60.", 60.0),
    times(power.shaft_power, "The angular speed seems to lack its 2. It is 2πn/60.", 0.5, rare=True),
    given(metering.arm_torque, "The force seems to have gone in as the torque. Multiply it by the arm.", arm=1.0),
    times(metering.arm_torque, _ARM_IN_MILLIMETRES, 1e3),
    given(metering.weight_torque, "A mass seems to have gone in as a force. Its weight is mg.", gravity=1.0),
    given(
        metering.band_brake_torque,
        "The brake's two forces seem to be added. The torque comes from their difference.",
        slack_force=lambda call: -call.slack_force,
    ),
    given(metering.band_brake_torque, "The force on the brake's slack side seems to be left out.", slack_force=0.0),
    times(metering.band_brake_torque, "The brake's diameter seems to have gone in for its radius.", 2.0),
    times(metering.band_brake_torque, _ARM_IN_MILLIMETRES, 1e3),
)
_ELECTRIC = (
    given(
        metering.motor_shaft_power,
        "The motor's input seems to have been taken for the shaft power. Multiply it by the motor's efficiency.",
        efficiency=1.0,
    ),
    given(
        metering.motor_shaft_power,
        "The input seems to be divided by the motor's efficiency. The shaft gets less than the motor takes.",
        efficiency=lambda call: 1 / call.efficiency,
    ),
    given(
        metering.generator_shaft_power,
        "The generator's output seems to have been taken for the shaft power. Divide it by the generator's efficiency.",
        efficiency=1.0,
    ),
    given(
        metering.generator_shaft_power,
        "The output seems to be multiplied by the generator's efficiency. The shaft gives more than comes out.",
        efficiency=lambda call: 1 / call.efficiency,
    ),
    given(metering.electric_power, "That is the power of a three-phase machine, and this is not one.", phases=3),
    given(metering.electric_power, "The √3 of a three-phase machine seems to be left out.", phases=1),
    given(
        metering.electric_power,
        "The three phases seem to have been counted as 3. With the voltage between two lines, the factor is √3.",
        phases=lambda call: call.phases**2,
    ),
    given(metering.electric_power, "The power factor seems to be left out.", power_factor=1.0),
    given(metering.two_wattmeter_power, _ONE_WATTMETER, first=0.0),
    given(metering.two_wattmeter_power, _ONE_WATTMETER, second=0.0),
    given(metering.two_wattmeter_power, _WATTMETER_SIGN, first=lambda call: -call.first),
    given(metering.two_wattmeter_power, _WATTMETER_SIGN, second=lambda call: -call.second),
    times(metering.two_wattmeter_power, "Two wattmeters need no √3. Their sum is the power of all phases.", 3**0.5),
    times(metering.two_wattmeter_power, "That is with the mean of the two wattmeters. Take their sum.", 0.5),
)
_CONVERTERS = (
    given(
        sensors.converter_reading,
        "The top of the range seems to have been taken for its span. The span is the top less the bottom.",
        high=lambda call: call.high + call.low,
    ),
    given(
        sensors.converter_reading,
        "The bottom of the range seems not to be added. A count of 0 stands for it.",
        low=0.0,
        high=lambda call: call.high - call.low,
    ),
    given(
        sensors.converter_reading,
        "That is the scale of a 10-bit converter. See how far this one counts.",
        full_scale=1023,
    ),
)
MISTAKES = (*_FLOW, *_SHAFT, *_ELECTRIC, *_CONVERTERS)
