"""The constants of a closed loop with a vacuum tank. The defaults are the rig of the Valladolid thesis."""

from collections import Counter
from dataclasses import replace
from functools import cache

import numpy as np

from labkit.arrays import Array
from labkit.authoring import Quantity, ReducedTest, Rig, constant, option, say
from labkit.physics import water
from labkit.physics.constants import BAR
from labkit.quantities.glossary import SPEED
from labkit.quantities.parameters import measure
from labkit.quantities.rig import DEFAULT, METHOD
from labkit.rigs import metering
from labkit.rigs.pump import pump_rig
from labkit.rigs.suction import suction_rig
from labkit.shipped import DATA

LITRE_PER_MINUTE = 1e-3 / 60
EBARA = "ebara_cdx_70_05"

HEAD_DROP = Quantity("head_drop", "Head drop", "%", "δ", "drop, threshold, caida, caida altura", nonnegative=True)
THRESHOLD_LIMITS = (0.1, 30)

_NOMINAL_SPEED = "2760 rpm"
_RUNS_FOR_A_CURVE = 4
_PUMP = {
    "inlet_diameter": "20 mm",
    "outlet_diameter": "20 mm",
    "gauge_height_difference": "0.2 m",
    "outlet_tap_distance": "0 m",
    "friction_factor": "0.02",
}
PARAMETERS = (
    *(replace(own, default=_PUMP[own.name]) for own in pump_rig.PARAMETERS if own.name in _PUMP),
    *(own for own in pump_rig.PARAMETERS if own.name == "pressure_meter"),
    *metering.FLOW_PARAMETERS,
    *(
        replace(own, default="0 m") if own.name == "inlet_gauge_height" else own
        for own in suction_rig.PARAMETERS
        if own.name != "vapour_pressure_from"
    ),
    constant(
        "maker_speed", "Nominal speed", _NOMINAL_SPEED, "rpm", (50, 50_000),
        "The speed of the maker's curves, and of any row that gives none.",
    ).as_no_dimension(),
    option(
        "catalogue", "Maker's curves", f"maker_table {EBARA}",
        "Those typed under Maker's curve, or those of the Ebara CDX/A 70/05 while that table is empty.", group="rig",
    ).worded(maker_table="Your own table", ebara_cdx_70_05="Ebara CDX/A 70/05").as_no_dimension().chosen_by_students(),
    constant("tank_level", "Water level above the pump", "0.5 m", "m", (-10, 30), "For planning the vacuum."),
    constant("suction_length", "Length of the suction pipe", "1 m", "m", (0, 100), "For planning the vacuum."),
    constant(
        "suction_fittings", "Loss coefficients of the suction pipe", "2", "-", (0, 1000),
        "The sum for its entrance and elbows.",
    ),
    constant(
        "suction_friction_factor", "Friction factor of the suction pipe", "0.022", "-", (0, 0.2),
        "Darcy's: one value, or one for each point of the maker's NPSH curve.",
    ).as_list(),
    constant("air_volume", "Air in the tank", "10 L", "m3", (1e-5, 100), "Above the water."),
    constant("vacuum_pump_flow", "Displacement of the vacuum pump", "80 L/min", "m3/h", (1e-3, 1e5), "From its plate."),
    constant(
        "head_drop", "Loss of head at the onset", "4 %", "%", THRESHOLD_LIMITS,
        "Chooses the runs behind the results, and sets the live capture. Left out, it follows your runs. The "
        "convention is 3 %.", group="analysis",
    ),
    constant(
        "duty_flow", "Flow at which results are quoted", "60 L/min", "m3/h", (1e-3, 1e6),
        "At the nominal speed, and within the flows tested.", group="analysis",
    ),
    constant(
        "catalogue_speeds", "Maker's NPSH curve is also drawn at", "2500, 3000 rpm", "rpm", (50, 50_000),
        "Moved there by similarity.", group="analysis",
    ).as_list(),
    option(
        "vapour_pressure_from", "Vapour pressure is taken from", "formula steam_table",
        "The source interpolates in a table that ends at 45 °C.", group="method",
    ),
    option(
        "flow_means", "Mean of the timed fills", "arithmetic geometric", "The source's are geometric.", group="method"
    ),
    constant(
        "head_curve_metres_per_bar", "Metres to a bar in the head curve", "", "-", (1, 30),
        "Left out, it follows from density and gravity. The source rounds it to 10.", group="method",
    ),
    constant(
        "head_curve_offset", "Height added in the head curve", "", "m", (-30, 30),
        "Left out, it is the height between the gauges. The source's −1.07 m is probably wrong.", group="method",
    ),
)  # fmt: skip
PUBLISHED = {
    "density": "1000 kg/m3",
    "gravity": "9.8 m/s2",
    "atmospheric_pressure": "94900 Pa",
    "vapour_pressure_from": "steam_table",
    "catalogue": EBARA,
    "flow_means": "geometric",
    "head_curve_metres_per_bar": "10",
    "head_curve_offset": "-1.07 m",
}


