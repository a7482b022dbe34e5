"""The suction side of a pump rig: barometer, vapour pressure and NPSH available."""

import numpy as np

from labkit.analysis.check import Mistake
from labkit.analysis.formulas import RIG, Formula
from labkit.analysis.frame import ReducedTest
from labkit.analysis.table import Table
from labkit.arrays import Array, Values
from labkit.physics import cavitation, water
from labkit.physics.constants import ATMOSPHERE
from labkit.quantities.glossary import FLOW, SUCTION_PRESSURE, WATER_TEMPERATURE
from labkit.quantities.parameters import constant, option
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import METHOD, Rig
from labkit.rigs.pump import pump_rig
from labkit.rigs.suction.onset import NPSH_AVAILABLE
from labkit.text import say

# What the valve that throttles the suction is called, alone or with a word for how far it is open.
_VALVES = (
    "valve, suction valve, inlet valve, butterfly valve, gate valve, valvula, valvula aspiracion, valvula succion, "
    "valvula entrada, valvula mariposa"
)


def valve_names(*settings: str) -> str:
    """Aliases for a column of the suction valve's settings."""
    return ", ".join(f"{valve} {word}".strip() for valve in _VALVES.split(", ") for word in ("", *settings))


BAROMETER = Quantity(
    "barometer",
    "Barometer",
    "Pa",
    "B",
    "barometric pressure, atmospheric pressure, ambient pressure, p atm, barometro, presion atmosferica, "
    "presion barometrica",
    "b",
    "70 Pa",
    nonnegative=True,
)
AIR_TEMPERATURE = Quantity(
    "ambient_temperature",
    "Air temperature",
    "degC",
    "t",
    "room temperature, t amb, temperatura ambiente, temperatura aire, temperature, temperatura",
    "t, temp",
    "1 degC",
)
BAROMETER_CORRECTED = Quantity("barometer_corrected", "Corrected barometer", "mmHg", "B₀", dimension="mercury")
ATMOSPHERIC_PRESSURE = Quantity("atmospheric_pressure", "Atmospheric pressure", "Pa", "pₐ")

PARAMETERS = (
    constant(
        "inlet_gauge_height",
        "Inlet gauge above the pump inlet",
        "0.35 m",
        "m",
        (-30, 30),
        "With its line full of water.",
        accuracy="5 mm",
    ),
    option(
        "barometer_kind",
        "Barometer",
        "by_unit mercury corrected",
        "Only a mercury column is corrected. Left out, a reading in mmHg, cmHg or inHg is taken for one.",
        group="ambient",
    )
    .worded(
        by_unit="Told by its unit",
        mercury="A mercury column",
        corrected="Needs no correction",
    )
    .chosen_by_students(),
    constant(
        "barometer_gravity_correction",
        "Gravity correction of the barometer",
        "0.3 mm",
        "m",
        (-0.003, 0.003),
        "B (1 − g/9.80665), taken off the column, for the local g.",
        group="ambient",
    ),
    constant(
        "barometer_expansion",
        "Expansion of mercury against its scale",
        "0.000171 1/K",
        "1/K",
        (0, 0.0003),
        "Reduces the column to 0 °C.",
        group="ambient",
    ),
    constant(
        "vapour_pressure",
        "Vapour pressure",
        "",
        "Pa",
        (0, 120_000),
        "Left out, it follows the water temperature.",
        group="ambient",
    ),
    option(
        "vapour_pressure_from",
        "Vapour pressure is taken from",
        "formula guide_table",
        "The guide's table covers 10 to 30 °C.",
        group="method",
    ),
)
MISTAKES = (
    Mistake(
        "A gauge pressure seems to stand where an absolute one belongs. Add the atmosphere.",
        law=cavitation.npsh_available,
        arguments={"atmospheric_pressure": 0.0},
    ),
    Mistake(
        "The standard atmosphere seems to have been used. Take the barometer's reading.",
        rig={"atmospheric_pressure": ATMOSPHERE},
    ),
    Mistake(
        "The vapour head seems to be left out. NPSH is the margin above the vapour pressure.",
        law=cavitation.npsh_available,
        arguments={"vapour_pressure": 0.0},
    ),
    Mistake(
        "The height of the gauge above the pump's inlet seems to be left out.",
        law=cavitation.npsh_available,
        arguments={"inlet_gauge_height": 0.0},
    ),
)
PUBLISHED = {"mm_hg": "131.578947368 Pa", "vapour_pressure_from": "guide_table"}
# The table of Urdiain (2012), section 5.4, in °C and in metres of water of 9800 N/m³.
_GUIDE_TEMPERATURES, _GUIDE_VAPOUR_HEADS = (10, 15, 20, 25, 30), (0.12, 0.17, 0.25, 0.33, 0.44)


