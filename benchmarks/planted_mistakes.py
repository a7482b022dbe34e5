"""Students' mistakes, worked with textbook arithmetic. Nothing here uses labkit's formulas or its list of mistakes.

Each function takes the values that the form shows, in their fixed units. For each mistake that this rig allows, it
yields words of the hint that is due, and the factor by which the answer comes out too large.
"""

from collections.abc import Callable, Iterator
from math import cos, pi, radians, sin, sqrt
from types import SimpleNamespace

Planted = Iterator[tuple[str, float]]
Planter = Callable[["Shown"], Planted]
CV = 735.5


class Shown(SimpleNamespace):
    """The rig's constants, and a row's values or the results, by name."""

    def has(self, *names: str) -> bool:
        return all(hasattr(self, name) for name in names)

    def kinetic(self, bore: float) -> float:
        return float((self.flow / 3600 / (pi * bore**2 / 4)) ** 2 / (2 * self.gravity))

    def metres(self, pressure: float) -> float:
        return float(pressure / (self.density * self.gravity))


def raised(planted: Planted, power: float) -> Planted:
    return ((words, factor**power) for words, factor in planted if factor > 0)


def always(*planted: tuple[str, float]) -> Planter:
    return lambda _: iter(planted)


def both(*planters: Planter) -> Planter:
    return lambda v: (each for planter in planters for each in planter(v))


def pump_head(v: Shown) -> Planted:
    if not v.has("pressure_rise"):
        return
    inlet, outlet = v.kinetic(v.inlet_diameter), v.kinetic(v.outlet_diameter)
    friction = v.friction_factor * v.outlet_tap_distance / v.outlet_diameter * outlet
    yield "velocity head seems to be left out", 1 - (outlet - inlet + friction) / v.head
    yield "v²/2g", 1 + (outlet - inlet + friction) / v.head
    yield "when divided by ρg", 1 + (v.gravity - 1) * v.metres(v.pressure_rise) / v.head
    yield "gauges seems to be left out", 1 - v.gauge_height_difference / v.head
    yield "gauges seems to have the wrong sign", 1 - 2 * v.gauge_height_difference / v.head
    if v.has("suction_pressure", "discharge_pressure") and v.discharge_pressure != v.pressure_rise:
        yield "sign of the vacuum", 1 + 2 * v.metres(v.suction_pressure) / v.head


def turbine_head(v: Shown) -> Planted:
    if v.has("inlet_pressure"):
        outlet = v.kinetic(v.outlet_diameter) if v.has("outlet_diameter") else 0
        yield "velocity head seems to be left out", 1 - (v.kinetic(v.inlet_diameter) - outlet) / v.net_head
        yield "height seems to be left out", 1 - v.gauge_height / v.net_head
        yield "height seems to have the wrong sign", 1 - 2 * v.gauge_height / v.net_head
    elif v.has("pressure_drop"):
        yield "when divided by ρg", 1 + (v.gravity - 1) * v.metres(v.pressure_drop) / v.net_head


def electric_power(v: Shown) -> Planted:
    if v.has("wattmeter_1", "wattmeter_2"):
        total = v.wattmeter_1 + v.wattmeter_2
        yield "one wattmeter", v.wattmeter_1 / total
        yield "each with its sign", (v.wattmeter_1 - v.wattmeter_2) / total
        yield "no √3", sqrt(3)
    elif v.has("voltage", "current") and v.electric_power > 1.01 * v.voltage * v.current:
        yield "√3 of a three-phase", 1 / sqrt(3)
        yield "power factor", 1 / v.power_factor


def shaft_power(v: Shown) -> Planted:
    if v.has("wattmeter_1"):
        yield from electric_power(v)
        yield "motor's input", v.electric_power / v.shaft_power
    elif v.has("net_head", "voltage") and v.has("motor_efficiency"):
        yield "generator's output", v.voltage * v.current / v.shaft_power
    elif v.has("torque") or v.has("torque_b"):
        yield "as rpm", 60 / (2 * pi)
        yield "turns per second", 1 / (2 * pi)
        if v.has("tight_force"):
            yield "seem to be added", (v.tight_force + v.slack_force) / (v.tight_force - v.slack_force)
            yield "slack side", v.tight_force / (v.tight_force - v.slack_force)
        if v.has("mass") or v.has("jockey_position"):
            yield "weight is mg", 1 / v.gravity
        if v.has("force"):
            yield "Multiply it by the arm", 1 / v.torque_arm


