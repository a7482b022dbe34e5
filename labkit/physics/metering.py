"""Flow, torque and power from the indirect readings that laboratories take."""

import math

import numpy as np

from labkit.arrays import Values
from labkit.laws import law
from labkit.physics.constants import GRAVITY, MERCURY_DENSITY

__all__ = [
    "band_brake_torque",
    "constriction_flow",
    "electric_power",
    "iso_5167_coefficient",
    "manometer_pressure",
    "orifice_loss",
    "rectangular_weir_coefficient",
    "rectangular_weir_flow",
    "v_notch_coefficient",
    "v_notch_flow",
    "weight_torque",
]


@law
def constriction_flow(
    pressure_drop: Values,
    pipe_diameter: Values,
    throat_diameter: Values,
    discharge_coefficient: Values,
    density: Values,
) -> Values:
    """Flow in m³/s through a Venturi or an orifice: Q = C (πd²/4) √(2Δp / ρ(1 − β⁴)), with β = d/D.

    >>> round(constriction_flow(7500, 0.1, 0.05, 1.0, 1000), 6)
    0.007854

    Source: ISO 5167-2:2003, with an expansibility of 1.
    Valid: steady flow of a liquid that fills the pipe, with β below 1 and the meter's own C.
    """
    approach = 1 - (throat_diameter / pipe_diameter) ** 4
    ideal_velocity: Values = (2 * pressure_drop / (density * approach)) ** 0.5
    return discharge_coefficient * math.pi * throat_diameter**2 / 4 * ideal_velocity


@law
def v_notch_flow(level: Values, angle: Values, discharge_coefficient: Values, gravity: Values) -> Values:
    """Flow in m³/s over a V-notch: Q = (8/15) C tan(θ/2) √(2g) h^2.5.

    ``level`` (h) is the water's height above the vertex in m and ``angle`` the full opening in radians.

    >>> round(float(v_notch_flow(0.1, math.pi / 2, 0.58, 9.81)), 5)
    0.00433

    Source: the ideal flow through a triangle, times C; Avilés and Burneo (2013).
    Valid: a thin plate and a free fall, with h from 0.05 m to 0.4 of the vertex's height above the floor (Shen, 1981).
    """
    return 8 / 15 * discharge_coefficient * np.tan(angle / 2) * (2 * gravity) ** 0.5 * level**2.5


@law
def rectangular_weir_flow(level: Values, width: Values, discharge_coefficient: Values, gravity: Values) -> Values:
    """Flow in m³/s over a rectangular notch: Q = (2/3) C b √(2g) h^1.5, with the level h above the crest in m.

    >>> round(rectangular_weir_flow(0.1, 0.3, 0.6, 9.81), 5)
    0.01681

    Source: the ideal flow through a rectangle, times C.
    Valid: a thin plate, a free fall with air beneath it, and a slow approach.
    """
    return 2 / 3 * discharge_coefficient * width * (2 * gravity) ** 0.5 * level**1.5


def v_notch_coefficient(level: Values, angle: float, crest_height: float, channel_width: float) -> Values:
    """Shen's C for ``v_notch_flow``, which is Cₑ (1 + k/h)^2.5. It is NaN outside its range.

    ``Q_weir_V_Shen`` is not called, since in fluids 1.3 it lacks the factor 8√2/15 and gives a third too much flow.

    >>> round(float(v_notch_coefficient(0.2, math.pi / 2, 0.6, 1.2)), 3)
    0.585

    Source: Shen (1981), with the Cₑ and k of ``Q_weir_V_Shen`` in fluids.
    Valid: 20° to 100°, h from 0.05 m to 0.4 of the crest's height, a crest above 0.45 m and a channel over 0.9 m wide.
    """
    degrees, angles = math.degrees(angle), (20, 40, 60, 80, 100)
    effective = np.interp(degrees, angles, (0.59, 0.58, 0.575, 0.575, 0.58))
    added = np.interp(degrees, angles, (0.0028, 0.0017, 0.0012, 0.001, 0.001))
    suits = 20 <= round(degrees, 6) <= 100 and crest_height > 0.45 and channel_width > 0.9
    level = np.where(suits & (level >= 0.05) & (level <= 0.4 * crest_height), level, np.nan)
    coefficient: Values = effective * (1 + added / level) ** 2.5
    return coefficient


def rectangular_weir_coefficient(level: Values, width: float, crest_height: float, channel_width: float) -> Values:
    """Kindsvater and Carter's C for ``rectangular_weir_flow``. It is NaN outside its range.

    >>> round(float(rectangular_weir_coefficient(0.2, 1.0, 0.5, 5.0)), 3)
    0.589

    Source: Kindsvater and Carter (1957), through ``Q_weir_rectangular_Kindsvater_Carter`` in fluids.
    Valid: b over 0.15 m and at most a fifth of the channel, a crest above 0.1 m, and h from 0.03 m to twice that crest.
    """
    from fluids.open_flow import Q_weir_rectangular_Kindsvater_Carter

    if not (0.15 < width <= 0.2 * channel_width and crest_height > 0.1):
        return np.full(np.shape(level), np.nan)
    level = np.where((level > 0.03) & (level < 2 * crest_height), level, np.nan)
    flow: Values = np.vectorize(Q_weir_rectangular_Kindsvater_Carter, [float])(level, crest_height, width)
    return flow / rectangular_weir_flow(level, width, 1.0, GRAVITY)