def complete(test: ReducedTest) -> Rig:
    """A barometer that was read comes before the one that the source's results imply."""
    rig, ambient = test.rig, test[suction_rig.AMBIENT.name].used()
    if rig.sources["atmospheric_pressure"] == METHOD and ambient.has(suction_rig.BAROMETER):
        rig = replace(
            rig,
            values=rig.values | {"atmospheric_pressure": None},
            texts=rig.texts | {"atmospheric_pressure": ""},
            sources=rig.sources | {"atmospheric_pressure": DEFAULT},
        )
    if held := rig.section("fixed").get(SPEED.name):
        speed, unit = measure(held, SPEED)
        rig = rig.following("maker_speed", speed * unit.factor, say("the fixed speed"))
    rig = _with_threshold_of_runs(test, suction_rig.complete(ReducedTest(test.frames, rig)))
    return rig if rig.texts["maker_speed"] == _NOMINAL_SPEED else _without_further_speeds(rig)


def _with_threshold_of_runs(test: ReducedTest, rig: Rig) -> Rig:
    """The threshold of most runs takes the place of a default that has too few for a curve."""
    shares = test["head_drop"].used()[HEAD_DROP]
    if np.isnan(shares).any():
        return rig  # Those runs were taken at the default.
    low, high = THRESHOLD_LIMITS
    runs = Counter(percent for percent in np.round(shares / HEAD_DROP.scale, 3).tolist() if low <= percent <= high)
    at_default = runs[round(rig["head_drop"] / HEAD_DROP.scale, 3)]
    if at_default >= min(_RUNS_FOR_A_CURVE, max(runs.values(), default=0)):
        return rig
    return rig.following("head_drop", runs.most_common(1)[0][0] * HEAD_DROP.scale, say("that of most runs"))


def _without_further_speeds(rig: Rig) -> Rig:
    """The speeds at which the source draws its maker's curve mean nothing beside another nominal speed."""
    if rig.confirmed("catalogue_speeds"):
        return rig
    return replace(rig.holding("catalogue_speeds", None), texts=rig.texts | {"catalogue_speeds": ""})


def vapour_pressure(temperature: Array, rig: Rig) -> Array:
    """At each row's own temperature, unless the rig states one for all."""
    if rig.stated("vapour_pressure"):
        return np.full_like(temperature, rig["vapour_pressure"])
    exact = np.where((temperature >= 0) & (temperature <= 100), water.vapour_pressure(temperature), np.nan)
    if rig.choice("vapour_pressure_from") == "formula":
        return exact
    degrees, bars, _ = reference_table("saturated_water")
    return np.where(temperature <= degrees[-1], BAR * np.interp(temperature, degrees, bars, left=np.nan), exact)


@cache
def reference_table(table: str) -> Array:
    """The columns of one of the source's reference tables."""
    path = DATA / "cavitation-vacuum-tank" / f"{table}.table.csv"
    return np.loadtxt(path, delimiter=",", skiprows=1, unpack=True, encoding="utf-8")