def water_power(v: Shown) -> Planted:
    yield "as m³/h", 3600
    yield "power is ρgQH", 1 / v.gravity
    if v.has("head", "flow") and not v.has("net_head"):
        yield from pump_head(v)


def efficiency(v: Shown) -> Planted:
    yield "fraction", 0.01
    if v.has("net_head"):
        yield from shaft_power(v)
        yield from raised(turbine_head(v), -1)
    elif not v.has("euler_head"):
        yield from pump_head(v)
        yield from raised(shaft_power(v), -1)


def affinity(corrected: str, exponent: int) -> Planter:
    """The ratio of the speeds is taken from the flows, which go with it."""

    def planted(v: Shown) -> Planted:
        ratio = getattr(v, corrected) / v.flow if v.flow else 1
        yield "upside down", ratio ** (-2 * exponent)
        yield "correction for speed seems to be left out", ratio**-exponent
        if exponent == 1:
            yield "seems to be squared", ratio
        if exponent == 2:
            yield "not to be squared", 1 / ratio
            yield "seems to be cubed", ratio
        if exponent == 3:
            yield "not to be cubed", ratio**-2
            yield "squared, not cubed", 1 / ratio

    return planted


def speed_at_target_head(v: Shown) -> Planted:
    ratio = v.target_head / v.net_head
    yield "upside down", 1 / ratio
    yield "square root of the ratio", sqrt(ratio)
    yield "rad/s", 2 * pi / 60
    yield from raised(turbine_head(v), -0.5)


def npsh(name: str) -> Planter:
    def planted(v: Shown) -> Planted:
        right = getattr(v, name)
        if not v.has("suction_pressure"):
            yield "sign is not", -1
        else:
            yield "vapour head seems to be left out", 1 + v.metres(v.vapour_pressure) / right
            yield "gauge pressure", 1 - v.metres(v.atmospheric_pressure) / right
            yield "vapour head seems to be added", 1 + 2 * v.metres(v.vapour_pressure) / right
            yield "velocity head seems to be left out", 1 - v.kinetic(v.inlet_diameter) / right
            yield "sign of the vacuum", 1 - 2 * v.metres(v.suction_pressure) / right
            yield "height of the gauge", 1 - v.inlet_gauge_height / right

    return planted


def velocity(v: Shown) -> Planted:
    yield "taken for a radius", 0.25
    yield "radius seems to have gone into πD²/4", 4
    yield ("as L.", 1000) if v.has("volume") else ("as m³/h", 3600)


def head_loss(v: Shown) -> Planted:
    dynamic = v.kinetic(v.pipe_diameter)
    if v.has("level_difference"):
        yield "velocity heads seem to have been cancelled", 1 + dynamic / v.head_loss
        yield "tank's surface and the tap", 1 - v.level_difference / v.head_loss
        yield "friction of the pipe", 1 + v.friction_factor * v.suction_length / v.pipe_diameter * dynamic / v.head_loss
    elif v.has("upstream_level"):
        drop = v.upstream_level - v.downstream_level
        yield "as mm", 1 + (drop - drop / 1000) / v.head_loss
        yield "friction of the pipe", drop / 1000 / v.head_loss
    else:
        yield "height between the taps", 1 + v.tap_height / v.head_loss
        yield "in bar", v.pressure_drop / 1e5 / v.head_loss


def loss_coefficient(v: Shown) -> Planted:
    if not v.has("level_difference") and not v.tap_distance:
        yield "factor of two", 0.5
    if v.has("head_loss"):
        yield from head_loss(v)
        yield "factor of two", 0.5