def iso_5167_coefficient(kind: str, reynolds: Values, pipe_diameter: float, throat_diameter: float) -> Values:
    """The standard's C for an ``orifice`` with corner taps or a machined ``venturi``. It is NaN outside its limits.

    An orifice is of 12.5 mm or more, in a pipe of 50 to 1000 mm, with β from 0.1 to 0.75 and the pipe's Re above 5000
    and 16,000 β². A Venturi is in a pipe of 50 to 250 mm, with β from 0.4 to 0.75 and Re from 200,000 to a million.

    >>> round(float(iso_5167_coefficient("orifice", 1e5, 0.1, 0.05)), 4)
    0.6069

    Source: ISO 5167-2 and 5167-4 (2003), through ``C_Reader_Harris_Gallagher`` in fluids and its constant of 0.995.
    Valid: within the limits above, for a meter that is built and installed as the standard says.
    """
    from fluids.flow_meter import C_Reader_Harris_Gallagher

    ratio = round(throat_diameter / pipe_diameter, 9)
    if kind == "venturi":
        suits = 0.05 <= pipe_diameter <= 0.25 and 0.4 <= ratio <= 0.75
        return np.where(suits & (reynolds >= 2e5) & (reynolds <= 1e6), 0.995, np.nan)
    suits = 0.05 <= pipe_diameter <= 1 and throat_diameter >= 0.0125 and 0.1 <= ratio <= 0.75

    def coefficient(number: float) -> float:
        if not suits or not max(5000, 16000 * ratio**2) <= number < math.inf:
            return math.nan
        # With a viscosity of 1, this mass flow has the Reynolds number that is asked for.
        return float(
            C_Reader_Harris_Gallagher(pipe_diameter, throat_diameter, 1, 1, number * math.pi * pipe_diameter / 4)
        )

    return np.reshape([coefficient(number) for number in np.ravel(reynolds).tolist()], np.shape(reynolds))


def orifice_loss(diameter_ratio: Values, discharge_coefficient: Values) -> Values:
    """The share of an orifice's pressure drop that is never recovered.

    >>> round(orifice_loss(0.05 / 0.07366, 0.61512) * 17000)
    9069

    Source: ISO 5167-2:2003, as in ``dP_orifice`` of fluids.
    Valid: from one bore upstream of the plate to six bores downstream.
    """
    root, jet = (
        (1 - diameter_ratio**4 * (1 - discharge_coefficient**2)) ** 0.5,
        discharge_coefficient * diameter_ratio**2,
    )
    share: Values = (root - jet) / (root + jet)
    return share


@law
def manometer_pressure(deflection: Values, density: Values, gravity: Values) -> Values:
    """The difference of pressure in Pa across a mercury U-tube that is full of a liquid: Δp = (ρ_Hg − ρ) g y.

    >>> round(manometer_pressure(0.1, 1000, 9.81) / 9810, 2)
    1.26

    Source: hydrostatics.
    Valid: both lines full of the liquid. The mercury's density is that at 0 °C, which is 0.4 % above that at 20 °C.
    """
    return (MERCURY_DENSITY - density) * gravity * deflection


@law
def net_reading(reading: Values, zero: Values) -> Values:
    """A reading less what its instrument shows at rest.

    >>> net_reading(112.0, 82.0)
    30.0

    Source: definition.
    Valid: a zero that does not drift during the test.
    """
    return reading - zero


@law
def arm_torque(force: Values, arm: Values) -> Values:
    """The torque of a force on an arm, M = Fr.

    >>> arm_torque(20.0, 0.25)
    5.0

    Source: definition.
    Valid: a force at right angles to the arm.
    """
    return force * arm


@law
def motor_shaft_power(electric: Values, efficiency: Values) -> Values:
    """A motor gives the shaft less than it takes: P = ηPₑ.

    >>> motor_shaft_power(1000.0, 0.8)
    800.0

    Source: definition.
    Valid: with the efficiency at that load.
    """
    return electric * efficiency


@law
def generator_shaft_power(electric: Values, efficiency: Values) -> Values:
    """A generator takes more from the shaft than it gives: P = Pₑ/η.

    >>> generator_shaft_power(800.0, 0.8)
    1000.0

    Source: definition.
    Valid: with the efficiency at that load.
    """
    return electric / efficiency


@law
def band_brake_torque(tight_force: Values, slack_force: Values, radius: Values) -> Values:
    """Torque in N·m of a band on a drum: M = (F₁ − F₂) r, with r to the middle of the band.

    >>> band_brake_torque(12.0, 4.0, 0.25)
    2.0

    Source: the balance of moments on the drum.
    Valid: a steady speed. The friction of the bearings is not included.
    """
    return (tight_force - slack_force) * radius


@law
def weight_torque(mass: Values, arm: Values, gravity: Values) -> Values:
    """Torque in N·m that a mass in kg balances at ``arm`` metres from the axis: M = m g x.

    >>> weight_torque(2.0, 0.25, 9.8)
    4.9

    Source: the balance of moments on the casing.
    Valid: a level arm, which balances at rest without the mass or with it at x = 0.
    """
    return mass * gravity * arm


@law
def two_wattmeter_power(first: Values, second: Values) -> Values:
    """Active power of a three-wire supply: P = W₁ + W₂. Below a power factor of 0.5, one reading is negative.

    >>> two_wattmeter_power(633.0, -18.0)
    615.0

    Source: Blondel's theorem.
    Valid: three wires and no neutral, with any load.
    """
    return first + second


@law
def electric_power(voltage: Values, current: Values, power_factor: Values = 1.0, phases: int = 1) -> Values:
    """Active power in W: P = U I cos φ for one phase, and √3 U I cos φ for three. Direct current has cos φ = 1.

    >>> round(electric_power(400, 1.2, 0.8, 3))
    665

    Source: definition.
    Valid: r.m.s. values of a sine wave; for three phases, a balanced load, with U between lines and I in a line.
    """
    return math.sqrt(phases) * power_factor * voltage * current
