"""The table of tests: what is read for each run, what follows from it, and the rig's constants."""

import math
from dataclasses import replace

import numpy as np

from labkit.analysis.formulas import RIG
from labkit.arrays import Array, Values
from labkit.authoring import Formula, Quantity, Rig, Table, constant, glossary as g, option
from labkit.physics import pipes, surge
from labkit.quantities.quantity import label, number, pressure
from labkit.rigs import metering
from labkit.text import N_

# A sensor that reads within this of the vapour pressure, in Pa, is taken to stand in a cavity.
FLOOR = 0.35e5
# Below this share of Korteweg's speed, 4L/T comes from a mass oscillation and not from a wave.
SLOWEST_WAVE = 0.25


def _gauge(name: str, title: str, symbol: str, aliases: str) -> Quantity:
    return replace(pressure(name, title, symbol, aliases), unit="bar", accuracy="0.5 % of largest")


def _bar(name: str, title: str, symbol: str = "p") -> Quantity:
    return Quantity(name, title, "bar", symbol)


_EVENTS = (N_("pump_trip"), N_("valve_closure"))
_SERIES = (
    N_("trip_no_vessel"), N_("trip_vessel_large"), N_("trip_vessel_small"), N_("closure_cavitating"),
    N_("closure_no_cavitation"), N_("closure_vessel_large"), N_("closure_vessel_small"),
    *_EVENTS, N_("pump_trip_vessel"), N_("valve_closure_vessel"),
)  # fmt: skip
SERIES = label("series", "Series", "serie, test, ensayo", words=_SERIES)
RUN = label("run", "Run", "prueba")
EVENT = label("event", "Event", "maniobra", words=_EVENTS)
TRACE_NAME = label("trace_name", "Trace name")
OUTLET = _gauge(
    "pump_outlet_pressure", "Pump outlet pressure", "pₛ",
    "ps, outlet, pump outlet, outlet pressure, steady pressure, valve pressure, presion salida, salida",
)  # fmt: skip
MID_PIPE = _gauge(
    "mid_pipe_pressure", "Mid-pipe pressure", "pₘ",
    "mid pipe, mid coil, mid coil pressure, mid pressure, midpoint pressure, presion bobina, bobina",
)  # fmt: skip
TANK = _gauge(
    "tank_pressure", "Tank pressure", "pₜ",
    "pt, tank, delivery tank, delivery tank pressure, presion deposito, deposito",
)  # fmt: skip
VESSEL = _gauge(
    "air_vessel_pressure",
    "Air vessel pressure",
    "pₐ",
    "vessel, air vessel, vessel pressure, presion calderin, calderin",
)
HIGHEST = _gauge("max_pressure", "Highest pressure", "pₘₐₓ", "pmax, maximum pressure, peak pressure, presion maxima")
LOWEST = _gauge("min_pressure", "Lowest pressure", "pₘᵢₙ", "pmin, minimum pressure, presion minima")
AIR_HEIGHT = Quantity("air_height", "Air height", "cm", "h", "altura aire", accuracy="1 mm", nonnegative=True)
PERIOD = Quantity("period", "Period", "ms", "T", "periodo", "t", "0.1 %", nonnegative=True)
APPARENT = Quantity(
    "measured_wave_speed", "4L/T", "m/s", "4L/T", "celeridad, celeridad medida", accuracy="0.1 %", nonnegative=True
)

VELOCITY = Quantity("velocity", "Velocity", "m/s", "v₀")
OUTLET_ABS = _bar("pump_outlet_pressure_abs", "Steady pressure, absolute")
HIGHEST_ABS = _bar("max_pressure_abs", "Highest pressure, absolute")
LOWEST_ABS = _bar("min_pressure_abs", "Lowest pressure, absolute")
OVERPRESSURE = _bar("overpressure", "Overpressure Δp", "Δp")
OVERPRESSURE_HEAD = Quantity("overpressure_head", "Surge head ΔH", "m", "ΔH", dimension="head")
WAVE_SPEED = Quantity("wave_speed", "Wave speed", "m/s", "c")
THEORY = WAVE_SPEED.called("theoretical_wave_speed", "Korteweg's wave speed")
JOUKOWSKY = _bar("joukowsky_surge", "Joukowsky's surge")
MICHAUD = _bar("michaud_surge", "Surge of a slow closure")
AIR_VOLUME = Quantity("air_volume", "Air volume", "L", "V")
VESSEL_PERIOD = Quantity("vessel_period", "Rigid-column period", "ms", "T")
CAVITY_TIME = Quantity("predicted_cavity_duration", "Predicted cavity duration", "ms", "t")
CAVITY_LENGTH = Quantity("predicted_cavity_length", "Predicted cavity length", "m", "ℓ")
PULSES = number("predicted_pulses", "Predicted pulses")

