"""The rig, named along the flow as any turbine's is. A rig file that describes the machine as a pump serves too."""

import math
from dataclasses import replace

from labkit.arrays import Array, Values
from labkit.authoring import ReducedTest, Rig, constant, option, say
from labkit.physics import pipes, turbines
from labkit.quantities.parameters import Parameter
from labkit.rigs.pump import fits as pump_fits, pump_rig
from labkit.rigs.twin_pump import twin_rig

AS_PUMP = "as_on_the_pump"
# Not a setting: it is known when no gauge stands at the outlet, so that the head runs down to the tailwater.
TO_TAILWATER = "head_to_tailwater"
BORES = ("inlet_diameter", "outlet_diameter")
_DEFAULTS = {
    "pressure_meter": "differential", "power_meter": "torque", "inlet_diameter": "40.5 mm", "outlet_diameter": "52 mm",
}  # fmt: skip
_WORDING = {
    "inlet_diameter": ("Inlet bore", "At the volute's gauge, unless the bores are named as on the pump."),
    "outlet_diameter": ("Outlet bore", "At the eye's gauge, likewise. If one bore alone is given, both have it."),
    "gauge_height_difference": ("Delivery gauge above suction gauge", "A pump's name for the inlet gauge's height."),
    "outlet_tap_distance": ("Volute's flange to its pressure tap", "The friction over this length is taken off."),
}


def _of_the_bench(parameter: Parameter) -> Parameter:
    label, help = _WORDING.get(parameter.name, (parameter.quantity.label, parameter.help))
    default = _DEFAULTS.get(parameter.name, parameter.default)
    return replace(parameter, quantity=replace(parameter.quantity, label=label), help=help, default=default)


PARAMETERS = (
    constant(
        "runner_diameter", "Impeller diameter", "101.8 mm", "m", (0.005, 15),
        "At the blades' tips. It gives the unit quantities.", accuracy="0.3 %",
    ),
    constant(
        "speed_limit", "Speed limit", "3000 rpm", "rpm", (50, 50_000), "Above it, labkit warns."
    ).as_no_dimension(),
    constant(
        "target_head", "Target head", "", "m", (0.001, 2000),
        "The sweeps are corrected to it. Left out, the median net head of the highest sweep, to two figures.",
    ).as_no_dimension(),
    constant(
        "gauge_height", "Height of the inlet gauge", "", "m", (-100, 100),
        "Above the outlet gauge. If there is none, give its height above the tailwater.", accuracy="5 mm",
    ),
    option(
        "bores_named", "The two bores are named", f"along_the_flow {AS_PUMP}",
        "On the pump, the inlet is the eye and the outlet is the volute.", group="rig",
    ).as_no_dimension(),
    *(_of_the_bench(parameter) for parameter in twin_rig.PARAMETERS if parameter.name != "overall_efficiency_on"),
    pump_fits.EFFICIENCY_FIT[0],
    option(
        "head_terms", "The head includes", "all_terms pressure_only",
        "Some guides leave out the velocity heads and the gauges' heights.", group="method",
    ),
)  # fmt: skip


def complete(test: ReducedTest, *, outlet_gauge: bool) -> Rig:
    """A pump's eye is at least as wide as its delivery, so a wider inlet shows a rig that was described as a pump."""
    rig = pump_rig.without_barometer(test)
    stated = [name for name in BORES if rig.stated(name)]
    if len(stated) == 1 and not rig.based_on_example:
        other = next(name for name in BORES if name not in stated)
        rig = rig.following(other, rig[stated[0]], say("as the other bore"))
    elif len(stated) == 2 and rig["inlet_diameter"] > rig["outlet_diameter"]:
        rig = rig.following("bores_named", AS_PUMP, say("the inlet is the wider"))
    if rig.knows("gauge_height") and not outlet_gauge:
        rig = rig.holding(TO_TAILWATER, "yes")
    return rig


def bores(rig: Rig) -> tuple[float, float]:
    """At the volute and at the eye. The defaults are the source's machine however they are named."""
    first, second = (rig[name] for name in BORES)
    swapped = rig.choice("bores_named") == AS_PUMP and any(map(rig.stated, BORES))
    return (second, first) if swapped else (first, second)


def inlet_velocity(flow: Array, rig: Rig) -> Values:
    return pipes.velocity(flow, bores(rig)[0])


def head_between_gauges(drop: Array, flow: Array, rig: Rig) -> Values:
    if rig.choice("head_terms") == "pressure_only":
        return pipes.pressure_head(drop, rig["density"], rig["gravity"])
    volute, eye = bores(rig)
    pump = rig.holding("outlet_diameter", volute).holding("inlet_diameter", eye)
    if rig.knows("gauge_height"):
        pump = pump.holding("gauge_height_difference", rig["gauge_height"])
    return twin_rig.backflow_head(drop, flow, pump)


def head_to_tailwater(pressure: Array, flow: Array, gauge_height: float, rig: Rig) -> Values:
    """The water is at rest there, so its velocity head at the inlet counts in full. NaN if the outlet has a gauge."""
    if not rig.knows(TO_TAILWATER):
        return pressure * math.nan
    if rig.choice("head_terms") == "pressure_only":
        return pipes.pressure_head(pressure, rig["density"], rig["gravity"])
    bore, density, gravity = bores(rig)[0], rig["density"], rig["gravity"]
    friction = pipes.friction_loss(flow, bore, rig["outlet_tap_distance"], rig["friction_factor"], gravity)
    height = gauge_height - friction
    return turbines.net_head(pressure, flow, inlet_diameter=bore, gauge_height=height, density=density, gravity=gravity)
