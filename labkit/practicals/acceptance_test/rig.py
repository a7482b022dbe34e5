"""The guarantee, the test's constants and the report's particulars.

The default bores are those of the standard's sample sheet. A guarantee has no default.
"""

from dataclasses import replace

import numpy as np

from labkit.authoring import ReducedTest, Rig, constant, option, say
from labkit.physics.acceptance import GRADES
from labkit.quantities.glossary import SPEED
from labkit.quantities.parameters import Parameter, words
from labkit.rigs.pump import pump_rig
from labkit.rigs.suction import suction_rig

# Not a setting: the columns, as table.quantity, whose pressures were read as heights of the liquid.
AS_HEIGHTS = "columns_read_as_heights"
_TAP_BORES = 2
_OPTIONAL = "Left out, it is not guaranteed."
_DEFAULTS = {
    "inlet_diameter": "66.05 mm",
    "outlet_diameter": "40.3 mm",
    "inlet_gauge_height": "0 m",
    "power_meter": "electric",
}


def _guaranteed(name: str, title: str, unit: str, bounds: tuple[float, float], help: str) -> Parameter:
    return constant(name, title, "", unit, bounds, help, group="guarantee")


def _needed(name: str, title: str, unit: str, bounds: tuple[float, float], help: str) -> Parameter:
    """A rig file that gives one of these is about another pump than the sample's."""
    return _guaranteed(name, title, unit, bounds, help).as_dimension()


def _tap(name: str, title: str) -> Parameter:
    return constant(name, title, "", "m", (0, 30), "Left out, it is two bores. Its friction is added to the head.")


GUARANTEE = (
    _needed("guarantee_flow", "Guaranteed flow", "m3/h", (1e-3, 1e6), "Needed for any verdict."),
    _needed("guarantee_head", "Guaranteed head", "m", (0.01, 1e4), "Needed for any verdict."),
    _needed("rated_speed", "Rated speed", "rpm", (50, 50_000), "At which the guarantee holds. Needed too."),
    _guaranteed("rated_density", "Density of the rated liquid", "kg/m3", (400, 3000), "Left out, it is the test's."),
    _guaranteed("guarantee_efficiency", "Guaranteed efficiency", "%", (1, 100), _OPTIONAL),
    _guaranteed("guarantee_power", "Guaranteed shaft power", "W", (1, 1e8), "In the rated liquid. " + _OPTIONAL),
    _guaranteed("guarantee_npshr", "Guaranteed NPSH required", "m", (0.01, 300), _OPTIONAL),
)
PARTICULARS = (
    words("test_number", "Test number", "Heads every sheet.", group="particulars"),
    words("test_date", "Date of the test", "In any form.", group="particulars"),
    words("facility", "Test facility", "Where the pump was tested.", group="particulars"),
    words("pump", "Pump", "Its maker, type and serial number.", group="particulars"),
    constant("impeller_diameter", "Impeller diameter", "", "mm", (5, 10_000), "As tested.", group="particulars"),
    words("motor", "Motor", "Its type, rating and nominal efficiency.", group="particulars"),
    words("remarks", "Remarks", "Witnesses, and every departure from the standard.", group="particulars"),
)
PARAMETERS = (
    *GUARANTEE,
    _guaranteed(
        "small_pump_power_tolerance", "Small pumps: power may be high by", "%", (0, 100),
        "As agreed. Left out, the small-pump band gives no verdict on power.",
    ),
    _guaranteed(
        "small_pump_efficiency_tolerance", "Small pumps: efficiency may be low by", "%", (0, 100),
        "A share of the guaranteed efficiency, as agreed.",
    ),
    constant(
        "npsh_exponent", "Exponent of speed for NPSH", "2", "-", (1, 3), "Another value is by agreement.",
        group="guarantee",
    ),
    *(
        replace(parameter, default=_DEFAULTS.get(parameter.name, parameter.default))
        for parameter in (*pump_rig.PARAMETERS, *suction_rig.PARAMETERS)
        if parameter.name not in ("outlet_tap_distance", "friction_factor", "maker_speed")
    ),
    _tap("inlet_tap_distance", "Inlet tap to flange"),
    _tap("outlet_tap_distance", "Outlet flange to pressure tap"),
    constant("roughness", "Roughness of those lengths", "0.05 mm", "mm", (0, 20), "Steel has 0.05 mm."),
    *PARTICULARS,
    replace(option("grade", "Agreed grade", " ".join(GRADES), "The charts draw its tolerances."), default="2B"),
    option(
        "interpolation", "Curve through the points", "pchip steffen", "Two rules for its slopes.", group="method"
    ).worded(pchip="Monotone cubic (PCHIP)", steffen="Monotone cubic (Steffen)"),
    constant(
        "curve_end", "Extend the curves to", "", "m3/h", (1e-3, 1e6),
        "In straight lines, which no verdict uses. Left out, they end at the readings.", group="method",
    ),
)  # fmt: skip
PUBLISHED = {
    "density": "1000 kg/m3",
    "gravity": "9.8 m/s2",
    "gauge_height_difference": "12 mm",
    "interpolation": "steffen",
    "curve_end": "40 m3/h",
}


def complete(test: ReducedTest) -> Rig:
    """Without a rated speed the points are moved to their own median, so that there is still a curve to see."""
    rig = suction_rig.with_ambient(test)
    if not len(test["npsh"]) + len(test["npsh_sweep"]):
        rig = pump_rig.without_barometer(ReducedTest(test.frames, rig))
    for end in ("inlet", "outlet"):
        rig = rig.following(f"{end}_tap_distance", _TAP_BORES * rig[f"{end}_diameter"], say("two bores"))
    speeds = np.concatenate([frame.used(SPEED)[SPEED] for frame in test.frames.values()])
    if speeds.size and (usual := pump_rig.round_speed(speeds)) > 0:
        rig = rig.following("rated_speed", usual, say("median of the readings"))
    heights = (f"{f.name}.{q.name}" for f in test.frames.values() for q, unit in f.units.items() if unit.liquid)
    return rig.holding(AS_HEIGHTS, " ".join(heights))


def missing_from_guarantee(rig: Rig) -> list[str]:
    return [name for name in ("guarantee_flow", "guarantee_head", "rated_speed") if not rig.stated(name)]