PARAMETERS = (
    constant(
        "pipe_length", "Pipe length", "50 m", "m", (0.1, 1e5),
        "Along the pipe, from the valve to the tank.", accuracy="0.5 %",
    ),
    constant("pipe_diameter", "Pipe bore", "20 mm", "m", (1e-3, 10), "The inside diameter.", accuracy="0.1 mm"),
    constant("wall_thickness", "Wall thickness", "2 mm", "m", (5e-5, 0.5), "Of the pipe.", accuracy="0.1 mm"),
    constant(
        "wall_modulus", "Young's modulus of the wall", "110000 MPa", "MPa", (1, 1e6),
        "Copper 110 000, steel 205 000, PVC 3000 MPa.", accuracy="5 %",
    ),
    constant(
        "bulk_modulus", "Bulk modulus", "2190 MPa", "MPa", (100, 1e5), "Water at 20 °C.", accuracy="2 %"
    ).as_no_dimension(),
    option(
        "quick_valve", "The quick valve is", "upstream downstream",
        "Downstream, the tank feeds the pipe, and the pressure at the valve rises first.", group="rig",
    ).worded(upstream="At the start of the pipe", downstream="At the end of the pipe").as_no_dimension(),
    constant(
        "vessel_diameter", "Air vessel bore", "85 mm", "m", (5e-3, 10), "The default is inferred, not measured."
    ).of_optional_part(),
    constant("air_exponent", "Exponent of the air", "1.3", "-", (1, 1.7), "The k of pVᵏ = constant.").as_no_dimension(),
    constant(
        "sensor_range", "Sensors' full scale", "", "bar", (0.1, 1e4),
        "Absolute. A peak that reaches it is flagged as clipped.",
    ),
    constant(
        "pressure_per_volt", "Pressure per volt", "", "bar", (1e-6, 1e6),
        "For traces in volts: one value, or one for each channel.",
    ).as_list(),
    constant(
        "pressure_at_zero_volts", "Pressure at 0 V", "", "bar", (-1e4, 1e4),
        "Absolute: 0 bar for an absolute sensor, 1.013 bar for a gauge one.",
    ).as_list(),
    constant(
        "vapour_pressure", "Vapour pressure", "", "Pa", (0, 2e5),
        "Left out, it is that of water at its temperature.", group="ambient",
    ),
    constant(
        "pipe_wave_speed", "Wave speed of the pipe", "", "m/s", (10, 1e4),
        "For rows without one. Left out, it is the mean measured, or else Korteweg's.",
    ).as_no_dimension(),
    constant(
        "slow_closure_time", "Slow closure", "1 s", "s", (1e-3, 1e4),
        "The stopping time for Michaud's formula.", group="analysis",
    ),
    constant(
        "cavity_row", "Cavity worked for row", "", "-", (1, 1e4),
        "Left out, it is the last row that cavitated.", group="analysis",
    ).as_whole_number(),
    option("surge_speed", "Joukowsky with c", "measured korteweg", "Which wave speed goes into ρcv."),
    *metering.FLOW_PARAMETERS,
)  # fmt: skip
PUBLISHED = {
    "density": "1000 kg/m3",
    "gravity": "9.8 m/s2",
    "atmospheric_pressure": "1 bar",
    "vapour_pressure": "0 Pa",
    "bulk_modulus": "2100 MPa",
}


def korteweg(rig: Rig) -> float:
    wall = rig["pipe_diameter"], rig["wall_thickness"], rig["wall_modulus"]
    return float(surge.korteweg(rig["bulk_modulus"], rig["density"], *wall))


def is_downstream(rig: Rig) -> bool:
    """Whether the water runs from the tank to the quick valve. ``OUTLET`` is then the pressure before that valve."""
    return rig.choice("quick_valve") == "downstream"


def cavity(velocity: Values, outlet: Values, tank: Values, speed: Values, rig: Rig) -> surge.Cavity:
    """From gauge pressures. At a downstream valve it opens after 2L/c, in water that left the tank's pressure."""
    return surge.cavity(
        velocity,
        tank if is_downstream(rig) else outlet,
        tank,
        length=rig["pipe_length"],
        wave_speed=speed,
        density=rig["density"],
        vapour_pressure=rig["vapour_pressure"] - rig["atmospheric_pressure"],
    )


def _four_lengths_over(values: Array, length: float) -> Values:
    return surge.speed_from_period(length, np.where(values > 0, values, np.nan))


def _elastic(apparent: Array, air: Array, rig: Rig) -> Array:
    return np.where((air > 0) | (apparent < SLOWEST_WAVE * korteweg(rig)), np.nan, apparent)


def _joukowsky(velocity: Array, speed: Array, pipe_speed: float, rig: Rig) -> Values:
    chosen = korteweg(rig) if rig.choice("surge_speed") == "korteweg" else np.nan_to_num(speed, nan=pipe_speed)
    return surge.joukowsky(velocity, chosen, rig["density"])


