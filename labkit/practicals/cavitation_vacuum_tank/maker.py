"""The maker's curves, and the vacuum that they say the test will need."""

import math
from dataclasses import dataclass

import numpy as np

from labkit.arrays import Array, Values
from labkit.authoring import Frame, Quantity, ReducedTest, Rig, glossary as g
from labkit.physics import pipes, similarity
from labkit.practicals.cavitation_vacuum_tank.rig import EBARA, LITRE_PER_MINUTE, reference_table
from labkit.practicals.cavitation_vacuum_tank.tables import LITRES, MAKER
from labkit.rigs.pump.pump_rig import NPSH_REQUIRED

SUCTION_LOSS = g.HEAD.called("suction_loss", "Loss in the suction pipe")
TANK_ABSOLUTE = Quantity("tank_pressure_absolute", "Tank pressure, absolute", "Pa", "p₀")
TANK_PRESSURE = Quantity("tank_pressure", "Tank pressure, gauge", "Pa", "p₀")
AIR_DENSITY = Quantity("air_density", "Density of the air left", "kg/m3", "ρ")
EVACUATION_TIME = Quantity("time", "Least time to evacuate", "s", "t")

_GAS_CONSTANT_OF_AIR = 287.0
# A meter set to the catalogue's last flow may show a little more.
_REACH = 0.02


@dataclass(frozen=True)
class MakerCurve:
    """One of the maker's curves, as points in rising order of flow at one speed."""

    flow: Array
    value: Array
    speed: float

    def moved(self, speed: float) -> "MakerCurve":
        flow = similarity.flow_at(self.flow, self.speed, speed)
        value = similarity.head_at(self.value, self.speed, speed)
        return MakerCurve(np.asarray(flow), np.asarray(value), speed)

    def at(self, flow: float) -> float:
        """On straight lines between the points, and NaN beyond them."""
        if not (self.flow.size and self.flow[0] * (1 - _REACH) <= flow <= self.flow[-1] * (1 + _REACH)):
            return math.nan
        return float(np.interp(flow, self.flow, self.value))


def maker_curve(test: ReducedTest, quantity: Quantity) -> MakerCurve:
    """The maker's head or NPSH required; without points if nobody has given any."""
    table = test[MAKER.name].used(g.FLOW)
    points = table.used(quantity)
    flow, value = points[g.FLOW], points[quantity]
    if not len(table) and test.rig.choice("catalogue") == EBARA:
        litres, value = reference_table("catalogue_head" if quantity is g.HEAD else "catalogue_npsh")
        flow = litres * LITRE_PER_MINUTE
    order = np.argsort(flow)
    return MakerCurve(flow[order], value[order], test.rig["maker_speed"])


def friction_fits(required: MakerCurve, rig: Rig) -> bool:
    return len(rig.several("suction_friction_factor")) in (1, len(required.flow))


def suction_loss(flow: Array, friction: Values, rig: Rig) -> Array:
    """From the tank to the inlet gauge, in m, with Darcy's factor for each flow or for all."""
    bore, gravity = rig["inlet_diameter"], rig["gravity"]
    loss = pipes.friction_loss(flow, bore, rig["suction_length"], friction, gravity)
    return np.asarray(loss + rig["suction_fittings"] * pipes.velocity_head(flow, bore, gravity))


def vacuum_needed(required: MakerCurve, rig: Rig) -> Frame:
    """The tank pressure at which NPSH available falls to the maker's, and an ideal vacuum pump's time to reach it."""
    flow, gravity = required.flow, rig["gravity"]
    friction = np.array(rig.several("suction_friction_factor") if friction_fits(required, rig) else math.nan)
    loss = suction_loss(flow, friction, rig)
    tank = rig["density"] * gravity * (required.value - rig["tank_level"] + loss) + rig["vapour_pressure"]
    pressure_ratio = np.maximum(rig["atmospheric_pressure"] / np.where(tank > 0, tank, np.nan), 1)
    columns = {
        g.FLOW: flow,
        LITRES: flow,
        NPSH_REQUIRED: required.value,
        SUCTION_LOSS: loss,
        TANK_ABSOLUTE: tank,
        TANK_PRESSURE: tank - rig["atmospheric_pressure"],
        AIR_DENSITY: tank / (_GAS_CONSTANT_OF_AIR * (rig["water_temperature"] + 273.15)),
        EVACUATION_TIME: rig["air_volume"] / rig["vacuum_pump_flow"] * np.log(pressure_ratio),
    }
    return Frame("vacuum_needed", np.ones(len(flow), dtype=bool), {q: np.asarray(v) for q, v in columns.items()})
