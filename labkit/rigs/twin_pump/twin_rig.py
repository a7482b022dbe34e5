"""A bench of two pumps with direct-current motors. The defaults are the Gilkes GH90-H of Avilés and Burneo (2013)."""

import math
import re
from dataclasses import replace

import numpy as np

from labkit.analysis.formulas import RIG, Formula
from labkit.arrays import Array, Values
from labkit.physics import impellers, pipes, systems
from labkit.quantities import glossary as g
from labkit.quantities.parameters import Parameter, constant, option
from labkit.quantities.quantity import Quantity, pressure
from labkit.quantities.rig import Rig
from labkit.readings.files import headers
from labkit.rigs import metering
from labkit.rigs.meter_readings import CURRENT as CURRENT, VOLTAGE as VOLTAGE
from labkit.rigs.pump import pump_rig

FAMILY = "twin"
NOMINAL_SPEED = Quantity(
    "nominal_speed", "Nominal speed", "rpm", "n₀",
    "set speed, speed setting, target speed, velocidad nominal, n nominal, n0",
)  # fmt: skip
OPENING = Quantity(
    "opening", "Opening", "%", "x",
    "valve, valve opening, valve position, valve setting, throttle, throttle valve, throttle opening, discharge valve, "
    "delivery valve, apertura, abertura, apertura valvula, valvula impulsion", nonnegative=True,
)  # fmt: skip
# Taps that are recorded with a row, and enter no result.
HIGH_TAP = pressure("high_pressure", "High tap", "p₃", "presion alta, p3")
FACE_TAP = pressure("face_pressure", "Impeller-face tap", "p", "face tap")
OVERALL_EFFICIENCY = g.EFFICIENCY.called("overall_efficiency", "Overall efficiency", "ηₒ")

_DEFAULTS = {
    "inlet_diameter": "52 mm",
    "outlet_diameter": "40.5 mm",
    "outlet_tap_distance": "0 m",
    "power_meter": "force_arm",
    "torque_arm": "0.165 m",
    "motor_supply": "dc",
    "power_factor": "0.8",
}
PARAMETERS = (
    *(
        replace(parameter, default=_DEFAULTS.get(parameter.name, parameter.default))
        for parameter in pump_rig.PARAMETERS
        if parameter.name not in ("maker_speed", "friction_factor")
    ),
    constant("friction_factor", "Friction factor of the pipes", "0.01964", "-", (0, 0.2), "Darcy's."),
    option(
        "overall_efficiency_on",
        "Overall efficiency is taken on",
        "electric_power volt_amperes",
        "They are the same for a direct-current motor.",
        group="method",
    ),
    constant("ft_h2o", "Size of 1 ftH₂O", "2989.06692 Pa", "Pa", (2900, 3100), "Some guides round it.", group="method"),
)
SYSTEM_PARAMETERS = (
    constant(
        "static_head", "Static head of the system", "0 m", "m", (-100, 1000),
        "The lift from the tank's surface to the outlet. A closed loop has none.",
    ).with_slider(0, 30, 0.1),
    constant(
        "throttle_loss_coefficient", "K of the throttle valve", "0", "-", (0, 1e6),
        "Added to the open loop, on the delivery velocity. It moves the operating point, and no reading.",
    ).as_no_dimension().with_slider(0, 500, 2),
    constant("suction_length", "Length of the suction pipe", "0.6 m", "m", (0, 1000), "From the tank to the pump."),
    constant(
        "suction_loss_coefficient", "ΣK of the suction fittings", "1.5862", "-", (0, 1000),
        "Entrance, valve and bend, on the suction velocity.",
    ),
    constant("delivery_length", "Length of the delivery pipe", "4.12 m", "m", (0, 1e5), "From the pump to the tank."),
    constant(
        "delivery_loss_coefficient", "ΣK of the delivery fittings", "2.7872", "-", (0, 1e4),
        "Bends, tees, open valve and exit, on the delivery velocity.",
    ),
    option(
        "head_between", "Head is taken between", "gauges gauges_plus_system",
        "Adding the system's lift and losses to the gauges' difference counts them twice.", group="method",
    ),
)  # fmt: skip
PUBLISHED = {"density": "997.13 kg/m3", "gravity": "9.81 m/s2", "ft_h2o": "2986 Pa"}
INPUTS = (*pump_rig.INPUTS, OPENING)
PLAUSIBLE = pump_rig.PLAUSIBLE


def words_of(text: str) -> list[str]:
    """A label's words and numbers, without the word for a pump: ``Bomba2`` gives ``["2"]``."""
    words = re.findall(r"[^\W\d]+|\d+", " ".join(headers.words(text[:100])))
    return [word for word in (re.sub("^(pumps?|bombas?)", "", word) for word in words) if word]


def pump_named(text: str) -> str:
    """Which pump a label means, A or B; empty if it means neither."""
    words = [word for word in words_of(text) if word not in ("p", "no", "alone", "only", "single", "sola")]
    # In Spanish, B1 and B2 are short for bomba 1 and bomba 2.
    return {"a": "A", "1": "A", "b1": "A", "b": "B", "2": "B", "b2": "B"}.get("".join(words), "")


