"""Students' mistakes on the hydraulics bench, worked as those of ``planted_mistakes`` are."""

from math import isclose, pi, sqrt

from benchmarks.planted_mistakes import (
    PLANTERS as OTHERS,
    Planted,
    Planter,
    Shown,
    always,
    both,
    inverted,
    raised,
    taken_for,
)

MERCURY = 13595.1


def manometer(v: Shown) -> Planted:
    """The factor is that of the pressure drop."""
    if v.has("mercury_reading"):
        yield "13.6 times water", MERCURY / (MERCURY - v.density)
        yield "taken for a height of water", v.density / (MERCURY - v.density)
    yield "Gravity seems to be left out", v.gravity


def head_loss(v: Shown) -> Planted:
    if v.has("pipe_length"):
        yield from manometer(v)
        return
    first, second = v.kinetic(v.inlet_diameter / 1000), v.kinetic(v.outlet_diameter / 1000)
    pressure = v.metres(v.pressure_drop)
    yield "velocity heads seem to be left out", 1 - (first - second) / v.head_loss
    yield "sign of the pressure drop", 1 - 2 * pressure / v.head_loss
    yield "friction of the pipe", (pressure + first - second) / v.head_loss


def wrong_bore(v: Shown) -> Planted:
    if v.has("velocity_head"):
        small, large = sorted((v.inlet_diameter, v.outlet_diameter))
        yield "larger bore", (small / large) ** 4
    yield "factor of two", 2


def ideal_flow(v: Shown) -> Planted:
    if v.has("notch_head"):
        rectangle = 3600 * 2 / 3 * v.notch_width * sqrt(2 * v.gravity) * (v.notch_head / 1000) ** 1.5
        power = 1.5 if isclose(v.ideal_flow, rectangle) else 2.5
        yield "zero seems not to be taken off", (1000 * v.notch_level / v.notch_head) ** power
        return
    yield "velocity of approach", sqrt(1 - (v.meter_throat_diameter / v.meter_pipe_diameter) ** 4)
    yield "square root", v.ideal_flow / 3600 / (pi * v.meter_throat_diameter**2 / 4)
    if v.has("meter_pressure") and not v.has("tube_1"):
        yield "13.6 times water", sqrt(MERCURY / (MERCURY - v.density))


def jet_force(v: Shown) -> Planted:
    if v.has("mass"):
        yield "mass in grams", 1000 / v.gravity
        yield "mass in kilograms", 1 / v.gravity
    yield "zero seems not to be taken off", v.force / v.jet_force


def rise(v: Shown) -> Planted:
    yield "velocity at the nozzle", v.nozzle_velocity / v.impact_velocity


def theory(v: Shown) -> Planted:
    cosine = 1 - v.theoretical_coefficient
    yield "sin θ", sqrt(1 - cosine**2) / (1 - cosine)
    yield "1 + cos θ", (1 + cosine) / (1 - cosine)


PLANTERS: dict[str, Planter] = OTHERS | {
    "flow": always(("L/s", 1 / 3.6)),
    "velocity": always(("taken for a radius", 0.25)),
    "head_loss": head_loss,
    "friction_factor": always(("Fanning", 0.25)),
    "velocity_head": wrong_bore,
    "loss_coefficient": lambda v: raised(wrong_bore(v), -1),
    "ideal_flow": ideal_flow,
    "notch_head": lambda v: iter([("zero seems not to be taken off", 1000 * v.notch_level / v.notch_head)]),
    **{name: inverted(name) for name in ("turbulent_exponent", "exponent", "discharge_coefficient")},
    "laminar_exponent": taken_for("turbulent_exponent", "laminar_exponent"),
    "impact_velocity": rise,
    "momentum_flux": both(rise, always(("density seems to be left out", 1 / 998.2))),
    "jet_force": jet_force,
    "force_coefficient": inverted("force_coefficient"),
    "theoretical_coefficient": theory,
}