def specific_speed(head: str) -> Planter:
    def planted(v: Shown) -> Planted:
        yield "as watts", sqrt(CV)
        yield "as kilowatts", sqrt(CV / 1000)
        yield "as rad/s", 2 * pi / 60
        if v.has(head):
            yield "exponent", sqrt(getattr(v, head))

    return planted


def unit_quantity(power_of_diameter: int) -> Planter:
    def planted(v: Shown) -> Planted:
        yield "square root of the head", 1 / sqrt(v.net_head)
        yield "diameter seems to be left out", v.runner_diameter**-power_of_diameter
        yield "as millimetres", 1000.0**power_of_diameter

    return planted


def jet_velocity(v: Shown) -> Planted:
    yield "2 under the root", sqrt(0.5)
    yield "velocity coefficient", 1 / v.nozzle_coefficient


def draft_tube_loss(v: Shown) -> Planted:
    yield "sign of the vacuum", 1 - 2 * v.metres(v.draft_tube_pressure) / v.draft_tube_loss


def overpressure_head(v: Shown) -> Planted:
    yield "highest pressure itself", v.max_pressure / v.overpressure
    yield "10 m", 10 * v.overpressure / v.overpressure_head


def korteweg(v: Shown) -> Planted:
    stretch = v.bulk_modulus * v.pipe_diameter / (v.wall_modulus * v.wall_thickness)
    yield "open water", sqrt(1 + stretch)
    yield "radius seems to have gone into Korteweg", sqrt((1 + stretch) / (1 + stretch / 2))


def on_line(v: Shown) -> Planted:
    yield "intercept seems to be left out", v.pressure_slope * v.raw_count / v.pressure_on_line


def data_sheet(v: Shown) -> Planted:
    share = v.raw_count / v.full_scale_count
    yield "does not begin at zero", share * v.transducer_high / v.pressure_by_data_sheet
    yield "not to be added", share * (v.transducer_high - v.transducer_low) / v.pressure_by_data_sheet


def slip_factor(v: Shown) -> Planted:
    yield "lack its “1 −”", (1 - v.slip_factor) / v.slip_factor
    if v.has("blade_count"):
        angle = radians(v.outlet_blade_angle_from_tangent)
        yield "with Stodola's", (1 - pi * sin(angle) / v.blade_count) / v.slip_factor
        yield "from the radius", (1 - sqrt(cos(angle)) / v.blade_count**0.7) / v.slip_factor
    else:
        yield "in radians", (1 - pi * sin(v.design_outlet_angle) / v.blades) / v.slip_factor


def head(v: Shown) -> Planted:
    if v.has("euler_head"):
        yield "incidence loss seems to be left out", 1 + v.incidence_loss / v.head
        yield "volute's loss seems to be left out", 1 + v.volute_loss / v.head
    elif v.has("test_density"):
        yield "sign of the vacuum", 1 + 2 * v.metres(v.suction_pressure) / v.head
    elif v.has("head_a", "head_b"):
        yield "mean of the two heads", (v.head_a + v.head_b) / 2 / v.head
    elif v.has("head_b"):
        yield "when divided by ρg", 1 + (v.gravity - 1) * v.metres(v.pressure_rise_b) / v.head
    else:
        yield from pump_head(v)


def taken_for(other: str, asked: str, words: str = "is asked for") -> Planter:
    return lambda v: iter([(words, getattr(v, other) / getattr(v, asked))] if v.has(other) else [])


def inverted(name: str, words: str = "upside down") -> Planter:
    return lambda v: iter([(words, getattr(v, name) ** -2)])


IN_LITRES, IN_KILOWATTS, FRACTION = always(("L/s", 1 / 3.6)), always(("kilowatts", 1e-3)), always(("fraction", 0.01))
BLADE_SPEED = always(("as rpm", 60 / (2 * pi)), ("diameter seems to have gone in as the radius", 2))
HALF_MISSING, EULER_OVER_2G = always(("factor of two", 2)), always(("divided by 2g", 0.5))
FOUR_PASSAGES = always(("four passages", 0.5))
FLOWS = "best_flow slow_best_flow operating_flow reverse_operating_flow series_limit_flow series_operating_flow"