def _corrected(barometer: Values, temperature: Values, rig: Rig) -> Values:
    return cavitation.corrected_barometer(
        barometer,
        temperature,
        gravity_correction=rig["barometer_gravity_correction"] * 1000 * rig["mm_hg"],
        expansion=rig["barometer_expansion"],
    )


def _as_read(barometer: Array, rig: Rig) -> Array:
    return barometer if rig.choice("barometer_kind") == "corrected" else barometer * np.nan


AMBIENT = Table(
    "ambient",
    "Ambient",
    "Read the barometer and its thermometer once. The water is taken to be at the air's temperature unless "
    "you give its own.",
    {BAROMETER: "mmHg", AIR_TEMPERATURE: "degC", WATER_TEMPERATURE: "degC"},
    formulas=(
        Formula(ATMOSPHERIC_PRESSURE, (BAROMETER, RIG), _as_read),
        Formula(ATMOSPHERIC_PRESSURE, (BAROMETER, AIR_TEMPERATURE, RIG), _corrected),
        Formula(BAROMETER_CORRECTED, (ATMOSPHERIC_PRESSURE, "mm_hg"), np.divide),
    ),
    derived=(BAROMETER_CORRECTED, ATMOSPHERIC_PRESSURE),
    essential=(ATMOSPHERIC_PRESSURE,),
    identifying=(BAROMETER,),
    plausible={BAROMETER: (50_000, 110_000), AIR_TEMPERATURE: (0, 50)},
    single=True,
)


def density(temperature: Array, rig: Rig) -> Array:
    """At each row's own temperature, unless the rig or the method gives one for all."""
    if rig.stated("density") or rig.sources["density"] == METHOD:
        return np.full_like(temperature, rig["density"])
    return np.asarray(water.density(temperature))


def npsh_available(suction_pressure: Values, flow: Values, atmospheric_pressure: float, rig: Rig) -> Values:
    names = ("vapour_pressure", "inlet_diameter", "density", "gravity", "inlet_gauge_height")
    constants = {name: rig[name] for name in names}
    return cavitation.npsh_available(suction_pressure, flow, atmospheric_pressure=atmospheric_pressure, **constants)


NPSH_FORMULA = Formula(NPSH_AVAILABLE, (SUCTION_PRESSURE, FLOW, "atmospheric_pressure", RIG), npsh_available)


def complete(test: ReducedTest) -> Rig:
    return pump_rig.complete(ReducedTest(test.frames, with_ambient(test)))


def with_ambient(test: ReducedTest) -> Rig:
    """Atmospheric and vapour pressure from the ambient readings. The barometer is never assumed."""
    ambient, rig = test[AMBIENT.name].used(), test.rig
    mercury = BAROMETER in ambient.units and ambient.units[BAROMETER].symbol.endswith("Hg")
    if rig.choice("barometer_kind") == "by_unit" and len(ambient):
        rig = rig.holding("barometer_kind", "mercury" if mercury else "corrected")
    pressures = ambient[BAROMETER]
    if rig.choice("barometer_kind") == "mercury":
        pressures = np.asarray(_corrected(pressures, ambient[AIR_TEMPERATURE], rig))
    rig = rig.following("atmospheric_pressure", _mean(pressures), say("from the barometer"))
    if 0 <= (air := _mean(ambient[AIR_TEMPERATURE])) <= 100:
        rig = rig.following("water_temperature", air, say("taken as the air's"))
    temperature = rig["water_temperature"]
    if rig.choice("vapour_pressure_from") == "guide_table":
        head = np.interp(temperature, _GUIDE_TEMPERATURES, _GUIDE_VAPOUR_HEADS, left=np.nan, right=np.nan)
        rig = rig.following("vapour_pressure", 9800 * float(head), say("the guide's table"))
    return rig.following("vapour_pressure", float(water.vapour_pressure(temperature)), say("water at its temperature"))


def _mean(values: Array) -> float:
    values = values[np.isfinite(values)]
    return float(values.mean()) if values.size else np.nan