def impeller_parameters(diameter: str, suffix: str = "", whose: str = "") -> tuple[Parameter, ...]:
    """What Euler's line needs. A practical of two pumps gives each a ``suffix`` for its keys and a ``whose``."""
    unknown = "Left out, only the line's start, u₂²/g, is drawn."
    declared = (
        ("impeller_diameter", "Impeller diameter", diameter, "mm", (10, 5000), "At the blades' tips."),
        ("outlet_blade_angle", "Outlet blade angle", "", "deg", (5, 175), f"From the tangent. {unknown}"),
        ("outlet_width", "Outlet width", "", "mm", (0.2, 2000), f"Of the impeller's passages. {unknown}"),
    )
    return tuple(constant(row[0] + suffix, row[1] + whose, *row[2:]) for row in declared)


def knows_blades(rig: Rig, suffix: str = "") -> bool:
    return rig.knows(f"outlet_blade_angle{suffix}") and rig.knows(f"outlet_width{suffix}")


def euler_head(flow: Values, speed: float, rig: Rig, suffix: str = "", *, reverse: bool = False) -> Array:
    """Euler's line. Without the blades' angle and width it is known at zero flow only, and is NaN elsewhere."""
    diameter, angle = rig[f"impeller_diameter{suffix}"], rig[f"outlet_blade_angle{suffix}"]
    tip = impellers.blade_speed(speed, diameter)
    meridional = impellers.meridional_velocity(flow, diameter, rig[f"outlet_width{suffix}"])
    swirl = impellers.outlet_swirl(tip, meridional, math.pi - angle if reverse else angle)
    return np.asarray(impellers.euler_head(tip, np.where(np.equal(flow, 0), tip, swirl), rig["gravity"]))


def suction_resistance(rig: Rig) -> float:
    pipe = rig["inlet_diameter"], rig["suction_length"], rig["friction_factor"]
    return float(systems.pipe_resistance(*pipe, rig["suction_loss_coefficient"], rig["gravity"]))


def resistance(rig: Rig, *, throttled: bool = True) -> float:
    """k of the system curve, in s²/m⁵."""
    fittings = rig["delivery_loss_coefficient"] + throttled * rig["throttle_loss_coefficient"]
    pipe = rig["outlet_diameter"], rig["delivery_length"], rig["friction_factor"]
    return suction_resistance(rig) + float(systems.pipe_resistance(*pipe, fittings, rig["gravity"]))


def system_head(flow: Values, rig: Rig) -> Array:
    return np.asarray(systems.system_head(flow, rig["static_head"], resistance(rig)))


def loop_loss(flow: Values, rig: Rig) -> Values:
    return resistance(rig, throttled=False) * flow**2


def head(pressure_rise: Array, flow: Array, rig: Rig) -> Values:
    if rig.values.get("head_between") != "gauges_plus_system":
        return pump_rig.head(pressure_rise, flow, rig)
    gauges = pipes.pressure_head(pressure_rise, rig["density"], rig["gravity"])
    return gauges + rig["static_head"] + loop_loss(flow, rig)


def backflow_head(pressure_rise: Array, flow: Array, rig: Rig) -> Values:
    """With the water running backwards the delivery tap is upstream of its flange, so that friction is taken off."""
    return pump_rig.head(pressure_rise, flow, rig.holding("outlet_tap_distance", -rig["outlet_tap_distance"]))


def _on_volt_amperes(hydraulic: Array, voltage: Array, current: Array, rig: Rig) -> Array:
    wanted = rig.choice("overall_efficiency_on") == "volt_amperes"
    return hydraulic / (voltage * current if wanted else math.nan)


NOMINAL_FORMULA = Formula(NOMINAL_SPEED, (g.SPEED,), pump_rig.nominal_speeds)
FORMULAS = (
    *(replace(formula, function=head) if formula.target is g.HEAD else formula for formula in pump_rig.FORMULAS),
    Formula(OVERALL_EFFICIENCY, (g.HYDRAULIC_POWER, g.ELECTRIC_POWER), np.divide),
    Formula(OVERALL_EFFICIENCY, (g.HYDRAULIC_POWER, VOLTAGE, CURRENT, RIG), _on_volt_amperes, preferred=True),
)


def columns(rig: Rig) -> dict[Quantity, str]:
    """A blank form's columns for one pump, in the units of the bench's own dials."""
    units = {g.FLOW: "L/s", g.SUCTION_PRESSURE: "ftH2O", g.DISCHARGE_PRESSURE: "ftH2O", g.PRESSURE_RISE: "ftH2O"}
    read = pump_rig.columns(rig) | metering.power_columns(rig)
    order = [g.SPEED, *metering.flow_columns(rig), g.SUCTION_PRESSURE, *read]
    return {q: units.get(q, read[q]) for q in order if q in read} | dials(rig)


def dials(rig: Rig) -> dict[Quantity, str]:
    """The bench's voltmeter and ammeter. A rig with wattmeters has them only if it says what its supply is."""
    meter = rig.choice("power_meter")
    needless = meter == "two_wattmeters" or (meter == "electric" and not rig.confirmed("motor_supply"))
    return {} if needless else {VOLTAGE: "V", CURRENT: "A"}
