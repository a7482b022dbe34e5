"""A laboratory unlike the sources', and students who do there what a published guide says. Nothing here uses labkit.

Each student takes the guide's text and a random generator, and gives rows by the labels of the form's columns. The
machines are those from which the reference readings of ``laboratories`` were made, read with fresh scatter.
"""

import math
import re

import numpy as np

from tests.tailoring.turbine_laboratories import GRAVITY, WEIGHT, velocity_head

RIG = """
water_temperature = "20 °C"
flow_meter = "volume_time"

[pump]
inlet_diameter = "40 mm"
outlet_diameter = "32 mm"
gauge_height_difference = "0.35 m"
outlet_tap_distance = "0 m"
power_meter = "two_wattmeters"
motor_efficiency = "78 %"

[pump.instruments]
suction_pressure = { unit = "cmHg", reads = "vacuum", resolution = "0.5 cmHg" }
discharge_pressure = { unit = "bar", resolution = "0.02 bar" }

[turbine]
target_head = "18 m"
runner_diameter = "123 mm"
inlet_diameter = "25 mm"
gauge_height = "0.15 m"
opening_scale = "turns"
full_opening = 8
power_meter = "band_brake"
brake_radius = "30 mm"
instruments.inlet_pressure.unit = "mH2O"

[pipe]
pipe_diameter = "18.3 mm"
roughness = "0.0015 mm"
tap_distance = "120 mm"
pressure_meter = "piezometers"

[tank-drain]
orifice_bore = "6 mm"
"""
NUMBER = r"(\d+(?:\.\d+)?)"
_FLOWS = np.linspace(0, 11.3, 2000)


def pump_head(flow):
    return 21 + 0.1 * flow - 0.095 * flow**2


def pump_power(flow):
    return 330 + 36 * flow


_EFFICIENCIES = WEIGHT * _FLOWS / 3600 * pump_head(_FLOWS) / pump_power(_FLOWS)
PUMP_BEST = {"best_efficiency [%]": 100 * _EFFICIENCIES.max(), "best_flow [m3/h]": _FLOWS[_EFFICIENCIES.argmax()]}
PELTON_BEST = {"best_efficiency [%]": 66.0, "best_speed [rpm]": 1250.0}


def shown(value, step, rng):
    return f"{round(value / step + rng.normal(0, 0.3)) * step + 0.0:.10g}"


def timed(flow, seconds, rng):
    """The least of the tank's marks that takes so long."""
    litres = next((mark for mark in (1, 2, 5, 10, 20, 50) if mark / 1000 / flow >= seconds), 100)
    return {"Volume": str(litres), "Time": f"{litres / 1000 / flow + rng.normal(0, 0.1):.1f}"}


def at_the_pump(guide, rng):
    step = float(re.search(rf"has fallen by about {NUMBER} m³/h", guide)[1])
    lowest = float(re.search(rf"Go on down to about {NUMBER} m³/h", guide)[1])
    sign = -1 if "vacuum its minus sign" in guide else 1
    for aim in np.arange(_FLOWS[-1], lowest - step / 2, -step):
        flow = aim + rng.normal(0, step / 20)
        inlet, outlet = (velocity_head(flow / 3600, bore) for bore in (0.04, 0.032))
        vacuum, electric, apart = 0.9 + 6 * inlet, pump_power(flow) / 0.78, 290 + 3 * flow
        yield timed(flow / 3600, 20, rng) | {
            "Discharge pressure": shown(WEIGHT * (pump_head(flow) - 0.35 - outlet + inlet - vacuum) / 1e5, 0.02, rng),
            "Suction pressure (vacuum)": shown(sign * WEIGHT * vacuum / 1333.22, 0.5, rng),
            "Speed": shown(2930 - 6 * flow, 1, rng),
            "Wattmeter 1": shown(electric / 2 + apart, 5, rng),
            "Wattmeter 2": shown(electric / 2 - apart, 5, rng),
        }


def at_the_pelton(guide, rng):
    """The short form of the test."""
    openings, speeds = re.search(r"\| Short \|([^|]*)\|([^|%]*)%", guide).groups()
    target = float(re.search(rf"for {NUMBER} m\.", guide)[1])
    for opening in map(float, re.findall(NUMBER, openings)):
        flow, runaway = 0.6e-3 * (opening / 5) ** 0.8, 2500 * (opening / 5) ** 0.05
        for aim in (1, *(float(percent) / 100 for percent in re.findall(NUMBER, speeds))):
            share = aim + rng.normal(0, 0.01) * (aim < 1)
            power = 0.66 * (1 - 0.25 * (opening / 5 - 1) ** 2) * 4 * share * (1 - share) * WEIGHT * flow * target
            pull = power / (share * runaway * math.pi / 30) / 0.03
            yield timed(flow, 20, rng) | {
                "Opening in turns": f"{opening:g}" * (aim == 1),
                "Speed": shown(share * runaway, 1, rng),
                "Inlet pressure": shown(target - 0.15 - velocity_head(flow, 0.025), 0.1, rng),
                "Tight-side force": shown(1.3 * pull, 0.1, rng) if pull else "0",
                "Slack-side force": shown(0.3 * pull, 0.1, rng) if pull else "0",
            }


def at_the_board(coefficient):
    def student(guide, rng):
        top = 0.4e-3
        if step := re.search(rf"has fallen by about {NUMBER} m³/h", guide):
            step, lowest = float(step[1]) / 3600, float(re.search(rf"down to about {NUMBER} m³/h", guide)[1]) / 3600
        else:
            assert re.search("a tenth of the top flow.*down to three tenths", guide)
            step, lowest = top / 10, 0.3 * top
        yield {"Upstream level": "240", "Downstream level": "240", "Volume": "0", "Time": "60"}
        falling = np.arange(top, lowest - step / 2, -step)
        for sweep, direction, aims in (("1", "falling", falling), ("2", "rising", falling[::2][::-1])):
            for index, aim in enumerate(aims):
                flow = aim + rng.normal(0, step / 10)
                blasius = 0.316 / (4 * flow / (math.pi * 0.0183 * 1.003e-6)) ** 0.25
                loss = 1000 * velocity_head(flow, 0.0183) * (coefficient + blasius * 0.12 / 0.0183)
                yield timed(flow, 20, rng) | {
                    "Sweep": sweep * (not index),
                    "Direction": direction * (not index),
                    "Upstream level": shown(240 + 0.3 * loss, 1, rng),
                    "Downstream level": shown(240 - 0.7 * loss, 1, rng),
                }

    return student


def at_the_tank(guide, rng):
    assert "eight levels" in guide
    for level in range(420, 100, -40):
        flow = 0.61 * math.pi * 0.003**2 * math.sqrt(2 * GRAVITY * level / 1000)
        yield timed(flow, 30, rng) | {"Level above the orifice": shown(level, 1, rng)}


# Each practical's student, and the true values of its results.
STUDENTS = {
    "elbow-loss": (at_the_board(0.9), {"loss_coefficient [-]": 0.9}),
    "gate-valve": (at_the_board(0.35), {"loss_coefficient [-]": 0.35}),
    "pump-curves": (at_the_pump, PUMP_BEST),
    "pelton-turbine": (at_the_pelton, PELTON_BEST),
    "tank-drain": (at_the_tank, {"discharge_coefficient [-]": 0.61}),
}
