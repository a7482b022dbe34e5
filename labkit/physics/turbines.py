"""Heads, homologous points and unit quantities of hydraulic turbines, and the momentum theory of a Pelton wheel."""

import numpy as np

from labkit.arrays import Values
from labkit.laws import law
from labkit.physics.pipes import pressure_head, velocity_head

__all__ = [
    "flow_at_head", "gauge_pressure_for", "jet_velocity", "net_head", "opening_from_micrometer", "pelton_efficiency",
    "pelton_torque", "power_at_head", "speed_at_head", "speed_coefficient", "torque_at_head", "unit_flow",
    "unit_power", "unit_speed", "unit_torque",
]  # fmt: skip


@law
def net_head(
    pressure: Values,
    flow: Values,
    *,
    inlet_diameter: Values,
    gauge_height: Values,
    density: Values,
    gravity: Values,
    outlet_diameter: Values | None = None,
) -> Values:
    """H = p/ρg + z + (v₁² − v₂²)/2g in m: the fall in total head from a gauge to the tailwater.

    ``gauge_height`` (z) is the gauge's height above the tailwater, or above an impulse turbine's jet.
    Without an ``outlet_diameter``, v₂ is zero. Given the gauge and the bore at the top of a draft tube,
    the same balance is the head lost in that tube.

    >>> rig = dict(inlet_diameter=0.0426, outlet_diameter=0.154, gauge_height=0.745, density=1000, gravity=9.8)
    >>> round(net_head(0.96e5, 36.6 / 3600, **rig), 2)
    13.12

    Source: the balance of energy; Urdiain (2012), section 5.7.
    Valid: steady flow, with nearly uniform profiles and a gauge line full of water. Whirl at the exit is ignored.
    """
    leaving = 0.0 if outlet_diameter is None else velocity_head(flow, outlet_diameter, gravity)
    entering = velocity_head(flow, inlet_diameter, gravity)
    return pressure_head(pressure, density, gravity) + gauge_height + entering - leaving


def gauge_pressure_for(
    head: Values,
    flow: Values,
    *,
    inlet_diameter: Values,
    gauge_height: Values,
    density: Values,
    gravity: Values,
    outlet_diameter: Values | None = None,
) -> Values:
    """The inlet gauge's reading, in Pa, that gives a net head at a flow.

    >>> rig = dict(inlet_diameter=0.0426, outlet_diameter=0.154, gauge_height=0.745, density=1000, gravity=9.8)
    >>> round(gauge_pressure_for(13, 30 / 3600, **rig) / 1e5, 2)
    1.03

    Source: ``net_head``, solved for p.
    Valid: as for ``net_head``.
    """
    rig = {"inlet_diameter": inlet_diameter, "gauge_height": gauge_height, "density": density, "gravity": gravity}
    return density * gravity * (head - net_head(0.0, flow, outlet_diameter=outlet_diameter, **rig))


@law
def speed_at_head(speed: Values, head: Values, new_head: Values) -> Values:
    """Speed of the homologous point under another head: n ∝ √H.

    >>> speed_at_head(100.0, 4.0, 9.0)
    150.0

    Source: the similarity laws; Urdiain (2012), section 5.7.
    Valid: one turbine at one opening, under heads close enough for the efficiency to stay the same.
    """
    return speed * (new_head / head) ** 0.5


@law
def flow_at_head(flow: Values, head: Values, new_head: Values) -> Values:
    """Flow of the homologous point under another head: Q ∝ √H.

    >>> flow_at_head(2.0, 4.0, 9.0)
    3.0

    Source: the similarity laws; Urdiain (2012), section 5.7.
    Valid: as for ``speed_at_head``.
    """
    return flow * (new_head / head) ** 0.5


def torque_at_head(torque: Values, head: Values, new_head: Values) -> Values:
    """Torque of the homologous point under another head: M ∝ H.

    >>> torque_at_head(8.0, 4.0, 9.0)
    18.0

    Source: the similarity laws; Urdiain (2012), section 5.7.
    Valid: as for ``speed_at_head``.
    """
    return torque * new_head / head


@law
def power_at_head(power: Values, head: Values, new_head: Values) -> Values:
    """Power of the homologous point under another head: P ∝ H^1.5.

    >>> power_at_head(800.0, 4.0, 9.0)
    2700.0

    Source: the similarity laws; Urdiain (2012), section 5.7.
    Valid: as for ``speed_at_head``.
    """
    return power * (new_head / head) ** 1.5