PLANTERS: dict[str, Planter] = {
    **dict.fromkeys([*FLOWS.split(), "knee_flow", "duty_flow", "zero_incidence_flow"], IN_LITRES),
    **{name: inverted(name) for name in ("best_k_ratio", "shut_off_head_ratio", "best_efficiency_ratio")},
    "head": head,
    "net_head": turbine_head,
    "shaft_power": both(shaft_power, IN_KILOWATTS),
    "electric_power": both(electric_power, IN_KILOWATTS),
    "hydraulic_power": water_power,
    "efficiency": efficiency,
    "dynamo_efficiency": both(FRACTION, taken_for("overall_efficiency", "dynamo_efficiency", "dynamo's output")),
    "best_efficiency": FRACTION,
    "duty_efficiency": FRACTION,
    "mean_head_change": FRACTION,
    "flow_corrected": affinity("flow_corrected", 1),
    "head_corrected": both(affinity("flow_corrected", 2), pump_head),
    "shaft_power_corrected": both(affinity("flow_corrected", 3), shaft_power),
    "rated_flow": affinity("rated_flow", 1),
    "rated_head": affinity("rated_flow", 2),
    "rated_power": affinity("rated_flow", 3),
    "speed_corrected": speed_at_target_head,
    "best_speed": both(always(("rad/s", 2 * pi / 60)), taken_for("best_measured_speed", "best_speed", "measured row")),
    "best_head": taken_for("shut_off_head", "best_head"),
    "shut_off_head": taken_for("best_head", "shut_off_head"),
    "head_at_guarantee": taken_for("npsh_at_guarantee", "head_at_guarantee"),
    "npsh_available": npsh("npsh_available"),
    "npsh_required": npsh("npsh_required"),
    "thoma": inverted("thoma"),
    "specific_speed": specific_speed("design_head"),
    "specific_speed_cv": specific_speed("target_head"),
    "dimensionless_specific_speed": always(("as rpm", 60 / (2 * pi)), ("as kilowatts", 1000**-0.5)),
    "suction_specific_speed": always(("as rad/s", 2 * pi / 60), ("as m³/h", 60)),
    "n11": unit_quantity(1),
    "q11": unit_quantity(-2),
    "jet_velocity": jet_velocity,
    "speed_coefficient": BLADE_SPEED,
    "best_speed_ratio": BLADE_SPEED,
    "tip_speed": BLADE_SPEED,
    "draft_tube_loss": draft_tube_loss,
    "velocity": velocity,
    "inlet_velocity": velocity,
    "reynolds": always(("radius seems to have gone into the Reynolds", 0.5), ("as millimetres", 1000)),
    "head_loss": head_loss,
    "loss_coefficient": loss_coefficient,
    "top_loss_coefficient": always(("factor of two", 0.5)),
    "loop_loss": HALF_MISSING,
    "incidence_loss": HALF_MISSING,
    "diffuser_loss": HALF_MISSING,
    "friction_loss": always(("divided by 2g", 2)),
    "euler_head": EULER_OVER_2G,
    "euler_shut_off_head": EULER_OVER_2G,
    "highest_head": EULER_OVER_2G,
    "slip_factor": slip_factor,
    "outlet_width": always(("looks like m,", 1e-3)),
    "overpressure_head": overpressure_head,
    "measured_wave_speed": both(FOUR_PASSAGES, always(("as ms", 1e-3))),
    "wave_speed": FOUR_PASSAGES,
    "theoretical_wave_speed": korteweg,
    "joukowsky_surge": always(("looks like Pa", 1e5), ("taken for a radius", 0.25)),
    "pressure_on_line": on_line,
    "pressure_by_data_sheet": data_sheet,
    "pressure_slope": inverted("pressure_slope", "counts for one unit"),
    "pressure_intercept": always(("sign is not", -1)),
    "pressure_zero_count": always(("sign is not", -1)),
}