def _michaud(velocity: Array, rapid: Array, rig: Rig) -> Array:
    return np.minimum(rapid, surge.michaud(velocity, rig["pipe_length"], rig["slow_closure_time"], rig["density"]))


def _vessel_period(air: Array, tank: Array, rig: Rig) -> Values:
    volume, absolute = np.where(air > 0, air, np.nan), tank + rig["atmospheric_pressure"]
    pipe = rig["pipe_length"], rig["pipe_diameter"]
    return surge.vessel_period(*pipe, volume, absolute, rig["air_exponent"], rig["density"])


def _of_cavity(target: Quantity, field: str) -> Formula:
    def formula(v: Array, outlet: Array, tank: Array, lowest: Array, speed: Array, own: float, rig: Rig) -> Array:
        found = cavity(v, outlet, tank, np.nan_to_num(speed, nan=own), rig)
        return np.where(lowest < rig["vapour_pressure"] + FLOOR, getattr(found, field), np.nan)

    return Formula(target, (VELOCITY, OUTLET, TANK, LOWEST_ABS, WAVE_SPEED, "pipe_wave_speed", RIG), formula)


FORMULAS = (
    *metering.FLOW_FORMULAS,
    Formula(VELOCITY, (g.FLOW, "pipe_diameter"), pipes.velocity),
    *(
        Formula(target, (read, "atmospheric_pressure"), np.add)
        for target, read in ((OUTLET_ABS, OUTLET), (HIGHEST_ABS, HIGHEST), (LOWEST_ABS, LOWEST))
    ),
    Formula(OVERPRESSURE, (HIGHEST, OUTLET), np.subtract),
    Formula(OVERPRESSURE_HEAD, (OVERPRESSURE, "density", "gravity"), pipes.pressure_head),
    Formula(PERIOD, (APPARENT, "pipe_length"), _four_lengths_over),
    Formula(APPARENT, (PERIOD, "pipe_length"), _four_lengths_over),
    Formula(AIR_VOLUME, (AIR_HEIGHT, "vessel_diameter"), lambda height, bore: height * math.pi * bore**2 / 4),
    # A row without an air height had the vessel shut off.
    *(Formula(AIR_VOLUME, (read,), lambda column: 0 * column) for read in (g.FLOW, PERIOD)),
    Formula(WAVE_SPEED, (APPARENT, AIR_VOLUME, RIG), _elastic),
    # Without any period the column still has to exist, for the formulas that fall back on the pipe's own speed.
    Formula(WAVE_SPEED, (g.FLOW,), lambda flow: np.nan * flow),
    Formula(THEORY, (AIR_VOLUME, RIG), lambda air, rig: np.where(air == 0, korteweg(rig), np.nan)),
    Formula(JOUKOWSKY, (VELOCITY, WAVE_SPEED, "pipe_wave_speed", RIG), _joukowsky),
    Formula(MICHAUD, (VELOCITY, JOUKOWSKY, RIG), _michaud),
    Formula(VESSEL_PERIOD, (AIR_VOLUME, TANK, RIG), _vessel_period),
    _of_cavity(CAVITY_TIME, "duration"),
    _of_cavity(CAVITY_LENGTH, "longest"),
    _of_cavity(PULSES, "pulses"),
)
ENTERED = {
    SERIES: "",
    g.SPEED: "rpm",
    g.FLOW: "m3/h",
    OUTLET: "bar abs",
    TANK: "bar gauge",
    AIR_HEIGHT: "cm",
    HIGHEST: "bar abs",
    LOWEST: "bar abs",
    PERIOD: "ms",
}


def _columns(rig: Rig) -> dict[Quantity, str]:
    first = {SERIES: ""} if is_downstream(rig) else {SERIES: "", g.SPEED: "rpm"}
    return first | metering.flow_columns(rig) | {q: u for q, u in ENTERED.items() if q not in (g.SPEED, g.FLOW)}


READINGS = Table(
    "readings",
    "Tests",
    "One row for each run. Give an air height only if an air vessel is open to the pipe. The period is then that of "
    "a mass oscillation, and gives no wave speed.",
    _columns,
    accepted=(RUN, EVENT, TRACE_NAME, g.SPEED, APPARENT, MID_PIPE, VESSEL, *metering.FLOW_INPUTS),
    formulas=FORMULAS,
    derived=(
        VELOCITY, OVERPRESSURE, OVERPRESSURE_HEAD, APPARENT, WAVE_SPEED, JOUKOWSKY, MICHAUD, VESSEL_PERIOD,
        CAVITY_TIME, PULSES,
    ),
    essential=(VELOCITY, OVERPRESSURE, APPARENT),
    series=(SERIES,),
    plausible={VELOCITY: (0.02, 12), OUTLET_ABS: (0.5, 100), HIGHEST_ABS: (0.5, 300), APPARENT: (5, 2500)},
)  # fmt: skip