@law
def unit_speed(speed: Values, head: Values, diameter: Values = 1.0) -> Values:
    """n₁₁ = nD/√H, the speed of a runner of 1 m under 1 m. Without a diameter it is n/√H.

    >>> unit_speed(100.0, 16.0), unit_speed(100.0, 16.0, 0.5)
    (25.0, 12.5)

    Source: definition; Avilés and Burneo (2013), section 9.2.3.
    Valid: a positive head. It is the same for similar turbines if scale effects are small.
    """
    return speed * diameter / head**0.5


@law
def unit_flow(flow: Values, head: Values, diameter: Values = 1.0) -> Values:
    """Q₁₁ = Q/(D²√H), the flow through a runner of 1 m under 1 m. Without a diameter it is Q/√H.

    >>> unit_flow(2.0, 16.0), unit_flow(2.0, 16.0, 0.5)
    (0.5, 2.0)

    Source: definition; Avilés and Burneo (2013), section 9.2.3.
    Valid: as for ``unit_speed``.
    """
    return flow / (diameter**2 * head**0.5)


def unit_power(power: Values, head: Values, diameter: Values = 1.0) -> Values:
    """P₁₁ = P/(D²H^1.5), the power of a runner of 1 m under 1 m.

    >>> unit_power(800.0, 4.0, 0.5)
    400.0

    Source: definition; Avilés and Burneo (2013), section 9.2.3.
    Valid: as for ``unit_speed``.
    """
    return power_at_head(power, head, 1.0) / diameter**2


def unit_torque(torque: Values, head: Values, diameter: Values = 1.0) -> Values:
    """M₁₁ = M/(D³H), the torque of a runner of 1 m under 1 m.

    >>> unit_torque(8.0, 4.0, 0.5)
    16.0

    Source: definition; Avilés and Burneo (2013), section 9.2.3.
    Valid: as for ``unit_speed``.
    """
    return torque_at_head(torque, head, 1.0) / diameter**3


@law
def jet_velocity(head: Values, gravity: Values, nozzle_coefficient: Values = 1.0) -> Values:
    """c = Cᵥ √(2gH), in m/s.

    >>> round(jet_velocity(20.0, 10.0, 0.97), 2)
    19.4

    Source: Torricelli's law, which with a real nozzle defines Cᵥ.
    Valid: a free jet, under a net head of zero or more.
    """
    return nozzle_coefficient * (2 * gravity * head) ** 0.5


@law
def speed_coefficient(speed: Values, head: Values, diameter: Values, gravity: Values) -> Values:
    """Ku = u/√(2gH), where u = ωD/2 is the speed of the runner's rim.

    >>> speed_coefficient(100.0, 20.0, 0.2, 10.0)
    0.5

    Source: definition; Santesteban (2017), section 4.1.
    Valid: a positive head.
    """
    return speed * diameter / 2 / jet_velocity(head, gravity)


def opening_from_micrometer(reading: Values, fully_open: Values, closed: Values) -> Values:
    """The opening as a fraction, on a straight scale between the readings at its two ends.

    >>> opening_from_micrometer(2.0, 0.0, 8.0)
    0.75

    Source: the scale that the tables of Urdiain (2012), section 5.7, imply.
    Valid: readings between the two ends. It is a share of the travel, and not of the area or the flow.
    """
    return (closed - reading) / (closed - fully_open)


def pelton_torque(
    flow: Values,
    jet: Values,
    speed: Values,
    diameter: Values,
    density: Values,
    bucket_angle: Values,
    bucket_coefficient: Values,
) -> Values:
    """M = ρQ (c − u)(1 − k cos β) D/2 in N·m, from the momentum that the buckets take from the jet.

    ``bucket_angle`` (β) is the angle through which they turn the water, in radians, and
    ``bucket_coefficient`` (k) the share of its relative speed that the water keeps.

    >>> round(float(pelton_torque(0.01, 20.0, 100.0, 0.2, 1000, np.pi, 1.0)), 6)
    20.0

    Source: the balance of momentum on the buckets.
    Valid: u from 0 to c, while the buckets catch the whole jet. Windage and bearings are not included.
    """
    turning = 1 - bucket_coefficient * np.cos(bucket_angle)
    return density * flow * (jet - speed * diameter / 2) * turning * diameter / 2


def pelton_efficiency(
    speed_ratio: Values, nozzle_coefficient: Values, bucket_angle: Values, bucket_coefficient: Values
) -> Values:
    """η = 2Cᵥ² x (1 − x)(1 − k cos β) with x = u/c. It is greatest when the buckets run at half the jet's speed.

    >>> float(pelton_efficiency(0.5, 1.0, np.pi, 1.0))
    1.0

    Source: ``pelton_torque`` times the speed, over ρgQH.
    Valid: as for ``pelton_torque``.
    """
    turning = 1 - bucket_coefficient * np.cos(bucket_angle)
    return 2 * nozzle_coefficient**2 * speed_ratio * (1 - speed_ratio) * turning
